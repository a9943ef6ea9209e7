"""A document's life from opening to closing: buffers, saving, and keeping work safe meanwhile."""

import atexit
import os
import time
from contextlib import closing, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.disk import catalog, files
from editor.disk.transient_files import wants_history
from editor.errors import BadRequest, CannotOpen, CannotSave, FileChanged, HistoryError
from editor.file.notice import Notice
from editor.file.rescue import write_rescue_file
from editor.file.tracked_file import WRITE_AT_ONCE_BELOW_BYTES, TrackedFile, read_contents
from editor.file.unnamed import discard_if_unnamed, open_free_store
from editor.history.versions import Versions
from editor.markup.sections import Syntax, syntax_of
from editor.store.store import Store
from editor.store.stored_runs import CONTRADICTIONS, disagreement
from editor.text import encodings
from editor.text.visible import visible

SEAL_AFTER_S = 0.45
"""With polls a quarter second apart and the writer's delay, a keystroke is on disk within a second."""


class OpenFile:
    """The half of `Document` that concerns the file. One thread uses it."""

    def __init__(self, path: Path | None, history: bool | None, encoding: str | None) -> None:
        self._history_wish = history
        self._wants_history = (path is None or wants_history(path)) if history is None else history
        self._is_closed = False
        self._open_forks, self._file, self._opening_error = open_history(path, self._wants_history, encoding)
        self._versions = self._forks.versions
        self._store = self._versions.store
        self._buffer = self._forks.open(self._file.held.fork)
        self._sealed_s = time.monotonic()
        self._held_heads = {self.buffer.head_key}
        self._told_error: str | None = None
        atexit.register(self._store.try_flush)  # for a program that commits and ends without closing
        if self.has_unsaved_work():
            work = "unnamed text" if path is None else f"unsaved work on {self._file.name}"
            self._file.tell(f"Your {work} is back. It is not in a file until you save.", "routine")

    @classmethod
    def open(
        cls, path: str | os.PathLike[str] | None, *, history: bool | None = None, encoding: str | None = None
    ) -> Self:
        """Open a file, which need not exist yet, or with None an unnamed buffer.

        An outside edit becomes a version. `history=False` writes no history; by default none is kept for
        commit messages and password tools' files. Raises CannotOpen for what is not a text file. A history
        that fails does not stop the opening: see `history_error`.
        """
        return cls(None if path is None else Path(os.path.abspath(path)), history, encoding)

    @staticmethod
    def has_history(path: str | os.PathLike[str]) -> bool:
        """Whether plait has seen a file at this path, even one that is gone. No history is started."""
        return catalog.locate(Path(path), None, create=False) is not None

    def __enter__(self) -> Self:
        self._require_open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def buffer(self) -> Buffer:
        """The current buffer."""
        if self._is_closed:
            self._require_open()
        return self._buffer

    @property
    def _forks(self) -> Forks:
        self._require_open()
        return self._open_forks

    @property
    def path(self) -> Path | None:
        return self._file.path

    @property
    def syntax(self) -> Syntax:
        return syntax_of(self.path.name if self.path else "unnamed.md")

    @property
    def read_only(self) -> bool:
        return self.path is not None and not files.is_writable(self.path)

    @property
    def history_error(self) -> HistoryError | None:
        """Why the history is not reaching the disk, if it should be."""
        return self._opening_error or self._store.error

    @property
    def keeps_history(self) -> bool:
        """Whether work that is not saved will be there on reopening."""
        return self._store.path is not None and self.history_error is None

    @property
    def file_fork(self) -> str | None:
        """The fork that the file holds; None if there is no file."""
        held = self._file.held
        return held.fork if held.stamp and held.version else None

    @property
    def view_state(self) -> dict[str, Any]:
        """JSON that the screen keeps with the history: cursors and tabs."""
        with suppress(HistoryError):
            if isinstance(state := self._store.labels.note("view"), dict):
                return state
        return {}

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._store.labels.set_note("view", state)

    def require_writable_history(self) -> None:
        """Raise HistoryError unless the history takes a write now, which only trying one can show."""
        self.view_state = self.view_state
        self._store.try_flush()
        if self.history_error:
            raise self.history_error

    def is_saved(self, buffer: Buffer | None = None) -> bool:
        """Whether the file holds exactly this buffer's text."""
        buffer, held = buffer or self.buffer, self._file.held
        return held.stamp is not None and buffer.head_key == held.version and not buffer.has_pending_edits

    def has_unsaved_work(self, buffer: Buffer | None = None) -> bool:
        """Whether to ask before leaving. Forks that the file does not hold are just kept, if possible."""
        buffer = buffer or self.buffer
        is_at_stake = buffer.fork == self._file.agreed.fork or not self.keeps_history
        return is_at_stake and self._file.has_unsaved_work(buffer)

    def save(self, *, overwrite: bool = False) -> None:
        """Make the file hold the current buffer, atomically and synced.

        Raises FileChanged, unless `overwrite`, if something else wrote the file meanwhile; that text is in
        the history either way. Raises ReadOnlyFile, CannotEncode or CannotSave with the file untouched.
        """
        if self.path is None:
            raise CannotSave("this text has no file yet; save it under a name")
        self._file.save(self.buffer, overwrite)

    def save_as(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write another file and carry on there, with a copy of the history. FileChanged if it exists."""
        path = Path(os.path.abspath(path))
        if self.path is not None and os.path.realpath(path) == os.path.realpath(self.path):
            self.save(overwrite=overwrite)
            return
        if os.path.exists(path) and not overwrite:
            raise FileChanged(f"{visible(path.name)} already exists")
        self._forks.commit_all()
        keep = (
            wants_history(path) and self._wants_history if self._history_wish is None else self._history_wish
        )
        if keep and os.path.isfile(path):
            _record_in_own_history(path)
        stamp = files.write_file(path, encodings.encode(self.buffer.chunks(), self.buffer.encoding))
        left = self._store.path
        self._file.leave()
        try:
            self._store.move_to(catalog.locate(path, None) if keep else None)
            self._opening_error = None
            discard_if_unnamed(left)
        except HistoryError as error:
            self._opening_error = error
            self._store.move_to(None)
        self._wants_history = keep
        self._file.adopt(self.buffer, path, stamp)

    def reopen(self, encoding: str) -> None:
        """Read the file again in another encoding, as a new version."""
        self._require_open()
        self._file.reread(encoding)

    def set_aside(self) -> None:
        """Take the file's fork back to the saved text. The unsaved work stays in the history."""
        self._require_open()
        self._file.set_aside()

    def poll(self) -> list[Notice]:
        """Call four times a second: it sends typing to the disk, notices outside edits, and returns news."""
        self._require_open()
        if time.monotonic() - self._sealed_s >= SEAL_AFTER_S:
            self._sealed_s = time.monotonic()
            for buffer in self._forks.buffers.values():
                buffer.seal()
        self._hold_open_texts()
        self._file.follow_diversions()
        self._file.look()
        notices, self._file.notices = self._file.notices, []
        error = str(self.history_error) if self.history_error else None
        if error != self._told_error:
            self._told_error = error
            trouble = f"No history is being kept: {error}. You can still write and save."
            recovery = "The history is being kept again, and has all of your work."
            notices.append(Notice(trouble if error else recovery))
        return notices

    def flush(self) -> None:
        """Seal and write everything now.

        If the history cannot take unsaved work, that goes to a rescue file, which the HistoryError names.
        """
        self._forks.commit_all()
        self._store.try_flush()
        if self.history_error:
            self._rescue(
                [each for each in self._forks.buffers.values() if self.has_unsaved_work(each)],
                self.history_error,
            )

    def close(self) -> None:
        """Flush the history and let go of it. The file is not saved. Further use raises BadRequest."""
        if self._is_closed:
            return
        try:
            self.flush()
            unsaved = [buffer for buffer in self._forks.buffers.values() if self.has_unsaved_work(buffer)]
            if unsaved:
                self._hold_open_texts()
        finally:
            self._is_closed = True
            atexit.unregister(self._store.try_flush)
            self._store.close()
        if unsaved and self._store.path is not None:
            # Writes to a database that was damaged meanwhile can seem to succeed, so read the work back.
            try:
                with closing(Store(self._store.path)) as store:
                    for buffer in unsaved:
                        store.checkpoints.hold(buffer.head_key)
            except HistoryError as error:
                self._rescue(unsaved, error)

    def _require_open(self) -> None:
        if self._is_closed:
            raise BadRequest("this document is closed; open it again")

    def _hold_open_texts(self) -> None:
        """Have in memory all that the buffers are made of, so that they save whatever befalls the history."""
        heads = {buffer.head_key for buffer in self._forks.buffers.values()}
        for head in heads - self._held_heads:
            with suppress(HistoryError):
                self._store.checkpoints.hold(head)
        self._held_heads = heads

    def _rescue(self, buffers: list[Buffer], cause: HistoryError) -> None:
        if buffers:
            name = self.path.name if self.path else "unnamed"
            places = [write_rescue_file(name, buffer.chunks(), self.path) for buffer in buffers]
            where = ", ".join(visible(str(place)) for place in places if place)
            raise HistoryError(f"{cause}; the unsaved text is in {where or 'no file: none can be written'}")


def _record_in_own_history(path: Path) -> None:
    """Keep the text of a file that is about to be overwritten."""
    with suppress(CannotOpen):
        OpenFile.open(path).close()


class Opened(NamedTuple):
    forks: Forks
    file: TrackedFile
    error: HistoryError | None
    """Why a history that was wanted lives only in memory."""


def open_history(path: Path | None, keep: bool, encoding: str | None) -> Opened:
    """Raises CannotOpen or BadRequest for the file's own faults, and nothing for the history's."""
    read = cache(partial(read_contents, path))

    def find_store() -> Store:
        if path is None:
            return open_free_store()
        database = catalog.locate(path, None, create=False)
        if database is None:
            data, stamp = read()
            # Whatever refuses the file must do so before it has been given a history.
            encodings.named(encoding, data) if encoding else encodings.detect(data)
            database = catalog.locate(path, data if stamp else None)
        return Store(database)

    def attach(store: Store, error: HistoryError | None) -> Opened:
        try:
            forks = Forks(Versions(store))
            file = TrackedFile(forks, path, read, encoding)
            if file.held.fork not in store.labels.forks:
                file.rename_fork(file.held.fork, forks.create_like(file.held.fork, file.held.version))
            store.checkpoints.hold(forks.open(file.held.fork).head_key)
            if file.held.stamp is None or file.held.stamp.size < WRITE_AT_ONCE_BELOW_BYTES:
                store.try_flush()
        except BaseException:
            store.close()
            raise
        return Opened(forks, file, error)

    try:
        return attach(find_store() if keep else Store(None), None)
    except HistoryError as error:
        return attach(Store(None), error)
    except CONTRADICTIONS:
        return attach(Store(None), disagreement())
