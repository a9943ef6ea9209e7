"""One file's changes as the writer meets them, each with its author and its section."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from editor.diff.merge.result import Merge
from editor.diff.moves import text_of
from editor.history.versions import Versions
from editor.markup.outline import outline_of
from editor.markup.sections import Section
from editor.reconcile.merge import plan_merge
from editor.reconcile.paragraph_lists import worked_out
from editor.review.authors import Footprint, authors_of, turns_between
from editor.review.companions import NOTE_TEXT
from editor.review.proposal import ADDED, MOVED, REMOVED, Decision, Paragraphs, Part, Proposal
from editor.steps import Steps, mapped, part_of
from editor.text.lines import split_lines

_REWORDABLE = "reworded", "inserted", "cut", ADDED, REMOVED
_WORDS_AROUND = 4


class ProposedChange(NamedTuple):
    """One thing that a merge would do to the text as it is now."""

    id: str
    """The same in a later review, as long as the words that it concerns are."""
    kind: str
    """Of words: reworded, inserted or cut. Of paragraphs: added, removed, moved, split, joined or respaced.
    Of the file: line ends. Of a book: chapter added, removed, renamed, excluded or included, and order."""
    old: str
    new: str
    authors: tuple[str, ...]
    clashes: bool = False
    """Whether accepting it would take the place of a change of one's own."""
    file: str = ""
    """In a book, its chapter."""
    line: int = 0
    sections: tuple[Section, ...] = ()
    """Those that hold it, outermost first."""

    @property
    def can_reword(self) -> bool:
        return self.kind in _REWORDABLE


def change_id(*facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:12]


def settled(merge: Merge[int], choice: str) -> Paragraphs:
    """With one side chosen in every conflict."""
    choices = ["theirs" if choice == "theirs" else "mine"] * len(merge.conflicts)
    return [each[:2] for each in merge.settle(choices)]  # type: ignore[arg-type]


class Sheet:
    """Neighbouring paragraphs that one author added, removed or moved together are one change."""

    def __init__(
        self,
        file: str,
        proposal: Proposal,
        authors: Sequence[tuple[str, ...]],
        clashes: Sequence[bool],
        sections: Sequence[Section],
    ) -> None:
        self.file, self.proposal = file, proposal
        groups: list[list[int]] = []
        for at, part in enumerate(proposal.parts):
            is_alike = at and (authors[at], clashes[at]) == (authors[at - 1], clashes[at - 1])
            if is_alike and _follows(proposal, proposal.parts[at - 1], part):
                groups[-1].append(at)
            else:
                groups.append([at])
        self.changes: list[ProposedChange] = []
        self.parts_of: dict[str, list[int]] = {}
        seen: Counter[str] = Counter()
        for group in groups:
            first, clash = proposal.parts[group[0]], clashes[group[0]]
            sides = zip(*(proposal.sides(proposal.parts[at]) for at in group), strict=True)
            old, new = ("\n\n".join(filter(None, side)) for side in sides)
            line = proposal.line(first)
            # New paragraphs belong with those above them, unless nothing is there.
            held = max(0, line - (first.kind in (ADDED, MOVED)))
            holding = tuple(each for each in sections if each.first_line <= held < each.stop_line)
            stem = change_id(first.kind, old, new, clash, self._surroundings(first))
            seen[stem] += 1
            id_ = change_id(stem, seen[stem])
            self.changes.append(
                ProposedChange(id_, first.kind, old, new, authors[group[0]], clash, file, line, holding)
            )
            self.parts_of[id_] = group
        self.change_of = {at: id_ for id_, group in self.parts_of.items() for at in group}

    def _surroundings(self, part: Part) -> object:
        """What tells it from the same change elsewhere: its paragraph, and the word before it."""
        proposal = self.proposal
        if not part.old:
            return self.file
        above = "".join(proposal.old[at][1] for at in part.old)[: part.edits[0].start] if part.edits else ""
        return proposal.old[part.old.start][0], above.split()[-1:]

    def outcome_of(self, change: str) -> str:
        """A digest of what a change would leave, with the words around it. O(its paragraphs).

        Unlike its id, that stays the same when the writer rewords it, or accepts the changes beside it.
        """
        proposal = self.proposal
        part = proposal.parts[self.parts_of[change][0]]
        if part.kind not in _REWORDABLE:
            return change
        start, stop = part.new.start, proposal.parts[self.parts_of[change][-1]].new.stop
        if part.kind == REMOVED:
            later = (proposal.passages[at] for at in range(part.passage, len(proposal.passages)))
            start = stop = next(
                (each.new.start for each in later if each.state != "leaving"), len(proposal.new)
            )
        sides = ["", "" if part.edits else text_of(proposal.new, range(start, stop)), ""]
        side = 0
        for _, new, at in proposal.shown(proposal.passages[part.passage], {}) if part.edits else ():
            side = 1 if at is not None and self.change_of[at] == change else 2 * bool(side)
            sides[side] += new
        above = text_of(proposal.new, range(max(0, start - 1), start)) + sides[0]
        below = sides[2] + text_of(proposal.new, range(stop, min(stop + 1, len(proposal.new))))
        return change_id(
            self.file, above.split()[-_WORDS_AROUND:], sides[1].split(), below.split()[:_WORDS_AROUND]
        )

    def by_part(self, decisions: Mapping[str, Decision], parts: Iterable[int]) -> dict[int, Decision]:
        """A wording for several paragraphs stands in place of the first, and the others go."""
        found: dict[int, Decision] = {}
        for at in parts:
            if decision := decisions.get(id_ := self.change_of[at]):
                is_rest = isinstance(decision, tuple) and at != self.parts_of[id_][0]
                found[at] = ("edit", "") if is_rest else decision
        return found

    def settle(self, decisions: Mapping[str, Decision]) -> Paragraphs:
        return self.proposal.settle(self.by_part(decisions, self.change_of))


def _follows(proposal: Proposal, above: Part, part: Part) -> bool:
    if above.kind != part.kind or above.passage + 1 != part.passage:
        return False
    if part.kind not in (ADDED, REMOVED):
        return part.kind == MOVED and above.old.stop == part.old.start
    # Each footnote is a change of its own, to go with its mark. Its further paragraphs are indented.
    upper, lower = ("".join(proposal.sides(each)) for each in (above, part))
    return not NOTE_TEXT.match(lower) and (lower[:1].isspace() or not NOTE_TEXT.match(upper))


def sheet_of(
    file: str,
    versions: Versions,
    keys: tuple[int, int],
    ours: Paragraphs,
    outcomes: tuple[Paragraphs, Paragraphs],
) -> Steps[Sheet]:
    """`keys` are our version and theirs. `outcomes` is the merge with every conflict settled each way."""
    mine, theirs = outcomes
    turns = turns_between(versions, *keys)
    proposal = yield from mapped(worked_out(Proposal, ours, theirs), part_of(0, len(turns) + 1))  # type: ignore[arg-type]
    earlier = []
    for done, (_, key) in enumerate(turns[:-1], 1):
        share = partial(mapped, share_of_whole=part_of(done, len(turns) + 1))
        plan = yield from share(plan_merge(versions, keys[0], key, abridge=False))
        earlier.append(Proposal(ours, settled(plan.merge, "theirs") if plan else ours))
    clashes = [False] * len(proposal.parts)
    if mine != theirs:
        safe, whole = Footprint(Proposal(ours, mine)), Footprint(proposal)
        clashes = [safe.at(proposal, part) != whole.at(proposal, part) for part in proposal.parts]
    lines = split_lines("".join(text for _, text in ours))[0]
    sections = yield from mapped(outline_of(lines, len(lines), versions.markup), lambda _: 1)
    return Sheet(file, proposal, authors_of(proposal, turns, earlier), clashes, sections)
