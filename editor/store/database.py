"""One document's SQLite file: its schema, its privacy, and the locks by which processes take turns."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from editor.disk.locks import is_at, lock, open_private, presence
from editor.errors import HistoryError

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"plai")
PATIENCE_S = 2.0
MEMO_SUFFIX = "-memo"
PAGE_BYTES = 2048
"""Small, since blocks are small and waste half a page each."""
IDENTITY_QUERY = (
    "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
)
FAILURES = sqlite3.Error, OSError, UnicodeError, OverflowError, MemoryError
"""SQLite reports some damage as a failure to allocate, and Python some as a failure to convert."""

_FORMAT_1 = (
    """CREATE TABLE blocks (block INTEGER NOT NULL UNIQUE, count INTEGER NOT NULL,
        first_order INTEGER NOT NULL, last_order INTEGER NOT NULL, data BLOB NOT NULL)""",
    "CREATE INDEX blocks_by_order ON blocks (last_order, first_order, block, count)",
    "CREATE TABLE chunks (key INTEGER NOT NULL UNIQUE, data BLOB NOT NULL)",
    """CREATE TABLE forks (name TEXT PRIMARY KEY, id INTEGER NOT NULL, head INTEGER NOT NULL,
        tip INTEGER NOT NULL, archived INTEGER NOT NULL) WITHOUT ROWID""",
    "CREATE TABLE names (name TEXT PRIMARY KEY, version INTEGER NOT NULL) WITHOUT ROWID",
    "CREATE TABLE saves (version INTEGER PRIMARY KEY, time_us INTEGER NOT NULL)",
    "CREATE TABLE notes (key TEXT PRIMARY KEY, json TEXT NOT NULL) WITHOUT ROWID",
    # All below is derived from the log.
    "CREATE TABLE pages (key INTEGER NOT NULL UNIQUE, data BLOB NOT NULL)",
    "CREATE TABLE checkpoints (version INTEGER PRIMARY KEY, page INTEGER NOT NULL)",
    "CREATE TABLE mentions (paragraph INTEGER, block INTEGER, PRIMARY KEY (paragraph, block)) WITHOUT ROWID",
    """CREATE TABLE chunk_mentions (first_paragraph INTEGER, stop_paragraph INTEGER, block INTEGER,
        PRIMARY KEY (first_paragraph, block)) WITHOUT ROWID""",
)
_ADDED_IN_FORMAT_2 = (
    """CREATE TABLE facts (id INTEGER NOT NULL UNIQUE, topic TEXT NOT NULL, key TEXT NOT NULL,
        is_current INTEGER NOT NULL, data BLOB NOT NULL)""",
    "CREATE INDEX current_facts ON facts (topic, key) WHERE is_current",
)
SCHEMAS = {1: _FORMAT_1, 2: _FORMAT_1 + _ADDED_IN_FORMAT_2}


def explain(error: Exception) -> HistoryError:
    """What SQLite or the system said, in a writer's words."""
    if isinstance(error, HistoryError):
        return error
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return HistoryError("the history is locked by another program")
    if isinstance(error, OSError):
        return HistoryError(f"the history cannot be written: {error.strerror or error}")
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN")):
        return HistoryError(f"the history cannot be written: {error}")
    return HistoryError(f"the history is damaged: {error} (try `plait check`)")


def remove_journals(path: Path) -> None:
    """And the figures that were derived from the database, which is being replaced or deleted."""
    for suffix in "-wal", "-shm", "-journal", MEMO_SUFFIX:
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def remove_database(path: Path) -> None:
    """Delete a closed database with its journals and locks."""
    remove_journals(path)
    for suffix in "", "-turn", "-open":
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def refuse_if_newer(application: int, version: int) -> None:
    if application == APPLICATION_ID and version > FORMAT_VERSION:
        raise HistoryError(
            f"the history is in format {version}, newer than this plait's {FORMAT_VERSION}; upgrade plait"
        )


class Database:
    """A connection that reads, for the thread that owns the engine, and one that writes, for any one thread.

    With no path it is empty and in memory; or, as `scratch`, it overflows into a nameless temporary file, and
    so must be given no text. `alone` refuses while another process has the history open.
    Every failure is a HistoryError.
    """

    def __init__(self, path: Path | None, *, alone: bool = False, scratch: bool = False) -> None:
        self.path, self.is_scratch = path, scratch
        self._is_alone = alone
        self._has_turn = False
        self._is_current_format = False
        self._presence: int | None = None
        self._turn: int | None = None
        self._resources = ExitStack()
        try:
            if path is not None:
                self._take_place(path)
            self._writing = self._connect()
            self._prepare()
            self._reading = self._writing if path is None else self._connect()
        except (*FAILURES, HistoryError) as error:
            self._resources.close()
            raise explain(error) from error

    def rows(self, query: str, parameters: Sequence[object] = ()) -> list[Any]:
        try:
            return self._reading.execute(query, parameters).fetchall()
        except FAILURES as error:
            raise explain(error) from error

    def each_row(self, query: str) -> Iterator[Any]:
        """`rows`, one at a time. Only for scratch: elsewhere the open cursor would pin a snapshot."""
        try:
            yield from self._reading.execute(query)
        except FAILURES as error:
            raise explain(error) from error

    def typed_rows(self, query: str, types: tuple[type, ...], parameters: Sequence[object] = ()) -> list[Any]:
        """`rows`, for columns that no checksum covers."""
        rows = self.rows(query, parameters)
        if any(tuple(map(type, row)) != types for row in rows):
            raise HistoryError("the history is damaged: a row cannot be read (try `plait check`)")
        return rows

    def value(self, query: str, parameters: Sequence[object] = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query, parameters)
        return rows[0][0] if rows else None

    def is_current_format(self) -> bool:
        """A history in an older format is read as it is, and migrates within its next transaction."""
        if not self._is_current_format:
            self._is_current_format = self.value("PRAGMA user_version") == FORMAT_VERSION
        return self._is_current_format

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and synced. SQLite's own checkpoint runs in the commit, so within our turn too."""
        try:
            with self.my_turn():
                self._require_in_place()
                self._writing.execute("BEGIN IMMEDIATE")
                try:
                    if not self._is_current_format:
                        self._migrate()
                    yield self._writing
                    self._writing.commit()
                    self._is_current_format = True
                finally:
                    self._writing.rollback()
        except FAILURES as error:
            raise explain(error) from error

    def close(self) -> None:
        with suppress(HistoryError), self.my_turn():  # the last connection to close checkpoints
            self._reading.close()
            self._writing.close()
        self._presence = self._turn = None
        self._resources.close()

    @contextmanager
    def alone_if_possible(self) -> Iterator[bool]:
        """Whether no other process has the history open; if so, none can open it meanwhile."""
        if self._presence is None:
            yield True
            return
        try:
            yield lock(self._presence, fcntl.LOCK_EX, 0)
        finally:
            lock(self._presence, fcntl.LOCK_EX if self._is_alone else fcntl.LOCK_SH, PATIENCE_S)

    def _take_place(self, path: Path) -> None:
        patience_s = 0 if self._is_alone else PATIENCE_S
        self._presence = self._resources.enter_context(
            presence(path, alone=self._is_alone, patience_s=patience_s)
        )
        self._turn = open_private(f"{path}-turn")
        self._resources.callback(os.close, self._turn)
        # Only when new: closing any descriptor of a live database drops this process's SQLite locks.
        if not os.path.exists(path):
            with self.my_turn(), suppress(FileExistsError):
                if not os.path.exists(path):
                    remove_journals(path)  # of a database that was deleted while it was open
                os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        self._status = os.stat(path)

    def _require_in_place(self) -> None:
        """SQLite would go on writing to a deleted file without a word."""
        if self.path is not None and not is_at(self._status, self.path):
            raise HistoryError("the history was deleted or replaced while it was open")

    def _connect(self) -> sqlite3.Connection:
        name = self.path or ("" if self.is_scratch else ":memory:")
        connection = sqlite3.connect(name, timeout=PATIENCE_S, isolation_level=None, check_same_thread=False)
        self._resources.callback(connection.close)
        connection.execute("PRAGMA temp_store = MEMORY")
        connection.execute("PRAGMA fullfsync = ON")  # on macOS, fsync stops at the drive's cache
        return connection

    def _prepare(self) -> None:
        if not self._is_ours():
            with self.my_turn():
                self._writing.execute(f"PRAGMA page_size = {PAGE_BYTES}")
                if self._writing.execute("PRAGMA page_count").fetchone() == (0,):
                    # An empty file has nothing to roll back to, and a journal on disk costs three syncs.
                    self._writing.execute("PRAGMA journal_mode = MEMORY")
                if self._writing.execute("PRAGMA journal_mode = WAL").fetchone() != ("wal",):
                    self._writing.execute("PRAGMA journal_mode = DELETE")  # which is sound too
            with self.transaction() as connection:
                if not self._is_ours():
                    for statement in SCHEMAS[FORMAT_VERSION]:
                        connection.execute(statement)
                    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        self._writing.execute("PRAGMA synchronous = FULL")

    def _migrate(self) -> None:
        if self._writing.execute("PRAGMA user_version").fetchone() == (1,):
            for statement in _ADDED_IN_FORMAT_2:
                self._writing.execute(statement)
            self._writing.execute("PRAGMA user_version = 2")

    def _is_ours(self) -> bool:
        """False if the database is blank. Raises, before anything is written, if it is foreign or newer."""
        application, version, tables = self._writing.execute(IDENTITY_QUERY).fetchone()
        refuse_if_newer(application, version)
        if tables and (application != APPLICATION_ID or version not in SCHEMAS):
            raise HistoryError("the history is damaged: it is not a plait database (try `plait check`)")
        return bool(tables)

    @contextmanager
    def my_turn(self) -> Iterator[None]:
        """Keep other processes from writing. For the thread that writes, which may nest it.

        SQLite before 3.51.3 can corrupt a WAL that two connections write and checkpoint at once.
        """
        if self._turn is None or self._has_turn:
            yield
            return
        if not lock(self._turn, fcntl.LOCK_EX, PATIENCE_S):
            raise HistoryError("the history is locked by another plait")
        self._has_turn = True
        try:
            yield
        finally:
            self._has_turn = False
            fcntl.flock(self._turn, fcntl.LOCK_UN)
