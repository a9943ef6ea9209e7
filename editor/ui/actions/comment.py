"""Turning lines into a comment, and back."""

from typing import TYPE_CHECKING

from editor.errors import BadRequest
from editor.markup.comment_signs import signs_of_code
from editor.text.lines import Position
from editor.ui.actions.structure import selected_lines

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_Edit = tuple[int, int, int, str]
"""A line, the columns to replace in it, and what goes there."""
_WOULD_PRINT = "A comment cannot stand here, and would be printed. Select the whole paragraph or block."


def toggle_comment(app: "PlaitApp") -> None:
    """The selected lines, or the cursor's. One undo step."""
    buffer, markup, lines = app.buffer, app.document.markup, selected_lines(app)
    line_at = app.editor.viewport.scanned.line
    own_signs = markup.comment_in(buffer.iter_lines())
    signs = own_signs or signs_of_code(app.tab.file_name, buffer.line(0))
    if signs is None:
        raise BadRequest("plait knows of no way to write a comment in this kind of file.")
    if own_signs and "verbatim" in (line_at(lines[0]).kind, line_at(lines[-1]).kind):
        raise BadRequest("This is verbatim text, in which a comment would be printed like the rest.")
    opener, closer = map(str.strip, signs)
    if closer and all(line_at(index).kind == "comment" for index in (lines[0], lines[-1])):
        lines = _whole_comment(app, lines, opener, closer)
    every = dict(zip(lines, buffer.lines(lines.start, lines.stop), strict=True))
    texts = {index: text for index, text in every.items() if text.strip()} or {lines[0]: every[lines[0]]}
    if closer:
        edits = _toggle_pair(texts, opener, closer)
    elif all(
        _opens_with(text, opener, not own_signs or line_at(at).kind == "comment")
        for at, text in texts.items()
    ):
        edits = [_without_opener(index, text, opener) for index, text in texts.items()]
    else:
        # Code is commented at its indent. Git and some markups see a comment only in the first column.
        column = 0 if own_signs else min(len(_indent(text)) for text in texts.values())
        edits = [(index, column, column, f"{opener} ") for index in texts]
    must_hide = own_signs and edits[0][3]
    if must_hide and _is_within_block(app, min(texts), closer):
        raise BadRequest(_WOULD_PRINT)
    cursor, anchor = app.cursor, app.tab.place.anchor
    _apply(app, edits, closer)
    if must_hide and not all(_is_hidden(app, index) for index in texts):
        buffer.undo()
        app.buffer_changed(cursor, anchor=anchor)
        raise BadRequest(_WOULD_PRINT)


def _is_within_block(app: "PlaitApp", index: int, closer: str) -> bool:
    """Whether some readers would take a comment here for more of the block above."""
    line_at, markup = app.editor.viewport.scanned.line, app.document.markup
    if closer:
        is_row = line_at(index).kind == "fixed" and line_at(index).continues and "|" in app.buffer.line(index)
        is_front_matter = index > 0 and all(line_at(at).kind == "syntax" for at in range(index + 1))
        return is_row or is_front_matter
    while index and line_at(index - 1).kind == "comment":
        index -= 1
    return not markup.has_comments_in_blocks and index > 0 and line_at(index - 1).kind in ("prose", "fixed")


def _is_hidden(app: "PlaitApp", index: int) -> bool:
    """Front matter, a formula or a passthrough is "syntax", and would pass the comment on."""
    scanned = app.editor.viewport.scanned
    return scanned.line(index).kind == "comment" or any(
        role == "comment" for *_, role in scanned.styles(index)
    )


def _indent(text: str) -> str:
    return text[: len(text) - len(text.lstrip(" \t"))]


def _opens_with(text: str, opener: str, is_sign_enough: bool) -> bool:
    """In a markup, the sign may also open something else, like org's `#+title`."""
    return f"{text.lstrip()} ".startswith(opener if is_sign_enough else f"{opener} ")


def _without_opener(index: int, text: str, opener: str) -> _Edit:
    start = text.index(opener)
    return index, start, start + len(opener) + text.startswith(f"{opener} ", start), ""


def _whole_comment(app: "PlaitApp", lines: range, opener: str, closer: str) -> range:
    buffer, first, last = app.buffer, lines[0], lines[-1]
    while first and opener not in buffer.line(first):
        first -= 1
    while last + 1 < buffer.line_count and closer not in buffer.line(last):
        last += 1
    return range(first, last + 1)


def _toggle_pair(texts: dict[int, str], opener: str, closer: str) -> list[_Edit]:
    first, last, whole = min(texts), max(texts), "\n".join(texts.values()).strip()
    if opener not in whole and closer not in whole:
        start, end = len(_indent(texts[first])), len(texts[last])
        return [(first, start, start, f"{opener} "), (last, end, end, f" {closer}")]

    def is_one_comment(text: str) -> bool:
        return text.startswith(opener) and text.find(closer, len(opener)) == len(text) - len(closer) > 0

    if is_one_comment(whole):
        comments = [(first, last)]
    elif all(is_one_comment(text.strip()) for text in texts.values()):
        comments = [(index, index) for index in texts]
    else:
        raise BadRequest("These lines hold a comment already, and one cannot go inside another.")
    edits: list[_Edit] = []
    for first, last in comments:
        opening, stop = _without_opener(first, texts[first], opener), texts[last].rindex(closer)
        start = max(stop - texts[last][:stop].endswith(" "), opening[2] if first == last else 0)
        edits += opening, (last, start, stop + len(closer), "")
    return edits


def _apply(app: "PlaitApp", edits: list[_Edit], closer: str) -> None:
    """The cursor and the selection stay with their letters."""

    def follow(position: Position) -> Position:
        line, column = position
        if anchor and not column:
            return position
        return line, column + sum(
            len(text) - (min(stop, column) - start)
            for index, start, stop, text in edits
            if index == line and start <= column and text != f" {closer}"
        )

    cursor, anchor = app.cursor, app.tab.place.anchor
    app.buffer.replace_many([((index, start), (index, stop), text) for index, start, stop, text in edits])
    app.buffer_changed(follow(cursor), anchor=anchor and follow(anchor))
