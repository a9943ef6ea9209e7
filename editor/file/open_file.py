"""A document's life from opening to closing: buffers, saving, and keeping work safe meanwhile."""

import atexit
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.disk import files
from editor.disk.transient_files import wants_history
from editor.errors import BadRequest, CannotOpen, CannotSave, FileChanged, HistoryError, ReadOnlyFile
from editor.file import ownership
from editor.file.late_history import LateHistory
from editor.file.notice import Notice
from editor.file.opened_history import OpenedHistory, open_history
from editor.file.outside_merger import OutsideMerger
from editor.file.rescued_work import RescuedWork, read_back
from editor.file.secret_history import ASKED_NOTE, keeping_for
from editor.file.unnamed import discard_if_unnamed
from editor.rope.text import Text
from editor.store.stored_runs import CONTRADICTIONS
from editor.text import encodings
from editor.text.encodings import Encoding
from editor.text.visible import visible

SEAL_AFTER_S = 0.45
"""With polls a quarter second apart and the writer's delay, a keystroke is on disk within a second."""


class OpenFile:
    """A history tied to its file, from opening to closing. `Document` states each member's contract."""

    def __init__(
        self,
        path: Path | None,
        history: bool | None = None,
        encoding: str | None = None,
        opened: OpenedHistory | None = None,
    ) -> None:
        self._history_wish = history
        keeping = keeping_for(path, history)
        self._wants_history = keeping not in ("read", "none")
        self.is_closed = False
        self._open_forks, self.tracked, self._opening_error = opened or open_history(
            path, keeping != "none", encoding, as_copy=keeping == "read"
        )
        self.versions = self.forks.versions
        self._store = self.versions.store
        self.current = self.forks.open(self.tracked.held.fork)
        self.outside = OutsideMerger(self.forks, self.tracked)
        self._rescued = RescuedWork(self.forks, self.tracked)
        self._late_history = LateHistory(self.forks, self.tracked)
        likely = self._store.path and ownership.likely_history(self._store.path)
        self.likely_history = likely.id if likely else None
        self._sealed_s = time.monotonic()
        self._held_heads = {self.buffer.head_key}
        self._told_error: str | None = None
        atexit.register(self._store.try_flush)  # for a program that commits and ends without closing
        if keeping == "begin as asked":
            self._store.labels.set_note(ASKED_NOTE, True)
        elif keeping == "read":
            self._opening_error, self.tracked.notices = None, []
            news = f"{self.tracked.name} looks like a secret, so nothing is added to its earlier history."
            self.tracked.tell(f"{news} `plait forget` erases that.", "routine")
        if self.has_unsaved_work():
            work = "unnamed text" if path is None else f"unsaved work on {self.tracked.name}"
            self.tracked.tell(f"Your {work} is back. It is not in a file until you save.", "routine")

    @property
    def buffer(self) -> Buffer:
        if self.is_closed:
            self.require_open()
        return self.current

    @property
    def forks(self) -> Forks:
        self.require_open()
        return self._open_forks

    @property
    def path(self) -> Path | None:
        return self.tracked.path

    @property
    def read_only(self) -> bool:
        return self.path is not None and not files.is_writable(self.path)

    @property
    def history_error(self) -> HistoryError | None:
        return self._opening_error or self._store.error

    @property
    def keeps_history(self) -> bool:
        return self._store.path is not None and self.history_error is None

    @property
    def history_id(self) -> str | None:
        return self._store.path.stem if self._store.path else None

    @property
    def file_fork(self) -> str | None:
        held = self.tracked.held
        return held.fork if held.stamp and held.version else None

    @property
    def view_state(self) -> dict[str, Any]:
        with suppress(HistoryError):
            if isinstance(state := self._store.labels.note("view"), dict):
                return state
        return {}

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._store.labels.set_note("view", state)

    def take_in_rescued(self) -> None:
        """Listing the file's own folder, which may be huge, is left to the first poll."""
        if self.keeps_history:
            self._rescued.take_in(None, look_beside=False)

    def resume_waiting_edit(self) -> None:
        with suppress(HistoryError):
            self.current = self.tracked.waiting.resume() or self.buffer

    def open_fork(self, name: str) -> Buffer:
        buffer = self.forks.open(name)
        if buffer is not self.buffer:
            self.buffer.commit()
            self.current = buffer
        return buffer

    def require_savable(self, text: Text, encoding: Encoding) -> None:
        """Foresee what would stop a save of `text`, or its record, while nothing has been changed."""
        if self.read_only:
            raise ReadOnlyFile(f"{self.path} is read-only; make it writable, or work on another fork")
        for _ in encodings.encode(text.chunks(), encoding):
            pass
        self.require_writable_history()

    def require_writable_history(self) -> None:
        self.view_state = self.view_state
        self._store.try_flush()
        if self.history_error:
            raise self.history_error

    def is_saved(self, buffer: Buffer | None = None) -> bool:
        buffer, held = buffer or self.buffer, self.tracked.held
        return held.stamp is not None and buffer.head_key == held.version and not buffer.has_pending_edits

    def has_unsaved_work(self, buffer: Buffer | None = None) -> bool:
        buffer = buffer or self.buffer
        is_at_stake = buffer.fork == self.tracked.agreed.fork or not self.keeps_history
        return is_at_stake and self.tracked.has_unsaved_work(buffer)

    def save(self, *, overwrite: bool = False, merge: bool = False) -> None:
        if self.path is None:
            raise CannotSave("this text has no file yet; save it under a name")
        if merge and not overwrite and self.has_unsaved_work():
            self.tracked.look(closely=True)
            self.outside.advance(at_once=True)
        if overwrite:
            self.tracked.look(closely=True)
            if self.tracked.is_supplanted:
                _record_in_own_history(self.path)
        self.tracked.save(self.buffer, overwrite)

    def save_as(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        path = Path(os.path.abspath(path))
        if self.path is not None and os.path.realpath(path) == os.path.realpath(self.path):
            self.save(overwrite=overwrite)
            return
        if os.path.exists(path) and not overwrite:
            raise FileChanged(f"{visible(path.name)} already exists")
        self.forks.commit_all()
        keep = (
            wants_history(path) and self._wants_history if self._history_wish is None else self._history_wish
        )
        if keep and os.path.isfile(path):
            _record_in_own_history(path)
        stamp = files.write_file(path, encodings.encode(self.buffer.chunks(), self.buffer.encoding))
        left = self._store.path
        self.tracked.leave()
        try:
            self._store.move_to(ownership.begin(path, as_absent=True).database if keep else None)
            self._opening_error = None
            discard_if_unnamed(left)
        except HistoryError as error:
            self._opening_error = error
            self._store.move_to(None)
        self._wants_history = keep
        self.tracked.adopt(self.buffer, path, stamp)

    def reopen(self, encoding: str) -> None:
        self.require_open()
        self.tracked.reread(encoding)

    def set_aside(self) -> None:
        self.require_open()
        self.tracked.set_aside()

    def poll(self, *, merge: bool = False) -> list[Notice]:
        self.require_open()
        if time.monotonic() - self._sealed_s >= SEAL_AFTER_S:
            self._sealed_s = time.monotonic()
            for buffer in self.forks.buffers.values():
                buffer.seal()
        self._hold_open_texts()
        self.tracked.follow_diversions()
        if self.tracked.ahead.share_done is None:
            self.tracked.look()
        if merge:
            self.outside.advance(at_once=False)
        self._retry_history(at_once=False)
        if self._wants_history:
            self._rescued.take_in_when_due(self.history_error)
        notices, self.tracked.notices = self.tracked.notices, []
        error = str(self.history_error) if self.history_error else None
        if error != self._told_error:
            self._told_error = error
            trouble = f"No history is being kept: {error}. You can still write and save."
            recovery = "The history is being kept again, and has all of your work."
            notices.append(Notice(trouble if error else recovery))
        return notices

    def flush(self) -> None:
        self.forks.commit_all()
        self._retry_history(at_once=True)
        self._store.try_flush()
        if self.history_error:
            self._rescued.write(
                [each for each in self.forks.buffers.values() if self.has_unsaved_work(each)],
                self.history_error,
            )

    def close(self) -> None:
        if self.is_closed:
            return
        try:
            with suppress(
                HistoryError
            ):  # the next opening starts from the fork that the file is said to hold
                self.forks.commit_all()
                self.tracked.waiting.agree_to_merged()
                self.tracked.waiting.keep_on_a_fork()
            self.flush()
            unsaved = [buffer for buffer in self.forks.buffers.values() if self.has_unsaved_work(buffer)]
            if unsaved:
                self._hold_open_texts()
            self._gather_text()
        finally:
            self.is_closed = True
            atexit.unregister(self._store.try_flush)
            self.tracked.whereabouts.release()
            self._store.close()
        if unsaved and self._store.path is not None:
            try:
                read_back(self._store.path, [buffer.head_key for buffer in unsaved])
            except HistoryError as error:
                self._rescued.write(unsaved, error)
        if self.keeps_history:
            self._rescued.discard_written()

    def require_open(self) -> None:
        if self.is_closed:
            raise BadRequest("this document is closed; open it again")

    def _hold_open_texts(self) -> None:
        """Have in memory all that the buffers are made of, so that they save whatever befalls the history."""
        heads = {buffer.head_key for buffer in self.forks.buffers.values()}
        for head in heads - self._held_heads:
            with suppress(HistoryError):
                self._store.checkpoints.hold(head)
        self._held_heads = heads

    def _gather_text(self) -> None:
        """Spare the next opening from reading a much-revised text out of many blocks."""
        store = self._store
        with suppress(HistoryError, *CONTRADICTIONS):
            if store.path and not self.history_error and store.writer.database.is_current_format():
                store.checkpoints.gather(self.tracked.held.version)

    def _retry_history(self, *, at_once: bool) -> None:
        if self._opening_error:
            self._opening_error = self._late_history.retry(self._opening_error, at_once=at_once)


def _record_in_own_history(path: Path) -> None:
    """Keep the text of a file that is about to be overwritten."""
    with suppress(CannotOpen):
        OpenFile(path).close()
