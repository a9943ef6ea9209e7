"""Where a file's bytes differ from a stored text, found without holding either as paragraphs."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from editor.diff.alignment import longest_rise
from editor.disk.file_bytes import FileBytes
from editor.rope.pieces import PIECES, Span
from editor.rope.runs import Runs
from editor.steps import Steps

_EDGE_BYTES = 48
"""A leaf is looked for by so much of each end. A shorter one is found only after its neighbour."""
_TRIED_LEAVES = 4
_NEAR_BYTES = 1 << 18
_LINE_END = re.compile(rb"[\r\n]")


class Region(NamedTuple):
    """Pieces start..stop have become the bytes low..high."""

    start: int
    stop: int
    low: int
    high: int


def changed_regions(
    runs: Runs, leaves: Sequence[Span], utf8: bytes | FileBytes, offset: int, errors: str
) -> Steps[list[Region]]:
    """In order, and two pieces apart at least. All else of utf8[offset:] is the leaves' text. O(length)."""
    finder, found = _Finder(runs, leaves, utf8, errors), []
    index, at = 0, offset
    while at < len(utf8):
        length = finder.length_at(index, at) if index < len(leaves) else 0
        if not length:
            if (place := finder.nearby(index, at) or (yield from finder.anywhere(index, at))) is None:
                break
            index, at, length = place
        found.append((index, at, length))
        index, at = index + 1, at + length
        yield at / len(utf8)
    first_pieces = list(accumulate((leaf.totals[PIECES] for leaf in leaves), initial=0))
    kept = [found[each] for each in longest_rise([index for index, _, _ in found])]
    regions: list[Region] = []
    next_index, low = 0, offset
    for index, at, length in (*kept, (len(leaves), len(utf8), 0)):
        if (index, at) != (next_index, low):
            start = first_pieces[next_index]
            if regions and start - regions[-1].stop < 2:
                start, _, low, _ = regions.pop()
            regions.append(Region(start, first_pieces[index], low, at))
        next_index, low = index + 1, at + length
    return regions


class _Finder:
    """Answers are (index of a leaf, where its bytes begin, their length)."""

    def __init__(self, runs: Runs, leaves: Sequence[Span], utf8: bytes | FileBytes, errors: str) -> None:
        self._runs, self._leaves, self._utf8, self._errors = runs, leaves, utf8, errors
        self._by_opening: dict[bytes, list[tuple[int, int, bytes]]] | None = None
        """(index, length, closing bytes)."""

    def length_at(self, index: int, at: int) -> int:
        """0 unless the leaf stands there."""
        own = self._bytes_of(index)
        return len(own) if self._utf8[at : at + len(own)] == own else 0

    def nearby(self, index: int, at: int) -> tuple[int, int, int] | None:
        """One of the next few leaves, a little further on: where a small edit ends."""
        window = self._utf8[at : at + _NEAR_BYTES]
        for each in range(index, min(index + _TRIED_LEAVES, len(self._leaves))):
            own = self._bytes_of(each)
            if len(own) >= _EDGE_BYTES and (place := window.find(own)) >= 0:
                return each, at + place, len(own)
        return None

    def anywhere(self, index: int, at: int) -> Steps[tuple[int, int, int] | None]:
        """The first leaf that begins a line from here on. Of equal ones, those from `index` on come first."""
        utf8 = self._utf8
        if len(utf8) - at < _NEAR_BYTES:
            return None
        if self._by_opening is None:
            self._by_opening = {}
            for each in range(len(self._leaves)):
                if len(own := self._bytes_of(each)) >= _EDGE_BYTES:
                    entry = each, len(own), own[-_EDGE_BYTES:]
                    self._by_opening.setdefault(own[:_EDGE_BYTES], []).append(entry)
                yield at / len(utf8)
        for low in range(at, len(utf8), _NEAR_BYTES):
            window = utf8[low : low + _NEAR_BYTES + _EDGE_BYTES]
            for start in [0, *(end.end() for end in _LINE_END.finditer(window, 0, _NEAR_BYTES))]:
                if alike := self._by_opening.get(window[start : start + _EDGE_BYTES]):
                    first, place = bisect_left(alike, (index,)), low + start
                    for each, length, closing in (*alike[first : first + _TRIED_LEAVES], *alike[:1]):
                        stop = place + length
                        if utf8[stop - _EDGE_BYTES : stop] == closing and self.length_at(each, place):
                            return each, place, length
            yield low / len(utf8)
        return None

    def _bytes_of(self, index: int) -> bytes:
        """Nothing, if no bytes would be read as the leaf's text."""
        text = "".join(self._runs.texts(self._leaves[index]))
        try:
            return text.encode()
        except UnicodeEncodeError:
            try:
                own = text.encode("utf-8", self._errors)
            except UnicodeEncodeError:
                return b""
            return own if own.decode("utf-8", self._errors) == text else b""
