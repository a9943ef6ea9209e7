"""A text being edited: a version's rope, changes not yet sealed, and an open paragraph on top."""

from collections import deque
from collections.abc import Iterator
from itertools import chain, islice

from editor.buffer.open_paragraph import OpenParagraph
from editor.errors import BadRequest
from editor.history.identity import Identities
from editor.history.rewrite import Rewrite
from editor.rope.pieces import LINE_ENDS
from editor.rope.runs import Runs, TextRope
from editor.rope.text import Text
from editor.store.records import Change
from editor.text.lines import Position, position_after

EditRange = tuple[Position, Position, Position]
"""(start, end, new end): what stood from start to end now stands from start to the new end."""

_REMEMBERED_EDITS = 16


class WorkingText(Text):
    """Lines are read through the open paragraph; anything else first settles that into the rope."""

    def __init__(self, rope: TextRope, runs: Runs, identities: Identities) -> None:
        super().__init__(rope, runs)
        self._identities = identities
        self._open: OpenParagraph | None = None
        self._settled: OpenParagraph | None = None
        """The last open paragraph, while it still mirrors the rope: the next edit is usually there too."""
        self._pending = Rewrite([], [])
        self.change_count = 0
        """Grows whenever the text may have changed."""
        self._edits: deque[EditRange] = deque(maxlen=_REMEMBERED_EDITS)

    @property
    def rope(self) -> TextRope:
        if self._open is not None:
            self._settle(self._open)
        return self._rope

    @property
    def has_pending_edits(self) -> bool:
        """Whether there are edits that no version holds yet. O(1)."""
        return self._open is not None or bool(self._pending.changes)

    @property
    def line_count(self) -> int:
        paragraph = self._open
        added = 0 if paragraph is None else len(paragraph.lines) - paragraph.replaced_lines
        return self._rope.size[LINE_ENDS] + 1 + added

    def iter_lines(self, start: int = 0) -> Iterator[str]:
        paragraph = self._open
        if paragraph is None or start < 0:
            return super().iter_lines(start)
        inside = start - paragraph.first_line
        below = paragraph.first_line + paragraph.replaced_lines + max(0, inside - len(paragraph.lines))
        above = islice(self._rope_lines(self._rope, start), max(0, -inside))
        return chain(above, paragraph.lines[max(0, inside) :], self._rope_lines(self._rope, below))

    def edit(self, start: Position, end: Position, text: str) -> Position:
        """Replace start..end with exactly `text`, and return where that ends.

        O(line) near the last edit, O(log n) elsewhere. Raises BadRequest for a position outside the text.
        """
        line, column = start
        paragraph = self._open or self._settled
        if (
            paragraph is not None
            and line == end[0]
            and 0 <= (index := line - paragraph.first_line) < len(paragraph.lines)
        ):
            old = paragraph.lines[index]
            if 0 <= column <= end[1] <= len(old) and "\n" not in text and "\r" not in text:
                new = old[:column] + text + old[end[1] :]
                if new:
                    paragraph.lines[index], self._open = new, paragraph
                    return self._noted(start, end, (line, column + len(text)))
        return self._noted(start, end, self._edit_lines(start, end, text))

    def edits_since(self, change_count: int) -> list[EditRange] | None:
        """The edits, in order, since `change_count` was that; None if the text changed in other ways too."""
        count = self.change_count - change_count
        return list(self._edits)[len(self._edits) - count :] if 0 <= count <= len(self._edits) else None

    def _noted(self, start: Position, end: Position, new_end: Position) -> Position:
        self.change_count += 1
        self._edits.append((start, end, new_end))
        return new_end

    def _edit_lines(self, start: Position, end: Position, text: str) -> Position:
        if (start[0], start[1]) > (end[0], end[1]):
            raise BadRequest(f"an edit cannot end at {end}, before its start at {start}")
        if start[0] < 0 or end[0] >= self.line_count:
            raise self._no_such_line(start[0] if start[0] < 0 else end[0])
        paragraph = self._open or self._settled
        if paragraph is None or not paragraph.covers(start[0], end[0]):
            paragraph = OpenParagraph(self, start[0], end[0])
        for line, column in start, end:
            length = len(paragraph.lines[line - paragraph.first_line])
            if not 0 <= column <= length:
                raise BadRequest(f"there is no column {column} in line {line + 1}, of {length} characters")
        self._open = paragraph
        after = position_after(start, text)
        line_count = self.line_count
        if not paragraph.replace(start, end, text):
            self._settle(paragraph)
            self._settled = None  # the two ends may have become one, which its lines do not show
            if self.line_count < line_count + after[0] - end[0] and after[0] > 0:
                return min((after[0] - 1, after[1]), self.end)
        return after

    def _settle(self, paragraph: OpenParagraph) -> None:
        changes, self._settled = paragraph.as_rewording(), paragraph
        if changes is None:
            self._settled = None
            changes, kin = paragraph.as_rewrite(Text(self._rope, self.runs), self._identities)
            self._pending.kin.extend(kin if changes else ())
        if changes:
            self._rope = self._rope.replace(changes)
            if self._pending.changes:
                for change in reversed(changes):
                    compose(self._pending.changes, change)
            else:
                self._pending.changes.extend(changes)
        self._open = None

    def _take_pending(self) -> Rewrite:
        """All changes since the last call, against the rope as it was then."""
        if self._open is not None:
            self._settle(self._open)
        pending, self._pending = self._pending, Rewrite([], [])
        return pending


def compose(changes: list[Change], later: Change) -> None:
    """Fold in a change made to the text that `changes` produced. All parts are single pieces."""
    first = shift = 0
    while first < len(changes) and changes[first].start + shift + len(changes[first].parts) < later.start:
        start, stop, parts = changes[first]
        first, shift = first + 1, shift + len(parts) - (stop - start)
    merged_start, merged_parts = later.start - shift, list(later.parts)
    last, overhang_stop = first, 0
    while last < len(changes) and changes[last].start + shift <= later.stop:
        start, stop, parts = changes[last]
        if start + shift < later.start:
            merged_start, merged_parts[:0] = start, parts[: later.start - start - shift]
        merged_parts += parts[later.stop - start - shift :]
        last, shift, overhang_stop = last + 1, shift + len(parts) - (stop - start), stop
    changes[first:last] = [Change(merged_start, max(later.stop - shift, overhang_stop), merged_parts)]
