"""A block: up to 64 versions by one writer, compressed together so that rewordings cost little."""

import sqlite3
from collections.abc import Iterable
from typing import cast

from editor.rope.pieces import Piece, Span
from editor.store.packing import pack
from editor.store.records import BLOCK_SLOTS, RANDOM_BITS, SLOT_BITS, Version, decode_version, encode_version
from editor.store.typing_reader import TypingReader
from editor.store.validation import Unsound, require, require_well_formed

FULL_CHARS = 1 << 16
"""A block is closed early at this much text, so that reading one paragraph never unpacks much more."""

INSERT_BLOCK = """INSERT OR REPLACE INTO blocks SELECT ?1, ?2, ?3, ?4, ?5
    WHERE NOT EXISTS (SELECT 1 FROM blocks WHERE block = ?1 AND count >= ?2)"""
"""A longer block takes a new row id, so all that is new lies past the last row that sync has sent."""


class Block:
    """Versions are decoded, or encoded, one at a time and only when needed. Bad ones raise Unsound."""

    __slots__ = ("_versions", "lines", "number", "packed", "size_chars")

    def __init__(self, number: int, content: bytes = b"") -> None:
        self.number = number
        self.size_chars = len(content)
        self.packed: bytes | None = None
        """Its row, for a finished block that is copied from another history and need not be packed again."""
        self.lines = content.split(b"\n", BLOCK_SLOTS) if content else []
        require(0 < number < 1 << RANDOM_BITS and len(self.lines) <= BLOCK_SLOTS, "a block is malformed")
        self._versions: list[Version | None] = [None] * len(self.lines)

    def __len__(self) -> int:
        return len(self._versions)

    def __getitem__(self, slot: int) -> Version:
        version = self._versions[slot]
        if version is None:
            version = self._versions[slot] = read_version(self.key_of(slot), self.lines[slot])
        return version

    def __setitem__(self, slot: int, version: Version) -> None:
        """Only for a block that was made by appending, and has never been written."""
        assert not self.lines
        self._versions[slot] = version

    @classmethod
    def of(cls, number: int, versions: Iterable[Version]) -> "Block":
        block = cls(number)
        for version in versions:
            block.append(version)
        return block

    def copy(self) -> "Block":
        """One whose versions can be replaced."""
        block = Block(self.number)
        block._versions += self.versions()
        block.size_chars = self.size_chars
        return block

    def versions(self) -> list[Version]:
        """Faster than asking for each."""
        versions, reader = self._versions, TypingReader()
        for slot, line in enumerate(self.lines):
            if versions[slot] is None:
                versions[slot] = reader.read(self.number << SLOT_BITS | slot, line)
                if versions[slot] is None:
                    reader.learn(line, self[slot])
        return cast(list[Version], versions.copy())

    def key_of(self, slot: int) -> int:
        return self.number << SLOT_BITS | slot

    @property
    def is_full(self) -> bool:
        return len(self._versions) >= BLOCK_SLOTS or self.size_chars >= FULL_CHARS

    def append(self, version: Version) -> None:
        self._versions.append(version)
        for change in version.changes:
            for part in change.parts:
                self.size_chars += len(part.text) if isinstance(part, Piece) else 32

    def write(self, connection: sqlite3.Connection, count: int) -> bytes:
        """Store the first `count` versions and index them. Returns the stored bytes."""
        versions = [self[slot] for slot in range(count)]
        self.lines += map(encode_version, versions[len(self.lines) :])
        packed = self.packed or pack(self.number, b"\n".join(self.lines[:count]))
        orders = [version.order for version in versions]
        connection.execute(INSERT_BLOCK, (self.number, count, min(orders), max(orders), packed))
        write_index_rows(connection, *index_rows(self.number, versions))
        return packed


def write_index_rows(
    connection: sqlite3.Connection,
    mentions: Iterable[tuple[int, int]],
    chunk_mentions: Iterable[tuple[int, int, int]],
) -> None:
    connection.executemany("INSERT OR IGNORE INTO mentions VALUES (?, ?)", mentions)
    connection.executemany("INSERT OR REPLACE INTO chunk_mentions VALUES (?, ?, ?)", chunk_mentions)


def read_version(key: int, line: bytes) -> Version:
    """Raises Unsound."""
    try:
        version = decode_version(key, line)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise Unsound("its record cannot be read") from error
    require_well_formed(version)
    return version


def index_rows(
    number: int, versions: Iterable[Version]
) -> tuple[list[tuple[int, int]], list[tuple[int, int, int]]]:
    """What a block adds to the tables `mentions` and `chunk_mentions`."""
    paragraph_ids: set[int] = set()
    id_ranges: list[list[int]] = []
    for version in versions:
        if version.kin:
            paragraph_ids.update(new for new, _ in version.kin)
        for part in version.own_parts():
            if not isinstance(part, Span):
                paragraph_ids.add(part.id)
            elif id_ranges and id_ranges[-1][1] == part.start - part.key:
                id_ranges[-1][1] = part.stop - part.key
            else:
                id_ranges.append([part.start - part.key, part.stop - part.key])
    return [(each, number) for each in paragraph_ids], [(first, stop, number) for first, stop in id_ranges]
