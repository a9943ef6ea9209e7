"""Checks across paragraphs, for passages that one side carried from one paragraph to another."""

from collections import Counter
from collections.abc import Iterable

from editor.diff.merge.line_up import Stretch
from editor.diff.moves import Paragraphs, text_of
from editor.diff.sentences import split_sentences
from editor.diff.tokens import is_word, plain_words, squeeze

_RUN_WORDS = 4  # so many words in a row are taken to be one passage wherever they stand
_DISTINCTIVE_WORDS = 6  # a shorter sentence may well be written twice
_Run = tuple[str, ...]


def _runs(text: str) -> Iterable[_Run]:
    words = plain_words(text)
    return zip(*(words[start:] for start in range(_RUN_WORDS)), strict=False)


def join_echoes(
    stretches: list[Stretch], base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[Stretch]:
    """Make one of two neighbours that would each bring in the same new passage, one from each side."""

    def news(stretch: Stretch, side: Paragraphs, indexes: list[int]) -> set[_Run]:
        old, text = text_of(base, stretch.base), text_of(side, indexes)
        return set() if old == text else set(_runs(text)).difference(_runs(old))

    joined: list[tuple[Stretch, set[_Run], set[_Run]]] = []
    for stretch in stretches:
        mine, others = news(stretch, ours, stretch.ours), news(stretch, theirs, stretch.theirs)
        while joined and (_echo(joined[-1][1], others - mine) or _echo(joined[-1][2], mine - others)):
            last, mine_above, others_above = joined.pop()
            stretch = Stretch(
                last.base + stretch.base,
                last.ours + stretch.ours,
                last.theirs + stretch.theirs,
                last.misplaced or stretch.misplaced,
            )
            mine, others = mine | mine_above, others | others_above
        joined.append((stretch, mine - others, others - mine))
    return [stretch for stretch, _, _ in joined]


def _echo(one: set[_Run], other: set[_Run]) -> bool:
    return 2 * len(one & other) > max(min(len(one), len(other)), _RUN_WORDS)


def find_revivals(
    stretches: list[Stretch], merged: list[str | None], base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[int]:
    """The cleanly merged stretches that hold a passage which one side moved there and the other did not keep.

    Also those with a passage that each side moved to a different place, which would stand twice.
    """
    suspects = [
        (at, stretch, text)
        for at, (stretch, text) in enumerate(zip(stretches, merged, strict=True))
        if text is not None and text != text_of(base, stretch.base)
    ]
    gains = _gains(base, ours), _gains(base, theirs)
    brought = [
        (at, side, runs)
        for at, stretch, text in suspects
        for side, runs in enumerate(_brought(stretch, text, base, ours, theirs))
    ]
    # A side moved a run if it brought it somewhere, yet has it no more often than the base.
    moved: tuple[set[_Run], set[_Run]] = set(), set()
    for _, side, runs in brought:
        moved[side].update(run for run in runs if gains[side][run] <= 0)
    return sorted(
        {
            at
            for at, side, runs in brought
            if any(gains[1 - side][run] < 0 or run in moved[1 - side] for run in runs & moved[side])
        }
    )


def find_doubles(
    stretches: list[Stretch], merged: list[str | None], base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[int]:
    """The cleanly merged stretches with a sentence that each side has once and the merge would have twice."""
    holders: dict[str, list[int]] = {}
    for at, (stretch, text) in enumerate(zip(stretches, merged, strict=True)):
        if text is not None and text != text_of(base, stretch.base):
            for sentence in split_sentences(text):
                if sum(map(is_word, sentence)) >= _DISTINCTIVE_WORDS:
                    holders.setdefault(squeeze("".join(sentence)), []).append(at)
    doubled = [sentence for sentence, places in holders.items() if len(places) > 1]
    for side in (ours, theirs):
        whole = squeeze(text_of(side, range(len(side)))) if doubled else ""
        doubled = [sentence for sentence in doubled if whole.count(sentence) == 1]
    return sorted({at for sentence in doubled for at in holders[sentence]})


def _brought(
    stretch: Stretch, merged: str, base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[set[_Run]]:
    """For each side, the runs of the merged text that it alone put in this stretch."""
    new = set(_runs(merged)).difference(_runs(text_of(base, stretch.base)))
    mine, others = set(_runs(text_of(ours, stretch.ours))), set(_runs(text_of(theirs, stretch.theirs)))
    return [new & mine - others, new & others - mine]


def _gains(base: Paragraphs, side: Paragraphs) -> Counter[_Run]:
    """How much more often each run stands in a side than in the base. Reads only what changed."""
    before, after = (Counter(text for _, text in version) for version in (base, side))
    gains: Counter[_Run] = Counter()
    for text in (after - before).elements():
        gains.update(_runs(text))
    for text in (before - after).elements():
        gains.subtract(_runs(text))
    return gains
