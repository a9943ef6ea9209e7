"""Checks across paragraphs, for passages that one side carried from one paragraph to another."""

from collections import Counter
from collections.abc import Sequence

from editor.diff.merge.disagreement import Disagreement, Reason
from editor.diff.merge.line_up import Stretch
from editor.diff.moves import Paragraphs, text_of
from editor.diff.sentences import Sentences
from editor.diff.stand_in import require_whole
from editor.diff.tokens import RUN_WORDS, WordRun, is_word, squeeze, word_runs
from editor.diff.wording import Wording, Wordings
from editor.text.lines import split_lines
from editor.text.words import indent_length

Outcome = str | Disagreement
Doubts = dict[int, set[WordRun]]
"""For the index of a stretch, the words that must not come or go there without a choice."""

_TELLING_RUNS = 2  # one run in common may be a stock phrase
_DISTINCTIVE_WORDS = 6  # a shorter sentence may well be written twice


def join_echoes(
    stretches: list[Stretch], base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[Stretch]:
    """Make one of two neighbours that would each bring in the same new passage, one from each side."""

    def news(stretch: Stretch, side: Paragraphs, indexes: list[int]) -> set[WordRun]:
        old, text = text_of(base, stretch.base), text_of(side, indexes)
        return set() if old == text else set(word_runs(text)).difference(word_runs(old))

    joined: list[tuple[Stretch, set[WordRun], set[WordRun]]] = []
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


def _echo(one: set[WordRun], other: set[WordRun]) -> bool:
    return 2 * len(one & other) > max(min(len(one), len(other)), RUN_WORDS)


def find_revivals(stretches: list[Stretch], outcomes: list[Outcome], versions: Sequence[Wordings]) -> Doubts:
    """Passages which one side moved to a stretch and the other did not keep.

    Also those that each side moved to a different place, which would stand twice.
    """
    base, ours, theirs = (version.paragraphs for version in versions)
    gains = _gains(base, ours), _gains(base, theirs)
    brought = [
        (at, side, runs)
        for at, text in _changed(stretches, outcomes, base)
        for side, runs in enumerate(_brought(stretches[at], text, base, ours, theirs))
    ]
    # A side moved a run if it brought it somewhere, yet has it no more often than the base.
    moved: tuple[set[WordRun], set[WordRun]] = set(), set()
    for _, side, runs in brought:
        moved[side].update(run for run in runs if gains[side][run] <= 0)
    doubts: Doubts = {}
    for at, side, runs in brought:
        if revived := {
            run for run in runs & moved[side] if gains[1 - side][run] < 0 or run in moved[1 - side]
        }:
            doubts.setdefault(at, set()).update(revived)
    return doubts


def find_doubles(stretches: list[Stretch], outcomes: list[Outcome], versions: Sequence[Wordings]) -> Doubts:
    """Sentences that each side has once and the merge would have twice, with "mine" or "theirs" chosen."""
    doubts: Doubts = {}
    for texts in {
        tuple(each if isinstance(each, str) else getattr(each, choice) for each in outcomes)
        for choice in ("mine", "theirs")
    }:
        holders: dict[str, list[tuple[int, str]]] = {}
        for at, text in _changed(stretches, texts, versions[0].paragraphs):
            for items in _sentences(versions[0].of([], text)):
                if sum(map(is_word, items)) >= _DISTINCTIVE_WORDS:
                    holders.setdefault("".join(items), []).append((at, " ".join(items)))
        doubled = [sentence for sentence, places in holders.items() if len(places) > 1]
        wholes = [squeeze("".join([text for _, text in side.paragraphs])) for side in versions[1:] if doubled]
        if doubled := [each for each in doubled if all(whole.count(each) <= 1 for whole in wholes)]:
            require_whole(versions[0].paragraphs)
        doubled = [sentence for sentence in doubled if all(sentence in whole for whole in wholes)]
        for at, words in (place for sentence in doubled for place in holders[sentence]):
            doubts.setdefault(at, set()).update(word_runs(words))
    return doubts


def find_losses(stretches: list[Stretch], outcomes: list[Outcome], versions: Sequence[Wordings]) -> Doubts:
    """Sentences that a side took from a stretch into a clash elsewhere, where a choice could lose them."""
    base = versions[0]
    doubts: Doubts = {}
    for side, other in ((1, 2), (2, 1)):
        at_stake: set[WordRun] = set()
        for outcome in outcomes:
            if isinstance(outcome, Disagreement):
                texts = outcome.neither, outcome.mine, outcome.theirs
                at_stake |= set(word_runs(texts[side])).difference(
                    word_runs(texts[0]), word_runs(texts[other])
                )
        for at, text in _changed(stretches, outcomes, base.paragraphs) if at_stake else ():
            kept = text_of(
                versions[other].paragraphs, stretches[at].ours if other == 1 else stretches[at].theirs
            )
            gone = at_stake.intersection(
                word_runs(kept), word_runs(text_of(base.paragraphs, stretches[at].base))
            )
            gone.difference_update(word_runs(text))
            for sentence in _sentences(base.of(stretches[at].base)) if gone else ():
                runs = set(word_runs(" ".join(sentence)))
                if runs and len(runs & gone) >= min(len(runs), _TELLING_RUNS):
                    doubts.setdefault(at, set()).update(runs & gone)
    return doubts


def _sentences(wording: Wording) -> list[list[str]]:
    return [
        wording.items[span.start : span.stop] for span in Sentences(wording).within(0, len(wording.items))
    ]


def _changed(
    stretches: list[Stretch], outcomes: Sequence[Outcome], base: Paragraphs
) -> list[tuple[int, str]]:
    """The index of each stretch that changes whatever is chosen, and its text with those changes."""
    texts = (outcome if isinstance(outcome, str) else outcome.neither for outcome in outcomes)
    return [(at, text) for at, text in enumerate(texts) if text != text_of(base, stretches[at].base)]


def with_misindented(stretches: list[Stretch], versions: Sequence[Wordings]) -> list[Stretch]:
    """Mark the paragraphs that one side added within a block that the other indented or outdented."""

    def new_indent(stretch: Stretch, side: int, line: int) -> str | None:
        """That of its first or last line, if this side alone changed it."""
        texts = (
            text_of(v.paragraphs, at)
            for v, at in zip(versions, (stretch.base, stretch.ours, stretch.theirs), strict=True)
        )
        indents = [_indent(text, line) for text in texts]
        return indents[side] if indents[0] == indents[3 - side] != indents[side] else None

    kept = [at for at, stretch in enumerate(stretches) if stretch.base and stretch.ours and stretch.theirs]
    marked = list(stretches)
    for above, below in zip(kept, [*kept[1:], len(stretches)], strict=False):
        for at in range(above + 1, below):
            base, ours, theirs, misplaced, _ = stretches[at]
            if base or misplaced or (ours and theirs):
                continue
            side, other = (1, 2) if ours else (2, 1)
            own = _indent(text_of(versions[side].paragraphs, ours or theirs), 0)
            goes_on = below < len(stretches) and new_indent(stretches[below], other, 0) is not None
            if new_indent(stretches[above], other, -1) not in (None, own) and (own or goes_on):
                marked[at] = stretches[at]._replace(misplaced=Reason.ADDED_AND_INDENTED)
    return marked


def _indent(text: str, line: int) -> str:
    words = split_lines(text.rstrip())[0][line]
    return words[: indent_length(words)]


def _brought(
    stretch: Stretch, merged: str, base: Paragraphs, ours: Paragraphs, theirs: Paragraphs
) -> list[set[WordRun]]:
    """For each side, the runs of the merged text that it alone put in this stretch."""
    new = set(word_runs(merged)).difference(word_runs(text_of(base, stretch.base)))
    mine, others = (
        set(word_runs(text_of(ours, stretch.ours))),
        set(word_runs(text_of(theirs, stretch.theirs))),
    )
    return [new & mine - others, new & others - mine]


def _gains(base: Paragraphs, side: Paragraphs) -> Counter[WordRun]:
    """How much more often each run stands in a side than in the base. Reads only what changed."""
    before, after = (Counter(text for _, text in version) for version in (base, side))
    gains: Counter[WordRun] = Counter()
    for text in (after - before).elements():
        gains.update(word_runs(text))
    for text in (before - after).elements():
        gains.subtract(word_runs(text))
    return gains
