"""Putting the spaces and line breaks back between merged words, so that a rewrap survives a merge."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, starmap

from editor.diff.merge.changes import OURS, SIDES, THEIRS
from editor.diff.sentences import ends_sentence
from editor.diff.tokens import breaks_line, is_break, is_spaced_word, is_wide
from editor.diff.wording import SOFT, Wording, respaced
from editor.text.lines import split_lines

WordIndexes = tuple[int | None, int | None, int | None]
"""An item's index in the base, ours and theirs; None where it is not taken from that version."""


class Spacing:
    """Merged items and the gaps before them. `places` opens with -1 and closes with each version's length.

    `new_gaps` are each side's within text that it wrote anew, and stay. So do all between items that are
    taken from one version alone. The `favoured` side has its way where both changed an indent, and
    throughout the lines that hold the places in `own_lines`.
    """

    def __init__(
        self,
        places: list[WordIndexes],
        versions: Sequence[Wording],
        new_gaps: dict[int, set[int]],
        line_end: str,
        *,
        favoured: int = OURS,
        own_lines: Sequence[range] = (),
    ) -> None:
        self._versions, self._new_gaps, self._line_end, self._favoured = (
            versions,
            new_gaps,
            line_end,
            favoured,
        )
        self.borrowed: set[tuple[int, int]] = set()
        """The side and index of each gap that went to the edge of the other side's change."""
        clashing = {at for span in own_lines for at in span or [span.start - 1]}
        numbers = self._outside_empty_paragraphs(places)
        self.places = [places[at] for at in numbers]
        self.items = [self._item(place) for place in self.places]
        self.facing: list[WordIndexes] = [(None, None, None), *starmap(_facing, pairwise(self.places))]
        """For each item, the index of its gap in each version where the same item precedes it."""
        self._shared = [
            at
            for at, item in enumerate(self.items)
            if item and None not in self.places[at] and not is_break(item)
        ]
        self.gaps = [""]
        self.misindented: list[int] = []
        """The items that open a line which one side began where the other changed the margin."""
        for run in self._runs():
            if any(numbers[at - 1] in clashing for at in run):
                self.gaps += (self._own_gap(at) for at in run)
            else:
                self._space(run)
                for at in run:
                    self._follow_margin(at)

    def text(self) -> str:
        return "".join(chain.from_iterable(zip(self.gaps, self.items, strict=True)))

    def _item(self, place: WordIndexes) -> str:
        version, index = next((v, i) for v, i in zip(self._versions, place, strict=True) if i is not None)
        return version.items[index] if 0 <= index < len(version.items) else ""

    def _outside_empty_paragraphs(self, places: list[WordIndexes]) -> list[int]:
        kept, is_after_break = [0], True
        for at in range(1, len(places)):
            item = self._item(places[at])
            breaks = bool(item) and is_break(item)
            if not (breaks and is_after_break):
                kept.append(at)
            is_after_break = breaks
        return kept

    def _gaps(self, at: int) -> list[str | None]:
        pairs = zip(self._versions, self.facing[at], strict=True)
        return [None if index is None else version.gaps[index] for version, index in pairs]

    def _runs(self) -> Iterator[range]:
        """The items, cut where both sides end a line."""

        def both_break(place: WordIndexes, offset: int) -> bool:
            indexes = ((self._versions[side].gaps, place[side]) for side in SIDES)
            return all(index is not None and breaks_line(gaps[index + offset]) for gaps, index in indexes)

        start = 1
        for at, (left, right) in enumerate(pairwise(self.places), 1):
            ends_line = both_break(left, 1) or both_break(right, 0) or breaks_line(self.items[at])
            if ends_line or at == len(self.places) - 1:
                yield range(start, at + 1)
                start = at + 1

    def _space(self, run: range) -> None:
        moved = dict.fromkeys(SIDES, 0)
        for gaps in map(self._gaps, run):
            for side in SIDES:
                old, new = gaps[0], gaps[side]
                moved[side] += old is not None and new is not None and breaks_line(old) != breaks_line(new)
        leader = max(SIDES, key=moved.__getitem__)
        # Where both sides rewrapped, the one that did more is followed: a mix of both would be ragged.
        self.gaps += (self._between(at, leader if all(moved.values()) else None) for at in run)
        if moved[leader]:
            self._restore_breaks(run, leader)

    def _own_gap(self, at: int) -> str:
        gap = self._gaps(at)[self._favoured]
        return self._between(at, self._favoured) if gap is None else gap

    def _between(self, at: int, leader: int | None) -> str:
        base, ours, theirs = self.facing[at]
        if ours is not None and theirs is not None:
            side = self._prevailing(at, ours, theirs, leader)
            return self._versions[side].gaps[ours if side == OURS else theirs]
        if ours is not None:
            return self._beside_change(at, OURS, ours, leader)
        if theirs is not None:
            return self._beside_change(at, THEIRS, theirs, leader)
        return self._between_changes(at) if base is None else self._versions[0].gaps[base]

    def _prevailing(self, at: int, ours: int, theirs: int, leader: int | None) -> int:
        """Whose gap stands between two items that are neighbours on both sides."""
        base, (old, mine, other) = self.facing[at][0], self._gaps(at)
        if mine == other:
            return OURS
        before = None if base is None else self._versions[0].settings[base][:2]
        settings = self._versions[OURS].settings[ours][:2], self._versions[THEIRS].settings[theirs][:2]
        if settings[0] != settings[1]:
            return THEIRS if settings[0] == before else OURS if settings[1] == before else self._favoured
        if (ours in self._new_gaps[OURS]) != (theirs in self._new_gaps[THEIRS]):
            return OURS if ours in self._new_gaps[OURS] else THEIRS
        if old is not None and breaks_line(mine or "") != breaks_line(other or ""):
            return leader or (THEIRS if breaks_line(mine or "") == breaks_line(old) else OURS)
        return THEIRS if mine == old else OURS

    def _beside_change(self, at: int, side: int, index: int, leader: int | None) -> str:
        """At the edge of one side's change, the other may have moved a line break or changed an indent."""
        other = OURS + THEIRS - side
        base, own, rival = (self._versions[each] for each in (0, side, other))
        gap, sense = own.gaps[index], own.settings[index].sense
        may_yield = leader != side and sense == SOFT and index not in self._new_gaps[side]
        for place, offset in ((self.places[at - 1], 1), (self.places[at], 0)):
            in_base, in_other = place[0], place[other]
            if in_base is None or in_other is None or (other, in_other + offset) in self.borrowed:
                continue
            i, j = in_base + offset, in_other + offset
            old, new = base.gaps[i], rival.gaps[j]
            if respaced(base, i, rival, j):
                is_same_gap = base.items[max(0, i - 1) : i + 1] == rival.items[max(0, j - 1) : j + 1]
                yields = is_same_gap and sense == base.settings[i].sense
                yields = yields and (not offset or self._opens_in_place_of(at, side, i))
            else:
                yields = may_yield and bool(gap and new) and old != new and (gap == old or leader == other)
            if yields:
                self.borrowed.add((other, j))
                return new
        return gap

    def _opens_in_place_of(self, at: int, side: int, index: int) -> bool:
        """Whether a side's new item took an old one's place in its line, and so takes its indent too."""
        below = next(near for near in range(at, len(self.places)) if self.places[near][0] is not None)
        old, own = self.places[below][0], self.places[below][side]
        if below == at or own is None:
            return False
        return old != index or "\n" not in self._versions[side].settings[own].sense

    def _between_changes(self, at: int) -> str:
        """A change of each side meets here, so the two items are neighbours in neither."""
        (left, right), (first, second) = self.places[at - 1 : at + 1], self.items[at - 1 : at + 1]
        if not second or is_break(second):
            return ""
        ends = [(self._versions[side], i + 1) for side in SIDES if (i := left[side]) is not None]
        starts = [(self._versions[side], j) for side in SIDES if (j := right[side]) is not None]
        if not first or is_break(first):
            opening = [v.gaps[i] for v, i in [*starts, *ends] if v.opens_paragraph(i) and i < len(v.items)]
            return opening[0] if opening else ""
        for version, j in starts:
            is_title = version.opens_paragraph(j) and not ends_sentence(self.items, at)
            if version.settings[j].sense.startswith("\n") and not version.opens_paragraph(j):
                return version.gaps[j]
            if j in version.entries or (is_title and all(_ends_paragraph(*end) for end in ends)):
                return self._line_end + version.gaps[j]
        gaps = [v.gaps[i] for v, i in ends if not _ends_paragraph(v, i)]
        gaps += [v.gaps[j] for v, j in starts if not v.opens_paragraph(j)]
        is_close = "" in gaps or (not gaps and is_wide(second))
        if is_close and not (is_spaced_word(first) and is_spaced_word(second)):
            return ""
        return max([" ", *gaps], key=breaks_line)

    def _restore_breaks(self, run: range, side: int) -> None:
        """A line break that a side's rewrap put among words which the other replaced goes beside those."""
        version = self._versions[side]
        kept = [(at, index) for at in (run.start - 1, *run) if (index := self.places[at][side]) is not None]
        for (above, i), (below, j) in pairwise(kept):
            lost = [k for k in range(i + 1, j + 1) if breaks_line(version.gaps[k])]
            if j == i + 1 or not lost or any(map(breaks_line, self.gaps[above + 1 : below + 1])):
                continue
            at = above + 1 if 2 * lost[0] <= i + 1 + j else below
            own = self.facing[at][other := OURS + THEIRS - side]
            is_free = own is not None and own not in self._new_gaps[other]
            senses = {version.settings[lost[0]].sense, self._versions[other].settings[own or 0].sense}
            words = " ".join(self.items[max(1, at - 3) : at]), " ".join(self.items[at : at + 3])
            if is_free and self.gaps[at] == " " and senses == {SOFT} and version.markup.may_break(*words):
                self.gaps[at] = version.gaps[lost[0]]

    def _follow_margin(self, at: int) -> None:
        """A line that one side began takes the margin that the other gave to the text around it."""
        item, above = self.items[at], self.items[at - 1]
        opens_paragraph = not above or is_break(above)
        if not item or is_break(item) or not (opens_paragraph or breaks_line(self.gaps[at])):
            return
        facing = self.facing[at]
        sides = [(side, index) for side in SIDES if (index := facing[side]) is not None]
        if len(sides) != 1 or self.gaps[at] != self._versions[sides[0][0]].gaps[sides[0][1]]:
            return
        ((side, index),) = sides
        setting = self._versions[side].settings[index]
        margin = self._margin_near(at, side)
        if margin is None or margin == setting.margin:
            return
        if setting.sense == SOFT and not opens_paragraph:
            gap = self.gaps[at]
            self.gaps[at] = gap[: len(gap) - len(split_lines(gap)[0][-1])] + margin
        elif at > 1:
            self.misindented.append(at)

    def _margin_near(self, at: int, side: int) -> str | None:
        """The margin of the nearest words that all versions have, if only the other side changed it."""
        if not self._shared:
            return None
        near = self._shared[max(0, bisect_right(self._shared, at) - 1)]
        pairs = zip(self._versions, self.places[near], strict=True)
        margins = [version.settings[index or 0].margin for version, index in pairs]
        other = margins[OURS + THEIRS - side]
        return other if margins[0] == margins[side] != other else None


def _facing(left: WordIndexes, right: WordIndexes) -> WordIndexes:
    base, ours, theirs = [
        j if i is not None and j == i + 1 else None for i, j in zip(left, right, strict=True)
    ]
    return base, ours, theirs


def _ends_paragraph(version: Wording, index: int) -> bool:
    return index >= len(version.items) or is_break(version.items[index])
