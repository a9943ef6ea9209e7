"""A segment: one immutable file at a remote, named by its content, with rows of one history or of several."""

import hashlib
import json
import re
import struct
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from editor.errors import BadRequest, HistoryError
from editor.exchange.bundle.format import MAX_BUNDLE_BYTES
from editor.exchange.moves import FORGETTING, HELD, LABEL, place_of
from editor.repair.forget.forgetting import require_forgetting
from editor.store.facts import Fact, fact_from
from editor.store.packing import pack, unpack, unpacked_size, verified
from editor.store.records import BLOCK_SLOTS
from editor.store.validation import is_number, is_time, require

MAGIC = b"plait segment\r\n\x1a\0"
FORMAT_VERSION = 2
ROOT = ""
"""The member that is the file's own history, or the book's."""

_HEADER = struct.Struct(f">{len(MAGIC)}sII")
_MAX_LISTING_BYTES = 1 << 28
_MAX_CHUNK_BYTES = 1 << 20
_MOST_REPLACED = 1000
"""A machine that knew an older segment than these reads the whole remote again, which is only slower."""
_SHORT_NAME_CHARS = 12


class Share(NamedTuple):
    """The rows of one member. Blocks and chunks are packed, as they are stored."""

    member: str
    forgettings: tuple[Fact, ...]
    """All that its writer had erased from this history."""
    blocks: dict[int, tuple[int, bytes]]
    """Each with its count of versions."""
    chunks: dict[int, bytes]
    facts: dict[int, Fact]
    saves: dict[int, int]

    @property
    def forgetting_ids(self) -> frozenset[int]:
        return frozenset(fact.id for fact in self.forgettings)

    @property
    def is_empty(self) -> bool:
        return not (self.blocks or self.chunks or self.facts or self.saves)


class Segment(NamedTuple):
    shares: Sequence[Share]
    replaces: Sequence[str] = ()
    """The short names of the segments that were compacted into it."""


def short_name(name: str) -> str:
    return name[:_SHORT_NAME_CHARS]


def name_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def united(shares: Iterable[Share]) -> list[Share]:
    """One share for each member and set of forgettings, with each row once."""
    found: dict[tuple[str, tuple[int, ...]], Share] = {}
    for share in shares:
        subject = share.member, tuple(sorted(share.forgetting_ids))
        whole = found.setdefault(subject, Share(share.member, share.forgettings, {}, {}, {}, {}))
        for number, block in share.blocks.items():
            whole.blocks[number] = max(block, whole.blocks.get(number, block))
        for key, time_us in share.saves.items():
            whole.saves[key] = max(time_us, whole.saves.get(key, time_us))
        whole.chunks.update(share.chunks)
        whole.facts.update(share.facts)
    return [found[subject] for subject in sorted(found)]


def encode_segment(segment: Segment) -> bytes:
    """The same rows give the same bytes."""
    rows: list[bytes] = []
    shares = []
    for share in segment.shares:
        blocks, chunks = sorted(share.blocks.items()), sorted(share.chunks.items())
        rows += [*(packed for _, (_, packed) in blocks), *(packed for _, packed in chunks)]
        shares.append(
            [
                share.member,
                sorted(share.forgettings, key=lambda fact: fact.id),
                [(number, count, len(packed)) for number, (count, packed) in blocks],
                [(key, len(packed)) for key, packed in chunks],
                sorted(share.facts.values(), key=lambda fact: fact.rank),
                sorted(share.saves.items()),
            ]
        )
    listing = {"shares": shares, "replaces": segment.replaces[-_MOST_REPLACED:]}
    packed = pack(0, json.dumps(listing, separators=(",", ":")).encode())
    data = b"".join([_HEADER.pack(MAGIC, FORMAT_VERSION, len(packed)), packed, *rows])
    if len(data) > MAX_BUNDLE_BYTES:
        raise BadRequest("this history is too large to sync: the limit is 2 GB")
    return data


def decode_segment(name: str, data: bytes) -> Segment | None:
    """None if incomplete or damaged. Its records are yet to be judged. BadRequest for a newer format."""
    if name_of(data) not in name or not data.startswith(MAGIC) or len(data) < _HEADER.size:
        return None
    _, version, listing_bytes = _HEADER.unpack_from(data)
    if version > FORMAT_VERSION:
        raise BadRequest(f"the remote is in format {version}, newer than this plait's; upgrade plait")
    try:
        return _Reader(data).segment(listing_bytes)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, HistoryError, zlib.error):
        return None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._offset, self._room_bytes = data, _HEADER.size, MAX_BUNDLE_BYTES

    def segment(self, listing_bytes: int) -> Segment:
        listing = json.loads(unpack(self._row(0, listing_bytes, _MAX_LISTING_BYTES)))
        shares = []
        for member, forgettings, blocks, chunks, facts, saves in listing["shares"]:
            require(re.fullmatch("|[0-9a-f]{14}", member), "a member is malformed")
            require(
                all(
                    is_number(key) and key and is_number(count) and 0 < count <= BLOCK_SLOTS
                    for key, count, _ in blocks
                ),
                "a block is malformed",
            )
            require(all(is_number(-key) and key for key, _ in chunks), "a chunk is malformed")
            require(all(is_number(key) and is_time(time_us) for key, time_us in saves), "a save is malformed")
            share = Share(
                member,
                tuple(require_forgetting(fact_from(each)) for each in forgettings),
                {key: (count, self._row(key, size, MAX_BUNDLE_BYTES // 2)) for key, count, size in blocks},
                {key: self._row(key, size, _MAX_CHUNK_BYTES) for key, size in chunks},
                {fact.id: fact for fact in map(fact_from, facts)},
                dict(saves),
            )
            for fact in share.facts.values():
                require(fact.topic != FORGETTING or fact in share.forgettings, "a forgetting is not listed")
                if fact.topic in (LABEL, HELD):
                    place_of(fact)
            shares.append(share)
        require(self._offset == len(self._data), "it is too long")
        return Segment(shares, [short_name(str(each)) for each in listing["replaces"]])

    def _row(self, key: int, size_bytes: int, limit_bytes: int) -> bytes:
        require(is_number(size_bytes), "a size is malformed")
        packed = verified(key, self._data[self._offset : self._offset + size_bytes])
        limit_bytes = min(limit_bytes, self._room_bytes)
        content_bytes = unpacked_size(packed, limit_bytes)
        require(content_bytes <= limit_bytes, "it unpacks past the limit")
        self._offset += size_bytes
        self._room_bytes -= content_bytes
        return packed
