"""`plait sync`, for a file or a book."""

import os
from argparse import Namespace
from typing import TYPE_CHECKING

from editor.cli import output, progress
from editor.cli.open_documents import is_known, opened
from editor.errors import BadRequest, CannotSave
from editor.text.plurals import counted

if TYPE_CHECKING:
    from editor.types import Synced


def sync(arguments: Namespace) -> None:
    path, remote, name = arguments.file, arguments.remote, arguments.name
    if arguments.off:
        if remote or name:
            raise BadRequest("--off takes no remote and no name")
        _stop(path)
        return
    if _is_book(path, remote, name):
        from editor.book import Book

        os.makedirs(path, exist_ok=True)
        with Book.open(path) as book, progress.shown("syncing"):
            before, done = book.remote, book.sync(remote, name=name, tell_later=arguments.quiet)
            notices = [each for each in book.poll() if each.kind != "routine"]
        done = done._replace(warnings=(*notices, *done.warnings))
    else:
        with opened(path, changing=True, may_be_new=bool(remote)) as document, progress.shown("syncing"):
            before, done = document.remote, document.sync(remote, name=name, tell_later=arguments.quiet)
    if not arguments.quiet:
        _say(done)
    if before != done.remote:
        output.warn_of_deleted_text("the remote")


def _stop(path: str) -> None:
    from editor.book import Book

    with Book.open(path) if Book.has_history(path) else opened(path, changing=True) as whole:
        if (remote := whole.remote) is None:
            book = whole.synced_path
            raise BadRequest(f"{path} syncs with its book, {book}" if book else f"{path} has no remote")
        whole.stop_syncing()
    output.say(f"no longer syncing with {remote}, which keeps what it has")


def _is_book(path: str, remote: str | None, name: str | None) -> bool:
    """Of a path that has nothing yet, the remote decides. It raises if that has nothing for it either."""
    if os.path.isdir(path) or is_known(path):
        return os.path.isdir(path)
    from editor.book import Book

    if Book.has_history(path) or remote is None:
        return Book.has_history(path)
    if not os.access(os.path.dirname(os.path.abspath(path)), os.W_OK | os.X_OK):
        raise CannotSave(f"cannot make '{path}': its folder is missing or read-only")
    return Book.is_book_at(remote, name or os.path.basename(os.path.abspath(path)))


def _say(done: "Synced") -> None:
    deeds = [
        done.received_versions and f"received {counted(done.received_versions, 'version')}",
        done.merged and f"merged work from both sides in {', '.join(done.merged)}",
        done.sent_versions and not done.offline and f"sent {counted(done.sent_versions, 'version')}",
    ]
    if said := "; ".join(each for each in deeds if isinstance(each, str)):
        output.say(said)
    elif not done.offline:
        output.say("up to date")
    for warning in done.warnings:
        output.warn(warning)
    if done.offline:
        output.warn(f"offline, so your work will go at a later sync: {done.offline}")
