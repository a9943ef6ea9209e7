"""Everything that a closed database holds, read without trusting it and without writing to it."""

import json
import os
import sqlite3
from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from editor.errors import HistoryError
from editor.repair.check.raw_pages import RawRow, carve
from editor.store import database as databases
from editor.store.blocks import Block
from editor.store.facts import Fact, unpack_fact
from editor.store.labels import ForkState
from editor.store.packing import unpack, verified
from editor.store.validation import is_label, is_number, is_time

_TABLES = "blocks", "chunks", "forks", "names", "saves", "notes", "pages", "checkpoints", "facts"
_INDEXES = "mentions", "chunk_mentions"
_WRITE_VERSION_OFFSET = 18


class Inventory:
    """The rows that pass their checksums and have their types; `problems` tells of the rest.

    Raises HistoryError for a newer format, or for a failure that is no sign of damage.
    """

    def __init__(self, database: Path) -> None:
        self.problems: list[str] = []
        self.blocks: dict[int, Block] = {}
        self.chunks: dict[int, bytes] = {}
        self.pages: dict[int, bytes] = {}
        self.excerpts: list[bytes] = []
        self.checkpoints: dict[int, int] = {}
        self.forks: dict[str, ForkState] = {}
        self.names: dict[str, int] = {}
        self.saves: dict[int, int] = {}
        self.notes: dict[str, Any] = {}
        self.facts: dict[int, Fact] = {}
        self.rows: dict[str, list[RawRow]] = defaultdict(list)
        """As SQLite gave them, by table."""
        self._read(database)
        needs_carving = bool(self.problems)
        for table in _TABLES:
            if bad := sum(not self._take(table, row) for row in self.rows[table]):
                self.problems.append(f"{bad:,} of the stored {table} cannot be read")
        if not self.problems and not self._are_facts_indexed():
            self.problems.append("the index of facts disagrees with them")
        if needs_carving:
            for table, row in carve(database):
                self._take(table, row)

    def _are_facts_indexed(self) -> bool:
        replaced = {number for fact in self.facts.values() for number in fact.replaces}
        return all(
            tuple(columns) == (self.facts[number].topic, self.facts[number].key, number not in replaced)
            for number, *columns, _ in self.rows["facts"]
        )

    def _read(self, database: Path) -> None:
        with open(database, "rb") as file:  # outside the `try`: a lack of permission is not damage
            header = file.read(_WRITE_VERSION_OFFSET + 1)
        if header[_WRITE_VERSION_OFFSET:] > b"\2":  # SQLite would read it without complaint, and never write
            self.problems.append("the database's header forbids writing")
        # Neither way checkpoints or deletes a write-ahead log, and the second leaves no new files behind.
        mode = "mode=ro" if os.path.exists(f"{database}-wal") else "immutable=1"
        try:
            if os.path.exists(f"{database}-journal"):
                mode = "mode=rw"  # a transaction that was cut short must be rolled back first
            with closing(sqlite3.connect(f"{database.as_uri()}?{mode}", uri=True, timeout=0)) as connection:
                self._read_tables(connection)
        except databases.FAILURES as error:
            self._report("the database cannot be opened", error)

    def _read_tables(self, connection: sqlite3.Connection) -> None:
        application, version, tables = connection.execute(databases.IDENTITY_QUERY).fetchone()
        databases.refuse_if_newer(application, version)
        if not tables and not application:
            return
        if application != databases.APPLICATION_ID or version not in databases.SCHEMAS:
            self.problems.append("the database's header is not plait's")
        schema = {statement for (statement,) in connection.execute("SELECT sql FROM sqlite_master")}
        stored = {" ".join(str(each).split()) for each in schema}
        formats = [
            number
            for number, wanted in databases.SCHEMAS.items()
            if stored >= {" ".join(each.split()) for each in wanted}
        ]
        if not formats or (version in databases.SCHEMAS and version != formats[-1]):
            self.problems.append("the database's list of tables is altered")
        for table in *_TABLES, *_INDEXES:
            if table == "facts" and formats == [1]:
                continue
            try:
                self.rows[table].extend(connection.execute(f"SELECT * FROM {table}"))
            except databases.FAILURES as error:
                self._report(f"the table of {table} cannot be read to its end", error)
        if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
            self.problems.append("SQLite finds the database's structure damaged")

    def _report(self, problem: str, error: Exception) -> None:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(
            ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_CANTOPEN", "SQLITE_FULL", "SQLITE_IOERR_SHM")
        ):
            raise databases.explain(error) from error
        self.problems.append(problem)

    def _take(self, table: str, row: RawRow) -> bool:
        """Keep a sound row, unless one as good is here already."""
        with suppress(ValueError, HistoryError, RecursionError):
            fields: RawRow = table, *row
            match fields:
                case "blocks", int(number), _, _, _, bytes(packed):
                    block = Block(number, unpack(verified(number, packed)))
                    if len(block) > len(self.blocks.get(number, ())):
                        self.blocks[number] = block
                    return len(block) > 0
                case "chunks" | "pages" | "runs", int(key), bytes(packed) if key < 0:
                    is_page = unpack(verified(key, packed)).startswith(b'["page"')
                    (self.pages if is_page else self.chunks)[key] = packed
                case "pages", int(key), bytes(packed):
                    self.excerpts.append(verified(key, packed))
                case "forks", name, *numbers if (
                    is_label(name) and list(map(is_number, numbers)) == [True] * 4
                ):
                    self.forks.setdefault(
                        name, ForkState(numbers[0], numbers[1], numbers[2], bool(numbers[3]))
                    )
                case "names", name, int(version) if is_label(name):
                    self.names.setdefault(name, version)
                case "saves", int(version), time_us if is_time(time_us):
                    self.saves.setdefault(version, time_us)
                case "notes", str(key), str(value):
                    self.notes.setdefault(key, json.loads(value))
                case "facts", int(number), _, _, _, bytes(packed):
                    self.facts.setdefault(number, unpack_fact(number, packed))
                case "checkpoints", int(version), int(page):
                    self.checkpoints.setdefault(version, page)
                case _:
                    return False
            return True
        return False
