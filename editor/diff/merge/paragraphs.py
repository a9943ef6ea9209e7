"""The three-way merge of versions: by paragraph identity, then by word."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any, TypeVar

from editor.diff.merge.disagreement import DISPUTED, Disagreement, Reason
from editor.diff.merge.frame import Frame, frame_of, merge_frames, three_way, unframed
from editor.diff.merge.line_up import Stretch, line_up
from editor.diff.merge.result import Merge, Sides
from editor.diff.merge.safety import (
    Outcome,
    find_doubles,
    find_losses,
    find_revivals,
    join_echoes,
    with_misindented,
)
from editor.diff.merge.words import WordMerge
from editor.diff.moves import text_of
from editor.diff.tokens import WordRun, word_runs
from editor.diff.word_diff import reads_same
from editor.diff.wording import Wordings
from editor.markup.formats.unnamed import MARKUP as UNNAMED
from editor.markup.markup import Markup
from editor.text.lines import with_line_ends
from editor.text.paragraphs import split_spacing

_KEPT = 0.1  # text with a smaller share of old phrases is new

Id = TypeVar("Id", bound=Hashable)


def merge_paragraphs(
    base: Sequence[tuple[Id, str]],
    ours: Sequence[tuple[Id, str]],
    theirs: Sequence[tuple[Id, str]],
    markup: Markup[Any] = UNNAMED,
) -> Merge[Id]:
    """Merge lists of (id, text). Ids may repeat, or be unrelated; then the text decides. Near-linear."""
    base_frame = frame_of(base, Frame("", "\n", "\n"))
    frames = [base_frame, frame_of(ours, base_frame), frame_of(theirs, base_frame)]
    frame = merge_frames(frames)
    old, mine, others = (
        unframed(_converted(paragraphs, own.line_end, frame.line_end), frame.line_end)
        for paragraphs, own in zip((base, ours, theirs), frames, strict=True)
    )
    in_base = Wordings(old, markup)
    versions = in_base, Wordings(mine, markup, in_base), Wordings(others, markup, in_base)
    stretches = with_misindented(join_echoes(line_up(versions), old, mine, others), versions)
    outcomes = [_merge_stretch(stretch, versions) for stretch in stretches]
    doubted: dict[int, set[WordRun]] = {}
    for check, reason in (
        (find_revivals, Reason.MOVED_AND_CHANGED),
        (find_doubles, Reason.PLACED_APART),
        (find_losses, Reason.MOVED_INTO_CONFLICT),
    ):
        for at, runs in check(stretches, outcomes, versions).items():
            doubted.setdefault(at, set()).update(runs)
            known = outcomes[at]
            if isinstance(known, str):
                outcomes[at] = _in_doubt(stretches[at], versions, reason, doubted[at])
            elif not known.is_whole:
                outcomes[at] = _in_doubt(stretches[at], versions, known.reason, doubted[at])
    return Merge(
        Sides(base, ours, theirs), Sides(old, mine, others), frame, zip(stretches, outcomes, strict=True)
    )


def _converted(paragraphs: Sequence[tuple[Id, str]], own: str, wanted: str) -> Sequence[tuple[Id, str]]:
    return paragraphs if own == wanted else [(id_, with_line_ends(text, wanted)) for id_, text in paragraphs]


def _merge_stretch(stretch: Stretch, versions: Sequence[Wordings]) -> Outcome:
    old, mine, other = _texts(stretch, versions)
    if stretch.misplaced:
        if stretch.arrivals:
            mine, other = (
                "".join(_favouring(each, side, versions) for of, each in stretch.arrivals if of == side)
                for side in (0, 1)
            )
        return Disagreement.over_all(stretch.misplaced, old, mine, other)
    if mine == other or other == old:
        return mine
    if mine == old:
        return other
    if not mine or not other:
        return Disagreement.over_all(Reason.DELETED_AND_CHANGED, old, mine, other)
    if DISPUTED in old:
        is_alike = reads_same(versions[1].of(stretch.ours), versions[2].of(stretch.theirs))
        return mine if is_alike else Disagreement.over_all(Reason.BOTH_CHANGED, old, mine, other)
    outcome = _by_word(stretch, versions, Reason.BOTH_CHANGED if old else Reason.BOTH_ADDED)
    if isinstance(outcome, Disagreement) and len(stretch.base) > 1 and _is_replaced(old, mine, other):
        return Disagreement.over_all(outcome.reason, old, mine, other)
    return outcome


def _is_replaced(old: str, *sides: str) -> bool:
    """Whether a side put unrelated text in place of it all. Its sentences then answer to none of the old."""
    before = set(word_runs(old))
    return any(
        len(before & runs) < _KEPT * min(len(before), len(runs)) for runs in map(set, map(word_runs, sides))
    )


def _favouring(stretch: Stretch, side: int, versions: Sequence[Wordings]) -> str:
    outcome = _merge_stretch(stretch, versions)
    return outcome if isinstance(outcome, str) else outcome.theirs if side else outcome.mine


def _in_doubt(
    stretch: Stretch, versions: Sequence[Wordings], reason: Reason, doubted: set[WordRun]
) -> Disagreement:
    """The sentences with the doubted words clash, or else, if those cannot be told, the whole stretch."""
    old, mine, other = _texts(stretch, versions)
    outcome = _by_word(stretch, versions, reason, doubted) if mine and other and DISPUTED not in old else ""
    return Disagreement.over_all(reason, old, mine, other) if isinstance(outcome, str) else outcome


def _by_word(
    stretch: Stretch, versions: Sequence[Wordings], reason: Reason, doubted: Collection[WordRun] = ()
) -> Outcome:
    # The closing blank line is set aside, or a join on one side and a deletion on the other could take it.
    bodies, endings = zip(*map(split_spacing, _texts(stretch, versions)), strict=True)
    indexes = stretch.base, stretch.ours, stretch.theirs
    wordings = [version.of(at, body) for version, at, body in zip(versions, indexes, bodies, strict=True)]
    return WordMerge(wordings, three_way(*endings), doubted).outcome(reason)


def _texts(stretch: Stretch, versions: Sequence[Wordings]) -> list[str]:
    indexes = stretch.base, stretch.ours, stretch.theirs
    return [text_of(version.paragraphs, at) for version, at in zip(versions, indexes, strict=True)]
