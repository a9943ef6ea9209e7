"""The members of `Book` that open it, keep it up with its folder, and close it."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from editor.books import whereabouts
from editor.books.intake import listing_of
from editor.books.open_book import OpenBook
from editor.books.revisions import version_on_disk
from editor.books.shelf import Shelf
from editor.file.notice import Notice
from editor.steps import Progress, finish
from editor.store.records import id_of

if TYPE_CHECKING:
    from editor.book_steps import BookSteps
    from editor.books.reshape import Reshaping


class BookFolder:
    def __init__(self, folder: Path) -> None:
        self._open = OpenBook(folder)

    @classmethod
    def open(cls, folder: str | os.PathLike[str]) -> Self:
        """Open a folder. It is listed, in O(n), and no chapter is opened.

        A change that a kill interrupted is finished. Raises CannotOpen for a folder that is plainly no book,
        and HistoryError if no history can be kept.
        """
        return cls(Path(folder))

    @staticmethod
    def has_history(folder: str | os.PathLike[str]) -> bool:
        """Whether this folder has been opened as a book. No history is started. O(1)."""
        return whereabouts.book_at(os.path.realpath(folder)) is not None

    @staticmethod
    def paths_in(folder: str | os.PathLike[str]) -> list[Path]:
        """The files that would be a folder's chapters, in order. No history is started. O(n)."""
        real = Path(os.path.realpath(folder))
        return [real / path for path in listing_of(real).order.chapters]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def folder(self) -> Path:
        """The folder's real path."""
        return self._shelf.folder

    @property
    def file_fork(self) -> str:
        """The fork that the folder holds."""
        return self._shelf.book.fork

    @property
    def author(self) -> str:
        """Who is writing here, as `Document.author` finds it."""
        return self._shelf.book.versions.author

    def turn(self) -> AbstractContextManager[None]:
        """A context for one command: no other changes the book, and one look at it serves. Internal."""
        return self._open.command()

    def file_version(self) -> str:
        """The id of the book as its files have it, without unsaved work. O(n)."""
        with self._open.turn() as shelf:
            return id_of(version_on_disk(shelf))

    @property
    def view_state(self) -> dict[str, Any]:
        """JSON that the screen keeps with the book, such as the chapter that was open."""
        state = self._shelf.book.labels.note("view")
        return state if isinstance(state, dict) else {}

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._shelf.book.labels.set_note("view", state)

    def poll(self, *, merge: bool = False) -> list[Notice]:
        """Call four times a second. It polls the open chapters, except those that are kept, and returns news.

        Now and then it makes their typing a version of the book. It opens nothing, and does not look at the
        folder: `commit` does. O(open chapters).
        """
        return self._open.poll(merge)

    def commit(self, *, progress: Progress | None = None) -> str:
        """Take in all that has happened, here or elsewhere, and return the id of the book's version.

        O(n) looks at sizes and times, plus opening each chapter that changed: the first time, every one.
        """
        return finish(self.steps.commit(), progress)

    def unsaved(self) -> list[str]:
        """The chapters with work that is not in their files. It opens nothing. O(n)."""
        return self._shelf.unsaved()

    def close(self) -> None:
        """Close every open chapter. No file is saved, and unsaved work stays in the history. O(n)."""
        self._open.close()

    @property
    def steps(self) -> "BookSteps":
        """The long requests as generators, for a screen that shows progress. Internal."""
        from editor.book_steps import BookSteps

        return BookSteps(self._open)

    @property
    def _shelf(self) -> Shelf:
        return self._open.shelf

    @property
    def _head(self) -> str:
        return id_of(self._shelf.book.head or 0)

    @contextmanager
    def _reshaping(self) -> "Iterator[Reshaping]":
        from editor.books.reshape import Reshaping

        with self._open.turn() as shelf:
            yield Reshaping(shelf, self._open.listing)
