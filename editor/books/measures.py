"""Chapters as a list shows them: with titles and counts of words, which are remembered by version."""

import posixpath
from itertools import islice
from typing import NamedTuple

from editor.books.shelf import Shelf, file_of
from editor.markup.outline import outline_of
from editor.markup.registry import markup_of
from editor.rope.text import Text
from editor.shape.shape import Member
from editor.steps import Steps, finish, until_known

_TITLE_WITHIN_LINES = 60


class Chapter(NamedTuple):
    path: str
    """From the book's folder, with slashes."""
    title: str
    """Its first heading, or else its file's name without the suffix."""
    words: int | None
    """None until it has been counted."""
    id: str | None = None
    """The same under any name, on any fork and on any machine. None until the book has taken it in."""
    version: str | None = None
    """In its own history, as the book last took it in."""


def _title(text: Text | None, path: str) -> str:
    name = posixpath.basename(path)
    lines = list(islice(text.iter_lines(), _TITLE_WITHIN_LINES)) if text else []
    sections = finish(outline_of(lines, len(lines), markup_of(name))) if lines else []
    return sections[0].title if sections else ""


def _or_name(title: str, path: str) -> str:
    return title or path.rpartition("/")[2].rsplit(".", 1)[0]


def title_of(shelf: Shelf, member: Member) -> str:
    return _or_name(_title(shelf.text(member), member.path), member.path)


def as_known(shelf: Shelf, path: str, fork: str) -> Chapter:
    """What is known of the file at `path` without opening anything. An open chapter is read as it stands."""
    if (member_id := shelf.register.id_at(path)) is None:
        return Chapter(path, _or_name("", path), None)
    record = shelf.register.records[member_id]
    version, title, words = record.measure or ("", "", None)
    if (document := shelf.documents.get(member_id)) and not file_of(document).is_closed:
        buffer = document.buffer
        return Chapter(
            path, _or_name(_title(buffer, path), path), buffer.word_count(), member_id, buffer.head
        )
    head = record.heads.get(fork, record.held)
    return Chapter(path, _or_name(title, path), words if version == head else None, member_id, head)


def measure(shelf: Shelf, members: list[Member]) -> Steps[list[Chapter]]:
    """Opens only those that are at a version which has not been counted."""
    chapters, present = [], shelf.book.present().by_id()
    counted = {}
    for done, member in enumerate(members):
        record = shelf.register.records.get(member.id)
        if (known := record and record.measure) is None or known[0] != member.version:
            yield done / len(members)
            text = shelf.text(member)
            tally = finish(until_known(lambda: text.tally_before(text.piece_count), 1))  # noqa: B023
            known = member.version, _title(text, member.path), tally.words
            if member == present.get(member.id):
                counted[member.id] = known
        chapters.append(
            Chapter(member.path, _or_name(known[1], member.path), known[2], member.id, member.version)
        )
    if counted:
        with shelf.turn():
            for member_id, known in counted.items():
                shelf.register.put(member_id, shelf.register.records[member_id]._replace(measure=known))
    return chapters
