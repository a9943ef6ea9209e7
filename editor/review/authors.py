"""Who made each part of a proposal: whoever's turn on the fork changed what a merge would do there."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise

from editor.diff.moves import text_of
from editor.history.versions import Versions
from editor.reconcile.ancestry import find_parting
from editor.review.proposal import ADDED, MOVED, RESPACED, Part, Proposal

MOST_TURNS = 24
"""Each costs a merge. Any earlier ones are taken as one, by all of their authors."""

Turn = tuple[tuple[str, ...], int]
"""Authors, and the last version of their turn."""


def turns_between(versions: Versions, ours: int, theirs: int) -> list[Turn]:
    """The runs of one author's versions on their side, oldest first. O(versions since they parted)."""
    turns: list[Turn] = []
    for author, run in groupby(versions.first_parents(theirs), key=lambda version: version.author):
        keys = (version.key for version in run)
        last = next(keys)
        bases = find_parting(versions, [ours], [last]).bases
        if bases == [last]:
            break
        names = (author,) if author else ()
        if len(turns) < MOST_TURNS:
            turns.append((names, last))
        else:
            turns[-1] = tuple(dict.fromkeys((*names, *turns[-1][0]))), turns[-1][1]
        if any(key in bases for key in keys):
            break
    return turns[::-1]


class Footprint:
    """What a proposal does at each place of our text, to set beside another for the same text."""

    def __init__(self, proposal: Proposal) -> None:
        self._whole: dict[Hashable, str] = {}
        self._edits: dict[int, list[tuple[int, int, str, bool]]] = defaultdict(list)
        for part in proposal.parts:
            if not part.edits:
                self._whole[_place(proposal, part)] = text_of(proposal.new, part.new) * (part.kind != MOVED)
            for paragraph, start, stop, new in _by_paragraph(proposal, part):
                self._edits[paragraph].append((start, stop, new, part.kind == RESPACED))

    def at(self, proposal: Proposal, part: Part) -> object:
        """Where a part of another proposal is. It is false if nothing is done there."""
        if not part.edits:
            place = _place(proposal, part)
            return place in self._whole and [self._whole[place]]
        return [
            each
            for paragraph, start, stop, _ in _by_paragraph(proposal, part)
            for each in self._edits.get(paragraph, ())
            if each[0] <= stop and start <= each[1] and each[3] == (part.kind == RESPACED)
        ]


def authors_of(
    proposal: Proposal, turns: Sequence[Turn], earlier: Sequence[Proposal]
) -> list[tuple[str, ...]]:
    """For each part. `earlier` has what was proposed after each turn but the last."""
    if not earlier:
        return [turns[0][0] if turns else ()] * len(proposal.parts)
    prints = [Footprint(each) for each in (*earlier, proposal)]
    found = []
    for part in proposal.parts:
        states = pairwise([None, *(each.at(proposal, part) or None for each in prints)])
        names = (
            name for turn, (was, now) in zip(turns, states, strict=True) if was != now for name in turn[0]
        )
        found.append(tuple(dict.fromkeys(names)))
    return found


def _place(proposal: Proposal, part: Part) -> Hashable:
    if part.kind == ADDED:
        id_, text = proposal.new[part.new.start]
        return ADDED, id_ or text
    return part.kind, part.old.start


def _by_paragraph(proposal: Proposal, part: Part) -> list[tuple[int, int, int, str]]:
    """Its edits, each counted from the paragraph that it begins in, since a join makes one block of two."""
    found = []
    for start, stop, new in part.edits:
        at = part.old.start
        while at + 1 < part.old.stop and start >= (length := len(proposal.old[at][1])):
            at, start, stop = at + 1, start - length, stop - length
        found.append((at, start, stop, new))
    return found
