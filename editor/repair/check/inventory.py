"""Everything that a closed database holds, read without trusting it and without writing to it."""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.errors import HistoryError
from editor.repair.check.raw_pages import RawRow, carve
from editor.steps import Steps, at_share, for_each
from editor.store import database as databases
from editor.store.facts import Fact, unpack_fact
from editor.store.labels import ForkState
from editor.store.packed_log import BlockSummary, PackedLog, summary_of
from editor.store.packing import unpack, verified
from editor.store.records import BLOCK_SLOTS
from editor.store.validation import is_label, is_number, is_time

_TABLES = "blocks", "chunks", "forks", "names", "saves", "notes", "pages", "checkpoints", "facts"
_INDEXES = "mentions", "chunk_mentions"
_BYTES_PER_ROW = 600
"""About so many, which is enough to show progress by."""
_WRITE_VERSION_OFFSET = 18


class Inventory:
    """The rows that pass their checksums and have their types; `problems` tells of the rest.

    Blocks, chunks and pages are read again when wanted, unless SQLite cannot be trusted to find them.
    """

    def __init__(self, database: Path) -> None:
        self.problems: list[str] = []
        self.blocks: dict[int, BlockSummary] = {}
        self.lost_blocks: dict[int, int] = {}
        """How many versions each block that cannot be read is said to have had."""
        self.chunks: set[int] = set()
        self.log = PackedLog(self.blocks, self.chunks, self._packed)
        self.checkpoints: dict[int, int] = {}
        self.forks: dict[str, ForkState] = {}
        self.names: dict[str, int] = {}
        self.saves: dict[int, int] = {}
        self.notes: dict[str, Any] = {}
        self.facts: dict[int, Fact] = {}
        self._database = database
        self._connection: sqlite3.Connection | None = None
        self._tables: list[str] = []
        self._held: dict[int, bytes] = {}
        self._is_holding = False

    def read(self) -> Steps[None]:
        """Raises HistoryError for a newer format, or for a failure that is no sign of damage."""
        self._open()
        self._is_holding = bool(self.problems)
        bad = dict.fromkeys(_TABLES, 0)

        def take(found: tuple[str, RawRow]) -> None:
            table, row = found
            if table in bad and not self._take(table, row):
                bad[table] += 1
                match table, row:
                    case "blocks", (int(number), int(count), *_) if count <= BLOCK_SLOTS:
                        self.lost_blocks[number] = count

        yield from for_each(self._all_rows(), os.path.getsize(self._database) // _BYTES_PER_ROW, take)
        needs_carving = self._is_holding = bool(self.problems)
        self.problems += [
            f"{bad[table]:,} of the stored {table} cannot be read" for table in bad if bad[table]
        ]
        if not self.problems and not self._are_facts_indexed():
            self.problems.append("the index of facts disagrees with them")
        if needs_carving:
            yield from at_share(for_each(carve(self._database), 1, lambda found: self._take(*found)), 1.0)

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def rows(
        self, table: str, columns: str = "*", where: str = "1", values: Sequence[int] = ()
    ) -> Iterator[Any]:
        """Of a database in which `read` found no problem."""
        if self._connection and table in self._tables:
            try:
                yield from self._connection.execute(f"SELECT {columns} FROM {table} WHERE {where}", values)
            except databases.FAILURES as error:
                raise databases.explain(error) from error

    def _packed(self, key: int) -> bytes | None:
        if key in self._held:
            return self._held[key]
        for table, column in [("blocks", "block")] if key > 0 else [("pages", "key"), ("chunks", "key")]:
            with suppress(HistoryError):
                for (packed,) in self.rows(table, "data", f"{column} = ?", (key,)):
                    return verified(key, packed)
        return None

    def _are_facts_indexed(self) -> bool:
        replaced = {number for fact in self.facts.values() for number in fact.replaces}
        return all(
            tuple(columns) == (self.facts[number].topic, self.facts[number].key, number not in replaced)
            for number, *columns, _ in self.rows("facts")
        )

    def _open(self) -> None:
        database = self._database
        with open(database, "rb") as file:  # outside the `try`: a lack of permission is not damage
            header = file.read(_WRITE_VERSION_OFFSET + 1)
        if header[_WRITE_VERSION_OFFSET:] > b"\2":  # SQLite would read it without complaint, and never write
            self.problems.append("the database's header forbids writing")
        # Neither way checkpoints or deletes a write-ahead log, and the second leaves no new files behind.
        mode = "mode=ro" if os.path.exists(f"{database}-wal") else "immutable=1"
        try:
            if os.path.exists(f"{database}-journal"):
                mode = "mode=rw"  # a transaction that was cut short must be rolled back first
            self._connection = sqlite3.connect(f"{database.as_uri()}?{mode}", uri=True, timeout=0)
            self._judge_structure(self._connection)
        except databases.FAILURES as error:
            self._report("the database cannot be opened", error)

    def _all_rows(self) -> Iterator[tuple[str, RawRow]]:
        for table in self._tables:
            assert self._connection
            try:
                for row in self._connection.execute(f"SELECT * FROM {table}"):
                    yield table, row
            except databases.FAILURES as error:
                self._report(f"the table of {table} cannot be read to its end", error)

    def _judge_structure(self, connection: sqlite3.Connection) -> None:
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
        self._tables = [table for table in (*_TABLES, *_INDEXES) if table != "facts" or formats != [1]]
        if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
            self.problems.append("SQLite finds the database's structure damaged")

    def _report(self, problem: str, error: Exception) -> None:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(
            ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_CANTOPEN", "SQLITE_FULL", "SQLITE_IOERR_SHM")
        ):
            raise databases.explain(error) from error
        self.problems.append(problem)

    def _hold(self, key: int, packed: bytes) -> None:
        if self._is_holding:
            self._held[key] = packed

    def _take(self, table: str, row: RawRow) -> bool:
        """Keep a sound row, unless one as good is here already."""
        with suppress(ValueError, HistoryError, RecursionError):
            fields: RawRow = table, *row
            match fields:
                case "blocks", int(number), _, _, _, bytes(packed):
                    found, known = (
                        summary_of(number, unpack(verified(number, packed))),
                        self.blocks.get(number),
                    )
                    if known is None or found.version_count > known.version_count:
                        self.blocks[number] = found
                        self._hold(number, packed)
                case "chunks" | "pages" | "runs", int(key), bytes(packed) if key < 0:
                    if not unpack(verified(key, packed)).startswith(b'["page"'):
                        self.chunks.add(key)
                    self._hold(key, packed)
                case "pages", int(key), bytes(packed):
                    verified(key, packed)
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
