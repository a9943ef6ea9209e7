"""Where in the text a version differs from its parent."""

from collections.abc import Sequence
from itertools import islice
from os.path import commonprefix

from editor.history.versions import Versions
from editor.rope.text import Text
from editor.store.records import Change, part_length
from editor.text.lines import Position, position_after

_SEARCHED_PIECES = 5000
_COMPARED_PIECES = 16


def place_of_change(versions: Versions, key: int, *, in_parent: bool = False) -> tuple[Position, Position]:
    """The start and end of a version's first change, in its own text or its first parent's."""
    version = versions[key]
    old, new = versions.text(version.parents[0]), versions.text(key)
    return place_of_changes(old, new, version.changes, in_old=in_parent)


def place_of_changes(
    old: Text, new: Text, changes: Sequence[Change], *, in_old: bool = False
) -> tuple[Position, Position]:
    """O(log n) for typing. For a change of very many paragraphs the range covers only the first few."""
    if not changes:
        return (0, 0), (0, 0)
    start, old_stop, parts = changes[0]
    new_stop = start + sum(map(part_length, parts))
    pairs = zip(old.pieces(start, old_stop), new.pieces(start, new_stop), strict=False)
    for old_piece, new_piece in islice(pairs, _SEARCHED_PIECES):
        if old_piece.text != new_piece.text:
            break
        start += 1
    before, after = (
        "".join(piece.text for piece in text.pieces(start, min(stop, start + _COMPARED_PIECES)))
        for text, stop in ((old, old_stop), (new, new_stop))
    )
    text, shown, other = (old, before, after) if in_old else (new, after, before)
    first, last, _ = changed_range(shown, other)
    origin = text.first_line_of_piece(start), 0
    for piece_index in reversed(range(min(start, text.piece_count))):  # a long line may begin pieces earlier
        column = position_after((0, 0), text.piece(piece_index).text)
        origin = origin[0], origin[1] + column[1]
        if column[0]:
            break
    return position_after(origin, shown[:first]), position_after(origin, shown[:last])


def changed_range(text: str, other: str) -> tuple[int, int, int]:
    """The range of `text` that differs from `other`, and the length of what `other` has there."""
    head = len(commonprefix([text, other]))  # noqa: RUF071 (by character is what we want)
    tail = len(commonprefix([text[head:][::-1], other[head:][::-1]]))  # noqa: RUF071
    return head, len(text) - tail, len(other) - tail - head
