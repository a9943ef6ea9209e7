"""A bundle's bytes: a header, stored rows one after another, and a digest of all that."""

import hashlib
import json
import os
import stat
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from editor.errors import BadRequest, HistoryError
from editor.exchange.moves import HELD, LABEL, place_of
from editor.store.blocks import Block
from editor.store.facts import Fact, fact_from
from editor.store.labels import ForkState
from editor.store.packing import pack, unpack, unpacked_size, verified
from editor.store.records import encode_version
from editor.store.validation import Unsound, is_label, is_number, is_time, require
from editor.text.visible import visible

MAGIC = b"plait bundle\r\n\x1a\0"
BOOK_MAGIC = b"plait book\r\n\x1a\0\0\0"
FORMAT_VERSION = 2
MAX_BUNDLE_BYTES = 2 * 10**9
"""Both on disk and unpacked, since importing holds all of a bundle in memory."""

_HEADER = struct.Struct(f">{len(MAGIC)}sIQ")
_ROW_HEADER = struct.Struct(">cqI")
_DIGEST_BYTES = hashlib.sha256().digest_size
_BLOCK, _CHUNK, _LABELS = b"b", b"c", b"l"
_MAX_ROW_BYTES = {_BLOCK: 10**9, _CHUNK: 1 << 20, _LABELS: 1 << 26}


class Bundle(NamedTuple):
    blocks: list[Block]
    chunks: dict[int, bytes]
    """Packed, as they are stored."""
    forks: dict[str, ForkState]
    names: dict[str, int]
    saves: dict[int, int]
    facts: Sequence[Fact] = ()
    followed: Sequence[int] = ()
    """The ids of the facts that say where its labels stand, and which fork its file held."""


class _Oversized(Unsound):
    pass


def encode_bundle(bundle: Bundle) -> list[bytes]:
    """The file's bytes, in parts. BadRequest if no plait would take it."""
    labels = {
        "forks": bundle.forks,
        "names": bundle.names,
        "saves": sorted(bundle.saves.items()),
        "facts": bundle.facts,
        "followed": bundle.followed,
    }
    rows = [(_LABELS, 0, pack(0, json.dumps(labels, sort_keys=True).encode()))]
    for block in bundle.blocks:
        rows.append(
            (_BLOCK, block.number, pack(block.number, b"\n".join(map(encode_version, block.versions()))))
        )
    rows += [(_CHUNK, key, packed) for key, packed in bundle.chunks.items()]
    try:
        _require_within_limits(rows)
    except _Oversized:
        raise BadRequest("this history is too large for a bundle: the limit is 2 GB") from None
    parts = [
        part for kind, key, packed in rows for part in (_ROW_HEADER.pack(kind, key, len(packed)), packed)
    ]
    parts.insert(0, _HEADER.pack(MAGIC, FORMAT_VERSION, _HEADER.size + sum(map(len, parts)) + _DIGEST_BYTES))
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return [*parts, digest.digest()]


def read_bundle(path: Path) -> Bundle:
    """A bundle whose checksums and labels hold; its records are yet to be judged. Else BadRequest."""
    return decode_bundle(_read(path), path)


def decode_bundle(data: bytes, path: Path) -> Bundle:
    _require_header(data[: _HEADER.size], len(data), path)
    try:
        body = memoryview(data)[:-_DIGEST_BYTES]
        require(hashlib.sha256(body).digest() == data[-_DIGEST_BYTES:], "its checksum fails")
        rows = list(_rows(body))
        require(len({key for _, key, _ in rows}) == len(rows), "it holds a part twice")
        _require_within_limits(rows)
        labels = [packed for kind, _, packed in rows if kind == _LABELS]
        require(labels, "it has no list of forks")
        blocks = [Block(key, unpack(packed)) for kind, key, packed in rows if kind == _BLOCK]
        require(all(blocks), "a block is empty")
        chunks = {key: packed for kind, key, packed in rows if kind == _CHUNK}
        listing = json.loads(unpack(labels[0]))
        forks, names, saves = _decode_labels(listing)
        facts, followed = list(map(fact_from, listing.get("facts", ()))), listing.get("followed", ())
        require(set(followed) <= {fact.id for fact in facts}, "a fact is missing")
        for fact in facts:
            if fact.topic in (LABEL, HELD):
                place_of(fact)
        return Bundle(blocks, chunks, forks, names, saves, facts, followed)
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


def refusal(path: Path, reason: str) -> BadRequest:
    return BadRequest(f"{visible(str(path))} {reason}; nothing was imported")


def damaged(path: Path, fault: str) -> BadRequest:
    return refusal(path, f"is damaged ({fault}), so export it again")


def _read(path: Path) -> bytes:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise refusal(path, "is not a plait bundle")
        with open(path, "rb") as file:
            header, size_bytes = file.read(_HEADER.size), os.fstat(file.fileno()).st_size
            _require_header(header, size_bytes, path)
            return header + file.read(size_bytes - len(header))
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}") from error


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


def _rows(body: memoryview) -> Iterator[tuple[bytes, int, bytes]]:
    offset = _HEADER.size
    while offset < len(body):
        kind, key, size_bytes = _ROW_HEADER.unpack_from(body, offset)
        start, offset = offset + _ROW_HEADER.size, offset + _ROW_HEADER.size + size_bytes
        require(kind == (_BLOCK if key > 0 else _CHUNK if key < 0 else _LABELS), "a part is of no known kind")
        require(offset <= len(body), "a part runs past its end")
        yield kind, key, verified(key, bytes(body[start:offset]))


def _require_within_limits(rows: list[tuple[bytes, int, bytes]]) -> None:
    room_bytes = MAX_BUNDLE_BYTES
    for kind, _, packed in rows:
        limit_bytes = min(room_bytes, _MAX_ROW_BYTES[kind])
        size_bytes = unpacked_size(packed, limit_bytes)
        if size_bytes > limit_bytes:
            raise _Oversized
        room_bytes -= size_bytes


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
