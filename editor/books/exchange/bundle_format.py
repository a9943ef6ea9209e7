"""A book's bundle: the bundles of its histories one after another, and a digest of all that."""

import hashlib
import os
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path

from editor.errors import BadRequest
from editor.exchange.bundle.format import BOOK_MAGIC, MAX_BUNDLE_BYTES, damaged, is_bundle, refusal

BOOK = "0" * 14
"""In place of a member's id, for the book's own history."""
_PART_HEADER = struct.Struct(">7sQ")
_DIGEST_BYTES = hashlib.sha256().digest_size


def encode_parts(parts: Iterable[tuple[str, list[bytes]]]) -> Iterator[bytes]:
    digest, size_bytes = hashlib.sha256(BOOK_MAGIC), 0
    yield BOOK_MAGIC
    for member_id, chunks in parts:
        for chunk in _PART_HEADER.pack(bytes.fromhex(member_id), sum(map(len, chunks))), *chunks:
            digest.update(chunk)
            if (size_bytes := size_bytes + len(chunk)) > MAX_BUNDLE_BYTES - len(BOOK_MAGIC) - _DIGEST_BYTES:
                raise BadRequest("this book's history is too large for a bundle: the limit is 2 GB")
            yield chunk
    yield digest.digest()


def read_parts(path: Path) -> dict[str, bytes]:
    """Each history's bundle, still to be judged, by member id. BadRequest if the whole is unsound."""
    if not os.path.isfile(path) or not is_bundle(path, BOOK_MAGIC):
        is_files = os.path.isfile(path) and is_bundle(path)
        raise refusal(
            path, "is the bundle of one file, not of a book" if is_files else "is not a book's bundle"
        )
    if os.path.getsize(path) > MAX_BUNDLE_BYTES:
        raise refusal(path, "is too large: the limit for a bundle is 2 GB")
    data = path.read_bytes()
    body, offset, parts = memoryview(data)[:-_DIGEST_BYTES], len(BOOK_MAGIC), {}
    if hashlib.sha256(body).digest() != data[-_DIGEST_BYTES:]:
        raise damaged(path, "it is truncated, or its checksum fails")
    while offset + _PART_HEADER.size <= len(body):
        member_id, size_bytes = _PART_HEADER.unpack_from(body, offset)
        offset += _PART_HEADER.size + size_bytes
        parts[member_id.hex()] = bytes(body[offset - size_bytes : offset])
    if offset != len(body) or BOOK not in parts:
        raise damaged(path, "its parts do not fit it")
    return parts
