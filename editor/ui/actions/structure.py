"""Indenting, and moving list items, paragraphs and sections."""

from functools import partial
from typing import TYPE_CHECKING

from editor.markup.lists import item_at, nested_marker, prefix_of, with_numbers_of
from editor.markup.moves import has_room_above, scan_alike
from editor.markup.sections import section_at
from editor.text.lines import Position
from editor.text.words import outdent_length
from editor.ui.actions.edit import insert_typed, replace_range, selected_range
from editor.ui.actions.go_to import sections_of

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_MOST_PARAGRAPHS_IN_BLOCK = 200
_MOST_LINES_IN_ITEM = 200
_WOULD_CHANGE_MARKUP = "Not moved: that would take text into or out of code, a list or other markup."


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
    unit, markup = "\t" if with_tabs else " " * size, app.document.markup
    lead, marker, *_ = prefix_of(texts[0], markup)
    if marker and not app.tab.place.selection:
        above = app.buffer.lines(max(0, lines.start - _MOST_LINES_IN_ITEM), lines.start)
        is_item = app.editor.viewport.scanned.line(lines.start).opens_item
        new = nested_marker(marker, lead + unit, reversed(above), markup) if is_item else marker
        _reindent(app, {lines.start: (len(lead + marker), lead + unit + new)})
    elif app.tab.place.selection:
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
    if not _may_become(app, range(upper.start, lower.stop), new):
        app.tell(_WOULD_CHANGE_MARKUP)
        return True
    cursor, anchor, shift = app.cursor, app.tab.place.anchor, step * (len(other) + len(gap))
    replace_range(app, (upper.start, 0), (lower.stop - 1, len(old[-1])), buffer.newline.join(new))
    app.buffer_changed((cursor[0] + shift, cursor[1]), anchor=anchor and (anchor[0] + shift, anchor[1]))
    return True


def _may_become(app: "PlaitApp", lines: range, new: list[str]) -> bool:
    """Whether the lines, and the paragraph after them, mean the same in this new order."""
    buffer = app.buffer
    top, state = app.editor.viewport.scanned.state_above(lines.start)
    bottom = buffer.paragraph_at(min(lines.stop, buffer.line_count - 1)).stop_line
    changed = [*buffer.lines(top, lines.start), *new, *buffer.lines(lines.stop, bottom)]
    return scan_alike(app.document.markup, state, buffer.lines(top, bottom), changed)


def _with_its_block(app: "PlaitApp", lines: range) -> range:
    """Paragraphs, with the rest of any fence, comment or list item that they are a part of."""
    buffer = app.buffer

    def is_edge(line: int) -> bool:
        if not 0 < line < buffer.line_count:
            return True
        _, state = app.editor.viewport.scanned.state_above(line)
        paragraph = buffer.lines(line, buffer.paragraph_at(line).stop_line)
        return has_room_above(app.document.markup, state, paragraph)

    for _ in range(_MOST_PARAGRAPHS_IN_BLOCK):
        if not is_edge(lines.start):
            lines = range(buffer.paragraph_at(lines.start - 1).first_line, lines.stop)
        elif not is_edge(lines.stop):
            lines = range(lines.start, buffer.paragraph_at(lines.stop).stop_line)
        else:
            break
    return lines


def _move_paragraphs(app: "PlaitApp", *, upwards: bool) -> None:
    """Swap the selected paragraphs with the next, or whole blocks where that would break into one."""
    buffer, own, line_at = app.buffer, selected_paragraphs(app), app.editor.viewport.scanned.line
    for as_blocks in False, True:
        own = _with_its_block(app, own) if as_blocks else own
        index = buffer.paragraph_at(own[0]).index - 1 if upwards else buffer.paragraph_at(own[-1]).index + 1
        if not 0 <= index < buffer.paragraph_count:
            return
        other = range(buffer.paragraph(index).first_line, buffer.paragraph(index).stop_line)
        other = _with_its_block(app, other) if as_blocks else other
        upper, lower = (other, own) if upwards else (own, other)
        if not as_blocks and any(line_at(each.start).opens_item for each in (upper, lower)):
            continue  # an item's later paragraphs would pass to another item
        new = [*buffer.lines(lower.start, lower.stop), "", *buffer.lines(upper.start, upper.stop)]
        if upper.stop == lower.start and _may_become(app, range(upper.start, lower.stop), new):
            _move(app, own, other.start if upwards else other.stop)
            return
    app.tell(_WOULD_CHANGE_MARKUP)


def raise_paragraph(app: "PlaitApp") -> None:
    if not _move_items(app, upwards=True):
        _move_paragraphs(app, upwards=True)


def lower_paragraph(app: "PlaitApp") -> None:
    if not _move_items(app, upwards=False):
        _move_paragraphs(app, upwards=False)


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
