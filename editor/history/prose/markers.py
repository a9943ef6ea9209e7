"""Merging three plain texts, with conflicts written out between git's markers."""

from collections.abc import Iterator
from typing import NamedTuple

from editor.history.prose.alignment import Edit, find_edits
from editor.history.prose.framing import with_ending
from editor.history.prose.merge import merge_paragraphs
from editor.history.prose.merge_result import Merged
from editor.text.lines import split_lines
from editor.text.paragraphs import split_paragraphs

_LINES_APART = 3  # conflicts in one paragraph with fewer equal lines between them are shown as one


class MergedText(NamedTuple):
    text: str
    conflict_count: int


def merge_texts(
    base: str,
    ours: str,
    theirs: str,
    ours_label: str = "ours",
    theirs_label: str = "theirs",
    marker_size: int = 7,
) -> MergedText:
    """Merge three texts. Each conflict is narrowed to the whole lines that differ, and counted."""
    merge = merge_paragraphs(_numbered(base, 0), _numbered(ours, 1), _numbered(theirs, 2))
    frame = merge.frame
    start, middle, end = (
        " ".join([sign * marker_size, *label.splitlines()]) + frame.line_end
        for sign, label in (("<", ours_label), ("=", ""), (">", theirs_label))
    )
    pieces = []
    conflict_count = 0
    for at, part in enumerate(merge.parts):
        if isinstance(part, Merged):
            pieces.append(part.text)
            continue
        texts = [part.favouring_mine, part.favouring_theirs]
        if at == 0:
            pieces.append(frame.opening)
        if at == len(merge.parts) - 1:
            texts = [text and with_ending(text, frame.ending or frame.line_end) for text in texts]
        mine, others = map(_lines, texts)
        shown = 0
        for edit in list(_differing(mine, others)) or [Edit(0, len(mine), 0, len(others))]:
            pieces += mine[shown : edit.old_start]
            pieces += [start, *_ended(mine[edit.old_start : edit.old_stop], frame.line_end), middle]
            pieces += [*_ended(others[edit.new_start : edit.new_stop], frame.line_end), end]
            shown = edit.old_stop
            conflict_count += 1
        pieces += mine[shown:]
    return MergedText("".join(pieces), conflict_count)


def _numbered(text: str, version: int) -> list[tuple[tuple[int, int], str]]:
    return [((version, index), paragraph) for index, paragraph in enumerate(split_paragraphs(text))]


def _lines(text: str) -> list[str]:
    return [line + end for line, end in zip(*split_lines(text), strict=True) if line or end]


def _ended(lines: list[str], line_end: str) -> list[str]:
    return [line if line[-1] in "\r\n" else line + line_end for line in lines]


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
