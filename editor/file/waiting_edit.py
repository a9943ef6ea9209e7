"""An outside edit that met unsaved work: the fork on which it waits, and whether a buffer has it."""

import re
from functools import partial
from typing import TYPE_CHECKING

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.file.notice import ForkedNotice
from editor.history.versions import Versions
from editor.rope.overlaps import gaps_between
from editor.rope.text import Text
from editor.steps import Steps, finish

if TYPE_CHECKING:
    from editor.file.tracked_file import TrackedFile

OUTSIDE_FORK = "outside"
_NOTE = "waiting"


class WaitingEdit:
    """Looks after the time in which a tracked file's `held` and `agreed` differ."""

    def __init__(self, forks: Forks, file: "TrackedFile") -> None:
        self._forks, self._versions, self._store, self._file = (
            forks,
            forks.versions,
            forks.versions.store,
            file,
        )
        self.fork: str | None = None
        """The fork that was last made here for such an edit."""

    def begin(self, theirs: int, ours: int) -> str:
        """Put a new outside edit on a fork, and note for the next sitting which work it has met."""
        self.fork, agreed = _outside_fork_at(self._forks, theirs, ours), self._file.agreed
        self._store.labels.set_note(_NOTE, [self.fork, agreed.fork, agreed.version])
        return self.fork

    def end(self) -> None:
        """The writer has decided, so the next sitting has nothing to take up."""
        self._store.labels.set_note(_NOTE, None)

    def resume(self) -> Buffer | None:
        """On opening, take up an edit that was left waiting. Returns the buffer with the unsaved work."""
        held, forks = self._file.held, self._store.labels.forks
        match self._store.labels.note(_NOTE):
            case [held.fork, str(own), int(known)] if own in forks and forks[held.fork].head == held.version:
                if own != held.fork and not forks[own].archived and known in self._store.log:
                    buffer = self._forks.open(own)
                    self._forks.buffers.pop(held.fork, None)
                    self.fork, self._file.agreed = held.fork, held._replace(fork=own, version=known)
                    return buffer
        return None

    def agree_to_merged(self) -> None:
        """Count as known whatever the file's fork has merged of the outside edits. O(versions since)."""
        mine = self._forks.buffers.get(self._file.agreed.fork)
        if mine is None or self._file.held.version in (0, self._file.agreed.version):
            return
        known = _last_merged(
            self._versions, mine.head_key, self._file.held.version, self._file.agreed.version
        )
        self._file.agreed = self._file.agreed._replace(version=known)
        if known == self._file.held.version:
            self._file.recognise(mine.fork, known)

    def keep_on_a_fork(self) -> None:
        """Where the merge of an outside edit was undone, give the file's text a fork again."""
        held, mine = self._file.held, self._forks.buffers.get(self._file.held.fork)
        is_apart = (
            mine
            and held.fork == self._file.agreed.fork
            and held.version not in (0, self._file.agreed.version)
        )
        if mine and is_apart and not descends_from(self._versions, mine.head_key, held.version):
            self.fork = _outside_fork_at(self._forks, held.version, mine.head_key)
            self.end()  # or the next sitting would merge it again
            self._file.hold(held._replace(fork=self.fork))

    def drop_fork(self) -> None:
        """For when its text is merged, or is gone from the file. One that the writer has opened stays."""
        name, self.fork = self.fork, None
        with self._store.atomically():
            if name == self._file.held.fork:
                self._file.hold(self._file.held._replace(fork=self._file.agreed.fork))
                if name in self._store.labels.forks and name not in self._forks.buffers:
                    self._store.labels.drop_fork(name)

    def take_as_restored(self, version: int) -> None:
        """The file has the text of this earlier version again."""
        self.drop_fork()
        self._file.recognise(self._file.agreed.fork, version)
        self._file.notices = [notice for notice in self._file.notices if not isinstance(notice, ForkedNotice)]
        self._file.tell(
            f"{self._file.name} is back to what it was. Your unsaved work is as you wrote it.", "routine"
        )

    def is_safe_to_save(self, buffer: Buffer, known: int) -> bool:
        """Whether the buffer has what changed in the file since `known`, or else the file's own fork does."""
        mine, theirs = self._forks.buffers.get(self._file.agreed.fork), self._file.held.version
        holders = {buffer, mine} if mine and self._file.agreed.version != theirs else {buffer}
        return bool(theirs) and any(
            _has_all_of(self._versions, each.head_key, theirs, known) for each in holders
        )


def common_bases(versions: Versions, ours: int, theirs: int) -> list[int]:
    """The latest common ancestors. O(versions since them)."""
    from editor.reconcile.ancestry import find_parting

    return find_parting(versions, [ours], [theirs]).bases


def descends_from(versions: Versions, key: int, ancestor: int) -> bool:
    return common_bases(versions, key, ancestor) == [ancestor]


def are_alike(versions: Versions, one: int, other: int) -> bool:
    """Whether two versions save as the same bytes. Mostly O(what differs)."""
    if versions[one].encoding != versions[other].encoding:
        return False
    texts = versions.text(one), versions.text(other)
    overlaps = texts[0].overlaps(texts[1])
    gaps = [gaps_between(overlaps, side, text.piece_count) for side, text in enumerate(texts)]
    pairs = ([_text_of(*each) for each in zip(texts, pair, strict=True)] for pair in zip(*gaps, strict=True))
    # Up to the first gaps that differ, the texts are equal. Unless one opens the other, that settles it.
    for mine, theirs in pairs:
        if mine != theirs:
            is_open = mine.startswith(theirs) or theirs.startswith(mine)
            return is_open and texts[0].line_count == texts[1].line_count and _read_alike(*texts)
    return True


def _text_of(text: Text, pieces: range) -> str:
    return "".join(piece.text for piece in text.pieces(pieces.start, pieces.stop))


def _read_alike(one: Text, other: Text) -> bool:
    chunks, ahead = other.chunks(), ""
    for chunk in one.chunks():
        while len(ahead) < len(chunk) and (more := next(chunks, "")):
            ahead += more
        if not ahead.startswith(chunk):
            return False
        ahead = ahead[len(chunk) :]
    return not ahead and not any(chunks)


def _last_merged(versions: Versions, ours: int, theirs: int, known: int) -> int:
    """The latest version from `known` to `theirs` that `ours` descends from; failing any, `known`."""
    bases = common_bases(versions, ours, theirs)
    return next((base for base in bases if base == theirs or descends_from(versions, base, known)), known)


def _outside_fork_at(forks: Forks, theirs: int, ours: int) -> str:
    """Put an outside edit on a fork: one left from an earlier edit that `ours` has merged, or a new one."""
    for name, fork in forks.labels.forks.items():
        is_left = re.fullmatch(rf"{OUTSIDE_FORK}(-\d+)?", name) and name not in forks.buffers
        is_untouched = is_left and not fork.archived and forks.versions[fork.head].kind == "outside"
        if is_untouched and descends_from(forks.versions, ours, fork.head):
            forks.move(name, theirs)
            return name
    return forks.create_like(OUTSIDE_FORK, theirs)


def _has_all_of(versions: Versions, ours: int, theirs: int, known: int) -> bool:
    """Whether `ours` has all that `theirs` changed in `known`: merged, spliced or typed."""
    from editor.diff.merge.paragraphs import merge_paragraphs
    from editor.reconcile.paragraph_lists import Lists, with_lists, worked_out

    if (known := _last_merged(versions, ours, theirs, known)) == theirs:
        return True
    if versions[theirs].encoding not in (versions[known].encoding, versions[ours].encoding):
        return False
    if are_alike(versions, theirs, known) or are_alike(versions, theirs, ours):
        return True

    def changes_nothing(lists: Lists) -> Steps[bool]:
        texts = [lists[key].paragraphs for key in (known, ours, theirs)]
        merge = yield from worked_out(partial(merge_paragraphs, markup=versions.markup), *texts)
        return not merge.conflicts and "".join(each.text for each in merge.settle()) == "".join(
            text for _, text in texts[1]
        )

    return finish(with_lists(versions, (known, ours, theirs), changes_nothing))
