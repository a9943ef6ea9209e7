"""Reading the texts that a history's file has held, to weigh against a file that may be its own."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path

from editor.disk.cards import Card
from editor.disk.files import Stamp
from editor.disk.sighting import WHOLE_BELOW_BYTES
from editor.errors import PlaitError
from editor.history.versions import Versions
from editor.store.records import BLOCK_SLOTS
from editor.store.store import Store
from editor.store.stored_runs import CONTRADICTIONS
from editor.text import encodings

_RECENT_SAVES = 40
_RECENT_VERSIONS = 200


def last_text(database: Path) -> bytes:
    """What its file held when last seen; of a huge text, the first 2 MB. Empty if it cannot be read."""
    with _versions(database) as versions:
        if versions and (key := _last_held(versions)[0]):
            return _bytes_of(versions, key, WHOLE_BELOW_BYTES)
    return b""


def first_text(database: Path) -> bytes:
    """Like `last_text`, for the text that the history began with."""
    with _versions(database) as versions:
        query = "SELECT block FROM blocks ORDER BY first_order LIMIT 1"
        if versions and (block := versions.store.writer.database.value(query)):
            return _bytes_of(versions, block * BLOCK_SLOTS, WHOLE_BELOW_BYTES)
    return b""


def once_held(database: Path, data: bytes) -> bool:
    """Whether its file has lately held just these bytes."""
    with _versions(database) as versions:
        if versions:
            saves = versions.store.labels.saves()
            recent = islice(versions.store.log.newest_first(), _RECENT_VERSIONS)
            keys = [each.key for each in recent if each.kind != "edit"][:_RECENT_SAVES]
            keys += sorted(saves, key=saves.__getitem__)[-_RECENT_SAVES:]
            match versions.store.labels.stored_note("saving"):
                case [_, int(key), *_]:  # a save that was cut short
                    keys.append(key)
            return any(_bytes_of(versions, key, WHOLE_BELOW_BYTES) == data for key in keys)
    return False


def completed(card: Card) -> Card:
    """The card with what format 1 left out, or damage took, filled in from the history."""
    if not card.is_complete:
        with _versions(card.database) as versions:
            key, stamp = _last_held(versions) if versions else (0, None)
            if versions and key:
                seen = card.seen._replace(stamp=stamp or card.seen.stamp)
                card = card._replace(seen=seen.holding(_bytes_of(versions, key, None)))
    return card._replace(is_complete=True)


@contextmanager
def _versions(database: Path) -> Iterator[Versions | None]:
    """A history that is damaged or in sole use is no evidence: the block is skipped, or ends early."""
    store = None
    with suppress(PlaitError):
        store = Store(database) if database.exists() else None
    if store is None:
        yield None
        return
    with closing(store), suppress(PlaitError, *CONTRADICTIONS):
        yield Versions(store)


def _last_held(versions: Versions) -> tuple[int, Stamp | None]:
    match versions.store.labels.stored_note("file"):
        case [_, int(key), [int(), int(), int(), int()] as stamp, _]:
            return key, Stamp(*stamp)
        case [_, int(key), *_]:
            was_deleted = versions[key].kind == "outside" and not versions.text(key).piece_count
            return versions[key].parents[0] if was_deleted else key, None
    return 0, None


def _bytes_of(versions: Versions, key: int, limit_bytes: int | None) -> bytes:
    data = bytearray()
    for chunk in encodings.encode(versions.text(key).chunks(), versions[key].encoding):
        data += chunk
        if limit_bytes and len(data) >= limit_bytes:
            break
    return bytes(data[:limit_bytes])
