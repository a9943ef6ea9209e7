"""What the log says of one version, and its form as one line of JSON."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from editor.rope.pieces import Piece, Span
from editor.rope.rope import Borrowed
from editor.text.encodings import Encoding

SLOT_BITS = 6
BLOCK_SLOTS = 1 << SLOT_BITS
"""A version's key is a random block number and a slot in it, so writers never need to agree on one."""

RANDOM_BITS = 56

_ID_MASK = (1 << 64) - 1
_SCRAMBLE = 0x9E3779B97F4A7C15
_UNSCRAMBLE = pow(_SCRAMBLE, -1, 1 << 64)

Part = Piece | Span | Borrowed
NO_NOTE: Mapping[str, str] = {}


class Change(NamedTuple):
    """Pieces start..stop of the first parent give way to `parts`."""

    start: int
    stop: int
    parts: Sequence[Part]


class Version(NamedTuple):
    key: int
    parents: tuple[int, ...]
    order: int
    """Microseconds like `time_us`, but above every parent's order whatever the clocks said."""
    time_us: int
    kind: str
    fork_id: int
    encoding: Encoding
    changes: Sequence[Change]
    """Ascending and apart."""
    source: int | None = None
    """The version that `Borrowed` parts come from."""
    kin: Sequence[tuple[int, int]] = ()
    """(paragraph id, id of another that it took words from or replaced)."""
    continues: bool = False
    """Sealed in mid-phrase for safety: one undo step with its parent."""
    note: Mapping[str, str] = NO_NOTE
    author: str = ""
    """Empty where that is not known, as in all of format 1."""

    @property
    def id(self) -> str:
        return id_of(self.key)

    def needs(self) -> tuple[int, ...]:
        """The versions that must come before this one."""
        return self.parents if self.source is None else (*self.parents, self.source)

    def own_parts(self) -> list[Piece | Span]:
        """The text that this version brought, in order: the stored run that has its key."""
        return [part for change in self.changes for part in change.parts if not isinstance(part, Borrowed)]

    def sole_piece(self) -> Piece | None:
        """The piece, if all that it did to its one parent was to put one piece in place of another."""
        changes = self.changes
        if len(changes) == 1 == len(self.parents) and self.source is None:
            start, stop, parts = changes[0]
            if stop - start == 1 == len(parts) and type(piece := parts[0]) is Piece:
                return piece
        return None

    def chunk_keys(self) -> list[int]:
        return [part.key for change in self.changes for part in change.parts if isinstance(part, Span)]


def random_number() -> int:
    """56 random bits: enough to be unique across machines, with room to shift and count within 63."""
    return int.from_bytes(os.urandom(RANDOM_BITS // 8)) or 1


def id_of(key: int) -> str:
    """The public id. Scrambled so that neighbours differ in their first digits."""
    return f"{key * _SCRAMBLE & _ID_MASK:016x}"


def key_of(version_id: str) -> int:
    return int(version_id, 16) * _UNSCRAMBLE & _ID_MASK


def part_length(part: Part) -> int:
    return 1 if isinstance(part, Piece) else part.stop - part.start


_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
_from_json = json.JSONDecoder().decode
make = tuple.__new__
"""Makes a named tuple several times faster than calling its class does."""
_PIECE_FIELDS = len(Piece._fields)


def encode_version(version: Version) -> bytes:
    rare: dict[str, object] = {}
    if version.time_us != version.order:
        rare["time"] = version.time_us
    if version.source is not None:
        rare["source"] = version.source
    if version.kin:
        rare["kin"] = version.kin
    if version.continues:
        rare["continues"] = True
    if version.note:
        rare["note"] = version.note
    if version.author:
        rare["author"] = version.author
    line = (
        version.parents,
        version.order,
        version.kind,
        version.fork_id,
        version.encoding,
        rare,
        version.changes,
    )
    return _to_json(line).encode("utf-8", "surrogatepass")


def decode_version(key: int, line: bytes) -> Version:
    """Raises ValueError, TypeError or LookupError for a line of another shape."""
    parents, order, kind, fork_id, encoding, rare, changes = _from_json(line.decode("utf-8", "surrogatepass"))
    codec, has_bom = encoding
    fields = (
        key,
        tuple(parents),
        order,
        rare.get("time", order),
        kind,
        fork_id,
        make(Encoding, (codec, has_bom)),
        [make(Change, (start, stop, [*map(_decode_part, parts)])) for start, stop, parts in changes],
        rare.get("source"),
        [(new, old) for new, old in rare["kin"]] if "kin" in rare else [],
        rare.get("continues", False),
        rare.get("note", NO_NOTE),
        rare.get("author", ""),
    )
    return make(Version, fields)


def encode_parts(parts: Sequence[Piece | Span]) -> bytes:
    return _to_json(parts).encode("utf-8", "surrogatepass")


def decode_parts(line: bytes) -> list[Piece | Span]:
    """The reverse of `encode_parts`."""
    parts = json.loads(line.decode("utf-8", "surrogatepass"))
    return [Piece(*part) if len(part) == len(Piece._fields) else decode_span(part) for part in parts]


def decode_span(fields: Sequence[Any]) -> Span:
    key, start, stop, (pieces, paragraphs, line_ends, length_bytes) = fields
    return Span(key, start, stop, (pieces, paragraphs, line_ends, length_bytes))


def _decode_part(fields: Sequence[Any]) -> Part:
    if len(fields) == _PIECE_FIELDS:
        return make(Piece, fields)
    return Borrowed(*fields) if len(fields) == len(Borrowed._fields) else decode_span(fields)
