"""Every shape that a book has had. It is an ordinary history, so it has forks, names and a timeline."""

import fcntl
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from editor.buffer.forks import FIRST_FORK, Forks
from editor.disk import catalog
from editor.disk.locks import lock, open_private
from editor.errors import HistoryError
from editor.history.rewrite import Rewrite, changes_between
from editor.history.versions import Versions
from editor.rope.pieces import Piece
from editor.shape.shape import Member, Shape, member_of, pieces_of, shape_of
from editor.store.records import NO_NOTE, Version
from editor.store.store import Store
from editor.text.encodings import UTF8

_TURN_WAIT_S = 20.0
_SHAPES_KEPT = 8

Step = tuple[Member | None, Member | None]
"""A member before and after a version."""


def books_folder() -> Path:
    return catalog.home() / "books"


def database_of(book_id: str) -> Path:
    return books_folder() / f"{book_id}.db"


class ShapeHistory:
    """`id` names the book on this machine alone."""

    def __init__(self, book_id: str) -> None:
        self.id = book_id
        self.store = Store(database_of(book_id))
        self.versions = Versions(self.store)
        self.forks, self.labels = Forks(self.versions), self.store.labels
        self.at = lru_cache(_SHAPES_KEPT)(self._read)
        self.has_turn = False

    @property
    def fork(self) -> str:
        """The fork that the folder holds."""
        name = self.labels.stored_note("fork")
        return name if isinstance(name, str) else FIRST_FORK

    @property
    def head(self) -> int | None:
        """None until the folder has been taken in once."""
        state = self.labels.forks.get(self.fork)
        return state and state.head

    def present(self) -> Shape:
        return Shape() if (head := self.head) is None else self.at(head)

    def hold(self, fork: str) -> None:
        """Record that the folder holds this fork, in one write with all else that waits."""
        self.labels.set_note("fork", fork)
        self.store.flush()

    def version_of(self, member_id: str, key: int) -> str | None:
        """One member's version, without decoding the others."""
        wanted = int(member_id, 16)
        found = (piece for piece in self.versions.text(key).pieces() if piece.id == wanted)
        return next((member.version for piece in found if (member := member_of(piece.text))), None)

    def add(
        self,
        shape: Shape,
        parents: tuple[int, ...],
        kind: str,
        fork_id: int,
        *,
        source: int | None = None,
        note: Mapping[str, str] = NO_NOTE,
        time_us: int | None = None,
        author: str | None = None,
    ) -> int:
        """Record a version that stores only the members that changed. No fork moves. O(members)."""
        old = list(self.versions.text(parents[0]).pieces()) if parents else []
        change = Rewrite(changes_between(old, pieces_of(shape), 0), [])
        return self.versions.add(
            parents, kind, fork_id, UTF8, change, source=source, note=note, time_us=time_us, author=author
        )

    def written_by(self, version: Version) -> tuple[Member, ...]:
        return shape_of(part for part in version.own_parts() if isinstance(part, Piece)).members

    def steps_of(self, version: Version) -> list[Step]:
        """The members that a version added, removed, changed or moved. O(those)."""
        old = self.versions.text(version.parents[0]) if version.parents else None
        gone = [piece for each in version.changes if old for piece in old.pieces(each.start, each.stop)]
        before = shape_of(gone).by_id()
        after = {member.id: member for member in self.written_by(version)}
        return [(before.get(each), after.get(each)) for each in {**after, **before}]

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Keep other processes from changing the book, and see what they have done. It may be nested."""
        if self.has_turn:
            yield
            return
        descriptor = open_private(f"{database_of(self.id)}-book")
        try:
            if not lock(descriptor, fcntl.LOCK_EX, _TURN_WAIT_S):
                raise HistoryError("another plait is changing this book; try again when it has done")
            self.has_turn = True
            self.labels.refresh()
            yield
            self.store.flush()
        finally:
            self.has_turn = False
            try:
                if self.store.try_flush():
                    self.labels.release_all()
            finally:
                os.close(descriptor)

    def close(self) -> None:
        self.store.try_flush()
        self.store.close()

    def _read(self, key: int) -> Shape:
        return shape_of(self.versions.text(key).pieces())
