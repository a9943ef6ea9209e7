"""What may change about a history: its forks, names, saves and notes."""

import json
import sqlite3
from collections.abc import Callable, Container
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from editor.errors import HistoryError
from editor.store.records import BLOCK_SLOTS, random_number
from editor.store.writer import Writer


class ForkState(NamedTuple):
    id: int
    head: int
    tip: int
    """Where redo leads: the head, or a descendant that was undone."""
    archived: bool = False


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or else the first of wanted-2, wanted-3, ... that is not taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}-{number}"
    return name


class Labels:
    """Read from memory, written through the writer.

    If another process moved a fork since we last saw it, ours does not overwrite it: our line is stored
    under a new name, which `take_diversions` reports.
    """

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self.forks: dict[str, ForkState] = {}
        self.names: dict[str, int] = {}
        self._saves: dict[int, int] = {}
        self._notes: dict[str, Any] = {}
        self._claimed: set[str] = set()
        self._stored_heads: dict[str, int] = {}
        self._diverted: dict[str, tuple[str, int]] = {}
        self._read_at: tuple[object, int] | None = None
        """The database, and SQLite's count of writes to it, at the last refresh."""
        self.refresh()

    def __contains__(self, label: object) -> bool:
        return label in self.forks or label in self.names

    def refresh(self) -> None:
        """Learn of other processes' names and forks, except forks claimed here. O(1) if none has written."""
        database = self._writer.database
        now = database, database.value("PRAGMA data_version")
        if now == self._read_at:
            return
        read = database.typed_rows
        rows = read("SELECT name, id, head, tip, archived FROM forks", (str, int, int, int, int))
        names = read("SELECT name, version FROM names", (str, int))
        self.forks = {name: fork for name, fork in self.forks.items() if name in self._claimed}
        for name, fork_id, head, tip, archived in rows:
            if name not in self._claimed:
                self.forks[name] = ForkState(fork_id, head, tip, bool(archived))
                self._stored_heads[name] = head
        self.names, self._read_at = dict(names) | self.names, now

    def claim(self, name: str) -> None:
        """Keep this fork where we have it, whatever other processes do with it."""
        self._claimed.add(name)

    def release(self, name: str) -> None:
        """Take the stored state of a fork that has nothing waiting to be written."""
        if name in self._claimed and self._writer.database.rows(
            "SELECT 1 FROM forks WHERE name = ?", (name,)
        ):
            self._claimed.discard(name)
            self._read_at = None
            self.refresh()

    def release_all(self) -> None:
        """`release` for every fork, when nothing at all waits to be written."""
        if self._claimed:
            self._claimed.clear()
            self._read_at = None
            self.refresh()

    def set_fork(self, name: str, fork: ForkState) -> None:
        self._claimed.add(name)
        self.forks[name] = fork
        self._writer.submit(("fork", name), partial(self._write_fork, name, fork))

    def rename_fork(self, old: str, new: str) -> None:
        with self._writer.pause:  # both in one transaction
            self.set_fork(new, self.forks[old])
            self.drop_fork(old)

    def drop_fork(self, name: str) -> None:
        """Remove the label, unless another process has moved it. Its versions stay."""
        with self._writer.pause:
            del self.forks[name]
            self._claimed.add(name)
            delete, head = "DELETE FROM forks WHERE name = ? AND head = ?", self._stored_heads.get(name)
            self._writer.submit(("fork", name), partial(_execute, delete, (name, head)))

    def take_diversions(self) -> dict[str, str]:
        """Forks that had to take a new name since the last call: old name -> new."""
        if not self._diverted:
            return {}
        with self._writer.pause:
            # One that was renamed meanwhile has been stored under that name too.
            diverted = {old: new for old, new in self._diverted.items() if old in self.forks}
            self._diverted, self._read_at = {}, None
            for old, (new, fork_id) in diverted.items():
                self._writer.cancel(("fork", old))
                self._claimed.discard(old)
                self.set_fork(new, self.forks.pop(old)._replace(id=fork_id))
        with suppress(HistoryError):  # the caller must learn the new names whatever happens
            self.refresh()
        return {old: new for old, (new, _) in diverted.items()}

    def set_name(self, name: str, version: int) -> None:
        self.names[name] = version
        self._writer.submit(("name", name), partial(_write_name, name, version))

    def drop_name(self, name: str) -> None:
        """Only for a name that is on disk, and that another machine gave to something else."""
        del self.names[name]
        self._writer.cancel(("name", name))
        self._writer.submit(("unname", name), partial(_execute, "DELETE FROM names WHERE name = ?", (name,)))

    def saves(self) -> dict[int, int]:
        """When each saved version was last saved, in microseconds."""
        stored = self._writer.database.typed_rows("SELECT version, time_us FROM saves", (int, int))
        return dict(stored) | self._saves

    def saved_in_block(self, number: int) -> set[int]:
        """Which of a block's versions were saved. O(log saves)."""
        keys = range(number * BLOCK_SLOTS, (number + 1) * BLOCK_SLOTS)
        query = "SELECT version FROM saves WHERE version BETWEEN ? AND ?"
        stored = self._writer.database.rows(query, (keys[0], keys[-1]))
        return {key for (key,) in stored} | (self._saves.keys() & keys)

    def add_save(self, version: int, time_us: int) -> None:
        self._saves[version] = time_us
        insert = "INSERT OR REPLACE INTO saves VALUES (?, ?)"
        self._writer.submit(("save", version), partial(_execute, insert, (version, time_us)))

    def drop_save(self, version: int) -> None:
        self._saves.pop(version, None)
        delete = "DELETE FROM saves WHERE version = ?"
        self._writer.submit(("save", version), partial(_execute, delete, (version,)))

    def note(self, key: str) -> Any:
        """The JSON value last set here, or else the stored one, or None."""
        return self._notes[key] if key in self._notes else self.stored_note(key)

    def stored_note(self, key: str) -> Any:
        try:
            return json.loads(self._writer.database.value("SELECT json FROM notes WHERE key = ?", (key,)))
        except (TypeError, ValueError, RecursionError):
            return None

    def set_note(self, key: str, value: object) -> None:
        self._notes[key] = value
        insert = "INSERT OR REPLACE INTO notes VALUES (?, ?)"
        self._writer.submit(("note", key), partial(_execute, insert, (key, json.dumps(value))))

    def write_afresh(self) -> None:
        """Queue every fork and name for a database that has none of them."""
        self._stored_heads.clear()
        for name, fork in list(self.forks.items()):
            self.set_fork(name, fork)
        for name, version in list(self.names.items()):
            self.set_name(name, version)

    def _write_fork(self, name: str, fork: ForkState, connection: sqlite3.Connection) -> Callable[[], None]:
        stored_name, fork_id = self._diverted.get(name, (name, fork.id))
        row = connection.execute("SELECT head FROM forks WHERE name = ?", (stored_name,)).fetchone()
        if row and row[0] not in (self._stored_heads.get(stored_name), fork.head):
            stored_name, fork_id = free_name(name, stored_labels(connection) | self._claimed), random_number()
        connection.execute(
            "INSERT OR REPLACE INTO forks VALUES (?, ?, ?, ?, ?)", (stored_name, fork_id, *fork[1:])
        )

        def written() -> None:
            self._stored_heads[stored_name] = fork.head
            if stored_name != name:
                self._diverted[name] = stored_name, fork_id

        return written


def stored_labels(connection: sqlite3.Connection) -> set[str]:
    return {name for (name,) in connection.execute("SELECT name FROM forks UNION SELECT name FROM names")}


def _write_name(name: str, version: int, connection: sqlite3.Connection) -> None:
    if not connection.execute(
        "SELECT 1 FROM names WHERE name = ? AND version = ?", (name, version)
    ).fetchone():
        connection.execute(
            "INSERT INTO names VALUES (?, ?)", (free_name(name, stored_labels(connection)), version)
        )


def _execute(statement: str, parameters: tuple[object, ...], connection: sqlite3.Connection) -> None:
    connection.execute(statement, parameters)
