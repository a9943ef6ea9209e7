"""Copies of the paragraphs of a much-revised text, gathered from the many blocks over which they lie."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from editor.errors import HistoryError
from editor.rope.pieces import Piece, Span
from editor.store.cache import Cache
from editor.store.packing import pack, unpack, unpack_first_line, verified
from editor.store.records import decode_parts, encode_parts, random_number
from editor.store.writer import Writer

SCATTERED_BLOCKS = 128
"""A text in no more blocks than this is quick to read as it is."""

_ROW_BYTES = 1 << 15
_ROW_RUNS = 128
_HEADER_BYTES = 32 + 20 * _ROW_RUNS
_ROWS_AT_ONCE = 128
_CACHED_ROWS = 64

Parts = Sequence[Piece | Span]


class Excerpts:
    """An excerpt repeats the own parts of some versions. They are derived, so a damaged one is passed over.

    They are the rows of `pages` whose keys are above zero.
    """

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._is_loaded = False
        self._rows: dict[int, bytes] = {}
        self._unsound: list[int] = []
        self.row_of: dict[int, int] = {}
        """For each version in an excerpt that has been loaded, that excerpt's key."""
        self._lines: Cache[int, dict[int, bytes]] = Cache(_CACHED_ROWS)

    def load(self) -> None:
        """Verify them all and keep them in memory, still packed. O(their size), the first time."""
        if self._is_loaded:
            return
        self._is_loaded = True
        with suppress(HistoryError):
            for number, packed in self._writer.database.rows("SELECT key, data FROM pages WHERE key > 0"):
                try:
                    keys = _keys(unpack_first_line(verified(number, packed), _HEADER_BYTES))
                    self.row_of.update(dict.fromkeys(keys, number))
                    self._rows[number] = packed
                except (HistoryError, ValueError, TypeError, AttributeError):
                    self._unsound.append(number)

    def parts(self, key: int) -> Parts | None:
        """The version's own parts, if they are here."""
        number = self.row_of.get(key)
        if number is None:
            return None
        lines = self._lines.get(number) or self._lines.put(number, lines_by_version(self._rows[number]))
        return decode_parts(lines[key])

    def renew(self, keys: Sequence[int], parts_of: Callable[[int], Parts]) -> None:
        """Store excerpts of the versions that have none, and replace those that are mostly of others.

        One call writes about 4 MB at most, and leaves the rest to the next. Raises HistoryError.
        """
        self.load()
        sizes, wanted = Counter(self.row_of.values()), Counter(map(self.row_of.get, keys))
        stale = {number for number in self._rows if wanted[number] * 2 <= sizes[number]}
        missing = [key for key in keys if key not in self.row_of or self.row_of[key] in stale]
        rows = [row for _, row in zip(range(_ROWS_AT_ONCE), _rows(missing, parts_of), strict=False)]
        with self._writer.pause, self._writer.database.transaction() as connection:
            connection.executemany("DELETE FROM pages WHERE key = ?", zip([*stale, *self._unsound]))
            connection.executemany("INSERT INTO pages VALUES (?, ?)", rows)


def lines_by_version(packed: bytes) -> dict[int, bytes]:
    """An excerpt's content, as `encode_parts` gave it. Raises ValueError for anything else."""
    header, *lines = unpack(packed).split(b"\n")
    return dict(zip(_keys(header), lines, strict=True))


def _keys(header: bytes) -> list[int]:
    match json.loads(header):
        case ["excerpt", list(keys)] if {*map(type, keys)} == {int}:
            return keys
    raise ValueError("not an excerpt")


def _rows(keys: Sequence[int], parts_of: Callable[[int], Parts]) -> Iterator[tuple[int, bytes]]:
    lines: dict[int, bytes] = {}
    size_bytes = 0
    for key in keys:
        lines[key] = encode_parts(parts_of(key))
        size_bytes += len(lines[key])
        if size_bytes >= _ROW_BYTES or len(lines) == _ROW_RUNS or key == keys[-1]:
            number, header = random_number(), json.dumps(["excerpt", [*lines]], separators=(",", ":"))
            yield number, pack(number, b"\n".join([header.encode(), *lines.values()]))
            lines, size_bytes = {}, 0
