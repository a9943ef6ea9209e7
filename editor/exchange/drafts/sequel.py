"""Telling that a returned file goes on from one that was received before.

An editor often keeps working in the same copy. Its mark still names the version that was sent, but a fork
from there would offer every old change again, the rejected ones too.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from editor.exchange.drafts.base import Pairs
from editor.exchange.drafts.history import RECEIVED, DraftHistory
from editor.exchange.word.reader import UNKNOWN_AUTHOR
from editor.text.paragraphs import split_paragraphs

_MOST_CANDIDATES = 20


class Sequel(NamedTuple):
    parent: int
    """The received version that it goes on from."""
    first: int
    """The first stage that holds that version's changes."""
    author: str
    """Whoever did something new, up to and in that stage."""


def find_sequel(history: DraftHistory, base: int, stages: Sequence[tuple[str, list[str]]]) -> Sequel | None:
    """`stages` are authors, each with the texts so far. O(text) for each earlier return.

    It must hold all of an earlier return's changes, or most of them if its authors are here too. A file
    that is received again gets the answer that it got before.
    """
    if not (returns := _returns(history, base)):
        return None
    sent = [each.text for each in history.sources(base)]
    changes = [_changes(sent, texts) for _, texts in stages]
    authors = {author for author, _ in stages} - {UNKNOWN_AUTHOR}
    best, held = None, Pairs()
    earlier = {key: [each.text for each in history.sources(key)] for key in list(returns)[-_MOST_CANDIDATES:]}
    versions = history.forks.versions
    repeats = {versions[key].fork_id for key, texts in earlier.items() if texts == stages[-1][1]}
    for key, texts in takewhile(lambda each: versions[each[0]].fork_id not in repeats, earlier.items()):
        own = _changes(sent, texts)
        shared = own & changes[-1]
        is_held = shared == own or (2 * shared.total() > own.total() and returns[key] <= authors)
        if is_held and shared and shared.total() >= held.total():
            best, held = key, shared
    if best is None:
        return None
    first = next(at for at, each in enumerate(changes) if held <= each)
    steps = zip(stages[: first + 1], [Pairs(), *changes], changes, strict=False)
    names = dict.fromkeys(author for (author, _), before, after in steps if after - before - held)
    return Sequel(best, first, ", ".join(names) or stages[first][0])


def _returns(history: DraftHistory, base: int) -> dict[int, set[str]]:
    """The received versions that descend from the base, oldest first, with all who wrote them."""
    versions = history.forks.versions
    later = takewhile(lambda each: each.order > versions[base].order, versions.store.log.newest_first())
    found: dict[int, set[str]] = {base: set()}
    for each in reversed([each for each in later if each.kind == RECEIVED]):
        if each.parents[0] in found:
            found[each.key] = found[each.parents[0]] | {versions[each.key].author}
    del found[base]
    return found


def _changes(old: list[str], new: list[str]) -> Pairs:
    """The pairs of neighbouring words that came, and those that went."""

    def pairs(paragraphs: Counter[str]) -> Pairs:
        return Counter(pair for each in paragraphs.elements() for pair in pairwise(["", *each.split(), ""]))

    before, after = (
        Counter(each for text in texts for each in split_paragraphs(text)) for texts in (old, new)
    )
    went, came = pairs(before - after), pairs(after - before)
    sides = ("+", came - went), ("-", went - came)
    return Counter({(sign, *pair): count for sign, side in sides for pair, count in side.items()})
