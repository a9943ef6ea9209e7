"""Bringing lines of one text into another, and moving them within one."""

from collections.abc import Sequence
from itertools import islice

from editor.disk import files
from editor.errors import BadRequest
from editor.history.identity import Identities
from editor.history.rewrite import Rewrite
from editor.history.splice.assembly import (
    Excerpt,
    Material,
    assemble,
    last_piece,
    material_of_lines,
    pop_piece,
)
from editor.history.versions import Versions, require_size
from editor.rope.pieces import Piece
from editor.rope.text import Text
from editor.text.lines import Lines, count_line_ends, with_line_ends
from editor.text.paragraphs import ends_with_blank_line, opens_with_blank_line, split_spacing


def plan_splice(
    target: Text, replaced: Lines, source: Text, taken: Lines, identities: Identities, *, carry: bool
) -> Rewrite:
    """The changes that put the `taken` lines in place of the `replaced` ones, as paragraphs of their own.

    They are borrowed in O(log n), unless `carry` is set or their line ends must be converted.
    """
    _require_range(target, replaced)
    _require_range(source, taken)
    above = material_of_lines(target, 0, replaced[0])
    middle = material_of_lines(source, *taken)
    below = material_of_lines(target, replaced[1], target.line_count)
    if not middle:
        raise BadRequest("there is no text in those lines to splice")
    newline = (target if target.line_count > 1 else source).usual_line_end()
    if source.line_count > 1 and source.usual_line_end() != newline:
        middle = [piece._replace(text=with_line_ends(piece.text, newline)) for piece in _pieces(middle)]
    elif carry:
        middle = [*_pieces(middle)]
    if above and not below and not material_of_lines(target, *replaced):
        _end_with_blank_line(above, newline)
    if below and _reaches_end(source, taken[1]):
        if opens_with_blank_line(target.line(replaced[1])):
            _end_with_line_end(middle, newline)
        else:
            _end_with_blank_line(middle, newline)
    return assemble(target, [*above, *middle, *below], identities)


def require_room(
    versions: Versions, key: int, replaced: Lines, origin: Versions, source: int, taken: Lines
) -> None:
    """Refuse a splice that would pass the size limit, before any text is copied for it. O(tail x log n)."""
    total = versions.store.checkpoints.size_bytes(key)
    if total + origin.store.checkpoints.size_bytes(source) > files.MAX_BYTES:
        require_size(total + _size_bytes(origin, source, taken) - _size_bytes(versions, key, replaced))


def _size_bytes(versions: Versions, key: int, lines: Lines) -> int:
    text = versions.text(key)
    _require_range(text, lines)
    return sum(
        len(material.text.encode("utf-8", "surrogatepass"))
        if isinstance(material, Piece)
        else versions.store.checkpoints.size_bytes(key, material.start, material.stop)
        for material in material_of_lines(text, *lines)
    )


def plan_move(text: Text, moved: Lines, before_line: int, identities: Identities) -> tuple[Rewrite, int]:
    """The changes that move lines elsewhere, borrowing from `text` itself, and the lines' new start."""
    _require_range(text, moved)
    _require_range(text, (before_line, before_line))
    top, seam, bottom = sorted((*moved, before_line))
    upper, lower = material_of_lines(text, top, seam), material_of_lines(text, seam, bottom)
    if moved[0] <= before_line <= moved[1] or not upper or not lower:
        return Rewrite([], []), moved[0]
    lower_lines = min(bottom, text.line_count - 1) - seam
    if _reaches_end(text, bottom):  # the two trade spacing, so that the text ends as it did
        upper_piece, lower_piece = pop_piece(upper), pop_piece(lower)
        upper_words, upper_spacing = split_spacing(upper_piece.text)
        lower_words, lower_spacing = split_spacing(lower_piece.text)
        if upper_words and lower_words:
            upper_piece = upper_piece._replace(text=upper_words + lower_spacing)
            lower_piece = lower_piece._replace(text=lower_words + upper_spacing)
            lower_lines += count_line_ends(upper_spacing) - count_line_ends(lower_spacing)
        upper.append(upper_piece)
        lower.append(lower_piece)
    above, below = material_of_lines(text, 0, top), material_of_lines(text, bottom, text.line_count)
    change = assemble(text, [*above, *lower, *upper, *below], identities)
    return change, top if before_line == top else top + lower_lines


def _require_range(text: Text, lines: Lines) -> None:
    if not 0 <= lines[0] <= lines[1] <= text.line_count:
        raise BadRequest(f"there are no lines {lines[0] + 1}-{lines[1]}: the text has {text.line_count}")


def _reaches_end(text: Text, stop_line: int) -> bool:
    return list(islice(text.iter_lines(stop_line), 2)) in ([], [""])


def _pieces(materials: Sequence[Material]) -> list[Piece]:
    return [
        piece
        for material in materials
        for piece in (material.text.pieces(*material[1:]) if isinstance(material, Excerpt) else [material])
    ]


def _end_with_line_end(materials: list[Material], newline: str) -> None:
    if not last_piece(materials[-1]).text.endswith(("\n", "\r")):
        _append(materials, newline)


def _end_with_blank_line(materials: list[Material], newline: str) -> None:
    _end_with_line_end(materials, newline)
    while not ends_with_blank_line(last_piece(materials[-1]).text):  # twice where an LF completes a CR
        _append(materials, newline)


def _append(materials: list[Material], text: str) -> None:
    piece = pop_piece(materials)
    materials.append(piece._replace(text=piece.text + text))
