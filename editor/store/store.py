"""One document's history on disk, put together."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from editor.errors import HistoryError
from editor.store.checkpoints import Checkpoints
from editor.store.database import Database
from editor.store.facts import Facts, unpack_fact
from editor.store.labels import Labels, free_name, stored_labels
from editor.store.log import Log
from editor.store.stored_runs import StoredRuns
from editor.store.writer import DiscardingWriter, Writer

_SHARED_TABLES = "blocks", "chunks", "saves", "pages", "checkpoints", "mentions", "chunk_mentions"
_COPY_BATCH_ROWS = 500


class Store:
    """With no path, the history lives in memory until `move_to` gives it one."""

    def __init__(
        self, path: Path | None, *, alone: bool = False, over: "Store | None" = None, scratch: bool = False
    ) -> None:
        """`over` makes a successor, which reads what that store has written. It never writes, or closes."""
        self.writer: Writer = (
            DiscardingWriter(over.writer.database)
            if over
            else Writer(Database(path, alone=alone, scratch=scratch))
        )
        self.log = Log(self.writer)
        self.runs = StoredRuns(self.log)
        self.checkpoints = Checkpoints(self.log, self.runs, self.writer)
        self.facts = Facts(self.writer)
        try:
            self.labels = Labels(self.writer)
        except HistoryError:
            self.close()
            raise

    @property
    def path(self) -> Path | None:
        return self.writer.database.path

    @property
    def error(self) -> HistoryError | None:
        """Why the latest write failed. What it held still waits, and is tried again."""
        return self.writer.error

    def flush(self) -> None:
        """Write all that waits, or raise HistoryError."""
        if not self.try_flush() and self.error:
            raise self.error

    def unburden(self) -> None:
        """Flush, and free the memory of what was written. Only for a store in which no text is open."""
        with self.writer.pause:
            self.flush()
            self.log.let_go()
            self.checkpoints.let_go()

    def try_flush(self) -> bool:
        """Write all that waits. False if that failed, with the reason in `error`."""
        return self.writer.flush()

    @contextmanager
    def atomically(self, *, exclusive: bool = False) -> Iterator[None]:
        """Nothing is written meanwhile but by a flush, so what is changed inside reaches the disk as one.

        `exclusive` keeps other processes from writing too, and raises HistoryError if one will not give way.
        """
        with self.writer.pause, self.writer.database.my_turn() if exclusive else nullcontext():
            yield

    def alone_if_possible(self) -> AbstractContextManager[bool]:
        """Whether no other process has the history open; if so, none can open it meanwhile."""
        return self.writer.database.alone_if_possible()

    def move_to(self, path: Path | None) -> None:
        """Carry on in another database, or in memory, with a copy of this history. O(history).

        A history already there stays, its forks and names renamed where ours need theirs. Moving to memory
        never fails: of a damaged history it keeps what is held.
        """
        with self.writer.pause:
            old, new = self.writer.database, Database(path)
            try:
                self._copy(old, new)
            except HistoryError:
                if path is not None:
                    new.close()
                    raise
            self.writer.database = new
            self.labels.write_afresh()
            old.close()

    def detach(self) -> None:
        """Carry on in memory with a copy, notes included. The stored one gets nothing more. O(history)."""
        notes = self.writer.database.rows("SELECT key, json FROM notes")
        self.move_to(None)
        with self.writer.database.transaction() as connection:
            connection.executemany("INSERT INTO notes VALUES (?, ?)", notes)

    def close(self) -> None:
        """Let go of the database. Flush first: what still waits is dropped."""
        self.writer.stop()
        self.writer.database.close()

    def _copy(self, old: Database, new: Database) -> None:
        with new.transaction() as connection:
            for table in (*_SHARED_TABLES, "facts") if old.is_current_format() else _SHARED_TABLES:
                offset = 0
                while rows := old.rows(f"SELECT * FROM {table} LIMIT ? OFFSET ?", (_COPY_BATCH_ROWS, offset)):
                    insert = f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))}) ON CONFLICT"
                    longer = """(block) DO UPDATE SET count = excluded.count, data = excluded.data,
                        first_order = excluded.first_order, last_order = excluded.last_order
                        WHERE count < excluded.count"""
                    connection.executemany(f"{insert} {longer if table == 'blocks' else 'DO NOTHING'}", rows)
                    offset += len(rows)
            rows = connection.execute("SELECT id, data FROM facts").fetchall()
            replaced = (number for row in rows for number in unpack_fact(*row).replaces)
            connection.executemany("UPDATE facts SET is_current = 0 WHERE id = ?", zip(replaced))
            ours = {*self.labels.forks, *self.labels.names}
            for label in stored_labels(connection) & ours:
                renamed = free_name(label, stored_labels(connection) | ours)
                for table in "forks", "names":
                    connection.execute(f"UPDATE {table} SET name = ? WHERE name = ?", (renamed, label))
