"""Indenting, and moving list items, paragraphs and sections."""

from functools import partial
from typing import TYPE_CHECKING

from editor.markup.lists import item_at, prefix_of, with_numbers_of
from editor.markup.sections import section_at
from editor.text.lines import Position
from editor.text.words import outdent_length
from editor.ui.actions.edit import insert_typed, replace_range, selected_range
from editor.ui.actions.go_to import sections_of

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


def selected_lines(app: "PlaitApp") -> range:
    """A selection that ends at the very start of a line does not take that line."""
    start, end = selected_range(app)
    return range(start[0], end[0] + (1 if end[1] or end[0] == start[0] else 0))


def selected_paragraphs(app: "PlaitApp") -> range:
    lines, buffer = selected_lines(app), app.buffer
    return range(buffer.paragraph_at(lines[0]).first_line, buffer.paragraph_at(lines[-1]).stop_line)


def indent(app: "PlaitApp") -> None:
    """Indent the selected lines or the list item; elsewhere, type a tab or spaces to the next stop."""
    lines, size = selected_lines(app), app.config.tab_size
    texts = app.buffer.lines(lines.start, lines.stop)
    with_tabs = app.config.indent_with_tabs or texts[0].startswith("\t") or app.tab.needs_tabs
    if app.tab.place.selection or prefix_of(texts[0], app.document.markup).marker:
        unit = "\t" if with_tabs else " " * size
        _reindent(app, {index: (0, unit) for index, text in zip(lines, texts, strict=True) if text})
    else:
        insert_typed(app, "\t" if with_tabs else " " * (size - app.cursor[1] % size))


def outdent(app: "PlaitApp") -> None:
    lines = selected_lines(app)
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


def _move(app: "PlaitApp", lines: range, to: int) -> None:
    cursor, anchor = app.cursor, app.tab.place.anchor
    shift = app.buffer.move_lines(lines.start, lines.stop, to) - lines.start
    app.buffer_changed((cursor[0] + shift, cursor[1]), anchor=anchor and (anchor[0] + shift, anchor[1]))


def _move_items(app: "PlaitApp", *, upwards: bool) -> bool:
    """Swap the selected list items with their neighbour. False if whole paragraphs should move instead."""
    buffer, selected, line_at = app.buffer, selected_lines(app), app.editor.viewport.scanned.line
    item = partial(
        item_at,
        line_at,
        buffer.line_count,
        depth=min(line_at(selected[0]).depth, line_at(selected[-1]).depth),
    )
    if not (first := item(selected[0])) or not (last := item(selected[-1])):
        return False
    own, step = range(first.start, last.stop), -1 if upwards else 1
    beside = own.start - 1 if upwards else own.stop
    while 0 <= beside < buffer.line_count and line_at(beside).kind == "blank":
        beside += step
    if not (other := item(beside)):
        edges = buffer.lines(max(0, own.start - 1), own.start) + buffer.lines(own.stop, own.stop + 1)
        if is_inside := any(map(str.strip, edges)):
            app.tell(f"This is already the {'first' if upwards else 'last'} item at its level.")
        return is_inside
    upper, lower = (other, own) if upwards else (own, other)
    old = buffer.lines(upper.start, lower.stop)
    gap = old[len(upper) : -len(lower)]
    new = with_numbers_of(old, old[-len(lower) :] + gap + old[: len(upper)], app.document.markup)
    cursor, anchor, shift = app.cursor, app.tab.place.anchor, step * (len(other) + len(gap))
    replace_range(app, (upper.start, 0), (lower.stop - 1, len(old[-1])), buffer.newline.join(new))
    app.buffer_changed((cursor[0] + shift, cursor[1]), anchor=anchor and (anchor[0] + shift, anchor[1]))
    return True


def raise_paragraph(app: "PlaitApp") -> None:
    lines = selected_paragraphs(app)
    if not _move_items(app, upwards=True) and lines.start:
        _move(app, lines, app.buffer.paragraph_at(lines.start - 1).first_line)


def lower_paragraph(app: "PlaitApp") -> None:
    buffer, lines = app.buffer, selected_paragraphs(app)
    following = buffer.paragraph_at(lines[-1]).index + 1
    if not _move_items(app, upwards=False) and following < buffer.paragraph_count:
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
