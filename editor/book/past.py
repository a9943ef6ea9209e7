"""The members of `Book` for its versions and forks: making, recalling and reconciling them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from editor.book.chapters import BookChapters
from editor.books.revisions import revision_of
from editor.buffer.forks import Fork
from editor.errors import BadRequest, require_str
from editor.steps import Findings, Progress, finish
from editor.store.records import id_of, key_of
from editor.text.lines import Lines, Position
from editor.text.visible import visible

if TYPE_CHECKING:
    from editor.books.changes import ChapterChange
    from editor.books.merge.dispute import BookConflict
    from editor.books.recall import BookEntry, BookPassage
    from editor.comments import Comment
    from editor.recall.entries import Entry
    from editor.recall.timeline import Filter, Row, Timeline
    from editor.reconcile.merge import Choice
    from editor.review.review import Review


class BookPast(BookChapters):
    # Versions and forks

    def resolve(self, rev: str) -> str:
        """The id that a REV means. O(1) for the book's labels and ids; O(n) openings for a chapter's."""
        require_str(rev, "a REV")
        self.commit()
        return revision_of(self._shelf, rev).id

    def forks(self) -> list[Fork]:
        """Every fork, archived ones too: "main" first, then the others by name. O(labels log labels)."""
        self.commit()
        return self._shelf.book.forks.all()

    def fork(self, name: str, at: str | None = None, *, switch: bool = True) -> str:
        """Start a fork of the whole book, switch to it unless told not to, and return its id.

        Unsaved work goes along, and stays unsaved. O(1), and at another version what `switch` costs.
        """
        from editor.books.labels import create_fork

        with self._open.turn() as shelf:
            key = create_fork(shelf, name, revision_of(shelf, at))
            if switch:
                from editor.books.transition import go_to

                go_to(shelf, name, shelf.book.forks.state(name))
        return id_of(key)

    def switch(self, fork: str) -> str:
        """Make the folder hold a fork, and return its id. Unsaved work stays on the fork that it leaves.

        Raises CannotSave, with every file as it was, if one cannot be written. O(chapters that differ).
        """
        from editor.books.transition import go_to

        with self._open.turn() as shelf:
            go_to(shelf, fork, shelf.book.forks.state(fork)._replace(archived=False), saving=True)
        return self._head

    def rename_fork(self, old: str, new: str) -> None:
        """Give a fork a new name, in every chapter. O(n) openings."""
        from editor.books.labels import rename_fork

        with self._open.turn() as shelf:
            rename_fork(shelf, old, new)

    def archive_fork(self, name: str, archived: bool = True) -> None:
        """Put a fork out of the way, or bring it back. Its versions stay. O(1)."""
        with self._open.turn() as shelf:
            if archived and name == shelf.book.fork:
                raise BadRequest(f"the folder holds '{name}'; switch to another fork before archiving it")
            shelf.book.forks.archive(name, archived)

    def name(self, name: str, at: str | None = None) -> str:
        """Give a version of the whole book a name, and return its id. O(1)."""
        from editor.books.labels import give_name

        with self._open.turn() as shelf:
            return id_of(give_name(shelf, name, revision_of(shelf, at)))

    def names(self) -> list[str]:
        """The names of the book's versions, and those that chapters were given alone. O(n + labels)."""
        self.commit()
        own = (name for record in self._shelf.register.records.values() for name in record.names)
        return sorted({*self._shelf.book.labels.names, *own})

    def restore(self, rev: str) -> str:
        """Add a version with the chapters and text of `rev`, and return its id. O(chapters that differ)."""
        require_str(rev, "a REV")
        with self._reshaping() as shape:
            revision = revision_of(self._shelf, rev)
            shape.restore(revision.shape, revision.key)
        return self._head

    def splice(self, chapter: str, onto: Lines, source: str, rev: str, lines: Lines) -> str:
        """Put lines of the chapter `source`, as `rev` has it, in place of lines `onto` of a present chapter.

        It is an edit of that chapter, unsaved, and returns the id of the chapter's version. O(the lines), and
        from another chapter O(its history).
        """
        self.commit()
        target, origin = self._open.present_member(chapter), revision_of(self._shelf, rev).shape
        member = next((each for each in origin.members if source in each[:2]), None)
        if member is None:
            raise BadRequest(f"the book has no chapter {visible(source)} at '{visible(rev)}'")
        if member.id == target.id:
            return self.document(chapter).splice(member.version, lines, onto)
        with self.reader(member.id, rev) as other:
            return self.document(chapter).splice(member.version, lines, onto, other=other)

    # The past

    def log(self, most: int | None = None) -> "list[BookEntry]":
        """The versions of the book and of every chapter that it has ever had, newest first. O(history)."""
        from editor.books.recall import log

        self.commit()
        return log(self._shelf, most)

    def entry(self, at: str | None = None) -> "Entry":
        """What `log` says of one of the book's versions. O(labels).

        Besides a document's kinds there are add, rename, reorder, split, join, remove, exclude and replace.
        """
        from editor.recall.entries import Marks

        self.commit()
        book = self._shelf.book
        return Marks(book.labels).entry(book.versions[revision_of(self._shelf, at).key])

    def timeline(self, only: "Filter | None" = None) -> "Timeline":
        """The book's versions folded into rows with their lanes, lazily. O(versions read).

        `changes` says what a row did. A filter's text also finds chapters' paths. To narrow the timeline
        to one chapter, ask its `document` or `reader`: the ids there are REVs of the book too.
        """
        from editor.books.recall import wrote
        from editor.recall.timeline import Filter, Timeline

        self.commit()
        return Timeline(self._shelf.book.forks, only or Filter(), wrote=partial(wrote, self._shelf))

    def changes(self, row: "Row") -> "list[ChapterChange]":
        """What a row of the timeline did to each chapter. It opens nothing. O(n)."""
        from editor.books.changes import changes_between
        from editor.shape.shape import Shape

        book = self._shelf.book
        parents = book.versions[key_of(row.oldest)].parents
        return changes_between(book.at(parents[0]) if parents else Shape(), book.at(key_of(row.entry.id)))

    def wordings(self, chapter: str, line: int, *, half_typed: bool = False) -> "list[BookPassage]":
        """Every text of the paragraph at a line, here and in the chapters that it came from, newest first.

        O(versions that touched it), plus a look at the chapters that changed about when it arrived.
        """
        from editor.books.recall import book_wordings

        self.commit()
        found = book_wordings(self._shelf, self._open.present_member(chapter), line)
        return [each for each in found if half_typed or not each.passage.half_typed]

    def search(
        self, words: str, *, deleted: bool = False, progress: Progress | None = None
    ) -> "list[BookPassage]":
        """`Document.search` in every chapter that there has ever been, in the book's order. O(history)."""
        scan, found = self.scan(words, deleted=deleted), []
        for each in scan:
            if each is not None:
                found.append(each)
            if progress:
                progress(scan.share_done)
        return found

    def scan(self, words: str, *, deleted: bool = False, brief: bool = False) -> "Findings[BookPassage]":
        """`search`, lazily. None is a chance to pause. O(history) in all."""
        from editor.books.recall import scan

        require_str(words, "the words to find")
        self.commit()
        return Findings(scan(self._shelf, words, deleted, brief))

    def compare(self, old: str, new: str | None = None) -> "list[ChapterChange]":
        """How two versions differ, by chapter and then by paragraph. O(n + the chapters that differ)."""
        return finish(self.steps.compare(old, new))

    def conflicts(self, rev: str) -> "list[BookConflict]":
        """What merging `rev` would leave to be settled. O(n + the chapters that differ)."""
        return finish(self.steps.conflicts(rev))

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> str:
        """Merge `rev` into the book's fork, write the files, and return the book's id.

        Each conflict needs a choice, as in `Document.merge`. O(n + the chapters that differ).
        """
        return finish(self.steps.merge(rev, choices))

    def review(self, rev: str) -> "Review":
        """`Document.review` for every chapter, and for the list of chapters. Finishing writes the files."""
        return finish(self.steps.review(rev))

    # Comments

    def comments(self, at: str | None = None) -> "list[Comment]":
        """Every comment, in the chapter that has its words, in the book's order. O(n) openings."""
        return finish(self.steps.comments(at))

    def add_comment(self, chapter: str, start: Position, end: Position, text: str) -> str:
        """Comment on start..end of a present chapter, and return the comment's id. O(its text)."""
        self.commit()
        return self.document(chapter).add_comment(start, end, text)

    def answer_comment(self, comment_id: str, text: str) -> None:
        """Add a reply. O(n) openings."""
        from editor.books.comments import threads_with

        with self._open.turn() as shelf:
            threads_with(shelf, comment_id).reply(comment_id, text)

    def resolve_comment(self, comment_id: str, resolved: bool = True) -> None:
        """Mark a comment as dealt with, or open it again. O(n) openings."""
        from editor.books.comments import threads_with

        with self._open.turn() as shelf:
            threads_with(shelf, comment_id).resolve(comment_id, resolved)
