"""Opening a document for one command."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from editor.cli import output, progress
from editor.document import Document
from editor.errors import BadRequest, CannotOpen, HistoryError


@contextmanager
def opened(path: str, *, changing: bool = False, may_be_new: bool = False) -> Iterator[Document]:
    """The document, with any outside edit recorded. Raises unless its history works from start to end.

    Commands on one file take turns to open it, and one that is `changing` it keeps its turn to the end.
    """
    if not may_be_new:
        require_known(path)
    with ExitStack() as turn:
        with progress.shown("opening"):
            turn.enter_context(Document.turn(path))
            # A secret's earlier history can be read as it is; to change it is to ask for it.
            has_past = Document.has_history(path)
            document = Document.open(path, history=True if changing and has_past else None)
        if not changing:
            turn.close()
        with _working(document, path, may_be_new, has_past):
            yield document


@contextmanager
def _working(document: Document, path: str, may_be_new: bool, has_past: bool) -> Iterator[None]:
    try:
        _require_history(document)
        if not document.keeps_history and not has_past:
            raise BadRequest(
                f"{path} keeps no history: it looks like a commit message or a password; "
                "`plait --history FILE` starts one"
            )
        _tell_news(document)
        if not may_be_new and not os.path.exists(path):
            output.warn(f"{path} is gone, but its history is here; `plait restore` can bring it back")
        yield
        _tell_news(document)
    except BaseException:
        with suppress(HistoryError):
            document.close()
        raise
    document.close()
    _require_history(document)


def is_known(path: str) -> bool:
    return os.path.exists(path) or bool(path and Document.has_history(path))


def require_known(path: str) -> None:
    """A mistyped name must not be given a history."""
    if not is_known(path):
        raise CannotOpen(f"there is no file '{path}', and no history of one")


def _require_history(document: Document) -> None:
    if document.history_error:
        raise document.history_error


def _tell_news(document: Document) -> None:
    notices = document.poll()
    _require_history(document)
    for notice in notices:
        if notice.kind != "routine":
            output.warn(notice)
