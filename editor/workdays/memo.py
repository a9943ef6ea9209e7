"""Figures that took long to work out, kept beside a history. They hold no text, and may be deleted."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.disk import files
from editor.errors import PlaitError
from editor.store.database import MEMO_SUFFIX
from editor.store.packing import pack, unpack, verified

_EDITION = 1
"""Raise it when words come to be counted otherwise. It is in the checksum, so older files fail."""


class Memo:
    """JSON values by name. Each is good only for the stamp of what it was derived from."""

    def __init__(self, database: Path | None) -> None:
        self._path = database and Path(f"{database}{MEMO_SUFFIX}")
        self._entries: dict[str, list[Any]] = {}
        self._unsaved: set[str] = set()
        with suppress(OSError, ValueError, PlaitError):
            if self._path:
                self._entries = json.loads(unpack(verified(_EDITION, self._path.read_bytes())))

    def get(self, name: str, stamp: str | int) -> Any:
        entry = self._entries.get(name)
        return entry[1] if entry and entry[0] == stamp else None

    def put(self, name: str, stamp: str | int, value: Any) -> Any:
        self._entries[name] = [stamp, value]
        self._unsaved.add(name)
        return value

    def save(self, least_unsaved: int) -> None:
        """Write the file if that many entries are new. A failure only costs time later."""
        if self._path and len(self._unsaved) >= least_unsaved:
            self._unsaved.clear()
            with suppress(OSError, PlaitError):
                content = json.dumps(self._entries, separators=(",", ":")).encode()
                files.write_private(self._path, [pack(_EDITION, content)])
