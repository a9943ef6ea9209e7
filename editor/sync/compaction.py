"""Keeping a remote to a few files, by rewriting small segments as one. It never looks at a history."""

from collections.abc import Mapping
from typing import NamedTuple

from editor.sync.remotes import Remote
from editor.sync.segment import Segment, decode_segment, encode_segment, name_of, short_name, united

MOST_SEGMENTS = 16
_TRIFLING_BYTES = 1 << 16


class Compacted(NamedTuple):
    gone: list[str]
    name: str
    stamp: str
    size_bytes: int


def segments_to_compact(sizes: Mapping[str, int]) -> list[str]:
    """The largest segment that is at most twice the size of all the smaller ones, with those.

    So a byte is rewritten O(log history) times, and rows that are there twice never add half again.
    """
    names = sorted(sizes, key=lambda name: (-sizes[name], name))
    for index, name in enumerate(names[:-1]):
        smaller_bytes = sum(sizes[each] for each in names[index + 1 :])
        is_due = len(names) > MOST_SEGMENTS or (index == 0 and smaller_bytes > _TRIFLING_BYTES)
        if is_due and (2 * smaller_bytes >= sizes[name] or index == MOST_SEGMENTS - 1):
            return names[index:]
    return []


def compact(remote: Remote, entry: str, names: list[str]) -> Compacted:
    """Only what was read just now is deleted, and only once a segment with all of it is there."""
    decoded = {name: decode_segment(name, data) for name, data in remote.fetch(entry, names).items()}
    segments = {name: decoded[name] for name in sorted(decoded)}
    read = {name: segment for name, segment in segments.items() if segment}
    if len(read) < 2:
        return Compacted([], "", "", 0)
    replaces = [*(each for segment in read.values() for each in segment.replaces), *map(short_name, read)]
    shares = united(share for segment in read.values() for share in segment.shares)
    data = encode_segment(Segment(shares, list(dict.fromkeys(replaces))))
    name, stamp = remote.put(entry, name_of(data), data)
    gone = [each for each in read if each != name]
    remote.delete(entry, gone)
    return Compacted(gone, name, stamp, len(data))
