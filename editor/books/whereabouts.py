"""Which book belongs to which folder on this machine: `books/HASH.json` names the book of one real path."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from editor.buffer.forks import Forks
from editor.disk import catalog
from editor.disk.cards import read_record, write_record
from editor.errors import CannotOpen, HistoryError
from editor.file import ownership
from editor.history.versions import Versions
from editor.shape.membership import membership_of
from editor.shape.shape_history import ShapeHistory, books_folder, database_of
from editor.store.store import Store
from editor.text.visible import visible

_CHAPTERS_ASKED = 5


def book_at(folder: Path | str) -> str | None:
    match read_record(_entry_path(folder)):
        case {"book": str(book_id)} if book_id.isalnum() and database_of(book_id).exists():
            return book_id
    return None


def find_book(folder: Path, chapters: list[str]) -> str | None:
    """The folder's book. One whose folder was moved here is known by its chapters' histories, and follows."""
    if book_id := book_at(folder):
        return book_id
    for book_id in _books_of(folder, chapters[:_CHAPTERS_ASKED]):
        with closing(ShapeHistory(book_id)) as book:
            old = book.labels.stored_note("folder")
        if not isinstance(old, str) or book_at(old) != book_id:
            continue
        if folder.is_relative_to(old) and os.path.isdir(old):
            raise CannotOpen(
                f"{visible(str(folder))} is a part of the book {visible(old)}; open that instead"
            )
        if not os.path.isdir(old):
            enter(folder, book_id)
            leave(Path(old))
            return book_id
    return None


def enter(folder: Path, book_id: str | None = None) -> str:
    """Give the folder that book, or a new one unless another process has just done so."""
    with catalog.locked():
        books_folder().mkdir(mode=0o700, exist_ok=True)
        book_id = book_id or book_at(folder) or os.urandom(12).hex()
        with closing(ShapeHistory(book_id)) as book:
            book.labels.set_note("folder", str(folder))
            book.store.flush()
        write_record(_entry_path(folder), {"book": book_id})
    return book_id


def leave(folder: Path) -> None:
    _entry_path(folder).unlink(missing_ok=True)


def _books_of(folder: Path, chapters: list[str]) -> Iterator[str]:
    for path in chapters if books_folder().is_dir() else ():
        membership = None
        with suppress(HistoryError):
            card = ownership.find(folder / path).card
            if card and card.database.exists():
                with closing(Store(card.database)) as store:
                    membership = membership_of(Forks(Versions(store)))
        if membership and database_of(membership.book_id).exists():
            yield membership.book_id


def _entry_path(folder: Path | str) -> Path:
    return books_folder() / f"{hashlib.sha256(json.dumps(os.fspath(folder)).encode()).hexdigest()[:32]}.json"
