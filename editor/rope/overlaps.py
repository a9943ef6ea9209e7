"""What several texts have in common, told from where their pieces are stored and without reading those."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import lt
from typing import NamedTuple

from editor.rope.pieces import Piece
from editor.rope.runs import Extent, Runs


class Overlap(NamedTuple):
    """Pieces that every text has, one after another."""

    starts: tuple[int, ...]
    """The index of the first in each text."""
    length: int


class _Placed(NamedTuple):
    key: int
    start: int
    stop: int
    shift: int
    """From an index in the run to one in the text."""
    depth: int
    """How often it can be opened into smaller extents."""


def find_overlaps(runs: Runs, texts: Sequence[Iterable[Extent | Piece]]) -> list[Overlap]:
    """Those that stand in the same order in all the texts. O(what differs x log n).

    Equal pieces that were stored twice, or that one text holds twice, may be missed.
    """
    sides = [list(_placed(runs, parts)) for parts in texts]
    found: list[Overlap] = []
    while True:
        sides = _take_common(sides, found)
        depth = max((each.depth for side in sides for each in side), default=0)
        if not depth or not all(sides):
            return _in_one_order(_joined(sorted(found)))
        sides = [[part for each in side for part in _opened(runs, each, depth)] for side in sides]


def gaps_between(overlaps: Sequence[Overlap], side: int, piece_count: int) -> list[range]:
    """One text's pieces above each overlap, and last those below them all."""
    starts = [0, *(each.starts[side] + each.length for each in overlaps)]
    return list(map(range, starts, [*(each.starts[side] for each in overlaps), piece_count]))


def _placed(runs: Runs, parts: Iterable[Extent | Piece]) -> Iterator[_Placed]:
    index = 0
    for part in parts:
        if isinstance(part, Piece):
            index += 1
        else:
            key, start, stop = part
            yield _Placed(key, start, stop, index - start, 1 if key > 0 else runs.load(key).height)
            index += stop - start


def _opened(runs: Runs, placed: _Placed, depth: int) -> Iterator[_Placed]:
    if placed.depth < depth:
        yield placed
        return
    index = placed.start + placed.shift
    for key, start, stop, _ in runs.children(*placed[:3]):
        yield _Placed(key, start, stop, index - start, depth - 1)
        index += stop - start


def _take_common(sides: list[list[_Placed]], found: list[Overlap]) -> list[list[_Placed]]:
    """Add to `found` what each side has once, and return the rest."""
    keys = set.intersection(*({each.key for each in side} for side in sides))
    rest = [[each for each in side if each.key not in keys] for side in sides]
    by_key: dict[int, list[tuple[int, _Placed]]] = {key: [] for key in keys}
    for number, side in enumerate(sides):
        for each in side:
            if each.key in keys:
                by_key[each.key].append((number, each))
    everyone = list(range(len(sides)))
    for extents in by_key.values():
        cuts = sorted({bound for _, each in extents for bound in (each.start, each.stop)})
        holders: list[list[tuple[int, _Placed]]] = [[] for _ in cuts[1:]]
        for entry in extents:
            for held in holders[bisect_left(cuts, entry[1].start) : bisect_left(cuts, entry[1].stop)]:
                held.append(entry)
        for (start, stop), held in zip(pairwise(cuts), holders, strict=True):
            if [number for number, _ in held] == everyone:
                found.append(Overlap(tuple([start + each.shift for _, each in held]), stop - start))
            else:
                for number, each in held:
                    rest[number].append(each._replace(start=start, stop=stop))
    return rest


def _joined(overlaps: list[Overlap]) -> list[Overlap]:
    joined = overlaps[:1]
    for each in overlaps[1:]:
        starts, length = joined[-1]
        if each.starts == tuple([start + length for start in starts]):
            joined[-1] = Overlap(starts, length + each.length)
        else:
            joined.append(each)
    return joined


def _in_one_order(overlaps: list[Overlap]) -> list[Overlap]:
    """Of two that have changed places, the shorter is left out."""
    kept: list[Overlap] = []
    for each in sorted(overlaps, key=lambda overlap: -overlap.length):
        at = bisect_left(kept, each)
        row = [*kept[max(0, at - 1) : at], each, *kept[at : at + 1]]
        if all(all(map(lt, above.starts, below.starts)) for above, below in pairwise(row)):
            kept.insert(at, each)
    return kept
