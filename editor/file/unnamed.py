"""The histories of buffers that have no file yet."""

import os
from contextlib import suppress
from pathlib import Path

from editor.disk import catalog
from editor.errors import HistoryError
from editor.store.database import explain, remove_database
from editor.store.store import Store


def open_free_store() -> Store:
    """The history of an unnamed buffer that no window is using, latest first, or else a new one."""
    folder = catalog.home() / "unnamed"
    try:
        for each in folder.parent, folder:
            each.mkdir(mode=0o700, parents=True, exist_ok=True)
        databases = sorted(folder.glob("*.db"), key=_last_use_s, reverse=True)
    except OSError as error:
        raise explain(error) from error
    for database in databases:
        with suppress(HistoryError):
            return Store(database, alone=True)
    return Store(folder / f"{os.urandom(12).hex()}.db", alone=True)


def discard_if_unnamed(database: Path | None) -> None:
    if database is not None and database.parent == catalog.home() / "unnamed":
        remove_database(database)


def _last_use_s(database: Path) -> float:
    return max((each.stat().st_mtime for each in database.parent.glob(f"{database.name}*")), default=0)
