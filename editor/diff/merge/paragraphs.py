"""The three-way merge of versions: by paragraph identity, then by word."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

from editor.diff.merge.frame import Frame, frame_of, merge_frames, unframed
from editor.diff.merge.line_up import Stretch, line_up
from editor.diff.merge.result import DISPUTED, Clash, Merge, Reason, Sides
from editor.diff.merge.safety import find_doubles, find_revivals, join_echoes
from editor.diff.merge.words import merge_words
from editor.diff.moves import Paragraphs, text_of
from editor.diff.word_diff import same_words
from editor.text.lines import with_line_ends

Id = TypeVar("Id", bound=Hashable)


def merge_paragraphs(
    base: Sequence[tuple[Id, str]], ours: Sequence[tuple[Id, str]], theirs: Sequence[tuple[Id, str]]
) -> Merge[Id]:
    """Merge lists of (id, text). Ids may repeat, or be unrelated; then the text decides. Near-linear."""
    base_frame = frame_of(base, Frame("", "\n", "\n"))
    frames = [base_frame, frame_of(ours, base_frame), frame_of(theirs, base_frame)]
    frame = merge_frames(frames)
    old, mine, others = (
        unframed(_converted(paragraphs, own.line_end, frame.line_end), frame.line_end)
        for paragraphs, own in zip((base, ours, theirs), frames, strict=True)
    )
    stretches = join_echoes(line_up(old, mine, others), old, mine, others)
    outcomes = [_merge_stretch(stretch, old, mine, others) for stretch in stretches]
    texts = [outcome if isinstance(outcome, str) else None for outcome in outcomes]
    for check, reason in ((find_revivals, Reason.MOVED_AND_CHANGED), (find_doubles, Reason.PLACED_APART)):
        for at in check(stretches, texts, old, mine, others):
            outcomes[at] = Clash(
                reason, text_of(mine, stretches[at].ours), text_of(others, stretches[at].theirs)
            )
    return Merge(
        Sides(base, ours, theirs), Sides(old, mine, others), frame, zip(stretches, outcomes, strict=True)
    )


def _converted(paragraphs: Sequence[tuple[Id, str]], own: str, wanted: str) -> Sequence[tuple[Id, str]]:
    return paragraphs if own == wanted else [(id_, with_line_ends(text, wanted)) for id_, text in paragraphs]


def _merge_stretch(stretch: Stretch, base: Paragraphs, ours: Paragraphs, theirs: Paragraphs) -> str | Clash:
    old, mine, other = (
        text_of(base, stretch.base),
        text_of(ours, stretch.ours),
        text_of(theirs, stretch.theirs),
    )
    if stretch.misplaced:
        return Clash(Reason.PLACED_APART, mine, other)
    if mine == other or other == old:
        return mine
    if mine == old:
        return other
    if not mine or not other:
        return Clash(Reason.DELETED_AND_CHANGED, mine, other)
    if DISPUTED in old:
        return mine if same_words(mine, other) else Clash(Reason.BOTH_CHANGED, mine, other)
    merged = merge_words(old, mine, other)
    if merged.clean:
        return merged.favouring_mine
    return Clash(
        Reason.BOTH_CHANGED if old else Reason.BOTH_ADDED, merged.favouring_mine, merged.favouring_theirs
    )
