"""The text view that has the cursor."""

from typing import Any

from editor.markup.markup import Markup
from editor.text.lines import Position
from editor.text.words import word_at
from editor.types import Text
from editor.ui.view.text_view import TextView


class EditorView(TextView):
    """Adds a cursor, a selection and the mouse's ways of setting them."""

    def __init__(self, text: Text, markup: Markup[Any]) -> None:
        super().__init__(text, markup)
        self._clicks = 0
        self._clicked: tuple[Position, Position] = ((0, 0), (0, 0))

    def move_cursor(
        self, cursor: Position, *, anchor: Position | None = None, margin: int | None = None
    ) -> None:
        """Put the cursor, and the selection's other end, at the nearest real positions, and scroll there."""
        viewport = self.viewport
        viewport.sync()
        place = viewport.place
        place.cursor, place.goal_x = viewport.clamp(cursor), None
        place.anchor = None if anchor is None else viewport.clamp(anchor)
        viewport.reveal(place.cursor, margin=margin)

    def pick(self, position: Position, count: int, shift: bool) -> None:
        modes = self.plait.modes
        if modes:
            modes[-1].leave()
        self._clicks = 0 if modes else count
        if modes:
            super().pick(position, count, shift)
            return
        place = self.viewport.place
        held = place.anchor or place.cursor
        self._clicked = (held, held) if shift else self._unit_at(position)
        self.drag_to(position)

    def drag_to(self, position: Position) -> None:
        if self._clicks:
            (start, end), (first, last) = self._clicked, self._unit_at(position)
            cursor, anchor = (first, end) if first < start else (max(last, end), start)
            self.move_cursor(cursor, anchor=anchor, margin=0)

    def _unit_at(self, position: Position) -> tuple[Position, Position]:
        """What the clicks so far select by: a point, a word, or a paragraph without its blank lines."""
        viewport = self.viewport
        index, column = viewport.clamp(position)
        if self._clicks == 1:
            return position, position
        if self._clicks == 2:
            start, stop = word_at(viewport.line(index).text, column)
            return (index, start), (index, stop)
        paragraph = viewport.text.paragraph_at(index)
        last = min(paragraph.stop_line, viewport.line_count) - 1
        while last > paragraph.first_line and not viewport.line(last).text.strip():
            last -= 1
        return (paragraph.first_line, 0), (last, len(viewport.line(last).text))
