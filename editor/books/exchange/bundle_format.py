"""A book's bundle: the bundles of its histories one after another, and a digest of all that."""

import hashlib
import os
import struct
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from editor.errors import BadRequest
from editor.exchange.bundle.bundle_file import DIGEST_BYTES, BundleFile, damaged, refusal
from editor.exchange.bundle.format import BOOK_MAGIC, MAX_BUNDLE_BYTES, Encoded, is_bundle
from editor.steps import Steps

BOOK = "0" * 14
"""In place of a member's id, for the book's own history."""
_PART_HEADER = struct.Struct(">7sQ")


def encode_parts(parts: Iterable[tuple[str, Encoded]]) -> Iterator[bytes]:
    digest, size_bytes = hashlib.sha256(BOOK_MAGIC), 0
    yield BOOK_MAGIC
    for member_id, encoded in parts:
        for chunk in chain([_PART_HEADER.pack(bytes.fromhex(member_id), encoded.size_bytes)], encoded.parts):
            digest.update(chunk)
            if (size_bytes := size_bytes + len(chunk)) > MAX_BUNDLE_BYTES - len(BOOK_MAGIC) - DIGEST_BYTES:
                raise BadRequest("this book's history is too large for a bundle: the limit is 2 GB")
            yield chunk
    yield digest.digest()


def read_parts(path: Path) -> Steps[tuple[BundleFile, dict[str, range]]]:
    """Where each history's bundle is, yet to be judged, by member id. BadRequest if the whole is unsound."""
    if not os.path.isfile(path) or not is_bundle(path, BOOK_MAGIC):
        is_files = os.path.isfile(path) and is_bundle(path)
        raise refusal(
            path, "is the bundle of one file, not of a book" if is_files else "is not a book's bundle"
        )
    if os.path.getsize(path) > MAX_BUNDLE_BYTES:
        raise refusal(path, "is too large: the limit for a bundle is 2 GB")
    file, parts = BundleFile(path), {}
    if not (yield from file.ends_with_digest(file.whole)):
        raise damaged(path, "it is truncated, or its checksum fails")
    offset, end = len(BOOK_MAGIC), len(file.whole) - DIGEST_BYTES
    while offset + _PART_HEADER.size <= end:
        member_id, size_bytes = _PART_HEADER.unpack(file.read(range(offset, offset + _PART_HEADER.size)))
        offset += _PART_HEADER.size + size_bytes
        parts[member_id.hex()] = range(offset - size_bytes, offset)
    if offset != end or BOOK not in parts:
        raise damaged(path, "its parts do not fit it")
    return file, parts
