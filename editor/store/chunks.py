"""A file's first text is stored in chunks, cut and counted as bytes so that a big file opens at once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from editor.rope.pieces import Piece, Span
from editor.store.records import random_number
from editor.text.paragraphs import BLANK, GAP_PATTERN, LF_GAP_PATTERN, split_paragraphs

CHUNK_BYTES = 1 << 15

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


def cut_chunks(utf8: bytes, start: int, errors: str) -> Iterator[tuple[Span, Chunk]]:
    """Chunks for utf8[start:], sharing its memory. O(length), without decoding."""
    view = memoryview(utf8)
    next_id = random_number()
    opens = True
    while start < len(utf8):
        window = utf8[start : start + CHUNK_BYTES]
        lone_crs = window.count(b"\r") - window.count(b"\r\n") if b"\r" in window else None
        gaps = _LF_GAP if lone_crs is None else _GAP if lone_crs else _CRLF_GAP
        words = len(window) - len(window.lstrip(_BLANK)), len(window.rstrip(_BLANK))
        stops = [gap.end() for gap in gaps.finditer(window, *words)]
        if stops and not opens:
            del stops[1:]
        elif start + len(window) == len(utf8):
            stops.append(len(window))
        next_opens = bool(stops)
        length = stops[-1] if stops else _cut_inside_paragraph(window, *words)
        line_ends = window.count(b"\n", 0, length)
        if lone_crs:
            line_ends += window.count(b"\r", 0, length) - window.count(b"\r\n", 0, length)
        pieces = len(stops) or 1
        totals = pieces, pieces if opens else 0, line_ends, length
        yield Span(-next_id, 0, pieces, totals), Chunk(view[start : start + length], opens, errors)
        next_id += pieces
        start += length
        opens = next_opens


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
