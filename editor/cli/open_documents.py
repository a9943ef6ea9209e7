"""Opening a document for one command, and keeping its file in step with its fork."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from editor.cli import output, progress
from editor.disk.catalog import command_turn
from editor.document import Document
from editor.errors import BadRequest, CannotOpen, HistoryError, PlaitError, ReadOnlyFile
from editor.rope.text import Text
from editor.text.encodings import Encoding, encode


@contextmanager
def opened(path: str, *, changing: bool = False, may_be_new: bool = False) -> Iterator[Document]:
    """The document, with any outside edit recorded. Raises unless its history works from start to end.

    Commands on one file take turns to open it, and one that is `changing` it keeps its turn to the end.
    """
    if not may_be_new:
        require_known(path)
    with ExitStack() as turn:
        with progress.shown("opening"):
            turn.enter_context(command_turn(path))
            document = Document.open(path)
        if not changing:
            turn.close()
        with _working(document, path, may_be_new):
            yield document


@contextmanager
def _working(document: Document, path: str, may_be_new: bool) -> Iterator[None]:
    try:
        _require_history(document)
        if not document.keeps_history:
            raise BadRequest(f"{path} keeps no history: it looks like a commit message or a password")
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


class ForkChange:
    """Makes a fork the current buffer. If the file holds that fork, `saving` rewrites the file with it."""

    def __init__(self, document: Document, fork: str | None) -> None:
        self._document = document
        self._is_in_file = fork in (None, document.buffer.fork)
        if fork is not None:
            document.open_fork(fork)

    @contextmanager
    def saving(self, incoming: Text, encoding: Encoding | None = None) -> Iterator[None]:
        """Around a change that brings in text from `incoming`. If the save fails, the fork goes back."""
        document, before = self._document, self._document.buffer.head_key
        if self._is_in_file:
            require_savable(document, incoming, encoding or document.encoding())
        yield
        if self._is_in_file and document.buffer.head_key != before:
            try:
                document.save()
            except PlaitError:
                document.buffer.go_to(before)
                raise


def require_savable(document: Document, text: Text, encoding: Encoding) -> None:
    """Foresee what would stop a save, or its record, while nothing has been changed."""
    if document.read_only:
        raise ReadOnlyFile(f"{document.path} is read-only; make it writable, or work on another fork")
    for _ in encode(text.chunks(), encoding):
        pass
    document.require_writable_history()


def _require_history(document: Document) -> None:
    if document.history_error:
        raise document.history_error


def _tell_news(document: Document) -> None:
    notices = document.poll()
    _require_history(document)
    for notice in notices:
        if notice.kind != "routine":
            output.warn(notice)
