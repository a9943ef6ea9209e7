"""Following a file that is renamed, or whose folder is, while it is open."""

import fcntl
import os
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from editor.disk import catalog
from editor.disk.names import is_backup_of
from editor.errors import HistoryError
from editor.file import ownership

_PATH_BYTES = 1024


class Whereabouts:
    """It holds the file by a descriptor, whose path the system keeps up to date however far it goes.

    The order of evidence decides the rest: a file on a removable disk, and a text that moved by copying.
    """

    def __init__(self) -> None:
        self._held: tuple[int, str] | None = None
        self.release: Callable[[], object] = lambda: None

    def hold(self, path: Path | None) -> None:
        """Follow the file that is at `path` now."""
        self.release()
        self._held = None
        with suppress(OSError):
            # A descriptor would keep any other disk from being unmounted.
            fixed = "/", os.path.expanduser("~"), str(catalog.home())
            if path and os.stat(path).st_dev in {
                os.stat(each).st_dev for each in fixed if os.path.exists(each)
            }:
                descriptor = os.open(path, getattr(os, "O_PATH", os.O_RDONLY | os.O_NONBLOCK))
                self._held = descriptor, os.path.realpath(path)
                self.release = weakref.finalize(self, os.close, descriptor)

    def find(self, path: Path, database: Path | None) -> Path | None:
        """`path` if the file is still there or just gone; None if it is gone and another has its name."""
        if renamed := self._renamed():
            if database is not None:
                with suppress(HistoryError):
                    ownership.follow(database, renamed)
            return path if os.path.realpath(path) == renamed else Path(renamed)
        if database is not None:
            with suppress(HistoryError):
                found = ownership.whereabouts(path, database)
                return None if found is None else path if found == os.path.realpath(path) else Path(found)
        return path

    def _renamed(self) -> str | None:
        if self._held is not None:
            descriptor, old = self._held
            with suppress(OSError):
                new = _path_of(descriptor)
                is_there = os.path.samestat(os.fstat(descriptor), os.stat(new))
                if is_there and new != old and not is_backup_of(old, new):
                    return new
        return None


def _path_of(descriptor: int) -> str:
    if sys.platform == "darwin":
        return os.fsdecode(fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(_PATH_BYTES)).partition(b"\0")[0])
    return os.readlink(f"/proc/self/fd/{descriptor}")
