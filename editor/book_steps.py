"""A book's long requests as `Steps`. One that is given up part-way has changed no file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from editor.books.open_book import OpenBook
from editor.books.revisions import revision_of
from editor.steps import Progress, Steps, mapped, part_of
from editor.store.records import id_of

if TYPE_CHECKING:
    from editor.books.changes import ChapterChange
    from editor.books.editing import Editing
    from editor.books.measures import Chapter
    from editor.books.merge.dispute import BookConflict
    from editor.books.merge.plan import MergePlan
    from editor.books.replace import ChapterReplacements
    from editor.comments import Comment
    from editor.find.query import Query
    from editor.reconcile.merge import Choice
    from editor.review.review import Review
    from editor.workdays.ledger import Ledger


class BookSteps:
    """Each method stands for `Book`'s of the same name. The writer may go on typing during the first two."""

    def __init__(self, book: OpenBook) -> None:
        self._open = book

    def editing(self) -> "Editing":
        """What else a screen asks. It remembers what it has undone, so keep it."""
        from editor.books.editing import Editing

        return Editing(self._open)

    def commit(self) -> Steps[str]:
        """Run this when idle after opening: the first time, it gives each chapter its history."""
        yield from self._open.take_in()
        return id_of(self._open.shelf.book.head or 0)

    def measure(self, at: str | None = None) -> "Steps[list[Chapter]]":
        from editor.books.measures import measure

        yield from mapped(self.commit(), part_of(0, 2))
        shelf = self._open.shelf
        return (yield from mapped(measure(shelf, revision_of(shelf, at).shape.chapters), part_of(1, 2)))

    def ledger(self) -> "Ledger":
        """What answers `progress`, for the chapters that have been taken in."""
        from editor.books.ledger import BookLedger

        return BookLedger(self._open.shelf)

    def compare(self, old: str, new: str | None = None) -> "Steps[list[ChapterChange]]":
        from editor.books.changes import compare_shapes

        yield from mapped(self.commit(), lambda _: 0)
        shelf = self._open.shelf
        return (
            yield from compare_shapes(shelf, revision_of(shelf, old).shape, revision_of(shelf, new).shape)
        )

    def preview_replace(self, query: "Query", template: str | None) -> "Steps[list[ChapterReplacements]]":
        """Without a template, the matches are only listed."""
        from editor.books.replace import preview

        yield from mapped(self.commit(), lambda _: 0)
        return (yield from preview(self._open.shelf, query, template))

    def replace(self, previewed: "Sequence[ChapterReplacements]") -> Steps[int]:
        """The steps stop at a half, where it can no longer be given up. `watched` tells the rest."""
        from editor.books.replace import replace

        with self._open.turn() as shelf:
            return (yield from replace(shelf, previewed))

    @contextmanager
    def watched(self, progress: Progress) -> Iterator[None]:
        """Meanwhile, each change to many files tells how far it has come."""
        shelf = self._open.shelf
        before, shelf.progress = shelf.progress, progress
        try:
            yield
        finally:
            shelf.progress = before

    def conflicts(self, rev: str) -> "Steps[list[BookConflict]]":
        return (yield from self._plan(rev)).conflicts

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> Steps[str]:
        plan = yield from self._plan(rev)
        yield from plan.settle(choices)
        return self._record(plan)

    def merge_if_clean(self, rev: str, into: str | None = None) -> "Steps[list[BookConflict]]":
        """Merge, or else return the conflicts and change nothing. Into another fork, no file changes."""
        plan = yield from self._plan(rev, into)
        if not plan.conflicts:
            self._record(plan)
        return plan.conflicts

    def review(self, rev: str) -> "Steps[Review]":
        from editor.books.merge.review import ReviewPlan

        yield from mapped(self.commit(), lambda _: 0)
        plan = ReviewPlan(self._open.shelf, revision_of(self._open.shelf, rev))
        yield from mapped(plan.work_out(), part_of(0, 2))
        return (yield from mapped(plan.review(lambda: self._record(plan)), part_of(1, 2)))

    def comments(self, at: str | None = None) -> "Steps[list[Comment]]":
        from editor.books.comments import book_comments

        yield from mapped(self.commit(), lambda _: 0)
        shelf = self._open.shelf
        return (yield from book_comments(shelf, revision_of(shelf, at).shape))

    def comments_as_seen(self) -> "Steps[list[Comment]]":
        """`comments` without `commit`, with open chapters as last sealed. The writer may go on typing."""
        from editor.books.comments import book_comments

        shelf = self._open.shelf
        heads = {id_: each.buffer.head for id_, each in shelf.documents.items() if id_ in shelf.kept}
        return book_comments(shelf, shelf.book.present().with_versions(heads))

    def _plan(self, rev: str, into: str | None = None) -> "Steps[MergePlan]":
        from editor.books.merge.plan import MergePlan

        yield from mapped(self.commit(), lambda _: 0)
        plan = MergePlan(self._open.shelf, revision_of(self._open.shelf, rev), into)
        yield from plan.work_out()
        return plan

    def _record(self, plan: "MergePlan") -> str:
        with self._open.turn() as shelf:
            plan.record(self._open.listing)
            return id_of(shelf.book.head or 0)
