"""Keeping the histories of several machines one, through a remote that only stores files."""

from collections.abc import Callable, Generator
from typing import Any, NamedTuple, TypeVar

__all__ = [
    "Errands",
    "Synced",
    "file_replica",
    "kinship",
    "level",
    "remotes",
    "replica",
    "segment",
    "session",
]

Result = TypeVar("Result")
Errands = Generator[Callable[[], Any], Any, Result]
"""Work that yields each wait on the remote, as a function to call on any thread. It is sent the result."""


class Synced(NamedTuple):
    """What one sync did."""

    remote: str
    name: str
    """What the file or book is called at the remote."""
    sent_versions: int = 0
    received_versions: int = 0
    merged: tuple[str, ...] = ()
    """The forks in which work from two machines was merged."""
    parted: tuple[str, ...] = ()
    """The forks that were made, here or elsewhere, for work that could not be merged."""
    warnings: tuple[str, ...] = ()
    """What the writer should be told, a line each."""
    waiting_files: int = 0
    """How many of the remote's files could not be taken in yet."""
    offline: str | None = None
    """Why the remote could not be reached or written, if it could not."""

    @property
    def is_complete(self) -> bool:
        """Whether this machine and the remote now hold the same."""
        return not (self.offline or self.waiting_files)
