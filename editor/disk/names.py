"""What a file's name says: which spellings are one name, how names are ordered, and which are backups."""

import os
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

_BACKUP = re.compile(r"(~|\.(bak|backup|old|orig|swp|tmp))$|\.(bak|orig)\.\w+$", re.IGNORECASE)
_TRASH = re.compile(r"/(\.Trash(es|-\d+)?|Trash/files)/")


def composed(path: str) -> str:
    """Alike for the NFC and NFD spellings of a name, in any locale."""
    return unicodedata.normalize("NFC", os.fsencode(path).decode("utf-8", "surrogateescape"))


def is_same_name(old: str, new: str) -> bool:
    """Whether `new` is `old`, or only spells it otherwise. Two files that stand side by side are two."""
    if old == new:
        return True
    if composed(old).casefold() == composed(new).casefold():
        with suppress(OSError):
            return os.path.samefile(old, new)
    return composed(old) == composed(new)


@lru_cache(4096)
def natural_key(path: str) -> bytes:
    """Sorts 2 before 10."""
    return re.sub(
        rb"\d+", lambda number: number[0].zfill(8), composed(path).encode("utf-8", "surrogateescape")
    )


def is_backup_of(old: str, new: str) -> bool:
    """Many editors save by renaming the file to a backup and writing a new one. That is no move."""
    old_name, new_name = os.path.basename(old), os.path.basename(new)
    return (
        new_name.lstrip(".").startswith(f"{old_name}.")
        or bool(_BACKUP.search(new_name) and not _BACKUP.search(old_name))
        or bool(_TRASH.search(new) and not _TRASH.search(old))
    )
