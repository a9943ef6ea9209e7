"""The sittings that chapters had before their folder was a book, as the book's first versions."""

from collections.abc import Iterator
from itertools import islice

from editor.books.shelf import Shelf
from editor.recall.sittings import SITTING_GAP_US
from editor.shape.shape import Member, Shape
from editor.store.records import Version, key_of

_MOST_SITTINGS = 1000
"""Of the whole book. Older ones are still in their chapters' own timelines."""


def record_prehistory(shelf: Shelf, shape: Shape, fork_id: int) -> int:
    """Add backdated versions that lead up to the shape, and return the last. O(the chapters' versions).

    Nobody knows when a file came, so each is there from the start, at its first version.
    """
    book, records = shelf.book, shelf.register.records
    sittings = [
        (version.order, version.time_us, version.author, member.id, version.id)
        for member in shape.members
        if records[member.id].has_past
        for version in islice(_sittings(shelf, member), _MOST_SITTINGS)
    ]
    sittings.sort()
    versions = {member_id: version for *_, member_id, version in reversed(sittings)}
    later = [each for each in sittings if versions[each[3]] != each[4]]
    versions |= {member_id: version for *_, member_id, version in later[:-_MOST_SITTINGS]}
    began_us = sittings[0][1] if sittings else None
    key = book.add(shape.with_versions(versions), (), "start", fork_id, time_us=began_us)
    for _, time_us, author, member_id, version in later[-_MOST_SITTINGS:]:
        versions[member_id] = version
        key = book.add(shape.with_versions(versions), (key,), "edit", fork_id, time_us=time_us, author=author)
    return key


def _sittings(shelf: Shelf, member: Member) -> Iterator[Version]:
    """The last version of each, newest first, and the chapter's first version."""
    child = None
    for version in shelf.history(member).versions.first_parents(key_of(member.version)):
        if (
            child is None
            or not child.kind == version.kind == "edit"
            or child.time_us - version.time_us > SITTING_GAP_US
        ):
            yield version
        child = version
