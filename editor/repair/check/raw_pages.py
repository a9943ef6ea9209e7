"""Rows read straight from the pages of a database that SQLite can no longer find its way through.

This follows SQLite's documented file format, and needs neither the header nor the schema. Rows that were
since replaced may turn up too.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.store.database import PAGE_BYTES

RawRow = tuple[Any, ...]

_INDEX_BRANCH, _INDEX_LEAF, _TABLE_LEAF = 2, 10, 13
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
_CONSTANTS = {0: None, 8: 0, 9: 1}
_WAL_HEADER_BYTES, _FRAME_HEADER_BYTES = 32, 24


def carve(database: Path) -> Iterator[tuple[str, RawRow]]:
    """(table, row) for whatever has the shape of a row that cannot be derived. "runs" are chunks or pages."""
    pages = _pages(database)
    for page in pages.values():
        for row in _rows(page, pages):
            match row:
                case (int(), int(), int(), int(), bytes()):
                    yield "blocks", row
                case (int(), str(), str(), int(), bytes()):
                    yield "facts", row
                case (int(), bytes()):
                    yield "runs", row
                case (str(), int(), int(), int(), int()):
                    yield "forks", row
                case (str(), int()):
                    yield "names", row
                case (str(), str()):
                    yield "notes", row
                case (None, int(version), int(value)):
                    yield "checkpoints" if value < 0 else "saves", (version, value)


def _pages(database: Path) -> dict[int, bytes]:
    """Each page by its number, as the last commit in the write-ahead log left it."""
    data = database.read_bytes()
    pages = {
        1 + start // PAGE_BYTES: data[start : start + PAGE_BYTES] for start in range(0, len(data), PAGE_BYTES)
    }
    with suppress(FileNotFoundError):
        log = Path(f"{database}-wal").read_bytes()
        uncommitted = {}
        frame_bytes = _FRAME_HEADER_BYTES + PAGE_BYTES
        for start in range(_WAL_HEADER_BYTES, len(log) - frame_bytes + 1, frame_bytes):
            number, commits, salt = struct.unpack_from(">II8s", log, start)
            if salt == log[16:24]:
                uncommitted[number] = log[start + _FRAME_HEADER_BYTES : start + frame_bytes]
                if commits:
                    pages |= uncommitted
                    uncommitted = {}
    return pages


def _rows(page: bytes, pages: dict[int, bytes]) -> Iterator[RawRow]:
    if page[0] not in (_INDEX_BRANCH, _INDEX_LEAF, _TABLE_LEAF):
        return
    pointers = 12 if page[0] == _INDEX_BRANCH else 8
    for index in range(min(int.from_bytes(page[3:5]), PAGE_BYTES // 2)):
        with suppress(LookupError, ValueError):
            yield _cell(page, int.from_bytes(page[pointers + 2 * index :][:2]), pages)


def _cell(page: bytes, offset: int, pages: dict[int, bytes]) -> RawRow:
    """A cell's columns. Where the first is an alias of the row id, it is None and the id follows."""
    size, offset = _varint(page, offset + (4 if page[0] == _INDEX_BRANCH else 0))
    row_id, offset = _varint(page, offset) if page[0] == _TABLE_LEAF else (0, offset)
    most = PAGE_BYTES - 35 if page[0] == _TABLE_LEAF else (PAGE_BYTES - 12) * 64 // 255 - 23
    least = (PAGE_BYTES - 12) * 32 // 255 - 23
    local = size if size <= most else least + (size - least) % (PAGE_BYTES - 4)
    local = local if local <= most else least
    payload = bytearray(page[offset : offset + local])
    following, seen = int.from_bytes(page[offset + local :][:4]), set()
    while len(payload) < size and following not in seen:
        seen.add(following)
        payload += pages[following][4:]
        following = int.from_bytes(pages[following][:4])
    row = tuple(_columns(bytes(payload[:size])))
    return (None, row_id, *row[1:]) if row[0] is None else row


def _columns(payload: bytes) -> Iterator[object]:
    header_bytes, offset = _varint(payload, 0)
    start = header_bytes
    while offset < header_bytes:
        kind, offset = _varint(payload, offset)
        if kind in _CONSTANTS:
            yield _CONSTANTS[kind]
            continue
        stop = start + (_INTEGER_BYTES[kind] if kind < 12 else (kind - 12) // 2)
        field, start = payload[start:stop], stop
        yield int.from_bytes(field, signed=True) if kind < 12 else field.decode() if kind % 2 else field


def _varint(data: bytes, offset: int) -> tuple[int, int]:
    """A number, and the offset past it."""
    value = 0
    for index in range(offset, offset + 8):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    return value << 8 | data[offset + 8], offset + 9
