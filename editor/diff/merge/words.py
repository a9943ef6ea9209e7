"""Merging two rewordings of some paragraphs, a sentence at a time and within it word by word."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.diff.merge.changes import OURS, SIDES, THEIRS, SideChanges, SideEdit
from editor.diff.merge.disagreement import Disagreement, DisputedSentences, Reason
from editor.diff.merge.frame import with_ending
from editor.diff.merge.meaning import find_distortions
from editor.diff.merge.rivals import Group, Referee, by_sentence
from editor.diff.merge.spacing import Spacing, WordIndexes
from editor.diff.sentences import Sentences
from editor.diff.tokens import WordRun, is_break, word_runs
from editor.diff.wording import Wording
from editor.text.lines import usual_line_end
from editor.text.paragraphs import BLANK

_Spans = tuple[range, range, range]
"""Items of the base, ours and theirs that answer to one another."""


class _Part(NamedTuple):
    """A group, its items in each version, and the changes to make there: None if it is a clash."""

    group: Group
    spans: _Spans
    agreed: list[SideEdit] | None


class WordMerge:
    """Both sides' changes to a wording. The versions lack their closing line ends, which are `ending`.

    A sentence that gains or loses one of the `doubted` runs is a clash, whoever changed it.
    """

    def __init__(self, versions: Sequence[Wording], ending: str, doubted: Collection[WordRun] = ()) -> None:
        self._versions, self._ending, base = versions, ending, versions[0]
        self._sentences = Sentences(base)
        self._revisions = {side: SideChanges(base, self._sentences, versions[side], side) for side in SIDES}
        self._new_gaps = {side: revision.new_gaps() for side, revision in self._revisions.items()}
        self._changes = [change for side in SIDES for change in self._revisions[side].changes]
        self._referee = Referee(base, self._revisions)
        self._parts = self._with_spans(
            [(each, self._referee.agreed(each)) for each in by_sentence(self._changes)]
        )
        self._dispute([part.group for part in self._parts if doubted and self._moves(part.spans, doubted)])
        self._layout = self._laid_out(self._one(0))
        if distorted := find_distortions(self._layout, versions, self._revisions):
            self._dispute([group for position in distorted for group in self._groups_at(position)])
        self._round_off()
        self._dispute([])

    def outcome(self, reason: Reason) -> str | Disagreement:
        clashing = [part.spans for part in self._parts if part.agreed is None]
        if not clashing:
            return self._text(self._layout)
        clashes = tuple(
            DisputedSentences(
                *(v.source(s.start, s.stop).strip("\r\n") for v, s in zip(self._versions, spans, strict=True))
            )
            for spans in clashing
        )
        neither, mine, theirs = (self._text(self._laid_out(self._one(at), at or OURS)) for at in range(3))
        both = mine + theirs if self._are_apart(clashing[0]) else self._text(self._laid_out(self._both))
        own = [self._text(self._laid_out(self._one(side), side, in_lines=True)) for side in SIDES]
        return Disagreement(reason, clashes, neither, mine, theirs, both, (own[0], own[1]))

    # What clashes

    def _with_spans(self, groups: list[tuple[Group, list[SideEdit] | None]]) -> list[_Part]:
        parts = []
        shifts = [0, 0, 0]
        for group, agreed in groups:
            starts = [group.start + shift for shift in shifts]
            for change in group.changes:
                shifts[change.side] += len(change.added) - len(change.removed)
            base, ours, theirs = (range(starts[at], group.stop + shifts[at]) for at in range(3))
            parts.append(_Part(group, (base, ours, theirs), agreed))
        return parts

    def _moves(self, spans: _Spans, runs: Collection[WordRun]) -> bool:
        old, mine, other = (
            {run for run in word_runs(version.source(span.start, span.stop)) if run in runs}
            for version, span in zip(self._versions, spans, strict=True)
        )
        return not old == mine == other

    def _groups_at(self, position: int) -> list[Group]:
        """Those that hold a gap of the base, or else the unchanged sentence after it."""
        groups = [part.group for part in self._parts if part.group.start <= position <= part.group.stop]
        start = max(0, min(position, len(self._versions[0].items) - 1))
        sentence = self._sentences.around(start, start + 1)
        return groups or [Group(sentence.start, sentence.stop, [])]

    def _dispute(self, groups: list[Group]) -> None:
        """Make clashes of these too, and of the other end of a move: or a choice would lose or double it."""
        decided = {group[:2]: (group, agreed) for group, _, agreed in self._parts}
        decided |= {group[:2]: (group, None) for group in groups}
        entries = [decided[bounds] for bounds in sorted(decided)]
        waiting = [at for at, (_, agreed) in enumerate(entries) if agreed is None]
        ties = _ties([group for group, _ in entries]) if waiting else {}
        while waiting:
            for at in ties.pop(waiting.pop(), ()):
                group = entries[at][0]
                ours, theirs = (
                    {each.effect for each in group.changes if each.side == side} for side in SIDES
                )
                entries[at] = entries[at] if ours == theirs else (group, None)
                waiting.append(at)
        self._parts = self._with_spans(entries)

    def _round_off(self) -> None:
        """Widen each clash until it is whole sentences on both sides too, not only in the base."""
        starts = self._sentences.starts
        boundaries = [self._revisions[side].sentences.is_boundary for side in SIDES]
        at = 0
        while at < len(self._parts):
            (start, stop, _), spans, agreed = self._parts[at]
            sides = list(zip(boundaries, spans[1:], strict=True))
            opens = start == 0 or all(is_boundary(span.start) for is_boundary, span in sides)
            closes = stop == starts[-1] or all(is_boundary(span.stop) for is_boundary, span in sides)
            if agreed is not None or (opens and closes):
                at += 1
                continue
            wider = self._sentences.around(start - (not opens), stop + (not closes))
            inside = [
                index
                for index, (group, _, _) in enumerate(self._parts)
                if index == at or (group.start < wider.stop and wider.start < group.stop)
            ]
            groups = [part.group for part in self._parts[inside[0] : inside[-1] + 1]]
            entries = [(part.group, part.agreed) for part in self._parts]
            entries[inside[0] : inside[-1] + 1] = [
                (_joined([Group(wider.start, wider.stop, []), *groups]), None)
            ]
            self._parts, at = self._with_spans(entries), inside[0]

    # The ways to settle

    def _one(self, version: int) -> Callable[[_Spans], list[WordIndexes]]:
        return lambda spans: [_only(version, index) for index in spans[version]]

    def _both(self, spans: _Spans) -> list[WordIndexes]:
        """Each sentence of mine, and after it what theirs has in its place."""
        (mine, my_keys), (others, other_keys) = (self._sentences_in(side, spans[side]) for side in SIDES)
        places = [[_only(OURS, index) for index in sentence] for sentence in mine]
        known = self._my_clashing_sentences
        for edit in reversed(find_edits(my_keys, other_keys)):
            new = [others[at] for at in range(edit.new_start, edit.new_stop) if other_keys[at] not in known]
            places.insert(edit.old_stop, [_only(THEIRS, index) for sentence in new for index in sentence])
        return [place for sentence in places for place in sentence]

    @cached_property
    def _my_clashing_sentences(self) -> set[tuple[str, ...]]:
        spans = (part.spans[OURS] for part in self._parts if part.agreed is None)
        return {key for span in spans for key in self._sentences_in(OURS, span)[1] if not is_break(key[0])}

    def _sentences_in(self, side: int, span: range) -> tuple[list[range], list[tuple[str, ...]]]:
        sentences, items = (
            self._revisions[side].sentences.within(span.start, span.stop),
            self._versions[side].items,
        )
        return sentences, [tuple(items[each.start : each.stop]) for each in sentences]

    def _are_apart(self, spans: _Spans) -> bool:
        """Whether the sides wrote paragraphs of their own here, and not two wordings of one."""
        if any(len(spans[side]) < len(self._versions[side].items) for side in SIDES):
            return False
        mine, others = ({*self._sentences_in(side, spans[side])[1]} for side in SIDES)
        has_breaks = any(is_break(key[0]) for key in mine | others)
        return (has_breaks or not spans[0]) and all(is_break(key[0]) for key in mine & others)

    def _laid_out(
        self, settled: Callable[[_Spans], list[WordIndexes]], favoured: int = OURS, *, in_lines: bool = False
    ) -> Spacing:
        ours, theirs = (self._revisions[side].indexes for side in SIDES)
        starts = {(change.effect, change.side): change.edit.new_start for change in self._changes}
        places: list[WordIndexes] = [(-1, -1, -1)]
        clashing = []
        at = 0
        for group, spans, agreed in self._parts:
            if agreed is None:
                places += [(b, ours[b], theirs[b]) for b in range(at, group.start)]
                chosen, at = settled(spans), group.stop
                clashing.append(range(len(places), len(places) + len(chosen)))
                places += chosen
            for change in sorted(agreed or (), key=lambda change: (*change.edit[:2], change.side)):
                places += [(b, ours[b], theirs[b]) for b in range(at, change.edit.old_start)]
                o, t = (starts.get((change.effect, side)) for side in SIDES)
                places += [
                    (None, None if o is None else o + k, None if t is None else t + k)
                    for k in range(len(change.added))
                ]
                at = change.edit.old_stop
        places += [(b, ours[b], theirs[b]) for b in range(at, len(ours))]
        line_end, own_lines = usual_line_end(self._ending), clashing if in_lines else []
        return Spacing(
            places, self._versions, self._new_gaps, line_end, favoured=favoured, own_lines=own_lines
        )

    def _text(self, layout: Spacing) -> str:
        text = layout.text()
        return with_ending(text, self._ending) if text.strip(BLANK) else ""


def _only(version: int, index: int) -> WordIndexes:
    return (
        index if version == 0 else None,
        index if version == OURS else None,
        index if version == THEIRS else None,
    )


def _joined(groups: list[Group]) -> Group:
    changes = [change for group in groups for change in group.changes]
    return Group(min(group.start for group in groups), max(group.stop for group in groups), changes)


def _ties(groups: list[Group]) -> dict[int, set[int]]:
    """For the index of a group, those to or from which either side moved the same words."""
    left: dict[object, set[int]] = defaultdict(set)
    arrived: dict[object, set[int]] = defaultdict(set)
    for at, group in enumerate(groups):
        for change in group.changes:
            for holder, items in ((left, change.removed), (arrived, change.added)):
                for key in (*word_runs(" ".join(items)), *change.moved):
                    holder[key].add(at)
    ties: dict[int, set[int]] = defaultdict(set)
    for key in left.keys() & arrived.keys():
        first, *others = ends = left[key] | arrived[key]
        ties[first] |= ends
        for at in others:
            ties[at].add(first)
    return ties
