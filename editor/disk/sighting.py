"""What can be noted of a file to know it again, without keeping any of its text."""

import fcntl
import hashlib
import os
import re
import stat
import sys
import zlib
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from editor.disk.files import Stamp

WHOLE_BELOW_BYTES = 1 << 21
"""A bigger text is known by its length and by samples from end to end."""

_OPENING_BYTES = 32 * 1024
_SAMPLE_COUNT = 128
_SAMPLE_BYTES = 8 * 1024
_SKETCH_SIZE = 64
# So few bits a hash that thousands of word pairs share each value, and none can be read back.
_SKETCH_MASK = 0xFFF
_NO_WORDS = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"
_FS_IOC_GETVERSION = 0x80087601
_IDEOGRAPH = re.compile(rb"[\xe3-\xe9][\x80-\xbf]{2}")
_WORD = re.compile(rb"[\xe3-\xe9][\x80-\xbf]{2}|[^\s\xe3-\xe9]+")


class Sighting(NamedTuple):
    """A file as it was at one moment. The defaults are those of no file."""

    stamp: Stamp | None = None
    generation: int = 0
    """Tells a file from an earlier one that had its inode number; 0 where the file system does not say."""
    device: int = 0
    digest: str = ""
    """Of the text; empty for one with no words, which is like no other."""
    opening: str = ""
    """The digest of its first 32 KB."""
    sketch: tuple[int, ...] = ()
    """A MinHash of the word pairs in those, ascending."""

    @property
    def inode(self) -> int:
        return self.stamp.inode if self.stamp else 0

    def is_same_file(self, other: "Sighting") -> bool:
        """Inode numbers are used again, so one alone proves nothing. Renaming keeps the size and time."""
        if not self.stamp or not other.stamp or self.inode != other.inode:
            return False
        if self.generation and other.generation:
            return self.generation == other.generation
        return (self.stamp.size, self.stamp.mtime_ns) == (other.stamp.size, other.stamp.mtime_ns)

    def is_same_text(self, other: "Sighting") -> bool:
        return self.digest == other.digest != ""

    def rough_likeness(self, other: "Sighting") -> float:
        """About the share of word pairs that the two openings have in common."""
        if self.opening == other.opening != "":
            return 1
        return len(set(self.sketch) & set(other.sketch)) / (max(len(self.sketch), len(other.sketch)) + 1)

    def holding(self, data: bytes) -> "Sighting":
        """The same file with this text."""
        if len(data) >= WHOLE_BELOW_BYTES:
            samples = (data[start : start + _SAMPLE_BYTES] for start in _sample_starts(len(data)))
            return self._described(b"".join(samples) + b"%d" % len(data), data[:_OPENING_BYTES])
        return self._described(data, data[:_OPENING_BYTES])

    def _described(self, whole: bytes, opening: bytes) -> "Sighting":
        hashes = sorted(set(map(zlib.crc32, map(b" ".join, pairwise(words_of(opening))))))
        sketch = tuple(sorted({value & _SKETCH_MASK for value in hashes[:_SKETCH_SIZE]}))
        return self._replace(digest=_digest_of(whole), opening=_digest_of(opening), sketch=sketch)


def sight(path: str, *, read: bool = True) -> Sighting:
    """The regular file at `path` as it is now; its text only if `read`. At most 2 MB are read."""
    with suppress(OSError):
        if stat.S_ISREG(os.stat(path).st_mode):  # merely opening a device can act on it
            with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY), "rb") as file:
                descriptor = file.fileno()
                status = os.fstat(descriptor)
                size = status.st_size
                stamp = Stamp(size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
                seen = Sighting(stamp, _generation(descriptor, status), status.st_dev)
                if not read:
                    return seen
                if size < WHOLE_BELOW_BYTES:
                    return seen.holding(file.read(WHOLE_BELOW_BYTES))
                samples = (os.pread(descriptor, _SAMPLE_BYTES, start) for start in _sample_starts(size))
                return seen._described(b"".join(samples) + b"%d" % size, file.read(_OPENING_BYTES))
    return Sighting()


def words_of(data: bytes) -> list[bytes]:
    """Chinese and Japanese have no spaces, so in UTF-8 each of their characters counts as a word."""
    return data.split() if data.isascii() or not _IDEOGRAPH.search(data) else _WORD.findall(data)


def _generation(descriptor: int, status: os.stat_result) -> int:
    if sys.platform == "linux":
        with suppress(OSError):
            return int.from_bytes(fcntl.ioctl(descriptor, _FS_IOC_GETVERSION, bytes(8)), sys.byteorder)
    return max(0, int(getattr(status, "st_birthtime", 0) * 1e6))


def _sample_starts(size_bytes: int) -> list[int]:
    return [index * (size_bytes - _SAMPLE_BYTES) // (_SAMPLE_COUNT - 1) for index in range(_SAMPLE_COUNT)]


def _digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32] if data.strip(_NO_WORDS) else ""
