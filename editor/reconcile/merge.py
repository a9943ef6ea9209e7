"""Merging another version into a fork."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Literal, NamedTuple

from editor.buffer.buffer import Buffer
from editor.diff.merge.disagreement import DisputedSentences
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.merge.result import Edited, Merge, Merged, Settlement
from editor.diff.stand_in import StandInInvolved, require_whole
from editor.errors import BadRequest, MergeConflicts
from editor.history.versions import Versions
from editor.reconcile.ancestry import find_parting
from editor.reconcile.merge_base import versions_involved, virtual_base, with_splices
from editor.reconcile.paragraph_lists import Lists, ParagraphList, rebuild, with_lists, worked_out
from editor.steps import Steps
from editor.text.plurals import counted

Choice = Literal["mine", "theirs", "both"] | tuple[Literal["edit"], str]


class Conflict(NamedTuple):
    """A passage that a merge cannot settle, as the common ancestor and each side have it."""

    reason: str
    line: int
    """Where it is, or would be, in the buffer."""
    base: str
    mine: str
    theirs: str
    suggestion: str
    """Mine with those changes of theirs that clash with nothing: a start for editing."""
    clashes: tuple[DisputedSentences, ...] = ()
    """The sentences that "mine", "theirs" and "both" decide, each as (base, mine, theirs)."""
    agreed: str = ""
    """The base with both sides' other changes, which those three choices keep."""


class Plan(NamedTuple):
    merge: Merge[int]
    ours: ParagraphList
    theirs: ParagraphList


def conflicts(versions: Versions, ours: int, theirs: int) -> Steps[list[Conflict]]:
    plan = yield from plan_merge(versions, ours, theirs, abridge=True)
    return [] if plan is None else _conflicts(plan)


def _conflicts(plan: Plan) -> list[Conflict]:
    last_line = plan.ours.text.line_count - 1
    return conflicts_in(plan.merge, plan.ours.paragraphs, [*plan.ours.first_lines[:-1], last_line])


def conflicts_in(merged: Merge[int], ours: list[tuple[int, str]], first_lines: list[int]) -> list[Conflict]:
    """`first_lines` has the line of each of our paragraphs, and then the last line."""
    places = {paragraph: index for index, paragraph in enumerate(ours)}
    found = []
    index = 0
    for part in merged.parts:
        if isinstance(part, Merged):
            index = index if part.ours is None else part.ours + 1
            continue
        if part.mine and ours[index : index + 1] != part.mine[:1]:
            index = places[part.mine[0]]
        line = first_lines[index]
        base, mine, other = (
            "".join(text for _, text in side) for side in (part.base, part.mine, part.theirs)
        )
        choice = part.disagreement
        found.append(
            Conflict(part.reason.value, line, base, mine, other, choice.mine, choice.clashes, choice.neither)
        )
    return found


def merge(versions: Versions, buffer: Buffer, theirs: int, choices: Sequence[Choice]) -> Steps[str]:
    """Record the merge, given one choice for each conflict. If there is nothing new, record nothing."""
    settlements = [settlement_of(choice) for choice in choices]
    buffer.commit()
    if plan := (yield from plan_merge(versions, buffer.head_key, theirs, abridge=True)):
        yield from _record(versions, buffer, theirs, plan, settlements)
    return buffer.head


def merge_if_clean(versions: Versions, buffer: Buffer, theirs: int) -> Steps[list[Conflict]]:
    """Record the merge, or else return its conflicts. The long part is worked out once."""
    buffer.commit()
    plan = yield from plan_merge(versions, buffer.head_key, theirs, abridge=True)
    if plan and plan.merge.conflicts:
        return _conflicts(plan)
    if plan:
        yield from _record(versions, buffer, theirs, plan, ())
    return []


def clean_merge(versions: Versions, ours: int, theirs: int) -> Steps[int | None]:
    """A version with the work of both, or None if they clash. No fork moves."""
    plan = yield from plan_merge(versions, ours, theirs, abridge=False)
    if plan is None or plan.merge.conflicts:
        return None if plan else ours
    settled = [merged[:2] for merged in plan.merge.settle(())]
    change, version = rebuild(settled, plan.ours, plan.theirs, versions.identities), versions[ours]
    return versions.add((ours, theirs), "merge", version.fork_id, version.encoding, change, source=theirs)


def _record(
    versions: Versions, buffer: Buffer, theirs: int, plan: Plan, settlements: Sequence[Settlement]
) -> Steps[None]:
    count = len(plan.merge.conflicts)
    if len(settlements) != count:
        error = MergeConflicts if len(settlements) < count else BadRequest
        raise error(f"the merge has {counted(count, 'conflict')}, and needs one choice for each")
    settled = [merged[:2] for merged in plan.merge.settle(settlements)]
    try:
        change = rebuild(settled, plan.ours, plan.theirs, versions.identities)
    except StandInInvolved:
        whole = yield from plan_merge(versions, buffer.head_key, theirs, abridge=False)
        assert whole is not None
        yield from _record(versions, buffer, theirs, whole, settlements)
    else:
        buffer.record("merge", change, source=theirs, second_parent=theirs)


def settlement_of(choice: Choice) -> Settlement:
    match choice:
        case "mine" | "theirs" | "both":
            return choice
        case ("edit", str(text)):
            return Edited(text)
    raise BadRequest('give a list of choices, each "mine", "theirs", "both" or ("edit", text)')


def plan_merge(versions: Versions, ours: int, theirs: int, abridge: bool) -> Steps[Plan | None]:
    """None if their side has nothing new."""
    parting = find_parting(versions, [ours], [theirs])
    if parting.bases == [theirs]:
        return None

    def plan(lists: Lists) -> Steps[Plan]:
        base = yield from with_splices(
            (yield from virtual_base(versions, parting, lists)), versions, parting, lists
        )
        merged = yield from worked_out(
            partial(merge_paragraphs, markup=versions.markup),
            base,
            lists[ours].paragraphs,
            lists[theirs].paragraphs,
        )
        require_whole(
            chain.from_iterable((*each.base, *each.mine, *each.theirs) for each in merged.conflicts)
        )
        return Plan(merged, lists[ours], lists[theirs])

    keys = ours, theirs, *versions_involved(versions, parting)
    return (yield from with_lists(versions, keys, plan, abridge=abridge and bool(parting.bases)))
