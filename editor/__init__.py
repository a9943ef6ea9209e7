"""plait's editor: `Document` is the way in to a file, and `Book` to a folder of them."""

from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import (
    BadRequest,
    CannotEncode,
    CannotOpen,
    CannotSave,
    CannotSpell,
    FileChanged,
    HistoryError,
    MergeConflicts,
    PlaitError,
    ReadOnlyFile,
)

if TYPE_CHECKING:
    from editor.book import Book

__all__ = [
    "BadRequest",
    "Book",
    "CannotEncode",
    "CannotOpen",
    "CannotSave",
    "CannotSpell",
    "Document",
    "FileChanged",
    "HistoryError",
    "MergeConflicts",
    "PlaitError",
    "ReadOnlyFile",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """`Book` is imported on first use, so that one file opens no slower for it."""
        if name != "Book":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from editor.book import Book

        return Book
