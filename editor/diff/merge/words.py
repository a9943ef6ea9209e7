"""Merging two rewordings of one passage, a sentence at a time and within it word by word."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from editor.diff.alignment import Edit, find_edits, slack_above
from editor.diff.merge.frame import three_way, with_ending
from editor.diff.merge.spacing import WordIndexes, lay_out
from editor.diff.sentences import Sentences
from editor.diff.tokens import Tokens, is_break, is_word, plain_words, tokenize
from editor.text.paragraphs import BLANK, split_spacing

OURS, THEIRS = 1, 2  # positions in a `WordIndexes`, after the base

_TOUCH_UP_WORDS = 2  # changing this many words of a sentence is never a rewrite
_REWRITTEN = 0.5  # one side replaced this share of a sentence: nothing of the other's can be trusted to fit
_REWORKED = 0.25  # both changed this share: they are two rewrites


class WordMerge(NamedTuple):
    """The merged passage twice: with our wording of each sentence that clashes, and with theirs."""

    clean: bool
    favouring_mine: str
    favouring_theirs: str


class _Change(NamedTuple):
    """An edit of the base by one side. It could as well start at `reach`, where words repeat.

    `sentences` is the range of those that it touches: empty if it adds whole ones between them.
    """

    edit: Edit
    side: int
    reach: int
    removed: list[str]
    added: list[str]
    sentences: tuple[int, int]

    @property
    def effect(self) -> tuple[int, int, tuple[str, ...]]:
        return self.edit.old_start, self.edit.old_stop, tuple(self.added)

    @property
    def word_count(self) -> int:
        """How many words it changes. Capitals, quotes and hyphens are not words."""
        old, new = ([item for item in items if is_word(item)] for items in (self.removed, self.added))
        return 0 if plain_words(" ".join(old)) == plain_words(" ".join(new)) else max(len(old), len(new))


def merge_words(base: str, ours: str, theirs: str) -> WordMerge:
    """Apply both sides' changes to `base`, where that is safe. Spacing never conflicts."""
    # The closing blank line is set aside, or a join on one side and a deletion on the other could take it.
    bodies, endings = zip(*map(split_spacing, (base, ours, theirs)), strict=True)
    versions = tokenize(bodies[0]), tokenize(bodies[1]), tokenize(bodies[2])
    items = versions[0].items
    sentences = Sentences(versions[0])
    changes = [*_changes(versions, OURS, sentences), *_changes(versions, THEIRS, sentences)]
    counts = [Counter(version.items) for version in versions]
    agreed: list[_Change] = []
    disputed: list[_Change] = []
    for sentence, group in _by_sentence(changes):
        chosen = _reconcile(group, sum(map(is_word, items[sentence.start : sentence.stop])))
        if chosen is None or any(_undoes_a_deletion(change, counts) for change in chosen):
            disputed += group
        else:
            agreed += chosen

    def text_with(made: list[_Change]) -> str:
        text = lay_out(_apply(made, changes, len(items)), versions)
        return with_ending(text, three_way(*endings)) if text.strip(BLANK) else ""

    if not disputed:
        merged = text_with(agreed)
        return WordMerge(True, merged, merged)
    mine, others = (text_with(agreed + [c for c in disputed if c.side == side]) for side in (OURS, THEIRS))
    return WordMerge(False, mine, others)


def _changes(versions: tuple[Tokens, Tokens, Tokens], side: int, sentences: Sentences) -> Iterator[_Change]:
    old, new = versions[0].items, versions[side].items
    new_sentences = Sentences(versions[side])

    def is_whole(edit: Edit) -> bool:
        return all(map(sentences.is_boundary, edit[:2])) and all(map(new_sentences.is_boundary, edit[2:]))

    above = 0
    for found in find_edits(old, new):
        slack = slack_above(found, old, new, found.old_start - above)
        shifted = (Edit(*(bound - shift for bound in found)) for shift in range(slack + 1))
        whole = next(filter(is_whole, shifted), None)
        edit, reach = (whole, whole.old_start) if whole else (found, found.old_start - slack)
        start, stop, new_start, new_stop = edit
        span = sentences.around(start, stop)
        if not span and not whole:
            ends_the_last = start > 0 and (stop == len(old) or new_sentences.is_boundary(new_stop))
            span = sentences.around(start - 1, stop) if ends_the_last else sentences.around(start, stop + 1)
        yield _Change(edit, side, reach, old[start:stop], new[new_start:new_stop], (span.start, span.stop))
        above = stop


def _by_sentence(changes: list[_Change]) -> Iterator[tuple[range, list[_Change]]]:
    """Group the changes that touch the same sentences of the base, or could stand in the same place."""
    group: list[_Change] = []
    start = stop = 0
    for change in sorted(changes, key=lambda change: (change.sentences[0], change.edit)):
        first, last = change.sentences
        if group and first >= stop and not any(_collide(change, other) for other in group):
            yield range(start, stop), group
            group = []
        start, stop = (start, max(stop, last)) if group else (first, last)
        group.append(change)
    if group:
        yield range(start, stop), group


def _collide(one: _Change, other: _Change) -> bool:
    """Whether two sides' changes overlap, or meet and would repeat each other or stand in no known order."""
    if one.side == other.side or not _meet(one, other):
        return False
    overlap = one.edit.old_start < other.edit.old_stop and other.edit.old_start < one.edit.old_stop
    if overlap or not (one.removed or other.removed):
        return True
    fewer, more = sorted((list(filter(is_word, change.added)) for change in (one, other)), key=len)
    return bool(fewer) and fewer in (more[: len(fewer)], more[-len(fewer) :])


def _meet(one: _Change, other: _Change) -> bool:
    return max(one.reach, other.reach) <= min(one.edit.old_stop, other.edit.old_stop)


def _adjoin(one: _Change, other: _Change) -> bool:
    """Whether no item parts two changes of words, or new punctuation from words that the other deleted."""
    if not _meet(one, other):
        return False
    slight, weighty = sorted((one, other), key=lambda change: change.word_count)
    marks_a_gap = not slight.removed and not weighty.added and not all(map(is_break, slight.added))
    return slight.word_count > 0 or marks_a_gap


def _reconcile(group: list[_Change], word_count: int) -> list[_Change] | None:
    """The changes to make in one sentence, or None if the sides clash there."""
    ours, theirs = ([change for change in group if change.side == side] for side in (OURS, THEIRS))
    if not ours or not theirs:
        return group
    for lesser, greater in ((theirs, ours), (ours, theirs)):
        if _all_within(lesser, greater):
            return greater
    shared = {change.effect for change in ours} & {change.effect for change in theirs}
    own = sorted(change for change in group if change.effect not in shared)
    if any(a.side != b.side and (_collide(a, b) or _adjoin(a, b)) for a, b in pairwise(own)):
        return None
    if _are_rewrites(own, word_count):
        return None
    return own + [change for change in ours if change.effect in shared]


def _all_within(lesser: list[_Change], greater: list[_Change]) -> bool:
    """Whether one side made all of the other's changes, and perhaps went further."""
    at = 0
    for change in lesser:
        while at < len(greater) - 1 and greater[at].edit.old_stop < change.edit.old_stop:
            at += 1
        if not _is_within(change, greater[at]):
            return False
    return True


def _is_within(change: _Change, wider: _Change) -> bool:
    if not wider.edit.old_start <= change.edit.old_start <= change.edit.old_stop <= wider.edit.old_stop:
        return False
    if not change.added:
        return not wider.added
    count = len(change.added)
    opens = change.edit.old_start == wider.edit.old_start and wider.added[:count] == change.added
    closes = change.edit.old_stop == wider.edit.old_stop and wider.added[-count:] == change.added
    return opens or closes


def _are_rewrites(changes: list[_Change], word_count: int) -> bool:
    """Whether the changes amount to rival versions of the sentence, which no mixture would honour."""
    of_words = [change for change in changes if change.word_count]
    sides = [[change for change in of_words if change.side == side] for side in (OURS, THEIRS)]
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


def _undoes_a_deletion(change: _Change, counts: list[Counter[str]]) -> bool:
    """Whether it only moves here a word that the other side deleted, so that the word would come back."""
    base, own, other = counts[0], counts[change.side], counts[OURS + THEIRS - change.side]
    return any(not other[item] and own[item] <= base[item] and is_word(item) for item in change.added)


def _apply(made: list[_Change], changes: list[_Change], base_count: int) -> list[WordIndexes]:
    """The merged items, each as its index in every version that has it, between an opening and an end."""
    indexes = [_indexes_in(side, changes, base_count) for side in (OURS, THEIRS)]
    starts = {(change.effect, change.side): change.edit.new_start for change in changes}
    places: list[WordIndexes] = [(-1, -1, -1)]
    at = 0
    for change in sorted(made):
        places += [(b, indexes[0][b], indexes[1][b]) for b in range(at, change.edit.old_start)]
        o, t = starts.get((change.effect, OURS)), starts.get((change.effect, THEIRS))
        places += [
            (None, None if o is None else o + k, None if t is None else t + k)
            for k in range(len(change.added))
        ]
        at = change.edit.old_stop
    return places + [(b, indexes[0][b], indexes[1][b]) for b in range(at, base_count + 1)]


def _indexes_in(side: int, changes: list[_Change], base_count: int) -> list[int | None]:
    """Where each item of the base, and its end, stands in one side."""
    indexes: list[int | None] = []
    at = 0
    for change in changes:
        if change.side == side:
            indexes += [*range(at, change.edit.new_start), *[None] * len(change.removed)]
            at = change.edit.new_stop
    return [*indexes, *range(at, at + base_count + 1 - len(indexes))]
