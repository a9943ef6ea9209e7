"""A book's life from opening to closing, and the turn in which it is changed."""

import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from editor.books import whereabouts
from editor.books.intake import listing_of, take_in, take_in_open
from editor.books.shelf import Shelf, file_of
from editor.errors import BadRequest, HistoryError, PlaitError, require_str
from editor.file.notice import Notice
from editor.shape.shape import Member
from editor.shape.shape_history import ShapeHistory
from editor.steps import Steps, finish
from editor.store.records import key_of
from editor.text.visible import visible

RECORD_AFTER_S = 20.0
"""How often typing in a chapter, which is safe in that chapter's history, becomes a version of the book."""


class OpenBook:
    def __init__(self, folder: Path) -> None:
        folder = Path(os.path.realpath(folder))
        self.listing = listing_of(folder)
        """The folder as it was last seen."""
        self._looks_left: int | None = None
        """Within a command, whether the folder has yet to be taken in."""
        book_id = whereabouts.find_book(folder, self.listing.order.chapters) or whereabouts.enter(folder)
        book = ShapeHistory(book_id)
        try:
            self._shelf = Shelf(folder, book)
            self.is_closed, self._recorded_s = False, time.monotonic()
            self._recover()
        except BaseException:
            with suppress(AttributeError, HistoryError):
                self._shelf.close_all()
            book.close()
            raise
        self.paths, self._fork = self.listing.order.chapters, book.fork

    @property
    def shelf(self) -> Shelf:
        if self.is_closed:
            raise BadRequest("this book is closed; open it again")
        return self._shelf

    def take_in(self) -> Steps[None]:
        if self._looks_left == 0 and not self.shelf.documents:
            return
        self._recover()
        self.listing = yield from take_in(self.shelf)
        self._follow_shape()
        self._looks_left = self._looks_left and 0

    @contextmanager
    def command(self) -> Iterator[None]:
        with self.shelf.turn():
            self._looks_left = 1
            try:
                yield
            finally:
                self._looks_left = None

    @contextmanager
    def turn(self) -> Iterator[Shelf]:
        """Have the book to oneself, with all that has happened to it taken in."""
        shelf = self.shelf
        with shelf.turn():
            for document in shelf.documents.values():
                if not file_of(document).is_closed:
                    file_of(document).forks.commit_all()
            finish(self.take_in())
            try:
                yield shelf
            finally:
                self._follow_shape()

    def member(self, chapter: str, key: int | None = None) -> Member:
        """By path or id: in that version of the book, or else now, or else as it last was."""
        require_str(chapter, "a chapter")
        book = self.shelf.book
        for shape in (*([book.at(key)] if key else []), book.present()):
            if found := next((each for each in shape.members if chapter in each[:2]), None):
                return found
        written = (each for version in book.store.log.newest_first() for each in book.written_by(version))
        if found := next((each for each in written if chapter in each[:2]), None):
            return book.present().by_id().get(found.id, found)
        raise BadRequest(f"the book has never had a chapter {visible(chapter)}")

    def present_member(self, chapter: str) -> Member:
        require_str(chapter, "a chapter")
        if found := next((each for each in self.shelf.book.present().members if chapter in each[:2]), None):
            return found
        raise BadRequest(f"the book has no chapter {visible(chapter)}")

    def poll(self, merge: bool) -> list[Notice]:
        shelf = self.shelf
        for member_id, document in list(shelf.documents.items()):
            if member_id not in shelf.kept and not file_of(document).is_closed:
                shelf.notices += document.poll(merge=merge)
        try:
            if shelf.book.fork != self._fork:
                self._fork = shelf.book.fork
                finish(self.take_in())
                shelf.tell(f"The book was switched from elsewhere, and is now on '{self._fork}'.")
            elif time.monotonic() - self._recorded_s >= RECORD_AFTER_S:
                self._recorded_s = time.monotonic()
                if self._has_typing():
                    take_in_open(shelf)
        except PlaitError as error:
            shelf.tell_once(f"The book's history is not being kept: {error}")
        notices, shelf.notices = shelf.notices, []
        return notices

    def close(self) -> None:
        if self.is_closed:
            return
        shelf = self._shelf
        try:
            # Whatever befalls the book's own history, the chapters have it all, and it takes that in later.
            with ExitStack() as turn:
                with suppress(HistoryError):
                    turn.enter_context(_forgiving(shelf.turn()))
                shelf.close_all()
                if self._has_typing():
                    with suppress(HistoryError):
                        take_in_open(shelf)
        finally:
            self.is_closed = True
            with suppress(HistoryError):
                shelf.close_all()
            shelf.book.close()

    def _has_typing(self) -> bool:
        shelf = self._shelf
        if any(record.news for record in shelf.register.records.values()):
            return True
        fork = shelf.book.fork
        for member_id, document in shelf.documents.items():
            known = shelf.register.records[member_id].heads.get(fork)
            buffer = file_of(document).current
            if buffer.has_pending_edits or (known and buffer.head_key != key_of(known)):
                return True
        return False

    def _follow_shape(self) -> None:
        self.paths = [each.path for each in self._shelf.book.present().chapters]
        self._fork = self._shelf.book.fork

    def _recover(self) -> None:
        if self._shelf.book.labels.stored_note("intent") is not None:
            from editor.books.transition import recover

            recover(self._shelf)
            self.listing = listing_of(self._shelf.folder)


@contextmanager
def _forgiving(turn: AbstractContextManager[None]) -> Iterator[None]:
    """A turn whose last write may fail without a word."""
    turn.__enter__()
    try:
        yield
    finally:
        with suppress(HistoryError):
            turn.__exit__(None, None, None)
