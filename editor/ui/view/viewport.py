"""A window onto a text: which rows show, and where the cursor is. Costs follow the window, not the text."""

from typing import Any

from editor.markup.markup import Markup
from editor.markup.scanned_text import ScannedText
from editor.text.graphemes import cluster_start
from editor.text.lines import Position
from editor.types import Buffer, Text
from editor.ui.view.wrapping import WrappedLine

ScreenRow = tuple[int, int, int, WrappedLine]
"""A screen row: its line's index, its start and stop columns, and the line."""

_LINES_PER_READ = 16
_LINES_KEPT = 600


class Place:
    """Where someone is in a text. It outlives the viewport's attention, as when another tab shows."""

    __slots__ = ("anchor", "cursor", "goal_x", "top")

    def __init__(self, cursor: Position = (0, 0), top: Position = (0, 0)) -> None:
        self.cursor = cursor
        self.anchor: Position | None = None
        """The other end of the selection."""
        self.top = top
        """A position in the first row shown."""
        self.goal_x: int | None = None
        """The cell that moving up and down aims for."""

    @property
    def selection(self) -> tuple[Position, Position] | None:
        """(start, end) in order, or None if nothing is selected."""
        if self.anchor is None or self.anchor == self.cursor:
            return None
        return min(self.anchor, self.cursor), max(self.anchor, self.cursor)


class Viewport:
    def __init__(self, text: Text, markup: Markup[Any], place: Place) -> None:
        self.width, self.height, self.tab_size, self.margin = 80, 24, 4, 0
        self._lines: dict[int, WrappedLine] = {}
        self._rows: list[ScreenRow] = []
        self.show(text, markup, place)

    def show(self, text: Text, markup: Markup[Any], place: Place) -> None:
        self.text, self.markup, self.place = text, markup, place
        self._forget()

    def resize(self, width: int, height: int) -> None:
        if width != self.width:
            self._lines.clear()
        self.width, self.height, self._rows = width, height, []

    def rescan(self) -> None:
        self.scanned = ScannedText(self.text, self.markup)

    def _forget(self) -> None:
        self._lines = {}
        self.rescan()
        self._note_text()

    def _note_text(self) -> None:
        self._change_count = self.text.change_count if isinstance(self.text, Buffer) else 0
        self.line_count, self._rows, place = self.text.line_count, [], self.place
        place.cursor, place.top = self.clamp(place.cursor), self.clamp(place.top)
        if place.anchor is not None:
            place.anchor = self.clamp(place.anchor)

    def sync(self) -> None:
        """Catch up with the text. After one edit, as at each key, only what it touched is worked out anew."""
        text = self.text
        if not isinstance(text, Buffer) or text.change_count == self._change_count:
            return
        match text.edits_since(self._change_count):
            case [(start, end, new_end)] if text.line_count - self.line_count == new_end[0] - end[0]:
                self._edited(start, end, new_end[0] - end[0])
            case _:
                self._forget()

    def _edited(self, start: Position, end: Position, shift: int) -> None:
        old, text = self._lines.pop(start[0], None), self.text.line(start[0])
        if end[0] != start[0] or shift:
            self._lines = {
                index if index < start[0] else index + shift: line
                for index, line in self._lines.items()
                if not start[0] < index <= end[0]
            }
            self.scanned.forget_from(start[0])
        else:
            self.scanned.reworded(start[0], text)
        if old is not None:
            self._lines[start[0]] = old.edited(text, start[1])
        top = self.place.top
        if top > start:
            self.place.top = (top[0] + shift, top[1]) if top[0] > end[0] else start
        self._note_text()

    def line(self, index: int) -> WrappedLine:
        line = self._lines.get(index)
        if line is None:
            if len(self._lines) > _LINES_KEPT:
                self._lines.clear()
            first = index - index % _LINES_PER_READ
            texts = self.text.lines(first, min(first + _LINES_PER_READ, self.line_count))
            for each, text in enumerate(texts, first):
                if each not in self._lines:
                    self._lines[each] = WrappedLine(text, self.width, self.tab_size, self.markup)
            line = self._lines[index]
        return line

    def clamp(self, position: Position) -> Position:
        """The nearest position that exists and is not inside a cluster."""
        index = max(0, min(position[0], self.line_count - 1))
        text = self.line(index).text
        return index, len(text) if position[0] > index else cluster_start(text, max(0, position[1]))

    def step(self, position: Position, rows: int) -> Position:
        """The start of the row `rows` below the one that holds `position`, stopping at the text's ends."""
        index, column = position
        start, stop = self.line(index).row_at(column)
        for _ in range(abs(rows)):
            if rows > 0 and stop < len(self.line(index).text):
                column = stop
            elif rows > 0 and index + 1 < self.line_count:
                index, column = index + 1, 0
            elif rows < 0 and start:
                column = start - 1
            elif rows < 0 and index:
                index, column = index - 1, len(self.line(index - 1).text)
            else:
                break
            start, stop = self.line(index).row_at(column)
        return index, start

    def rows(self) -> list[ScreenRow]:
        """The rows that show, from the top."""
        if self._rows and self._rows[0][:2] == self.place.top:
            return self._rows
        rows: list[ScreenRow] = []
        index, column = self.place.top
        while len(rows) < max(self.height, 1) and index < self.line_count:
            line = self.line(index)
            start, stop = line.row_at(column)
            rows.append((index, start, stop, line))
            index, column = (index, stop) if stop < len(line.text) else (index + 1, 0)
        self._rows, self.place.top = rows, rows[0][:2]
        return rows

    def row_of(self, position: Position) -> int | None:
        """Which screen row shows `position`, if any."""
        for y, (index, start, stop, line) in enumerate(self.rows()):
            if index == position[0] and (
                start <= position[1] < stop or position[1] >= stop == len(line.text)
            ):
                return y
        return None

    def position_at(self, x: int, y: int) -> Position:
        """The position at a cell, which may lie outside the window."""
        index, start = self.step(self.place.top, y)
        if y > 0 and (index, start) == self.step(self.place.top, y - 1):
            return index, len(self.line(index).text)
        return index, self.line(index).column_at(start, x)

    def scroll(self, rows: int) -> None:
        """Move the window, but no further than shows the last row at its middle."""
        top = self.step(self.place.top, rows)
        if rows > 0:
            end = (self.line_count - 1, 0)
            if top[0] + self.height >= end[0]:
                lowest = self.step((end[0], len(self.line(end[0]).text)), -(self.height // 2))
                top = max(self.place.top, min(top, lowest))
        self.place.top = top

    def fill(self) -> None:
        """Scroll back if the window reaches past the end of the text."""
        if (empty_rows := self.height - len(self.rows())) > 0:
            self.scroll(-empty_rows)

    def put(self, position: Position, y: int) -> None:
        """Scroll so that `position` is in screen row `y`, or as near as the top of the text allows."""
        self.place.top = self.step(position, -y)

    def reveal(self, position: Position, *, margin: int | None = None) -> None:
        """Scroll as little as shows `position` with a margin of rows; from far away, put it mid-window."""
        margin = min(self.margin if margin is None else margin, (self.height - 1) // 3)
        last = self.height - 1 - margin
        y = self.row_of(position)
        if y is not None and margin <= y <= last:
            return
        top, here = self.place.top, self.step(position, 0)
        if self.step(top, -2) <= here < self.step(top, margin):
            self.put(position, margin)
        elif top <= here <= self.step(top, self.height + 1):
            if y is None or y > last:
                self.put(position, last)
        else:
            self.put(position, self.height // 2)
