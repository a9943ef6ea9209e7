"""A REV of a book: one of the book's own, or a name or a version that only its chapters know."""

import re
import time
from itertools import islice
from typing import NamedTuple

from editor.books.shelf import Shelf
from editor.buffer.revisions import resolve
from editor.errors import BadRequest, require_str
from editor.shape.shape import Member, Shape
from editor.store.records import id_of, key_of

_VERSIONS_SEARCHED = 16


class Revision(NamedTuple):
    id: str
    key: int
    """The book's version; or, for a moment between two of those, the earlier."""
    shape: Shape


def every_member(shelf: Shelf) -> list[Member]:
    """All that there have ever been, as they last were, the present ones first. O(the book's history)."""
    book, members = shelf.book, shelf.book.present().by_id()
    if shelf.register.records.keys() - members.keys():
        for version in book.store.log.newest_first():
            for member in book.written_by(version):
                members.setdefault(member.id, member)
    by_history: dict[str | None, Member] = {}
    for member in members.values():  # one that two machines began apart has two ids
        by_history.setdefault(shelf.register.database(member.id), member)
    return [member for database, member in by_history.items() if database]


def revision_of(shelf: Shelf, rev: str | None) -> Revision:
    """O(1) for the book's labels and ids. A chapter's id costs a look into each chapter's history."""
    book, head = shelf.book, shelf.book.head
    assert head is not None
    if rev is None:
        return Revision(id_of(head), head, book.at(head))
    require_str(rev, "a REV")
    is_id = re.fullmatch("[0-9a-fA-F]{4,16}", rev)
    if rev not in book.labels:
        named = {
            each: record.names[rev] for each, record in shelf.register.records.items() if rev in record.names
        }
        if named and (found := _with_chapters_at(shelf, named)):
            return found
    try:
        key = resolve(book.forks, rev, head)
    except BadRequest:
        found = _by_chapter_id(shelf, rev.lower()) if is_id else None
        if found := found or _at_time(shelf, rev, head):
            return found
        raise
    is_time = rev not in book.labels and "~" not in rev and not id_of(key).startswith(rev.lower())
    return (is_time and _at_time(shelf, rev, head)) or Revision(id_of(key), key, book.at(key))


def _at_time(shelf: Shelf, rev: str, head: int) -> Revision | None:
    from editor.text.times import parse_time

    time_s = parse_time(rev, time.time())
    if time_s is None:
        return None
    key, shape, latest = _as_of(shelf, head, int(time_s * 1e6))
    if shape == shelf.book.at(key) and shelf.book.versions[key].time_us <= time_s * 1e6:
        return Revision(id_of(key), key, shape)
    return Revision(latest, key, shape) if latest else None


def _as_of(shelf: Shelf, head: int, time_us: int) -> tuple[int, Shape, str | None]:
    """The book's line at a time, with what it had yet to take in from its chapters, and the last of that."""
    book, later, earlier = shelf.book, None, None
    for version in book.versions.first_parents(head):
        if version.time_us <= time_us:
            earlier = version.key
            break
        later = version
    if later is None or (earlier is not None and later.kind not in ("edit", "outside")):
        return earlier or head, book.at(earlier or head), None
    key = earlier or later.key
    known, versions, latest = book.at(key).by_id(), {}, (0, "")
    for member in book.written_by(later):
        if member.id in known and shelf.register.database(member.id):
            for each in shelf.history(member).versions.first_parents(key_of(member.version)):
                versions[member.id] = each.id
                if each.time_us <= time_us:
                    latest = max(latest, (each.order, each.id))
                    break
    return key, book.at(key).with_versions(versions), latest[1] or None


def _by_chapter_id(shelf: Shelf, prefix: str) -> Revision | None:
    found = []
    for member in every_member(shelf):
        log = shelf.history(member).versions.store.log
        if len(prefix) == len(member.version) and key_of(prefix) in log:
            return _with_chapters_at(shelf, {member.id: prefix})
        if len(prefix) < len(member.version):
            found += [(member.id, each) for each in map(id_of, log.all_keys()) if each.startswith(prefix)]
    if len(found) > 1:
        raise BadRequest(f"'{prefix}' begins several ids; give more of it")
    return _with_chapters_at(shelf, dict(found)) if found else None


def _with_chapters_at(shelf: Shelf, versions: dict[str, str]) -> Revision | None:
    """Those chapters at those versions, and the others as they stood when the last of them was made."""
    book, members = shelf.book, {each.id: each for each in every_member(shelf) if each.id in versions}
    if not members:
        return None
    made = {each: shelf.history(members[each]).versions[key_of(versions[each])] for each in members}
    last = max(made, key=lambda each: made[each].order)
    holders = [
        each for each in book.store.log.newest_first() if any(m.id == last for m in book.written_by(each))
    ]
    exact = [each for each in holders if book.version_of(last, each.key) == versions[last]]
    later = [each for each in holders if each.order >= made[last].order]
    holder = (exact or later or holders[:1])[-1]
    key, shape, _ = _as_of(shelf, holder.key, made[last].time_us)
    if last not in shape.by_id():
        key, shape = holder.key, book.at(holder.key)
    return Revision(versions[last], key, shape.with_versions(versions))


def as_version(shelf: Shelf, revision: Revision, fork_id: int) -> int:
    """The book's version with just that shape, which is made if the REV fell between two."""
    if revision.shape == shelf.book.at(revision.key):
        return revision.key
    return shelf.book.add(revision.shape, (revision.key,), "restore", fork_id)


def version_on_disk(shelf: Shelf) -> int:
    """The version that the files hold, which is made if unsaved work has hidden it."""
    book, held = shelf.book, {each: record.held for each, record in shelf.register.records.items()}
    state, on_disk = book.forks.state(book.fork), book.present().with_versions(held)
    recent = islice(book.versions.first_parents(state.head), _VERSIONS_SEARCHED)
    same = next((each.key for each in recent if book.at(each.key) == on_disk), None)
    return same or book.add(on_disk, (state.head,), "restore", state.id)
