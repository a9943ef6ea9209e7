"""Which paragraphs of one text are which of another, as runs, so that shared stretches need not be read."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple

from editor.errors import BadRequest
from editor.rope.overlaps import Overlap, gaps_between
from editor.rope.text import Text
from editor.steps import Steps, mapped, part_of

_PIECES_PER_STEP = 500
_MARGIN_PARAGRAPHS = 2


class PairedRun(NamedTuple):
    """Paragraphs that follow one another in both texts."""

    source: int
    target: int
    length: int


class _Listed(NamedTuple):
    """A text's paragraphs, but with one entry for a whole overlap."""

    ids: list[Hashable]
    hashes: list[int]
    indexes: list[int]
    """With one more, for the end."""


class ParagraphPairs:
    """Each paragraph is paired at most once."""

    def __init__(self, runs: list[PairedRun], differing: list[int], target_count: int) -> None:
        self.runs = runs
        """In the source's order."""
        self.differing = differing
        """The source's paragraphs that the target lacks, or words otherwise."""
        self._target_count = target_count

    def place(self, index: int) -> int | None:
        """The target's paragraph that is this one of the source."""
        return next((run.target for run in self.within(index, index + 1)), None)

    def within(self, start: int, stop: int) -> list[PairedRun]:
        """The runs, cut to a range of the source."""
        first = max(0, bisect_right(self.runs, start, key=lambda run: run.source) - 1)
        found = []
        for source, target, length in self.runs[first : bisect_left(self.runs, (stop,))]:
            low, high = max(start, source), min(stop, source + length)
            if low < high:
                found.append(PairedRun(low, target + low - source, high - low))
        return found

    def source_near(self, place: int) -> int:
        """The source's paragraph whose pair is nearest to this one of the target."""
        steps = ((run, min(max(place - run.target, 0), run.length - 1)) for run in self.runs)
        return min(((abs(run.target + at - place), run.source + at) for run, at in steps), default=(0, 0))[1]

    def matching_range(self, start: int, stop: int, source_count: int) -> tuple[int, int]:
        """The target's paragraphs that answer to these. Raises BadRequest if there is no telling. O(runs)."""
        above, inside, below = (
            self.within(0, start),
            self.within(start, stop),
            self.within(stop, source_count),
        )
        if not inside:
            if not self.runs and self._target_count:
                raise BadRequest(
                    "the text has no counterpart of those paragraphs; say where to insert them instead"
                )
            first = above[-1].target + above[-1].length if above else 0
            neighbours = (at for at in (start - 1, stop) if 0 <= at < source_count)
            has_lone_neighbours = any(self.place(at) is None for at in neighbours)
            return first, first if has_lone_neighbours else self._next_paired(first)
        # Some may have moved away: take the most that no paragraph from outside the range interrupts.
        in_order = sorted([*above, *inside, *below], key=lambda run: run.target)
        groups = [
            [*runs] for is_in, runs in groupby(in_order, lambda run: start <= run.source < stop) if is_in
        ]
        best = max(groups, key=lambda runs: sum(run.length for run in runs))
        first, last = best[0].target, best[-1].target + best[-1].length
        # An end of the range that was rewritten afresh answers to the new paragraphs at that end.
        if self.place(start) is None:
            first = max((run.target + run.length for run in in_order if run.target < first), default=0)
        return first, self._next_paired(last) if self.place(stop - 1) is None else last

    def _next_paired(self, place: int) -> int:
        later = (max(place, run.target) for run in self.runs if run.target + run.length > place)
        return min(later, default=self._target_count)


def pair_paragraphs(source: Text, target: Text) -> Steps[ParagraphPairs]:
    """By identity, else by their words. O(what differs) for two texts of one history."""
    from editor.diff.matching import match_equal, match_paragraphs

    hidden = source.inner_paragraphs(source.overlaps(target), _MARGIN_PARAGRAPHS)
    own = yield from mapped(_listed(source, hidden, 0), part_of(0, 2))
    other = yield from mapped(_listed(target, hidden, 1), part_of(1, 2))
    places = match_equal(other.ids, own.ids)
    # Two lone paragraphs always match, but between unrelated texts that says nothing.
    if all(place is None for place in places) and max(len(own.ids), len(other.ids)) > 1:
        places = match_paragraphs([*_openings(target)], [*_openings(source)]).same
    runs: list[PairedRun] = []
    differing = []
    for at, place in enumerate(places):
        if place is None or own.hashes[at] != other.hashes[place]:
            differing.append(own.indexes[at])
        if place is not None:
            length = own.indexes[at + 1] - own.indexes[at]
            if at and places[at - 1] == place - 1:
                runs[-1] = runs[-1]._replace(length=runs[-1].length + length)
            else:
                runs.append(PairedRun(own.indexes[at], other.indexes[place], length))
    return ParagraphPairs(runs, differing, target.paragraph_count)


def _listed(text: Text, hidden: list[Overlap], side: int) -> Steps[_Listed]:
    listed = _Listed([], [], [])
    for gap, overlap in zip_longest(gaps_between(hidden, side, text.piece_count), hidden):
        index = text.paragraphs_above(gap.start)
        for at, piece in enumerate(text.pieces(gap.start, gap.stop), gap.start + 1):
            if piece.opens_paragraph:
                listed.ids.append(piece.id)
                listed.hashes.append(0)
                listed.indexes.append(index)
                index += 1
            listed.hashes[-1] ^= hash(piece.text.strip())
            if at % _PIECES_PER_STEP == 0:
                yield at / text.piece_count
        listed.indexes.append(index)
        if overlap:
            listed.ids.append(overlap)
            listed.hashes.append(0)
    return listed


def _openings(text: Text) -> Iterator[str]:
    return (piece.text for piece in text.pieces() if piece.opens_paragraph)
