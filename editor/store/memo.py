"""What took long to work out, kept beside a history. It may be deleted, and is when text is forgotten."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.disk import files
from editor.errors import PlaitError
from editor.store.database import MEMO_SUFFIX
from editor.store.packing import pack, unpack, verified
from editor.store.store import Store

_EDITION = 1
"""Raise it when counting or scanning changes. It is in the checksum, so older files fail."""


class Memo:
    """JSON values by name. Each is good only for the stamp of what it was derived from."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._entries = self._stored()
        self._unsaved: set[str] = set()

    def get(self, name: str, stamp: str | int) -> Any:
        entry = self._entries.get(name)
        return entry[1] if entry and entry[0] == stamp else None

    def put(self, name: str, stamp: str | int, value: Any) -> Any:
        self._entries[name] = [stamp, value]
        self._unsaved.add(name)
        return value

    def save(self, least_unsaved: int) -> None:
        """Add to the file if that many entries are new. A failure only costs time later."""
        database = self._store.path
        if len(self._unsaved) >= least_unsaved and database and database.exists():
            entries = self._stored() | {name: self._entries[name] for name in self._unsaved}
            self._unsaved.clear()
            with suppress(OSError, PlaitError):
                content = json.dumps(entries, separators=(",", ":")).encode()
                files.write_private(f"{database}{MEMO_SUFFIX}", [pack(_EDITION, content)])

    def _stored(self) -> dict[str, list[Any]]:
        with suppress(OSError, ValueError, PlaitError):
            if database := self._store.path:
                return dict(
                    json.loads(unpack(verified(_EDITION, Path(f"{database}{MEMO_SUFFIX}").read_bytes())))
                )
        return {}
