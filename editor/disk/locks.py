"""The lock files by which processes share a database, or have it to themselves."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from editor.errors import HistoryError


def open_private(path: str) -> int:
    return os.open(path, os.O_CREAT | os.O_RDONLY, 0o600)


def lock(descriptor: int, mode: int, patience_s: float) -> bool:
    deadline_s = time.monotonic() + patience_s
    while True:
        try:
            fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline_s:
                return False
            time.sleep(0.002)
        else:
            return True


@contextmanager
def presence(database: Path, *, alone: bool, patience_s: float = 0) -> Iterator[int]:
    """Hold the lock that all who use the database share, or with `alone` keep them out."""
    path = f"{database}-open"
    while True:
        descriptor = open_private(path)
        try:
            if not lock(descriptor, fcntl.LOCK_EX if alone else fcntl.LOCK_SH, patience_s):
                raise HistoryError("the history is in use by another plait; close that one first")
            if is_at(os.fstat(descriptor), path):  # else it was removed while we waited
                yield descriptor
                return
        finally:
            os.close(descriptor)


def is_in_use(database: Path) -> bool:
    with suppress(HistoryError, OSError), presence(database, alone=True):
        return False
    return True


def is_at(status: os.stat_result, path: Path | str) -> bool:
    """Whether the path still leads to that file."""
    with suppress(FileNotFoundError, NotADirectoryError):
        return os.path.samestat(status, os.stat(path))
    return False
