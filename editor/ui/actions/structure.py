"""Indenting, rewrapping, and moving paragraphs and sections."""

from typing import TYPE_CHECKING

from editor.markup.lists import prefix_of
from editor.markup.rewrap import rewrap
from editor.markup.sections import section_at
from editor.text.lines import Position
from editor.text.words import column_after_visible, count_visible, outdent_length
from editor.ui.actions.edit import insert_typed, replace_range, selected_range
from editor.ui.actions.go_to import sections_of

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


def _selected_lines(app: "PlaitApp") -> range:
    """A selection that ends at the very start of a line does not take that line."""
    start, end = selected_range(app)
    return range(start[0], end[0] + (1 if end[1] or end[0] == start[0] else 0))


def _selected_paragraphs(app: "PlaitApp") -> range:
    lines, buffer = _selected_lines(app), app.buffer
    return range(buffer.paragraph_at(lines[0]).first_line, buffer.paragraph_at(lines[-1]).stop_line)


def indent(app: "PlaitApp") -> None:
    """Indent the selected lines or the list item; elsewhere, type a tab or spaces to the next stop."""
    lines, size = _selected_lines(app), app.config.tab_size
    texts = app.buffer.lines(lines.start, lines.stop)
    with_tabs = app.config.indent_with_tabs or texts[0].startswith("\t") or app.tab.needs_tabs
    if app.tab.place.selection or prefix_of(texts[0]).marker:
        unit = "\t" if with_tabs else " " * size
        _reindent(app, {index: (0, unit) for index, text in zip(lines, texts, strict=True) if text})
    else:
        insert_typed(app, "\t" if with_tabs else " " * (size - app.cursor[1] % size))


def outdent(app: "PlaitApp") -> None:
    lines = _selected_lines(app)
    lengths = [
        outdent_length(text, app.config.tab_size) for text in app.buffer.lines(lines.start, lines.stop)
    ]
    _reindent(app, {index: (length, "") for index, length in zip(lines, lengths, strict=True) if length})


def _reindent(app: "PlaitApp", changes: dict[int, tuple[int, str]]) -> None:
    """For each line: how many characters to take from its start, and what to put there."""

    def follow(position: Position) -> Position:
        taken, put = changes.get(position[0], (0, ""))
        return position[0], max(0, position[1] - taken) + (len(put) if position[1] or not anchor else 0)

    cursor, anchor = app.cursor, app.tab.place.anchor
    app.buffer.replace_many([((index, 0), (index, taken), put) for index, (taken, put) in changes.items()])
    app.buffer_changed(follow(cursor), anchor=anchor and follow(anchor))


def rewrap_paragraph(app: "PlaitApp") -> None:
    """Refill the paragraphs that the selection touches. The cursor stays after the same letter."""
    buffer, lines = app.buffer, _selected_paragraphs(app)
    old = buffer.lines(lines.start, lines.stop)
    while len(old) > 1 and not old[-1].strip():
        old.pop()
    new = rewrap(old, app.config.rewrap_width)
    if new == old:
        return
    index, column = app.cursor
    letters = count_visible([*old[: index - lines.start], buffer.line(index)[:column]])
    replace_range(app, (lines.start, 0), (lines.start + len(old) - 1, len(old[-1])), buffer.newline.join(new))
    offset, column = column_after_visible(new, letters)
    app.buffer_changed((lines.start + offset, column))


def _move(app: "PlaitApp", lines: range, to: int) -> None:
    cursor, anchor = app.cursor, app.tab.place.anchor
    shift = app.buffer.move_lines(lines.start, lines.stop, to) - lines.start
    app.buffer_changed((cursor[0] + shift, cursor[1]), anchor=anchor and (anchor[0] + shift, anchor[1]))


def raise_paragraph(app: "PlaitApp") -> None:
    lines = _selected_paragraphs(app)
    if lines.start:
        _move(app, lines, app.buffer.paragraph_at(lines.start - 1).first_line)


def lower_paragraph(app: "PlaitApp") -> None:
    buffer, lines = app.buffer, _selected_paragraphs(app)
    following = buffer.paragraph_at(lines[-1]).index + 1
    if following < buffer.paragraph_count:
        _move(app, lines, buffer.paragraph(following).stop_line)


async def raise_section(app: "PlaitApp") -> None:
    await _move_section(app, upwards=True)


async def lower_section(app: "PlaitApp") -> None:
    await _move_section(app, upwards=False)


async def _move_section(app: "PlaitApp", *, upwards: bool) -> None:
    """Swap the cursor's section with its neighbour of the same level."""
    sections = await sections_of(app)
    own = section_at(sections, app.cursor[0])
    if own is None:
        app.tell("The cursor is not in a section.")
        return
    for other in sections:
        adjacent = other.stop_line == own.first_line if upwards else other.first_line == own.stop_line
        if adjacent and other.level == own.level:
            _move(app, range(own.first_line, own.stop_line), other.first_line if upwards else other.stop_line)
            return
    app.tell(f"This is already the {'first' if upwards else 'last'} section at its level.")
