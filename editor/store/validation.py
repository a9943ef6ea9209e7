"""What a record or a label must look like, judged on its own, before anything relies on it."""

import re
from functools import lru_cache

from editor.rope.pieces import Piece, Span
from editor.rope.rope import Borrowed
from editor.store.records import NO_NOTE, Part, Version
from editor.text.encodings import Encoding, named

MAX_LABEL_CHARS = 200
"""Twice what a user may choose, which leaves room for the numbers that keep names apart."""

_MAX_INTEGER = (1 << 63) - 1
_YEAR_1_US, _YEAR_9999_US = -62_100_000_000 * 10**6, 253_400_000_000 * 10**6
_KIND = re.compile(r"[a-z][a-z_ -]{0,31}")


class Unsound(ValueError):
    """Stored data breaks a rule of the format. The message never quotes the data."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Unsound(fault)


def is_number(value: object) -> bool:
    """Whether it is a whole number, not negative, that SQLite can hold."""
    return type(value) is int and 0 <= value <= _MAX_INTEGER


def is_time(value: object) -> bool:
    return type(value) is int and _YEAR_1_US <= value <= _YEAR_9999_US


def is_label(name: object) -> bool:
    return (
        isinstance(name, str)
        and 0 < len(name) <= MAX_LABEL_CHARS
        and name == name.strip()
        and "~" not in name
        and name.isprintable()
    )


def require_well_formed(version: Version) -> None:
    """Raise Unsound unless each field has its type and range, and the changes ascend. O(parts)."""
    if _is_sound_typing(version):
        return
    parents, source = version.parents, version.source
    require(len(parents) <= 2 and all(map(is_number, parents)), "its parents are malformed")
    require(source is None or is_number(source), "its source is malformed")
    require(is_time(version.order) and is_time(version.time_us), "its time is out of range")
    require(isinstance(version.kind, str) and _KIND.fullmatch(version.kind), "its kind is malformed")
    require(is_number(version.fork_id), "its fork is malformed")
    codec, bom = version.encoding
    require(type(codec) is str and type(bom) is bool and _is_known(codec, bom), "its encoding is unknown")
    require(version.continues is False or (version.continues is True and parents), "it continues nothing")
    require(all(is_number(new) and is_number(old) for new, old in version.kin), "its kin are malformed")
    note = version.note
    require(
        isinstance(note, dict) and all(type(each) is str for each in note.values()), "its note is malformed"
    )
    require(type(version.author) is str and version.author.isprintable(), "its author is malformed")
    reached = 0
    for start, stop, parts in version.changes:
        require(
            is_number(start) and is_number(stop) and reached <= start <= stop, "its changes do not ascend"
        )
        require(all(_is_part(part, source is not None) for part in parts), "its text is malformed")
        reached = stop


def _is_sound_typing(version: Version) -> bool:
    """The rules above, tried all at once on a version that changed one paragraph, as most do."""
    _, parents, order, time_us, kind, fork_id, (codec, bom), changes, source, kin, continues, note, author = (
        version
    )
    if (
        kind != "edit"
        or len(parents) != 1
        or len(changes) != 1
        or source is not None
        or kin
        or note is not NO_NOTE
    ):
        return False
    start, stop, parts = changes[0]
    if len(parts) != 1 or type(parts[0]) is not Piece:
        return False
    paragraph_id, text, opens = parts[0]
    return (
        int is type(parents[0]) is type(order) is type(time_us) is type(fork_id)
        and int is type(start) is type(stop) is type(paragraph_id)
        and str is type(codec) is type(text) is type(author)
        and bool is type(bom) is type(continues) is type(opens)
        and 0 <= parents[0] | order | time_us | fork_id | start | stop | paragraph_id <= _MAX_INTEGER
        and order <= _YEAR_9999_US >= time_us
        and start <= stop
        and text != ""
        and author.isprintable()
        and _is_known(codec, bom)
    )


def is_span(span: Span) -> bool:
    key, start, stop, (pieces, paragraphs, line_ends, length_bytes) = span
    return (
        int is type(key) is type(start) is type(stop) is type(pieces)
        and int is type(paragraphs) is type(line_ends) is type(length_bytes)
        and 0 <= abs(key) | start | stop | paragraphs | line_ends | length_bytes <= _MAX_INTEGER
        and 0 < stop - start == pieces
    )


def _is_part(part: Part, has_source: bool) -> bool:
    if isinstance(part, Piece):
        paragraph_id, text, opens = part
        return is_number(paragraph_id) and type(text) is str and text != "" and type(opens) is bool
    if isinstance(part, Borrowed):
        return has_source and is_number(part.start) and is_number(part.stop) and part.start <= part.stop
    return is_span(part) and part.key < 0 and part.start == 0 and is_number(part.stop - part.key)


@lru_cache(maxsize=64)
def _is_known(codec: str, bom: bool) -> bool:
    try:
        meant = named(codec).codec
        "a".encode(codec)
        return (meant == codec or not meant.startswith("utf")) and bool(Encoding(codec, bom).bom_bytes) == bom
    except (ValueError, LookupError):
        return False
