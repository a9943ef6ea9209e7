"""A scrolling list of passages under headings, one of them chosen: the frame of several history screens."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from rich.style import Style
from textual.strip import Strip

from editor.ui.kit.marked import Marked, clipped, excerpt, rows_of
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.kit.surface import Surface, Tinted, row

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_MARGIN_CELLS = 2
_CARDS_KEPT = 200
_STRIKE = Style(strike=True)

_Place = tuple[int, int]
"""A card's index, and a row of it."""


class ListCard(NamedTuple):
    heading: Marked
    note: Marked
    """Set flush right of the heading."""
    body: list[Marked]


class CardList(Surface, Mode):
    """Takes the editor's place and keys. Subclasses write `card_count`, `card` and `header`.

    A card is made only when it comes into view, so costs follow the window and not the list.
    """

    def __init__(self, app: "PlaitApp") -> None:
        super().__init__()
        self.index = 0
        self.shows_whole = False
        """Otherwise long passages are cut down to what is marked in them."""
        self.room_rows = 1
        self._is_prose = app.document.markup.is_known
        self._reflow = app.document.markup if self._is_prose else None
        self._top: _Place = (0, 0)
        self._column_cells = 1
        self._follows_choice = True
        self._cards: dict[int, ListCard] = {}
        self._index_at_y: dict[int, int] = {}

    def card_count(self) -> int:
        raise NotImplementedError

    def card(self, index: int, width: int) -> ListCard:
        raise NotImplementedError

    def header(self, width: int) -> list[Strip]:
        raise NotImplementedError

    def when_empty(self) -> str:
        return ""

    def column_cells(self, room: int) -> int:
        """How much of the room the cards take."""
        config = self.plait.config
        return min(room, config.column_width) if config.centre and self._is_prose else room

    def accept(self) -> Outcome:
        """What Enter and a double click do."""
        return None

    def is_chosen(self, index: int) -> bool:
        return index == self.index

    def open(self, app: "PlaitApp") -> None:
        app.dock(self, "instead")
        app.push_mode(self)

    def close(self) -> None:
        app = self.plait
        app.pop_mode(self)
        app.undock(self)

    def leave(self) -> None:
        self.close()

    def choose(self, index: int) -> None:
        self.index, self._follows_choice = max(0, min(index, self.card_count() - 1)), True

    def remake(self, index: int | None = None) -> None:
        """Call when the cards have changed."""
        self._cards.clear()
        self.choose(self.index if index is None else index)
        self._top = min(self._top[0], self.index), 0

    def moving_actions(self, noun: str) -> list[Action]:
        return [
            Action("down", f"Next {noun}", partial(self.step, 1)),
            Action("up", f"Previous {noun}", partial(self.step, -1)),
            Action("pagedown", "Scroll down a page", lambda: self.wheel(max(1, self.room_rows - 2))),
            Action("pageup", "Scroll up a page", lambda: self.wheel(-max(1, self.room_rows - 2))),
            Action("ctrl+home home", f"First {noun}", partial(self.choose, 0)),
            Action("ctrl+end end", f"Last {noun}", lambda: self.choose(self.card_count())),
        ]

    def step(self, cards: int) -> Outcome:
        self.choose(self.index + cards)
        return None

    def whole_text_action(self) -> Action:
        def switch() -> None:
            self.shows_whole = not self.shows_whole
            self.remake()

        return Action(
            "space", "Show long passages whole or in short", switch, "short" if self.shows_whole else "whole"
        )

    def body(self, runs: Marked, width: int, short_rows: int, *, most_rows: int = 0) -> list[Marked]:
        """A passage's rows. In short, it aims at `short_rows`, and is cut off at `most_rows` if given."""
        if self.shows_whole:
            return rows_of(runs, width, reflow=self._reflow)
        if sum(len(text) for text, _ in runs) <= short_rows * (width - 3):
            rows = rows_of(runs, width, reflow=self._reflow)
        else:
            rows = rows_of(excerpt(runs, short_rows * (width - 8)), width, reflow=self._reflow)
        return clipped(rows, most_rows) if most_rows else rows

    def parts(self, runs: Marked) -> list[Tinted]:
        palette = self.palette

        def tint(role: str) -> Style | None:
            if role == "struck":
                return palette.roles["removed-word"] + _STRIKE
            return palette.roles.get(role) or getattr(palette, role, None)

        return [(text, tint(role)) for text, role in runs]

    def bar(self, width: int, left: Marked, right: Marked | None = None) -> Strip:
        """A row for the header."""
        return row(
            width, self.palette.bar, self.parts([(" ", ""), *left]), self.parts([*(right or ()), (" ", "")])
        )

    def _card(self, index: int) -> ListCard:
        if index not in self._cards:
            if len(self._cards) > _CARDS_KEPT:
                self._cards.clear()
            self._cards[index] = self.card(index, self._column_cells)
        return self._cards[index]

    def _height(self, index: int) -> int:
        """With the blank row above it, and its heading."""
        return len(self._card(index).body) + 2

    def _moved(self, place: _Place, rows: int) -> _Place:
        index, y = place[0], place[1] + rows
        while y < 0 and index:
            index -= 1
            y += self._height(index)
        while y >= self._height(index) and index + 1 < self.card_count():
            y -= self._height(index)
            index += 1
        return index, max(0, min(y, self._height(index) - 1))

    def _top_that_ends_with(self, index: int) -> _Place:
        return self._moved((index, self._height(index) - 1), 1 - self.room_rows)

    def _follow_choice(self) -> None:
        if self._follows_choice:
            self._top = min((self.index, 0), max(self._top, self._top_that_ends_with(self.index)))
            self._follows_choice = False

    def wheel(self, rows: int) -> None:
        """Scroll, and keep the choice in view, since that is what Enter acts on."""
        if not self.card_count() or not self._index_at_y:
            return
        self._follow_choice()
        top = self._moved(self._top, rows)
        bottom = self._moved(top, self.room_rows - 1)
        if bottom[0] == self.card_count() - 1:
            top = min(top, self._top_that_ends_with(bottom[0]))
        self._top = top
        self.index = max(top[0], min(self.index, bottom[0] - (bottom[1] == 0)))

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        if y not in self._index_at_y:
            return None
        self.index = self._index_at_y[y]
        return self.accept() if count == 2 else None

    def draw(self, width: int, height: int) -> list[Strip]:
        palette, strips = self.palette, self.header(width)
        column = max(2, self.column_cells(width - 2 * _MARGIN_CELLS))
        room_rows = max(1, height - len(strips))
        if (column, room_rows) != (self._column_cells, self.room_rows):
            self._column_cells, self.room_rows = column, room_rows
            self.remake()
        left_cells = max(0, (width - column) // 2 - _MARGIN_CELLS)
        self._index_at_y = {}
        if not self.card_count():
            message = rows_of([(self.when_empty(), "faint")], column)
            indent = (" " * (left_cells + _MARGIN_CELLS), "")
            return strips + [row(width, palette.text, self.parts([indent, *each])) for each in [[], *message]]
        self._follow_choice()
        index, y = self._top
        while len(strips) < height and index < self.card_count():
            self._index_at_y[len(strips)] = index
            is_last_row = y + 1 >= self._height(index)
            is_cut_off = len(strips) == height - 1 and not is_last_row and y > 1 and index == self.index
            strips.append(self._strip(index, y, left_cells, width, is_cut_off))
            index, y = (index + 1, 0) if is_last_row else (index, y + 1)
        if self.plait.overlay.dialog:
            return [row(width, palette.behind, [(strip.text, None)]) for strip in strips]
        return strips

    def _strip(self, index: int, y: int, left_cells: int, width: int, is_cut_off: bool) -> Strip:
        palette, card, is_chosen = self.palette, self._card(index), self.is_chosen(index)
        if not y:
            return row(width, palette.text)
        sign: Sequence[Tinted] = [(" " * left_cells, None), ("▌" if is_chosen else " ", palette.accent)]
        cells = min(width - left_cells - 1, self._column_cells + 2)
        if y == 1:
            heading, note = [(" ", ""), *card.heading], [(" ", ""), *card.note, (" ", "")]
            if is_chosen:  # The faint tint is too faint on this ground.
                heading, note = (
                    [(text, role.replace("faint", "")) for text, role in runs] for runs in (heading, note)
                )
            middle = row(
                cells, palette.chosen if is_chosen else palette.bar, *map(self.parts, (heading, note))
            )
        else:
            runs = [("… pgdn shows the rest", "faint")] if is_cut_off else card.body[y - 2]
            middle = row(cells, palette.text, self.parts([(" ", ""), *runs]))
        rest = row(width - left_cells - 1 - cells, palette.text)
        return Strip.join([row(left_cells + 1, palette.text, sign), middle, rest])


def as_command(
    app: "PlaitApp", command_id: str, title: str, run: Callable[[], Outcome], label: str = ""
) -> Action:
    """An action on the keys that the user has for a command of the table."""
    return Action(" ".join(app.keymap.keys_for(command_id)) or "none", title, run, label)
