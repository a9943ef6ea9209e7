"""Paragraphs that one side moved to another chapter. What the other side did to them follows them there.

Chapters are merged one by one, so this is done first, to the texts that they start from: the side that moved
a passage gets the merged passage, and the other side gets the old one back, which the move then removes.
"""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from editor.books.crossings import MIN_WORDS, are_alike
from editor.books.merge.dispute import Chooser, dispute, text_conflicts
from editor.diff.matching import Matching, match_identified
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.markup.registry import markup_of
from editor.reconcile.merge import settlement_of
from editor.rope.pieces import cut
from editor.store.records import random_number
from editor.text.lines import count_line_ends
from editor.text.paragraphs import split_spacing

Paragraphs = list[tuple[int, str]]
BASE, OURS, THEIRS = range(3)

_Place = tuple[str, int]
"""A chapter's id, and the index of a paragraph in one side of it."""


class ChapterSides(NamedTuple):
    """One chapter. A side that lacks it has no paragraphs."""

    path: str
    texts: tuple[Paragraphs, Paragraphs, Paragraphs]


class _Crossing(NamedTuple):
    mover: int
    origin: str
    old: range
    target: str
    new: range


def carried(chapters: Mapping[str, ChapterSides], choose: Chooser) -> dict[str, ChapterSides]:
    """The same chapters, ready to be merged one by one. Near-linear."""
    return _Carrier(chapters, choose).result()


class _Carrier:
    def __init__(self, chapters: Mapping[str, ChapterSides], choose: Chooser) -> None:
        self._chapters, self._choose = chapters, choose
        self._matchings: dict[tuple[str, int], Matching] = {
            (chapter, side): match_identified(sides.texts[BASE], sides.texts[side])
            for chapter, sides in chapters.items()
            for side in (OURS, THEIRS)
        }
        self._moves = {side: self._find_moves(side) for side in (OURS, THEIRS)}
        self._edits: dict[tuple[str, int, int], Paragraphs] = {}

    def result(self) -> dict[str, ChapterSides]:
        for side in OURS, THEIRS:
            for crossing in self._crossings(side):
                self._carry(crossing)
        return {
            chapter: sides._replace(
                texts=(sides.texts[BASE], self._edited(chapter, OURS), self._edited(chapter, THEIRS))
            )
            for chapter, sides in self._chapters.items()
        }

    def _edited(self, chapter: str, side: int) -> Paragraphs:
        paragraphs = enumerate(self._chapters[chapter].texts[side])
        return [each for at, own in paragraphs for each in self._edits.get((chapter, side, at), [own])]

    def _at(self, side: int, place: _Place) -> tuple[int, str]:
        return self._chapters[place[0]].texts[side][place[1]]

    def _find_moves(self, side: int) -> dict[_Place, _Place]:
        lost: list[_Place] = []
        gained: list[_Place] = []
        for chapter, sides in self._chapters.items():
            old, new = sides.texts[BASE], sides.texts[side]
            same, kin = self._matchings[chapter, side]
            # A paragraph also keeps its identity by mere place, which says nothing of where its words went.
            pairs = [(n, o) for n, o in enumerate(same) if o is not None and are_alike(old[o][1], new[n][1])]
            stayed, known = {o for _, o in (*pairs, *kin)}, {n for n, _ in (*pairs, *kin)}
            lost += [(chapter, at) for at in range(len(old)) if at not in stayed]
            gained += [(chapter, at) for at in range(len(new)) if at not in known]
        if not lost or not gained:
            return {}
        olds, news = [self._at(BASE, each) for each in lost], [self._at(side, each) for each in gained]
        return {
            lost[o]: gained[n]
            for n, o in enumerate(match_identified(olds, news).same)
            if o is not None
            and lost[o][0] != gained[n][0]
            and (olds[o][0] == news[n][0] or are_alike(olds[o][1], news[n][1]))
        }

    def _crossings(self, side: int) -> Iterator[_Crossing]:
        rivals = self._moves[OURS + THEIRS - side]

        def run_of(item: tuple[int, tuple[_Place, _Place]]) -> tuple[object, ...]:
            count, (old, new) = item
            rival = rivals.get(old)
            return old[0], new[0], old[1] - count, new[1] - count, rival and (rival[0], rival[1] - count)

        for _, items in groupby(enumerate(sorted(self._moves[side].items())), run_of):
            run = [move for _, move in items]
            (origin, start), (target, new_start) = run[0]
            is_sure = sum(len(self._at(BASE, old)[1].split()) for old, _ in run) >= MIN_WORDS
            if is_sure or self._at(BASE, run[0][0])[0] == self._at(side, run[0][1])[0]:
                yield _Crossing(
                    side,
                    origin,
                    range(start, start + len(run)),
                    target,
                    range(new_start, new_start + len(run)),
                )

    def _carry(self, crossing: _Crossing) -> None:
        mover, origin, old, target, new = crossing
        other = OURS + THEIRS - mover
        base = [self._at(BASE, (origin, at)) for at in old]
        moved = [self._at(mover, (target, at)) for at in new]
        if rival := self._moves[other].get((origin, old.start)):
            if mover == OURS and rival[0] != target:
                self._choose_place(crossing, rival, base)
            return
        left = self._successors(origin, other, old)
        stayed = [self._at(other, (origin, at)) for at in left]
        if _bodies(stayed) == _bodies(base):
            return
        merged = self._merged(crossing, base, *((moved, stayed) if mover == OURS else (stayed, moved)))
        if merged:
            merged[-1] = merged[-1][0], split_spacing(merged[-1][1])[0] + split_spacing(moved[-1][1])[1]
        self._put(target, mover, list(new), merged)
        self._put(origin, other, left, base)

    def _successors(self, chapter: str, side: int, old: range) -> list[int]:
        """What a side made of some paragraphs of the base, with all that it wrote among them."""
        same, kin = self._matchings[chapter, side]
        heirs = [
            n for n, o in (*enumerate(same), *kin) if o is not None and o in old and same[n] in (None, *old)
        ]
        if not heirs:
            return []
        is_to_end = old.stop == len(self._chapters[chapter].texts[BASE])
        start, stop = min(heirs) if old.start else 0, len(same) if is_to_end else max(heirs) + 1
        arrived = {at for target, at in self._moves[side].values() if target == chapter}
        return [n for n in range(start, stop) if (same[n] is None or same[n] in old) and n not in arrived]

    def _merged(
        self, crossing: _Crossing, base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
    ) -> Paragraphs:
        is_moved_here = crossing.mover == OURS
        chapter, at = (
            (crossing.target, crossing.new.start) if is_moved_here else (crossing.origin, crossing.old.start)
        )
        path, texts = self._chapters[chapter]
        line = sum(count_line_ends(text) for _, text in texts[OURS][:at])
        if not ours or not theirs:
            reason = "one moved this to another chapter and the other deleted it"
            choice = self._choose(dispute(path, "text", reason, map(_joined, (base, ours, theirs)), line))
            if isinstance(choice, str):
                return {"mine": ours, "theirs": theirs}.get(choice, ours or theirs)
            return [(random_number(), text) for text, _ in cut(choice[1], True) if text.strip()]
        merge = merge_paragraphs(base, ours, theirs, markup_of(path.rpartition("/")[2]))
        choices = [self._choose(each) for each in text_conflicts(path, merge, ours, line)]
        settled = merge.settle([settlement_of(choice) for choice in choices])
        return [(each.id or random_number(), each.text) for each in settled]

    def _choose_place(self, crossing: _Crossing, rival: _Place, base: Paragraphs) -> None:
        path, texts = self._chapters[crossing.target]
        ours, theirs = list(crossing.new), list(range(rival[1], rival[1] + len(crossing.new)))
        reason = f"each moved this to a different chapter, {path} and {self._chapters[rival[0]].path}"
        mine, other = [texts[OURS][at] for at in ours], [self._at(THEIRS, (rival[0], at)) for at in theirs]
        line = sum(count_line_ends(text) for _, text in texts[OURS][: ours[0]])
        choice = self._choose(dispute(path, "text", reason, map(_joined, (base, mine, other)), line))
        if choice == "theirs":
            self._put(crossing.target, OURS, ours, [])
        elif choice != "both":
            self._put(rival[0], THEIRS, theirs, [])
        if not isinstance(choice, str):
            text = split_spacing(choice[1])[0] + split_spacing(mine[-1][1])[1] if choice[1].strip() else ""
            self._put(crossing.target, OURS, ours, [(random_number(), each) for each, _ in cut(text, True)])

    def _put(self, chapter: str, side: int, indexes: list[int], paragraphs: Paragraphs) -> None:
        for at in indexes:
            self._edits[chapter, side, at] = paragraphs if at == indexes[0] else []


def _bodies(paragraphs: Paragraphs) -> list[str]:
    return [text.strip() for _, text in paragraphs]


def _joined(paragraphs: Paragraphs) -> str:
    return "".join(text for _, text in paragraphs)


def reads_same(one: Paragraphs, other: Paragraphs) -> bool:
    return _bodies(one) == _bodies(other)
