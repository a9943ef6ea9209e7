"""How two shapes of a book differ, a chapter at a time."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from editor.books.crossings import Crossing, with_crossings
from editor.books.shelf import Shelf
from editor.history.rewrite import kept_in_order
from editor.reconcile.compare import compare
from editor.shape.shape import Member, Shape
from editor.steps import Steps, mapped, part_of
from editor.store.records import key_of

if TYPE_CHECKING:
    from editor.reconcile.compare import Difference


class ChapterChange(NamedTuple):
    """What happened to one chapter between two versions of a book."""

    chapter: str
    """The chapter's id, which every method of `Book` takes in place of a path."""
    kinds: tuple[str, ...]
    """added or removed; or some of edited, renamed, moved, excluded and included."""
    old_path: str | None
    new_path: str | None
    old_version: str | None
    new_version: str | None
    """Versions in the chapter's own history. None on the side that lacks the chapter."""
    differences: "Sequence[Difference]" = ()
    """From `Book.compare`, for a chapter that both sides have."""
    crossings: "Mapping[Difference | None, Crossing]" = MappingProxyType({})
    """From `Book.compare`: for each removal or addition that is a move between chapters, its other end.

    The key None stands for all of a chapter that was removed or added."""

    @property
    def path(self) -> str:
        return self.new_path or self.old_path or ""


def changes_between(old: Shape, new: Shape) -> list[ChapterChange]:
    """In the new order, and then those that were removed. No chapter is opened. O(members)."""
    before, after = old.by_id(), new.by_id()
    old_ids, new_ids = ([each.id for each in shape.chapters] for shape in (old, new))
    moved = (set(old_ids) & set(new_ids)) - {old_ids[index] for index, _ in kept_in_order(old_ids, new_ids)}
    changes = (_change(before.get(each), after.get(each), each in moved) for each in {**after, **before})
    return [change for change in changes if change.kinds]


def _change(old: Member | None, new: Member | None, is_moved: bool) -> ChapterChange:
    member = new or old
    assert member is not None
    kinds = {"added": old is None, "removed": new is None}
    if old and new:
        kinds = {
            "edited": old.version != new.version,
            "renamed": old.path != new.path,
            "moved": is_moved,
            "excluded": new.is_aside > old.is_aside,
            "included": new.is_aside < old.is_aside,
        }
    return ChapterChange(
        member.id,
        tuple(kind for kind, is_so in kinds.items() if is_so),
        old and old.path,
        new and new.path,
        old and old.version,
        new and new.version,
    )


def compare_shapes(shelf: Shelf, old: Shape, new: Shape) -> Steps[list[ChapterChange]]:
    """The same with each edited chapter's differences. Two versions of one text are no edit."""
    changes, found = changes_between(old, new), []
    for done, change in enumerate(changes):
        if "edited" in change.kinds and change.old_version and change.new_version:
            versions = shelf.history(Member(change.chapter, change.path, change.new_version)).versions
            keys = key_of(change.old_version), key_of(change.new_version)
            is_recoded = versions[keys[0]].encoding != versions[keys[1]].encoding
            differences = yield from mapped(compare(versions, *keys), part_of(done, len(changes)))
            kinds = change.kinds if differences or is_recoded else change.kinds[1:]
            change = change._replace(kinds=kinds, differences=differences)
        if change.kinds:
            found.append(change)
    return (yield from with_crossings(shelf, found))
