"""Bytes to text and back, exact to the byte.

Bytes that mean nothing in a file's encoding are carried through the text as lone surrogates, so whatever
stores the text must accept those (as UTF-8 does with `surrogatepass`).
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from editor.errors import BadRequest, CannotEncode, CannotOpen, require_str
from editor.text.lines import count_line_ends

# UTF-32 LE comes before UTF-16 LE, whose mark begins its own.
_BOMS = {
    "utf-8": codecs.BOM_UTF8,
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_UNIT_BYTES = {"utf-32-le": 4, "utf-32-be": 4, "utf-16-le": 2, "utf-16-be": 2}
_LABELS = {
    "cp932": "Shift-JIS",
    "cp949": "Windows-949",
    "cp950": "Big5",
    "cp874": "Windows-874",
    "shift_jis": "SJIS",
    "big5": "Big5-TW",
}
# As in web browsers, these names mean the Windows supersets that such files are really written in.
_SUPERSETS = {"shift-jis": "cp932", "big5": "cp950", "windows-949": "cp949", "windows-874": "cp874"}
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "charmap"}

COMMON_ENCODINGS = [
    "UTF-8",
    "UTF-8 BOM",
    "UTF-16 LE",
    "UTF-16 BE",
    "Windows-1252",
    "ISO-8859-1",
    "ISO-8859-15",
    "Mac Roman",
    "Windows-1250",
    "ISO-8859-2",
    "Windows-1251",
    "KOI8-R",
    "Windows-1253",
    "Windows-1254",
    "Windows-1255",
    "Windows-1256",
    "Windows-1257",
    "Shift-JIS",
    "EUC-JP",
    "GB18030",
    "Big5",
    "EUC-KR",
]

# A byte left over after the last whole unit of UTF-16 or UTF-32 is carried as this and a low surrogate.
# Decoding never gives that pair otherwise: it would have been joined into one character.
_ODD_BYTE_LEAD = "\udbff"
_ODD_BYTE_BASE = 0xDF00
_ODD_BYTES = re.compile("(?:\udbff[\udf00-\udfff]){1,3}\\Z")
_ODD_BYTES_MAX_CHARS = 6


class Encoding(NamedTuple):
    """A codec by Python's canonical name, byte order spelt out, and whether a byte order mark leads."""

    codec: str
    bom: bool

    @property
    def label(self) -> str:
        """The name to show. `named` reads it back."""
        if self.codec in _UNIT_BYTES:
            name = f"{self.codec[:6]} {self.codec[7:]}".upper()
            return name if self.bom else f"{name} no BOM"
        if self.codec in _LABELS:
            return _LABELS[self.codec]
        if self.codec.startswith("cp125"):
            return f"Windows-{self.codec[2:]}"
        if self.codec.startswith("mac-"):
            return self.codec.replace("-", " ").title()
        name = self.codec.replace("iso8859", "iso-8859").replace("_", "-").upper()
        return f"{name} BOM" if self.bom else name

    @property
    def bom_bytes(self) -> bytes:
        """The bytes that open the file: its byte order mark, or none."""
        return _BOMS[self.codec] if self.bom else b""


UTF8 = Encoding("utf-8", False)


def named(name: str, data: bytes = b"") -> Encoding:
    """The encoding that a user means by `name`: a label, or any name that Python knows.

    Given the `data` to be read, the mark and an unstated byte order are taken from it. Without, UTF-16 and
    UTF-32 get a mark unless the name is Python's for a bare byte order ("utf-16-le") or says "no BOM".
    """
    require_str(name, "an encoding")
    spelling = re.sub(r"[\s_]+", "-", name.strip().lower())
    stem = re.sub(r"(-with|-no)?-bom$", "", spelling)
    codec = _canonical(_SUPERSETS.get(stem, stem), name)
    implies_bom = codec in ("utf-8-sig", "utf-16", "utf-32") or (codec in _UNIT_BYTES and " " in name.strip())
    wants_bom = not spelling.endswith("-no-bom") and (implies_bom or stem != spelling)
    codec = codec.removesuffix("-sig")
    if codec in ("utf-16", "utf-32"):
        codec += "-be" if _is_big_endian(data, codec) else "-le"
    if codec not in _BOMS:
        return Encoding(codec, False)
    return Encoding(codec, data.startswith(_BOMS[codec]) if data else wants_bom)


def _canonical(spelling: str, name: str) -> str:
    try:
        codec = codecs.lookup(spelling).name
        if codec not in _NOT_FOR_FILES:
            "a".encode(codec)  # refuses the likes of base64 and rot13
            return codec
    except (LookupError, ValueError):
        pass
    raise BadRequest(f"unknown encoding {name!r}; try UTF-8, UTF-16, Windows-1252, Mac Roman or Shift-JIS")


def _is_big_endian(data: bytes, family: str) -> bool:
    if data.startswith((_BOMS[f"{family}-be"], _BOMS[f"{family}-le"])):
        return data.startswith(_BOMS[f"{family}-be"])
    unit_bytes = _UNIT_BYTES[f"{family}-le"]
    return data[:4096:unit_bytes].count(0) > data[unit_bytes - 1 : 4096 : unit_bytes].count(0)


def detect(data: bytes) -> Encoding:
    """The likeliest encoding in which `data` survives `decode` and `encode`. CannotOpen if it is binary.

    A large file is judged on samples from all through it, so UTF-8 takes milliseconds at any size.
    """
    from editor.text.encodings import sniffing

    marked = [codec for codec, bom in _BOMS.items() if data.startswith(bom)]
    for codec in sniffing.likely_codecs(data, marked):
        encoding = Encoding(codec, codec in marked)
        if _holds_any_bytes(codec) or _exact_text(data, encoding) is not None:
            return encoding
    return Encoding("iso8859-1", False)


def _holds_any_bytes(codec: str) -> bool:
    """True of UTF-8, UTF-16 and code pages with a character of its own for each byte."""
    if codec in _BOMS:
        return not codec.startswith("utf-32")
    every_byte = bytes(range(256))
    return len(set(every_byte.decode(codec, "surrogateescape"))) == len(every_byte)


def decode(data: bytes, encoding: Encoding) -> str:
    """The text of `data` without its byte order mark. CannotOpen if saving it would alter any byte."""
    if encoding.bom and data and not data.startswith(encoding.bom_bytes):
        raise CannotOpen(f"the file lacks the byte order mark of {encoding.label}; choose another encoding")
    text = _exact_text(data, encoding)
    if text is None:
        raise CannotOpen(f"the file is not valid {encoding.label}; choose another encoding")
    return text


def _exact_text(data: bytes, encoding: Encoding) -> str | None:
    codec = encoding.codec
    body = memoryview(data)[len(encoding.bom_bytes) :]
    try:
        if codec == "utf-8":
            return str(body, codec, "surrogateescape")
        if codec in _UNIT_BYTES:
            whole_bytes = len(body) - len(body) % _UNIT_BYTES[codec]
            odd = "".join(_ODD_BYTE_LEAD + chr(_ODD_BYTE_BASE + byte) for byte in body[whole_bytes:])
            return str(body[:whole_bytes], codec, "surrogatepass") + odd
        text = data.decode(codec, "surrogateescape")
        if text.encode(codec, "surrogateescape") == data:
            return text
        text = "".join(_escape_duplicates(line, codec) for line in data.splitlines(keepends=True))
        return text if text.encode(codec, "surrogateescape") == data else None
    except UnicodeError:
        return None


def _escape_duplicates(line: bytes, codec: str) -> str:
    """Decode `line`, keeping as raw bytes each character that has two codes and would get the other one."""
    text = line.decode(codec, "surrogateescape")
    if text.encode(codec, "surrogateescape") == line:
        return text
    decoder = codecs.getincrementaldecoder(codec)("surrogateescape")
    pieces = []
    start = 0
    for stop in range(1, len(line) + 1):
        piece = decoder.decode(line[stop - 1 : stop], final=stop == len(line))
        if piece and not decoder.getstate()[0]:
            raw = line[start:stop]
            is_exact = piece.encode(codec, "surrogateescape") == raw
            pieces.append(piece if is_exact else raw.decode("ascii", "surrogateescape"))
            start = stop
    return "".join(pieces)


def encode(chunks: Iterable[str], encoding: Encoding) -> Iterator[bytes]:
    """The bytes of a text given in pieces, mark first. CannotEncode names the first character at fault."""
    if encoding.bom:
        yield encoding.bom_bytes
    if encoding.codec in _UNIT_BYTES:
        yield from _encode_wide(chunks, encoding.codec)
        return
    encoder = codecs.getincrementalencoder(encoding.codec)("surrogateescape")
    line = 1
    after_return = False
    for chunk in filter(None, chunks):
        line -= after_return and chunk[0] == "\n"
        try:
            yield encoder.encode(chunk)
        except UnicodeEncodeError as error:
            line += count_line_ends(error.object[: error.start])
            raise _unencodable(error.object[error.start], line, encoding) from None
        line += count_line_ends(chunk)
        after_return = chunk[-1] == "\r"
    if rest := encoder.encode("", final=True):
        yield rest


def _encode_wide(chunks: Iterable[str], codec: str) -> Iterator[bytes]:
    held = ""
    for chunk in chunks:
        held += chunk
        yield held[:-_ODD_BYTES_MAX_CHARS].encode(codec, "surrogatepass")
        held = held[-_ODD_BYTES_MAX_CHARS:]
    odd = match[0] if (match := _ODD_BYTES.search(held)) else ""
    yield held.removesuffix(odd).encode(codec, "surrogatepass")
    yield bytes(ord(low) - _ODD_BYTE_BASE for low in odd[1::2])


def _unencodable(character: str, line: int, encoding: Encoding) -> CannotEncode:
    code = f"U+{ord(character):04X}"
    shown = f"“{character}” ({code})" if character.isprintable() else code
    fix = "delete it or save as UTF-16" if "\ud800" <= character <= "\udfff" else "save as UTF-8 instead"
    return CannotEncode(f"{encoding.label} cannot hold {shown} on line {line}; {fix}")
