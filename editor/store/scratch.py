"""Homes for text that has no file: unnamed buffers, and work that the history could not take."""

import hashlib
import os
from collections.abc import Iterable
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


def discard_if_scratch(database: Path | None) -> None:
    if database is not None and database.parent == catalog.home() / "unnamed":
        remove_database(database)


def _last_use_s(database: Path) -> float:
    return max((each.stat().st_mtime for each in database.parent.glob(f"{database.name}*")), default=0)


def rescue(name: str, chunks: Iterable[str], beside: Path | None) -> Path | None:
    """Write text as UTF-8 to a new private file, in the first place that takes it."""
    import tempfile

    text = "".join(chunks)
    try:
        data = text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        data = text.encode("utf-8", "backslashreplace")
    for folder in _rescue_folders(beside):
        with suppress(OSError):
            descriptor, path = tempfile.mkstemp(
                prefix=_rescue_prefix(beside), suffix=f"-{name[-40:]}", dir=folder
            )
            try:
                with open(descriptor, "wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(descriptor)
            except OSError:
                os.unlink(path)
                raise
            return Path(path)
    return None


def rescued(path: Path) -> list[Path]:
    """This user's rescue files of one document."""
    found = set()
    for folder in _rescue_folders(path):
        with suppress(OSError):
            for each in folder.glob(f"{_rescue_prefix(path)}*"):
                if each.is_file() and not each.is_symlink() and each.stat().st_uid == os.geteuid():
                    found.add(each.resolve())
    return sorted(found)


def _rescue_prefix(path: Path | None) -> str:
    """Tells apart documents that have one name, so that forgetting one spares the other's text."""
    tag = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:10] if path else "unnamed"
    return f"plait-rescued-{tag}-"


def _rescue_folders(path: Path | None) -> list[Path]:
    temporary = Path(os.environ.get("TMPDIR") or "/tmp")
    return [catalog.home(), temporary, *([path.parent] if path else [])]
