"""Which files a book has, in what order and at which versions, written as one paragraph a file."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from editor.rope.pieces import Piece
from editor.store.records import random_number

_MEMBERS_KEPT = 20_000
_HEADERS = {False: "plait book, order found\n\n", True: "plait book, order listed\n\n"}
_MEMBER = re.compile(r'([0-9a-f]{14}) ([0-9a-f]{16}) (chapter|aside) (".+")\n\n')
_UNFIT = re.compile(r"(?:^|/)[./]|/$|\0")


class Member(NamedTuple):
    """One file of a book."""

    id: str
    """Random, and the same under any name and on any machine."""
    path: str
    """From the book's folder, with slashes."""
    version: str
    """The id of a version in the file's own history."""
    is_aside: bool = False
    """Whether it only forks and merges with the book, and is no part of the manuscript."""


class Shape(NamedTuple):
    members: tuple[Member, ...] = ()
    is_listed: bool = False
    """Whether `plait.toml` gives the order."""

    @property
    def chapters(self) -> list[Member]:
        return [member for member in self.members if not member.is_aside]

    def by_id(self) -> dict[str, Member]:
        return {member.id: member for member in self.members}

    def with_members(self, members: Iterable[Member]) -> "Shape":
        """Chapters keep their order. Asides go last, by path."""
        ordered = sorted(members, key=lambda member: member.path if member.is_aside else "")
        return self._replace(members=tuple(ordered))

    def with_versions(self, versions: dict[str, str]) -> "Shape":
        return self._replace(
            members=tuple(
                each._replace(version=versions[each.id]) if each.id in versions else each
                for each in self.members
            )
        )


def new_member_id() -> str:
    return f"{random_number():014x}"


def is_member_path(path: str) -> bool:
    """Whether it stays below the folder, and passes through nothing hidden such as `.git`."""
    return bool(path) and not _UNFIT.search(path)


def piece_of(member: Member) -> Piece:
    role = "aside" if member.is_aside else "chapter"
    path = json.dumps(member.path, ensure_ascii=False)
    return Piece(int(member.id, 16), f"{member.id} {member.version} {role} {path}\n\n", True)


def pieces_of(shape: Shape) -> list[Piece]:
    return [Piece(0, _HEADERS[shape.is_listed], True), *map(piece_of, shape.members)]


@lru_cache(_MEMBERS_KEPT)  # two shapes of a book have most of their paragraphs in common
def member_of(paragraph: str) -> Member | None:
    """None for the header, and for the note that `plait check` puts in place of a lost paragraph."""
    if found := _MEMBER.fullmatch(paragraph):
        member_id, version, role, quoted = found.groups()
        try:
            path = json.loads(quoted) if "\\" in quoted else quoted[1:-1]
        except ValueError:
            path = ""
        if is_member_path(path):
            return Member(member_id, path, version, role == "aside")
    return None


def is_sound_piece(piece: Piece) -> bool:
    """For one from another machine: it is a member as plait writes one, or names no file at all."""
    return piece == piece_of(member) if (member := member_of(piece.text)) else '"' not in piece.text


def shape_of(pieces: Iterable[Piece]) -> Shape:
    paragraphs = [piece.text for piece in pieces]
    return Shape(tuple(filter(None, map(member_of, paragraphs))), paragraphs[:1] == [_HEADERS[True]])
