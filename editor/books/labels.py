"""Forks and names of a whole book."""

from collections.abc import Sequence
from contextlib import suppress

from editor.books.revisions import Revision, as_version, every_member
from editor.books.shelf import Shelf, file_of
from editor.buffer.forks import Forks
from editor.errors import BadRequest
from editor.file.tracked_file import held_from
from editor.shape.membership import catch_up, membership_of
from editor.store.labels import ForkState
from editor.store.records import key_of, random_number
from editor.text.visible import visible


def require_free(shelf: Shelf, name: str) -> None:
    """A label of the book is that label in every chapter, so none may have it for something else."""
    shelf.book.forks.require_free(name)
    for record in shelf.register.records.values():
        if name in record.names or name in record.heads:
            owner = visible(record.path) or "a removed chapter"
            raise BadRequest(f"'{name}' is already a fork or a name in {owner}; choose another name")


def create_fork(shelf: Shelf, name: str, revision: Revision) -> int:
    require_free(shelf, name)
    fork_id = random_number()
    key = as_version(shelf, revision, fork_id)
    shelf.book.labels.set_fork(name, ForkState(fork_id, key, key))
    return key


def give_name(shelf: Shelf, name: str, revision: Revision) -> int:
    book = shelf.book
    if name in book.labels.names and book.at(book.labels.names[name]) == revision.shape:
        return book.labels.names[name]
    require_free(shelf, name)
    book.labels.set_name(name, key := as_version(shelf, revision, 0))
    return key


def rename_fork(shelf: Shelf, old: str, new: str) -> None:
    """The chapters that have the fork come first, so that a kill leaves at worst both names."""
    book = shelf.book
    book.forks.state(old)
    require_free(shelf, new)
    for member in every_member(shelf):
        record, forks = shelf.register.records[member.id], shelf.history(member)
        if document := shelf.documents.get(member.id):
            with suppress(BadRequest):  # it lacks the fork
                document.rename_fork(old, new)
            file_of(document).versions.store.flush()
        elif old in forks.labels.forks:
            forks.rename(old, new)
            if (held := held_from(forks.labels.stored_note("file"))) and held.fork == old:
                forks.labels.set_note("file", held._replace(fork=new))
        if (membership := membership_of(forks)) and membership.fork == old:
            forks.labels.set_note("book", membership._replace(fork=new))
        forks.versions.store.flush()
        heads = {new if name == old else name: head for name, head in record.heads.items()}
        shelf.register.put(member.id, record._replace(heads=heads))
    with book.store.atomically():
        is_held = book.fork == old
        book.forks.rename(old, new)
        book.hold(new if is_held else book.fork)


def move_in_chapters(shelf: Shelf, names: Sequence[str]) -> None:
    """After forks of the book that the folder does not hold have moved: chapters that have them follow."""
    book = shelf.book
    for name in names:
        for member in book.at(book.forks.state(name).head).members:
            record = shelf.register.records.get(member.id)
            if record and record.heads.get(name, member.version) != member.version:
                forks = shelf.history(member)
                if name in forks.labels.forks:
                    if record.path and member.id not in shelf.documents:
                        _leave_if_passed_over(shelf, forks, name)
                    forks.move(name, key_of(member.version))
                    forks.versions.store.flush()
                shelf.register.put(member.id, record._replace(heads={**record.heads, name: member.version}))


def _leave_if_passed_over(shelf: Shelf, forks: Forks, fork: str) -> None:
    """A chapter that a switch did not open thinks that it holds the old fork, and would follow that."""
    labels, book = forks.labels, shelf.book
    held, membership = held_from(labels.stored_note("file")), membership_of(forks)
    if held and membership and held.fork == membership.fork == fork != book.fork:
        catch_up(forks, book, membership, fork)
        if book.fork in labels.forks and labels.forks[book.fork].head == labels.forks[fork].head:
            labels.set_note("file", held._replace(fork=book.fork))
