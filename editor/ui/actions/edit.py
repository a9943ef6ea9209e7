"""Typing, deleting, the clipboard, undo and redo."""

from typing import TYPE_CHECKING

from editor.markup.lists import continue_line
from editor.text.graphemes import next_boundary, previous_boundary
from editor.text.lines import Position
from editor.text.words import next_word_end, previous_word_start
from editor.ui.actions.move import Motion, backwards, forwards
from editor.ui.terminal.clipboard import clipboard

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


def selected_range(app: "PlaitApp") -> tuple[Position, Position]:
    """The selection, or the empty range at the cursor."""
    app.editor.viewport.sync()
    place = app.tab.place
    return place.selection or (place.cursor, place.cursor)


def _type(app: "PlaitApp", start: Position, end: Position, text: str) -> None:
    """Edit as a keystroke does: the buffer decides where one undo step ends and the next begins."""
    if app.tab.place.selection:
        app.buffer.commit()
    new_end = app.buffer.type(start, end, text)
    _land(app, new_end)


def replace_range(app: "PlaitApp", start: Position, end: Position, text: str) -> None:
    """Edit as one undo step of its own, and leave the cursor after the new text."""
    app.buffer.commit()
    new_end = app.buffer.edit(start, end, text)
    app.buffer.commit()
    _land(app, new_end)


def _land(app: "PlaitApp", position: Position) -> None:
    app.editor.move_cursor(position)
    # What was put in may have joined the cluster after it; the cursor must not fall behind the new text.
    if app.cursor < position:
        index, column = app.cursor
        app.editor.move_cursor((index, next_boundary(app.editor.viewport.line(index).text, column)))


def insert_typed(app: "PlaitApp", character: str) -> None:
    _type(app, *selected_range(app), character)


def insert_pasted(app: "PlaitApp", text: str) -> None:
    if text:
        lines = text.replace("\r\n", "\n").replace("\r", "\n")
        replace_range(app, *selected_range(app), lines.replace("\n", app.buffer.newline))


def new_line(app: "PlaitApp") -> None:
    (index, column), end = selected_range(app)
    prefix = ""
    if app.config.continue_lists and (index, column) == end:
        viewport = app.editor.viewport
        line, scanned = viewport.line(index).text, viewport.scanned.line(index)
        column, prefix = continue_line(line, column, viewport.markup, scanned)
    _type(app, (index, column), end, app.buffer.newline + prefix)


def plain_new_line(app: "PlaitApp") -> None:
    insert_typed(app, app.buffer.newline)


def _delete(app: "PlaitApp", motion: Motion) -> None:
    start, end = selected_range(app)
    if start == end:
        start, end = sorted((start, motion(app.editor.viewport)))
    if start != end:
        _type(app, start, end, "")


def delete_left(app: "PlaitApp") -> None:
    _delete(app, backwards(previous_boundary))


def delete_right(app: "PlaitApp") -> None:
    _delete(app, forwards(next_boundary))


def delete_word_left(app: "PlaitApp") -> None:
    _delete(app, backwards(previous_word_start))


def delete_word_right(app: "PlaitApp") -> None:
    _delete(app, forwards(next_word_end))


def _copy(app: "PlaitApp", earlier: str = "") -> tuple[Position, Position]:
    start, end = selected_range(app)
    if start == end:
        start, end = (start[0], 0), min((start[0] + 1, 0), app.buffer.end)
    if start != end and not clipboard.write(earlier + app.buffer.between(start, end), app.copy_to_clipboard):
        app.warn("That is too long for the terminal's clipboard; it can be pasted only within plait.")
    return start, end


def copy(app: "PlaitApp") -> None:
    _copy(app)


def cut(app: "PlaitApp") -> None:
    replace_range(app, *_copy(app), "")


def cut_more(app: "PlaitApp") -> None:
    """Cut; and while nothing else has happened, gather each further line with those cut before it."""
    is_in_a_row = app.tab.after_cut == (app.buffer.change_count, selected_range(app))
    replace_range(app, *_copy(app, clipboard.read() if is_in_a_row else ""), "")
    app.tab.after_cut = app.buffer.change_count, selected_range(app)


def paste(app: "PlaitApp") -> None:
    text = clipboard.read()
    if not text:
        app.tell(
            "Nothing has been copied here. To paste from another program, use the terminal's own paste key."
        )
    insert_pasted(app, text)


def undo(app: "PlaitApp") -> None:
    if app.desk:
        from editor.ui.book.undo import undo_in_book

        if undo_in_book(app, app.desk):
            return
    _walked(app, app.buffer.undo(), "Nothing to undo.")


def redo(app: "PlaitApp") -> None:
    if app.desk:
        from editor.ui.book.undo import redo_in_book

        if redo_in_book(app, app.desk):
            return
    _walked(app, app.buffer.redo(), "Nothing to redo.")


def _walked(app: "PlaitApp", position: Position | None, otherwise: str) -> None:
    if position is None:
        app.tell(otherwise)
    else:
        app.editor.move_cursor(position)
