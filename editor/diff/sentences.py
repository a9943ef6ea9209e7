"""Where sentences begin. In doubt two are taken for one, which makes a merge more careful."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from editor.diff.tokens import Tokens, breaks_line, is_break, tokenize

_STOPS = frozenset(".!?…।؟")
_WIDE_STOPS = frozenset("。！？")
_CLOSERS = frozenset("\"'”’»)]}*_」』）")
_BULLETS = frozenset("-*+#|")
_TITLES = frozenset(("Mr", "Mrs", "Ms", "Dr", "St", "Prof", "Fig", "Eq", "al", "cf", "vs", "e.g", "i.e"))
_LISTING_MARKS = ("---", "+++", "```", "~~~")
_LONGEST_LINES = 20
_COMMANDS = frozenset(("item", "begin", "end", "section", "subsection", "chapter", "label", "usepackage"))


def opens_entry(items: list[str], gaps: list[str], index: int) -> bool:
    """Whether a list item, table row, heading or LaTeX environment opens a line at this item."""
    if index + 1 >= len(items) or not breaks_line(gaps[index]):
        return False
    item, following = items[index : index + 2]
    if item in _BULLETS:
        return bool(gaps[index + 1]) or item == "#"
    return (item.isdigit() and following in ".)") or (item == "\\" and following in _COMMANDS)


class Sentences:
    """The sentences of a text, as ranges of its items.

    A list item or a table row counts as one, and so does each line of what is not prose: front matter,
    a code block, a list of single words, or many lines on end without a full stop.
    """

    def __init__(self, tokens: Tokens) -> None:
        items, gaps = tokens
        starts = {0, len(items)}
        line_starts: list[int] = []
        in_listing = False
        for index in range(1, len(items) + 1):
            if index == 1 or is_break(items[index - 2]):
                in_listing = "".join(items[index - 1 : index + 2]) in _LISTING_MARKS
            if index == len(items) or _opens_sentence(items, gaps, index):
                starts.add(index)
                if in_listing or len(line_starts) >= _LONGEST_LINES or _are_single_words(line_starts):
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


def split_sentences(text: str) -> list[list[str]]:
    """The items of each sentence."""
    tokens = tokenize(text)
    return [tokens.items[start:stop] for start, stop in pairwise(Sentences(tokens).starts)]


def _opens_sentence(items: list[str], gaps: list[str], index: int) -> bool:
    stop = _final_stop(items, index)
    return (
        is_break(items[index])
        or is_break(items[index - 1])
        or opens_entry(items, gaps, index)
        or (stop in _STOPS and gaps[index] != "")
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
