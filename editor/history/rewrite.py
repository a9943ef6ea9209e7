"""From new text to changes: which paragraphs stay and which are reworded."""

from collections.abc import Hashable, Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from editor.diff.alignment import longest_rise
from editor.errors import BadRequest
from editor.history.identity import Identities
from editor.rope import pieces
from editor.rope.pieces import Piece
from editor.rope.text import Text
from editor.store.records import Change
from editor.text.lines import Position, split_lines

_BATCH_PIECES = 256


class Rewrite(NamedTuple):
    changes: list[Change]
    kin: list[tuple[int, int]]


def rewrite_by_edits(
    base: Text, edits: Sequence[tuple[Position, Position, str]], identities: Identities
) -> Rewrite:
    """The changes made by very many ascending edits, at O(the text that they span) in all."""
    start, first_line, spanned = base.pieces_of_lines(edits[0][0][0], edits[-1][1][0])
    old = "".join(piece.text for piece in spanned)
    lines, ends = split_lines(old)
    line_offsets = list(
        accumulate((len(line + end) for line, end in zip(lines, ends, strict=True)), initial=0)
    )

    def offset(position: Position) -> int:
        line, column = position[0] - first_line, position[1]
        if not 0 <= column <= len(lines[line]):
            raise BadRequest(f"there is no column {column} in line {position[0] + 1}")
        return line_offsets[line] + column

    parts: list[str] = []
    kept_from = 0
    for first, last, new in edits:
        parts += old[kept_from : offset(first)], new
        kept_from = offset(last)
    text = "".join([*parts, old[kept_from:]])
    return rewrite(base, start, start + len(spanned), text, identities, in_place=True)


def rewrite(
    base: Text, start: int, stop: int, text: str, identities: Identities, *, in_place: bool = False
) -> Rewrite:
    """The least changes that put `text` in place of pieces start..stop. Near-linear in what differs.

    `in_place` promises that no paragraph has moved: if they are as many as before, none need be matched.
    """
    recut = recut_of(base, start, stop, text)
    if recut is None:
        return Rewrite([], [])
    old, cut = recut.old, recut.cut()
    if in_place and len(cut) == len(old):
        reworded = [Piece(piece.id, *each) for piece, each in zip(old, cut, strict=True)]
        return Rewrite(changes_between(old, reworded, recut.first), [])
    new, kin = identities.assign(old, cut)
    return Rewrite(changes_between(old, new, recut.first), kin)


class Recut(NamedTuple):
    """The pieces `old`, which begin at piece `first`, and the text that they give way to."""

    first: int
    old: list[Piece]
    text: str
    old_cuts: list[int]

    def cut(self) -> list[tuple[str, bool]]:
        return pieces.cut(self.text, self.old[0].opens_paragraph if self.first else True, self.old_cuts)


def recut_of(base: Text, start: int, stop: int, text: str) -> Recut | None:
    """What must be cut afresh to put `text` in place of pieces start..stop; None if they are equal."""
    start, stop, text = _without_shared_ends(base, start, stop, text)
    if start == stop and not text:
        return None
    # One neighbour on each side takes part, since the edit may have joined it or given it blank lines.
    first, last = max(0, start - 1), min(base.piece_count, stop + 1)
    old = list(base.pieces(first, last))
    above = old[0].text if first < start else ""
    below = old[-1].text if stop < last else ""
    old_cuts = [len(above), len(above) + len(text)]
    if len(text) < pieces.PIECE_CHARS // 8:  # too little for a piece of its own
        del old_cuts[0 if above else 1]
    return Recut(first, old, above + text + below, old_cuts)


def rewrite_together(recuts: Sequence[Recut], identities: Identities) -> Rewrite:
    """Ascending ones, matched as one so that a paragraph may move from one to another. It reads no rope."""
    cuts = [each.cut() for each in recuts]
    new, kin = identities.assign([piece for each in recuts for piece in each.old], [*chain(*cuts)])
    bounds = pairwise(accumulate(map(len, cuts), initial=0))
    changes = [
        change
        for each, (start, stop) in zip(recuts, bounds, strict=True)
        for change in changes_between(each.old, new[start:stop], each.first)
    ]
    return Rewrite(changes, kin)


def _without_shared_ends(base: Text, start: int, stop: int, text: str) -> tuple[int, int, str]:
    low, high = 0, len(text)
    for piece in base.pieces(start, stop):
        if not text.startswith(piece.text, low):
            break
        start, low = start + 1, low + len(piece.text)
    while start < stop:
        for piece in reversed(list(base.pieces(max(start, stop - _BATCH_PIECES), stop))):
            if not text.endswith(piece.text, low, high):
                return start, stop, text[low:high]
            stop, high = stop - 1, high - len(piece.text)
    return start, stop, text[low:high]


def changes_between(old: Sequence[Piece], new: Sequence[Piece], offset: int) -> list[Change]:
    """Changes that keep as many pieces as can stay in order. `old` begins at piece `offset`. O(n log n)."""
    changes = []
    old_next = new_next = 0
    for old_index, new_index in (*kept_in_order(old, new), (len(old), len(new))):
        if old_index > old_next or new_index > new_next:
            changes.append(Change(offset + old_next, offset + old_index, new[new_next:new_index]))
        old_next, new_next = old_index + 1, new_index + 1
    return changes


def kept_in_order(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int, int]]:
    """(old index, new index) of as many equal items as need not have moved. O(n log n)."""
    places: dict[Hashable, list[int]] = {}
    for index in reversed(range(len(old))):
        places.setdefault(old[index], []).append(index)
    pairs = [(places[item].pop(), index) for index, item in enumerate(new) if places.get(item)]
    return [pairs[at] for at in longest_rise([old_index for old_index, _ in pairs])]
