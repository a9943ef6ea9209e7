"""Paragraphs that were cut and pasted back unseen: by outside edits, or with a reopening in between."""

from collections.abc import Iterator
from itertools import islice

from editor.history.rewrite import Rewrite
from editor.history.versions import Versions
from editor.rope.pieces import Piece

VERSIONS_SEARCHED = 16
_PIECES_SEARCHED = 2000
_MIN_WORDS = 3  # a rule or a bare "Yes." recurs without being the same paragraph


def with_returns(versions: Versions, parent: int, change: Rewrite) -> Rewrite:
    """The change, with each new paragraph made kin to one of the same words that lately left the text."""
    written = [part for each in change.changes for part in each.parts if isinstance(part, Piece)]
    if not written:
        return change
    text = versions.text(parent)
    with_a_past = {piece.id for start, stop, _ in change.changes for piece in text.pieces(start, stop)}
    with_a_past.update(new for new, _ in change.kin)
    newcomers = {_words(piece): piece.id for piece in written if piece.id not in with_a_past}
    kin = list(change.kin)
    for piece in islice(_lately_removed(versions, parent), _PIECES_SEARCHED if newcomers else 0):
        words = _words(piece)
        if len(words) >= _MIN_WORDS and (new := newcomers.pop(words, piece.id)) != piece.id:
            kin.append((new, piece.id))
    return Rewrite(change.changes, kin)


def _lately_removed(versions: Versions, key: int) -> Iterator[Piece]:
    for version in islice(versions.first_parents(key), VERSIONS_SEARCHED):
        kept = {part.id for part in version.own_parts() if isinstance(part, Piece)}
        for start, stop, _ in version.changes if version.parents else ():
            pieces = versions.text(version.parents[0]).pieces(start, stop)
            yield from (piece for piece in pieces if piece.id not in kept)


def _words(piece: Piece) -> tuple[str, ...]:
    return tuple(piece.text.split())
