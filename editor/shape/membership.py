"""What a chapter's own history knows of its book.

Forking, naming or switching a book opens only the chapters whose text changes. Each of the others catches up
when it is next opened, alone or in the book: it gains the labels that it lacks, and holds the book's fork.
"""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from editor.buffer.forks import Forks
from editor.errors import HistoryError
from editor.store.labels import ForkState
from editor.store.records import id_of, key_of
from editor.store.sync_notes import remote_of

if TYPE_CHECKING:
    from editor.shape.shape_history import ShapeHistory

_open_book: "ContextVar[ShapeHistory | None]" = ContextVar("open book", default=None)


class Membership(NamedTuple):
    """The `book` note of a chapter's history."""

    book_id: str
    member_id: str
    fork: str
    """The book's fork when the chapter last caught up. If the file holds another, it was switched alone."""
    intent: str = ""
    """The last change to many files that the chapter has been through."""


def membership_of(forks: Forks) -> Membership | None:
    match forks.labels.stored_note("book"):
        case [str(book), str(member), str(fork), str(intent)] if re.fullmatch("[0-9a-f]+", book + member):
            return Membership(book, member, fork, intent)
    return None


def synced_folder(forks: Forks) -> Path | None:
    """The folder of this history's book, if it is in one that has a remote."""
    if (membership := membership_of(forks)) is None:
        return None
    from editor.shape.shape_history import ShapeHistory, database_of

    if not database_of(membership.book_id).exists():
        return None
    with closing(ShapeHistory(membership.book_id)) as book:
        folder = book.labels.stored_note("folder")
        return Path(folder) if isinstance(folder, str) and remote_of(book.store) else None


@contextmanager
def within(book: "ShapeHistory") -> Iterator[None]:
    """Chapters that are opened meanwhile ask this history, and need not open it again."""
    token = _open_book.set(book)
    try:
        yield
    finally:
        _open_book.reset(token)


def follow_book(forks: Forks) -> None:
    """For any history that is being opened, before its file is looked at. One read if it is in no book."""
    if (membership := membership_of(forks)) is None:
        return
    from editor.shape.shape_history import ShapeHistory, database_of

    with suppress(HistoryError):  # a chapter opens whatever befalls its book
        if (book := _open_book.get()) and book.id == membership.book_id:
            _follow(forks, book, membership)
        elif database_of(membership.book_id).exists():
            with closing(ShapeHistory(membership.book_id)) as book:
                _follow(forks, book, membership)


def _follow(forks: Forks, book: "ShapeHistory", membership: Membership) -> None:
    held = forks.labels.stored_note("file")
    if isinstance(held, list) and held:
        with forks.versions.store.atomically():
            if (fork := catch_up(forks, book, membership, held[0])) != held[0]:
                forks.labels.set_note("file", [fork, *held[1:]])
            forks.versions.store.try_flush()


def catch_up(forks: Forks, book: "ShapeHistory", membership: Membership, held_fork: str) -> str:
    """Give the chapter the book's labels, and return the fork that its file now holds. O(new labels)."""
    labels, log, fork = forks.labels, forks.versions.store.log, book.fork

    def own_key(book_key: int) -> int | None:
        version = book.version_of(membership.member_id, book_key)
        return key_of(version) if version and key_of(version) in log else None

    _drop_stale_saving(forks, book)
    passing = book.labels.stored_note("passing")  # a fork that lasts only as long as an import
    for name, state in book.labels.forks.items():
        if name not in labels and name != passing and (key := own_key(state.head)):
            labels.set_fork(name, ForkState(state.id, key, key, state.archived))
    for name, book_key in book.labels.names.items():
        if name not in labels and (key := own_key(book_key)):
            labels.set_name(name, key)
    if membership.fork == fork:
        return held_fork
    labels.set_note("book", membership._replace(fork=fork))
    held, left = labels.forks.get(held_fork), book.labels.forks.get(held_fork)
    if held is None or held_fork != membership.fork:
        return held_fork
    known = left and book.version_of(membership.member_id, left.head)
    if fork not in labels and fork in book.labels.forks:
        labels.set_fork(fork, ForkState(book.labels.forks[fork].id, held.head, held.head))
    is_unchanged = fork in labels.forks and labels.forks[fork].head == held.head
    return fork if is_unchanged and known in (None, id_of(held.head)) else held_fork


def _drop_stale_saving(forks: Forks, book: "ShapeHistory") -> None:
    """A change to the book that came to nothing leaves the note of a text that no fork has.

    Should another program write that very text, it must count as an outside edit, or saving would undo it.
    """
    match forks.labels.stored_note("saving"):
        case [str(fork), int(version), *_] if book.labels.stored_note("intent") is None:
            if (state := forks.labels.forks.get(fork)) is None or state.head != version:
                forks.labels.set_note("saving", None)
