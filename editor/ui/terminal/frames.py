"""Keeping a frame's cells where plait put them, whatever Rich or the terminal make of a cluster's width."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from rich.segment import Segment
from textual.strip import Strip

from editor.text.cells import cell_count, is_undisputed, measured

_PIECE = re.compile(r"\x1b\[\d+;(\d+)H|(\x1b\[[\d;]*m|\n)|([^\x1b\n]+)")


class MeasuredStrip(Strip):
    """A strip that Textual cuts, as for a dialog above it, by plait's widths and not by Rich's."""

    def crop(self, start: int, end: int | None = None) -> Strip:
        end = self.cell_length if end is None else min(end, self.cell_length)
        return MeasuredStrip(cut(self, start, end), max(0, end - start))

    def divide(self, cuts: Iterable[int]) -> Sequence[Strip]:
        return [self.crop(start, end) for start, end in pairwise([0, *cuts]) if end <= self.cell_length]


def cut(segments: Iterable[Segment], start: int, stop: int) -> list[Segment]:
    """What lies in cells start..stop. Spaces stand for a cluster that is only partly there."""
    kept, x = [], 0
    for segment in segments:
        end = x + cell_count(segment.text)
        if start <= x and end <= stop:
            kept.append(segment)
        elif x < stop and end > start:
            text = ""
            for cluster, cells in measured(segment.text):
                is_inside = start <= x and x + cells <= stop
                text += cluster if is_inside else " " * (min(x + cells, stop) - max(x, start))
                x += cells
            kept.append(Segment(text, segment.style))
        x = end
    return kept


def pinned(frame: str) -> str:
    """A frame of moves, colours and text, with every cluster of disputed width held to its cells.

    They are blanked first, and the column is named afterwards, so a terminal that draws the cluster narrower
    leaves nothing old beside it and moves nothing after it.
    """
    if is_undisputed(frame.replace("\x1b", "").replace("\n", "")):
        return frame
    x = 0

    def pin(piece: re.Match[str]) -> str:
        nonlocal x
        column, _, text = piece.groups()
        if column:
            x = int(column) - 1
        if not text:
            return piece[0]
        if is_undisputed(text):
            x += cell_count(text)
            return text
        parts = []
        for cluster, cells in measured(text):
            if is_undisputed(cluster):
                parts.append(cluster)
            elif cells:
                parts.append(f"{' ' * cells}\x1b[{x + 1}G{cluster}\x1b[{x + cells + 1}G")
            x += cells
        return "".join(parts)

    return _PIECE.sub(pin, frame)
