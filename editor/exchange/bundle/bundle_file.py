"""A bundle on disk, read a part at a time."""

import hashlib
import os
import weakref
from pathlib import Path

from editor.errors import BadRequest
from editor.steps import Steps
from editor.text.visible import visible

DIGEST_BYTES = hashlib.sha256().digest_size

_STEP_BYTES = 1 << 20


class BundleFile:
    """It stays open for as long as anything may read from it. A failure to read is a BadRequest."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._descriptor = os.open(path, os.O_RDONLY)
        except OSError as error:
            raise self._unreadable(error) from error
        weakref.finalize(self, os.close, self._descriptor)
        self.whole = range(os.fstat(self._descriptor).st_size)

    def read(self, place: range) -> bytes:
        try:
            return os.pread(self._descriptor, len(place), place.start)
        except OSError as error:
            raise self._unreadable(error) from error

    def ends_with_digest(self, place: range) -> Steps[bool]:
        """Whether the last of these bytes are the SHA-256 of the rest."""
        body, digest = place[:-DIGEST_BYTES], hashlib.sha256()
        for start in range(0, len(body), _STEP_BYTES):
            yield start / len(body)
            digest.update(self.read(body[start : start + _STEP_BYTES]))
        return digest.digest() == self.read(place[-DIGEST_BYTES:])

    def _unreadable(self, error: OSError) -> BadRequest:
        return refusal(self.path, f"cannot be read: {error.strerror}")


def refusal(path: Path, reason: str) -> BadRequest:
    return BadRequest(f"{visible(str(path))} {reason}; nothing was imported")


def damaged(path: Path, fault: str) -> BadRequest:
    return refusal(path, f"is damaged ({fault}), so export it again")
