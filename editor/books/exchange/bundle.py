"""A whole book as one portable file, and uniting such a file with the book that is here."""

import os
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from editor.books.exchange.alignment import aligned_books, identify_members, learn_aliases, paths_in
from editor.books.exchange.bundle_format import BOOK, encode_parts, read_parts
from editor.books.labels import move_in_chapters
from editor.books.revise import enrol, revised
from editor.books.revisions import every_member
from editor.books.shelf import Shelf
from editor.books.transition import go_to
from editor.buffer.forks import FIRST_FORK
from editor.disk import files
from editor.errors import BadRequest, CannotSave
from editor.exchange import Imported
from editor.exchange.bundle.adoption import lone_start
from editor.exchange.bundle.bundle_file import BundleFile, damaged
from editor.exchange.bundle.format import BOOK_MAGIC, Bundle, Encoded, decode_bundle, encode_bundle, is_bundle
from editor.exchange.bundle.labels import followed_in, unite_forks, unite_names, unite_saves
from editor.exchange.bundle.transfer import bundle_of
from editor.exchange.bundle.verified_bundle import VerifiedBundle, verified
from editor.exchange.moves import FORGETTING, HELD, LABEL, Holding, Moves, place_of
from editor.history.rewrite import rewrite
from editor.rope.pieces import Piece
from editor.shape.shape import Member, Shape, is_sound_piece, member_of, shape_of
from editor.steps import Progress, Steps, at_share, between, finish, mapped, part_of
from editor.store.labels import ForkState, free_name
from editor.store.records import key_of, random_number
from editor.text.visible import visible

_COPY_FORK, _PAST_FORK = "copy", "past"


class SoundBundle(NamedTuple):
    """A book's bundle that has been found sound."""

    file: BundleFile
    book: VerifiedBundle
    members: dict[str, tuple[Member, range]]
    """Each with the place of its bundle, which is decoded again when it is needed, to bound memory."""


def export_bundle(shelf: Shelf, path: Path, progress: Progress | None) -> int:
    if os.path.isfile(path) and os.path.getsize(path) and not is_bundle(path, BOOK_MAGIC):
        raise BadRequest(f"{visible(str(path))} exists and is not a book's bundle; choose another name")
    book, counts = shelf.book, []

    def parts() -> Iterator[tuple[str, Encoded]]:
        members = [None, *every_member(shelf)]
        for index, member in enumerate(members):
            store = shelf.history(member).versions.store if member else book.store
            steps = bundle_of(store, None if member else Holding(book.fork, book.head or 0))
            bundle = finish(mapped(steps, part_of(index, len(members))), progress)
            if (
                member and not bundle.forks
            ):  # it has never been in this machine's folder, and a bundle needs one
                key = key_of(member.version)
                bundle = bundle._replace(forks={_PAST_FORK: ForkState(1, key, key, archived=True)})
            counts.append(bundle.log.version_count)
            yield member.id if member else BOOK, encode_bundle(bundle)

    files.write_private(path, encode_parts(parts()))
    return sum(counts)


def read_arrival(path: Path) -> Steps[SoundBundle]:
    file, parts = yield from at_share(read_parts(path), 0.0)
    book = yield from _reading(file, parts.pop(BOOK))
    replay, named = book.replay, dict[str, set[Member]]()
    for version in replay.sound.versions():
        for part in version.own_parts():
            if not isinstance(part, Piece):
                raise damaged(path, "its list of chapters is malformed")
            if not is_sound_piece(part):
                raise damaged(path, "it names a file that cannot be a chapter")
            if member := member_of(part.text):
                named.setdefault(member.id, set()).add(member)
    for key in {*book.bundle.names.values(), *(fork.head for fork in book.bundle.forks.values())}:
        members = shape_of(replay.all_pieces(key)).members
        if len({each.id for each in members}) != len(members):
            raise damaged(path, "it lists a chapter twice")
    members_by_id = {}
    for member_id in filter(named.__contains__, parts):
        sound = (yield from _reading(file, parts[member_id])).replay.sound
        if not all(key_of(each.version) in sound for each in named[member_id]):
            raise damaged(path, "a chapter lacks a version that the book names")
        members_by_id[member_id] = min(named[member_id]), parts[member_id]
    return SoundBundle(file, book, members_by_id)


def _reading(file: BundleFile, place: range) -> Steps[VerifiedBundle]:
    """One of the histories. The share done is how far into the file it has come."""
    low, high = place.start / len(file.whole), place.stop / len(file.whole)
    bundle = yield from at_share(decode_bundle(file, place), low)
    return (yield from between(low, high, verified(bundle, file.path)))


def import_bundle(shelf: Shelf, arrival: SoundBundle) -> Steps[Imported]:
    """All is judged before anything changes. Chapters come first, so a killed import can be run again."""
    book, bundle, replay = shelf.book, arrival.book.bundle, arrival.book.replay
    news = yield from at_share(arrival.book.news_for(book.store), 0.0)
    for member, place in arrival.members.values():
        if shelf.register.database(member.id):
            chapter = yield from _reading(arrival.file, place)
            comparing = chapter.news_for(shelf.history(member).versions.store)
            yield from at_share(comparing, place.stop / len(arrival.file.whole))
    is_adopting = _has_no_past(shelf) and (book.head or 0) not in replay.sound
    if not is_adopting:
        pasts = paths_in(replay.sound.versions())
        identify_members(shelf, {each: pasts[each] for each in arrival.members}, partial(_texts_of, arrival))
    count = len(news) + sum(_add_member(shelf, arrival, *each) for each in arrival.members.values())
    fork, before = book.fork, book.forks.state(book.fork)
    with book.store.atomically():
        moves = Moves(book.store)
        if not is_adopting:
            moves.note(Holding(fork, before.head))
        book.store.log.close_block()
        arrival.book.add_to(book.store, news)
        book.store.facts.add(fact for fact in bundle.facts if is_adopting or fact.topic != FORGETTING)
        learn_aliases(shelf)
        if is_adopting:
            changed, moves.followed = (
                sorted(bundle.forks, key=lambda name: name != FIRST_FORK),
                followed_in(bundle),
            )
            for name, state in bundle.forks.items():
                book.labels.set_fork(name, state)
        else:
            changed = unite_forks(book.forks, bundle, news, moves, partial(aligned_books, shelf))
        unite_names(book.forks, bundle.names)
        moves.write()
        # Until the files follow, the folder's fork stays where it is, and its new place has another name.
        after, waiting = book.forks.state(fork), None
        if after.head != before.head:
            book.labels.set_fork(waiting := free_name(fork, book.labels), after._replace(id=random_number()))
            book.labels.set_fork(fork, before)
        book.labels.set_note("passing", waiting)
        move_in_chapters(shelf, [name for name in changed if name != fork])
        book.store.flush()
    try:
        if is_adopting:
            changed += _adopt(shelf, bundle, after if waiting else None)
        elif waiting:
            go_to(shelf, fork, after)
    except CannotSave as error:
        shelf.tell(f"The history was imported, but the files are as they were: {error}")
        return Imported(count, [waiting or name if name == fork else name for name in changed])
    finally:
        book.labels.set_note("passing", None)
    if waiting:
        book.labels.drop_fork(waiting)
    return Imported(count, changed)


def _texts_of(arrival: SoundBundle, member: str) -> Iterator[str]:
    """The chapter as the book once had it, and as each of its forks does."""
    first, place = arrival.members[member]
    chapter = finish(_reading(arrival.file, place))
    for key in key_of(first.version), *(fork.head for fork in chapter.bundle.forks.values()):
        yield "".join(piece.text for piece in chapter.replay.all_pieces(key))


def _has_no_past(shelf: Shelf) -> bool:
    """Whether all that has happened is that the folder was opened."""
    chapters = map(shelf.history, shelf.book.present().members)
    return all(lone_start(forks) for forks in chain([shelf.book.forks], chapters))


def _add_member(shelf: Shelf, arrival: SoundBundle, member: Member, place: range) -> int:
    """The book's labels are left out: a chapter gets those from the book that is here."""
    is_new = shelf.register.database(member.id) is None
    if is_new:
        enrol(shelf, member.id, member.path)
    forks, chapter = shelf.history(member), finish(_reading(arrival.file, place))
    store, bundle, whole = forks.versions.store, chapter.bundle, arrival.book.bundle
    news, book_labels = finish(chapter.news_for(store)), {*whole.forks, *whole.names}
    with store.atomically():
        chapter.add_to(store, news)
        left_out = (LABEL, HELD) if is_new else (LABEL, HELD, FORGETTING)
        store.facts.add(fact for fact in bundle.facts if fact.topic not in left_out)
        unite_saves(forks, bundle.saves)
        unite_names(forks, {name: key for name, key in bundle.names.items() if name not in book_labels})
        for name, state in bundle.forks.items():
            if name not in (*book_labels, _PAST_FORK) and name not in forks.labels:
                forks.labels.set_fork(name, state)
        store.flush()
    return len(news)


def _adopt(shelf: Shelf, bundle: Bundle, main: ForkState | None) -> list[str]:
    """A folder with no past of its own takes the bundle's. If no fork has its files, they become `copy`."""
    book, here = shelf.book, shelf.book.present()
    places = [place_of(fact) for fact in followed_in(bundle).get((HELD, ""), ())]
    held = next((each.fork for each in places if isinstance(each, Holding)), FIRST_FORK)
    names = sorted(bundle.forks, key=lambda name: (name != held, name))
    alike = (
        name for name in names if not here.members or _is_same(shelf, here, book.at(bundle.forks[name].head))
    )
    if is_copy := (name := next(alike, None)) is None:
        base, fork_id = bundle.forks[names[0]].head, random_number()
        theirs = {each.path: each for each in book.at(base).members if shelf.register.database(each.id)}
        members = (
            _as_version_of(shelf, each, theirs[each.path]) if each.path in theirs else each
            for each in here.members
        )
        key = book.add(here.with_members(members), (base,), "outside", fork_id)
        name, state = free_name(_COPY_FORK, book.labels), ForkState(fork_id, key, key)
        shelf.tell(f"The folder differs from the bundle. Its files are kept as the fork '{name}'.")
    else:
        state = bundle.forks[name]
    left = book.fork
    go_to(shelf, name, state)
    if name != left and main:
        book.labels.set_fork(left, main)
    elif name != left:
        book.labels.drop_fork(left)
    return [name] * is_copy


def _is_same(shelf: Shelf, ours: Shape, theirs: Shape) -> bool:
    return [each.path for each in ours.chapters] == [each.path for each in theirs.chapters] and all(
        shelf.register.database(other.id) and shelf.data(one) == shelf.data(other)
        for one, other in zip(ours.chapters, theirs.chapters, strict=True)
    )


def _as_version_of(shelf: Shelf, ours: Member, theirs: Member) -> Member:
    """Their chapter, with our text."""
    member = theirs._replace(is_aside=ours.is_aside)
    if shelf.data(ours) == shelf.data(theirs):
        return member
    encoding, text = shelf.history(ours).versions[key_of(ours.version)].encoding, shelf.text(ours).text()
    old = shelf.text(theirs)
    change = rewrite(old, 0, old.piece_count, text, shelf.history(theirs).versions.identities)
    return revised(shelf, member, "outside", change, encoding=encoding)
