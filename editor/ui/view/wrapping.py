"""Soft wrapping of one line into screen rows, worked out only where it is looked at."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from editor.markup.lists import hanging_length
from editor.markup.markup import Markup
from editor.text.breaks import clings, may_break_row
from editor.text.cells import cell_count, cluster_cells
from editor.text.graphemes import cluster_start, clusters, is_plain
from editor.text.visible import visible

# A longer line is wrapped in independent blocks, so that reaching its end does not wrap all of it.
BLOCK_CHARS = 8192


@lru_cache(maxsize=8192)
def _glyph(cluster: str) -> tuple[str, int]:
    shown = visible(cluster)
    # Terminals disagree on whether a soft hyphen shows, and hang a lone mark on the cell before it.
    if (width := cluster_cells(shown)) and shown != "\xad" and unicodedata.category(shown[0])[0] != "M":
        return shown, width
    # Something with no width of its own still needs a cell for the cursor to stand on.
    shown = "◌" + shown if shown.isprintable() else "·"
    return shown, cell_count(shown)


class WrappedLine:
    """A line's rows, each given by its (start, stop) columns.

    A row holds at most `width` cells, and then perhaps one space, which hangs in the margin.
    """

    __slots__ = ("_blocks", "hang", "markup", "tab_size", "text", "width")

    def __init__(self, text: str, width: int, tab_size: int, markup: Markup[Any] | None = None) -> None:
        self.text = text
        self.width = width
        self.tab_size = tab_size
        self.markup = markup
        is_long = len(text) > width // 2
        hang = len(text[: hanging_length(text, markup)].expandtabs(tab_size)) if markup and is_long else 0
        self.hang = hang if hang <= width // 3 else 0
        """The indent of every row but the first."""
        # For each block: the row starts known so far, and the block's end.
        self._blocks: dict[int, tuple[list[int], int]] = {}

    def edited(self, text: str, column: int) -> "WrappedLine":
        """The wrapping of `text`, which matches this line before `column`; earlier rows are reused."""
        line = WrappedLine(text, self.width, self.tab_size, self.markup)
        if line.hang == self.hang:
            for index, (starts, _) in self._blocks.items():
                # Where a row ends can depend on all of the row after it.
                kept = starts[: max(0, bisect_right(starts, column) - 2)]
                if kept and kept[0] == line._block_start(index):
                    stop = line._block_start(index + 1)
                    line._blocks[index] = (kept[: max(1, bisect_right(kept, stop) - 2)], stop)
        return line

    def row_at(self, column: int) -> tuple[int, int]:
        """The row that shows `column`. Costs at most the wrapping of one block."""
        column = max(0, min(column, len(self.text) - 1))
        index = column // BLOCK_CHARS
        starts, stop = self._block(index)
        if column < starts[0]:
            starts, stop = self._block(index - 1)
        while starts[-1] <= column < stop:
            starts.append(self._row_stop(starts[-1], stop))
        place = bisect_right(starts, column)
        return (starts[place - 1], starts[place]) if self.text else (0, 0)

    def glyphs(self, start: int, stop: int) -> Iterator[tuple[int, str, int]]:
        """(column, what to draw, cells) for each cluster of the row that begins at `start`."""
        x = 0
        for column, cluster in clusters(self.text, start, stop):
            if cluster == "\t":
                width = min(self.tab_size - x % self.tab_size, self.width)
                shown = " " * width
            else:
                shown, width = _glyph(cluster)
            yield column, shown, width
            x += width

    def cell_of(self, column: int) -> int:
        """How many cells from the left edge `column` is drawn."""
        start, stop = self.row_at(column)
        indent = self.hang if start else 0
        if is_plain(self.text, start, stop):
            return indent + column - start
        return indent + sum(width for _, _, width in self.glyphs(start, column))

    def column_at(self, start: int, x: int) -> int:
        """The column drawn at cell `x` of the row that begins at `start`, or the nearest in that row."""
        start, stop = self.row_at(start)
        x -= self.hang if start else 0
        column = start
        for column, _, width in self.glyphs(start, stop):
            x -= width
            if x < 0:
                return column
        return stop if stop == len(self.text) else column

    def _block(self, index: int) -> tuple[list[int], int]:
        block = self._blocks.get(index)
        if block is None:
            block = self._blocks[index] = ([self._block_start(index)], self._block_start(index + 1))
        return block

    def _block_start(self, index: int) -> int:
        column = index * BLOCK_CHARS
        if not index or column >= len(self.text):
            return min(column, len(self.text))
        space = self.text.find(" ", column, column + 40)
        start = cluster_start(self.text, space + 1 if space >= 0 else column)
        # A block never starts before its nominal column, so `row_at` need only look one block back.
        while start < column:
            start += len(next(clusters(self.text, start, column))[1])
        return start

    def _row_stop(self, start: int, limit: int) -> int:
        text = self.text
        room = self.width - (self.hang if start else 0)
        full = start + room
        if is_plain(text, start, full + 2):
            if full >= limit:
                return limit
            stop = max(text.rfind(" ", start, full + 1), text.rfind("—", start, full)) + 1 or full
            if not clings(text, stop):
                return stop
        walked = []
        for column, shown, width in self.glyphs(start, limit):
            room -= width
            if column > start:
                walked.append(column)
                if room == -1 and shown == text[column] == " " and not clings(text, column + 1):
                    return column + 1
                if room < 0:
                    return next((each for each in reversed(walked) if may_break_row(text, each)), column)
        return limit
