"""The bytes of a stored row: a checksum, a flag for compression, and the content."""

import json
import zlib

from editor.errors import HistoryError
from editor.rope.runs import Run
from editor.store.chunks import Chunk
from editor.store.records import decode_span
from editor.store.validation import is_span

MAX_UNPACKED_BYTES = 1 << 32

_PLAIN, _DEFLATED = b"p", b"z"
_CHECKSUM_BYTES = 4
_INFLATE_STEP_BYTES = 1 << 12


def _checksum(key: int, body: bytes | memoryview) -> bytes:
    # The key is included so that a sound row under the wrong key is caught too.
    return zlib.crc32(body, zlib.crc32(key.to_bytes(8, signed=True))).to_bytes(_CHECKSUM_BYTES)


def pack(key: int, content: bytes, *, compress: bool = True) -> bytes:
    body = _DEFLATED + zlib.compress(content) if compress else _PLAIN + content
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
    return json.dumps(["page", page.height, page.parts], separators=(",", ":")).encode()


def chunk_data(content: bytes) -> bytes:
    """A chunk's UTF-8; nothing for a page."""
    return content.partition(b"\n")[2]


def decode_page_keys(content: bytes) -> tuple[int, list[int]]:
    _, height, spans = json.loads(content)
    return int(height), [int(span[0]) for span in spans]


def decode_run(key: int, content: bytes) -> Run:
    """A chunk or a checkpoint's page. Raises ValueError or TypeError for anything else."""
    header, _, data = content.partition(b"\n")
    match json.loads(header):
        case ["chunk", bool(opens_paragraph), "surrogateescape" | "surrogatepass" as errors]:
            return Run(Chunk(data, opens_paragraph, errors).pieces(key))
        case ["page", int(height), list(spans)] if not data:
            parts = [decode_span(span) for span in spans]
            if height > 0 and all(map(is_span, parts)):
                return Run(parts, height)
    raise ValueError("neither a chunk nor a page")
