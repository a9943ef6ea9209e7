"""Finding cards by name, inode or text in O(log n). It holds only hints, all derived from the cards."""

import hashlib
import os
import sqlite3
from collections.abc import Callable, Collection, Iterable
from contextlib import closing, suppress
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from editor.disk.cards import Card
from editor.disk.names import composed, natural_key
from editor.disk.sighting import Sighting

Answer = TypeVar("Answer")

_NEAREST_EACH_WAY = 3
_BAND_BITS = 9
_BAND_VALUES = 3
_SCHEMA = """
    PRAGMA page_size = 1024;
    CREATE TABLE clues (key INTEGER, place BLOB, id TEXT, PRIMARY KEY (key, place, id)) WITHOUT ROWID;
    CREATE INDEX clues_by_id ON clues (id)"""
_INSERT = "INSERT OR IGNORE INTO clues VALUES (?, ?, ?)"
_NEAREST = """
    SELECT * FROM (SELECT id FROM clues WHERE key = ?1 AND place >= ?2 ORDER BY place LIMIT ?3) UNION ALL
    SELECT * FROM (SELECT id FROM clues WHERE key = ?1 AND place < ?2 ORDER BY place DESC LIMIT ?3)"""


class CardIndex:
    """For the holder of the catalog's lock. One that is missing or damaged is built from `all_cards`."""

    def __init__(self, path: Path, all_cards: Callable[[], Iterable[Card]]) -> None:
        self._path, self._all_cards = path, all_cards
        self._connection: sqlite3.Connection | None = None

    def named(self, path: str) -> list[str]:
        """The ids of cards that may have this name, in any spelling."""
        return self._ids([_name_key(path)], path)

    def alike(self, path: str, seen: Sighting) -> list[str]:
        """The ids of cards that may be of this file or text. Of many alike, those with the nearest names."""
        return self._ids(_keys(path, seen), path)

    def replace(self, card: Card, write: Callable[[], None]) -> None:
        """Index the card that `write` stores. A kill at any step leaves too many hints, never too few."""
        rows = set(_rows(card))
        query = "SELECT key, place, id FROM clues WHERE id = ?"
        old = set(self._use(lambda connection: connection.execute(query, (card.id,)).fetchall()))
        self._change(_INSERT, rows - old)
        write()
        self._change("DELETE FROM clues WHERE key = ? AND place = ? AND id = ?", old - rows)

    def remove(self, history_id: str) -> None:
        self._change("DELETE FROM clues WHERE id = ?", {(history_id,)})
        if not self._use(lambda connection: connection.execute("SELECT 1 FROM clues LIMIT 1").fetchall()):
            self._discard()

    def rebuild(self) -> sqlite3.Connection:
        """O(cards). It takes its place by one rename, and lives in memory if the disk will not have it."""
        self.close()
        rows = sorted(row for card in self._all_cards() for row in _rows(card))
        temporary = self._path.with_suffix(".draft")
        try:
            os.close(os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600))
            with closing(sqlite3.connect(temporary)) as connection:
                connection.execute("PRAGMA journal_mode = OFF")
                _fill(connection, rows)
            self._discard()
            os.replace(temporary, self._path)
            return self._connect()
        except (OSError, sqlite3.Error):
            with suppress(OSError):
                self._discard()  # it would lack what is changed from here on
                temporary.unlink()
            self._connection = _fill(sqlite3.connect(":memory:"), rows)
            return self._connection

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def _ids(self, keys: list[int], path: str) -> list[str]:
        asked = [(key, natural_key(path), _NEAREST_EACH_WAY) for key in keys]
        rows = self._use(lambda index: [row for each in asked for row in index.execute(_NEAREST, each)])
        return list(dict.fromkeys(str(history_id) for (history_id,) in rows))

    def _change(self, statement: str, rows: Collection[tuple[object, ...]]) -> None:
        def run(connection: sqlite3.Connection) -> None:
            with connection:
                connection.executemany(statement, rows)

        if rows:
            self._use(run)

    def _use(self, work: Callable[[sqlite3.Connection], Answer]) -> Answer:
        with suppress(sqlite3.Error, UnicodeError, MemoryError):
            if self._connection or self._path.exists():
                return work(self._connection or self._connect())
        return work(self.rebuild())

    def _connect(self) -> sqlite3.Connection:
        self._connection = sqlite3.connect(self._path)
        self._connection.executescript("PRAGMA synchronous = OFF; PRAGMA secure_delete = ON")
        return self._connection

    def _discard(self) -> None:
        self.close()
        for suffix in "", "-journal":
            Path(f"{self._path}{suffix}").unlink(missing_ok=True)


def _fill(connection: sqlite3.Connection, rows: list[tuple[int, bytes, str]]) -> sqlite3.Connection:
    connection.executescript(_SCHEMA)
    with connection:
        connection.executemany(_INSERT, rows)
    return connection


def _rows(card: Card) -> list[tuple[int, bytes, str]]:
    place = natural_key(card.path)
    keys = [_name_key(card.path), *_keys(card.path, card.seen)]
    keys += [_key("text", card.earlier)] if card.earlier else []
    return [(key, place, card.id) for key in keys]


def _name_key(path: str) -> int:
    return _key("name", composed(path).casefold())


def _keys(path: str, seen: Sighting) -> list[int]:
    """Texts that are much alike share, in some range of hashes, the lowest few of their sketches."""
    keys = [_key("inode", seen.inode)] if seen.inode else []
    if seen.digest:
        keys.append(_key("text", seen.digest))
    if seen.opening:
        keys += [_key("opening", seen.opening), _key(seen.opening, composed(os.path.basename(path)))]
    bands = groupby(seen.sketch, lambda value: value >> _BAND_BITS)
    return keys + [_key("band", list(values)[:_BAND_VALUES]) for _, values in bands]


def _key(*parts: object) -> int:
    return int.from_bytes(hashlib.sha256(ascii(parts).encode()).digest()[:7])
