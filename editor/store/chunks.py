"""A file's first text is stored in chunks, cut and counted as bytes so that a big file opens at once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from editor.rope.pieces import Piece, Span
from editor.store.records import random_number
from editor.text.paragraphs import BLANK, GAP_PATTERN, LF_GAP_PATTERN, split_paragraphs

CHUNK_BYTES = 1 << 15

_TAIL_BYTES = 1 << 11
_BLANK = BLANK.encode()
_GAP = re.compile(GAP_PATTERN.encode())
_LF_GAP = re.compile(LF_GAP_PATTERN.encode())
_CRLF_GAP = re.compile(LF_GAP_PATTERN.replace(r"*\n", r"*\r?\n").encode())


class Chunk(NamedTuple):
    """Whole paragraphs, or one piece of a huge one. Under key -k, its pieces have the ids k, k + 1, ..."""

    data: bytes | memoryview
    opens_paragraph: bool
    errors: str
    """How the UTF-8 holds lone surrogates: "surrogateescape" for a file's own bytes, else "surrogatepass"."""

    def pieces(self, key: int) -> list[Piece]:
        texts = split_paragraphs(str(self.data, "utf-8", self.errors))
        return [
            Piece(index - key, text, self.opens_paragraph or index > 0) for index, text in enumerate(texts)
        ]


Measure = tuple[int, int, int, int]
"""A chunk's pieces, line ends and bytes, and whether the next one opens a paragraph."""

foreseen: dict[int, Iterator[Measure]] = {}
"""By a text's `id`: the measures that another process is making. See `chunk_measures.py`."""


def cut_chunks(utf8: bytes, start: int, errors: str) -> Iterator[tuple[Span, Chunk]]:
    """Chunks for utf8[start:], sharing its memory. O(length), without decoding."""
    view = memoryview(utf8)
    next_id = random_number()
    opens = True
    known = [] if start else list(foreseen.get(id(utf8), ()))
    is_whole = known and sum(each[2] for each in known) == len(utf8)
    for pieces, line_ends, length, next_opens in known if is_whole else measure_chunks(utf8, start):
        totals = pieces, pieces if opens else 0, line_ends, length
        yield Span(-next_id, 0, pieces, totals), Chunk(view[start : start + length], opens, errors)
        next_id += pieces
        start += length
        opens = bool(next_opens)


def measure_chunks(utf8: bytes, start: int) -> Iterator[Measure]:
    opens = True
    while start < len(utf8):
        window = utf8[start : start + CHUNK_BYTES]
        lone_crs = window.count(b"\r") - window.count(b"\r\n") if b"\r" in window else None
        gaps = _LF_GAP if lone_crs is None else _GAP if lone_crs else _CRLF_GAP
        words = len(window) - len(window.lstrip(_BLANK)), len(window.rstrip(_BLANK))
        pieces, length = _paragraphs_in(window, gaps, *words, just_one=not opens)
        if start + len(window) == len(utf8) and (opens or not pieces):
            pieces, length = pieces + 1, len(window)
        opens = bool(pieces)
        length = length or _cut_inside_paragraph(window, *words)
        # `replace` finds a byte with memchr, and so is twice as quick as `count`.
        line_ends = len(window) - len(window.replace(b"\n", b"")) - window.count(b"\n", length)
        if lone_crs:
            line_ends += window.count(b"\r", 0, length) - window.count(b"\r\n", 0, length)
        yield pieces or 1, line_ends, length, opens
        start += length


def _paragraphs_in(
    window: bytes, gaps: re.Pattern[bytes], start: int, stop: int, *, just_one: bool
) -> tuple[int, int]:
    """How many end between the offsets, and where the last of those ends."""
    first = gaps.search(window, start, stop)
    if first is None or just_one:
        return (1, first.end()) if first else (0, 0)
    *_, last = [*gaps.finditer(window, max(start, stop - _TAIL_BYTES), stop)] or gaps.finditer(
        window, start, stop
    )
    return len(gaps.findall(window, first.start(), stop)), last.end()


def _cut_inside_paragraph(window: bytes, words_start: int, words_stop: int) -> int:
    """A cut with words on both sides where possible, so that no gap between paragraphs is parted."""
    for separators in (b"\n", b"\r"), (b" ",):
        cut = max(window.rfind(separator, words_start, words_stop) for separator in separators)
        if cut > 0:
            return cut + 1
    cut = _character_start(window, words_stop - 1)
    return cut if cut > words_start else _character_start(window, len(window) - 1)


def _character_start(window: bytes, offset: int) -> int:
    """The nearest place at or before `offset` that is inside neither a UTF-8 sequence nor a CRLF."""
    for start in range(offset, max(0, offset - 3) - 1, -1):
        if window[start] & 0xC0 != 0x80:
            return start - (window[start - 1 : start + 1] == b"\r\n")
    return offset
