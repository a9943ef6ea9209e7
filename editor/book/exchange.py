"""The members of `Book` that carry it elsewhere: drafts, bundles, git and sync."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from editor.book.folder import BookFolder
from editor.books.open_book import OpenBook
from editor.books.revisions import revision_of
from editor.steps import Progress, between, finish
from editor.store.sync_notes import remote_of, unlink

if TYPE_CHECKING:
    from editor.exchange import Imported
    from editor.exchange.drafts import Received, Sent
    from editor.sync import Errands, Synced


class BookExchange(BookFolder):
    def send(
        self,
        out: str | os.PathLike[str],
        *,
        at: str | None = None,
        since: str | None = None,
        comments: bool = True,
    ) -> "Sent":
        """`Document.send` for all the chapters as one file, each on a new page. About O(text)."""
        from editor.books.exchange.drafts import BookDrafts
        from editor.books.revisions import as_version
        from editor.exchange.drafts.send import send

        with self._open.turn() as shelf:
            old = None if since is None else as_version(shelf, revision_of(shelf, since), 0)
            key = as_version(shelf, revision_of(shelf, at), 0)
            return send(BookDrafts(shelf), key, old, Path(out), comments)

    def receive(
        self,
        returned: str | os.PathLike[str],
        *,
        base: str | None = None,
        fork: str | None = None,
        author: str = "",
    ) -> "Received":
        """`Document.receive`, which makes a fork of the whole book. The folder is left alone."""
        from editor.books.exchange.drafts import BookDrafts
        from editor.books.revisions import as_version
        from editor.exchange.drafts.receive import receive

        with self._open.turn() as shelf:
            key = None if base is None else as_version(shelf, revision_of(shelf, base), 0)
            return receive(BookDrafts(shelf), Path(returned), key, fork, author)

    def export_bundle(self, bundle: str | os.PathLike[str], *, progress: Progress | None = None) -> int:
        """Write the whole history, every chapter's too, as one file. Returns the versions. O(history)."""
        from editor.books.exchange.bundle import export_bundle

        with self._open.turn() as shelf:
            return export_bundle(shelf, Path(bundle), progress)

    def import_bundle(
        self, bundle: str | os.PathLike[str], *, progress: Progress | None = None
    ) -> "Imported":
        """Unite a book's bundle with this one. Work done on both sides appears as two forks. O(bundle)."""
        from editor.books.exchange.bundle import import_bundle, read_arrival

        arrival = finish(between(0, 0.5, read_arrival(Path(bundle))), progress)
        with self._open.turn() as shelf:
            return finish(between(0.5, 1, import_bundle(shelf, arrival)), progress)

    @staticmethod
    def is_bundle(bundle: str | os.PathLike[str], *, progress: Progress | None = None) -> bool:
        """Whether the file is a book's bundle. BadRequest if it is one that is unsound. Internal."""
        from editor.books.exchange.bundle import read_arrival
        from editor.exchange.bundle.format import BOOK_MAGIC, is_bundle

        return (
            os.path.isfile(bundle)
            and is_bundle(Path(bundle), BOOK_MAGIC)
            and bool(finish(read_arrival(Path(bundle)), progress))
        )

    def git_import(self, *, progress: Progress | None = None) -> "Imported":
        """Bring in the folder's git history, or what is new in it: a commit is a version of the book.

        O(commits x n), and O(text) for each new version of a chapter.
        """
        from editor.books.exchange.git_import import git_import

        with self._open.turn() as shelf:
            return finish(git_import(shelf), progress)

    def git_export(self, repository: str | os.PathLike[str]) -> list[str]:
        """Write forks as new branches of a git repository, and return the branches' names. O(history)."""
        from editor.books.exchange.git_export import git_export

        self.commit()
        return git_export(self._shelf, Path(repository))

    def sync(
        self,
        remote: str | os.PathLike[str] | None = None,
        *,
        name: str | None = None,
        tell_later: bool = False,
    ) -> "Synced":
        """`Document.sync` for the book and every chapter that it has ever had. O(n + what is new)."""
        from editor.books.unsynced import is_book_sent
        from editor.sync.level import Glance, glance

        is_sent = remote is None and name is None and is_book_sent(self._open)
        done, listing = glance(self._shelf.book.store) if is_sent else Glance()
        if done:
            return done
        from editor.books.replica import BookReplica
        from editor.sync.session import sync

        return sync(
            lambda: BookReplica(self._open), self._closed_meanwhile, remote, name, tell_later, listing
        )

    @property
    def remote(self) -> str | None:
        """What `sync` was last given."""
        return remote_of(self._shelf.book.store)

    def stop_syncing(self) -> None:
        """Forget the remote. Its files stay, and so does the history here. O(1)."""
        unlink(self._shelf.book.store)

    @property
    def synced_path(self) -> Path | None:
        """The folder, if it has a remote. Internal."""
        return self.folder if self.remote else None

    def sync_errands(self) -> "Errands[Synced]":
        """`sync`, for a screen that must not wait for the remote. Internal."""
        from editor.books.replica import BookReplica
        from editor.sync.session import errands

        return errands(BookReplica(self._open))

    @staticmethod
    def is_book_at(remote: str, name: str) -> bool:
        """Whether what a sync of that name would bring from a remote is a book, and not a file. Internal."""
        from editor.sync.session import entry_to_bring

        return entry_to_bring(remote, name, ("file", "book")).startswith("book")

    @contextmanager
    def _closed_meanwhile(self) -> Iterator[None]:
        folder = self.folder
        self.close()
        try:
            yield
        finally:
            self._open = OpenBook(folder)
