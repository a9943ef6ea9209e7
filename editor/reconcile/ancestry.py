"""Where two lines of work parted."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from editor.history.versions import Versions
from editor.store.records import Version

_OURS, _THEIRS, _BEHIND_A_BASE = 1, 2, 4
_BOTH = _OURS | _THEIRS


class Parting(NamedTuple):
    bases: list[int]
    """The latest common ancestors, newest first; several after criss-cross merges."""
    splices: list[Version]
    """Splices since then by which one side took the other's new work, oldest first."""


def find_parting(versions: Versions, ours: Sequence[int], theirs: Sequence[int]) -> Parting:
    """O(versions since the bases). A splice takes only a part of its source, so that is no ancestor here."""
    sides = dict.fromkeys(ours, _OURS)
    for key in theirs:
        sides[key] = sides.get(key, 0) | _THEIRS
    waiting = sorted((-versions[key].order, key) for key in sides)
    unsettled = len(waiting)
    bases, splices = [], []
    while unsettled:
        version = versions[heapq.heappop(waiting)[1]]
        side = sides[version.key]
        unsettled -= not side & _BEHIND_A_BASE
        if side == _BOTH:
            bases.append(version.key)
            side |= _BEHIND_A_BASE
        elif version.kind == "splice" and version.source is not None and side in (_OURS, _THEIRS):
            splices.append(version)
        for parent in version.parents[:1] if version.kind == "splice" else version.parents:
            known = sides.get(parent)
            sides[parent] = (known or 0) | side
            if known is None:
                heapq.heappush(waiting, (-versions[parent].order, parent))
                unsettled += not side & _BEHIND_A_BASE
            elif side & ~known & _BEHIND_A_BASE:
                unsettled -= 1
    across = [each for each in splices if sides.get(each.source or 0) == _BOTH ^ sides[each.key]]
    return Parting(bases, across[::-1])
