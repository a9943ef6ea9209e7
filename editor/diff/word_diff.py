"""Which words differ between two wordings."""

from typing import NamedTuple

from editor.diff.alignment import Edit, find_edits
from editor.diff.tokens import is_break, is_word, tokenize


class WordChange(NamedTuple):
    """The characters `old` of one text gave way to the characters `new` of the other. One may be empty."""

    old: range
    new: range


class _Words(NamedTuple):
    items: list[str]
    offsets: list[int]

    def span(self, start: int, stop: int) -> range:
        """The characters of some items; for none, the end of the item before."""
        end = self.offsets[stop - 1] + len(self.items[stop - 1]) if stop else 0
        return range(self.offsets[start] if start < stop else end, end)


def changed_words(old: str, new: str) -> list[WordChange]:
    """The runs of words that differ, in order. Spacing, line ends and rewrapping are no change."""
    before, after = _words(old), _words(new)
    edits: list[Edit] = []
    for edit in find_edits(before.items, after.items):
        if edits and _is_chance(before.items[edits[-1].old_stop : edit.old_start], edits[-1], edit):
            above = edits.pop()
            edit = edit._replace(old_start=above.old_start, new_start=above.new_start)
        edits.append(edit)
    return [WordChange(before.span(*edit[:2]), after.span(*edit[2:])) for edit in edits]


def same_words(old: str, new: str) -> bool:
    """Whether two texts differ in spacing at most."""
    return old == new or _words(old).items == _words(new).items


def _words(text: str) -> _Words:
    words = _Words([], [])
    offset = 0
    for item, gap in zip(*tokenize(text), strict=False):
        offset += len(gap)
        if not is_break(item):
            words.items.append(item)
            words.offsets.append(offset)
        offset += len(item)
    return words


def _is_chance(kept: list[str], above: Edit, below: Edit) -> bool:
    """One small word kept between two longer changes reads better as a part of one change."""
    sizes = (max(edit.old_stop - edit.old_start, edit.new_stop - edit.new_start) for edit in (above, below))
    return min(sizes) >= 3 and len(kept) <= 2 and sum(len(item) for item in kept if is_word(item)) <= 3
