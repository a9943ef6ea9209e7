"""A bundle's bytes: a header, stored rows one after another, and a digest of all that."""

import hashlib
import json
import os
import stat
import struct
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from editor.errors import BadRequest, HistoryError
from editor.exchange.bundle.bundle_file import DIGEST_BYTES, BundleFile, damaged, refusal
from editor.exchange.moves import HELD, LABEL, place_of
from editor.steps import Steps, between
from editor.store.facts import Fact, fact_from
from editor.store.labels import ForkState
from editor.store.packed_log import BlockSummary, PackedLog, summary_of
from editor.store.packing import pack, unpack, unpacked_size, verified
from editor.store.validation import Unsound, is_label, is_number, is_time, require

MAGIC = b"plait bundle\r\n\x1a\0"
BOOK_MAGIC = b"plait book\r\n\x1a\0\0\0"
FORMAT_VERSION = 2
MAX_BUNDLE_BYTES = 2 * 10**9
"""Both on disk and unpacked."""

_HEADER = struct.Struct(f">{len(MAGIC)}sIQ")
_ROW_HEADER = struct.Struct(">cqI")
_HARMLESS_BYTES = 1 << 20
_CHECKSUM_BYTES = 4
_BLOCK, _CHUNK, _LABELS = b"b", b"c", b"l"
_MAX_ROW_BYTES = {_BLOCK: 10**9, _CHUNK: 1 << 20, _LABELS: 1 << 26}


class Bundle(NamedTuple):
    log: PackedLog
    forks: dict[str, ForkState]
    names: dict[str, int]
    saves: dict[int, int]
    facts: Sequence[Fact] = ()
    followed: Sequence[int] = ()
    """The ids of the facts that say where its labels stand, and which fork its file held."""


class _Oversized(Unsound):
    pass


class Encoded(NamedTuple):
    size_bytes: int
    parts: Iterator[bytes]


def encode_bundle(bundle: Bundle) -> Encoded:
    """The file's bytes, read from the log as they are wanted. BadRequest if no plait would take it."""
    labels = {
        "forks": bundle.forks,
        "names": bundle.names,
        "saves": sorted(bundle.saves.items()),
        "facts": bundle.facts,
        "followed": bundle.followed,
    }
    log, listing = bundle.log, pack(0, json.dumps(labels, sort_keys=True).encode())

    def rows() -> Iterator[tuple[int, bytes]]:
        return chain([(0, listing)], ((key, log.row(key)) for key in chain(sorted(log.blocks), log.chunks)))

    size_bytes, room = _HEADER.size + DIGEST_BYTES, _Room()
    try:
        for key, packed in rows():
            room.take(key, log.blocks[key].size_bytes if key > 0 else room.measure(key, packed))
            size_bytes += _ROW_HEADER.size + len(packed)
    except _Oversized:
        raise BadRequest("this history is too large for a bundle: the limit is 2 GB") from None

    def parts() -> Iterator[bytes]:
        digest, written_bytes = hashlib.sha256(), DIGEST_BYTES
        for part in chain(
            [_HEADER.pack(MAGIC, FORMAT_VERSION, size_bytes)],
            (_ROW_HEADER.pack(_kind_of(key), key, len(packed)) + packed for key, packed in rows()),
        ):
            digest.update(part)
            written_bytes += len(part)
            yield part
        if written_bytes != size_bytes:
            raise HistoryError("the history changed while it was exported; try again")
        yield digest.digest()

    return Encoded(size_bytes, parts())


def read_bundle(path: Path) -> Steps[Bundle]:
    """A bundle whose checksums and labels hold; its records are yet to be judged. Else BadRequest."""
    with suppress(OSError):  # opening it will say why
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise refusal(path, "is not a plait bundle")
    file = BundleFile(path)
    return decode_bundle(file, file.whole)


def decode_bundle(file: BundleFile, place: range) -> Steps[Bundle]:
    """`read_bundle` for some of a file's bytes."""
    path = file.path
    _require_header(file.read(place[: _HEADER.size]), len(place), path)
    try:
        require((yield from between(0, 0.1, file.ends_with_digest(place))), "its checksum fails")
        log = yield from between(0.1, 1, _log_in(file, place[_HEADER.size : -DIGEST_BYTES]))
        require(log.read(0), "it has no list of forks")
        listing = json.loads(unpack(log.row(0)))
        forks, names, saves = _decode_labels(listing)
        facts, followed = list(map(fact_from, listing.get("facts", ()))), listing.get("followed", ())
        require(set(followed) <= {fact.id for fact in facts}, "a fact is missing")
        for fact in facts:
            if fact.topic in (LABEL, HELD):
                place_of(fact)
        return Bundle(log, forks, names, saves, facts, followed)
    except _Oversized:
        raise refusal(path, "is too large: it unpacks past the limits of a bundle") from None
    except Unsound as fault:
        raise damaged(path, str(fault)) from None
    except (ValueError, TypeError, RecursionError, HistoryError, struct.error):
        raise damaged(path, "a part of it cannot be read") from None


def is_bundle(path: Path, magic: bytes = MAGIC) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(len(magic)) == magic
    except OSError:
        return False


def _require_header(header: bytes, size_bytes: int, path: Path) -> None:
    if header.startswith(BOOK_MAGIC):
        raise refusal(path, "is the bundle of a book, so import it into a folder")
    if not header or not MAGIC.startswith(header[: len(MAGIC)]):
        raise refusal(path, "is not a plait bundle (`plait export` makes one)")
    if len(header) < _HEADER.size:
        raise refusal(path, "is truncated, so copy it again")
    _, version, declared_bytes = _HEADER.unpack(header)
    if version > FORMAT_VERSION:
        raise refusal(
            path,
            f"is in format {version}, newer than this plait's {FORMAT_VERSION}, so upgrade plait",
        )
    if max(size_bytes, declared_bytes) > MAX_BUNDLE_BYTES:
        raise refusal(path, "is too large: the limit for a bundle is 2 GB")
    if size_bytes < declared_bytes:
        raise refusal(path, f"is truncated ({size_bytes:,} of {declared_bytes:,} bytes), so copy it again")
    if version < 1 or size_bytes > declared_bytes:
        raise damaged(path, "its header does not fit it")


def _kind_of(key: int) -> bytes:
    return _BLOCK if key > 0 else _CHUNK if key < 0 else _LABELS


def _log_in(file: BundleFile, body: range) -> Steps[PackedLog]:
    """It also reads the labels' row, under the key 0."""
    places: dict[int, tuple[int, int, bytes]] = {}
    blocks: dict[int, BlockSummary] = {}
    rest, room = body, _Room()
    while rest:
        yield 1 - len(rest) / len(body)
        kind, key, size_bytes = _ROW_HEADER.unpack(file.read(rest[: _ROW_HEADER.size]))
        row, rest = rest[_ROW_HEADER.size :][:size_bytes], rest[_ROW_HEADER.size + size_bytes :]
        require(kind == _kind_of(key), "a part is of no known kind")
        require(len(row) == size_bytes, "a part runs past its end")
        packed = verified(key, file.read(row))
        require(key not in places, "it holds a part twice")
        places[key] = row.start, row.stop, packed[:_CHECKSUM_BYTES]
        if key > 0:
            blocks[key] = summary_of(key, room.unpack(key, packed))
        else:
            room.take(key, room.measure(key, packed))

    def read(key: int) -> bytes | None:
        if key not in places:
            return None
        start, stop, checksum = places[key]
        with suppress(HistoryError, BadRequest):
            if (packed := file.read(range(start, stop))).startswith(checksum):
                return verified(key, packed)
        raise HistoryError("the bundle changed or went away while it was read")

    return PackedLog(blocks, {key for key in places if key < 0}, read)


class _Room:
    """What is left of the limit on a bundle's size when unpacked."""

    def __init__(self) -> None:
        self._left_bytes = MAX_BUNDLE_BYTES

    def measure(self, key: int, packed: bytes) -> int:
        return unpacked_size(packed, self._limit_bytes(key))

    def take(self, key: int, size_bytes: int) -> None:
        if size_bytes > self._limit_bytes(key):
            raise _Oversized
        self._left_bytes -= size_bytes

    def unpack(self, key: int, packed: bytes) -> bytes:
        """A row that is not small is measured first."""
        try:
            content = unpack(packed, _HARMLESS_BYTES)
        except ValueError:
            self.take(key, self.measure(key, packed))
            return unpack(packed)
        self.take(key, len(content))
        return content

    def _limit_bytes(self, key: int) -> int:
        return min(self._left_bytes, _MAX_ROW_BYTES[_kind_of(key)])


def _decode_labels(labels: object) -> tuple[dict[str, ForkState], dict[str, int], dict[int, int]]:
    match labels:
        case {"forks": dict(forks), "names": dict(names), "saves": list(saves)}:
            states = {name: ForkState(*fork) for name, fork in forks.items()}
            require(states and all(map(is_label, [*states, *names])), "a name is malformed")
            numbers = [
                *names.values(),
                *dict(saves),
                *(each for fork in states.values() for each in fork[:3]),
            ]
            require(all(map(is_number, numbers)), "a label is malformed")
            require(all(type(fork.archived) is bool for fork in states.values()), "a fork is malformed")
            require(all(map(is_time, dict(saves).values())), "a time is out of range")
            return states, names, dict(saves)
    raise Unsound("its list of forks cannot be read")
