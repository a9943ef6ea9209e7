"""What this machine remembers of each member, so that one which has not changed need not be opened."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from editor.disk import catalog
from editor.errors import HistoryError
from editor.shape.shape_history import ShapeHistory

NOTE_PREFIX = "member "


class Record(NamedTuple):
    """Kept as a note in the book's history, so it never travels."""

    history: str
    """The id of the member's history in the catalog."""
    path: str = ""
    """Where its file is; empty if the folder does not hold it."""
    stamps: Sequence[int] | None = None
    """Of the file and the history, when all else here was true."""
    held: str = ""
    """The version that the file holds."""
    heads: Mapping[str, str] = {}
    names: Mapping[str, str] = {}
    """The forks and names in the member's own history."""
    news: Sequence[str] = ()
    """The forks that have moved since the book last took them in."""
    stray: str = ""
    """The fork that the file holds, if that is not the book's."""
    measure: tuple[str, str, int] | None = None
    """A version, with its title and its count of words."""
    has_past: bool = False
    """Whether it has more than its first version."""


class Register:
    def __init__(self, book: ShapeHistory, folder: os.PathLike[str]) -> None:
        self._book, self._folder = book, os.fspath(folder)
        self._histories = os.fspath(catalog.home() / "documents")
        self.records: dict[str, Record] = {}
        self._ids_by_path: dict[str, str] = {}
        self._read_at: int | None = None
        self.refresh()

    def refresh(self) -> None:
        """Learn what other processes have written. All that was put here must have been flushed."""
        database = self._book.store.writer.database
        now = self._book.labels.stored_note("register") or 0
        if now == self._read_at:
            return
        rows = database.rows("SELECT key, json FROM notes WHERE key LIKE ?", (f"{NOTE_PREFIX}%",))
        try:
            values = json.loads(f"[{','.join(text for _, text in rows)}]")
            self.records = {
                key.removeprefix(NOTE_PREFIX): Record(*value)
                for (key, _), value in zip(rows, values, strict=True)
            }
        except (TypeError, ValueError) as error:
            raise HistoryError("the book's register of chapters is damaged (try `plait check`)") from error
        self._ids_by_path = {record.path: member_id for member_id, record in self.records.items()}
        self._read_at = now

    def id_at(self, path: str) -> str | None:
        member_id = self._ids_by_path.get(path)
        return member_id if member_id and self.records[member_id].path == path else None

    def id_of_history(self, history: str) -> str | None:
        return next((each for each, record in self.records.items() if record.history == history), None)

    def database(self, member_id: str) -> str | None:
        """None if the member's history was erased, or never came to this machine."""
        record = self.records.get(member_id)
        path = record and f"{self._histories}/{record.history}.db"
        return path if path and os.path.exists(path) else None

    def put(self, member_id: str, record: Record) -> None:
        if record.path and (other := self.id_at(record.path)) not in (None, member_id):
            assert other
            self.put(other, self.records[other]._replace(path="", stamps=None))
        if self.records.get(member_id) != record:
            self.records[member_id], self._ids_by_path[record.path] = record, member_id
            self._read_at = int.from_bytes(os.urandom(6))
            self._book.labels.set_note(NOTE_PREFIX + member_id, record)
            self._book.labels.set_note("register", self._read_at)

    def stamps(self, record: Record) -> list[int] | None:
        """None while some process has the history open, or after one was killed with it open."""
        database = f"{self._histories}/{record.history}.db"
        try:
            file, history = os.stat(f"{self._folder}/{record.path}"), os.stat(database)
        except OSError:
            return None
        if os.access(f"{database}-wal", os.F_OK):
            return None
        return [file.st_size, file.st_mtime_ns, file.st_ctime_ns, file.st_ino, history.st_mtime_ns]

    def is_current(self, path: str) -> bool:
        """Whether neither the file nor its history has changed since it was last looked at."""
        member_id = self.id_at(path)
        record = member_id and self.records[member_id]
        return bool(record and record.stamps and record.stamps == self.stamps(record))
