"""What each side changed in a wording, sentence by sentence."""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from editor.diff.alignment import Edit, find_edits, longest_rise, slack_above, unique_pairs
from editor.diff.sentences import Sentences
from editor.diff.tokens import is_word, plain_words
from editor.diff.wording import Wording

OURS, THEIRS = 1, 2  # positions among the versions, after the base
SIDES = OURS, THEIRS

_CHANCE_ITEMS = 2  # so few kept between two changes are likely a part of the new text


class SideEdit(NamedTuple):
    """An edit of the base by one side. It could as well start at `reach`, where words repeat.

    `sentences` is the range of those that it touches: empty if it adds whole ones between them.
    """

    edit: Edit
    side: int
    reach: int
    removed: list[str]
    added: list[str]
    sentences: tuple[int, int]
    is_whole: bool
    """Whether all that it removes and adds are whole sentences."""
    moved: frozenset[int]
    """The sentences that it takes from or brings to another place, each by its start in the base."""

    @property
    def effect(self) -> tuple[int, int, tuple[str, ...]]:
        return self.edit.old_start, self.edit.old_stop, tuple(self.added)

    @property
    def word_count(self) -> int:
        """How many words it changes. Capitals, quotes and hyphens are not words."""
        old, new = ([item for item in items if is_word(item)] for items in (self.removed, self.added))
        return 0 if plain_words(" ".join(old)) == plain_words(" ".join(new)) else max(len(old), len(new))


class SideChanges:
    """One side's wording, as changes to the base's."""

    def __init__(self, base: Wording, base_sentences: Sentences, wording: Wording, side: int) -> None:
        self.wording, self.sentences, self._side = wording, Sentences(wording), side
        self.changes = list(self._changes(base.items, base_sentences))
        self.indexes: list[int | None] = []
        """Where each item of the base, and its end, stands here."""
        at = 0
        for change in self.changes:
            self.indexes += [*range(at, change.edit.new_start), *[None] * len(change.removed)]
            at = change.edit.new_stop
        self.indexes += range(at, len(wording.items) + 1)

    def new_gaps(self) -> set[int]:
        """The gaps within text that this side wrote anew, although a stop or a "the" in it is the base's."""
        items, edits = self.wording.items, [change.edit for change in self.changes]
        added = {index for edit in edits for index in range(edit.new_start, edit.new_stop)}
        for above, below in pairwise(edits):
            is_long = min(above.new_stop - above.new_start, below.new_stop - below.new_start) > 1
            if is_long and below.new_start - above.new_stop <= _CHANCE_ITEMS:
                added.update(range(above.new_stop, below.new_start))
        for sentence in self.sentences.within(0, len(items)):
            words = [index in added for index in sentence if is_word(items[index])]
            if 2 * sum(words) > len(words):
                added.update(sentence)
        return {index for index in added if index - 1 in added}

    def _changes(self, old: list[str], sentences: Sentences) -> Iterator[SideEdit]:
        new, new_sentences = self.wording.items, self.sentences

        def is_whole(edit: Edit) -> bool:
            return all(map(sentences.is_boundary, edit[:2])) and all(map(new_sentences.is_boundary, edit[2:]))

        old_keys, new_keys, arrivals = _keyed(old, sentences, new, new_sentences)
        departures = set(arrivals.values())
        above = 0
        for found in find_edits(old_keys, new_keys):
            slack = slack_above(found, old_keys, new_keys, found.old_start - above)
            shifted = (Edit(*(bound - shift for bound in found)) for shift in range(slack + 1))
            whole = next(filter(is_whole, shifted), None)
            edit, reach = (whole, whole.old_start) if whole else (found, found.old_start - slack)
            start, stop, new_start, new_stop = edit
            span = sentences.around(start, stop)
            if not span and not whole:
                ends_the_last = start > 0 and (stop == len(old) or new_sentences.is_boundary(new_stop))
                span = (
                    sentences.around(start - 1, stop) if ends_the_last else sentences.around(start, stop + 1)
                )
            moved = departures.intersection(range(found.old_start, found.old_stop))
            moved.update(arrivals[at] for at in range(found.new_start, found.new_stop) if at in arrivals)
            removed, added, bounds = old[start:stop], new[new_start:new_stop], (span.start, span.stop)
            yield SideEdit(edit, self._side, reach, removed, added, bounds, bool(whole), frozenset(moved))
            above = stop


def _keyed(
    old: list[str], old_sentences: Sentences, new: list[str], new_sentences: Sentences
) -> tuple[list[Hashable], list[Hashable], dict[int, int]]:
    """What to align the items by, and for the start of each moved sentence its start in `old`.

    Where sentences changed places, each matches only itself. Or else like entries in a new order would
    seem to be the old ones with other dates, and an edit of one would land in another.
    """
    olds, news = old_sentences.within(0, len(old)), new_sentences.within(0, len(new))
    texts = ([tuple(items[s.start : s.stop]) for s in spans] for items, spans in ((old, olds), (new, news)))
    pairs = [(olds[i], news[j]) for i, j in unique_pairs(*texts)]
    pairs = [pair for pair in pairs if any(is_word(old[index]) for index in pair[0])]
    still = set(longest_rise([after.start for _, after in pairs]))
    old_keys: list[Hashable] = [*old]
    new_keys: list[Hashable] = [*new]
    arrivals = {after.start: before.start for at, (before, after) in enumerate(pairs) if at not in still}
    for before, after in pairs if arrivals else ():
        old_keys[before.start : before.stop] = before
        new_keys[after.start : after.stop] = [~i for i in before] if after.start in arrivals else before
    return old_keys, new_keys, arrivals
