"""Merging another version into a fork."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from editor.errors import BadRequest, MergeConflicts
from editor.history.buffer import Buffer
from editor.history.prose import merge_result
from editor.history.prose.merge import merge_paragraphs
from editor.history.reconcile.ancestry import Parting, find_parting
from editor.history.reconcile.outlines import STAND_IN, Outline, StandInInvolved, outlines, rebuild
from editor.history.reconcile.patience import worked_out
from editor.history.versions import Versions
from editor.store.records import Version, part_length

Choice = Literal["mine", "theirs", "both"] | tuple[Literal["edit"], str]
_Paragraphs = list[tuple[int, str]]


class Conflict(NamedTuple):
    reason: str
    line: int
    """Where it is, or would be, in the buffer."""
    base: str
    mine: str
    theirs: str
    suggestion: str
    """Mine with those changes of theirs that clash with nothing: a start for editing."""


class _Plan(NamedTuple):
    merge: merge_result.Merge[int]
    ours: Outline
    theirs: Outline


def conflicts(versions: Versions, ours: int, theirs: int) -> list[Conflict]:
    plan = _plan(versions, ours, theirs, abridge=True)
    if plan is None:
        return []
    places = {paragraph: index for index, paragraph in enumerate(plan.ours.paragraphs)}
    found = []
    index = 0
    for part in plan.merge.parts:
        if isinstance(part, merge_result.Merged):
            index = index if part.ours is None else part.ours + 1
            continue
        if part.mine and plan.ours.paragraphs[index : index + 1] != part.mine[:1]:
            index = places[part.mine[0]]
        line = min(plan.ours.first_lines[index], plan.ours.text.line_count - 1)
        base, mine, other = (
            "".join(text for _, text in side) for side in (part.base, part.mine, part.theirs)
        )
        found.append(Conflict(part.reason.value, line, base, mine, other, part.favouring_mine))
    return found


def merge(versions: Versions, buffer: Buffer, theirs: int, choices: Sequence[Choice]) -> str:
    """Record the merge, given one choice for each conflict. If there is nothing new, record nothing."""
    buffer.commit()
    try:
        return _merge(versions, buffer, theirs, choices, abridge=True)
    except StandInInvolved:
        return _merge(versions, buffer, theirs, choices, abridge=False)


def _merge(versions: Versions, buffer: Buffer, theirs: int, choices: Sequence[Choice], abridge: bool) -> str:
    plan = _plan(versions, buffer.head_key, theirs, abridge)
    if plan is None:
        return buffer.head
    count = len(plan.merge.conflicts)
    if len(choices) != count:
        error = MergeConflicts if len(choices) < count else BadRequest
        raise error(f"the merge has {count} conflict{'s' * (count != 1)}, and needs one choice for each")
    try:
        settled = plan.merge.settle(
            [each if isinstance(each, str) else merge_result.Edited(each[1]) for each in choices]
        )
    except ValueError as error:
        raise BadRequest('a choice is "mine", "theirs", "both" or ("edit", text)') from error
    change = rebuild([merged[:2] for merged in settled], plan.ours, plan.theirs, versions.identities)
    return buffer.record("merge", change, source=theirs, second_parent=theirs)


def _plan(versions: Versions, ours: int, theirs: int, abridge: bool) -> _Plan | None:
    parting = find_parting(versions, [ours], [theirs])
    if parting.bases == [theirs]:
        return None
    is_simple = len(parting.bases) == 1
    mine, others, *bases = outlines(
        versions, (ours, theirs, *parting.bases[:is_simple]), abridge=abridge and is_simple
    )
    base = bases[0].paragraphs if bases else _virtual_base(versions, parting)
    for splice in parting.splices:
        base = _with_spliced(base, versions, splice)
    merged = worked_out(merge_paragraphs, base, mine.paragraphs, others.paragraphs)
    disputed = (text for each in merged.conflicts for _, text in (*each.base, *each.mine, *each.theirs))
    if mine.is_abridged and any(STAND_IN in text for text in disputed):
        return _plan(versions, ours, theirs, abridge=False)
    return _Plan(merged, mine, others)


def _virtual_base(versions: Versions, parting: Parting) -> _Paragraphs:
    """Several common ancestors merged into one text; nothing, if there is none."""
    texts = [outlines(versions, [key], abridge=False)[0].paragraphs for key in parting.bases]
    merged = texts[0] if texts else []
    for count, other in enumerate(texts[1:], 1):
        earlier = find_parting(versions, parting.bases[:count], parting.bases[count : count + 1])
        merged = worked_out(merge_paragraphs, _virtual_base(versions, earlier), merged, other).virtual_base()
    return merged


def _with_spliced(base: _Paragraphs, versions: Versions, splice: Version) -> _Paragraphs:
    """The base with what a splice carried across: both sides have had that, so it is common ground."""
    assert splice.source is not None
    result = versions.text(splice.key)
    brought = set()
    shift = 0
    for start, stop, parts in splice.changes:
        length = sum(map(part_length, parts))
        brought |= {
            (each.id, each.text.strip()) for each in result.pieces(start + shift, start + shift + length)
        }
        shift += length - (stop - start)
    in_base = {paragraph_id for paragraph_id, _ in base}
    reworded: dict[int, str] = {}
    added_below: dict[int | None, _Paragraphs] = {}
    above = None
    for paragraph_id, text in outlines(versions, [splice.source], abridge=False)[0].paragraphs:
        if paragraph_id in in_base:
            above = paragraph_id
        if (paragraph_id, text.strip()) not in brought:
            continue
        if paragraph_id in in_base:
            reworded[paragraph_id] = text
        else:
            added_below.setdefault(above, []).append((paragraph_id, text))
    patched = added_below.pop(None, [])
    for paragraph_id, text in base:
        patched += [(paragraph_id, reworded.get(paragraph_id, text)), *added_below.pop(paragraph_id, ())]
    return patched
