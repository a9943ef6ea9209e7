"""The bytes of a stored row: a checksum, a flag for compression, and the content."""

import json
import struct
import zlib
from collections.abc import Sequence
from itertools import chain

from editor.errors import HistoryError
from editor.rope.pieces import Span
from editor.rope.runs import Run
from editor.store.chunks import Chunk
from editor.store.records import decode_span, make
from editor.store.validation import is_span

MAX_UNPACKED_BYTES = 1 << 32

_PLAIN, _DEFLATED = b"p", b"z"
_CHECKSUM_BYTES = 4
_INFLATE_STEP_BYTES = 1 << 12
_SMALL_BYTES = 1 << 11
_WORD_BYTES = 8
_PAGE_COLUMNS = 6


def _checksum(key: int, body: bytes | memoryview) -> bytes:
    # The key is included so that a sound row under the wrong key is caught too.
    return zlib.crc32(body, zlib.crc32(key.to_bytes(8, signed=True))).to_bytes(_CHECKSUM_BYTES)


def _deflated(content: bytes) -> bytes:
    if len(content) > _SMALL_BYTES:
        return zlib.compress(content)
    # Clearing zlib's usual tables takes longer than deflating a page does.
    deflater = zlib.compressobj(memLevel=5)
    return deflater.compress(content) + deflater.flush()


def pack(key: int, content: bytes, *, compress: bool = True) -> bytes:
    body = _DEFLATED + _deflated(content) if compress else _PLAIN + content
    return _checksum(key, body) + body


def verified(key: int, packed: object) -> bytes:
    """The row as it is, or HistoryError if it is missing or altered."""
    if not isinstance(packed, bytes):
        raise HistoryError("the history is damaged: a part is missing (try `plait check`)")
    if packed[:_CHECKSUM_BYTES] != _checksum(key, memoryview(packed)[_CHECKSUM_BYTES:]):
        raise HistoryError("the history is damaged: a checksum fails (try `plait check`)")
    return packed


def unpack(packed: bytes, limit_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
    """The content of a verified row. Raises ValueError if it is malformed or larger than the limit."""
    flag, body = packed[_CHECKSUM_BYTES : _CHECKSUM_BYTES + 1], packed[_CHECKSUM_BYTES + 1 :]
    if flag == _PLAIN:
        return body
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(body, limit_bytes)
    except zlib.error as error:
        raise ValueError(str(error)) from error
    if flag != _DEFLATED or not inflater.eof:
        raise ValueError("cut short or too large")
    return content


def unpack_first_line(packed: bytes, limit_bytes: int) -> bytes:
    """The start of a compressed row's content, up to an LF or the limit. Raises ValueError."""
    try:
        start = zlib.decompressobj().decompress(memoryview(packed)[_CHECKSUM_BYTES + 1 :], limit_bytes)
    except zlib.error as error:
        raise ValueError(str(error)) from error
    return start.partition(b"\n")[0]


def unpacked_size(packed: bytes, limit_bytes: int) -> int:
    """How big a row's content is, or something past the limit, found without holding it in memory."""
    body = packed[_CHECKSUM_BYTES + 1 :]
    if packed[_CHECKSUM_BYTES : _CHECKSUM_BYTES + 1] == _PLAIN:
        return len(body)
    inflater, size_bytes = zlib.decompressobj(), 0
    for start in range(0, len(body), _INFLATE_STEP_BYTES):
        try:
            size_bytes += len(inflater.decompress(body[start : start + _INFLATE_STEP_BYTES]))
        except zlib.error as error:
            raise ValueError(str(error)) from error
        if size_bytes > limit_bytes or inflater.eof:
            break
    return size_bytes


def encode_chunk(chunk: Chunk) -> bytes:
    return json.dumps(["chunk", chunk.opens_paragraph, chunk.errors]).encode() + b"\n" + chunk.data


def encode_page(page: Run) -> bytes:
    """The spans' keys, then their other numbers by column and by byte, which deflates well."""
    rows = [
        (span.key, span.start, pieces, pieces - paragraphs, line_ends, length_bytes)
        for span in page.parts
        if isinstance(span, Span)
        for pieces, paragraphs, line_ends, length_bytes in [span.totals]
    ]
    try:
        words = struct.pack(f">{len(rows) * _PAGE_COLUMNS}q", *chain(*zip(*rows, strict=True)))
    except struct.error as error:
        raise HistoryError("the history is damaged: a size is out of range (try `plait check`)") from error
    keys_stop = len(rows) * _WORD_BYTES
    planes = (words[keys_stop + place :: _WORD_BYTES] for place in range(_WORD_BYTES))
    return b"".join([b'["page",%d]\n' % page.height, words[:keys_stop], *planes])


def chunk_data(content: bytes) -> bytes:
    """A chunk's UTF-8; nothing for a page."""
    return content.partition(b"\n")[2]


def decode_page_keys(content: bytes) -> tuple[int, Sequence[int]]:
    header, _, data = content.partition(b"\n")
    if data:
        return int(header.removeprefix(b'["page",')[:-1]), struct.unpack_from(f">{_span_count(data)}q", data)
    _, height, *format_1 = json.loads(header)
    return int(height), [int(span[0]) for spans in format_1 for span in spans]


def decode_run(key: int, content: bytes) -> Run:
    """A chunk or a checkpoint's page. Raises ValueError or TypeError for anything else."""
    header, _, data = content.partition(b"\n")
    match json.loads(header):
        case ["chunk", bool(opens_paragraph), "surrogateescape" | "surrogatepass" as errors]:
            return Run(Chunk(data, opens_paragraph, errors).pieces(key))
        case ["page", int(height)]:
            parts = _decode_spans(data)
        case ["page", int(height), list(spans)] if not data:  # format 1
            parts = [decode_span(span) for span in spans]
        case _:
            raise ValueError("neither a chunk nor a page")
    if height <= 0 or not all(map(is_span, parts)):
        raise ValueError("a page is malformed")
    return Run(parts, height)


def _span_count(data: bytes) -> int:
    count, spare_bytes = divmod(len(data), _PAGE_COLUMNS * _WORD_BYTES)
    if spare_bytes:
        raise ValueError("a page is cut short")
    return count


def _decode_spans(data: bytes) -> list[Span]:
    count, words = _span_count(data), bytearray(data)
    keys_stop, plane_bytes = count * _WORD_BYTES, count * (_PAGE_COLUMNS - 1)
    for place in range(_WORD_BYTES):
        start = keys_stop + place * plane_bytes
        words[keys_stop + place :: _WORD_BYTES] = data[start : start + plane_bytes]
    numbers = struct.unpack(f">{count * _PAGE_COLUMNS}q", words)
    return [
        make(Span, (key, start, start + pieces, (pieces, pieces - continuing, line_ends, length_bytes)))
        for key, start, pieces, continuing, line_ends, length_bytes in (
            numbers[at::count] for at in range(count)
        )
    ]
