"""The members of `Document` that carry it elsewhere: drafts and their comments, bundles, git and sync."""

import os
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from editor.disk import files
from editor.document.past import DocumentPast
from editor.errors import BadRequest, CannotSave
from editor.file.open_file import OpenFile
from editor.steps import Progress, finish
from editor.store.sync_notes import remote_of, unlink
from editor.text.lines import Position

if TYPE_CHECKING:
    from collections.abc import Iterator

    from editor.comments import Comment
    from editor.comments.threads import Threads
    from editor.exchange import Imported
    from editor.exchange.drafts import Received, Sent
    from editor.review.review import Review
    from editor.sync import Errands, Synced


class DocumentExchange(DocumentPast):
    def send(
        self,
        out: str | os.PathLike[str],
        *,
        at: str | None = None,
        since: str | None = None,
        comments: bool = True,
    ) -> "Sent":
        """Write a version as a .docx, an .html page or a plain copy, by `out`'s suffix, and name the version.

        `since` marks what has changed from that version. A .docx has the comments, unless `comments` is
        False. A file at `out` is replaced only if it is as this wrote it. About O(text).
        """
        from editor.exchange.drafts.history import DraftHistory
        from editor.exchange.drafts.send import send

        old = None if since is None else self._key(since)
        return send(DraftHistory(self._forks, self.path), self._key(at), old, Path(out), comments)

    def receive(
        self,
        returned: str | os.PathLike[str],
        *,
        base: str | None = None,
        fork: str | None = None,
        author: str = "",
    ) -> "Received":
        """Make a fork of a returned .docx or plain copy, from the version that it began from.

        `author` names whoever made the edits that were not tracked.
        The file and the current buffer are left alone, and a second time nothing changes. Raises CannotOpen
        for what is damaged or unrelated. About O(text) for each author, and for each version tried as base.
        """
        from editor.exchange.drafts.history import DraftHistory
        from editor.exchange.drafts.receive import receive

        self.commit()
        key = None if base is None else self._key(base)
        return receive(DraftHistory(self._forks, self.path), Path(returned), key, fork, author)

    def review(self, rev: str) -> "Review":
        """The changes that merging `rev` would make, to decide one by one. A merge for each author."""
        return finish(self.steps.review(rev))

    def comments(self, at: str | None = None) -> "list[Comment]":
        """Every comment with its replies, in the text's order. O(text) for each version commented on."""
        return finish(self.steps.comments(at))

    def add_comment(self, start: Position, end: Position, text: str) -> str:
        """Comment on start..end of the current buffer, and return the comment's id. O(text)."""
        return self._threads.add(self._key(None), start, end, text)

    def answer_comment(self, comment_id: str, text: str) -> None:
        """Add a reply. O(replies in the history)."""
        self._threads.reply(comment_id, text)

    def resolve_comment(self, comment_id: str, resolved: bool = True) -> None:
        """Mark a comment as dealt with, or open it again. O(1)."""
        self._threads.resolve(comment_id, resolved)

    def export_bundle(self, bundle: str | os.PathLike[str], *, progress: Progress | None = None) -> int:
        """Write the whole history as one portable file. Returns the number of versions. O(history)."""
        from editor.exchange.bundle.transfer import export_bundle

        return finish(export_bundle(self._forks, self._open.tracked, Path(bundle)), progress)

    def import_bundle(
        self, bundle: str | os.PathLike[str], *, progress: Progress | None = None
    ) -> "Imported":
        """Unite a bundle's history with this one. Work done on both sides appears as two forks. O(bundle)."""
        from editor.exchange.bundle.transfer import import_bundle

        return finish(import_bundle(self._forks, self._open.tracked, bundle), progress)

    @staticmethod
    def require_importable(
        path: str | os.PathLike[str], bundle: str | os.PathLike[str], *, progress: Progress | None = None
    ) -> os.PathLike[str]:
        """Raise if a new file cannot be made from the bundle, so that it is not given an empty history.

        Internal. What it returns stands for the bundle, and spares `import_bundle` verifying it again.
        """
        from editor.exchange.bundle.transfer import read_verified

        if not files.is_writable(Path(path)) or not Path(path).parent.is_dir():
            raise CannotSave(f"cannot make '{path}': its folder is missing or read-only")
        return finish(read_verified(Path(bundle)), progress)

    def sync(
        self,
        remote: str | os.PathLike[str] | None = None,
        *,
        name: str | None = None,
        tell_later: bool = False,
    ) -> "Synced":
        """Exchange all that is new with a folder or a git repository, which is remembered. O(what is new).

        `name` is what the file is called there, by default its own name. Once a remote has been reached,
        being offline is no error. Buffers follow their forks, but if another machine has forgotten a string,
        the document is opened afresh and earlier buffers are stale. With `tell_later`, the next sync repeats
        this one's warnings.
        """
        from editor.sync.level import Glance, glance, is_file_sent

        is_sent = remote is None and name is None and is_file_sent(self._open)
        done, listing = glance(self._versions.store) if is_sent else Glance()
        if done:
            return done
        from editor.sync.file_replica import FileReplica
        from editor.sync.session import sync

        return sync(
            lambda: FileReplica(self._open), self._closed_meanwhile, remote, name, tell_later, listing
        )

    @property
    def remote(self) -> str | None:
        """What `sync` was last given. For a chapter, see `Book.remote`."""
        return remote_of(self._versions.store)

    def stop_syncing(self) -> None:
        """Forget the remote. Its files stay, and so does the history here. O(1)."""
        unlink(self._versions.store)

    @property
    def synced_path(self) -> Path | None:
        """The file if it has a remote, or else the folder of its book if that has. Internal."""
        from editor.shape.membership import synced_folder

        return self.path if self.remote else synced_folder(self._forks)

    def sync_errands(self) -> "Errands[Synced]":
        """`sync`, for a screen that must not wait for the remote. Internal."""
        from editor.sync.file_replica import FileReplica
        from editor.sync.session import errands

        return errands(FileReplica(self._open))

    def git_import(self, *, progress: Progress | None = None) -> "Imported":
        """Bring in the file's git history, or what is new in it since last time.

        O(commits), and O(text) for each new one.
        """
        from editor.exchange.git.importer import git_import

        return finish(git_import(self._forks, self._open.tracked), progress)

    def git_export(self, repository: str | os.PathLike[str]) -> list[str]:
        """Write forks as new branches of a git repository, and return the branches' names.

        O(history), and O(text) for each commit made.
        """
        from editor.exchange.git.exporter import git_export

        return git_export(self._forks, self._open.tracked, Path(repository))

    @contextmanager
    def _closed_meanwhile(self) -> "Iterator[None]":
        path, fork = self.path, self.buffer.fork
        self.close()
        try:
            yield
        finally:
            self._open = OpenFile(path, True)
            self._versions = self._open.versions
            with suppress(BadRequest):
                self.open_fork(fork)

    @property
    def _threads(self) -> "Threads":
        from editor.comments.threads import Threads

        return Threads(self._forks.versions)
