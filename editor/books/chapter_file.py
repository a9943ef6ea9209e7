"""A chapter at one version, as its file would have it."""

from typing import NamedTuple

from editor.books.shelf import Shelf
from editor.shape.shape import Member
from editor.store.records import key_of
from editor.text.encodings import Encoding


class ChapterFile(NamedTuple):
    path: str
    text: str
    encoding: Encoding


def file_at(shelf: Shelf, member: Member) -> ChapterFile:
    encoding = shelf.history(member).versions[key_of(member.version)].encoding
    return ChapterFile(member.path, shelf.text(member).text(), encoding)
