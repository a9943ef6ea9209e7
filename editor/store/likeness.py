"""Recognise a text again after a move and some editing, without keeping any of it."""

import hashlib
import zlib
from itertools import pairwise
from typing import NamedTuple

SAMPLE_BYTES = 32 * 1024
MIN_LIKENESS = 0.5
"""From here up, two texts are taken for one document."""

_SKETCH_SIZE = 64
# So few bits a hash that thousands of word pairs share each value, and none can be read back.
_SKETCH_MASK = 0xFFF


class Fingerprint(NamedTuple):
    """A digest of a text's opening bytes, and a MinHash sketch of their word pairs."""

    digest: str
    sketch: list[int]


def digest_of(data: bytes) -> str:
    """Empty for a text with no words, which is like no other."""
    sample = data[:SAMPLE_BYTES]
    return hashlib.sha256(sample).hexdigest()[:32] if sample.strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff") else ""


def fingerprint_of(data: bytes) -> Fingerprint:
    hashes = sorted(set(map(zlib.crc32, map(b" ".join, pairwise(data[:SAMPLE_BYTES].split())))))
    return Fingerprint(digest_of(data), sorted({value & _SKETCH_MASK for value in hashes[:_SKETCH_SIZE]}))


def likeness(first: Fingerprint, second: Fingerprint) -> float:
    """1 for the same opening bytes, otherwise a little under the share of word pairs in common."""
    if not first.digest or not second.digest:
        return 0
    if first.digest == second.digest:
        return 1
    return len(set(first.sketch) & set(second.sketch)) / (max(len(first.sketch), len(second.sketch)) + 1)
