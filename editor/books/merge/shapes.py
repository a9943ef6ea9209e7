"""Merging which chapters there are, their names and their order. Their text is left to the caller."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeVar

from editor.books.merge.dispute import Chooser, dispute
from editor.disk.settings import SETTINGS
from editor.errors import BadRequest
from editor.history.rewrite import kept_in_order
from editor.shape.shape import Member, Shape, is_member_path
from editor.text.visible import visible

_Value = TypeVar("_Value")


def merge_shapes(
    base: Shape, ours: Shape, theirs: Shape, choose: Chooser, survives: Callable[[Member, bool], bool]
) -> Shape:
    """Members keep our version where we have one. `survives` is asked of each that only one side removed."""
    old, mine, others = base.by_id(), ours.by_id(), theirs.by_id()
    members = {}
    for member_id, member in (others | mine).items():
        if member_id in mine and member_id in others:
            members[member_id] = _merged_member(old.get(member_id), member, others[member_id], choose)
        elif member_id not in old or survives(member, member_id in mine):
            members[member_id] = member
    is_listed = _changed(base.is_listed, ours.is_listed, theirs.is_listed)
    orders = [[each.id for each in shape.members if each.id in members] for shape in (base, ours, theirs)]
    chapters = {each for each, member in members.items() if not member.is_aside}
    first, second = orders[1:]
    if is_listed and _both_reordered(*([each for each in order if each in chapters] for order in orders)):
        listings = (
            "".join(f"{members[each].path}\n" for each in order if each in chapters) for order in orders
        )
        choice = choose(dispute(SETTINGS, "order", "each put the chapters in a different order", listings))
        if not isinstance(choice, str):
            ids = {member.path: member.id for member in members.values()}
            first = [*dict.fromkeys(ids[line] for line in choice[1].splitlines() if line in ids)]
        order = woven(*((second, first) if choice == "theirs" else (first, orders[1])), set())
        order = woven(order, orders[2], set())
    else:
        order = woven(first, second, _moved(orders[0], second) - _moved(orders[0], first))
    return Shape((), is_listed).with_members(members[each] for each in order)


def _changed(base: _Value, ours: _Value, theirs: _Value) -> _Value:
    return theirs if ours == base else ours


def _merged_member(base: Member | None, ours: Member, theirs: Member, choose: Chooser) -> Member:
    is_aside = _changed(base.is_aside, ours.is_aside, theirs.is_aside) if base else ours.is_aside
    old_path = base.path if base else ""
    path = _changed(old_path, ours.path, theirs.path)
    if theirs.path not in (path, old_path):
        reason = "each gave this chapter a different name"
        choice = choose(dispute(ours.path, "name", reason, (old_path, ours.path, theirs.path)))
        path = (
            theirs.path if choice == "theirs" else ours.path if isinstance(choice, str) else choice[1].strip()
        )
        if not is_member_path(path) or not path.isprintable() or path == SETTINGS:
            raise BadRequest(
                f"'{visible(path)}' cannot be a chapter: give a name within the folder, not hidden"
            )
    return ours._replace(path=path, is_aside=is_aside)


def _moved(old: Sequence[str], new: Sequence[str]) -> set[str]:
    return (set(old) & set(new)) - {old[index] for index, _ in kept_in_order(old, new)}


def _both_reordered(base: list[str], ours: list[str], theirs: list[str]) -> bool:
    shared = set(base) & set(ours) & set(theirs)
    return len({tuple(each for each in order if each in shared) for order in (base, ours, theirs)}) == 3


def woven(first: Sequence[str], second: Sequence[str], moved: set[str]) -> list[str]:
    """The first order, with what only the second has, or has moved, after what it follows there."""
    order = [each for each in first if each not in moved]
    placed, in_second = set(order), set(second)
    for at, each in enumerate(second):
        if each not in placed:
            index = order.index(second[at - 1]) + 1 if at else 0
            while index < len(order) and order[index] not in in_second:
                index += 1
            order.insert(index, each)
    return order


def free_path(path: str, taken: set[str]) -> str:
    stem, dot, suffix = path.rpartition(".") if "." in path.rpartition("/")[2] else (path, "", "")
    return next(each for number in count(2) if (each := f"{stem}-{number}{dot}{suffix}") not in taken)
