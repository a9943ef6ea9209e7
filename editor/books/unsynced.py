"""Which of a book's members may have something to sync, told without opening any."""

import os

from editor.books.open_book import OpenBook
from editor.books.shelf import Shelf
from editor.sync.level import is_all_sent

ALIAS = "alias"
"""A topic. Where two machines gave one chapter two ids, it leads from the later one to the first."""

_NOTE = "remote members"


def is_book_sent(book: OpenBook) -> bool:
    """Whether nothing has happened to it since the last sync."""
    with book.turn() as shelf:
        return is_all_sent(shelf.book.store, shelf.book.fork, 0) and not changed_members(shelf)


def changed_members(shelf: Shelf) -> list[str]:
    """O(members) stats."""
    noted = shelf.book.labels.stored_note(_NOTE)
    sent = noted if isinstance(noted, dict) else {}
    return [member for member, stamp in stamps_of(shelf).items() if not stamp or sent.get(member) != stamp]


def note_sent(shelf: Shelf, members: list[str]) -> None:
    """The remote has all of these as they are now."""
    for member in shelf.register.records.keys() - shelf.documents.keys():
        shelf.close(member)
    noted, stamps = shelf.book.labels.stored_note(_NOTE), stamps_of(shelf)
    old = noted if isinstance(noted, dict) else {}
    if (sent := old | {each: stamps[each] for each in members if stamps.get(each)}) != old:
        shelf.book.labels.set_note(_NOTE, sent)


def stamps_of(shelf: Shelf) -> dict[str, list[int] | None]:
    """Of each member's history, under the id that travels. None while some process has it open."""
    found: dict[str, list[int] | None] = {}
    for member in shelf.register.records.keys() - shelf.book.store.facts.values(ALIAS).keys():
        if database := shelf.register.database(member):
            status, is_open = os.stat(database), os.path.exists(f"{database}-wal")
            found[member] = None if is_open else [status.st_size, status.st_mtime_ns, status.st_ino]
    return found
