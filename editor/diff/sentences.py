"""Where sentences begin. In doubt two are taken for one, which makes a merge more careful."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from editor.diff.tokens import breaks_line, is_break
from editor.diff.wording import Wording

_STOPS = frozenset(".!?…।؟")
_WIDE_STOPS = frozenset("。！？")
_CLOSERS = frozenset("\"'”’»)]}*_」』）")
_TITLES = frozenset(("Mr", "Mrs", "Ms", "Dr", "St", "Prof", "Fig", "Eq", "al", "cf", "vs", "e.g", "i.e"))
_LONGEST_LINES = 20


class Sentences:
    """The sentences of a wording, as ranges of its items.

    Each block of the markup begins one: a list item, a table's row, a line of code. So does each line of a
    list of single words, or of many lines on end without a full stop.
    """

    def __init__(self, wording: Wording) -> None:
        items, gaps = wording.items, wording.gaps
        starts = {0, len(items)}
        line_starts: list[int] = []
        for index in range(1, len(items) + 1):
            if index == len(items) or _opens_sentence(wording, index):
                starts.add(index)
                if len(line_starts) >= _LONGEST_LINES or _are_single_words(line_starts):
                    starts.update(line_starts)
                line_starts = []
            elif breaks_line(gaps[index]):
                line_starts.append(index)
        self.starts = sorted(starts)

    def is_boundary(self, index: int) -> bool:
        return self.starts[bisect_left(self.starts, index)] == index

    def around(self, start: int, stop: int) -> range:
        """The whole sentences that hold these items; an empty range at a boundary stays empty."""
        starts = self.starts
        return range(
            starts[bisect_right(starts, start) - 1], starts[bisect_left(starts, min(stop, starts[-1]))]
        )

    def within(self, start: int, stop: int) -> list[range]:
        """Some items, cut wherever a sentence begins."""
        inner = self.starts[bisect_right(self.starts, start) : bisect_left(self.starts, stop)]
        return [range(*bounds) for bounds in pairwise([start, *inner, stop]) if start < stop]


def ends_sentence(items: list[str], stop: int) -> bool:
    """Whether the items before `stop` end in a full stop or the like."""
    return _final_stop(items, stop) in _STOPS | _WIDE_STOPS


def _opens_sentence(wording: Wording, index: int) -> bool:
    items = wording.items
    if is_break(items[index]) or is_break(items[index - 1]) or index in wording.blocks:
        return True
    stop = _final_stop(items, index)
    return index not in wording.marked and (
        (stop in _STOPS and wording.gaps[index] != "")
        or (stop in _WIDE_STOPS and items[index] not in _CLOSERS)
    )


def _are_single_words(line_starts: list[int]) -> bool:
    return len(line_starts) > 2 and line_starts[-1] - line_starts[0] == len(line_starts) - 1


def _final_stop(items: list[str], index: int) -> str:
    """The item before `index`, looking past closing quotes; nothing for the dot of "Mr." or of an initial."""
    while index > 1 and items[index - 1] in _CLOSERS:
        index -= 1
    if index > 1 and items[index - 1] == ".":
        word = items[index - 2]
        if word in _TITLES or (len(word) == 1 and word.isupper()):
            return ""
    return items[index - 1]
