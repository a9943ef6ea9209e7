"""Changes that are two halves of one deed: a footnote's mark and its text, or words that moved."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING

from editor.diff.tokens import RUN_WORDS, plain_words

if TYPE_CHECKING:
    from editor.review.sheet import ProposedChange

NOTE_TEXT = re.compile(r" {0,3}\[\^([^\]\s]+)\]:")
_NOTE_LABEL = re.compile(r"\[\^([^\]\s]+)\]")


def companions_of(changes: Sequence["ProposedChange"]) -> dict[str, list["ProposedChange"]]:
    """By id, each change's whole group, in order; none for one that is alone or clashes. O(their words)."""
    halves: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for at, change in enumerate(changes):
        for deed, is_second in () if change.clashes else _halves(change):
            halves[deed][is_second].append(at)
    groups: dict[int, list[int]] = {}
    for firsts, seconds in halves.values():
        if len(firsts) == len(seconds) == 1:
            group = sorted({each for at in (*firsts, *seconds) for each in groups.get(at, [at])})
            groups.update(dict.fromkeys(group, group))
    return {changes[at].id: [changes[each] for each in group] for at, group in groups.items()}


def _halves(change: "ProposedChange") -> Iterator[tuple[Hashable, bool]]:
    if not change.can_reword:
        return
    for comes, (words, others) in enumerate(((change.old, change.new), (change.new, change.old))):
        text = NOTE_TEXT.match(words)
        for label in {*_NOTE_LABEL.findall(words)} - {*_NOTE_LABEL.findall(others)}:
            yield (change.file, label, comes), bool(text and text[1] == label)
        # Sorted, since a cut sentence may be shown from its second word to the next one's first.
        if not others and len(moved := sorted(plain_words(words))) >= RUN_WORDS:
            yield " ".join(moved), bool(comes)
