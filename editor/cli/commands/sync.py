"""`plait sync`, for a file or a book."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from editor.cli import output, progress
from editor.cli.open_documents import is_known, opened
from editor.errors import BadRequest, CannotSave, PlaitError
from editor.text.plurals import counted

if TYPE_CHECKING:
    from editor.book import Book
    from editor.document import Document
    from editor.types import Synced


def sync(arguments: Namespace) -> None:
    path, remote, name = arguments.file, arguments.remote, arguments.name
    if arguments.off:
        if remote or name:
            raise BadRequest("--off takes no remote and no name")
        _stop(path)
        return
    if arguments.quiet and remote is None and not _is_answering(path):
        return
    was_there = remote is None or os.path.exists(os.path.expanduser(remote))
    with _opened(path, remote, name) as whole, progress.shown("syncing"):
        before, done = whole.remote, whole.sync(remote, name=name, tell_later=arguments.quiet)
    if not arguments.quiet:
        _say(done)
    if before != done.remote:
        if not was_there and done.remote == os.path.abspath(os.path.expanduser(remote)):
            output.warn(f"made the folder {done.remote}, which something must carry to your other machines")
        output.warn_of_deleted_text("the remote")


@contextmanager
def _opened(path: str, remote: str | None = None, name: str | None = None) -> "Iterator[Book | Document]":
    if not _is_book(path, remote, name):
        with opened(path, changing=True, may_be_new=bool(remote) or is_known(path)) as document:
            yield document
        return
    from editor.book import Book

    if remote is None and not Book.has_history(path):
        raise BadRequest(f"{path} has no remote yet; give one: a folder, or a git repository")
    os.makedirs(path, exist_ok=True)
    with Book.open(path) as book:
        yield book
        for notice in book.poll():
            if notice.kind != "routine":
                output.warn(notice)


def _is_answering(path: str) -> bool:
    """Ask with the history closed, so that a sync which nobody watches holds up no other command."""
    with _opened(path) as whole:
        list_remote = next(whole.sync_errands())
    with suppress(PlaitError):
        list_remote()
        return True
    return False


def _stop(path: str) -> None:
    with _opened(path) as whole:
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
        output.say("nothing taken in yet" if done.waiting_files else "up to date")
    for warning in done.warnings:
        output.warn(warning)
    if done.offline:
        output.warn(f"offline, so your work will go at a later sync: {done.offline}")
