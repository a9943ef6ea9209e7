"""Merging three plain texts, with conflicts written out between git's markers."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from editor.diff.alignment import Edit, find_edits
from editor.diff.merge.frame import with_ending, with_opening
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.merge.result import Merged, Settlement
from editor.diff.tokens import tokenize
from editor.markup.formats.unnamed import MARKUP as UNNAMED
from editor.markup.markup import Markup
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
_SETTLEMENTS: dict[Favoured, Settlement] = {"ours": "mine", "theirs": "theirs", "union": "both"}
_USUAL_MARKERS = Markers()


def merge_texts(
    base: str,
    ours: str,
    theirs: str,
    markers: Markers = _USUAL_MARKERS,
    favoured: Favoured | None = None,
    markup: Markup[Any] = UNNAMED,
) -> MergedText:
    """Merge three texts. Conflicts go the `favoured` way, or else are marked, in whole lines, and counted."""
    merge = merge_paragraphs(_numbered(base, 0), _numbered(ours, 1), _numbered(theirs, 2), markup)
    if favoured:
        settled = merge.settle([_SETTLEMENTS[favoured]] * len(merge.conflicts))
        return MergedText("".join(paragraph.text for paragraph in settled), 0)
    frame = merge.frame
    pieces = []
    conflict_count = 0
    for at, part in enumerate(merge.parts):
        if isinstance(part, Merged):
            pieces.append(part.text)
            continue
        old = with_line_ends(with_opening("".join(text for _, text in part.base), ""), frame.line_end)
        texts = [*part.disagreement.in_lines, old]
        if at == 0:
            pieces.append(frame.opening)
        if at == len(merge.parts) - 1:
            texts = [text and with_ending(text, frame.ending or frame.line_end) for text in texts]
        mine, others, older = map(_lines, texts)
        edits = list(_differing(mine, others)) or [Edit(0, len(mine), 0, len(others))]
        bases = [[]] * len(edits) if markers.base is None else _base_lines(older, mine, others, edits)
        shown = 0
        for (start, stop, other_start, other_stop), before in zip(edits, bases, strict=True):
            pieces += mine[shown:start]
            pieces += _marked(
                mine[start:stop], before, others[other_start:other_stop], markers, frame.line_end
            )
            shown = stop
        pieces += mine[shown:]
        conflict_count += len(edits)
    return MergedText("".join(pieces), conflict_count)


def _base_lines(older: list[str], mine: list[str], others: list[str], edits: list[Edit]) -> list[list[str]]:
    """For each conflict, the base's lines between the words that the sides kept above and below it."""
    old_items, old_starts = _items_by_line(older)
    bounds = [[0, len(old_items)] for _ in edits]
    for lines, spans in ((mine, [edit[:2] for edit in edits]), (others, [edit[2:] for edit in edits])):
        items, starts = _items_by_line(lines)
        changes = find_edits(old_items, items)
        for bound, (start, stop) in zip(bounds, spans, strict=True):
            bound[0] = max(bound[0], _place_in_old(changes, starts[start])[0])
            bound[1] = min(bound[1], _place_in_old(changes, starts[stop])[1])
    return [
        older[bisect_right(old_starts, start) - 1 : bisect_left(old_starts, stop)] if start < stop else []
        for start, stop in bounds
    ]


def _items_by_line(lines: list[str]) -> tuple[list[str], list[int]]:
    """All the items, and the index of each line's first, and of the end."""
    rows = [tokenize(line.strip()).items for line in lines]
    return [item for row in rows for item in row], list(accumulate(map(len, rows), initial=0))


def _place_in_old(changes: list[Edit], index: int) -> tuple[int, int]:
    """The first and last of the old places that may answer to one between two new items."""
    above = bisect_right(changes, index, key=lambda change: change.new_start)
    if not above:
        return index, index
    old_start, old_stop, new_start, new_stop = changes[above - 1]
    if index > new_stop or new_start < index == new_stop:
        return old_stop + index - new_stop, old_stop + index - new_stop
    return old_start, old_start if index == new_start < new_stop else old_stop


def _marked(
    mine: list[str], older: list[str], others: list[str], markers: Markers, line_end: str
) -> list[str]:
    def marker(sign: str, label: str = "") -> str:
        return " ".join([sign * markers.size, *label.splitlines()])

    base = [] if markers.base is None else [marker("|", markers.base), *older]
    lines = [marker("<", markers.ours), *mine, *base, marker("="), *others, marker(">", markers.theirs)]
    return [line if line[-1] in "\r\n" else line + line_end for line in lines]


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
