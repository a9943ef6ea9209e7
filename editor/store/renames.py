"""Telling a file that was renamed, though its old name is in use again, from one that was rewritten."""

import os
from contextlib import suppress

from editor.store.files import stamp
from editor.store.likeness import MIN_LIKENESS, SAMPLE_BYTES, Fingerprint, fingerprint_of, likeness

_BACKUP_ENDINGS = "~", ".bak", ".orig"


def inode_of(path: str) -> int:
    found = stamp(path)
    return found.inode if found else 0


def was_renamed(old: str, new: str, inode: int, fingerprint: Fingerprint) -> bool:
    """Whether the file that was at `old`, with this inode and text, is now at `new` and not at `old`.

    Many editors save by renaming the file to a backup and writing a new one. That is no move.
    """
    old_name, new_name = os.path.basename(old), os.path.basename(new)
    is_backup = new_name.endswith(_BACKUP_ENDINGS) or new_name.lstrip(".").startswith(f"{old_name}.")
    return (
        not is_backup
        and inode_of(new) == inode != inode_of(old)
        and _resembles(new, fingerprint)
        and not _resembles(old, fingerprint)
    )


def new_name_in_folder(old: str, inode: int, fingerprint: Fingerprint) -> str | None:
    """Where the file has gone, if it was renamed within its folder. One stat if it is still at `old`."""
    if inode_of(old) != inode:
        with suppress(OSError), os.scandir(os.path.dirname(old)) as entries:
            for entry in entries:
                if entry.inode() == inode and was_renamed(old, entry.path, inode, fingerprint):
                    return entry.path
    return None


def _resembles(path: str, fingerprint: Fingerprint) -> bool:
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            return likeness(fingerprint, fingerprint_of(file.read(SAMPLE_BYTES))) >= MIN_LIKENESS
    return False
