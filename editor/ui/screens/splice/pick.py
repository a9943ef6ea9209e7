"""What is picked for a splice, and where it would go."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from editor.errors import BadRequest
from editor.markup.sections import Section
from editor.text.lines import Lines, Position
from editor.text.plurals import counted, numbered_lines
from editor.types import Counterparts, Text


class Landing(NamedTuple):
    onto: Lines
    wording: str


class Pick:
    """A run of the source's paragraphs, from `anchor` to `cursor`, or one of its sections."""

    def __init__(
        self, source: Text, target: Text, counterparts: Counterparts, target_cursor: Position
    ) -> None:
        self.source, self._target, self.counterparts = source, target, counterparts
        self.cursor = self.anchor = 0
        self.section: Section | None = None
        self.is_extending = False
        """Whether plain moves extend the run, for terminals that do not pass shift with an arrow."""
        self.replaces = True
        self.gap = 0
        """How many of the target's paragraphs stand above the place to insert."""
        self.insert_near(target_cursor)

    @property
    def lines(self) -> Lines:
        if self.section:
            return self.section.first_line, self.section.stop_line
        return self.source.lines_of_paragraphs(
            min(self.anchor, self.cursor), max(self.anchor, self.cursor) + 1
        )

    @property
    def wording(self) -> str:
        return (
            f"“{self.section.title}”"
            if self.section
            else counted(abs(self.cursor - self.anchor) + 1, "paragraph")
        )

    def go(self, index: int, *, extend: bool = False) -> None:
        self.cursor, self.section = max(0, min(index, self.source.paragraph_count - 1)), None
        if not extend and not self.is_extending:
            self.anchor = self.cursor

    def go_to_difference_near(self, index: int, preferred: Sequence[Lines] = ()) -> None:
        """To the nearest paragraph that differs, within the `preferred` lines if one there does."""
        differing = self.counterparts.differing
        paragraphs = [
            range(self.source.paragraph_at(start).index, self.source.paragraph_at(stop - 1).index + 1)
            for start, stop in preferred
        ]
        among = [each for span in paragraphs for each in span if self._differs(each)]
        self.go(min(among or differing, key=lambda each: abs(each - index), default=index))

    def _differs(self, index: int) -> bool:
        differing = self.counterparts.differing
        return bisect_left(differing, index) < bisect_right(differing, index)

    def go_to_difference(self, direction: int) -> None:
        """To the next or previous paragraph that the target lacks or words otherwise, going round."""
        differing = self.counterparts.differing
        if not differing:
            raise BadRequest(
                "Your text already has every paragraph of that one; o shows any section that it added to."
            )
        index = (
            bisect_right(differing, self.cursor) if direction > 0 else bisect_left(differing, self.cursor) - 1
        )
        self.go(differing[index % len(differing)])

    def take_section(self, section: Section) -> None:
        self.section, self.is_extending = section, False
        self.anchor = self.source.paragraph_at(section.first_line).index
        self.cursor = self.source.paragraph_at(section.stop_line - 1).index

    def widen(self) -> None:
        """Take the section around the cursor, or around the section taken."""
        line = self.source.paragraph(self.cursor).stop_line - 1
        start, stop = self.lines if self.section else (line, line + 1)
        around = [
            each
            for each in self.counterparts.source_sections
            if each.first_line <= start and stop <= each.stop_line and each != self.section
        ]
        if around:
            self.take_section(around[-1])
        elif not self.section:
            raise BadRequest("No heading stands above this paragraph; shift+↓ picks more paragraphs.")

    def insert_near(self, position: Position) -> None:
        """Above the paragraph if `position` is at its very start, else below it."""
        paragraph = self._target.paragraph_at(position[0])
        self.move_gap_to(paragraph.index + (position != (paragraph.first_line, 0)))

    def move_gap_to(self, gap: int) -> None:
        self.gap = max(0, min(gap, self._target.paragraph_count))

    def landing(self) -> Landing:
        """Where the pick goes. With no counterpart to replace, it is inserted."""
        target = self._target
        at_cursor = target.lines_of_paragraphs(self.gap, self.gap)
        if not self.replaces:
            return Landing(at_cursor, "inserted at the cursor")
        try:
            start, stop = onto = self.counterparts.of(self.lines)
        except BadRequest:
            return Landing(at_cursor, "inserted at the cursor, having no counterpart")
        if start == stop:
            return Landing(onto, "put back in its place")
        count = target.paragraph_at(stop - 1).index - target.paragraph_at(start).index + 1
        lines = numbered_lines(start, max(start + 1, min(stop, target.end[0] + bool(target.end[1]))))
        return Landing(onto, f"in place of {counted(count, 'paragraph')}, {lines}")
