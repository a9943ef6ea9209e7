"""Rescue files: unsaved text that the history could not take."""

import hashlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from editor.disk import catalog, files
from editor.disk.sighting import Sighting, sight

_OWNER = re.compile(r"plait-rescued-\w+-of-(\w+)-")


def write_rescue_file(
    name: str, chunks: Iterable[str], beside: Path | None, mark: str = "", history_id: str = ""
) -> Path | None:
    """Write text as UTF-8 to a new private file, named with `mark`, in the first place that takes it."""
    import tempfile

    if beside and (owner := history_id or _file_tag(beside)):
        mark = f"of-{owner}-{mark}"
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


def rescue_files(path: Path | None, history_id: str = "", *, look_beside: bool = True) -> list[Path]:
    """This user's rescue files of one document, wherever it has moved. Give its file, its history or both.

    O(files in its folder), unless not to `look_beside` it.
    """
    card = catalog.card_with_id(history_id) or (path and catalog.entered_card(os.path.realpath(path)))
    history_id = history_id or (card.id if card else "")
    folders = _rescue_folders(path if look_beside else None)
    if card and look_beside:
        folders += map(Path, filter(None, {os.path.dirname(card.path), card.former_folder}))
    found = set()
    for folder in dict.fromkeys(folders):
        with suppress(OSError):
            for each in folder.glob("plait-rescued-*"):
                is_ours = _is_of(each.name, path, history_id) and each.is_file() and not each.is_symlink()
                if is_ours and each.stat().st_uid == os.geteuid():
                    found.add(each.resolve())
    return sorted(found)


def _is_of(name: str, path: Path | None, history_id: str) -> bool:
    """The path decides only if the history that the name gives is gone, or it gives none."""
    owner = match[1] if (match := _OWNER.match(name)) else ""
    if owner and owner in (history_id, _file_tag(path)):
        return True
    has_path = bool(path or not history_id) and name.startswith(_rescue_prefix(path))
    return has_path and catalog.card_with_id(owner) is None


def _file_tag(path: Path | None) -> str:
    """Lasts through a rename, for a file that has no history yet."""
    seen = sight(str(path), read=False) if path else Sighting()
    return f"{seen.inode:x}g{seen.generation:x}" if seen.generation else ""


def _rescue_prefix(path: Path | None) -> str:
    """Tells apart documents that have one name, so that forgetting one spares the other's text."""
    tag = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:10] if path else "unnamed"
    return f"plait-rescued-{tag}-"


def _rescue_folders(path: Path | None) -> list[Path]:
    temporary = Path(os.environ.get("TMPDIR") or "/tmp")
    return [catalog.home(), temporary, *([path.parent] if path else [])]
