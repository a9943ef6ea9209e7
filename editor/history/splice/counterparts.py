"""Finding, in one text, the part that corresponds to a part of another."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from editor.errors import BadRequest
from editor.markup.markup import Markup
from editor.markup.outline import outline_of
from editor.markup.sections import Section, section_at
from editor.rope.text import Text
from editor.steps import Steps, finish, mapped
from editor.text.lines import Lines

_PIECES_PER_STEP = 500


def counterpart(source: Text, taken: Lines, target: Text, markup: Markup[Any]) -> Lines:
    """`Counterparts.of`, for asking once. O(both texts)."""
    counterparts = Counterparts(source, target, markup)
    finish(counterparts.pair())
    return counterparts.of(taken)


class Counterparts:
    """Which paragraphs of a source are which of a target. Run `pair` to its end before asking."""

    def __init__(self, source: Text, target: Text, markup: Markup[Any]) -> None:
        self._source, self._target, self._markup = source, target, markup
        self._places: list[int | None] = []
        """For each source paragraph, the index of the same one in the target."""
        self.differing: list[int] = []
        """The source's paragraphs that the target lacks, or words otherwise."""
        self.source_sections: list[Section] = []
        self._target_sections: list[Section] = []

    def pair(self) -> Steps[None]:
        """Pair paragraphs by identity, else by their words, yielding the share done. O(both texts)."""
        total, count = self._source.piece_count + self._target.piece_count, 0
        ids: list[list[int]] = [[], []]
        hashes: list[list[int]] = [[], []]
        for side, text in enumerate((self._source, self._target)):
            for piece in text.pieces():
                if piece.opens_paragraph:
                    ids[side].append(piece.id)
                    hashes[side].append(0)
                hashes[side][-1] ^= hash(piece.text.strip())
                count += 1
                if count % _PIECES_PER_STEP == 0:
                    yield count / total / 2
        self._places = _places_by_identity(*ids)
        # Two lone paragraphs always match, but between unrelated texts that says nothing.
        if all(place is None for place in self._places) and max(map(len, ids)) > 1:
            from editor.diff.matching import match_paragraphs

            self._places = match_paragraphs([*_openings(self._target)], [*_openings(self._source)]).same
        self.differing = [
            index
            for index, place in enumerate(self._places)
            if place is None or hashes[0][index] != hashes[1][place]
        ]
        self.source_sections = yield from mapped(
            outline_of(self._source.iter_lines(), self._source.line_count, self._markup),
            lambda share: (2 + share) / 4,
        )
        self._target_sections = yield from mapped(
            outline_of(self._target.iter_lines(), self._target.line_count, self._markup),
            lambda share: (3 + share) / 4,
        )

    def of(self, taken: Lines) -> Lines:
        """The target's lines that the `taken` ones would replace. O(paragraphs).

        A whole section corresponds to the section with the same heading. Other lines correspond to the same
        paragraphs, and, where those are gone, to what stands between their neighbours. That may be nothing:
        an empty range at the place where they stood. Raises BadRequest if there is no telling.
        """
        source, target = self._source, self._target
        start, stop = source.paragraph_at(taken[0]).index, source.paragraph_at(max(taken) - 1).index + 1
        if not self._places:
            raise BadRequest("there is no text in those lines to splice")
        last_line = source.line_count - (source.line(source.line_count - 1) == "")
        for section in self.source_sections:
            is_taken = section.first_line == taken[0] and min(section.stop_line, last_line) == min(
                taken[1], last_line
            )
            if is_taken and (twin := self._twin(section, self._places[start])):
                return twin.first_line, twin.stop_line
        return target.lines_of_paragraphs(*_matching_range(self._places, start, stop, target.paragraph_count))

    def differs(self, section: Section) -> bool:
        """Whether the target's section has other words, more or fewer paragraphs, or another order."""
        own = _paragraphs_of(self._source, section)
        at, place = bisect_left(self.differing, own.start), self._places[own.start]
        if place is None or (at < len(self.differing) and self.differing[at] in own):
            return True
        heading = self._target.paragraph(place)
        line = heading.first_line + section.first_line - self._source.paragraph(own.start).first_line
        twin = section_at(self._target_sections, line)
        return twin is None or self._places[own.start : own.stop] != [*_paragraphs_of(self._target, twin)]

    def source_paragraph_near(self, target_line: int) -> int:
        """The source's paragraph that stands for the one at this line, or else for the nearest to it."""
        wanted = self._target.paragraph_at(target_line).index
        paired = (
            (abs(place - wanted), index) for index, place in enumerate(self._places) if place is not None
        )
        return min(paired, default=(0, 0))[1]

    def _twin(self, section: Section, place: int | None) -> Section | None:
        sections = self._target_sections
        namesakes = [each for each in sections if each.title == section.title]
        if place is not None:
            paragraph = self._target.paragraph(place)
            inside = [
                each for each in sections if paragraph.first_line <= each.first_line < paragraph.stop_line
            ]
            chosen = [each for each in inside if each in namesakes] or (inside if len(inside) == 1 else [])
            if chosen:
                return chosen[0]
        own_namesakes = [each for each in self.source_sections if each.title == section.title]
        return namesakes[own_namesakes.index(section)] if len(namesakes) == len(own_namesakes) else None


def _paragraphs_of(text: Text, section: Section) -> range:
    return range(
        text.paragraph_at(section.first_line).index, text.paragraph_at(section.stop_line - 1).index + 1
    )


def _openings(text: Text) -> Iterator[str]:
    return (piece.text for piece in text.pieces() if piece.opens_paragraph)


def _places_by_identity(source_ids: list[int], target_ids: list[int]) -> list[int | None]:
    indexes: dict[int, list[int]] = {}
    for index, paragraph_id in enumerate(target_ids):
        indexes.setdefault(paragraph_id, []).append(index)
    places: list[int | None] = []
    expected = 0
    for paragraph_id in source_ids:
        place = min(indexes.get(paragraph_id, ()), key=lambda index: abs(index - expected), default=None)
        places.append(place)
        expected = expected if place is None else place + 1
    return places


def _matching_range(places: list[int | None], start: int, stop: int, count: int) -> tuple[int, int]:
    claimed_elsewhere = {place for place in (*places[:start], *places[stop:]) if place is not None}
    inside = sorted({place for place in places[start:stop] if place is not None} - claimed_elsewhere)
    if not inside:
        return _gap_between_neighbours(places, start, stop, count, claimed_elsewhere)
    # Some may have moved away: take the longest run that no paragraph from outside the range interrupts.
    runs = [[inside[0]]]
    for place in inside[1:]:
        if claimed_elsewhere.isdisjoint(range(runs[-1][-1], place)):
            runs[-1].append(place)
        else:
            runs.append([place])
    run = max(runs, key=len)
    first, last = run[0], run[-1] + 1
    # An end of the range that was rewritten afresh answers to the new paragraphs at that end.
    taken = claimed_elsewhere.union(inside)
    while places[start] is None and first > 0 and first - 1 not in taken:
        first -= 1
    while places[stop - 1] is None and last < count and last not in taken:
        last += 1
    return first, last


def _gap_between_neighbours(
    places: list[int | None], start: int, stop: int, count: int, claimed: set[int]
) -> tuple[int, int]:
    if not claimed and count:
        raise BadRequest("the text has no counterpart of those paragraphs; say where to insert them instead")
    above = next((place for place in reversed(places[:start]) if place is not None), -1)
    first = last = above + 1
    has_lone_neighbours = (start > 0 and places[start - 1] is None) or places[stop : stop + 1] == [None]
    while not has_lone_neighbours and last < count and last not in claimed:
        last += 1
    return first, last
