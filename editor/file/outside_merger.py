"""Merging an outside edit into unsaved work, as the editor does."""

from typing import NamedTuple

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.errors import PlaitError
from editor.file.notice import ForkedNotice
from editor.file.tracked_file import TrackedFile
from editor.file.waiting_edit import are_alike, common_bases, descends_from
from editor.history.rewrite import Rewrite
from editor.steps import finish
from editor.store.records import id_of


class Clash(NamedTuple):
    """An outside edit that cannot be merged without asking."""

    buffer: Buffer
    """The one with the unsaved work."""
    version: str
    """The id of what the file holds."""
    bases: tuple[int, ...]
    """Where the two parted. It tells this clash from what is left of it after another merge. Internal."""


class _Merged(NamedTuple):
    """Outside edits that were merged one after another, with no typing in between."""

    known: int
    """What the file held before the first."""
    before: int
    after: int


class OutsideMerger:
    """Merges each outside edit into the unsaved work once, so that a merge that is undone stays undone."""

    def __init__(self, forks: Forks, file: TrackedFile) -> None:
        self._forks, self._versions, self._file = forks, forks.versions, file
        self.clash: Clash | None = None
        self._seen = self._dealt_with = 0
        self._tried_at: tuple[int, int] | None = None
        self._merged: _Merged | None = None

    def advance(self, *, at_once: bool) -> None:
        """Merge what can be. O(1) unless an outside edit is waiting on its fork.

        Unless `at_once`, a text must have stood since the last call: a program may be half-way through
        writing the file, or about to put it back.
        """
        file, theirs = self._file, self._file.held.version
        buffer = self._forks.buffers.get(file.agreed.fork)
        if buffer is None or not self._is_mergeable():
            self.clash = None
            return
        if theirs != self._dealt_with:
            file.notices = [notice for notice in file.notices if not isinstance(notice, ForkedNotice)]
        has_stood, self._seen = self._seen == theirs, theirs
        if not has_stood and not at_once and file.held.digest is None:
            from editor.reconcile.merge import conflicts

            # In a huge text, merging within a paragraph may first have to scan all that is above it.
            buffer.seal()
            file.ahead.rehearse(conflicts(self._versions, buffer.head_key, theirs))
        is_due = at_once or (has_stood and file.ahead.share_done is None)
        if is_due and self._tried_at != (theirs, buffer.head_key):
            try:
                self._try(buffer, theirs)
            except PlaitError as error:
                self._dealt_with, self.clash = theirs, None
                file.tell(f"{file.name} was changed outside plait, and could not be merged: {error}")
            self._tried_at = theirs, buffer.head_key

    def _is_mergeable(self) -> bool:
        """Not so another plait's fork, nor an emptied file, which is more often a mishap than an edit."""
        held = self._file.held
        return (
            held.version not in (0, self._file.agreed.version)
            and held.fork == self._file.waiting.fork
            and self._versions[held.version].kind == "outside"
            and bool(self._versions.text(held.version).piece_count)
        )

    def _try(self, buffer: Buffer, theirs: int) -> None:
        from editor.reconcile.merge import merge_if_clean

        file, versions = self._file, self._versions
        bases = common_bases(versions, buffer.head_key, theirs)
        if bases == [theirs]:  # the writer has merged it, or redone the merge
            self._finish(buffer, theirs)
            return
        if theirs == self._dealt_with or self.clash == (buffer, id_of(theirs), tuple(bases)):
            return
        buffer.commit()
        run = self._merged if self._merged and self._merged.after == buffer.head_key else None
        if run and are_alike(versions, run.known, theirs):
            buffer.go_to(run.before)
            self._merged = self.clash = None
            file.waiting.take_as_restored(run.known)
            return
        file.waiting.agree_to_merged()
        known, before = file.agreed.version, buffer.head_key
        if not descends_from(versions, before, known):
            # The writer undid work that the file has. Measured from further back, it would look new.
            buffer.record("merge", Rewrite([], []), second_parent=known, continues=True)
        if finish(merge_if_clean(versions, buffer, theirs)):
            self.clash = Clash(buffer, id_of(theirs), tuple(common_bases(versions, buffer.head_key, theirs)))
            return
        self._finish(buffer, theirs)
        self._merged = (run or _Merged(known, before, 0))._replace(after=buffer.head_key)
        news = f"{file.name} was changed outside plait, and that is merged with your unsaved work."
        file.tell(f"{news} One undo takes it back.", "routine")

    def _finish(self, buffer: Buffer, theirs: int) -> None:
        file, encoding = self._file, self._versions[theirs].encoding
        if buffer.encoding == self._versions[file.agreed.version].encoding != encoding:
            buffer.commit()
            buffer.record("encoding", Rewrite([], []), encoding=encoding, continues=True)
        self._dealt_with, self.clash = theirs, None
        file.waiting.drop_fork()
        if not buffer.has_pending_edits and are_alike(self._versions, buffer.head_key, theirs):
            file.recognise(buffer.fork, buffer.head_key)
