"""The members of `Document` that open, save and close its file."""

import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.buffer.revisions import resolve
from editor.disk import catalog
from editor.errors import HistoryError, require_str
from editor.file import ownership
from editor.file.fork_change import ForkChange
from editor.file.notice import Notice
from editor.file.open_file import OpenFile
from editor.markup.markup import Markup
from editor.rope.text import Text
from editor.text.encodings import Encoding

if TYPE_CHECKING:
    from editor.document_steps import DocumentSteps
    from editor.file.outside_merger import Clash
    from editor.file.read_ahead import ReadAhead


class DocumentFile:
    def __init__(self, file: OpenFile) -> None:
        self._open = file
        self._versions = self._open.versions
        self._open.take_in_rescued()

    @classmethod
    def open(
        cls, path: str | os.PathLike[str] | None, *, history: bool | None = None, encoding: str | None = None
    ) -> Self:
        """Open a file, which need not exist yet, or with None an unnamed buffer. O(text).

        An outside edit becomes a version. `history=False` writes no history; commit messages and secrets
        get none without `history=True`. Raises CannotOpen for what is not a text file. A history that
        fails does not stop the opening: see `history_error`.
        """
        return cls(OpenFile(None if path is None else Path(os.path.abspath(path)), history, encoding))

    @staticmethod
    def has_history(path: str | os.PathLike[str]) -> bool:
        """Whether plait has seen a file at this path, even one that is gone. No history is started.

        O(1) unless the file has changed or gone; then the folders near it are listed.
        """
        return ownership.known(Path(path)) is not None

    @staticmethod
    def recent_paths(most: int) -> list[Path]:
        """The files whose histories were used last, latest first."""
        return catalog.recent_paths(most)

    def __enter__(self) -> Self:
        self._open.require_open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def buffer(self) -> Buffer:
        """The current buffer: the live text of the fork that was opened last."""
        return self._open.buffer

    @property
    def path(self) -> Path | None:
        """The file, or None for an unnamed buffer."""
        return self._open.path

    @property
    def syntax(self) -> str:
        """The name of the markup, which the file's name decides."""
        return self.markup.name

    @property
    def markup(self) -> Markup[Any]:
        """What reads that markup. Internal."""
        return self._versions.markup

    @property
    def author(self) -> str:
        """The name that new versions record: the config's `author`, else git's, else the login name.

        Set it to record someone else's work.
        """
        return self._versions.author

    @author.setter
    def author(self, name: str) -> None:
        require_str(name, "an author")
        self._forks.commit_all()
        self._versions.author = name

    @property
    def read_only(self) -> bool:
        """Whether the file exists and may not be written."""
        return self._open.read_only

    @property
    def history_error(self) -> HistoryError | None:
        """Why the history is not reaching the disk, if it should be."""
        return self._open.history_error

    @property
    def keeps_history(self) -> bool:
        """Whether work that is not saved will be there on reopening."""
        return self._open.keeps_history

    @property
    def history_id(self) -> str | None:
        """Its id among `histories`; None if no history is on disk."""
        return self._open.history_id

    @property
    def likely_history(self) -> str | None:
        """The id of a lost file's history that may be this file's, on too little evidence. See `attach`."""
        return self._open.likely_history

    @property
    def file_fork(self) -> str | None:
        """The fork that the file holds; None if there is no file."""
        return self._open.file_fork

    @property
    def file_buffer(self) -> Buffer:
        """The buffer of the fork that was last read from the file or saved to it. Internal."""
        return self._forks.open(self._open.tracked.agreed.fork)

    @property
    def clash(self) -> "Clash | None":
        """The outside edit that `poll(merge=True)` could not merge. Give its `version` to `merge`."""
        return self._open.outside.clash

    @property
    def view_state(self) -> dict[str, Any]:
        """JSON that the screen keeps with the history: cursors and tabs."""
        return self._open.view_state

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._open.view_state = state

    def require_writable_history(self) -> None:
        """Raise HistoryError unless the history takes a write now, which only trying one can show.

        O(unwritten work).
        """
        self._open.require_writable_history()

    def is_saved(self, buffer: Buffer | None = None) -> bool:
        """Whether the file holds exactly this buffer's text. O(1)."""
        return self._open.is_saved(buffer)

    def has_unsaved_work(self, buffer: Buffer | None = None) -> bool:
        """Whether to ask before leaving. Forks that the file does not hold are just kept, if possible.

        O(1).
        """
        return self._open.has_unsaved_work(buffer)

    def save(self, *, overwrite: bool = False, merge: bool = False) -> None:
        """Make the file hold the current buffer, atomically and synced.

        Raises FileChanged, unless `overwrite`, over an outside edit that the buffer has not merged; that text
        is in the history either way. `merge` first merges it as `poll` would. Raises ReadOnlyFile,
        CannotEncode or CannotSave with the file untouched. O(text).
        """
        self._open.save(overwrite=overwrite, merge=merge)

    def save_as(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write another file and carry on there, with a copy of the history. FileChanged if it exists.

        O(text + history).
        """
        self._open.save_as(path, overwrite=overwrite)

    def reopen(self, encoding: str) -> None:
        """Read the file again in another encoding, as a new version. O(text)."""
        self._open.reopen(encoding)

    def set_aside(self) -> None:
        """Take the file's fork back to the saved text. The unsaved work stays in the history. O(1)."""
        self._open.set_aside()

    def resume_waiting_edit(self) -> None:
        """Just after opening: if an outside edit was left unmerged, go back to the work that it met. O(1).

        Internal.
        """
        self._open.resume_waiting_edit()

    def poll(self, *, merge: bool = False) -> list[Notice]:
        """Call four times a second: it sends typing to the disk, notices outside edits, and returns news.

        With `merge`, an outside edit that meets unsaved work is merged into it, as one undo step, once it has
        stood from one poll to the next. If that is not clean, nothing changes and `clash` says so.

        Each notice is a string with a `kind`, "warning" or "routine". It costs one look at the file's size
        and times, and O(text) if the file has changed.
        """
        return self._open.poll(merge=merge)

    def flush(self) -> None:
        """Seal and write everything now.

        If the history cannot take unsaved work, that goes to a rescue file, which the HistoryError names.
        O(unwritten work).
        """
        self._open.flush()

    def close(self) -> None:
        """Flush the history and let go of it. The file is not saved. Further use raises BadRequest.

        O(unwritten work), and O(text) to read unsaved work back.
        """
        self._open.close()

    def changing(self, fork: str | None = None) -> ForkChange:
        """A context in which to change a fork, by default the current one, which it makes current.

        If the file held the fork, it is saved on leaving; and if that fails, the fork goes back. O(text) if
        it saves.
        """
        return ForkChange(self._open, fork)

    def require_savable(self, text: Text, encoding: Encoding) -> None:
        """Raise now if a read-only file, a letter of `text` or the history would stop a save. O(text).

        Internal.
        """
        self._open.require_savable(text, encoding)

    @staticmethod
    def turn(path: str | os.PathLike[str]) -> AbstractContextManager[None]:
        """A context that waits for other commands on this file to leave theirs. Enter it before opening.

        Internal.
        """
        return catalog.command_turn(os.fspath(path))

    @property
    def read_ahead(self) -> "ReadAhead":
        """What spares `poll` the long part of a big file's outside edit, for a screen. Internal."""
        return self._open.tracked.ahead

    @property
    def steps(self) -> "DocumentSteps":
        """The long requests as generators, for a screen that shows progress. Internal."""
        from editor.document_steps import DocumentSteps

        return DocumentSteps(self._versions, self.buffer, self._key, self.markup)

    @property
    def _forks(self) -> Forks:
        return self._open.forks

    def _key(self, rev: str | None) -> int:
        buffer = self.buffer
        if rev is not None:
            require_str(rev, "a REV")
        if rev is None or rev.startswith("~"):
            buffer.commit()
        return buffer.head_key if rev is None else resolve(self._forks, rev, buffer.head_key)
