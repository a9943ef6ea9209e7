"""Taking in what has happened to the folder and to its chapters' histories, as versions of the book."""

import os
from collections.abc import Collection
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from editor.books import folder as folders
from editor.books.order import Order, Sources, order_of
from editor.books.shelf import Shelf, file_of
from editor.books.whereabouts import book_at
from editor.disk import files
from editor.disk.settings import SETTINGS, listed_chapters, read_settings
from editor.errors import CannotOpen, PlaitError
from editor.shape.shape import Member, Shape
from editor.steps import Steps
from editor.store.labels import ForkState, free_name
from editor.store.records import id_of, key_of, random_number
from editor.text import encodings
from editor.text.visible import visible

_MIXED_FORK = "mixed"
_SOURCES_SEARCHED = 32
_PATHS_NAMED = 3


class Listing(NamedTuple):
    order: Order
    found: Collection[str]
    """Every file with a chapter's name, whether or not the order has it."""


def text_on_disk(path: Path) -> str:
    """Empty for what is no readable text."""
    try:
        data = (files.read_file(path) or (b"",))[0]
        return encodings.decode(data, encodings.detect(data))
    except PlaitError:
        return ""


def listing_of(folder: Path) -> Listing:
    folders.require_book_like(folder)
    found = set(folders.text_files(folder, lambda each: book_at(each) is not None))
    sources = Sources(
        found, lambda path: folders.is_plain_file(folder, path), lambda path: text_on_disk(folder / path)
    )
    return Listing(order_of(sources, listed_chapters(read_settings(folder))), found)


def asides_of(shelf: Shelf, listing: Listing) -> list[str]:
    """A member that is dropped from the order stays in the book for as long as its file does."""
    chapters = set(listing.order.chapters)
    left = (each.path for each in shelf.book.present().members if each.path not in chapters)
    still = (path for path in left if path in listing.found or _may_be_there(shelf.folder, path))
    return sorted({*listing.order.asides, *still})


def _may_be_there(folder: Path, path: str) -> bool:
    try:
        os.lstat(folder / path)
    except PermissionError:
        return True
    except OSError:
        return False
    return folders.is_plain_file(folder, path)


def stale_paths(shelf: Shelf, paths: list[str], pass_over: Collection[str] = ()) -> list[str]:
    """The files that have changed, or whose histories have."""
    return [path for path in paths if path not in pass_over and not shelf.register.is_current(path)]


def look_at_members(shelf: Shelf, stale: list[str]) -> Steps[list[str]]:
    """Open each of these files. Returns those that are no text."""
    register, refused = shelf.register, []
    for done, path in enumerate(stale):
        yield done / len(stale)
        if not os.path.lexists(shelf.folder / path):  # it went during a pause
            continue
        with shelf.turn():
            was_open = register.id_at(path) in shelf.documents
            try:
                member_id = shelf.open(path)
            except CannotOpen as error:
                refused.append(path)
                shelf.tell_once(f"The book passes over {visible(path)}: {str(error).partition(';')[0]}.")
                continue
            if was_open:
                file_of(shelf.documents[member_id]).tracked.look(closely=True)
                shelf.examine(member_id)
            else:
                shelf.close(member_id)
    return refused


def take_in(shelf: Shelf) -> Steps[Listing]:
    """Make the book's forks say what its folder and its chapters do. O(members) stats, and what changed."""
    book = shelf.book
    refused: list[str] = []
    while True:
        with shelf.turn():
            _follow_open_files(shelf)
            began_at, listing = (book.fork, book.head), listing_of(shelf.folder)
            asides = asides_of(shelf, listing)
        stale = stale_paths(shelf, [*listing.order.chapters, *asides], refused)
        refused += yield from look_at_members(shelf, stale)
        with shelf.turn():
            # The book or its folder may have changed between two steps.
            is_renamed = bool(stale) and listing_of(shelf.folder).order.chapters != listing.order.chapters
            if began_at == (book.fork, book.head) and not is_renamed:
                for remark in listing.order.remarks:
                    shelf.tell_once(remark)
                paths = dict.fromkeys(listing.order.chapters, False) | dict.fromkeys(asides, True)
                _record(shelf, paths, listing.order.source == SETTINGS)
                return listing


def take_in_open(shelf: Shelf) -> None:
    """The same for the open documents alone, without a look at the folder."""
    with shelf.turn():
        if shelf.book.labels.stored_note("intent") is not None:
            return
        for member_id, document in shelf.documents.items():
            if not file_of(document).is_closed:
                shelf.examine(member_id)
        present, records = shelf.book.present(), shelf.register.records
        is_in_place = all(
            each.id in records and records[each.id].path == each.path for each in present.members
        )
        if shelf.book.head is not None and is_in_place:
            _record(shelf, {each.path: each.is_aside for each in present.members}, present.is_listed, False)


def _follow_open_files(shelf: Shelf) -> None:
    """An open file may have been renamed, or removed by another plait's switch."""
    for member_id, document in list(shelf.documents.items()):
        if file_of(document).is_closed:
            shelf.close(member_id)
        else:
            file_of(document).tracked.look()
            shelf.examine(member_id)


def _record(shelf: Shelf, paths: dict[str, bool], is_listed: bool, are_all: bool = True) -> None:
    book, register, fork = shelf.book, shelf.register, shelf.book.fork
    old, records = book.present(), register.records
    known, members = old.by_id(), []
    for path, is_aside in paths.items():
        if member_id := register.id_at(path):
            record, member = records[member_id], known.get(member_id)
            if member is None or fork in record.news:
                version = record.heads.get(fork) or record.heads.get(record.stray) or record.held
                member = Member(member_id, path, version, is_aside)
            elif member.path != path or member.is_aside != is_aside:
                member = member._replace(path=path, is_aside=is_aside)
            members.append(member)
    shape = Shape(tuple(members), is_listed)
    if book.head is None:
        from editor.books.prehistory import record_prehistory

        key = record_prehistory(shelf, shape, fork_id := random_number())
        book.labels.set_fork(fork, ForkState(fork_id, key, key))
    elif shape != old:
        _advance(shelf, fork, shape, *_cause(shelf, old, shape))
        _tell_of_chapters(shelf, old, shape)
    for member_id in known.keys() - shape.by_id().keys() & records.keys() if are_all else ():
        register.put(member_id, records[member_id]._replace(path="", stamps=None))
    _take_in_other_forks(shelf, shape)
    if strays := [each for each in members if records[each.id].stray]:
        _follow_strays(shelf, shape, strays)


def _tell_of_chapters(shelf: Shelf, old: Shape, new: Shape) -> None:
    """Of those that came or went outside plait. Whoever keeps one open sees for themselves that it went."""
    before, after = ({each.id: each.path for each in shape.chapters} for shape in (old, new))
    if gone := [path for each, path in before.items() if each not in after and each not in shelf.kept]:
        shelf.tell(f"No longer in the book, but still in its history: {_named(gone)}.")
    if came := [path for each, path in after.items() if each not in before]:
        shelf.tell(f"New in the book: {_named(came)}.", "routine")


def _named(paths: list[str]) -> str:
    rest = len(paths) - _PATHS_NAMED
    return ", ".join(map(visible, paths[:_PATHS_NAMED])) + f" and {rest:,} more" * (rest > 0)


def _cause(shelf: Shelf, old: Shape, new: Shape) -> tuple[str, int | None]:
    """The kind of the version; and for a splice, a recent version of the book that has its source."""
    if [each[:2] for each in old.members] != [each[:2] for each in new.members]:
        return "outside", None
    changed = set(new.members) - set(old.members)
    made = {each.id: shelf.history(each).versions[key_of(each.version)] for each in changed}
    if not made or any(each.kind == "outside" for each in made.values()):
        return "outside", None
    (member_id, version), book = next(iter(made.items())), shelf.book
    if (
        len(made) > 1
        or version.source is None
        or version.parents[:1] != (key_of(old.by_id()[member_id].version),)
    ):
        return "edit", None
    labelled = [*(each.head for each in book.labels.forks.values()), *book.labels.names.values()]
    recent = (each.key for each in islice(book.store.log.newest_first(), _SOURCES_SEARCHED))
    holders = (
        key
        for key in chain(labelled, recent)
        if book.version_of(member_id, key) == id_of(version.source or 0)
    )
    source = next(holders, None) if version.kind == "splice" else None
    return "edit" if source is None else "splice", source


def _advance(shelf: Shelf, fork: str, shape: Shape, kind: str, source: int | None = None) -> None:
    state = shelf.book.forks.state(fork)
    key = shelf.book.add(shape, (state.head,), kind, state.id, source=source)
    shelf.book.labels.set_fork(fork, state._replace(head=key, tip=key))


def _take_in_other_forks(shelf: Shelf, present: Shape) -> None:
    """A fork that was made or moved in a chapter alone is made or moved in the book."""
    book, register, here = shelf.book, shelf.register, present.by_id()
    moved: dict[str, dict[str, str]] = {}
    for member_id, record in list(register.records.items()):
        if record.news and member_id in here:
            for name in set(record.news) & record.heads.keys() - {book.fork}:
                moved.setdefault(name, {})[member_id] = record.heads[name]
            register.put(member_id, record._replace(news=[]))
    for name, versions in sorted(moved.items()):
        if name not in book.labels:
            assert book.head is not None
            book.labels.set_fork(name, ForkState(random_number(), book.head, book.head))
        if state := book.labels.forks.get(name):
            old = book.at(state.head)
            if (shape := old.with_versions(versions)) != old:
                _advance(shelf, name, shape, "edit")


def _follow_strays(shelf: Shelf, present: Shape, strays: list[Member]) -> None:
    """Chapters were switched alone. The book goes to a fork that has what the files hold, and moves none."""
    book, records = shelf.book, shelf.register.records
    on_disk = present.with_versions(
        {each.id: records[each.id].heads[records[each.id].stray] for each in strays}
    )
    names = sorted({records[each.id].stray for each in strays})
    alike = (
        name
        for name in names
        if name in book.labels.forks and book.at(book.labels.forks[name].head) == on_disk
    )
    if (fork := next(alike, None)) is None and on_disk == present:
        fork = book.fork
    elif fork is None:
        taken = {name for record in records.values() for name in (*record.heads, *record.names)}
        fork = free_name(_MIXED_FORK, {*taken, *book.labels.forks, *book.labels.names})
        assert book.head is not None
        book.labels.set_fork(fork, ForkState(random_number(), book.head, book.head))
        _advance(shelf, fork, on_disk, "outside")
    if fork != book.fork:
        held = f"{visible(strays[0].path)} holds the fork '{records[strays[0].id].stray}'"
        shelf.tell(f"{held}, so the book is now on '{fork}', which has what its files hold.")
        book.hold(fork)
    for member in strays:
        was_open = member.id in shelf.documents
        file = file_of(shelf.documents[shelf.open(member.path)])
        if fork in file.forks.labels.forks:
            shelf.recognise(file, fork)
        shelf.examine(member.id)
        if not was_open:
            shelf.close(member.id)
