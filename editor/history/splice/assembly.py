"""Putting a new text together from excerpts of a target, excerpts of a source, and loose pieces."""

from collections.abc import Iterable
from typing import NamedTuple

from editor.history.identity import Identities
from editor.history.rewrite import Rewrite
from editor.rope.pieces import Piece, are_apart, cut
from editor.rope.rope import Borrowed
from editor.rope.text import Text
from editor.store.records import Change, Part
from editor.text.lines import offset_of_line


class Excerpt(NamedTuple):
    """Pieces start..stop of a text, by reference."""

    text: Text
    start: int
    stop: int

    def leads_to(self, other: "Excerpt") -> bool:
        return self.text is other.text and self.stop == other.start


Material = Excerpt | Piece


def material_of_lines(text: Text, start: int, stop: int) -> list[Material]:
    """Lines start..stop with their ends: an excerpt, and at each side perhaps a fragment. O(log n)."""
    (first, first_offset), (last, last_offset) = _place_of_line(text, start), _place_of_line(text, stop)

    def fragment(index: int, low: int, high: int | None) -> list[Material]:
        piece = text.piece(index)
        return [piece._replace(text=piece.text[low:high])]

    if first == last:
        return fragment(first, first_offset, last_offset) if first_offset < last_offset else []
    material = fragment(first, first_offset, None) if first_offset else []
    if first + bool(first_offset) < last:
        material.append(Excerpt(text, first + bool(first_offset), last))
    return material + (fragment(last, 0, last_offset) if last_offset else [])


def _place_of_line(text: Text, line: int) -> tuple[int, int]:
    """(piece index, offset in it) of a line's start; past the last line, of the end of the text."""
    if line >= text.line_count:
        return text.piece_count, 0
    index, first_line, pieces = text.pieces_of_lines(line, line - 1)
    offset = offset_of_line(pieces[0].text, line - first_line) if pieces else 0
    return (index + 1, 0) if pieces and offset == len(pieces[0].text) else (index, offset)


def first_piece(material: Material) -> Piece:
    return material if isinstance(material, Piece) else material.text.piece(material.start)


def last_piece(material: Material) -> Piece:
    return material if isinstance(material, Piece) else material.text.piece(material.stop - 1)


def pop_piece(materials: list[Material]) -> Piece:
    """Take the last piece off the list."""
    last = materials.pop()
    if isinstance(last, Excerpt) and last.stop - last.start > 1:
        materials.append(last._replace(stop=last.stop - 1))
    return last_piece(last)


def assemble(target: Text, materials: Iterable[Material], identities: Identities) -> Rewrite:
    """The changes that turn `target` into the materials joined. O(materials x log n).

    Excerpts of `target` stay in place as far as their order allows; all other excerpts are borrowed, so
    they must be of one text. A loose piece is at most one paragraph. Where two materials meet in the middle
    of a paragraph, their pieces are cut afresh.
    """
    joined, kin = _join(materials, identities)
    changes = []
    parts: list[Part] = []
    kept_until = 0
    for material in (*joined, Excerpt(target, target.piece_count, target.piece_count)):
        if isinstance(material, Piece):
            parts.append(material)
        elif material.text is not target or material.start < kept_until:
            parts.append(Borrowed(material.start, material.stop))
        else:
            if parts or material.start > kept_until:
                changes.append(Change(kept_until, material.start, parts))
            parts, kept_until = [], material.stop
    return Rewrite(changes, kin)


def _join(
    materials: Iterable[Material], identities: Identities
) -> tuple[list[Material], list[tuple[int, int]]]:
    joined: list[Material] = []
    kin: list[tuple[int, int]] = []
    for material in materials:
        previous = joined[-1] if joined else None
        if isinstance(previous, Excerpt) and isinstance(material, Excerpt) and previous.leads_to(material):
            joined[-1] = previous._replace(stop=material.stop)
            continue
        right = first_piece(material)
        if right.opens_paragraph if previous is None else are_apart(last_piece(previous), right):
            joined.append(material)
            continue
        old = [right] if previous is None else [pop_piece(joined), right]
        opens = previous is None or old[0].opens_paragraph
        new, new_kin = identities.assign(old, cut("".join(p.text for p in old), opens, [len(old[0].text)]))
        joined += new
        kin += new_kin
        if isinstance(material, Excerpt) and material.stop - material.start > 1:
            joined.append(material._replace(start=material.start + 1))
    return joined, kin
