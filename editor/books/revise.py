"""New versions of members, and new members. No fork moves and no file changes until a transition."""

from collections.abc import Mapping
from contextlib import closing

from editor.books.conclusion import detach
from editor.books.register import Record
from editor.books.shelf import Shelf
from editor.disk import catalog
from editor.history.rewrite import Rewrite
from editor.history.versions import Versions
from editor.rope.pieces import Piece
from editor.rope.rope import Borrowed
from editor.shape.shape import Member, new_member_id
from editor.store.records import NO_NOTE, Change, id_of, key_of
from editor.store.store import Store
from editor.text.encodings import Encoding


def revised(
    shelf: Shelf,
    member: Member,
    kind: str,
    change: Rewrite,
    *,
    source: int | None = None,
    encoding: Encoding | None = None,
    note: Mapping[str, str] = NO_NOTE,
    fork: str | None = None,
) -> Member:
    """The member at a new child of its version. A merge's source is its second parent."""
    forks, parent = shelf.history(member), key_of(member.version)
    parents = (parent, source) if source is not None and kind == "merge" else (parent,)
    encoding = encoding or forks.versions[parent].encoding
    key = forks.versions.add(
        parents, kind, shelf.fork_id(forks, fork), encoding, change, source=source, note=note
    )
    return member._replace(version=id_of(key))


def restored(shelf: Shelf, member: Member, version: str) -> Member:
    """The member at a new version that has the text of an earlier one."""
    versions, key = shelf.history(member).versions, key_of(version)
    piece_count = versions.text(key).piece_count
    change = Change(0, shelf.text(member).piece_count, [Borrowed(0, piece_count)] if piece_count else [])
    return revised(
        shelf, member, "restore", Rewrite([change], []), source=key, encoding=versions[key].encoding
    )


def enrol(shelf: Shelf, member_id: str, path: str) -> None:
    """Give a member an empty history, which no file has yet."""
    database = catalog.new_database()
    detach(database, shelf.folder / path)
    with closing(Store(database)):
        shelf.register.put(member_id, Record(database.stem))


def begun(shelf: Shelf, path: str, pieces: list[Piece], encoding: Encoding) -> Member:
    """A new member, whose paragraphs keep the ids that they come with."""
    member = Member(new_member_id(), path, "")
    enrol(shelf, member.id, path)
    forks = shelf.history(member)
    versions: Versions = forks.versions
    change = Rewrite([Change(0, 0, pieces)] if pieces else [], [])
    return member._replace(version=id_of(versions.add((), "start", shelf.fork_id(forks), encoding, change)))
