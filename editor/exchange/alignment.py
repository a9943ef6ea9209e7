"""Giving two machines' lines the ancestry that they should have had, so that merging them is right.

Two things hide it. A text that travelled by itself, as through Dropbox, was recorded twice: as the original
and as a copy. And an undo moves a fork without making a version, so a merge would not see it.

A copy that is far ahead of its history looks like new work, and may be merged as that. Its original shows the
mistake when it arrives.
"""

import heapq
from collections.abc import Callable, Sequence
from itertools import takewhile

from editor.diff.matching import match_paragraphs
from editor.exchange.copies import FOUND_KINDS, Copy, changed_copy, exact_copy, own_copy
from editor.file.waiting_edit import are_alike
from editor.history.rewrite import Rewrite, changes_between
from editor.history.versions import Versions
from editor.reconcile.merge import clean_merge, conflicts
from editor.rope.pieces import Piece
from editor.rope.rope import Borrowed
from editor.steps import finish
from editor.store.records import BLOCK_SLOTS, Change, Part, Version


def descends(versions: Versions, key: int, ancestor: int) -> bool:
    """Whether `key` has all the work of `ancestor`, which a splice from it does not. O(versions between)."""
    floor = versions[ancestor].order
    waiting, seen = [key], {key}
    while waiting and ancestor not in seen:
        version = versions[waiting.pop()]
        if version.order > floor:
            parents = set(_parents(version)) - seen
            seen |= parents
            waiting += parents
    return ancestor in seen


def aligned(versions: Versions, ours: int, theirs: int, base: int | None) -> tuple[int, int]:
    """Versions with the same two texts, less any mistaken merge. `base` is where both last stood together."""
    mended = _without_early_merges(versions, ours, theirs), _without_early_merges(versions, theirs, ours)
    joined = without_copies(versions, *mended)
    if base is None or joined != (ours, theirs) or ours == theirs or base in joined:
        return joined
    base = _carried_undo(versions, ours, theirs, base) or _carried_undo(versions, theirs, ours, base) or base
    return after_undo(versions, ours, base), after_undo(versions, theirs, base)


def has_overtaken(versions: Versions, key: int, line: int, earlier: int) -> bool:
    """Whether `key` builds on a copy of a text that `line` had after `earlier`, and so has that too."""
    copy = own_copy(versions, *apart(versions, key, line))
    return copy is not None and descends(versions, copy.original, earlier)


def _without_early_merges(versions: Versions, head: int, other: int) -> int:
    """Take back each clean merge of a copy with the past of its own original, which revived what was cut."""
    mine, others = apart(versions, head, other)
    merges = [each for each in mine if each.kind == "merge" and len(each.parents) == 2]
    copy = own_copy(versions, mine, others) if merges else None
    for merge in merges if copy else ():
        for kept, past in merge.parents, merge.parents[::-1]:
            assert copy is not None
            if (
                descends(versions, kept, copy.key)
                and descends(versions, copy.original, past)
                and not are_alike(versions, kept, merge.key)
                and not finish(conflicts(versions, kept, past))  # or else the writer chose
            ):
                undone = after_undo(versions, kept, merge.key)
                head = undone if head == merge.key else finish(clean_merge(versions, head, undone)) or head
    return head


def _carried_undo(versions: Versions, undone: int, other: int, base: int) -> int | None:
    """Where the other line, since `base`, found in its file the text to which this one went back."""
    if descends(versions, undone, base) or not descends(versions, other, base):
        return None
    since = apart(versions, undone, base)[0]
    size_bytes = versions.store.checkpoints.size_bytes
    for key in since[-1].parents[:1] if since else [undone]:
        for found in apart(versions, other, base)[0]:
            is_candidate = found.kind == "outside" and size_bytes(found.key) == size_bytes(key)
            if is_candidate and versions.text(found.key).text() == versions.text(key).text():
                return found.key
    return None


def after_undo(versions: Versions, key: int, base: int) -> int:
    """The text of `key` as a descendant of `base`: what was undone then counts as deleted."""
    if descends(versions, key, base):
        return key
    return versions.add((key, base), "merge", versions[key].fork_id, versions[key].encoding, Rewrite([], []))


def without_copies(versions: Versions, ours: int, theirs: int) -> tuple[int, int]:
    """Where one line has a copy of a version of the other, it is made to descend from the original.

    O(versions since they parted), and O(text) for those of one size.
    """
    heads = [ours, theirs]
    for side, find in (0, exact_copy), (0, changed_copy), (1, changed_copy):
        lines = apart(versions, heads[side], heads[1 - side])
        if copy := find(versions, *lines):
            holder = side if any(each.key == copy.key for each in lines[0]) else 1 - side
            heads[holder] = _joined(versions, heads[holder], copy)
    return heads[0], heads[1]


def withdraw_copies(versions: Versions, head: int, may_go: Callable[[int], bool]) -> None:
    """Remove from the end of an abandoned line the versions that only recorded a file, while they can go."""
    store = versions.store
    store.log.close_block()
    store.flush()
    labels = store.labels
    labelled = {*labels.names.values(), *(key for fork in labels.forks.values() for key in fork[1:3])}
    with store.alone_if_possible() as is_alone:
        for version in list(takewhile(lambda each: each.kind in FOUND_KINDS, versions.first_parents(head))):
            key = version.key
            if (
                not is_alone
                or key % BLOCK_SLOTS
                or key + 1 in store.log
                or key in labelled
                or not may_go(key)
            ):
                break
            if _is_built_on(versions, version):
                break
            labels.drop_save(key)
            store.log.withdraw(version)
            store.flush()


def _is_built_on(versions: Versions, version: Version) -> bool:
    later = takewhile(lambda each: each.order > version.order, versions.store.log.newest_first())
    return any(version.key in each.needs() for each in later)


def _parents(version: Version) -> tuple[int, ...]:
    return version.parents[:1] if version.kind == "splice" else version.parents


def apart(versions: Versions, ours: int, theirs: int) -> tuple[list[Version], list[Version]]:
    """The versions that only one of the two has, newest first."""
    sides = {ours: 1}
    sides[theirs] = sides.get(theirs, 0) | 2
    waiting = sorted((-versions[key].order, key) for key in sides)
    found: dict[int, list[Version]] = {1: [], 2: [], 1 | 2: []}
    while any(sides[key] != 1 | 2 for _, key in waiting):
        version = versions[heapq.heappop(waiting)[1]]
        found[sides[version.key]].append(version)
        for parent in _parents(version):
            if parent not in sides:
                heapq.heappush(waiting, (-versions[parent].order, parent))
            sides[parent] = sides.get(parent, 0) | sides[version.key]
    return found[1], found[2]


def _joined(versions: Versions, head: int, copy: Copy) -> int:
    """The text of `head` as a descendant of the original, with its ids for the copy's paragraphs."""
    original = copy.original
    if head == copy.key and copy.is_exact:
        return original
    old, copies, originals = (list(versions.text(key).pieces()) for key in (head, copy.key, original))
    present, copied = {piece.id for piece in old}, {piece.id for piece in originals}
    same = match_paragraphs([piece.text for piece in originals], [piece.text for piece in copies]).same
    pairs = (
        (one.id, originals[index].id) for one, index in zip(copies, same, strict=True) if index is not None
    )
    ids = {one: other for one, other in pairs if other not in present and one not in copied}
    new = [piece._replace(id=ids.get(piece.id, piece.id)) for piece in old]
    places = {piece: index for index, piece in enumerate(originals)}
    changes = [
        Change(start, stop, _borrowing(new_parts, places))
        for start, stop, new_parts in changes_between(old, new, 0)
    ]
    kin = [
        (ids[piece.id], piece.id)
        for piece, now in zip(old, new, strict=True)
        if now != piece and now not in places
    ]
    version = versions[head]
    return versions.add(
        (head, original), "merge", version.fork_id, version.encoding, Rewrite(changes, kin), source=original
    )


def _borrowing(pieces: Sequence[Part], places: dict[Piece, int]) -> list[Part]:
    parts: list[Part] = []
    for piece in pieces:
        index, last = places.get(piece) if isinstance(piece, Piece) else None, parts[-1] if parts else None
        if index is None:
            parts.append(piece)
        elif isinstance(last, Borrowed) and last.stop == index:
            parts[-1] = Borrowed(last.start, index + 1)
        else:
            parts.append(Borrowed(index, index + 1))
    return parts
