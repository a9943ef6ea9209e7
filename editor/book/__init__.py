"""The front door to a folder of chapters, beside `Document`. Its members only hand work on to `books`."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from editor.book.exchange import BookExchange
from editor.book.past import BookPast
from editor.document import Document
from editor.errors import PlaitError, require_str
from editor.steps import Progress, finish

if TYPE_CHECKING:
    from editor.books.repair import Checked
    from editor.repair.forget import Forgotten
    from editor.repair.histories import Attached, History


__all__ = ["Book"]


class Book(BookPast, BookExchange):
    """A folder of chapters with one history. Open one with `Book.open`.

    Each chapter is an ordinary file with a history of its own. A version of the book says which chapters
    there are, in what order, and at which of their versions. The folder always holds one fork of the book,
    so whatever changes that fork also writes the files: all of them, or on any error none.

    A `chapter` is given by its path within the folder, or by its id. `at` takes a REV of the book, or the id
    of any chapter's version, which means the book as it stood then. Unless it says that it opens nothing,
    each method first does `commit`, whose cost comes on top. n is the number of chapters.
    """

    @staticmethod
    def histories(*, holding: str | None = None) -> "list[History]":
        """`Document.histories`, in which each chapter has its own. O(their number)."""
        return Document.histories(holding=holding)

    @staticmethod
    def attach(path: str | os.PathLike[str], history_id: str) -> "Attached":
        """`Document.attach` for a closed chapter's file, which its book then takes in. O(its text)."""
        return Document.attach(path, history_id)

    @staticmethod
    def check(folder: str | os.PathLike[str], *, progress: Progress | None = None) -> "list[Checked]":
        """`Document.check` for a closed book's own history, and then for each chapter's. O(history)."""
        from editor.books.repair import check

        return finish(check(Path(os.path.realpath(folder))), progress)

    @staticmethod
    def forget(
        folder: str | os.PathLike[str], text: str | None = None, *, progress: Progress | None = None
    ) -> "Forgotten":
        """`Document.forget` for a closed book and every chapter that it has ever had. O(history).

        A string stays in the names of the files that the folder holds. If `progress` raises, the chapters
        that are done stay so, and the rest are as they were.
        """
        from editor.books.repair import forget_book

        if text is not None:
            require_str(text, "the text to forget")
        if text:
            Book._sync_if_linked(folder)  # what waits at the remote could not be read afterwards
        forgotten = finish(forget_book(Path(os.path.realpath(folder)), text), progress)
        is_erased = forgotten.at_remote and Book._sync_if_linked(folder)
        return forgotten._with_remote("erased") if is_erased else forgotten

    @staticmethod
    def _sync_if_linked(folder: str | os.PathLike[str]) -> bool:
        if Book.has_history(folder):
            with suppress(PlaitError), Book.open(folder) as book:
                return book.remote is not None and book.sync(tell_later=True).is_complete
        return False
