"""The differences between two versions, a paragraph at a time."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from editor.diff.merge.frame import Frame, frame_of, unframed, with_ending, with_opening
from editor.diff.moves import Paragraphs, Trace, text_of, trace
from editor.diff.tokens import plain_words, squeeze
from editor.diff.word_diff import reads_same
from editor.diff.wording import Wordings
from editor.markup.formats.unnamed import MARKUP as UNNAMED
from editor.markup.markup import Markup

Id = TypeVar("Id", bound=Hashable)


class Kind(StrEnum):
    """Each value is fit to show."""

    ADDED = "added"
    REMOVED = "removed"
    REWORDED = "reworded"
    REWRAPPED = "rewrapped"
    SPLIT = "split"
    JOINED = "joined"
    MOVED = "moved"
    MOVED_AND_REWORDED = "moved and reworded"


class ParagraphDifference(NamedTuple):
    """The paragraphs `old` of one version against the paragraphs `new` of the other.

    An empty range says where the other side's paragraphs would stand. `old_slot` is the index in the old
    version that faces `new`, and `new_slot` the reverse; only after a move do they differ from the starts.
    """

    kind: Kind
    old: range
    new: range
    old_slot: int
    new_slot: int

    def mirrored(self) -> "ParagraphDifference":
        """The same difference, seen from the other version."""
        return ParagraphDifference(
            _MIRRORED.get(self.kind, self.kind), self.new, self.old, self.new_slot, self.old_slot
        )


_MIRRORED = {
    Kind.ADDED: Kind.REMOVED,
    Kind.REMOVED: Kind.ADDED,
    Kind.SPLIT: Kind.JOINED,
    Kind.JOINED: Kind.SPLIT,
}
_PLAIN = Frame("", "", "\n")


def compare_paragraphs(
    old: Paragraphs, new: Paragraphs, markup: Markup[Any] = UNNAMED
) -> list[ParagraphDifference]:
    """The differences between two lists of (id, text), in the new version's order. Near-linear.

    Neighbours added, removed or moved together make one difference. Everything outside the differences
    pairs off in order, and is equal but for the blank line that a last paragraph lacks.
    """
    in_old = Wordings(old, markup)
    in_new = Wordings(new, markup, in_old)

    def is_rewrapped(block: Trace) -> bool:
        before, after = text_of(old, block.old), text_of(new, block.new)
        if before.rstrip() == after.rstrip():
            return True
        same_words = before.split() == after.split()
        if (
            same_words
            and in_old.flows(block.old)
            and in_new.flows(block.new)
            and _indent(before) == _indent(after)
        ):
            return True
        may_be = same_words or plain_words(before) == plain_words(after) or squeeze(before) == squeeze(after)
        return may_be and reads_same(in_old.of(block.old), in_new.of(block.new))

    blocks = trace(old, new)
    moved_from = {block.old.start: block for block in blocks if block.moved}
    moved_to = {block.new.start: block for block in blocks if block.moved}
    end = Trace(range(len(old), len(old)), range(len(new), len(new)))
    found: list[ParagraphDifference] = []
    left_at: dict[int, int] = {}
    o = n = 0
    for still in [*(block for block in blocks if not block.moved), end]:
        for span, block in _pieces(o, still.old.start, moved_from, old_side=True):
            if block:
                left_at[span.start] = n
            else:
                found.append(ParagraphDifference(Kind.REMOVED, span, range(n, n), span.start, n))
        o = still.old.start
        for span, block in _pieces(n, still.new.start, moved_to, old_side=False):
            if block:
                unchanged = is_rewrapped(block)
                found.append(
                    ParagraphDifference(
                        Kind.MOVED if unchanged else Kind.MOVED_AND_REWORDED, block.old, span, o, 0
                    )
                )
            else:
                found.append(ParagraphDifference(Kind.ADDED, range(o, o), span, o, span.start))
        if kind := _kind_in_place(still, old, new, is_rewrapped):
            found.append(ParagraphDifference(kind, still.old, still.new, o, still.new.start))
        o, n = still.old.stop, still.new.stop
    return _gather_moves(found, left_at)


def take_across(
    old: Sequence[tuple[Id, str]], new: Sequence[tuple[Id, str]], difference: ParagraphDifference
) -> list[tuple[Id, str]]:
    """`new` with one difference undone, and a blank line still between every two paragraphs.

    To go the other way, swap the versions and pass `difference.mirrored()`.
    """
    taken, dropped, slot = difference.old, difference.new, difference.new_slot
    old_frame = frame_of(old, _PLAIN)
    frame = frame_of(new, old_frame)
    if difference.kind not in (Kind.MOVED, Kind.MOVED_AND_REWORDED):
        if taken.start == 0 == dropped.start:
            frame = frame._replace(opening=old_frame.opening)
        if taken.stop == len(old) and dropped.stop == len(new):
            frame = frame._replace(ending=old_frame.ending)
    result = unframed(new, frame.line_end)
    del result[dropped.start : dropped.stop]
    slot -= len(dropped) if slot > dropped.start else 0
    result[slot:slot] = unframed(old, old_frame.line_end)[taken.start : taken.stop]
    if not result:
        return list(old[taken.start : taken.stop])
    result[0] = result[0][0], with_opening(result[0][1], frame.opening)
    result[-1] = result[-1][0], with_ending(result[-1][1], frame.ending)
    return result


def _indent(text: str) -> str:
    return text[: len(text) - len(text.lstrip())]


def _pieces(
    start: int, stop: int, moved: dict[int, Trace], old_side: bool
) -> Iterator[tuple[range, Trace | None]]:
    """Cut the paragraphs between two unmoved blocks into moved blocks and the runs between those."""
    while start < stop:
        if block := moved.get(start):
            span = block.old if old_side else block.new
        else:
            span = range(start, next((at for at in range(start, stop) if at in moved), stop))
        yield span, block
        start = span.stop


def _kind_in_place(
    block: Trace, old: Paragraphs, new: Paragraphs, is_rewrapped: Callable[[Trace], bool]
) -> Kind | None:
    if len(block.old) != len(block.new):
        return Kind.SPLIT if len(block.old) < len(block.new) else Kind.JOINED
    before, after = text_of(old, block.old), text_of(new, block.new)
    if (block.old.stop == len(old)) != (block.new.stop == len(new)):
        before, after = with_ending(before, ""), with_ending(after, "")
    if before == after:
        return None
    return Kind.REWRAPPED if is_rewrapped(block) else Kind.REWORDED


def _gather_moves(found: list[ParagraphDifference], left_at: dict[int, int]) -> list[ParagraphDifference]:
    """Say where each move came from, and make one of those that went together unchanged."""
    gathered: list[ParagraphDifference] = []
    for this in found:
        if this.kind in (Kind.MOVED, Kind.MOVED_AND_REWORDED):
            this = this._replace(new_slot=left_at[this.old.start])
        last = gathered[-1] if gathered else None
        if (
            last
            and last.kind == this.kind == Kind.MOVED
            and (last.old.stop, last.new.stop) == (this.old.start, this.new.start)
        ):
            gathered[-1] = last._replace(
                old=range(last.old.start, this.old.stop), new=range(last.new.start, this.new.stop)
            )
        else:
            gathered.append(this)
    return gathered
