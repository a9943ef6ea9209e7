"""The exact edits between two wordings, cut so that each makes sense without the others."""

import re
from collections import Counter
from itertools import accumulate, chain
from typing import NamedTuple

from editor.diff.alignment import Edit, find_edits
from editor.diff.tokens import is_spaced_word, is_word, tokenize
from editor.text.paragraphs import split_spacing

_PAIRED = re.compile(r'\*+|_+|`+|~~|["$“”«»()\[\]{}]')
_OPENERS = {"”": "“", "»": "«", ")": "(", "]": "[", "}": "{"}
_MOST_PAIRED_ITEMS = 60
_SHORT_WORD_CHARS = 3


class TextEdit(NamedTuple):
    """Characters start..stop give way to `new`. Both reach to the kept words on either side."""

    start: int
    stop: int
    new: str


class _Items:
    def __init__(self, text: str) -> None:
        self.text = text
        self.items, gaps = tokenize(split_spacing(text)[0])
        lengths = chain.from_iterable(zip(map(len, gaps), map(len, self.items), strict=False))
        self._edges = [*accumulate(lengths, initial=0), len(text)]

    def span(self, start: int, stop: int) -> tuple[int, int]:
        """Of some items with the gaps around them; for none, the gap before `start`."""
        return self._edges[2 * start], self._edges[2 * stop + 1]

    def between(self, start: int, stop: int) -> str:
        return self.text[slice(*self.span(start, stop))]


def edits_between(old: str, new: str) -> list[TextEdit]:
    """Ascending, with a kept word or sign between any two. Making them all gives `new`."""
    before, after = _Items(old), _Items(new)
    found, i, j = [], 0, 0
    end = Edit(len(before.items) + 1, 0, len(after.items) + 1, 0)
    for edit in [*_gathered(find_edits(before.items, after.items), before, after), end]:
        for at in range(edit.old_start - i):
            if (gap := after.between(j + at, j + at)) != before.between(i + at, i + at):
                found.append(TextEdit(*before.span(i + at, i + at), gap))
        if edit is not end:
            found.append(TextEdit(*before.span(*edit[:2]), after.between(*edit[2:])))
        i, j = edit.old_stop + 1, edit.new_stop + 1
    return found


def reworded(text: str, edit: TextEdit, words: str) -> str:
    """What stands in place of the edit if it is given other words: those, with the spacing around them."""
    old = text[edit.start : edit.stop]
    model = edit.new if edit.new.strip() else old
    lead, trail = model[: len(model) - len(model.lstrip())], model[len(model.rstrip()) :]
    if not (words := words.strip()):
        bare = [each for each in (edit.new, old) if not each.strip()]
        return bare[0] if bare else trail if edit.start else lead
    if not lead and is_spaced_word(text[edit.start - 1 : edit.start]) and is_spaced_word(words):
        lead = " "
    if not trail and is_spaced_word(text[edit.stop : edit.stop + 1]) and is_spaced_word(words[-1]):
        trail = " "
    return lead + words + trail


def _gathered(edits: list[Edit], before: _Items, after: _Items) -> list[Edit]:
    """One edit is made of two that a stray word parts, and of those that open and close a bracket."""
    gathered: list[Edit] = []
    at = 0
    while at < len(edits):
        first, last = edits[at], _closing(edits, at, before, after)
        edit = edits[last]._replace(old_start=first.old_start, new_start=first.new_start)
        if gathered and _is_one_phrase(gathered[-1], edit, before.items):
            above = gathered.pop()
            edit = edit._replace(old_start=above.old_start, new_start=above.new_start)
        gathered.append(edit)
        at = last + 1
    return gathered


def _is_one_phrase(above: Edit, below: Edit, items: list[str]) -> bool:
    kept = items[above.old_stop : below.old_start]
    sizes = [max(each.old_stop - each.old_start, each.new_stop - each.new_start) for each in (above, below)]
    return len(kept) == 1 and is_word(kept[0]) and len(kept[0]) <= _SHORT_WORD_CHARS and min(sizes) > 1


def _closing(edits: list[Edit], first: int, before: _Items, after: _Items) -> int:
    """The edit that completes the pairs of signs which this one leaves open; failing that, this one."""
    balance: Counter[str] = Counter()
    for at in range(first, len(edits)):
        edit = edits[at]
        if edit.old_start - edits[first].old_stop > _MOST_PAIRED_ITEMS:
            break
        for text, weight in (before.between(*edit[:2]), -1), (after.between(*edit[2:]), 1):
            for sign in _PAIRED.findall(text):
                balance[_OPENERS.get(sign, sign)] += -weight if sign in _OPENERS else weight
        if not any(count if sign in _OPENERS.values() else count % 2 for sign, count in balance.items()):
            return at
    return first
