"""What `exchange.alignment` does for one file, for a book: in its list of chapters, and in each chapter."""

from collections.abc import Callable, Iterable, Mapping

from editor.books.register import Record
from editor.books.shelf import Shelf
from editor.books.unsynced import ALIAS
from editor.exchange.alignment import after_undo, aligned, apart, descends, has_overtaken
from editor.reconcile.ancestry import find_parting
from editor.rope.pieces import Piece
from editor.shape.membership import membership_of
from editor.shape.shape import Member, Shape, shape_of
from editor.store.records import Version, id_of, key_of
from editor.store.sync_notes import FOLLOWED_NOTE, SENT_NOTES
from editor.store.validation import is_number
from editor.sync.kinship import likeness

TextsOf = Callable[[str], Iterable[str]]
"""What was written in an arriving member."""


def aliases_of(shelf: Shelf) -> dict[str, str]:
    values = shelf.book.store.facts.values(ALIAS)
    return {old: f"{new:014x}" for old, new in values.items() if is_number(new)}


def learn_aliases(shelf: Shelf) -> None:
    """So that another machine's earliest versions of the book can be read here."""
    records = shelf.register.records
    for old, new in aliases_of(shelf).items():
        if old not in records and new in records:
            shelf.register.put(old, Record(records[new].history))


def paths_in(versions: Iterable[Version]) -> dict[str, list[str]]:
    """By member, those that these versions of a book give it, oldest first."""
    paths: dict[str, list[str]] = {}
    for version in sorted(versions, key=lambda each: each.order):
        for member in shape_of(part for part in version.own_parts() if isinstance(part, Piece)).members:
            paths.setdefault(member.id, []).append(member.path)
    return paths


def identify_members(shelf: Shelf, arriving: Mapping[str, list[str]], texts_of: TextsOf) -> None:
    """A file that came here before its history did takes the id that travels. `arriving` is as `paths_in`."""
    book, register, renamed = shelf.book, shelf.register, {}
    for theirs, path in _paths_here(shelf, arriving, texts_of).items():
        own = register.id_at(path)
        if own and own not in arriving and not register.database(theirs) and register.database(own):
            forks = shelf.history(Member(own, path, ""))
            if all(forks.labels.stored_note(note) is None for note in (SENT_NOTES["book"], FOLLOWED_NOTE)):
                renamed[own] = theirs
                _rename(shelf, Member(own, path, ""), theirs)
    for name, fork in list(book.labels.forks.items()) if renamed else ():
        old = book.at(fork.head)
        members = tuple(each._replace(id=renamed.get(each.id, each.id)) for each in old.members)
        if members != old.members:
            key = book.add(old._replace(members=members), (fork.head,), "outside", fork.id)
            book.labels.set_fork(name, fork._replace(head=key, tip=key))
    book.store.flush()


def aligned_books(shelf: Shelf, ours: int, theirs: int, base: int | None = None) -> tuple[int, int]:
    """Versions with the same two texts. If one has all the work of the other, it descends from that."""
    book = shelf.book
    if base is None or all(descends(book.versions, each, base) for each in (ours, theirs)):  # noqa: SIM102
        if descends(book.versions, ours, theirs) or descends(book.versions, theirs, ours):
            return ours, theirs
    ours, theirs = _without_stale_files(shelf, ours, theirs), _without_stale_files(shelf, theirs, ours)
    shapes = [book.at(ours), book.at(theirs)]
    mine, others, old = (shape.by_id() for shape in (*shapes, book.at(base) if base else Shape()))
    has_all = [
        len({tuple((each.id, each.path, each.is_aside) for each in shape.members) for shape in shapes}) == 1
    ] * 2
    changes: list[dict[str, str]] = [{}, {}]
    for member in (
        each for each in mine.values() if each.id in others and each.version != others[each.id].version
    ):
        versions, earlier = shelf.history(member).versions, old.get(member.id)
        keys = aligned(
            versions,
            key_of(member.version),
            key_of(others[member.id].version),
            earlier and key_of(earlier.version),
        )
        for side in 0, 1:
            changes[side][member.id] = id_of(keys[side])
            has_all[side] &= descends(versions, keys[side], keys[1 - side])
        versions.store.flush()
    heads = [ours, theirs]
    if all(has_all) and shapes[0].is_listed == shapes[1].is_listed:
        for side in sorted((0, 1), key=lambda side: heads[side]):
            if shapes[side].with_versions(changes[side]) == shapes[side]:
                return heads[side], heads[side]
    for side in 0, 1:
        heads[side] = after_undo(book.versions, heads[side], base) if base else heads[side]
    for side in 0, 1:
        shape, fork_id = shapes[side].with_versions(changes[side]), book.versions[heads[side]].fork_id
        if has_all[side] and shapes[0].is_listed == shapes[1].is_listed:
            heads[side] = book.add(shape, (heads[side], heads[1 - side]), "merge", fork_id)
            break
        if shape != shapes[side]:
            heads[side] = book.add(shape, (heads[side],), "edit", fork_id)
    return heads[0], heads[1]


def has_overtaken_book(shelf: Shelf, key: int, line: int, earlier: int) -> bool:
    """`has_overtaken` holds of some chapter, and `earlier` has nothing else that the two lack."""
    book, verdicts = shelf.book, []
    shapes = [book.at(each) for each in (key, line, earlier)]
    is_past = descends(book.versions, line, earlier)
    listings = [shape.with_versions(dict.fromkeys(shape.by_id(), "")) for shape in shapes]
    if not is_past and listings[2] not in listings[:2]:
        return False
    own, later = shapes[0].by_id(), shapes[1].by_id()
    for member in shapes[2].members:
        if member.id not in own.keys() & later.keys():
            verdicts += [] if is_past else [False]
        elif member.version != own[member.id].version:
            versions = shelf.history(member).versions
            keys = [key_of(each.version) for each in (own[member.id], later[member.id], member)]
            if not descends(versions, keys[0], keys[2]):
                verdicts.append(has_overtaken(versions, *keys))
    return bool(verdicts) and all(verdicts)


def _paths_here(shelf: Shelf, arriving: Mapping[str, list[str]], texts_of: TextsOf) -> dict[str, str]:
    """The file that each new member may be. One from before a renaming has an old name, so text decides."""
    claimants: dict[str, set[str]] = {}
    for member, past in arriving.items():
        for path in () if shelf.register.database(member) else past:
            claimants.setdefault(path, set()).add(member)
    claims = []
    for own in (each for each in shelf.book.present().members if each.id not in arriving):
        for member in claimants.get(own.path, ()):
            is_last, share = arriving[member][-1] == own.path, 1.0
            if len(claimants[own.path]) > 1 or not is_last:
                share = likeness(shelf.text(own).text(), texts_of(member))
            if share or is_last:
                claims.append((share, is_last, member, own.path))
    paths: dict[str, str] = {}
    for *_, member, path in sorted(claims, reverse=True):
        if path not in paths.values():
            paths.setdefault(member, path)
    return paths


def _without_stale_files(shelf: Shelf, head: int, other: int) -> int:
    """A chapter that came as a file takes the name that the other line has given it since, or goes if that
    has removed it and it has nothing new. The two lines' common past lacks it, so a merge could not tell.
    """
    book = shelf.book
    shape, present = book.at(head), book.at(other).by_id()
    bases = find_parting(book.versions, [head], [other]).bases
    new = shape.by_id().keys() - {member.id for base in bases for member in book.at(base).members}
    if not new:
        return head
    pasts: list[dict[str, list[Member]]] = [{}, {}]
    for past, line in zip(pasts, apart(book.versions, head, other), strict=True):
        for member in (each for version in line for each in book.written_by(version) if each.id in new):
            past.setdefault(member.id, []).append(member)
    members = []
    for member in shape.members:
        own, others = (past.get(member.id, []) for past in pasts)
        if member.id not in present:
            if others and _has_all_of(shelf, others[0], member):
                continue
        elif member.path in {each.path for each in others}:
            path = present[member.id].path
            member = member if path in {each.path for each in own} else member._replace(path=path)
        members.append(member)
    if tuple(members) == shape.members or len({each.path for each in members}) < len(members):
        return head
    return book.add(shape.with_members(members), (head,), "outside", book.versions[head].fork_id)


def _has_all_of(shelf: Shelf, member: Member, other: Member) -> bool:
    versions = shelf.history(other).versions
    keys = aligned(versions, key_of(member.version), key_of(other.version), None)
    versions.store.flush()
    return descends(versions, *keys)


def _rename(shelf: Shelf, own: Member, theirs: str) -> None:
    forks = shelf.history(own)
    if membership := membership_of(forks):
        forks.labels.set_note("book", membership._replace(member_id=theirs))
    forks.versions.store.flush()
    if document := shelf.documents.pop(own.id, None):
        shelf.documents[theirs] = document
        shelf.kept |= {theirs} if own.id in shelf.kept else set()
    shelf.close(own.id)
    shelf.register.put(theirs, shelf.register.records[own.id])
    shelf.book.store.facts.put(ALIAS, own.id, int(theirs, 16))
