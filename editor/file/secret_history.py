"""The history of a secret or a commit message: none unless asked for, and one from before is only read."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Literal

from editor.disk.transient_files import is_secret, wants_history
from editor.errors import HistoryError
from editor.file import ownership
from editor.store.store import Store

Keeping = Literal["write", "begin as asked", "read", "none"]
ASKED_NOTE = "asked"
"""Set in a secret's history that was begun on request. It is then kept like any other."""


def keeping_for(path: Path | None, wish: bool | None) -> Keeping:
    """What to do about a file's history, given what the caller asks for, if anything."""
    if wish is False:
        return "none"
    if path is None or wants_history(path) or (wish and not is_secret(path)):
        return "write"
    with suppress(HistoryError):
        if (card := ownership.known(path)) and card.database.exists():
            with closing(Store(card.database)) as store:
                return "write" if wish or store.labels.note(ASKED_NOTE) else "read"
    return "begin as asked" if wish else "none"
