"""Merging three plain texts, with conflicts written out between git's markers."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from editor.diff.alignment import Edit, find_edits
from editor.diff.merge.frame import with_ending, with_opening
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.merge.result import Edited, Merged, ParagraphConflict, Reason
from editor.text.lines import split_lines, with_line_ends
from editor.text.paragraphs import split_paragraphs

_LINES_APART = 3  # conflicts in one paragraph with fewer equal lines between them are shown as one


class MergedText(NamedTuple):
    text: str
    conflict_count: int


class Markers(NamedTuple):
    """The labels and the length of conflict markers. The base is shown only if it has a label."""

    ours: str = "ours"
    theirs: str = "theirs"
    base: str | None = None
    size: int = 7


Favoured = Literal["ours", "theirs", "union"]
_USUAL_MARKERS = Markers()


def merge_texts(
    base: str, ours: str, theirs: str, markers: Markers = _USUAL_MARKERS, favoured: Favoured | None = None
) -> MergedText:
    """Merge three texts. Conflicts go the `favoured` way, or else are marked, in whole lines, and counted."""
    merge = merge_paragraphs(_numbered(base, 0), _numbered(ours, 1), _numbered(theirs, 2))
    if favoured:
        settled = merge.settle([Edited(_favouring(conflict, favoured)) for conflict in merge.conflicts])
        return MergedText("".join(paragraph.text for paragraph in settled), 0)
    frame = merge.frame
    pieces = []
    conflict_count = 0
    for at, part in enumerate(merge.parts):
        if isinstance(part, Merged):
            pieces.append(part.text)
            continue
        old = with_line_ends(with_opening("".join(text for _, text in part.base), ""), frame.line_end)
        texts = [part.favouring_mine, part.favouring_theirs, old]
        if at == 0:
            pieces.append(frame.opening)
        if at == len(merge.parts) - 1:
            texts = [text and with_ending(text, frame.ending or frame.line_end) for text in texts]
        mine, others, older = map(_lines, texts)
        if markers.base is None:
            edits = list(_differing(mine, others)) or [Edit(0, len(mine), 0, len(others))]
        else:
            head, tail = _shared_ends(mine, others, older)
            edits = [Edit(head, len(mine) - tail, head, len(others) - tail)]
            older = older[head : len(older) - tail]
        shown = 0
        for start, stop, other_start, other_stop in edits:
            pieces += mine[shown:start]
            pieces += _marked(
                mine[start:stop], older, others[other_start:other_stop], markers, frame.line_end
            )
            shown = stop
        pieces += mine[shown:]
        conflict_count += len(edits)
    return MergedText("".join(pieces), conflict_count)


def _favouring(conflict: ParagraphConflict[tuple[int, int]], favoured: Favoured) -> str:
    if favoured != "union":
        return conflict.favouring_mine if favoured == "ours" else conflict.favouring_theirs
    mine, others = _lines(conflict.favouring_mine), _lines(conflict.favouring_theirs)
    if conflict.reason is Reason.BOTH_ADDED and not any(line.strip() for line in {*mine} & {*others}):
        return "".join(mine + others)  # two new paragraphs stay two
    for edit in reversed(list(find_edits(mine, others))):
        mine[edit.old_stop : edit.old_stop] = others[edit.new_start : edit.new_stop]
    return "".join(mine)


def _marked(
    mine: list[str], older: list[str], others: list[str], markers: Markers, line_end: str
) -> list[str]:
    def marker(sign: str, label: str = "") -> str:
        return " ".join([sign * markers.size, *label.splitlines()])

    base = [] if markers.base is None else [marker("|", markers.base), *older]
    lines = [marker("<", markers.ours), *mine, *base, marker("="), *others, marker(">", markers.theirs)]
    return [line if line[-1] in "\r\n" else line + line_end for line in lines]


def _shared_ends(*sides: list[str]) -> tuple[int, int]:
    """How many lines all sides begin with, and how many more they all end with."""
    shortest, head, tail = min(map(len, sides)), 0, 0
    while head < shortest and len({side[head] for side in sides}) == 1:
        head += 1
    while head + tail < shortest and len({side[-1 - tail] for side in sides}) == 1:
        tail += 1
    return head, tail


def _numbered(text: str, version: int) -> list[tuple[tuple[int, int], str]]:
    return [((version, index), paragraph) for index, paragraph in enumerate(split_paragraphs(text))]


def _lines(text: str) -> list[str]:
    return [line + end for line, end in zip(*split_lines(text), strict=True) if line or end]


def _differing(mine: list[str], others: list[str]) -> Iterator[Edit]:
    held = None
    for edit in find_edits(mine, others):
        if held and edit.old_start - held.old_stop < _LINES_APART:
            edit = edit._replace(old_start=held.old_start, new_start=held.new_start)
        elif held:
            yield held
        held = edit
    if held:
        yield held
