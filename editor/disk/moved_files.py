"""Recognising a file that was moved or renamed, and perhaps edited, without keeping any of its text."""

import hashlib
import os
import zlib
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from editor.disk.files import stamp

SAMPLE_BYTES = 32 * 1024
MIN_LIKENESS = 0.5
"""From here up, two texts are taken for one document."""

_SKETCH_SIZE = 64
# So few bits a hash that thousands of word pairs share each value, and none can be read back.
_SKETCH_MASK = 0xFFF
_BACKUP_ENDINGS = "~", ".bak", ".orig"


class Fingerprint(NamedTuple):
    """A digest of a text's opening bytes, and a MinHash sketch of their word pairs."""

    digest: str
    sketch: list[int]


def digest_of(data: bytes) -> str:
    """Empty for a text with no words, which is like no other."""
    sample = data[:SAMPLE_BYTES]
    return hashlib.sha256(sample).hexdigest()[:32] if sample.strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff") else ""


def fingerprint_of(data: bytes) -> Fingerprint:
    hashes = sorted(set(map(zlib.crc32, map(b" ".join, pairwise(data[:SAMPLE_BYTES].split())))))
    return Fingerprint(digest_of(data), sorted({value & _SKETCH_MASK for value in hashes[:_SKETCH_SIZE]}))


def likeness(first: Fingerprint, second: Fingerprint) -> float:
    """1 for the same opening bytes, otherwise a little under the share of word pairs in common."""
    if not first.digest or not second.digest:
        return 0
    if first.digest == second.digest:
        return 1
    return len(set(first.sketch) & set(second.sketch)) / (max(len(first.sketch), len(second.sketch)) + 1)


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
