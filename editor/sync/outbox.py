"""What the remote lacks of one history. Rows are only ever added at a table's end, so a mark tells it."""

from typing import NamedTuple

from editor.exchange.moves import FORGETTING
from editor.store.facts import unpack_fact
from editor.store.packing import verified
from editor.store.records import BLOCK_SLOTS, SLOT_BITS
from editor.store.store import Store
from editor.sync.segment import Share


class Mark(NamedTuple):
    """The last row id of each table that the remote has, and the version that the file then held."""

    blocks: int = 0
    chunks: int = 0
    facts: int = 0
    held: int = 0
    last_block: tuple[int, int] = (0, 0)
    """The last block that was sent from here, and its count, by which to count only the new versions."""


def mark_of(store: Store, note: str) -> Mark | None:
    """None if the history was rebuilt since it was last sent, so that nobody knows what the remote lacks."""
    match store.labels.stored_note(note):
        case [int(blocks), int(chunks), int(facts), int(held), [int(number), int(count)]]:
            return Mark(blocks, chunks, facts, held, (number, count))
        case None:
            return Mark()
    return None


def is_unsent(store: Store, key: int, mark: Mark) -> bool:
    query = "SELECT rowid > ? FROM blocks WHERE block = ?"
    return bool(store.writer.database.value(query, (mark.blocks, key >> SLOT_BITS)))


def unsent(store: Store, member: str, mark: Mark, there: Share | None) -> tuple[Share, Mark, int]:
    """The rows past the mark that are not `there`, the next mark, and how many versions are new. O(those)."""
    database, share = (
        store.writer.database,
        Share(member, tuple(store.facts.current(FORGETTING)), {}, {}, {}, {}),
    )
    there = there or Share(member, (), {}, {}, {}, {})
    # Facts first and chunks last: whatever a row needs was written no later than it, even by another process.
    query = "SELECT rowid, id, data FROM facts WHERE rowid > ? ORDER BY rowid"
    facts = (
        database.typed_rows(query, (int, int, bytes), (mark.facts,)) if database.is_current_format() else []
    )
    share.facts.update({key: unpack_fact(key, data) for _, key, data in facts if key not in there.facts})
    match store.labels.stored_note("file"):
        case [_, int(held), *_]:
            pass
        case _:
            held = 0
    query = "SELECT rowid, block, count, data FROM blocks WHERE rowid > ? ORDER BY rowid"
    blocks = database.typed_rows(query, (int, int, int, bytes), (mark.blocks,))
    version_count, last_block = 0, mark.last_block
    saved = [(held, held)] if held != mark.held else []
    for _, number, count, data in blocks:
        saved.append((number * BLOCK_SLOTS, number * BLOCK_SLOTS + count - 1))
        known = there.blocks.get(
            number, (mark.last_block[1] if mark.last_block[0] == number and mark.blocks else 0,)
        )[0]
        if count > known:
            share.blocks[number], last_block = (count, verified(number, data)), (number, count)
            version_count += count - known
    query = "SELECT rowid, key, data FROM chunks WHERE rowid > ? ORDER BY rowid"
    chunks = database.typed_rows(query, (int, int, bytes), (mark.chunks,))
    share.chunks.update({key: verified(key, data) for _, key, data in chunks if key not in there.chunks})
    for keys in saved:
        saves = database.typed_rows("SELECT * FROM saves WHERE version BETWEEN ? AND ?", (int, int), keys)
        share.saves.update({key: time_us for key, time_us in saves if key not in there.saves})
    ends = [rows[-1][0] if rows else 0 for rows in (blocks, chunks, facts)]
    later = Mark(ends[0] or mark.blocks, ends[1] or mark.chunks, ends[2] or mark.facts, held, last_block)
    return share, later, version_count
