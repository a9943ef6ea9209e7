"""When two sides' changes to a sentence can both stand, and when they are rivals."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, product, takewhile
from typing import NamedTuple

from editor.diff.merge.changes import OURS, SIDES, THEIRS, SideChanges, SideEdit
from editor.diff.tokens import is_break, is_word, plain_words
from editor.diff.wording import Wording

_TOUCH_UP_WORDS = 2  # changing this many words of a sentence is never a rewrite
_REWRITTEN = 0.5  # one side replaced this share of a sentence: nothing of the other's can be trusted to fit
_REWORKED = 0.25  # both changed this share: they are two rewrites
_ALIKE = 0.5  # two new list items with this share of their words in common are one, worded twice
_NEGATION = re.compile(
    r"n['’]t\b|\bn['’]|\b(?:not|no|never|nor|neither|none|nobody|nothing|nowhere|cannot|without|hardly"
    r"|nicht|nichts|nie|niemals|kein\w*|ne|pas|jamais|nunca|jamás|não|non|niet|geen|nooit|inte|ikke"
    r"|не|нет|ни|никогда)\b|[不没沒未無无非别勿않안못]|な い|な か っ|ま せ ん"
)


class Group(NamedTuple):
    """The base's items start..stop, which are whole sentences, and both sides' changes to them."""

    start: int
    stop: int
    changes: list[SideEdit]


def by_sentence(changes: list[SideEdit]) -> Iterator[Group]:
    """Group the changes that touch the same sentences of the base, or could stand in the same place."""
    group: list[SideEdit] = []
    start = stop = 0
    for change in sorted(changes, key=lambda change: (change.sentences[0], change.edit)):
        first, last = change.sentences
        if group and first >= stop and not any(_collide(change, other) for other in group):
            yield Group(start, stop, group)
            group = []
        start, stop = (start, max(stop, last)) if group else (first, last)
        group.append(change)
    if group:
        yield Group(start, stop, group)


class Referee:
    """Decides the groups of one wording."""

    def __init__(self, base: Wording, revisions: dict[int, SideChanges]) -> None:
        self._base, self._revisions = base, revisions
        self._counts = [Counter(base.items), *(Counter(revisions[side].wording.items) for side in SIDES)]

    def agreed(self, group: Group) -> list[SideEdit] | None:
        """The changes to make, or None if the sides clash."""
        chosen = self._reconcile(group)
        return None if chosen is None or any(map(self._undoes_a_deletion, chosen)) else chosen

    def _reconcile(self, group: Group) -> list[SideEdit] | None:
        ours, theirs = ([change for change in group.changes if change.side == side] for side in SIDES)
        if not ours or not theirs:
            return group.changes
        effects = {change.effect for change in ours} & {change.effect for change in theirs}
        shared = [change for change in ours if change.effect in effects]
        own = sorted(change for change in group.changes if change.effect not in effects)
        if len(ours) == len(theirs) == 1 and own:
            for lesser, greater in ((theirs, ours), (ours, theirs)):
                if self._goes_further(greater[0], lesser[0]):
                    return greater
            if self._are_different_entries(ours[0], theirs[0]):
                return ours + theirs
        if any(a.side != b.side and (_collide(a, b) or _adjoin(a, b)) for a, b in pairwise(own)):
            return None
        word_count = sum(map(is_word, self._base.items[group.start : group.stop]))
        if _are_rewrites(own, word_count) or _may_contradict(own, shared):
            return None
        return own + shared

    def _goes_further(self, wider: SideEdit, change: SideEdit) -> bool:
        """Whether one side did just what the other did, and added or cut whole sentences besides."""
        if not wider.edit.old_start <= change.edit.old_start <= change.edit.old_stop <= wider.edit.old_stop:
            return False
        if not change.added:
            return not wider.added and wider.is_whole
        if change.edit[:2] != wider.edit[:2]:
            return False
        count, (_, _, start, stop) = len(change.added), wider.edit
        is_boundary = self._revisions[wider.side].sentences.is_boundary
        opens = wider.added[:count] == change.added and is_boundary(start + count) and is_boundary(stop)
        closes = wider.added[-count:] == change.added and is_boundary(stop - count) and is_boundary(start)
        return opens or closes

    def _are_different_entries(self, one: SideEdit, other: SideEdit) -> bool:
        """Whether both only added rows to a table or items to a list, and none is a rival of another."""
        mine, others = (self._revisions[change.side].wording for change in (one, other))
        if one.edit[:2] != other.edit[:2] or not self._base.items:
            return False
        if rows := list(
            product(_added_blocks(one, mine, mine.rows), _added_blocks(other, others, others.rows))
        ):
            return all(_first_cell(a, mine) != _first_cell(b, others) for a, b in rows)
        bullets = _added_blocks(one, mine, mine.bullets), _added_blocks(other, others, others.bullets)
        is_level = mine.settings[one.edit.new_start].margin == others.settings[other.edit.new_start].margin
        words = ([{item.lower() for item in block if is_word(item)} for block in side] for side in bullets)
        return (
            all(bullets)
            and is_level
            and all(len(a & b) < _ALIKE * min(len(a), len(b)) for a, b in product(*words))
        )

    def _undoes_a_deletion(self, change: SideEdit) -> bool:
        """Whether it only moves here a word that the other side deleted, so that the word would come back."""
        base, own, other = (self._counts[at] for at in (0, change.side, OURS + THEIRS - change.side))
        return any(not other[item] and own[item] <= base[item] and is_word(item) for item in change.added)


def _added_blocks(change: SideEdit, wording: Wording, kind: set[int]) -> list[list[str]]:
    """The items of each block that a change adds; nothing unless it only adds whole blocks of one kind."""
    start, stop = change.edit.new_start, change.edit.new_stop
    starts = [index for index in range(start, stop) if index in wording.blocks]
    ends_block = stop == len(wording.items) or stop in wording.blocks or is_break(wording.items[stop])
    if change.removed or change.moved or starts[:1] != [start] or not ends_block or set(starts) - kind:
        return []
    return [wording.items[first:last] for first, last in pairwise([*starts, stop])]


def _first_cell(row: list[str], wording: Wording) -> list[str]:
    marks = wording.markup.cell_marks
    return list(takewhile(lambda item: item not in marks, row[row[0] in marks :]))


def _collide(one: SideEdit, other: SideEdit) -> bool:
    """Whether two sides' changes overlap, or meet and would repeat each other or stand in no known order."""
    if one.side == other.side or not _meet(one, other):
        return False
    overlap = one.edit.old_start < other.edit.old_stop and other.edit.old_start < one.edit.old_stop
    if overlap or not (one.removed or other.removed):
        return True
    if any(a.moved and b.is_whole and not b.removed for a, b in ((one, other), (other, one))):
        return True
    fewer, more = sorted((list(filter(is_word, change.added)) for change in (one, other)), key=len)
    return bool(fewer) and fewer in (more[: len(fewer)], more[-len(fewer) :])


def _meet(one: SideEdit, other: SideEdit) -> bool:
    return max(one.reach, other.reach) <= min(one.edit.old_stop, other.edit.old_stop)


def _adjoin(one: SideEdit, other: SideEdit) -> bool:
    """Whether no item parts two changes of words, or new punctuation from words that the other deleted."""
    if not _meet(one, other):
        return False
    slight, weighty = sorted((one, other), key=lambda change: change.word_count)
    marks_a_gap = not slight.removed and not weighty.added and not all(map(is_break, slight.added))
    return slight.word_count > 0 or marks_a_gap


def _are_rewrites(changes: list[SideEdit], word_count: int) -> bool:
    """Whether the changes amount to rival versions of the sentence, which no mixture would honour."""
    of_words = [change for change in changes if change.word_count]
    sides = [[change for change in of_words if change.side == side] for side in SIDES]
    if not all(sides):
        return False
    if sum(a.side != b.side for a, b in pairwise(of_words)) > 2:
        return True
    most_removed = max(sum(is_word(item) for change in side for item in change.removed) for side in sides)
    least_changed = min(sum(change.word_count for change in side) for side in sides)
    return any(
        count > _TOUCH_UP_WORDS and count >= share * word_count
        for count, share in ((most_removed, _REWRITTEN), (least_changed, _REWORKED))
    )


def _may_contradict(own: list[SideEdit], shared: list[SideEdit]) -> bool:
    """Whether both reworded the sentence, and the sum might say what one of them did not mean.

    That is so if one side's rewording contains the other's, if a negation comes or goes, and if each
    adds or cuts the same word in a different place.
    """
    sides = [[change for change in own if change.side == side and change.word_count] for side in SIDES]
    if any(sides) and any(change.word_count and change.added for change in shared):
        return True
    is_reworded = all(sides) or any(change.word_count for change in shared)
    if is_reworded and any(_negations(change.removed) != _negations(change.added) for change in own):
        return True
    mine, others = map(_gains, sides)
    return any(gain * others[word] > 0 for word, gain in mine.items())


def _negations(items: list[str]) -> int:
    return len(_NEGATION.findall(" ".join(items).lower()))


def _gains(changes: list[SideEdit]) -> Counter[str]:
    gains: Counter[str] = Counter()
    for change in changes:
        gains.update(plain_words(" ".join(filter(is_word, change.added))))
        gains.subtract(plain_words(" ".join(filter(is_word, change.removed))))
    return gains
