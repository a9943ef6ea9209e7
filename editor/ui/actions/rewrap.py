"""Refilling the paragraphs that the selection touches, and saying what was left alone."""

from collections import Counter
from collections.abc import Hashable
from itertools import islice
from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.markup.refill import rewrap
from editor.steps import Steps
from editor.text.lines import Position
from editor.text.plurals import counted
from editor.text.words import column_after_visible, count_visible
from editor.ui.actions.structure import selected_lines, selected_paragraphs

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_KEPT = {
    "heading": "headings",
    "fixed": "lines whose layout may matter",
    "verbatim": "code",
    "comment": "comments",
    "syntax": "markup",
    "prose": "text that might read otherwise",
}


async def rewrap_paragraph(app: "PlaitApp") -> None:
    """One undo step. The cursor stays after the same letter."""
    markup = app.document.markup
    if markup.is_known:
        lines = selected_paragraphs(app)
        _, state = await app.work("Rewrapping", app.document.steps.state_above(lines.start))
    elif app.tab.place.selection:
        lines, state = selected_lines(app), markup.start
    else:
        raise BadRequest(
            "plait does not know what is prose in this kind of file. Select the lines to rewrap."
        )
    edits, cursor, kept = await app.work("Rewrapping", _plan(app, lines, state))
    if edits:
        app.buffer.replace_many(edits)
        app.buffer_changed(cursor)
    if kept:
        kinds = ", ".join(_KEPT[kind] for kind, _ in kept.most_common())
        outcome = "Rewrapped the prose, and left" if edits else "Left"
        app.tell(f"{outcome} {counted(kept.total(), 'line')} alone: {kinds}.")


def _plan(
    app: "PlaitApp", lines: range, state: Hashable
) -> Steps[tuple[list[tuple[Position, Position, str]], Position, Counter[str]]]:
    """The edits, where the cursor will be, and how many lines of each kind stay."""
    buffer, edits, kept = app.buffer, [], Counter[str]()
    cursor, first, shift = app.cursor, lines.start, 0
    texts = islice(buffer.iter_lines(first), len(lines))
    below = islice(buffer.iter_lines(lines.stop - 1), 1, None)
    for old, new, kinds in rewrap(texts, app.config.rewrap_width, app.document.markup, state, below):
        kept.update(kinds)
        index, column = app.cursor[0] - first, app.cursor[1]
        first += len(old)
        if new != old:
            start = first - len(old)
            while len(old) > 1 and old[-1] == new[-1] and not old[-1].strip():
                del old[-1], new[-1]
            edits.append(((start, 0), (start + len(old) - 1, len(old[-1])), buffer.newline.join(new)))
            if 0 <= index < len(old):
                offset, column = column_after_visible(new, count_visible([*old[:index], old[index][:column]]))
                cursor = start + shift + offset, column
            shift += len(new) - len(old)
            if index >= len(old):
                cursor = app.cursor[0] + shift, column
        yield (first - lines.start) / len(lines)
    return edits, cursor, kept
