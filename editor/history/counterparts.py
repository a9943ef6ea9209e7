"""Finding, in one text, the part that corresponds to a part of another."""

from collections.abc import Iterator

from editor.errors import BadRequest
from editor.history.reading import Text
from editor.history.splicing import Lines, lines_of_paragraphs
from editor.text.sections import Section, Syntax, find_sections


def counterpart(source: Text, taken: Lines, target: Text, syntax: Syntax) -> Lines:
    """The target's lines that the `taken` ones would replace. O(both texts).

    A whole section corresponds to the section with the same heading. Other lines correspond to the same
    paragraphs, and, where those are gone, to what stands between their neighbours. That may be nothing: an
    empty range at the place where they stood. Raises BadRequest if there is no telling.
    """
    start, stop = source.paragraph_at(taken[0]).index, source.paragraph_at(max(taken) - 1).index + 1
    places = _places(source, target)
    sections = find_sections(source.iter_lines(), syntax)
    last_line = source.line_count - (source.line(source.line_count - 1) == "")
    for section in sections:
        if section.first_line == taken[0] and min(section.stop_line, last_line) == min(taken[1], last_line):
            twin = _twin(section, sections, target, places[start], syntax)
            if twin is not None:
                return twin.first_line, twin.stop_line
    return lines_of_paragraphs(target, *_matching_range(places, start, stop, target.paragraph_count))


def _twin(
    section: Section, own: list[Section], target: Text, place: int | None, syntax: Syntax
) -> Section | None:
    sections = find_sections(target.iter_lines(), syntax)
    namesakes = [each for each in sections if each.title == section.title]
    if place is not None:
        paragraph = target.paragraph(place)
        inside = [each for each in sections if paragraph.first_line <= each.first_line < paragraph.stop_line]
        chosen = [each for each in inside if each in namesakes] or (inside if len(inside) == 1 else [])
        if chosen:
            return chosen[0]
    own_namesakes = [each for each in own if each.title == section.title]
    return namesakes[own_namesakes.index(section)] if len(namesakes) == len(own_namesakes) else None


def _paragraphs(text: Text) -> Iterator[tuple[int, str]]:
    return ((piece.id, piece.text) for piece in text.pieces() if piece.opens_paragraph)


def _places(source: Text, target: Text) -> list[int | None]:
    """For each source paragraph, the index of the same one in the target: by identity, else by its words."""
    from editor.history.prose.matching import match_paragraphs

    ours, theirs = list(_paragraphs(target)), list(_paragraphs(source))
    indexes: dict[int, list[int]] = {}
    for index, (paragraph_id, _) in enumerate(ours):
        indexes.setdefault(paragraph_id, []).append(index)
    places: list[int | None] = []
    expected = 0
    for paragraph_id, _ in theirs:
        place = min(indexes.get(paragraph_id, ()), key=lambda index: abs(index - expected), default=None)
        places.append(place)
        expected = expected if place is None else place + 1
    if not any(place is not None for place in places):
        same = match_paragraphs([text for _, text in ours], [text for _, text in theirs]).same
        # Two lone paragraphs always match, but between unrelated texts that says nothing.
        return same if len(ours) > 1 or len(theirs) > 1 else places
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
