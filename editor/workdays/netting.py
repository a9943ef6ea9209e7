"""Striking out the words that a day's work only kept or moved, which leaves those added and removed."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from editor.diff.alignment import common_ends, find_edits
from editor.steps import Steps

MOVED_WORDS = 5
"""So many words in a row, gone from one place and new in another, were moved. Fewer recur by chance."""
_WORDS_A_STEP = 2000


class WordTally:
    """Those of some paragraphs, in order. None stands where one has been struck out."""

    def __init__(self, is_writing: bool) -> None:
        self.is_writing = is_writing
        self.items: list[str | None] = []
        self._starts = [0]
        self._ids: list[int] = []

    def add_paragraph(self, paragraph_id: int, words: list[str]) -> None:
        self._ids.append(paragraph_id)
        self.items += words
        self._starts.append(len(self.items))

    def copy(self) -> "WordTally":
        other = WordTally(self.is_writing)
        other.items, other._starts, other._ids = self.items.copy(), self._starts, self._ids
        return other

    @property
    def count(self) -> int:
        """Of those that are left, if they count as writing."""
        return (len(self.items) - self.items.count(None)) * self.is_writing

    def strike(self, start: int, stop: int) -> None:
        self.items[start:stop] = [None] * (stop - start)

    def paragraphs(self) -> "Iterator[tuple[int, Place]]":
        """With their ids."""
        return zip(self._ids, ((self, range(*ends)) for ends in pairwise(self._starts)), strict=True)

    def paragraph_at(self, at: int) -> "Place":
        index = bisect_right(self._starts, at)
        return self, range(self._starts[index - 1], self._starts[index])

    def short_runs(self) -> Iterator[tuple[int, int]]:
        """What is left of each paragraph, in ranges, where that is too little to be known for a move."""
        for start, stop in pairwise(self._starts):
            gaps = [start - 1, *(at for at in range(start, stop) if self.items[at] is None), stop]
            yield from (
                (left + 1, right) for left, right in pairwise(gaps) if 1 < right - left <= MOVED_WORDS
            )


Place = tuple[WordTally, range]


class Trade(NamedTuple):
    """The words that stood in a place, and those that took it."""

    old: WordTally
    new: WordTally


def net(trades: Sequence[Trade]) -> Steps[None]:
    """Words are struck in pairs, so added less removed stays the change in the total. About O(words)."""
    olds, news = [each.old for each in trades], [each.new for each in trades]
    for old, new in trades:
        head, tail = common_ends(old.items, new.items)
        for side in old, new:
            side.strike(0, head)
            side.strike(len(side.items) - tail, len(side.items))
        yield from strike_moves([old], [new])
    moved = yield from strike_moves(olds, news)
    yield from _strike_short_moves(olds, news)
    in_place = [((old, range(len(old.items))), (new, range(len(new.items)))) for old, new in trades]
    for places in (*in_place, *dict.fromkeys([*moved, *_same_paragraphs(trades)])):
        yield 0.0
        _strike_kept(*places)
    yield from _strike_short_moves(olds, news)


def _same_paragraphs(trades: Sequence[Trade]) -> Iterator[tuple[Place, Place]]:
    """One is in several trades if it was moved, or if a merge came between two spells of work on it."""
    olds = defaultdict(list)
    for trade in trades:
        for paragraph_id, place in trade.old.paragraphs():
            olds[paragraph_id].append(place)
    for trade in trades:
        for paragraph_id, place in trade.new.paragraphs():
            yield from ((old, place) for old in olds.get(paragraph_id, ()) if old[0] is not trade.old)


def strike_moves(olds: Sequence[WordTally], news: Sequence[WordTally]) -> Steps[list[tuple[Place, Place]]]:
    """Strike each long run that both sides have. Returns the paragraphs at the two ends of each."""
    moved: list[tuple[Place, Place]] = []
    if not any(any(each.items) for each in news):
        return moved
    places: defaultdict[tuple[str | None, ...], deque[tuple[WordTally, int]]] = defaultdict(deque)
    for old in olds:
        for at in range(len(old.items) - MOVED_WORDS + 1):
            if at % _WORDS_A_STEP == 0:
                yield 0.0
            if None not in (run := tuple(old.items[at : at + MOVED_WORDS])):
                places[run].append((old, at))
    for new in news if places else ():
        for at in range(len(new.items) - MOVED_WORDS + 1):
            if at % _WORDS_A_STEP == 0:
                yield 0.0
            found = places.get(run := tuple(new.items[at : at + MOVED_WORDS]))
            while found:
                old, start = found.popleft()
                if tuple(old.items[start : start + MOVED_WORDS]) == run:
                    ends = 0, _strike_while_alike(old, start, new, at) - 1
                    moved += [(old.paragraph_at(start + end), new.paragraph_at(at + end)) for end in ends]
                    break
    return moved


def _strike_while_alike(old: WordTally, old_start: int, new: WordTally, new_start: int) -> int:
    length, most = 0, min(len(old.items) - old_start, len(new.items) - new_start)
    while length < most and (word := old.items[old_start + length]) and word == new.items[new_start + length]:
        length += 1
    old.strike(old_start, old_start + length)
    new.strike(new_start, new_start + length)
    return length


def _strike_short_moves(olds: Sequence[WordTally], news: Sequence[WordTally]) -> Steps[None]:
    """A few words moved if they are all that left one place and all that came to another."""
    places: defaultdict[tuple[str, ...], list[tuple[WordTally, int, int]]] = defaultdict(list)
    for is_old, sides in (True, olds), (False, news):
        for side in sides:
            yield 0.0
            for start, stop in list(side.short_runs()):
                # In any order, since a run that begins as its neighbour does is seen to begin a word later.
                same = places[tuple(sorted(filter(None, side.items[start:stop])))]
                if is_old:
                    same.append((side, start, stop))
                elif same:
                    old, *place = same.pop()
                    old.strike(*place)
                    side.strike(start, stop)


def _strike_kept(*sides: Place) -> None:
    """What stands between the edits, in an old place and a new one."""
    left = [[at for at in within if words.items[at]] for words, within in sides]
    if not all(left):
        return
    edits = find_edits(
        *([words.items[at] for at in own] for (words, _), own in zip(sides, left, strict=True))
    )
    changed = (
        {index for each in edits for index in range(each.old_start, each.old_stop)},
        {index for each in edits for index in range(each.new_start, each.new_stop)},
    )
    for (words, _), own, indexes in zip(sides, left, changed, strict=True):
        for index, at in enumerate(own):
            if index not in indexes:
                words.items[at] = None
