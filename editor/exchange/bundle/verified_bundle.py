"""Judging a bundle's records, and adding those that are news to a history."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from editor.disk import files
from editor.exchange.bundle.bundle_file import damaged, refusal
from editor.exchange.bundle.format import Bundle
from editor.steps import Steps, for_each
from editor.store.blocks import INSERT_BLOCK, Block, index_rows, write_index_rows
from editor.store.cache import Cache
from editor.store.packed_log import PackedLog
from editor.store.packing import decode_page_keys, unpack
from editor.store.records import BLOCK_SLOTS, Version, encode_version, id_of
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.validation import Unsound, require

MANY_VERSIONS = 4096
"""Fewer are added in memory, on the history's own checkpoints, which takes less room on disk."""

_PAGES_REMEMBERED = 1 << 14


def judge(
    bundle: Bundle, replay: Replay, on_block: Callable[[int, Sequence[Version]], object]
) -> Steps[None]:
    """Raises Unsound at the first fault."""

    def on_fault(key: int, fault: str) -> None:
        raise Unsound(f"version {id_of(key)}: {fault}")

    def on_admitted(version: Version) -> None:
        if not replay.has_sound_seams(version):
            on_fault(version.key, "its paragraphs do not fit together")

    yield from replay.admit_lent(bundle.log, on_fault, on_block, on_admitted)
    heads = [key for fork in bundle.forks.values() for key in (fork.head, fork.tip)]
    require(
        all(key in replay.sound for key in (*heads, *bundle.names.values(), *bundle.saves)),
        "a fork, name or save refers to a missing version",
    )


class News:
    """The keys of the versions that a bundle has and a history lacks."""

    def __init__(self, slots: dict[int, range]) -> None:
        self.slots = slots
        """For each block that has any."""

    def __contains__(self, key: object) -> bool:
        return isinstance(key, int) and key % BLOCK_SLOTS in self.slots.get(key // BLOCK_SLOTS, ())

    def __len__(self) -> int:
        return sum(map(len, self.slots.values()))


class VerifiedBundle:
    """Made by `verified`. The checkpoints and indexes that its versions need wait in the replay's scratch."""

    def __init__(self, bundle: Bundle, path: Path) -> None:
        self.bundle, self.path = bundle, path
        self.replay = Replay(files.MAX_BYTES)
        self._chunk_keys: dict[int, list[int]] = {}
        """For each version that brought any."""

    def __fspath__(self) -> str:
        return str(self.path)

    def index(self, number: int, versions: Sequence[Version]) -> None:
        mentions, chunk_mentions = index_rows(number, versions)
        job = partial(write_index_rows, mentions=mentions, chunk_mentions=chunk_mentions)
        self.replay.store.writer.submit(("index", number), job)
        if chunk_mentions:
            self._chunk_keys.update((each.key, keys) for each in versions if (keys := each.chunk_keys()))

    def news_for(self, store: Store) -> Steps[News]:
        """BadRequest if the two differ about a version or chunk that both have."""
        theirs, ours, known = self.bundle.log, store.log, store.log.block_counts()

        def agrees(key: int) -> bool:
            if key < 0:
                return not ours.has_run(key) or unpack(ours.packed_run(key)) == unpack(theirs.row(key))
            if ours.packed_block(key, known[key]) == theirs.row(key):
                return True
            shared = self.replay.store.log.block(key).versions()[: known[key]]
            return all(encode_version(each) == encode_version(ours.version(each.key)) for each in shared)

        def compare(key: int) -> None:
            if not agrees(key):
                raise refusal(
                    self.path,
                    "and this history differ about a version that both have: if a text was forgotten on one "
                    "side, forget it on the other too and export again",
                )

        keys = [*(known.keys() & theirs.blocks.keys()), *theirs.chunks]
        yield from for_each(keys, len(keys), compare)
        slots = ((key, range(known.get(key, 0), each.version_count)) for key, each in theirs.blocks.items())
        return News({number: lacking for number, lacking in slots if lacking})

    def add_to(self, store: Store, news: News) -> None:
        """They can be read at once, and are written with the store's next transaction."""
        log = self.bundle.log
        chunk_keys = {key for version, keys in self._chunk_keys.items() if version in news for key in keys}
        if len(news) >= MANY_VERSIONS:
            self._lend_to(store, news, chunk_keys)
            return
        blocks = [self.replay.store.log.block(number) for number in news.slots]
        versions = [block[slot] for block in blocks for slot in news.slots[block.number]]
        versions.sort(key=lambda version: (version.order, version.key))
        add_versions(store, blocks, {key: log.row(key) for key in chunk_keys}, {v.key: v for v in versions})

    def _lend_to(self, store: Store, news: News, chunk_keys: set[int]) -> None:
        """Until the transaction has copied the rows, they are read from where they are."""
        log, scratch = self.bundle.log, self.replay.store.writer.database
        self.replay.store.unburden()
        checkpoints = {
            key: page
            for key, page in sorted(
                scratch.rows("SELECT * FROM checkpoints"), key=lambda row: log.blocks[row[0] // BLOCK_SLOTS]
            )
            if key in news
        }

        def read(key: int) -> bytes | None:
            if key in news.slots or key in chunk_keys:
                return log.row(key)
            page: bytes | None = scratch.value("SELECT data FROM pages WHERE key = ?", (key,))
            return page

        def index(table: str) -> Iterator[Any]:
            return (row for row in scratch.each_row(f"SELECT * FROM {table}") if row[-1] in news.slots)

        def write(connection: sqlite3.Connection) -> Callable[[], None]:
            chunks = ((key, loan.row(key)) for key in chunk_keys)
            connection.executemany("INSERT OR IGNORE INTO chunks VALUES (?, ?)", chunks)
            for first, number in sorted(loan.first_orders()):
                _, last, count, _ = loan.blocks[number]
                connection.execute(INSERT_BLOCK, (number, count, first, last, loan.row(number)))
            write_index_rows(connection, index("mentions"), index("chunk_mentions"))
            pages = _pages_under(checkpoints.values(), loan)
            connection.executemany("INSERT OR IGNORE INTO pages VALUES (?, ?)", pages)
            connection.executemany("INSERT OR IGNORE INTO checkpoints VALUES (?, ?)", checkpoints.items())
            return partial(store.log.loans.remove, loan)

        loan = PackedLog({number: log.blocks[number] for number in news.slots}, chunk_keys, read)
        store.log.close_block()
        store.log.loans.append(loan)
        store.checkpoints.learn(checkpoints)
        store.writer.submit(loan.read, write)


def verified(bundle: Bundle, path: Path) -> Steps[VerifiedBundle]:
    """BadRequest if any record is unsound."""
    found = VerifiedBundle(bundle, path)
    try:
        yield from judge(bundle, found.replay, found.index)
    except Unsound as fault:
        raise damaged(path, str(fault)) from None
    return found


def _pages_under(roots: Iterable[int], log: PackedLog) -> Iterator[tuple[int, bytes]]:
    """Each at least once. Only those met lately are remembered, as it is neighbours that share most."""
    met: Cache[int, bool] = Cache(_PAGES_REMEMBERED)
    for root in roots:
        waiting = [root]
        while waiting:
            if not met.get(key := waiting.pop()):
                met.put(key, True)
                yield key, (packed := log.row(key))
                height, below = decode_page_keys(unpack(packed))
                waiting += below if height > 1 else ()


def add_versions(
    store: Store, blocks: Iterable[Block], chunks: Mapping[int, bytes], news: Mapping[int, Version]
) -> None:
    """`news` are verified, and parents come first. `chunks` has those of theirs that the store lacks."""
    for version in news.values():
        for key in version.chunk_keys():
            if key in chunks:
                store.log.add_chunk(key, chunks[key])
    for block in blocks:
        if block.key_of(len(block) - 1) in news:
            store.log.add_block(block)
    for version in news.values():
        store.checkpoints.note(version)
