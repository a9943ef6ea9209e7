"""The widget that shows a text: the editor itself, and any read-only view of a version."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from rich.segment import Segment
from textual.geometry import Offset
from textual.strip import Strip

from editor.markup.markup import Markup
from editor.markup.scanned_text import Highlight
from editor.text.lines import Position
from editor.types import Text
from editor.ui.kit.surface import Surface, fitted
from editor.ui.view.painting import paint
from editor.ui.view.viewport import Place, ScreenRow, Viewport
from editor.ui.view.width_limits import width_limits

Decoration = Callable[[int, str, int, int], Iterable[Highlight]]
"""Styles for a line that shows, given its index, its text and the columns in view."""

_SIGNS = {"added": "+", "removed": "−", "moved": "↕", "selected": "▌"}
_SIGN_CELLS = 2
# A hanging space, the cursor after it, and the scrollbar.
_RIGHT_CELLS = 3


class TextView(Surface):
    """Draws the visible rows of any `Text`, soft-wrapped, with a scrollbar. It never changes the text.

    `show` switches text in time that follows the window. `scroll_to_line`, `mark` and `wheel` do the rest
    for a read-only view; `viewport` has finer control. Set `on_pick` to hear of clicks in the text.
    """

    def __init__(
        self, text: Text, markup: Markup[Any], *, width: int | str = "1fr", height: int | str = "1fr"
    ) -> None:
        super().__init__(width=width, height=height)
        self.viewport = Viewport(text, markup, Place())
        self.shows_cursor = False
        self.on_pick: Callable[[Position], None] | None = None
        self.decorations: list[Decoration] = [self._styling, partial(width_limits, self.viewport)]
        """Later ones lie on top."""
        self._line_marks: Sequence[tuple[int, int, str]] = ()
        self._span_marks: Sequence[tuple[Position, Position, str]] = ()
        self._wanted: tuple[Position, float] | None = None
        self._look: tuple[object, ...] = ()
        self._strips: dict[tuple[object, ...], Strip] = {}
        self._left_cells = self._number_cells = 0
        self._on_scrollbar = False

    def show(self, text: Text, markup: Markup[Any] | None = None, *, place: Place | None = None) -> None:
        """Switch to `text` and drop all marks. Without `place`, stay at the same line."""
        self.viewport.show(text, markup or self.viewport.markup, place or Place(top=self.viewport.place.top))
        self._wanted = None
        self.mark()

    def scroll_to_line(self, line: int, column: int = 0, *, height_share: float = 0.3) -> None:
        """Put a line (from 0) that share of the way down the view, or lower if the text ends soon after.

        Works before the view is laid out.
        """
        self._wanted = ((line, column), height_share)

    def mark(
        self,
        lines: Sequence[tuple[int, int, str]] = (),
        spans: Sequence[tuple[Position, Position, str]] = (),
    ) -> None:
        """Replace all marks. Each repaint scans both lists; for many thousands, add a decoration.

        `lines` are (first, stop, role), with the role "added", "removed", "moved" or "selected": whole rows
        are tinted and get a sign in the margin, which also reads without colour. `spans` are (start, end,
        role), with any of `Palette.roles`: "added-word", "removed-word", "match" or those above.
        """
        self._line_marks, self._span_marks = lines, spans

    def position_at(self, x: int, y: int) -> Position:
        self.viewport.sync()
        return self.viewport.position_at(x - self._left_cells, y)

    def wheel(self, rows: int) -> None:
        self.viewport.sync()
        self.viewport.scroll(rows)

    def click(self, x: int, y: int, count: int, shift: bool) -> None:
        self._on_scrollbar = x == self.outer_size.width - 1
        if self._on_scrollbar:
            self.drag(x, y)
        else:
            self.pick(self.position_at(x, y), count, shift)

    def pick(self, position: Position, count: int, shift: bool) -> None:
        """A click in the text."""
        if self.on_pick:
            self.on_pick(position)

    def drag(self, x: int, y: int) -> None:
        if not self._on_scrollbar:
            self.drag_to(self.position_at(x, y))
            return
        viewport = self.viewport
        viewport.sync()
        share = max(0.0, min(1.0, y / max(1, viewport.height - 1)))
        index, within = (
            divmod(share * viewport.line_count, 1) if share < 1 else (viewport.line_count - 1, 1.0)
        )
        column = int(within * len(viewport.line(int(index)).text))
        viewport.put((int(index), column), int(share * (viewport.height - 1)))

    def drag_to(self, position: Position) -> None:
        """A drag that began in the text has reached `position`."""

    def _fit(self, width: int, height: int) -> None:
        config, viewport = self.plait.config, self.viewport
        numbers = max(3, len(str(viewport.line_count))) + 1 if config.line_numbers and width > 20 else 0
        centred = config.centre and not viewport.markup.wants_full_width
        look = (width, height, numbers, centred, self.palette)
        if look == self._look:
            return
        followed = self.shows_cursor and (
            not self._look or viewport.row_of(viewport.place.cursor) is not None
        )
        room = max(2, width - numbers - _SIGN_CELLS - _RIGHT_CELLS)
        column = min(room, config.column_width) if centred else room
        self._look, self._strips, self._number_cells = look, {}, numbers
        self._left_cells = numbers + _SIGN_CELLS + (room - column) // 2
        if viewport.tab_size != config.tab_size:
            viewport.tab_size, viewport.width = config.tab_size, 0
        viewport.margin = config.scroll_margin
        viewport.resize(column, height)
        if followed:
            viewport.reveal(viewport.place.cursor, margin=0)

    def draw(self, width: int, height: int) -> list[Strip]:
        viewport = self.viewport
        viewport.sync()
        self._fit(width, height)
        if self._wanted:
            position, share = self._wanted
            self._wanted = None
            viewport.put(viewport.clamp(position), int(share * (height - 1)))
            viewport.fill()
        rows = viewport.rows()
        first, last = rows[0][0], rows[-1][0]
        line_marks = [mark for mark in self._line_marks if mark[0] <= last and mark[1] > first]
        span_marks = [mark for mark in self._span_marks if mark[0][0] <= last and mark[1][0] >= first]
        span_marks += self._cursor_marks()
        thumb = self._thumb(rows, height)
        # Rows that look as they did are the very same objects, which makes finding the changed ones cheap.
        known, self._strips = self._strips, {}
        strips, spans, role, previous = [], [], "", -1
        for y, row in enumerate(rows):
            index, start, stop, line = row
            if index != previous:
                previous, spans = index, self._spans(row, span_marks, rows[-1][2] if index == last else None)
                role = (
                    next((role for a, b, role in reversed(line_marks) if a <= index < b), "")
                    if line_marks
                    else ""
                )
            ends_line = stop == len(line.text)
            own = _within(spans, start, stop + ends_line * width) if spans else ()
            number = index + 1 if self._number_cells and not start else 0
            key = (line.text[start:stop], own, ends_line, start and line.hang, role, number, y in thumb)
            strip = known.get(key) or self._strip(width, row, own, role, number, y in thumb)
            self._strips[key] = strip
            strips.append(strip)
        for y in range(len(rows), height):
            key_below = (y in thumb,)
            self._strips[key_below] = known.get(key_below) or self._finish([], width, "", y in thumb)
            strips.append(self._strips[key_below])
        self._place_caret()
        if self.plait.overlay.dialog:
            return [Strip([Segment(strip.text, self.palette.behind)], width) for strip in strips]
        return strips

    def _styling(self, index: int, text: str, start: int, stop: int) -> list[Highlight]:
        return self.viewport.scanned.styles(index) if text and self.plait.config.styling else []

    def _cursor_marks(self) -> list[tuple[Position, Position, str]]:
        place = self.viewport.place
        selection = place.selection
        marks = [(*selection, "selection")] if selection else []
        if self.shows_cursor:
            line, column = place.cursor
            marks.append((place.cursor, (line, column + 1), "selecting-cursor" if selection else "cursor"))
        return marks

    def _spans(
        self, row: ScreenRow, marks: list[tuple[Position, Position, str]], shown_stop: int | None
    ) -> list[Highlight]:
        index, start, _, line = row
        columns = start, shown_stop or len(line.text)
        spans = [each for decorate in self.decorations for each in decorate(index, line.text, *columns)]
        for first, end, role in marks:
            if first[0] <= index <= end[0]:
                stop = end[1] if end[0] == index else len(line.text) + 1
                spans.append((first[1] if first[0] == index else 0, stop, role))
        return spans

    def _thumb(self, rows: list[ScreenRow], height: int) -> range:
        """The scrollbar's rows, judged by lines: the text's height in rows is never worked out."""
        (first, start, _, top), (last, _, stop, bottom) = rows[0], rows[-1]
        above = first + start / max(1, len(top.text))
        below = self.viewport.line_count - last - (stop / len(bottom.text) if bottom.text else 1)
        if not above and not below:
            return range(0)
        size = max(1, int(height * (1 - (above + below) / self.viewport.line_count)))
        y = round((height - size) * above / (above + below))
        return range(y, y + size)

    def _strip(
        self, width: int, row: ScreenRow, spans: tuple[Highlight, ...], role: str, number: int, thumb: bool
    ) -> Strip:
        palette = self.palette
        _, start, stop, line = row
        ground = palette.text + palette.roles.get(role)
        tint = {"added": palette.good, "removed": palette.bad}.get(role, palette.accent)
        margin = (
            f"{number or ''} ".rjust(self._left_cells - _SIGN_CELLS) if self._left_cells > _SIGN_CELLS else ""
        )
        sign = _SIGNS.get(role, " ").ljust(_SIGN_CELLS + (line.hang if start else 0))
        segments = [Segment(margin, palette.text + palette.faint)] if margin else []
        segments += [Segment(sign, ground + tint), *paint(line, start, stop, spans, ground, palette)]
        return self._finish(segments, width, role, thumb)

    def _finish(self, segments: list[Segment], width: int, role: str, thumb: bool) -> Strip:
        palette = self.palette
        if role:
            marked_cells = self._left_cells + self.viewport.width + _RIGHT_CELLS - 1
            segments = fitted(segments, marked_cells, palette.text + palette.roles[role])
        segments = fitted(segments, width - 1, palette.text)
        return Strip([*segments, Segment("▐" if thumb else " ", palette.text + palette.rule)], width)

    def _place_caret(self) -> None:
        viewport = self.viewport
        if self.shows_cursor and (y := viewport.row_of(viewport.place.cursor)) is not None:
            index, column = viewport.place.cursor
            x = self._left_cells + viewport.line(index).cell_of(column)
            self.caret = Offset(x, y)


def _within(spans: list[Highlight], start: int, stop: int) -> tuple[Highlight, ...]:
    return tuple(
        [
            (max(a, start) - start, min(b, stop) - start, role)
            for a, b, role in spans
            if a < stop and b > start
        ]
    )
