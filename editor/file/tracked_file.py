"""The tie between a history and its file: which version the file holds, saving, and outside edits."""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from editor.buffer.buffer import Buffer
from editor.buffer.forks import FIRST_FORK, Forks
from editor.disk import files
from editor.disk.file_bytes import file_bytes
from editor.disk.files import Stamp
from editor.errors import CannotOpen, FileChanged, HistoryError
from editor.file import ownership
from editor.file.head_start import read_early
from editor.file.notice import ForkedNotice, Notice, NoticeKind
from editor.file.read_ahead import FileChange, ReadAhead
from editor.file.waiting_edit import WaitingEdit, are_alike
from editor.file.whereabouts import Whereabouts
from editor.history.returns import with_returns
from editor.steps import Steps, at_share, in_thread
from editor.store.records import random_number
from editor.text import encodings
from editor.text.encodings import Encoding
from editor.text.visible import visible

DIGEST_BELOW_BYTES = 1 << 24
"""Smaller files are known by their content. For bigger ones, size, times and inode are trusted."""
WRITE_AT_ONCE_BELOW_BYTES = 1 << 18
"""A small new history is on disk before opening returns; a big one would delay the first paint."""

_TURN_S = 0.002

Contents = tuple[bytes, Stamp | None]
"""What was read from the path; no stamp if there is no file."""


class Held(NamedTuple):
    fork: str
    version: int
    stamp: Stamp | None
    digest: str | None


def read_contents(path: Path | None) -> Contents:
    if path in read_early and (early := read_early.pop(path))[1] == files.stamp(path):
        return early
    return (None if path is None else files.read_file(path)) or (b"", None)


def digest_of(data: bytes) -> str | None:
    return hashlib.sha256(data).hexdigest() if len(data) < DIGEST_BELOW_BYTES else None


def held_from(note: Any) -> Held | None:
    match note:
        case [str(fork), int(version), None | [int(), int(), int(), int()] as stamp, None | str() as digest]:
            return Held(fork, version, stamp and Stamp(*stamp), digest)
    return None


class TrackedFile:
    """`held` is what the file holds. `agreed` is what the writer here last knew it to hold; while the two
    differ, saving a buffer that lacks the difference would overwrite someone else's text, and needs leave.
    """

    def __init__(
        self, forks: Forks, path: Path | None, read: Callable[[], Contents], encoding: str | None
    ) -> None:
        """Record whatever happened to the file since it was last seen. `read` is called only if need be."""
        self._forks, self._versions, self._store = forks, forks.versions, forks.versions.store
        self.path = path
        self.notices: list[Notice] = []
        self.waiting = WaitingEdit(forks, self)
        self.ahead = ReadAhead(self)
        self._has_vanished = False
        self.is_supplanted = False
        """Whether the file at `path` is now another history's."""
        self.whereabouts = Whereabouts()
        self.whereabouts.hold(path)
        held = self._stored("file")
        if held is None:
            contents = read()
            # Two processes that meet a new file at once must not each give it a first version.
            with self._store.atomically(exclusive=True):
                if (held := self._stored("file")) is None:
                    self._begin(contents, encoding)
                    return
        self.held = self.agreed = held
        fork = self._store.labels.forks.get(held.fork)
        if fork is None or fork.head != held.version:
            self._store.labels.refresh()  # the forks may have been read just before another window saved
        self._store.checkpoints.hold(held.version)
        if encoding or held.digest or path is None or files.stamp(path) != held.stamp:
            self._take_in(read(), encoding)
        self._remember()

    @property
    def path(self) -> Path | None:
        return self._path

    @path.setter
    def path(self, path: Path | None) -> None:
        self._path = path
        if path is not None:
            self._versions.file_name, self._versions.folder = path.name, path.parent

    @property
    def name(self) -> str:
        return "the text" if self.path is None else visible(self.path.name)

    def tell(self, text: str, kind: NoticeKind = "warning") -> None:
        self.notices.append(Notice(text, kind))

    def has_unsaved_work(self, buffer: Buffer) -> bool:
        """Whether the buffer differs from what its writer last saw in the file."""
        return buffer.has_pending_edits or buffer.head_key != self.agreed.version or self._has_vanished

    def rename_fork(self, old: str, new: str) -> None:
        if self.agreed.fork == old:
            self.agreed = self.agreed._replace(fork=new)
        if self.held.fork == old:
            self.hold(self.held._replace(fork=new))

    def follow_diversions(self) -> None:
        for old, new in self._store.labels.take_diversions().items():
            self._forks.rename_buffer(old, new)
            if self.agreed.fork == old:
                self.agreed = self.agreed._replace(fork=new)
            self.tell(f"Another window also wrote in '{old}'. Your work goes on as the fork '{new}'.")

    def look(self, *, closely: bool = False) -> bool:
        """Take in any change to the file, and say if its text changed. One stat, unless `closely`."""
        if self.path is None:
            return False
        stamp = files.stamp(self.path)
        if stamp != self.held.stamp or (closely and (self._has_vanished or self.is_supplanted)):
            if not self._follow_move(self.path, stamp):
                return False
            stamp = files.stamp(self.path)
        if stamp == self.held.stamp and not (
            closely and stamp and (self.held.digest or not self.held.version)
        ):
            return False
        if stamp is None:
            self.held, self._has_vanished = self.held._replace(stamp=None), True
            self.tell(f"{self.name} was moved or deleted. Saving will write it again.")
            return False
        before, self._has_vanished = self.held.version, False
        try:
            change = self.ahead.take(stamp, self.held.version or self.agreed.version)
            if change is None:
                self._take_in(read_contents(self.path), None)
            elif not self._is_known(change.stamp, change.digest, None):
                self._record(change, is_rereading=False)
        except (CannotOpen, HistoryError) as error:
            if stamp == self.held.stamp:  # a failure to read it is no sign that it changed
                return False
            self.held = self.held._replace(version=0, stamp=stamp, digest=None)
            self.tell(f"{self.name} was changed outside plait, and could not be taken in: {error}")
        return self.held.version != before

    def read_change(self) -> Steps[FileChange | None]:
        """The long part of taking in an outside edit. It records nothing."""
        parent = self.held.version or self.agreed.version
        if not self._versions.text(parent).piece_count:
            return None
        assert self.path is not None
        before = self._versions[parent].encoding
        with file_bytes(self.path) as unread:
            is_huge = len(unread) >= DIGEST_BELOW_BYTES
            if is_huge and before.codec == "utf-8" and encodings.detect(unread.sample()) == before:
                rewrite = yield from self._versions.rewriting_from_file(parent, unread, before)
                return FileChange(unread.stamp, None, parent, before, rewrite)
        data, stamp = yield from at_share(in_thread(partial(read_contents, self.path), 1, _TURN_S), 0)
        digest = yield from at_share(in_thread(partial(digest_of, data), 1, _TURN_S), 0)
        encoding = yield from at_share(in_thread(partial(encoding_after_edit, data, before), 1, _TURN_S), 0)
        rewrite = yield from self._versions.rewriting_from_file(parent, data, encoding)
        return FileChange(stamp, digest, parent, encoding, rewrite)

    def reread(self, encoding: str) -> None:
        self._take_in(read_contents(self.path), encoding)

    def save(self, buffer: Buffer, overwrite: bool) -> None:
        assert self.path is not None
        was_saved = buffer.fork == self.agreed.fork and not self.has_unsaved_work(buffer)
        buffer.commit()
        known = self.agreed.version
        if not self.look(closely=True) or was_saved:
            known = self.agreed.version
        if self.held.version != known and not self.waiting.is_safe_to_save(buffer, known):
            self.waiting.keep_on_a_fork()
            if not overwrite:
                kept = f"; its text is kept as the fork '{self.held.fork}'" if self.held.version else ""
                raise FileChanged(f"{self.name} was changed outside this window{kept}")
        chunks = encodings.encode(buffer.chunks(), buffer.encoding)
        opening = _opening_bytes(chunks)
        # The history gets the text first, and a note by which to know it if we die before the next step.
        self._store.labels.set_note("saving", Held(buffer.fork, buffer.head_key, None, digest_of(opening)))
        self._flush()
        self.adopt(buffer, self.path, files.write_file(self.path, chain([opening], chunks)), opening)

    def follow_fork(self) -> None:
        """Save the fork that the file holds, if that has moved on or the file is gone."""
        buffer = self._forks.open(self.agreed.fork)
        if self.path is not None and (self.has_unsaved_work(buffer) or self.held.stamp is None):
            self.save(buffer, overwrite=False)

    def adopt(self, buffer: Buffer, path: Path, stamp: Stamp, opening: bytes | None = None) -> None:
        """Record that the buffer was just written to `path`, which is the tracked file from now on."""
        if opening is None:
            opening = _opening_bytes(encodings.encode(buffer.chunks(), buffer.encoding))
        self.path, self._has_vanished, self.is_supplanted = path, False, False
        self._store.labels.add_save(buffer.head_key, time.time_ns() // 1000)
        self._store.labels.set_note("saving", None)
        self.waiting.end()
        self.agreed = self.hold(Held(buffer.fork, buffer.head_key, stamp, digest_of(opening)))
        self._flush()

    def recognise(self, fork: str, version: int) -> None:
        """Take the file, unchanged, to hold another version with the same text, on that fork."""
        self.agreed = self.hold(self.held._replace(fork=fork, version=version))

    def set_aside(self) -> None:
        buffer = self._forks.open(self.agreed.fork)
        buffer.go_to(self.held.version or self.agreed.version, keep_redo=True)
        self._has_vanished = False
        self.agreed = self.agreed._replace(version=buffer.head_key)
        if buffer.head_key == self.held.version and self.held.fork != buffer.fork:
            self.hold(self.held._replace(fork=buffer.fork))

    def leave(self) -> None:
        """Before the work moves to another file: this file's stored history must not call it unsaved."""
        labels, name = self._store.labels, self.agreed.fork
        with self._store.atomically():
            fork = labels.forks[name]
            labels.set_fork(name, fork._replace(head=self.agreed.version))
            self._store.try_flush()
            labels.forks[name] = fork

    def _follow_move(self, path: Path, stamp: Stamp | None) -> bool:
        """Go after the file if it was renamed. False if its text is not ours to take in."""
        found = self.whereabouts.find(path, self._store.path)
        if found is None and stamp is not None:
            if not self.is_supplanted:
                self.tell(f"Another document has replaced {self.name}. Save this text under another name.")
            self.held, self.is_supplanted = self.held._replace(version=0, stamp=stamp, digest=None), True
            return False
        if self.is_supplanted:
            self.held, self.is_supplanted = self.agreed, False
        if found is not None and found != path:
            old_name, self.path = self.name, found
            place = self.name if found.parent == path.parent else visible(str(found))
            self.tell(f"{old_name} is now {place}. Its history has followed it, and saving will write there.")
            if self._store.path:
                ownership.take_news(self._store.path)
        return True

    def _remember(self) -> None:
        """Note the file, so as to know it after a move."""
        if self.path and self._store.path and self.held.version:
            with suppress(HistoryError):
                ownership.remember(self.path, self._store.path, self.held.stamp)

    def _begin(self, contents: Contents, encoding_name: str | None) -> None:
        data, stamp = contents
        encoding = encodings.named(encoding_name, data) if encoding_name else encodings.detect(data)
        fork_id = random_number()
        change = self._versions.rewrite_from_file(None, data, encoding)
        key = self._versions.add((), "start", fork_id, encoding, change)
        fork = self._forks.create_like(FIRST_FORK, key, fork_id)
        self.agreed = self.hold(Held(fork, key, stamp, digest_of(data)))
        if len(data) < WRITE_AT_ONCE_BELOW_BYTES:
            self._store.try_flush()

    def _take_in(self, contents: Contents, encoding_name: str | None) -> None:
        data, stamp = contents
        digest = digest_of(data)
        chosen = encodings.named(encoding_name, data) if encoding_name else None
        if not self._is_known(stamp, digest, chosen):
            parent = self.held.version or self.agreed.version
            encoding = chosen or encoding_after_edit(data, self._versions[parent].encoding)
            rewrite = self._versions.rewrite_from_file(parent, data, encoding)
            self._record(
                FileChange(stamp, digest, parent, encoding, rewrite), is_rereading=chosen is not None
            )

    def _is_known(self, stamp: Stamp | None, digest: str | None, chosen: Encoding | None) -> bool:
        """Whether the history has the file's text already. If so, it is noted as held."""
        for known in filter(None, (self.held, self._stored("file"), self._stored("saving"))):
            is_same = known.digest == digest if digest else known.stamp == stamp
            if is_same and known.version and (not chosen or chosen == self._versions[known.version].encoding):
                if known.version != self.held.version:
                    self._follow_other_window(known._replace(stamp=stamp))
                elif stamp != self.held.stamp:
                    self.hold(self.held._replace(stamp=stamp))
                return True
        return False

    def _record(self, found: FileChange, *, is_rereading: bool) -> None:
        stamp, digest, parent, encoding, change = found
        self.waiting.agree_to_merged()
        held = self.held._replace(version=parent, stamp=stamp, digest=digest)
        if change.changes or encoding != self._versions[parent].encoding:
            with suppress(HistoryError):  # damage in the past must not keep the new text out
                change = with_returns(self._versions, parent, change)
            fork = self._store.labels.forks.get(held.fork)
            key = self._versions.add((parent,), "outside", fork.id if fork else 0, encoding, change)
            held = self._place_outside_edit(held._replace(version=key), parent, is_rereading)
        self.hold(held)
        is_waiting = held.fork == self.waiting.fork and parent != self.agreed.version != held.version
        if is_waiting and are_alike(self._versions, held.version, self.agreed.version):
            self.waiting.take_as_restored(self.agreed.version)
        self._flush()

    def _place_outside_edit(self, held: Held, parent: int, is_rereading: bool) -> Held:
        """Give the new version a fork, leaving any unsaved work on one too."""
        self._forks.commit_all()
        self._flush()
        fork = self._store.labels.forks.get(held.fork)
        news = "was deleted" if held.stamp is None else "was changed outside plait"
        if fork is None or (fork.head != parent and held.fork in self._forks.buffers and not is_rereading):
            name = self.waiting.begin(held.version, fork.head if fork else parent)
            self.notices.append(ForkedNotice(f"{self.name} {news}. That text is kept as the fork '{name}'."))
            return held._replace(fork=name)
        if fork.head != parent:
            aside = self._forks.create_like("unsaved", fork.head)
            self.tell(f"{self.name} {news}. Your unsaved work is kept as the fork '{aside}'.")
        elif not is_rereading:
            sort = Notice if self.agreed.version == parent else ForkedNotice
            undo = f"Undo in '{held.fork}' brings the earlier text back."
            self.notices.append(sort(f"{self.name} {news}. {undo}", "routine"))
        self._forks.move(held.fork, held.version)
        if self.agreed.version == parent:
            self.agreed = held
        return held

    def _follow_other_window(self, held: Held) -> None:
        self._forks.commit_all()
        # Once ours is written, a fork that still has its name is either as we left it or built on that.
        if self._flush():
            self._store.labels.release(held.fork)
            if buffer := self._forks.buffers.get(held.fork):
                self._store.labels.claim(held.fork)
                buffer.catch_up()
        mine = self._forks.buffers.get(self.agreed.fork)
        if (
            mine is None
            or not self.has_unsaved_work(mine)
            or (mine.fork == held.fork and not self._store.error)
        ):
            self.agreed = held
        if self._forks.buffers:
            self.tell(f"{self.name} was saved from elsewhere, and now holds the fork '{held.fork}'.")
        self.hold(held)

    def hold(self, held: Held) -> Held:
        """Record what the file holds."""
        self.held = held
        # A text that could not be taken in has no version; the next opening must look at the file afresh.
        self._store.labels.set_note(
            "file", held if held.version else Held(held.fork, self.agreed.version, None, None)
        )
        if held.stamp and not self.is_supplanted:
            self.whereabouts.hold(self.path)
            self._remember()
        return held

    def _stored(self, note: str) -> Held | None:
        try:
            return held_from(self._store.labels.stored_note(note))
        except HistoryError:
            if self._forks.buffers:  # once the text is open, damage must not stop a save
                return None
            raise

    def _flush(self) -> bool:
        is_written = self._store.try_flush()
        self.follow_diversions()
        return is_written


def _opening_bytes(chunks: Iterator[bytes]) -> bytes:
    opening = bytearray()
    for chunk in chunks:
        opening += chunk
        if len(opening) >= DIGEST_BELOW_BYTES:
            break
    return bytes(opening)


def encoding_after_edit(data: bytes, before: Encoding) -> Encoding:
    """What the file now looks like, except that a guess never displaces a known code page."""
    detected = encodings.detect(data)
    if not before.codec.startswith("utf") and (data.isascii() or not detected.codec.startswith("utf")):
        with suppress(CannotOpen):
            encodings.decode(data, before)
            return before
    return detected
