"""What sync needs of a file or a book, and the notes in which a history remembers its remote."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from editor.buffer.forks import Forks
from editor.exchange.moves import Holding
from editor.store.facts import Fact
from editor.store.labels import ForkState
from editor.store.records import Version
from editor.sync.remotes import Kind
from editor.sync.segment import Share

Forgetter = Callable[[Fact, Mapping[int, Version]], None]


class Replica(Protocol):
    """One machine's copy. Its labels are those of `forks`; a book has members, whose labels follow those."""

    kind: Kind
    forks: Forks
    name: str
    folder: Path
    sent_note: str
    """Where each of its histories notes how much of it the remote has."""

    def turn(self) -> AbstractContextManager[object]:
        """A context with all work sealed and written. The other methods are called only within it."""

    def is_blank(self) -> bool:
        """Whether nothing was ever written here."""

    def texts(self) -> Iterator[str]:
        """What was written here, first and last, by which to tell another document of the same name."""

    def members(self, *, only_changed: bool) -> list[str]:
        """Those that have a history here, the root among them."""

    def history(self, member: str) -> Forks | None:
        """Use it before asking for others."""

    def forgetter(self, member: str) -> Forgetter:
        """What follows a forgetting in this member, once the histories are closed."""

    def enrol(self, shares: list[Share]) -> None:
        """Give a history to each member of these shares that lacks one."""

    def needs_of(self, version: Version) -> list[tuple[str, int]]:
        """The members' versions that a version of the root names. Raises HistoryError if it is malformed."""

    def holding(self) -> Holding | None:
        """None while the file is not at any version that is agreed."""

    def merged(self, fork: str, ours: int, theirs: int, base: int | None) -> int | None:
        """A version with the work of both, or None if the writer must choose. The fork may be moved to it."""

    def has_overtaken(self, key: int, line: int, earlier: int) -> bool:
        """`alignment.has_overtaken`, in every text."""

    def set_fork(self, name: str, state: ForkState) -> None: ...

    def drop_name(self, name: str) -> None: ...

    def rename_fork(self, old: str, new: str) -> None: ...

    def hold(self, holding: Holding) -> None:
        """Make the file hold that. Raises CannotSave."""

    def before_settling(self) -> None:
        """Do what only this kind needs, before its moves are noted."""

    def after_settling(self) -> None: ...

    def note_sent(self, members: list[str]) -> None:
        """The remote has all of these as they are now, so `members` may pass over them until they change."""
