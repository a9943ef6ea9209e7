"""plait's editor: `Document` is the way in."""

from editor.document import Document
from editor.errors import (
    BadRequest,
    CannotEncode,
    CannotOpen,
    CannotSave,
    FileChanged,
    HistoryError,
    MergeConflicts,
    PlaitError,
    ReadOnlyFile,
)

__all__ = [
    "BadRequest",
    "CannotEncode",
    "CannotOpen",
    "CannotSave",
    "Document",
    "FileChanged",
    "HistoryError",
    "MergeConflicts",
    "PlaitError",
    "ReadOnlyFile",
]
