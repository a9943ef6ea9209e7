"""Moving the cursor, and selecting with the same motions."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from editor.text.graphemes import next_boundary, previous_boundary
from editor.text.lines import Position
from editor.text.words import indent_length, next_word_end, previous_word_start
from editor.ui.view.viewport import Viewport

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

Motion = Callable[[Viewport], Position]
Handler = Callable[["PlaitApp"], None]


def backwards(step: Callable[[str, int], int]) -> Motion:
    """A step within the line, or from its start to the end of the line above."""

    def motion(viewport: Viewport) -> Position:
        index, column = viewport.place.cursor
        if column or not index:
            return index, step(viewport.line(index).text, column)
        return index - 1, len(viewport.line(index - 1).text)

    return motion


def forwards(step: Callable[[str, int], int]) -> Motion:
    """A step within the line, or from its end to the start of the line below."""

    def motion(viewport: Viewport) -> Position:
        index, column = viewport.place.cursor
        text = viewport.line(index).text
        if column < len(text) or index + 1 == viewport.line_count:
            return index, step(text, column)
        return index + 1, 0

    return motion


def _by_rows(viewport: Viewport, rows: int) -> Position:
    place = viewport.place
    if place.goal_x is None:
        place.goal_x = viewport.line(place.cursor[0]).cell_of(place.cursor[1])
    index, start = viewport.step(place.cursor, rows)
    if (index, start) == viewport.step(place.cursor, 0):
        return _bottom(viewport) if rows > 0 else (0, 0)
    return index, viewport.line(index).column_at(start, place.goal_x)


def _by_pages(viewport: Viewport, pages: int) -> Position:
    rows = pages * max(1, viewport.height - 2)
    viewport.scroll(rows)
    return _by_rows(viewport, rows)


def _line_start(viewport: Viewport) -> Position:
    """The first word, or from there the very start."""
    index, column = viewport.place.cursor
    indent = indent_length(viewport.line(index).text)
    return index, indent if column > indent or not column else 0


def _line_end(viewport: Viewport) -> Position:
    index = viewport.place.cursor[0]
    return index, len(viewport.line(index).text)


def _paragraph_up(viewport: Viewport) -> Position:
    index, column = viewport.place.cursor
    return viewport.text.paragraph_at(index if column else max(0, index - 1)).first_line, 0


def _paragraph_down(viewport: Viewport) -> Position:
    stop_line = viewport.text.paragraph_at(viewport.place.cursor[0]).stop_line
    return (stop_line, 0) if stop_line < viewport.line_count else _bottom(viewport)


def _bottom(viewport: Viewport) -> Position:
    return viewport.line_count - 1, len(viewport.line(viewport.line_count - 1).text)


def _handlers(
    motion: Motion, *, selection_end: int | None = None, vertical: bool = False
) -> tuple[Handler, Handler]:
    """Handlers to move and to select. Moving leaves a selection at its `selection_end`, if given."""

    def go(app: "PlaitApp", selecting: bool) -> None:
        viewport = app.editor.viewport
        viewport.sync()
        place = viewport.place
        if not selecting and selection_end is not None and place.selection:
            target = place.selection[selection_end]
        else:
            target = motion(viewport)
        goal_x = place.goal_x if vertical else None
        app.editor.move_cursor(target, anchor=(place.anchor or place.cursor) if selecting else None)
        place.goal_x = goal_x

    return (lambda app: go(app, False)), (lambda app: go(app, True))


left, select_left = _handlers(backwards(previous_boundary), selection_end=0)
right, select_right = _handlers(forwards(next_boundary), selection_end=1)
up, select_up = _handlers(lambda viewport: _by_rows(viewport, -1), vertical=True)
down, select_down = _handlers(lambda viewport: _by_rows(viewport, 1), vertical=True)
page_up, select_page_up = _handlers(lambda viewport: _by_pages(viewport, -1), vertical=True)
page_down, select_page_down = _handlers(lambda viewport: _by_pages(viewport, 1), vertical=True)
word_left, select_word_left = _handlers(backwards(previous_word_start))
word_right, select_word_right = _handlers(forwards(next_word_end))
line_start, select_line_start = _handlers(_line_start)
line_end, select_line_end = _handlers(_line_end)
paragraph_up, select_paragraph_up = _handlers(_paragraph_up)
paragraph_down, select_paragraph_down = _handlers(_paragraph_down)
top, select_top = _handlers(lambda viewport: (0, 0))
bottom, select_bottom = _handlers(_bottom)


def select_all(app: "PlaitApp") -> None:
    app.tab.place.anchor, app.tab.place.cursor = (0, 0), app.buffer.end


def deselect(app: "PlaitApp") -> None:
    app.tab.place.anchor = None
    app.notices.clear()
