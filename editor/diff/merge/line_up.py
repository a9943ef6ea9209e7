"""Lining up three versions: which paragraphs answer to which, and the order that they take when merged."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from editor.diff.alignment import find_edits, longest_rise, unique_pairs
from editor.diff.merge.disagreement import Reason
from editor.diff.moves import Paragraphs, Trace, text_of, trace
from editor.diff.stand_in import require_whole
from editor.diff.tokens import plain_words, squeeze
from editor.diff.word_diff import reads_same
from editor.diff.wording import Wordings

_DISTINCTIVE_WORDS = 8  # a shorter paragraph may well be written twice


class Stretch(NamedTuple):
    """The indexes of paragraphs that are merged as one."""

    base: list[int]
    ours: list[int]
    theirs: list[int]
    misplaced: Reason | None = None
    """Why the sides disagree on where they go, if they do."""
    arrivals: tuple[tuple[int, "Stretch"], ...] = ()
    """Then what each side put here, 0 being ours, with the other side's version of it from elsewhere."""


class _Arrival(NamedTuple):
    """What one side put in a new place: a unit of the base that it moved, or else one added paragraph."""

    side: int
    unit: int | None
    paragraphs: list[int]


def line_up(versions: Sequence[Wordings]) -> list[Stretch]:
    """The stretches in merged order: all that either side has, but for what the other deleted."""
    base, ours, theirs = (version.paragraphs for version in versions)
    blocks = [_with_rewrites(trace(base, side), len(base), len(side)) for side in (ours, theirs)]
    units = _units(blocks, len(base))
    unit_of = [number for number, unit in enumerate(units) for _ in unit]
    sides = _Side(0, ours, blocks[0], unit_of), _Side(1, theirs, blocks[1], unit_of)
    return list(_Order(versions, units, sides).stretches())


def _with_rewrites(blocks: list[Trace], old_count: int, new_count: int) -> list[Trace]:
    """Paragraphs added just where others were removed are a rewrite of those, however unlike."""
    free = [True] * old_count
    for block in blocks:
        free[block.old.start : block.old.stop] = [False] * len(block.old)
    start, end = Trace(range(0), range(0)), Trace(range(old_count, old_count), range(new_count, new_count))
    result = []
    for above, below in pairwise([start, *blocks, end]):
        if added := range(above.new.stop, below.new.start):
            first = stop = below.old.start if above.moved else above.old.stop
            while not above.moved and stop < old_count and free[stop]:
                stop += 1
            while above.moved and first > 0 and free[first - 1]:
                first -= 1
            if first < stop:
                free[first:stop] = [False] * (stop - first)
                result.append(Trace(range(first, stop), added))
        result.append(below)
    return result[:-1]


def _units(sides: list[list[Trace]], base_count: int) -> list[list[int]]:
    """The base paragraphs, cut wherever neither side ties two together."""
    tied: set[int] = set()
    for blocks, others in (sides, sides[::-1]):
        kept_by_other = {index for block in others for index in block.old}
        for block in blocks:
            tied.update(block.old[1:])
        for above, below in pairwise(blocks):
            at = below.old.start
            added_between = above.old.stop == at and above.new.stop < below.new.start
            # An addition in the midst of what the other side deleted must not be left there alone.
            if added_between and at not in kept_by_other and at - 1 not in kept_by_other:
                tied.add(at)
    numbers = list(accumulate(index not in tied for index in range(base_count)))
    return [list(unit) for _, unit in groupby(range(base_count), numbers.__getitem__)]


class _Side:
    """One side, as what it holds of each unit and what it put after each unit that it left in place."""

    def __init__(self, number: int, paragraphs: Paragraphs, blocks: list[Trace], unit_of: list[int]) -> None:
        self.paragraphs = paragraphs
        self.held: dict[int, list[int]] = {}
        self.scattered: set[int] = set()
        items: list[_Arrival] = []
        stop = 0
        for block in blocks:
            unit = unit_of[block.old.start]
            if items and items[-1].unit == unit:
                self.held[unit] += range(stop, block.new.stop)
            else:
                items += [_Arrival(number, None, [index]) for index in range(stop, block.new.start)]
                if unit in self.held:
                    self.scattered.add(unit)
                    self.held[unit] += block.new
                else:
                    self.held[unit] = list(block.new)
                    items.append(_Arrival(number, unit, self.held[unit]))
            stop = block.new.stop
        items += [_Arrival(number, None, [index]) for index in range(stop, len(paragraphs))]
        self.items, order = items, list(self.held)
        self.moved = set(order) - {order[at] for at in longest_rise(order)}
        self.in_company = {unit for pair in pairwise(order) if pair[0] + 1 == pair[1] for unit in pair}
        self.added = [item.paragraphs[0] for item in items if item.unit is None]
        self.after: dict[int, list[_Arrival]] = {}
        anchor = -1
        for item in items:
            if item.unit is None or item.unit in self.moved:
                self.after.setdefault(anchor, []).append(item)
            else:
                anchor = item.unit


def _strays(side: _Side, other: _Side) -> set[int]:
    """What a side added between two units that the other parted by moving: its place is anyone's guess.

    Unless the other moved one section and no more, and it was added at the end of that.
    """
    if not side.added or not other.moved:
        return set()
    shared = side.held.keys() & other.held.keys()
    end = max(shared, default=0) + 1
    was_above = {below: above for above, below in pairwise([-1, *sorted(shared), end])}
    is_above = {below: above for above, below in pairwise([-1, *(u for u in other.held if u in shared), end])}
    strays: set[int] = set()
    above, added = -1, []
    for _, unit, paragraphs in [*side.items, _Arrival(0, end, [])]:
        if unit is None:
            added += paragraphs
        elif unit in was_above:
            if added and was_above[unit] == above != is_above[unit]:
                first = above
                while first >= 0 and is_above[first] == was_above[first]:
                    first = was_above[first]
                if first in (-1, above) or is_above[unit] != was_above[first]:
                    strays.update(added)
            above, added = unit, []
    return strays


class _Order:
    """Walks the base, and puts what each side added or moved after the unit that it follows there."""

    def __init__(
        self, versions: Sequence[Wordings], units: list[list[int]], sides: tuple[_Side, _Side]
    ) -> None:
        self._versions, self._base, self._units, self._sides = versions, versions[0].paragraphs, units, sides
        self._twins = self._find_twins()
        self._strays = _strays(*sides), _strays(*sides[::-1])

    def stretches(self) -> Iterator[Stretch]:
        waiting: list[_Arrival] = []
        for entry in self._entries():
            if isinstance(entry, _Arrival):
                waiting.append(entry)
                continue
            if waiting:
                yield from self._meet(waiting)
                waiting = []
            yield entry
        yield from self._meet(waiting)

    def _entries(self) -> Iterator[Stretch | _Arrival]:
        ours, theirs = self._sides
        for unit in range(-1, len(self._units)):
            if unit >= 0 and unit not in ours.moved and unit not in theirs.moved:
                yield from self._unless_deleted(unit)
            for number, side in enumerate(self._sides):
                if unit in side.after and not self._follows_move(number, unit):
                    yield from self._arrive(side.after[unit])

    def _arrive(self, arrivals: list[_Arrival]) -> Iterator[Stretch | _Arrival]:
        for arrival in arrivals:
            unit, other = arrival.unit, 1 - arrival.side
            if unit is None or unit in self._sides[other].moved:
                yield arrival
            else:
                yield from self._unless_deleted(unit)
            if unit is not None and unit in self._sides[other].after and self._follows_move(other, unit):
                yield from self._arrive(self._sides[other].after[unit])

    def _follows_move(self, number: int, unit: int) -> bool:
        """What one side put inside a section goes along when the other side moves that section."""
        side, other = self._sides[number], self._sides[1 - number]
        # Each could have moved its section into the other's; then neither is followed.
        return (
            unit in other.moved
            and unit in other.in_company
            and not any(arrival.unit in other.after for arrival in side.after[unit])
        )

    def _unless_deleted(self, unit: int) -> Iterator[Stretch]:
        stretch = self._stretch(unit)
        if stretch.ours and stretch.theirs:
            yield stretch
            return
        base = self._versions[0]
        for side, held in zip(self._versions[1:], (stretch.ours, stretch.theirs), strict=True):
            is_changed = held and text_of(side.paragraphs, held) != text_of(self._base, stretch.base)
            if is_changed and not reads_same(base.of(stretch.base), side.of(held)):
                yield stretch

    def _stretch(self, unit: int) -> Stretch:
        ours, theirs = self._sides
        scattered = unit in ours.scattered or unit in theirs.scattered
        return Stretch(
            self._units[unit],
            ours.held.get(unit, []),
            theirs.held.get(unit, []),
            Reason.PLACED_APART if scattered else None,
        )

    def _find_twins(self) -> tuple[dict[int, int], dict[int, int]]:
        """For each side, the added paragraphs that the other added too, each named by its index in ours."""
        ours, theirs = self._sides
        mine, others = ([side.paragraphs[index] for index in side.added] for side in self._sides)
        if not mine or not others:
            return {}, {}
        old_ids, old_texts = {id_ for id_, _ in self._base}, {squeeze(text) for _, text in self._base}
        by_id = unique_pairs([id_ for id_, _ in mine], [id_ for id_, _ in others])
        by_text = unique_pairs([squeeze(text) for _, text in mine], [squeeze(text) for _, text in others])
        pairs = [(i, j) for i, j in by_id if mine[i][0] not in old_ids] + [
            (i, j)
            for i, j in by_text
            if squeeze(mine[i][1]) not in old_texts and len(plain_words(mine[i][1])) >= _DISTINCTIVE_WORDS
        ]
        if pairs:
            require_whole(self._base)
        twins: tuple[dict[int, int], dict[int, int]] = {}, {}
        for i, j in pairs:
            if ours.added[i] not in twins[0] and theirs.added[j] not in twins[1]:
                twins[0][ours.added[i]] = twins[1][theirs.added[j]] = ours.added[i]
        return twins

    def _key(self, arrival: _Arrival) -> Hashable:
        """Equal for what both sides put somewhere; a plain string if the other side need not have it."""
        if arrival.unit is not None:
            return "unit", arrival.unit
        index = arrival.paragraphs[0]
        if index in self._twins[arrival.side]:
            return "twin", self._twins[arrival.side][index]
        return squeeze(self._sides[arrival.side].paragraphs[index][1])

    def _meet(self, arrivals: list[_Arrival]) -> Iterator[Stretch]:
        """Line up what the two sides put in one place."""
        mine, others = ([arrival for arrival in arrivals if arrival.side == side] for side in (0, 1))
        edits = find_edits(
            [self._key(arrival) for arrival in mine], [self._key(arrival) for arrival in others]
        )
        rivals = any(edit.old_start < edit.old_stop for edit in edits) and any(
            edit.new_start < edit.new_stop for edit in edits
        )
        i = j = 0
        for old_start, old_stop, new_start, new_stop in [*edits, (len(mine), 0, len(others), 0)]:
            for ours, theirs in zip(mine[i:old_start], others[j:new_start], strict=True):
                added = Stretch([], ours.paragraphs, theirs.paragraphs)
                yield added if ours.unit is None else self._stretch(ours.unit)
            if unpaired := mine[old_start:old_stop] + others[new_start:new_stop]:
                yield from self._unpaired(unpaired, rivals)
            i, j = old_stop, new_stop

    def _unpaired(self, arrivals: list[_Arrival], rivals: bool) -> Iterator[Stretch]:
        """Additions by one side stand singly; those of two rivals make one stretch."""
        are_strays = all(self._is_stray(arrival) for arrival in arrivals)
        for run in [arrivals] if rivals or are_strays else [[arrival] for arrival in arrivals]:
            base = [
                index for arrival in run if arrival.unit is not None for index in self._units[arrival.unit]
            ]
            ours, theirs = (
                [index for arrival in run if arrival.side == side for index in arrival.paragraphs]
                for side in (0, 1)
            )
            also_elsewhere = any(not isinstance(self._key(arrival), str) for arrival in run)
            if also_elsewhere or (rivals and not (ours and theirs)):
                yield Stretch(base, ours, theirs, Reason.PLACED_APART, tuple(map(self._with_rival, run)))
            else:
                is_stray = any(map(self._is_stray, run))
                yield Stretch(base, ours, theirs, Reason.ADDED_AND_REORDERED if is_stray else None)

    def _is_stray(self, arrival: _Arrival) -> bool:
        return arrival.paragraphs[0] in self._strays[arrival.side]

    def _with_rival(self, arrival: _Arrival) -> tuple[int, Stretch]:
        side, unit, paragraphs = arrival
        if unit is not None:
            return side, self._stretch(unit)
        return side, Stretch([], [], paragraphs) if side else Stretch([], paragraphs, [])
