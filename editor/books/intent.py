"""The record of a change to many files, from which it can be finished or undone."""

from typing import NamedTuple

from editor.books.shelf import Shelf
from editor.errors import HistoryError
from editor.shape.shape import Member
from editor.store.labels import ForkState


class Move(NamedTuple):
    """One file, as it is and as it will be."""

    old: Member | None
    new: Member | None

    @property
    def member(self) -> Member:
        member = self.new or self.old
        assert member is not None
        return member


class Intent(NamedTuple):
    id: str
    fork: str
    state: ForkState
    """The book's fork, and where it will stand."""
    moves: list[Move]
    settings: tuple[str | None, str | None]
    """The text of `plait.toml`, before and after."""

    def backwards(self) -> "Intent":
        return self._replace(moves=[Move(new, old) for old, new in self.moves], settings=self.settings[::-1])


def stored_intent(shelf: Shelf) -> Intent | None:
    if (note := shelf.book.labels.stored_note("intent")) is None:
        return None
    try:
        intent_id, fork, state, moves, (before, after) = note
        moves = [Move(old and Member(*old), new and Member(*new)) for old, new in moves]
        return Intent(intent_id, fork, ForkState(*state), moves, (before, after))
    except (TypeError, ValueError) as error:
        raise HistoryError("the book's history is damaged (try `plait check`)") from error
