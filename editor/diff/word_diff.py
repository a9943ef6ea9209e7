"""Which words differ between two wordings, and which of the spacing that the markup gives meaning."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from editor.diff.alignment import Edit, find_edits
from editor.diff.tokens import breaks_line, is_break, is_word
from editor.diff.wording import Wording, respaced
from editor.markup.formats.unnamed import MARKUP as UNNAMED
from editor.markup.markup import Markup
from editor.text.lines import with_line_ends

_SIGNS = str.maketrans({" ": "·", "\t": "→", "\n": "⏎"})


class WordChange(NamedTuple):
    """The characters `old` of one text gave way to the characters `new` of the other. One may be empty."""

    old: range
    new: range


class Respacing(WordChange):
    """A change of the white space between two words, which shows only as `spacing_signs`."""


class _Words:
    """A wording without its paragraph breaks."""

    def __init__(self, wording: Wording) -> None:
        self.wording = wording
        self.indexes = [index for index, item in enumerate(wording.items) if not is_break(item)]
        self.items = [wording.items[index] for index in self.indexes]

    def span(self, start: int, stop: int) -> range:
        """The characters of some items; for none, the end of the item before."""
        offsets = self.wording.offsets
        end = offsets[self.indexes[stop - 1]] + len(self.items[stop - 1]) if stop else 0
        return range(offsets[self.indexes[start]] if start < stop else end, end)

    def gap(self, at: int, *, indent_only: bool) -> range:
        """The characters before an item: all since the item before, or just those of its own line."""
        start, stop = self.span(at, at).stop, self.span(at, at + 1).start
        text = self.wording.text[start:stop]
        return range(start + indent_only * (max(text.rfind("\n"), text.rfind("\r")) + 1), stop)

    def opens_line(self, at: int) -> bool:
        gap = self.gap(at, indent_only=False)
        return not at or breaks_line(self.wording.text[gap.start : gap.stop])


def changed_words(old: str, new: str) -> list[WordChange]:
    """The runs of words that differ, in order. Spacing, line ends and rewrapping are no change."""
    return _word_changes(*_aligned(old, new, UNNAMED))


def changed_places(old: str, new: str, markup: Markup[Any], *, must_differ: bool = False) -> list[WordChange]:
    """The changed words, and among them the changed indents and line ends that mean something.

    The texts are read as if nothing stood above them. So if they are known to differ, as two parts of a
    code block may, and nothing else does, all the spacing that differs is given.
    """
    before, after, edits = _aligned(old, new, markup)
    changes = _word_changes(before, after, edits)
    places = list(_respacings(before, after, edits))
    if must_differ and not changes and not places:
        gaps = zip(*([each.wording.gaps[i] for i in each.indexes] for each in (before, after)), strict=True)
        places = [
            (at, at) for at, pair in enumerate(gaps) if len({with_line_ends(g, "\n") for g in pair}) > 1
        ]
    for i, j in places:
        indent_only = before.opens_line(i) and after.opens_line(j)
        spans = before.gap(i, indent_only=indent_only), after.gap(j, indent_only=indent_only)
        if indent_only and old[spans[0].start : spans[0].stop] == new[spans[1].start : spans[1].stop]:
            spans = before.gap(i, indent_only=False), after.gap(j, indent_only=False)
        changes.append(Respacing(*spans))
    return sorted(changes, key=lambda change: (change.new.start, change.old.start, change.old.stop))


def spacing_signs(spacing: str, *, in_one_line: bool = False) -> str:
    """White space as signs that can be seen. A line still ends where it did, unless `in_one_line`."""
    signs = with_line_ends(spacing, "\n").translate(_SIGNS)
    return signs if in_one_line else signs.replace("⏎", "⏎\n")


def reads_same(old: Wording, new: Wording) -> bool:
    """Whether two wordings differ at most in spacing that means nothing."""
    before, after = _Words(old), _Words(new)
    return before.items == after.items and not any(True for _ in _respacings(before, after, []))


def _aligned(old: str, new: str, markup: Markup[Any]) -> tuple[_Words, _Words, list[Edit]]:
    before, after = (_Words(Wording(text, markup, markup.start)) for text in (old, new))
    edits: list[Edit] = []
    for edit in find_edits(before.items, after.items):
        if edits and _is_chance(before.items[edits[-1].old_stop : edit.old_start], edits[-1], edit):
            above = edits.pop()
            edit = edit._replace(old_start=above.old_start, new_start=above.new_start)
        edits.append(edit)
    return before, after, edits


def _word_changes(before: _Words, after: _Words, edits: list[Edit]) -> list[WordChange]:
    return [WordChange(before.span(*edit[:2]), after.span(*edit[2:])) for edit in edits]


def _respacings(before: _Words, after: _Words, edits: list[Edit]) -> Iterator[tuple[int, int]]:
    """The items that face each other across gaps of different meaning."""

    def differ(i: int, j: int) -> bool:
        return (
            i < len(before.items)
            and j < len(after.items)
            and respaced(before.wording, before.indexes[i], after.wording, after.indexes[j])
        )

    i = j = 0
    is_after_bare_edit = False
    for old_start, old_stop, new_start, new_stop in [*edits, Edit(len(before.items), 0, len(after.items), 0)]:
        is_bare = old_start == old_stop or new_start == new_stop
        pairs = list(zip(range(i, old_start + 1), range(j, new_start + 1), strict=True))
        yield from (pair for pair in pairs[is_after_bare_edit : len(pairs) - is_bare] if differ(*pair))
        # Words that were only added or cut have two gaps for one, and either may be the old one.
        if is_bare and differ(old_start, new_start) and differ(old_stop, new_stop):
            yield old_stop, new_stop
        i, j, is_after_bare_edit = old_stop, new_stop, is_bare


def _is_chance(kept: list[str], above: Edit, below: Edit) -> bool:
    """One small word kept between two longer changes reads better as a part of one change."""
    sizes = (max(edit.old_stop - edit.old_start, edit.new_stop - edit.new_start) for edit in (above, below))
    return min(sizes) >= 3 and len(kept) <= 2 and sum(len(item) for item in kept if is_word(item)) <= 3
