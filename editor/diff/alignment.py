"""Lining up two sequences of anything hashable: words, lines, paragraph keys."""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

_EXACT_ITEMS = 4096  # the square of this is the largest table that is filled in


class Edit(NamedTuple):
    """`old[old_start:old_stop]` gives way to `new[new_start:new_stop]`."""

    old_start: int
    old_stop: int
    new_start: int
    new_stop: int


def common_ends(old: Sequence[object], new: Sequence[object]) -> tuple[int, int]:
    """How many items are equal at the start, and how many of the rest at the end."""
    shorter = min(len(old), len(new))
    head = tail = 0
    while head < shorter and old[head] == new[head]:
        head += 1
    while tail < shorter - head and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    return head, tail


def unique_pairs(first: Sequence[Hashable], second: Sequence[Hashable]) -> list[tuple[int, int]]:
    """The two positions of each item that stands exactly once in each sequence, in the first's order."""
    here, there = _sole_positions(first), _sole_positions(second)
    return [(i, j) for item, i in here.items() if i >= 0 and (j := there.get(item, -1)) >= 0]


def _sole_positions(items: Sequence[Hashable]) -> dict[Hashable, int]:
    positions: dict[Hashable, int] = {}
    for position, item in enumerate(items):
        positions[item] = -1 if item in positions else position
    return positions


def longest_rise(values: Sequence[int]) -> list[int]:
    """The positions of a longest rising subsequence: the items that need not have moved. O(n log n)."""
    lowest: list[int] = []
    ends: list[int] = []
    before: list[int] = []
    for position, value in enumerate(values):
        length = bisect_left(lowest, value)
        before.append(ends[length - 1] if length else -1)
        lowest[length : length + 1] = [value]
        ends[length : length + 1] = [position]
    rise = []
    position = ends[-1] if ends else -1
    while position >= 0:
        rise.append(position)
        position = before[position]
    return rise[::-1]


def find_edits(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Edit]:
    """The edits that turn `old` into `new`, in order, with at least one kept item between two.

    Fewest changed items up to a few thousand a side; beyond that near-linear, and nearly fewest.
    An insertion or deletion that could stand in several places stands in the last.
    """
    edits = []
    i = j = 0
    for old_start, new_start, length in [*_kept_runs(old, new, anchor=True), (len(old), len(new), 0)]:
        if (i, j) != (old_start, new_start):
            edits.append(Edit(i, old_start, j, new_start))
        i, j = old_start + length, new_start + length
    return _slide_down(_slide_up(edits, old, new), old, new)


def _kept_runs(
    old: Sequence[Hashable], new: Sequence[Hashable], anchor: bool, i: int = 0, j: int = 0
) -> Iterator[tuple[int, int, int]]:
    """(old start, new start, length) of what is kept, counted from `i` and `j`."""
    head, tail = common_ends(old, new)
    if head:
        yield i, j, head
    i, j = i + head, j + head
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    if anchor and len(old) * len(new) > _EXACT_ITEMS**2:
        pairs = unique_pairs(old, new)
        o = n = 0
        for position in longest_rise([pair[1] for pair in pairs]):
            old_at, new_at = pairs[position]
            if old_at > o and new_at > n:
                yield from _kept_runs(old[o:old_at], new[n:new_at], False, i + o, j + n)
            yield i + old_at, j + new_at, 1
            o, n = old_at + 1, new_at + 1
        yield from _kept_runs(old[o:], new[n:], False, i + o, j + n)
    else:
        yield from ((i + o, j + n, length) for o, n, length in _kept_by_window(old, new))
    if tail:
        yield i + len(old), j + len(new), tail


def _kept_by_window(old: Sequence[Hashable], new: Sequence[Hashable]) -> Iterator[tuple[int, int, int]]:
    """Align a window at a time, trusting the first half of each."""
    i = j = 0
    while (len(old) - i) * (len(new) - j) > _EXACT_ITEMS**2:
        runs = _kept_exactly(old[i : i + _EXACT_ITEMS], new[j : j + _EXACT_ITEMS])
        trusted = [run for run in runs if max(run[:2]) < _EXACT_ITEMS // 2] or runs[:1]
        yield from ((i + o, j + n, length) for o, n, length in trusted)
        o, n, length = trusted[-1] if trusted else (0, 0, _EXACT_ITEMS)
        i, j = min(i + o + length, len(old)), min(j + n + length, len(new))
    yield from ((i + o, j + n, length) for o, n, length in _kept_exactly(old[i:], new[j:]))


def _kept_exactly(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int, int, int]]:
    if set(old).isdisjoint(new):
        return []
    from rapidfuzz.distance import LCSseq

    # RapidFuzz compares hashes, which may collide; small numbers cannot.
    numbers: dict[Hashable, int] = {}
    first, second = ([numbers.setdefault(item, len(numbers)) for item in items] for items in (old, new))
    return [
        (run.a, run.b, run.size) for run in LCSseq.editops(first, second).as_matching_blocks() if run.size
    ]


def slack_above(edit: Edit, old: Sequence[Hashable], new: Sequence[Hashable], limit: int) -> int:
    """How many items earlier, up to `limit`, a bare insertion or deletion could stand just as well."""
    items, start, stop = _bare_side(edit, old, new)
    slack = 0
    while start < stop and slack < limit and items[start - slack - 1] == items[stop - slack - 1]:
        slack += 1
    return slack


def _bare_side(
    edit: Edit, old: Sequence[Hashable], new: Sequence[Hashable]
) -> tuple[Sequence[Hashable], int, int]:
    """The items that an edit only inserts or only deletes; an empty range for a replacement."""
    if edit.old_start == edit.old_stop:
        return new, edit.new_start, edit.new_stop
    return (old, edit.old_start, edit.old_stop) if edit.new_start == edit.new_stop else (old, 0, 0)


def _slide_up(edits: list[Edit], old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Edit]:
    """Join each edit to the one above if only a chance match, such as one "the", parts them."""
    joined: list[Edit] = []
    for edit in edits:
        while joined and slack_above(edit, old, new, room := edit.old_start - joined[-1].old_stop) == room:
            above = joined.pop()
            edit = Edit(above.old_start, edit.old_stop - room, above.new_start, edit.new_stop - room)
        joined.append(edit)
    return joined


def _slide_down(edits: list[Edit], old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Edit]:
    joined: list[Edit] = []
    for edit in reversed(edits):
        while True:
            room = (joined[-1].old_start if joined else len(old)) - edit.old_stop
            items, start, stop = _bare_side(edit, old, new)
            slack = 0
            while start < stop and slack < room and items[start + slack] == items[stop + slack]:
                slack += 1
            edit = Edit(*(bound + slack for bound in edit))
            if slack < room or not joined:
                break
            below = joined.pop()
            edit = Edit(edit.old_start, below.old_stop, edit.new_start, below.new_stop)
        joined.append(edit)
    return joined[::-1]
