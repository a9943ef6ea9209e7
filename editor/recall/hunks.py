"""The stretches of paragraphs in which two versions differ, and what became of each paragraph."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.diff.tokens import plain_words
from editor.rope.text import Text
from editor.text.lines import Position, position_after

_REWRITTEN_SHARE = 1 / 3
_REWRITTEN_WORDS = 5


class Touched(NamedTuple):
    """A piece of a text, and which of a version's changes holds it."""

    change: int
    piece_index: int
    text: str
    id: int


class Hunk(NamedTuple):
    """The text `old` gave way to `new`, which begins at `start` in the newer version. One may be empty."""

    start: Position
    old: str
    new: str
    piece_index: int
    """Of `start`."""
    paragraph_ids: frozenset[int]
    words_changed: int
    """The words added and the words removed, together."""
    rewritten_count: int
    """How many of its paragraphs lost a third of their words for others."""


def hunks_between(
    olds: Sequence[Touched],
    news: Sequence[Touched],
    unmatched: tuple[Sequence[Touched], Sequence[Touched]],
    new_starts: Sequence[int],
    text: Text,
) -> tuple[list[Hunk], list[Touched]]:
    """The hunks in order, and the pieces that only moved. About O(the pieces).

    `unmatched` are those of each side that the other has no copy of. `new_starts` says where each change
    begins in `text`, the newer version.
    """
    gone, fresh = ({each.piece_index for each in side} for side in unmatched)
    old_groups, new_groups = (
        {change: list(group) for change, group in groupby(side, lambda each: each.change)}
        for side in (olds, news)
    )
    hunks, moved = [], []
    for change in sorted({*old_groups, *new_groups}):
        before, after = old_groups.get(change, []), new_groups.get(change, [])
        for edit in find_edits(*([each.text.strip() for each in side] for side in (before, after))):
            lost = [each for each in before[edit.old_start : edit.old_stop] if each.piece_index in gone]
            come = after[edit.new_start : edit.new_stop]
            moved += [each for each in come if each.piece_index not in fresh]
            runs = [list(run) for is_new, run in groupby(come, lambda e: e.piece_index in fresh) if is_new]
            if lost and not runs:
                hunks.append(_hunk(text, new_starts[change] + edit.new_start, lost, []))
            ids = {each.id for each in lost}
            heir = max(runs, key=lambda run: sum(each.id in ids for each in run), default=None)
            hunks += [_hunk(text, run[0].piece_index, lost if run is heir else [], run) for run in runs]
    return hunks, moved


def _hunk(text: Text, piece_index: int, lost: list[Touched], come: list[Touched]) -> Hunk:
    old, new = ("".join(each.text for each in side) for side in (lost, come))
    ids = frozenset(each.id for each in (*lost, *come))
    added, removed = word_differences(Counter(plain_words(old)), Counter(plain_words(new)))
    rewritten_count = sum(_are_mostly_in(lost, removed))
    rewritten_count = rewritten_count and min(rewritten_count, sum(_are_mostly_in(come, added)))
    changed = removed.total() + added.total()
    return Hunk(start_of_piece(text, piece_index), old, new, piece_index, ids, changed, rewritten_count)


def word_differences(old: Counter[str], new: Counter[str]) -> tuple[Counter[str], Counter[str]]:
    """`new - old` and `old - new`, without a step in Python for each word that both have alike."""
    gains = {word: new[word] - old[word] for word, _ in old.items() ^ new.items()}
    added = Counter({word: gain for word, gain in gains.items() if gain > 0})
    return added, Counter({word: -gain for word, gain in gains.items() if gain < 0})


def _are_mostly_in(paragraphs: list[Touched], words: Counter[str]) -> Iterator[bool]:
    for paragraph in paragraphs if words.total() >= _REWRITTEN_WORDS else ():
        own = plain_words(paragraph.text)
        least = max(_REWRITTEN_WORDS, len(own) * _REWRITTEN_SHARE)
        yield words.total() >= least and (Counter(own) & words).total() >= least


def start_of_piece(text: Text, index: int) -> Position:
    """Past the last piece, the end of the text."""
    if index < text.piece_count and text.piece(index).opens_paragraph:
        return text.first_line_of_piece(index), 0
    column = 0
    for earlier in reversed(range(min(index, text.piece_count))):  # a long line may begin pieces earlier
        line_ends, width = position_after((0, 0), text.piece(earlier).text)
        column += width
        if line_ends:
            break
    return text.first_line_of_piece(index), column
