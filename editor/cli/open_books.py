"""Opening a book for one command."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from editor.book import Book
from editor.cli import output, progress


@contextmanager
def opened_book(folder: str, *, changing: bool = False) -> Iterator[Book]:
    """The book, with all that has happened to it taken in. One that is `changing` it has it to itself."""
    with Book.open(folder) as book, book.turn() if changing else nullcontext():
        try:
            with progress.shown("opening") as tell:
                book.commit(progress=tell)
            yield book
        finally:
            for notice in book.poll():
                if notice.kind != "routine":
                    output.warn(notice)
