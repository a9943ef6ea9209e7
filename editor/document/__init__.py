"""The one front door, for the screen, the command line and other programs."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from editor.document.exchange import DocumentExchange
from editor.errors import PlaitError, require_str
from editor.file import ownership
from editor.steps import Progress, finish

if TYPE_CHECKING:
    from editor.repair.check import CheckReport
    from editor.repair.forget import Forgotten
    from editor.repair.histories import Attached, History


__all__ = ["Document"]


class Document(DocumentExchange):
    """A file and every version of it. Open one with `Document.open`.

    Lines, columns and paragraphs count from 0 and ranges are half-open. `at` takes any REV; without it, the
    current buffer is meant. A request that cannot be met raises a PlaitError and changes nothing.

    In the costs, n is the number of paragraphs and "labels" the number of forks and names. They leave out
    finding a REV (see `resolve`) and the first visit to a version, which replays its changes since the
    nearest checkpoint. Properties take constant time.
    """

    @staticmethod
    def histories(*, holding: str | None = None) -> "list[History]":
        """Every history, with a file or without. O(their number).

        With `holding`, those that have that string or cannot be read. O(all that they hold).
        """
        from editor.repair.histories import histories

        if holding is not None:
            require_str(holding, "the text to look for")
        return histories(holding)

    @staticmethod
    def attach(path: str | os.PathLike[str], history_id: str) -> "Attached":
        """Give a closed file the closed history with this id, or id prefix. The one that it had is kept.

        O(text).
        """
        from editor.repair.histories import attach

        require_str(history_id, "a history's id")
        return attach(Path(os.path.abspath(path)), history_id)

    @staticmethod
    def history_to_forget(path: str | os.PathLike[str], text: str | None = None) -> "History | None":
        """The history that `forget` would erase, or erase `text` from. It raises as that would.

        O(1) unless the file has changed or gone; then the folders near it are listed.
        """
        from editor.repair.forget import history_to_forget

        return history_to_forget(os.fspath(path), text)

    @staticmethod
    def check(path: str | os.PathLike[str], *, progress: Progress | None = None) -> "CheckReport":
        """Verify a closed document's history. A damaged one is kept aside, and what is sound is salvaged.

        O(history). If `progress` raises, all is left as it was.
        """
        from editor.repair.check import check

        return finish(check(Path(os.path.abspath(path))), progress)

    @staticmethod
    def forget(
        path: str | os.PathLike[str], text: str | None = None, *, progress: Progress | None = None
    ) -> "Forgotten":
        """Erase a closed document's history, or one string from every version and from the file.

        `path` may be a history's id. BadRequest if only a likeness of texts says whose history it is.
        Other histories are not touched: `histories(holding=text)` finds them. A file that has a remote is
        synced before and after a string is erased.

        O(history) for a string.
        """
        from editor.repair.forget import forget

        if text is not None:
            require_str(text, "the text to forget")
        if text:
            Document._sync_if_linked(path)  # what waits at the remote could not be read afterwards
        forgotten = finish(forget(os.fspath(path), text), progress)
        is_erased = forgotten.at_remote and Document._sync_if_linked(path)
        return forgotten._with_remote("erased") if is_erased else forgotten

    @staticmethod
    def _sync_if_linked(path: str | os.PathLike[str]) -> bool:
        """Whether the file has a remote, and is now level with all that is there."""
        from editor.sync.session import has_link

        card = ownership.find(Path(os.path.abspath(path)), adopt=False).card
        if card and has_link(card.database):
            with suppress(PlaitError), Document.open(path, history=True) as document:
                return document.sync(tell_later=True).is_complete
        return False
