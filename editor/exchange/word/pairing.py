"""Which words of a new story are words of an old one."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from editor.diff.alignment import find_edits, longest_rise
from editor.diff.matching import match_paragraphs
from editor.exchange.word.story import NOTE, Note, StoryParagraph, key_of, notes_of

_UNSPACED = "\u2e80-\u9fff\uf900-\ufaff"
_TOKEN = re.compile(rf"\[Image[^]\r]*\]|[^\W{_UNSPACED}][^\W{_UNSPACED}]*[\u0300-\u036f]*|\S")
_PLAINLY_SAME = 90
_END = "\r"
"""Parts paragraphs in a stream. No story's text has one."""


class KeptText(NamedTuple):
    """`length` characters from `start` of a new paragraph stood at `old_start` of old paragraph `old`."""

    start: int
    length: int
    old: int
    old_start: int


class ParagraphGroup(NamedTuple):
    """Paragraphs that gave way to others. Words pass between the two sides, and to no other group."""

    olds: list[int]
    news: list[int]


class Pairing:
    """Near-linear in the text."""

    def __init__(self, old: Sequence[StoryParagraph], new: Sequence[StoryParagraph]) -> None:
        self.old, self.new = old, new
        self.equal: dict[int, int] = {}
        """For each new paragraph that is unchanged and in its place, the old one."""
        self.same: dict[int, int] = {}
        """For each other that is recognisably an old one, that one."""
        self.moved: set[int] = set()
        self.groups: list[ParagraphGroup] = []
        edits = find_edits([key_of(each) for each in old], [key_of(each) for each in new])
        olds = [index for edit in edits for index in range(edit.old_start, edit.old_stop)]
        news = [index for edit in edits for index in range(edit.new_start, edit.new_stop)]
        self.equal = dict(zip(_others(news, len(new)), _others(olds, len(old)), strict=True))
        if olds and news:
            before, after = [each.text for each in old], [each.text for each in new]
            for i, i_stop, j, j_stop in edits:  # most edits are a few words in place, and need no search
                for one, other in zip(range(i, i_stop), range(j, j_stop), strict=False):
                    if i_stop - i == j_stop - j and ratio(
                        before[one], after[other], score_cutoff=_PLAINLY_SAME
                    ):
                        after[other] = before[one]
            same = match_paragraphs(before, after).same
            changed = set(olds)
            self.same = {j: was for j in news if (was := same[j]) is not None and was in changed}
        regions = []
        for edit in edits:
            here = range(edit.new_start, edit.new_stop)
            near = [j for j in here if edit.old_start <= self.same.get(j, -1) < edit.old_stop]
            still = [near[at] for at in longest_rise([self.same[j] for j in near])]
            self.moved |= {j for j in here if j in self.same} - set(still)
            regions.append((edit, still))
        gone = {self.same[j] for j in self.moved}
        for edit, still in regions:
            cuts = [
                (self.same[j], j)
                for k, j in pairwise(still)
                if (self.same[k] + 1, k + 1) == (self.same[j], j)
            ]
            for (i, j), (i_stop, j_stop) in pairwise([edit[::2], *cuts, edit[1::2]]):
                own = [each for each in range(i, i_stop) if each not in gone]
                self.groups.append(
                    ParagraphGroup(own, [each for each in range(j, j_stop) if each not in self.moved])
                )
        self.groups += [ParagraphGroup([self.same[j]], [j]) for j in sorted(self.moved)]

    def kept(self, group: ParagraphGroup) -> dict[int, list[KeptText]]:
        """For each of the group's new paragraphs, in order, what it kept. Chance likenesses are left out."""
        found: dict[int, list[KeptText]] = {j: [] for j in group.news}
        if not (group.olds and group.news):
            return found
        old, new = _Stream(self.old, group.olds), _Stream(self.new, group.news)
        shares: Counter[tuple[int, int]] = Counter()
        for old_start, start, length in _common(old, new):
            for part in new.text[start : start + length].split(_END):
                if part:
                    (i, old_at), (j, at) = old.place(old_start), new.place(start)
                    found[j].append(KeptText(at, len(part), i, old_at))
                    shares[i, j] += len(part)
                old_start, start = old_start + len(part) + 1, start + len(part) + 1
        is_sole = len(group.olds) == len(group.news) == 1
        chance = {
            (i, j)
            for (i, j), share in shares.items()
            if 2 * share < min(old.lengths[i], new.lengths[j]) and self.same.get(j) != i and not is_sole
        }
        return {j: [each for each in parts if (each.old, j) not in chance] for j, parts in found.items()}


def _others(indexes: list[int], count: int) -> list[int]:
    return sorted(set(range(count)).difference(indexes))


class _Stream:
    def __init__(self, paragraphs: Sequence[StoryParagraph], indexes: list[int]) -> None:
        texts = [paragraphs[index].text for index in indexes]
        self.text, self._indexes = _END.join(texts), indexes
        self.lengths = dict(zip(indexes, map(len, texts), strict=True))
        self._starts = list(accumulate((len(text) + 1 for text in texts), initial=0))
        matches = list(_TOKEN.finditer(self.text))
        self.spans = [each.span() for each in matches]
        self.tokens = [each[0] for each in matches]
        if NOTE in self.text:
            notes = iter(notes_of(paragraphs[index] for index in indexes))
            self.tokens = [NOTE + next(notes).label if each == NOTE else each for each in self.tokens]

    def place(self, offset: int) -> tuple[int, int]:
        at = bisect_right(self._starts, offset) - 1
        return self._indexes[at], offset - self._starts[at]


def _common(old: _Stream, new: _Stream) -> list[tuple[int, int, int]]:
    """(old offset, new offset, length) of what both have: whole words, and the like space beside them."""
    found: list[tuple[int, int, int]] = []

    def keep(old_start: int, start: int, length: int) -> None:
        if found and (found[-1][0] + found[-1][2], found[-1][1] + found[-1][2]) == (old_start, start):
            found[-1] = *found[-1][:2], found[-1][2] + length
        elif length:
            found.append((old_start, start, length))

    old_at = at = 0
    ends = len(old.text), len(new.text), 0
    for old_start, start, length in [*_common_words(old, new), ends]:
        before, after = old.text[old_at:old_start], new.text[at:start]
        head = _like_space(before, after)
        tail = _like_space(before[head:][::-1], after[head:][::-1])
        keep(old_at, at, head)
        keep(old_start - tail, start - tail, tail + length)
        old_at, at = old_start + length, start + length
    return found


def _like_space(one: str, other: str) -> int:
    count = 0
    while count < min(len(one), len(other)) and one[count] == other[count] and one[count].isspace():
        count += 1
    return count


def _common_words(old: _Stream, new: _Stream) -> Iterator[tuple[int, int, int]]:
    i = j = 0
    ends = len(old.tokens), 0, len(new.tokens), 0
    for old_start, old_stop, _, new_stop in [*find_edits(old.tokens, new.tokens), ends]:
        if count := old_start - i:
            first, last, start = old.spans[i][0], old.spans[old_start - 1][1], new.spans[j][0]
            if old.text[first:last] == new.text[start : new.spans[j + count - 1][1]]:
                yield first, start, last - first
            else:
                for (first, last), (start, _) in zip(old.spans[i:old_start], new.spans[j:], strict=False):
                    yield first, start, last - first
        i, j = old_stop, new_stop


def note_text(note: Note) -> str:
    return " ".join([paragraph.text for paragraph in note.paragraphs])


def with_labels_of(
    old: Sequence[StoryParagraph], new: Sequence[StoryParagraph], taken: set[str]
) -> list[StoryParagraph]:
    """The new story, where each note has the label of the old note that it is, or a number not `taken`."""
    olds, news = notes_of(old), notes_of(new)
    if not news:
        return list(new)
    same = iter(match_paragraphs([note_text(each) for each in olds], [note_text(each) for each in news]).same)
    number = max((int(each) for each in taken if re.fullmatch("[0-9]{1,9}", each)), default=0)
    found = []
    for paragraph in new:
        runs = list(paragraph.runs)
        for at, run in enumerate(runs):
            if run.note:
                index = next(same)
                number += index is None
                label = str(number) if index is None else olds[index].label
                runs[at] = run._replace(note=run.note._replace(label=label))
        found.append(paragraph._replace(runs=runs))
    return found
