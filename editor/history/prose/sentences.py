"""Where sentences begin. In doubt two are taken for one, which makes a merge more careful."""

from bisect import bisect_left, bisect_right

from editor.history.prose.words import Tokens, breaks_line, is_break

_STOPS = frozenset(".!?…।؟")
_WIDE_STOPS = frozenset("。！？")
_CLOSERS = frozenset("\"'”’»)]}*_」』）")
_BULLETS = frozenset("-*+#|")
_TITLES = frozenset(("Mr", "Mrs", "Ms", "Dr", "St", "Prof", "Fig", "Eq", "al", "cf", "vs", "e.g", "i.e"))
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
    """The sentences of a text, as ranges of its items. A list item or a table row counts as one."""

    def __init__(self, tokens: Tokens) -> None:
        items, gaps = tokens
        self._items = items
        self._starts = [0]
        for index in range(1, len(items)):
            stop = _final_stop(items, index)
            if (
                is_break(items[index])
                or is_break(items[index - 1])
                or opens_entry(items, gaps, index)
                or (stop in _STOPS and gaps[index])
                or (stop in _WIDE_STOPS and items[index] not in _CLOSERS)
            ):
                self._starts.append(index)
        self._starts.append(len(items))

    def touched(self, reach: int, start: int, stop: int, added: list[str]) -> range:
        """The sentences that change when `added` replaces items `start` to `stop`.

        A bare insertion or deletion could begin anywhere from `reach` on; where that makes it a matter
        of whole sentences, their neighbours are not touched.
        """
        starts = self._starts
        boundary = starts[bisect_right(starts, start) - 1]
        shift = start - boundary
        if boundary >= reach:
            if not added and starts[bisect_left(starts, stop - shift)] == stop - shift:
                return range(boundary, stop - shift)
            whole = [*self._items[boundary:start], *added][: len(added)]
            if start == stop and _ends_sentence(whole):
                return range(boundary, boundary)
        if start == stop == boundary > 0 and (stop == len(self._items) or is_break(self._items[stop])):
            return range(starts[bisect_left(starts, start) - 1], stop)
        return range(boundary, starts[min(bisect_left(starts, max(stop, start + 1)), len(starts) - 1)])


def _ends_sentence(items: list[str]) -> bool:
    stop = _final_stop(items, len(items))
    return stop in _STOPS or stop in _WIDE_STOPS or is_break(items[-1])


def _final_stop(items: list[str], index: int) -> str:
    """The item before `index`, looking past closing quotes; nothing for the dot of "Mr." or of an initial."""
    while index > 1 and items[index - 1] in _CLOSERS:
        index -= 1
    if index > 1 and items[index - 1] == ".":
        word = items[index - 2]
        if word in _TITLES or (len(word) == 1 and word.isupper()):
            return ""
    return items[index - 1]
