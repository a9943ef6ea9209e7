"""Finding, in one text, the part that corresponds to a part of another."""

from bisect import bisect_left
from collections.abc import Hashable
from typing import Any

from editor.errors import BadRequest
from editor.history.splice.pairing import PairedRun, ParagraphPairs, pair_paragraphs
from editor.markup.markup import Markup
from editor.markup.outline import outline_of
from editor.markup.sections import Section, section_at
from editor.rope.text import Paragraph, Text
from editor.steps import Steps, finish, mapped, part_of
from editor.text.lines import Lines


def counterpart(source: Text, taken: Lines, target: Text, markup: Markup[Any]) -> Lines:
    """`Counterparts.of`, for asking once."""
    counterparts = Counterparts(source, target, markup)
    finish(counterparts.pair())
    return counterparts.of(taken)


class Counterparts:
    """Which paragraphs of a source are which of a target. Run `pair` to its end before asking."""

    def __init__(self, source: Text, target: Text, markup: Markup[Any]) -> None:
        self._source, self._target, self._markup = source, target, markup
        self._pairs = ParagraphPairs([], [], 0)
        self._outlines: dict[Text, list[Section]] = {}

    def pair(self) -> Steps[None]:
        """Pair paragraphs by identity, else by their words. O(what differs) within one history."""
        self._pairs = yield from pair_paragraphs(self._source, self._target)

    def outline(self) -> Steps[None]:
        """Read ahead for `source_sections` and `differs`. O(both texts), once."""
        for number, text in enumerate((self._source, self._target)):
            if text not in self._outlines:
                steps = outline_of(text.iter_lines(), text.line_count, self._markup)
                self._outlines[text] = yield from mapped(steps, part_of(number, 2))

    @property
    def differing(self) -> list[int]:
        """The source's paragraphs that the target lacks, or words otherwise."""
        return self._pairs.differing

    @property
    def source_sections(self) -> list[Section]:
        return self._sections(self._source)

    def of(self, taken: Lines) -> Lines:
        """The target's lines that the `taken` ones would replace.

        A whole section corresponds to the section with the same heading. Other lines correspond to the same
        paragraphs, and, where those are gone, to what stands between their neighbours. That may be nothing:
        an empty range at the place where they stood. Raises BadRequest if there is no telling.

        O(what differs), and where the two rules might disagree, O(the section) and `Text.scan_above`.
        """
        source, target = self._source, self._target
        first = source.paragraph_at(taken[0])
        start, stop = first.index, source.paragraph_at(max(taken) - 1).index + 1
        if not source.paragraph_count:
            raise BadRequest("there is no text in those lines to splice")
        last_line = source.line_count - (source.line(source.line_count - 1) == "")
        is_plain = taken == source.lines_of_paragraphs(start, stop) and self._is_only_reworded(start, stop)
        for section in () if is_plain else self._sections_from(source, first):
            is_taken = section.first_line == taken[0] and min(section.stop_line, last_line) == min(
                taken[1], last_line
            )
            if is_taken and (twin := self._twin(section, self._pairs.place(start))):
                return twin.first_line, twin.stop_line
        return target.lines_of_paragraphs(*self._pairs.matching_range(start, stop, source.paragraph_count))

    def differs(self, section: Section) -> bool:
        """Whether the target's section has other words, more or fewer paragraphs, or another order."""
        own = _paragraphs_of(self._source, section)
        at, place = bisect_left(self.differing, own.start), self._pairs.place(own.start)
        if place is None or (at < len(self.differing) and self.differing[at] in own):
            return True
        heading = self._target.paragraph(place)
        line = heading.first_line + section.first_line - self._source.paragraph(own.start).first_line
        twin = section_at(self._sections(self._target), line)
        other = _paragraphs_of(self._target, twin) if twin else range(0)
        return self._pairs.within(own.start, own.stop) != [PairedRun(own.start, other.start, len(other))]

    def source_paragraph_near(self, target_line: int) -> int:
        """The source's paragraph that stands for the one at this line, or else for the nearest to it."""
        return self._pairs.source_near(self._target.paragraph_at(target_line).index)

    def _is_only_reworded(self, start: int, stop: int) -> bool:
        """Whether the target has these paragraphs and the next in a row, with the headings as they are."""
        source, target = self._source, self._target
        end = min(stop + 1, source.paragraph_count)
        runs = self._pairs.within(start, end)
        if [run.length for run in runs] != [end - start]:
            return False
        shift = runs[0].target - start
        if end == stop and stop + shift != target.paragraph_count:
            return False
        reworded = self.differing[bisect_left(self.differing, start) : bisect_left(self.differing, end)]
        return all(self._bearing(source, at) == self._bearing(target, at + shift) for at in reworded)

    def _bearing(self, text: Text, index: int) -> Hashable:
        """What a paragraph, read alone, does to the outline."""
        markup, paragraph = self._markup, text.paragraph(index)
        lines = text.lines(paragraph.first_line, paragraph.stop_line)
        scanned, state = markup.scan(lines, markup.start)
        return tuple((at, line.level) for at, line in enumerate(scanned) if line.level), state

    def _sections(self, text: Text) -> list[Section]:
        finish(self.outline())
        return self._outlines[text]

    def _sections_from(self, text: Text, paragraph: Paragraph) -> list[Section]:
        """Those that begin in a paragraph."""
        top, bottom = paragraph.first_line, paragraph.stop_line
        if text in self._outlines:
            return [each for each in self._outlines[text] if top <= each.first_line < bottom]
        state = finish(text.scan_above(text.pieces_of_lines(top, top - 1)[0], self._markup))
        found = outline_of(text.iter_lines(top), text.line_count, self._markup, part=(state, bottom - top))
        return [
            each._replace(first_line=top + each.first_line, stop_line=top + each.stop_line)
            for each in finish(found)
        ]

    def _twin(self, section: Section, place: int | None) -> Section | None:
        if place is not None:
            inside = self._sections_from(self._target, self._target.paragraph(place))
            namesakes = [each for each in inside if each.title == section.title]
            if chosen := namesakes or (inside if len(inside) == 1 else []):
                return chosen[0]
        own, namesakes = (
            [each for each in self._sections(text) if each.title == section.title]
            for text in (self._source, self._target)
        )
        return namesakes[own.index(section)] if len(namesakes) == len(own) and section in own else None


def _paragraphs_of(text: Text, section: Section) -> range:
    return range(
        text.paragraph_at(section.first_line).index, text.paragraph_at(section.stop_line - 1).index + 1
    )
