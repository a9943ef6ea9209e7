"""A paragraph as some version had it, and bringing it back."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from editor.errors import BadRequest
from editor.history.splice.counterparts import counterpart
from editor.history.versions import Versions
from editor.markup.markup import Markup
from editor.rope.pieces import Piece, Span
from editor.rope.text import Paragraph, Text
from editor.store.records import Version, part_length
from editor.text.lines import Lines, with_line_ends
from editor.text.paragraphs import BLANK, split_spacing

_NEIGHBOUR_PIECES = 500


class Passage(NamedTuple):
    """A paragraph as one version had it: a wording, or a result of a search."""

    text: str
    """The paragraph without the blank lines around it."""
    version: str
    time_s: float
    forks: list[str]
    """Where it was written."""
    piece_index: int
    half_typed: bool = False
    author: str | None = None
    is_undone: bool = False
    """For a result of a search: whether no fork and no named version descends from its version."""


def own_pieces(
    versions: Versions, version: Version, only_id: int | None = None
) -> Iterator[tuple[int, Piece]]:
    """The pieces that a version wrote, each with its index in that version."""
    for index, part in own_parts(version):
        if isinstance(part, Piece):
            if only_id in (None, part.id):
                yield index, part
        elif only_id is None or part.start <= only_id + part.key < part.stop:
            pieces = enumerate(versions.store.runs.pieces(*part[:3]), index)
            yield from (each for each in pieces if only_id in (None, each[1].id))


def own_parts(version: Version) -> Iterator[tuple[int, Piece | Span]]:
    """The same, with chunks left unread."""
    shift = 0
    for start, stop, parts in version.changes:
        index = start + shift
        for part in parts:
            if isinstance(part, Piece | Span):
                yield index, part
            index += part_length(part)
        shift = index - stop


def body_of(paragraph: str) -> str:
    words = split_spacing(paragraph)[0]
    lead = words[: len(words) - len(words.lstrip(BLANK))]
    return words[max(lead.rfind("\n"), lead.rfind("\r")) + 1 :]


def wording_key(text: str) -> str:
    """Equal for texts that count as one wording: line ends and last spaces make no difference."""
    return with_line_ends(text, "\n").rstrip()


def forerunners(source: Text, passage: Passage, earlier: Text) -> Iterator[str]:
    """What the passage may have been made from, in the version before its own; the likeliest first.

    That is the same paragraph if it stood nearby, or else what stood in or above its place.
    """
    index, own_id = passage.piece_index, source.piece(passage.piece_index).id
    low = max(0, index - _NEIGHBOUR_PIECES)
    nearby = enumerate(earlier.pieces(low, index + _NEIGHBOUR_PIECES), low)
    same = sorted((at for at, piece in nearby if piece.id == own_id), key=lambda at: abs(at - index))
    for at in (*same, index, index - 1):
        if 0 <= at < earlier.piece_count:
            yield earlier.body_text(earlier.paragraph_of_piece(at))


def place_passage(
    source: Text, passage: Passage, target: Text, line: int | None, markup: Markup[Any]
) -> tuple[Lines, Lines]:
    """Lines to take and lines to replace. Replacing leaves the target's spacing, and all else, alone."""
    paragraph = source.paragraph_of_piece(passage.piece_index)
    if line is None:
        found, is_same = _find_again(source, passage.piece_index, target)
        if found is None or not is_same:
            if found and (gap := _gap_left(source, paragraph, target, found)):
                return source.body_lines(paragraph), gap
            whole = paragraph.first_line, paragraph.stop_line
            place = found.stop_line if found else _place_by_words(source, whole, target, markup)
            return whole, (place, place)
        line = found.first_line
    return source.body_lines(paragraph), target.body_lines(target.paragraph_at(line))


def _gap_left(source: Text, paragraph: Paragraph, target: Text, above: Paragraph) -> Lines | None:
    """The place between the blank lines that stood around a paragraph, if cutting it left them all."""
    if not paragraph.index:
        return None
    start, stop = source.body_lines(paragraph)
    blank_above = start - source.body_lines(source.paragraph(paragraph.index - 1))[1]
    first, last = target.body_lines(above)[1] + blank_above, above.stop_line - (paragraph.stop_line - stop)
    return (first, min(last, first + 1)) if blank_above and first <= last < above.stop_line else None


def _find_again(source: Text, piece_index: int, target: Text) -> tuple[Paragraph | None, bool]:
    """The same paragraph in the target, or else the nearest above it that is still there. One pass."""
    own_id = source.paragraph_of_piece(piece_index).id
    above = source.pieces(max(0, piece_index - _NEIGHBOUR_PIECES), piece_index)
    ranks = {piece.id: rank for rank, piece in enumerate(above)} | {own_id: _NEIGHBOUR_PIECES}
    wanted = source.piece(piece_index).text
    candidates = [
        (ranks[piece.id], piece.text == wanted, -abs(at - piece_index), at)
        for at, piece in enumerate(target.pieces())
        if piece.id in ranks
    ]
    if not candidates:
        return None, False
    rank, *_, at = max(candidates)
    return target.paragraph_of_piece(at), rank == _NEIGHBOUR_PIECES


def _place_by_words(source: Text, lines: Lines, target: Text, markup: Markup[Any]) -> int:
    try:
        return counterpart(source, lines, target, markup)[0]
    except BadRequest:  # nothing of that version is left to go by
        return target.line_count
