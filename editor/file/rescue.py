"""Rescue files: unsaved text that the history could not take."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from editor.disk import catalog, files


def write_rescue_file(name: str, chunks: Iterable[str], beside: Path | None, mark: str = "") -> Path | None:
    """Write text as UTF-8 to a new private file, named with `mark`, in the first place that takes it."""
    import tempfile

    text = "".join(chunks)
    try:
        data = text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        data = text.encode("utf-8", "backslashreplace")
    for folder in _rescue_folders(beside):
        with suppress(OSError):
            descriptor, path = tempfile.mkstemp(
                prefix=_rescue_prefix(beside) + mark, suffix=f"-{name[-40:]}", dir=folder
            )
            try:
                with open(descriptor, "wb") as file:
                    file.write(data)
                    file.flush()
                    files.sync(descriptor)
            except OSError:
                os.unlink(path)
                raise
            return Path(path)
    return None


def rescue_files(path: Path | None, *, look_beside: bool = True) -> list[Path]:
    """This user's rescue files of one document. O(files in its folder), unless not to `look_beside` it."""
    found = set()
    for folder in _rescue_folders(path if look_beside else None):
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
