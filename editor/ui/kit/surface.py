"""The base of every widget here, and the functions that make its rows."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Offset, Region, Size
from textual.strip import Strip
from textual.widget import Widget

from editor.text.cells import cell_count, fitting, measured
from editor.text.visible import visible
from editor.ui.kit.modes import Outcome
from editor.ui.kit.theme import Palette
from editor.ui.view.wrapping import WrappedLine

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

Tinted = tuple[str, Style | None]
"""Some text, which may be the user's, and the tint to lay on the row's ground."""

CARET = Segment("", Style.null())
"""Put in a row, it marks where typing goes."""

_NOT_DRAWN = Size(0, 0)


def cells(parts: Sequence[Tinted]) -> int:
    """The width of `parts` on screen."""
    return sum(cell_count(visible(text)) for text, _ in parts)


def row(width: int, ground: Style, left: Sequence[Tinted] = (), right: Sequence[Tinted] = ()) -> Strip:
    """A row of exactly `width` cells. Control characters become placeholders; nothing is read as markup.

    `left` ends in an ellipsis if it is too long. `right` is set flush right, or left out if it cannot fit.
    """
    width = max(width, 0)
    if cells(right) > width:
        right = ()
    room = width - cells(right)
    segments = []
    for text, tint in left:
        text = visible(text[: 8 * room + 1])
        if cell_count(text) > room:
            text = fitting(text, room - 1) + "…" if room else ""
        if text:
            segments.append(Segment(text, ground + tint))
            room -= cell_count(text)
    if room:
        segments.append(Segment(" " * room, ground))
    segments += [Segment(visible(text), ground + tint) for text, tint in right if text]
    return Strip(segments, width)


def fitted(segments: list[Segment], width: int, ground: Style) -> list[Segment]:
    """The segments, cut or padded to exactly `width` cells."""
    room = width - sum(cell_count(segment.text) for segment in segments)
    return [*segments, Segment(" " * room, ground)] if room > 0 else _cut(segments, 0, width)


def _cut(segments: Iterable[Segment], start: int, stop: int) -> list[Segment]:
    """What lies in cells start..stop. Spaces stand for a cluster that is only partly there."""
    kept, x = [], 0
    for segment in segments:
        end = x + cell_count(segment.text)
        if start <= x and end <= stop:
            kept.append(segment)
        elif x < stop and end > start:
            text = ""
            for cluster, cells in measured(segment.text):
                is_inside = start <= x and x + cells <= stop
                text += cluster if is_inside else " " * (min(x + cells, stop) - max(x, start))
                x += cells
            kept.append(Segment(text, segment.style))
        x = end
    return kept


def wrap_words(message: str, width: int) -> list[str]:
    """A short message as lines of at most `width` cells."""
    line = WrappedLine(visible(message), max(width, 2), 1)
    lines: list[str] = []
    stop = 0
    while not lines or stop < len(message):
        start, stop = line.row_at(stop)
        lines.append(line.text[start:stop].rstrip())
    return lines


class Surface(Widget):
    """A widget that draws its own rows and sends the terminal only those that changed.

    Subclasses write `draw`, and `click`, `drag` or `wheel` if they want the mouse. The app repaints every
    surface after each command and each action of a mode; call `repaint` after any other change. Give a
    surface a size, but no border or padding: it bypasses Textual's styling. Keys come through a `Mode`.
    Lay none over part of another's row: Textual would cut that row by Rich's widths, which are not ours.
    """

    ALLOW_SELECT = False

    def __init__(self, *, width: int | str = "1fr", height: int | str = "1fr") -> None:
        super().__init__()
        self.styles.width = width
        self.styles.height = height
        self.caret: Offset | None = None
        """The cell where typing goes, as last drawn. `draw` sets it, or puts `CARET` in a row."""
        self._drawn_rows: list[Strip] = []
        self._drawn_size = _NOT_DRAWN

    @property
    def plait(self) -> "PlaitApp":
        return cast("PlaitApp", self.app)

    @property
    def palette(self) -> Palette:
        return self.plait.palette

    def draw(self, width: int, height: int) -> list[Strip]:
        """The rows from the top, each `width` cells wide (see `row`). Missing rows are left blank."""
        raise NotImplementedError

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        """The left button went down on this cell; `count` is 2 for a double click, 3 for a triple."""
        return None

    def drag(self, x: int, y: int) -> None:
        """The mouse moved, perhaps outside, with the button held since `click`."""

    def wheel(self, rows: int) -> None:
        """The wheel turned; `rows` is negative for up."""

    def repaint(self, *, at_once: bool = False) -> None:
        """Draw again, and refresh the rows that differ.

        `at_once` writes them straight to the terminal, which is right only if nothing lies over this
        surface. Textual's compositor waits for a frame and costs several times as much for each row.
        """
        before, size = self._drawn_rows, self.outer_size
        if size != self._drawn_size:
            self._drawn_size = _NOT_DRAWN  # or, back at its old size, it would show its old rows
            self.refresh()
        elif size.area:
            self._draw_rows(size)
            changed = {
                y: new
                for y, (old, new) in enumerate(zip(before, self._drawn_rows, strict=True))
                if old is not new and old != new
            }
            if changed and not (at_once and self.plait.write_rows(self.region.offset, changed)):
                self.refresh(*(Region(0, y, size.width, 1) for y in changed))

    def _draw_rows(self, size: Size) -> None:
        self.caret = None
        rows = self.draw(*size)[: size.height]
        if self.caret is None:
            self.caret = _find_caret(rows)
        if len(rows) < size.height:
            rows += [row(size.width, self.palette.text)] * (size.height - len(rows))
        self._drawn_rows, self._drawn_size = rows, size

    def render_lines(self, crop: Region) -> list[Strip]:
        size = self.outer_size
        if size != self._drawn_size:
            self._draw_rows(size)
        rows = self._drawn_rows[crop.y : crop.bottom]
        if crop.width != size.width:
            rows = [Strip(_cut(strip, crop.x, crop.right), crop.width) for strip in rows]
        return rows


def _find_caret(rows: list[Strip]) -> Offset | None:
    for y, strip in enumerate(rows):
        for index, segment in enumerate(strip):
            if segment is CARET:
                return Offset(sum(cell_count(before.text) for before in list(strip)[:index]), y)
    return None
