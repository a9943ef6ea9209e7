"""Checking that merged words are set as their writers set them: indents, line ends and comments."""

from collections.abc import Iterator, Sequence
from itertools import chain

from editor.diff.alignment import common_ends
from editor.diff.merge.changes import OURS, SideChanges
from editor.diff.merge.spacing import Spacing
from editor.diff.wording import Wording, respaced


def find_distortions(
    layout: Spacing, versions: Sequence[Wording], revisions: dict[int, SideChanges]
) -> set[int]:
    """The base's gaps at which the merged text, read afresh, is not set as the sides have it."""
    positions, following = [], 0
    for index, _, _ in layout.places:
        positions.append(following if index is None else index)
        following = following if index is None else index + 1
    found = chain(layout.misindented, _misread(layout, versions), _respaced_by_both(layout, versions))
    return {positions[at] for at in found}.union(_lost_spacing(layout, versions[0], revisions))


def _misread(layout: Spacing, versions: Sequence[Wording]) -> Iterator[int]:
    merged, items = Wording(layout.text(), versions[OURS].markup, versions[OURS].state), layout.items[1:-1]
    if merged.items != items:
        yield 1 + common_ends(merged.items, items)[0]
        return
    for at, setting in enumerate(merged.settings[:-1], 1):
        own = [None if i is None else v.settings[i] for v, i in zip(versions, layout.places[at], strict=True)]
        in_comment = _expected([each and each.in_comment for each in own])
        facing = zip(own, layout.facing[at], strict=True)
        ends_line = _expected([None if i is None or not each else "\n" in each.sense for each, i in facing])
        if in_comment not in (None, setting.in_comment) or ends_line not in (None, "\n" in setting.sense):
            yield at


def _expected(flags: list[bool | None]) -> bool | None:
    """What a flag of the three versions merges to; None if they do not say."""
    base, ours, theirs = flags
    if ours is None or theirs is None:
        return theirs if ours is None else ours
    return ours if ours == theirs else None if base is None else not base


def _respaced_by_both(layout: Spacing, versions: Sequence[Wording]) -> Iterator[int]:
    base, mine, other = versions
    for at in range(1, len(layout.places)):
        old, ours, theirs = layout.facing[at]
        if ours is None or theirs is None or not respaced(mine, ours, other, theirs):
            continue
        if old is None or (respaced(base, old, mine, ours) and respaced(base, old, other, theirs)):
            yield at


def _lost_spacing(layout: Spacing, base: Wording, revisions: dict[int, SideChanges]) -> Iterator[int]:
    """Where one side changed an indent or a line end that counts, and the other's words took its place."""
    for side, revision in revisions.items():
        kept = {facing[side] for facing in layout.facing} | {
            index for of, index in layout.borrowed if of == side
        }
        for index, (i, j) in enumerate(zip([-1, *revision.indexes], revision.indexes, strict=False)):
            if i is not None and i + 1 == j not in kept and respaced(base, index, revision.wording, i + 1):
                yield index
