"""The widget that scrolls through a redline, with a sign and the author beside the change in hand."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from rich.style import Style
from textual.strip import Strip

from editor.ui.kit.cards import CardList
from editor.ui.kit.modes import Outcome
from editor.ui.kit.surface import Tinted, cells, row
from editor.ui.screens.review.redline import RedlineRow, ReviewRedline

if TYPE_CHECKING:
    from editor.types import Comment, ProposedChange, Review
    from editor.ui.app import PlaitApp

_MARGIN_CELLS = 3
_CONTEXT_ROWS = 2
_IN_HAND = Style(bold=True, underline=True)
_LONG_CHARS = 120  # More than this is hard to read if it is underlined as well as struck out.

_Place = tuple[int, int]
"""A passage, and a row of it."""


class Pages(CardList):
    """The text stays still while the change in hand is in view. `index` counts changes."""

    def __init__(self, app: "PlaitApp", review: "Review", comments: "list[Comment]") -> None:
        super().__init__(app)
        self.review, self.comments, self._file_name = review, comments, app.tab.file_name
        self.redline = ReviewRedline(review, self.change, comments, self._file_name)
        self._is_fresh = True
        self._changes_at: dict[int, list[tuple[int, str]]] = {}

    @property
    def change(self) -> "ProposedChange":
        return self.review.changes[self.index]

    def card_count(self) -> int:
        return len(self.review.changes)

    def choose(self, index: int) -> None:
        super().choose(index)
        if self.redline.passage_of(self.change) is None:
            self.start_afresh()

    def start_afresh(self) -> None:
        self.redline = ReviewRedline(self.review, self.change, self.comments, self._file_name)
        self._is_fresh = self._follows_choice = True

    def _rows(self, passage: int) -> list[RedlineRow]:
        return self.redline.rows(passage, self._column_cells)

    def _from(self, place: _Place) -> Iterator[tuple[_Place, RedlineRow]]:
        for passage in range(place[0], self.redline.count):
            for y, each in enumerate(self._rows(passage)):
                if (passage, y) >= place:
                    yield (passage, y), each

    def _above(self, place: _Place, rows: int) -> _Place:
        passage, y = place[0], place[1] - rows
        while y < 0 and passage:
            passage -= 1
            y += len(self._rows(passage))
        return passage, max(0, y)

    def _follow_choice(self) -> None:
        if not self._follows_choice:
            return
        passage = self.redline.passage_of(self.change) or 0
        rows, room = self._rows(passage), self.room_rows
        own = [y for y, each in enumerate(rows) if any(run[2] == self.change.id for run in each.runs)] or [0]
        # Comments stand below their paragraph, and should show with its changes.
        last = len(rows) - 1 if len(rows) - own[0] < room * 2 // 3 else own[-1] + _CONTEXT_ROWS
        highest = self._above((passage, own[0]), _CONTEXT_ROWS)
        if self._is_fresh or not self._above((passage, last), room - 1) <= self._top <= highest:
            self._top = self._above((passage, own[0]), room // 3)
        self._is_fresh = self._follows_choice = False

    def wheel(self, rows: int) -> None:
        self._follow_choice()
        below = [place for place, _ in islice(self._from(self._top), max(0, rows) + self.room_rows)]
        if rows < 0:
            self._top = self._above(self._top, -rows)
        elif len(below) > self.room_rows:
            self._top = below[len(below) - self.room_rows]

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        if there := self._changes_at.get(y):
            wanted = next((change for stop, change in there if x < stop), there[-1][1])
            self.index = next(at for at, each in enumerate(self.review.changes) if each.id == wanted)
        return None

    def draw(self, width: int, height: int) -> list[Strip]:
        palette, strips = self.palette, self.header(width)
        size = max(2, self.column_cells(width - 2 * _MARGIN_CELLS)), max(1, height - len(strips))
        if size != (self._column_cells, self.room_rows):
            self._column_cells, self.room_rows = size
            self._is_fresh = self._follows_choice = True
        self._follow_choice()
        left_cells, self._changes_at = max(2, (width - size[0]) // 2), {}
        for _, each in islice(self._from(self._top), self.room_rows):
            is_in_hand = any(change == self.change.id for _, _, change in each.runs)
            parts: list[Tinted] = [
                (" " * (left_cells - 2), None),
                ("▌ " if is_in_hand else "  ", palette.accent),
            ]
            for text, role, change in each.runs:
                parts.append((text, self._tint(role, change)))
                if change:
                    self._changes_at.setdefault(len(strips), []).append((cells(parts), change))
            strips.append(row(width, palette.text, parts))
        if self.plait.overlay.dialog:
            return [row(width, palette.behind, [(strip.text, None)]) for strip in strips]
        return strips

    def _tint(self, role: str, change: str) -> Style | None:
        """Other open changes are fainter than the one in hand."""
        palette, tint = self.palette, self.parts([("", role)])[0][1]
        if change == self.change.id:
            ground = palette.chosen if palette.name == "mono" or role in ("good", "warning") else Style()
            is_long = len(self.change.old + self.change.new) > _LONG_CHARS and palette.name != "mono"
            return ground + tint + (None if is_long else _IN_HAND)
        if palette.name != "mono" and role in ("struck", "added-word") and change:
            is_gone = role == "struck"
            ink = palette.bad + Style(strike=True) if is_gone else palette.good
            return palette.roles["removed" if is_gone else "added"] + ink
        return tint
