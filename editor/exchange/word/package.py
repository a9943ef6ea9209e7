"""The archive of XML parts that a .docx is. It comes from other people, so nothing in it is trusted."""

import posixpath
import zipfile
import zlib
from collections.abc import Mapping
from io import BytesIO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from editor.errors import CannotOpen

MAX_ARCHIVE_BYTES = 1_000_000_000
MAX_XML_BYTES = 64_000_000
"""In all the parts that are read. Pictures are never unpacked."""
MAX_TAGS = 4_000_000

_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_STRICT = b"http://purl.oclc.org/ooxml/"
_FROM_STRICT = {
    b"wordprocessingml/main": b"wordprocessingml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"officeDocument/math": b"officeDocument/2006/math",
}
_ZIP_ERRORS = zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError


class Refused(CannotOpen):
    """Its message goes on from the file's name."""


def is_package(data: bytes) -> bool:
    """Whether these bytes are a word processor's, sound or not, and no plain text."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06", _OLE, b"{\\rtf", b"%PDF-"))


def packed(parts: Mapping[str, str]) -> bytes:
    archive = BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, xml in parts.items():
            text = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            file.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, 4)
    return archive.getvalue()


class Package:
    """Every method raises Refused for what is damaged, too big or not a .docx."""

    def __init__(self, data: bytes) -> None:
        if data.startswith(_OLE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise Refused("is encrypted; ask for a copy without a password")
            raise Refused("is in Word's old .doc format; ask for it as .docx")
        if not data.startswith(b"PK"):
            raise Refused("is not a Word document; ask for it as .docx")
        try:
            self._archive = zipfile.ZipFile(BytesIO(data))
        except _ZIP_ERRORS:
            raise Refused("is cut short or damaged; ask for it again") from None
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._archive.infolist()}
        if sum(each.file_size for each in self._archive.infolist()) > MAX_ARCHIVE_BYTES:
            raise Refused("unpacks to more than the limit of 1 GB")
        self._bytes_left, self._tags_left = MAX_XML_BYTES, MAX_TAGS

    def part(self, name: str) -> Element | None:
        member = self._members.get(name.lower())
        if member is None:
            return None
        if member.flag_bits & 1:
            raise Refused("is encrypted; ask for a copy without a password")
        self._bytes_left -= member.file_size
        if self._bytes_left < 0:
            raise Refused("unpacks to more than the limit of 64 MB of XML")
        try:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("only these two are unpacked in bounded steps")
            with self._archive.open(member) as file:
                xml = file.read(member.file_size + 1)
        except _ZIP_ERRORS:
            raise Refused("is cut short or damaged; ask for it again") from None
        self._tags_left -= xml.count(b"<")
        if self._tags_left < 0:
            raise Refused("unpacks to more than the limit of 4 million XML tags")
        return _parsed(xml)

    def relations(self, name: str) -> list[tuple[str, str, str]]:
        """(id, the last word of its type, target) for each relation of a part, or for "" of the package."""
        folder, base = posixpath.split(name)
        root = self.part(posixpath.join(folder, "_rels", f"{base}.rels"))
        found = []
        for each in () if root is None else root:
            target = each.get("Target", "")
            if each.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            found.append((each.get("Id", ""), each.get("Type", "").rpartition("/")[2], target))
        return found


class _PastProlog(Exception):
    pass


def _parsed(xml: bytes) -> Element:
    def refuse(*_: object) -> None:
        raise Refused("declares XML entities, which no word processor writes; it was not read")

    def stop(*_: object) -> None:
        raise _PastProlog

    if _STRICT in xml[:4096]:
        for strict, usual in _FROM_STRICT.items():
            xml = xml.replace(_STRICT + strict + b'"', b"http://schemas.openxmlformats.org/" + usual + b'"')
    prolog = expat.ParserCreate()
    prolog.StartDoctypeDeclHandler, prolog.StartElementHandler = refuse, stop
    try:
        try:
            prolog.Parse(xml, True)
        except _PastProlog:
            return ElementTree.fromstring(xml)
    except (expat.ExpatError, ElementTree.ParseError, LookupError, ValueError):
        pass
    raise Refused("is damaged: its XML cannot be read; ask for it again")
