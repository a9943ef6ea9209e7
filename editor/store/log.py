"""The append-only log of versions, and the stored runs of text that they refer to."""

import heapq
import os
import sqlite3
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from editor.errors import HistoryError
from editor.rope.pieces import BYTES, Piece, Span
from editor.rope.runs import Run
from editor.store.blocks import Block
from editor.store.cache import Cache
from editor.store.chunks import Chunk, cut_chunks
from editor.store.edit_chains import EditChain, chains, headers_of
from editor.store.excerpts import Excerpts
from editor.store.packed_log import PackedLog
from editor.store.packing import (
    chunk_data,
    decode_page_keys,
    decode_run,
    encode_chunk,
    encode_page,
    pack,
    unpack,
    verified,
)
from editor.store.records import BLOCK_SLOTS, SLOT_BITS, Version, encode_version, random_number
from editor.store.writer import Writer

COMPRESS_BELOW_BYTES = 1 << 24
"""A bigger file is stored as it is: compressing it would keep the first keystrokes waiting for seconds."""

_BATCH_ROWS = 500
_CACHE_BYTES = 1 << 23
_PART_OVERHEAD_BYTES = 300
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)
_LATEST = (1 << 63) - 1
_SKIMMED_AT_ONCE = 16

_BlockRow = tuple[int, int, int]
"""A block's last order, its number, and its count of versions."""


_process = [os.getpid()]
"""Asking the system would cost a call for each version."""
os.register_at_fork(after_in_child=lambda: _process.append(os.getpid()))


def _unreadable() -> HistoryError:
    return HistoryError("the history is damaged: a record cannot be read (try `plait check`)")


class Log:
    """Run keys above zero are versions (their own pieces); those below are chunks and pages.

    What was appended is readable at once, written or not. Reading raises HistoryError at damage.
    """

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._open_block = Block(random_number())
        self._process_id = _process[-1]
        self._unwritten: dict[int, Block] = {}
        self._held: dict[int, bytes | Chunk] = {}
        """Blocks, chunks and pages that the open texts may need, safe from whatever befalls the database."""
        self._blocks: Cache[int, Block] = Cache(_CACHE_BYTES)
        self._runs: Cache[int, Run] = Cache(_CACHE_BYTES)
        self._pages: Cache[int, Run] = Cache(_CACHE_BYTES // 2)
        """Apart, since making checkpoints would otherwise drive out all text."""
        self.loans: list[PackedLog] = []
        """Rows that are read from elsewhere as if they were here, though they are not listed or counted."""
        self.excerpts = Excerpts(writer)

    def next_key(self) -> int:
        # A forked process must not fill the same slots as its parent.
        if self._open_block.is_full or self._process_id != _process[-1]:
            self.close_block()
        return self._open_block.key_of(len(self._open_block))

    def append(self, version: Version) -> None:
        """Add the version that has the key `next_key()`. O(its parts)."""
        block = self._open_block
        block.append(version)
        self._submit(block)

    def close_block(self) -> None:
        """Let the next version begin a new block."""
        closed, self._open_block, self._process_id = self._open_block, Block(random_number()), _process[-1]
        if len(closed):
            self._submit(closed)  # once more, so that it leaves memory when written

    def add_block(self, block: Block) -> None:
        """Add a whole block, or a longer copy of one that is here."""
        if block.number == self._open_block.number:
            self.close_block()
        self._submit(block)

    def stage_block(self, block: Block) -> None:
        """Make a block readable that is not yet fit to be written. `add_block` must follow."""
        self._unwritten[block.number] = block

    def pass_through(self) -> None:
        """Cache few blocks, which suits a reader that takes each once."""
        self._blocks = Cache(_CACHE_BYTES // 16)

    def let_go(self) -> None:
        """Hold nothing in memory any more. All must have been written."""
        self._held.clear()

    def withdraw(self, version: Version) -> None:
        """Remove a version that is alone in a closed block, and that nothing refers to in any process."""
        number = version.key >> SLOT_BITS
        with self._writer.pause:
            self._unwritten.pop(number, None)
            self._held.pop(number, None)
            self._blocks = Cache(_CACHE_BYTES)
            for key in version.chunk_keys():
                self._writer.cancel(key)
            self._writer.submit(number, partial(_delete, version))

    def add_text(self, utf8: bytes, start: int, errors: str) -> list[Span]:
        """Store utf8[start:] as chunks of new paragraphs."""
        spans = []
        for span, chunk in cut_chunks(utf8, start, errors):
            self._held[span.key] = chunk
            compress = len(utf8) < COMPRESS_BELOW_BYTES
            self._writer.submit(span.key, partial(_write_chunk, span.key, chunk, compress))
            spans.append(span)
        return spans

    def add_chunk(self, key: int, packed: bytes) -> None:
        """Add a chunk from another history, as `packed_run` gave it."""
        self._held[key] = verified(key, packed)
        self._writer.submit(key, partial(_write_run, "chunks", key, packed))

    def add_page(self, page: Run) -> Span:
        key = -random_number()
        packed = self._held[key] = pack(key, encode_page(page))
        self._writer.submit(key, partial(_write_run, "pages", key, packed))
        self._pages.put(key, page, len(page.parts) * _PART_OVERHEAD_BYTES)
        return Span(key, 0, page.before[-1][0], page.before[-1])

    def __contains__(self, key: int) -> bool:
        number, slot = divmod(key, BLOCK_SLOTS)
        block = self._unwritten.get(number) or self._blocks.get(number)
        if block is not None and slot < len(block):
            return True
        if any(number in loan.blocks and slot < loan.blocks[number].version_count for loan in self.loans):
            return True
        return any(slot < count for _, count in self._counts("WHERE block = ?", (number,)))

    def version(self, key: int) -> Version:
        try:
            number, slot = divmod(key, BLOCK_SLOTS)
            return self.block(number, slot + 1)[slot]
        except _MALFORMED as error:
            raise _unreadable() from error

    def block(self, number: int, count: int = 1) -> Block:
        """The block with at least `count` versions; another process may have lengthened it."""
        block = self._unwritten.get(number) or self._blocks.get(number)
        try:
            if block is None and isinstance(held := self._held.get(number), bytes):
                block = self._cache_block(Block(number, unpack(held)))
            if block is None or len(block) < count:
                packed = self._fetch(number)
                block = self._cache_block(Block(number, unpack(packed)))
                if number in self._held:
                    self._held[number] = packed
        except _MALFORMED as error:
            raise _unreadable() from error
        return block

    def run(self, key: int) -> Run:
        run = (key < 0 and self._pages.get(key)) or self._runs.get(key)
        if run is None:
            try:
                run = self._load_run(key)
            except _MALFORMED as error:
                raise _unreadable() from error
            text_chars = (
                0 if run.height else sum(len(part.text) for part in run.parts if isinstance(part, Piece))
            )
            cache = self._pages if run.height else self._runs
            cache.put(key, run, text_chars + len(run.parts) * _PART_OVERHEAD_BYTES)
        return run

    def chunk_text(self, span: Span) -> str | None:
        """The text of a span that is one whole chunk, several times faster than reading it as a run."""
        if span.key > 0 or span.start or self._runs.get(span.key) is not None:
            return None
        held = self._held.get(span.key)
        try:
            data = held.data if isinstance(held, Chunk) else chunk_data(unpack(held or self._fetch(span.key)))
            # In valid UTF-8, a part of a chunk measures fewer bytes than the whole.
            return str(data, "utf-8") if data and len(data) == span.totals[BYTES] else None
        except ValueError:
            return None

    def has_run(self, key: int) -> bool:
        """Whether a chunk or a page has this key."""
        query = "SELECT 1 FROM pages WHERE key = ?1 UNION ALL SELECT 1 FROM chunks WHERE key = ?1"
        return key in self._held or bool(self._lent(key) or self._writer.database.rows(query, (key,)))

    def packed_block(self, number: int, count: int) -> bytes:
        """A block's first versions as a row: the stored one, if it is sound and has just those."""
        query = "SELECT data FROM blocks WHERE block = ? AND count = ?"
        with suppress(HistoryError):
            return verified(number, self._writer.database.value(query, (number, count)))
        versions = (self.version(number << SLOT_BITS | slot) for slot in range(count))
        return pack(number, b"\n".join(map(encode_version, versions)))

    def packed_run(self, key: int) -> bytes:
        """A chunk or page as it is stored."""
        held = self._held.get(key)
        return pack(key, encode_chunk(held)) if isinstance(held, Chunk) else held or self._fetch(key)

    def hold(self, keys: Iterable[int]) -> None:
        """Check these runs' checksums and keep their stored bytes in memory from now on."""
        numbers = {key >> SLOT_BITS if key > 0 else key for key in keys}
        wanted = sorted(each for each in numbers if each not in self._held and each not in self._unwritten)
        for start in range(0, len(wanted), _BATCH_ROWS):
            batch = wanted[start : start + _BATCH_ROWS]
            rows: dict[int, object] = {}
            for table, column in ("blocks", "block"), ("chunks", "key"), ("pages", "key"):
                if (batch[-1] > 0) if table == "blocks" else (batch[0] < 0):
                    query = (
                        f"SELECT {column}, data FROM {table} WHERE {column} IN ({','.join('?' * len(batch))})"
                    )
                    rows.update(self._writer.database.rows(query, batch))
            self._held.update({key: verified(key, self._lent(key) or rows.get(key)) for key in batch})

    def page_keys(self, key: int) -> tuple[int, Sequence[int]]:
        """A page's height and the runs that it points at, without the cost of measuring them."""
        try:
            return decode_page_keys(unpack(self.packed_run(key)))
        except _MALFORMED as error:
            raise _unreadable() from error

    def block_counts(self) -> dict[int, int]:
        """How many versions each block has. O(blocks)."""
        unwritten = {number: len(block) for number, block in dict(self._unwritten).items()}
        return dict(self._counts()) | unwritten

    def version_count(self) -> int:
        """O(blocks), but none of it in Python."""
        unwritten = dict(self._unwritten)
        numbers = ",".join(map(str, unwritten))
        query = f"SELECT total(min(count, {BLOCK_SLOTS})) FROM blocks WHERE block NOT IN ({numbers})"
        return int(self._writer.database.value(query)) + sum(map(len, unwritten.values()))

    def all_keys(self) -> Iterator[int]:
        for number, count in self.block_counts().items():
            yield from range(number << SLOT_BITS, (number << SLOT_BITS) + count)

    def newest_first(self, until_order: int = _LATEST, *, headers: bool = False) -> Iterator[Version]:
        """Versions up to that order, children before parents. Reads blocks only as it reaches them.

        With `headers`, which is quicker, they may lack their `changes`.
        """
        waiting: list[tuple[int, int, Version]] = []
        for last_order, number, count in self._blocks_newest_first(until_order):
            while waiting and -waiting[0][0] > last_order:
                yield heapq.heappop(waiting)[2]
            block = self.block(number, count)
            try:
                for version in headers_of(block, count) if headers else map(block.__getitem__, range(count)):
                    if version.order <= until_order:
                        heapq.heappush(waiting, (-version.order, version.key, version))
            except _MALFORMED as error:
                raise _unreadable() from error
        while waiting:
            yield heapq.heappop(waiting)[2]

    def skim(self, choose: Callable[[bytes], Container[int]]) -> Iterator[EditChain | None]:
        """The whole log in chains, ordered by their first versions, so that children come before parents.

        `choose` gets a block's lines, and gives those that must begin a chain. So must any version that
        brings a chunk. None, after each block, is a chance to pause.
        """
        in_full = {*self._unwritten}
        in_full.update(number for (number,) in self._writer.database.rows("SELECT block FROM chunk_mentions"))
        waiting: list[tuple[int, int, EditChain]] = []
        for (last_order, number, count), packed in self._with_data(self._blocks_newest_first(_LATEST)):
            while waiting and -waiting[0][0] > last_order:
                yield heapq.heappop(waiting)[2]
            try:
                if number in in_full or packed is None:
                    found = [EditChain.of(self.version(number << SLOT_BITS | slot)) for slot in range(count)]
                else:
                    content = unpack(verified(number, packed))
                    found = [*chains(number, content, choose(content))]
            except _MALFORMED as error:
                raise _unreadable() from error
            for chain in found:
                heapq.heappush(waiting, (-chain.order, chain.keys.start, chain))
            yield None
        while waiting:
            yield heapq.heappop(waiting)[2]

    def mentioning(self, paragraph_id: int) -> Iterator[Version]:
        """At least the versions that wrote this paragraph or gave it kin: all of their blocks, unordered."""
        unwritten = list(self._unwritten)
        rows = self._counts(
            """WHERE block IN (
                SELECT block FROM mentions WHERE paragraph = ?1 UNION
                SELECT block FROM chunk_mentions WHERE first_paragraph <= ?1 AND ?1 < stop_paragraph)""",
            (paragraph_id,),
        )
        for number, count in (dict.fromkeys(unwritten, 1) | dict(rows)).items():
            block = self.block(number, count)
            yield from (self.version(block.key_of(slot)) for slot in range(len(block)))

    def _counts(self, condition: str = "", parameters: tuple[int, ...] = ()) -> list[tuple[int, int]]:
        query = f"SELECT block, min(count, {BLOCK_SLOTS}) FROM blocks {condition}"
        return self._writer.database.typed_rows(query, (int, int), parameters)

    def _submit(self, block: Block) -> None:
        self._unwritten[block.number] = block
        self._writer.submit(block.number, partial(self._write_block, block, len(block)))

    def _blocks_newest_first(self, until_order: int) -> Iterator[_BlockRow]:
        unwritten = dict(self._unwritten)
        mine = [
            (max(block[slot].order for slot in range(len(block))), number, len(block))
            for number, block in unwritten.items()
        ]
        stored = (row for row in self._stored_newest_first(until_order) if row[1] not in unwritten)
        return heapq.merge(sorted(mine, reverse=True), stored, reverse=True)

    def _stored_newest_first(self, until_order: int) -> Iterator[_BlockRow]:
        # In batches: a cursor left open would pin a snapshot and keep the WAL from being checkpointed.
        after = _LATEST, _LATEST
        while rows := self._writer.database.typed_rows(
            """SELECT last_order, block, count FROM blocks
            WHERE last_order <= ?1 AND (last_order, block) < (?1, ?2) AND first_order <= ?3
            ORDER BY last_order DESC, block DESC LIMIT 64""",
            (int, int, int),
            (*after, until_order),
        ):
            yield from rows
            after = rows[-1][:2]

    def _with_data(self, rows: Iterator[_BlockRow]) -> Iterator[tuple[_BlockRow, object]]:
        """Several blocks to a query, which costs more than a small block does."""
        while batch := [*islice(rows, _SKIMMED_AT_ONCE)]:
            query = f"SELECT block, data FROM blocks WHERE block IN ({','.join('?' * len(batch))})"
            data = dict(self._writer.database.rows(query, [number for _, number, _ in batch]))
            yield from ((row, data.get(row[1])) for row in batch)

    def _load_run(self, key: int) -> Run:
        if key > 0:
            return Run(self.excerpts.parts(key) or self.version(key).own_parts())
        held = self._held.get(key)
        if isinstance(held, Chunk):
            return Run(held.pieces(key))
        return decode_run(key, unpack(held or self._fetch(key)))

    def _fetch(self, key: int) -> bytes:
        query = (
            "SELECT data FROM blocks WHERE block = ?"
            if key > 0
            else "SELECT data FROM pages WHERE key = ?1 UNION ALL SELECT data FROM chunks WHERE key = ?1"
        )
        return verified(key, self._lent(key) or self._writer.database.value(query, (key,)))

    def _lent(self, key: int) -> bytes | None:
        for loan in self.loans:
            if packed := loan.read(key):
                return packed
        return None

    def _cache_block(self, block: Block) -> Block:
        weight = 2 * block.size_chars + len(block) * 2 * _PART_OVERHEAD_BYTES
        return self._blocks.put(block.number, block, weight)

    def _write_block(self, block: Block, count: int, connection: sqlite3.Connection) -> Callable[[], None]:
        packed = block.write(connection, count)

        def written() -> None:
            self._held[block.number] = packed
            is_latest = self._unwritten.get(block.number) is block
            if is_latest and block is not self._open_block and len(block) == count:
                del self._unwritten[block.number]

        return written


def _delete(version: Version, connection: sqlite3.Connection) -> None:
    for table in "blocks", "mentions", "chunk_mentions":
        connection.execute(f"DELETE FROM {table} WHERE block = ?", (version.key >> SLOT_BITS,))
    connection.execute("DELETE FROM checkpoints WHERE version = ?", (version.key,))
    connection.execute("DELETE FROM pages WHERE key > 0")  # an excerpt may repeat it
    connection.executemany("DELETE FROM chunks WHERE key = ?", [(key,) for key in version.chunk_keys()])


def _write_chunk(key: int, chunk: Chunk, compress: bool, connection: sqlite3.Connection) -> None:
    _write_run("chunks", key, pack(key, encode_chunk(chunk), compress=compress), connection)


def _write_run(table: str, key: int, packed: bytes, connection: sqlite3.Connection) -> None:
    connection.execute(f"INSERT OR IGNORE INTO {table} VALUES (?, ?)", (key, packed))
