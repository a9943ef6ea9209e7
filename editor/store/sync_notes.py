"""The notes in which a history remembers its remote. None of them travels."""

import re
from contextlib import suppress

from editor.errors import HistoryError
from editor.store.store import Store

LINK_NOTE = "remote"
KNOWN_NOTE = "remote segments"
LEVEL_NOTE = "level"
"""A digest of the history as it was when the remote last had all of it."""
UNTOLD_NOTE = "untold"
"""The warnings of syncs that nobody watched."""
SENT_NOTES = {"file": "sent", "book": "sent in book"}
"""How much of this history the remote has: that of its own file, and that of its book."""
FOLLOWED_NOTE = "followed"


def remote_of(store: Store) -> str | None:
    with suppress(HistoryError):
        match store.labels.stored_note(LINK_NOTE):
            case [str(address), *_]:
                return without_password(address)
    return None


def unlink(store: Store) -> None:
    """What was noted of the remote is of no use afterwards: a new link reads all that is there."""
    store.labels.set_note(LINK_NOTE, None)
    store.flush()


def without_password(address: str) -> str:
    return re.sub(r"(://[^/:@\s]+):[^/@\s]*@", r"\1@", address)


def after_rebuilding(note: str, value: object) -> object:
    """A rebuilt history has other row ids, so the next sync must see for itself what the remote lacks."""
    return "unknown" if note in (*SENT_NOTES.values(), LEVEL_NOTE) else value
