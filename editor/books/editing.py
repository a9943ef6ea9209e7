"""What an editor that stays open on a book asks of it between keys. Little here looks at the folder."""

from collections.abc import Hashable
from itertools import islice, takewhile
from typing import TYPE_CHECKING

from editor.books.open_book import OpenBook
from editor.document import Document
from editor.errors import BadRequest
from editor.store.records import Version, id_of, key_of

if TYPE_CHECKING:
    from editor.books.changes import ChapterChange
    from editor.recall.summaries import Summary

_TAKEN_IN = ("start", "edit", "splice", "outside", "git")
"""The kinds of version that only record what happened in chapters, each of which has its own undo."""
_VERSIONS_SEARCHED = 200


class Editing:
    """A *deed* is a version that the book made itself: a replacement, a merge, a restore or a new shape."""

    def __init__(self, book: OpenBook) -> None:
        self._open = book
        self._undone: list[Version] | None = None

    @property
    def state(self) -> Hashable:
        """Equal for as long as the book's timeline is. O(labels)."""
        book = self._open.shelf.book
        return book.fork, *book.labels.forks.items(), *book.labels.names.items()

    def id_of(self, document: Document) -> str | None:
        """The chapter that an open document is. O(open chapters)."""
        return next((each for each, held in self._open.shelf.documents.items() if held is document), None)

    def flush(self) -> None:
        """`Document.flush` for each open chapter, and for the book's own history."""
        shelf = self._open.shelf
        for document in shelf.documents.values():
            document.flush()
        shelf.book.store.try_flush()

    def reader(self, chapter: str) -> Document:
        """`Book.reader`, for a chapter that the book has taken in. O(its history)."""
        from editor.books.reader import reader_of

        return reader_of(self._open.shelf, self._open.member(chapter))

    def summary(self, change: "ChapterChange") -> "Summary | None":
        """What changed in one chapter's text; None if that is as it was. O(the versions between)."""
        from editor.recall.summaries import summarise
        from editor.shape.shape import Member

        if change.new_version in (None, change.old_version):
            return None
        assert change.new_version
        versions = self._open.shelf.history(Member(change.chapter, change.path, change.new_version)).versions
        newest = oldest = key_of(change.new_version)
        if change.old_version:
            old = versions[key_of(change.old_version)]
            later = takewhile(lambda each: each.order > old.order, versions.first_parents(newest))
            chain = list(later)
            if not chain:  # typing was undone
                return None
            oldest = chain[-1].key
        return summarise(versions, newest, oldest)

    def before_sitting(self) -> str:
        """`Document.before_sitting` for the whole book."""
        from editor.recall.sittings import before_sitting

        with self._open.turn() as shelf:
            book = shelf.book
            fork = book.forks.state(book.fork)
            return id_of(before_sitting(book.versions, fork.head, fork.id))

    def fork_since(self, name: str, rev: str) -> None:
        """`Document.fork_since` for the whole book, whose folder then holds the new fork."""
        from editor.books.revisions import revision_of
        from editor.books.walks import fork_since

        with self._open.turn() as shelf:
            fork_since(shelf, name, revision_of(shelf, rev))

    def last_deed(self, document: Document) -> Version | None:
        """The latest deed, if this chapter stands as that left it. O(n)."""
        book = self._open.shelf.book
        recent = islice(book.versions.first_parents(book.head), _VERSIONS_SEARCHED) if book.head else ()
        deed = next((each for each in recent if each.kind not in _TAKEN_IN), None)
        return deed if deed and deed.parents and self._stands_at(document, deed.key) else None

    def has_changed(self, deed: Version, document: Document) -> bool:
        """Whether a deed changed this chapter's text. O(n)."""
        return not self._stands_at(document, deed.parents[0])

    def undo(self, deed: Version) -> bool:
        """Take a deed back in every chapter, unless any has changed since. O(n + what it changed)."""
        undone = self._undone_deeds()
        if is_done := self._go(deed.key, deed.parents[0], undone[0].key if undone else deed.key):
            undone.append(deed)
        return is_done

    def redo(self, document: Document) -> Version | None:
        """Do again the deed that was undone last, if the book stands as it did before that."""
        undone = self._undone_deeds()
        if undone and self._stands_at(document, undone[-1].parents[0]):  # noqa: SIM102
            if self._go(undone[-1].parents[0], undone[-1].key, undone[0].key):
                return undone.pop()
        return None

    def take(self, change: "ChapterChange", rev: str) -> None:
        """Give one chapter the presence, name and place that it has at `rev`. O(n + its text)."""
        from editor.books.reshape import Reshaping
        from editor.books.revisions import revision_of

        with self._open.turn() as shelf:
            reshaping, there = Reshaping(shelf, self._open.listing), revision_of(shelf, rev).shape
            if change.chapter not in there.by_id() | shelf.book.present().by_id():
                raise BadRequest("neither version has that chapter")
            reshaping.take(change.chapter, there)

    def _undone_deeds(self) -> list[Version]:
        """Newest first. At first they are those that the fork was left with."""
        book = self._open.shelf.book
        state = book.labels.forks.get(book.fork)
        if state and self._undone is None:
            floor = book.versions[state.head].order
            ahead = takewhile(lambda each: each.order > floor, book.versions.first_parents(state.tip))
            self._undone = [each for each in ahead if each.kind not in _TAKEN_IN]
        return [] if self._undone is None else self._undone

    def _stands_at(self, document: Document, key: int) -> bool:
        """The blank page of a book with no chapters stands at any version."""
        member_id, buffer = self.id_of(document), document.buffer
        if buffer.has_pending_edits:
            return False
        return member_id is None or self._open.shelf.book.version_of(member_id, key) == buffer.head

    def _go(self, start: int, end: int, tip: int) -> bool:
        from editor.books.transition import go_to

        with self._open.turn() as shelf:
            book = shelf.book
            if book.present() != book.at(start):
                return False
            is_ahead = book.versions[tip].order >= book.versions[end].order
            line = islice(book.versions.first_parents(tip), _VERSIONS_SEARCHED) if is_ahead else ()
            tip = tip if any(each.key == end for each in line) else end
            go_to(shelf, book.fork, book.forks.state(book.fork)._replace(head=end, tip=tip))
        return True
