"""Where in the text a version differs from its parent."""

from itertools import islice
from os.path import commonprefix

from editor.history.versions import Versions
from editor.store.records import part_length
from editor.text.lines import Position, position_after

_SEARCHED_PIECES = 5000
_COMPARED_PIECES = 16


def place_of_change(versions: Versions, key: int, *, in_parent: bool = False) -> tuple[Position, Position]:
    """The start and end of the version's first change, in its own text or its first parent's.

    O(log n) for typing. For a change of very many paragraphs the range covers only the first few.
    """
    version = versions[key]
    if not version.parents or not version.changes:
        return (0, 0), (0, 0)
    old, new = versions.text(version.parents[0]), versions.text(key)
    start, old_stop, parts = version.changes[0]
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
    head = len(commonprefix([before, after]))  # noqa: RUF071
    tail = len(commonprefix([before[head:][::-1], after[head:][::-1]]))  # noqa: RUF071
    text, shown = (old, before) if in_parent else (new, after)
    origin = text.first_line_of_piece(start), 0
    for piece_index in reversed(range(min(start, text.piece_count))):  # a long line may begin pieces earlier
        column = position_after((0, 0), text.piece(piece_index).text)
        origin = origin[0], origin[1] + column[1]
        if column[0]:
            break
    return position_after(origin, shown[:head]), position_after(origin, shown[: len(shown) - tail])
