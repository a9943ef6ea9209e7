"""The list of a document's or a book's forks: open one, rename it, archive it or bring it back."""

import time
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.errors import BadRequest
from editor.text.times import describe_time
from editor.types import Fork
from editor.ui.actions import files
from editor.ui.book.versions import switch
from editor.ui.kit.dialogs import Dialog, Prompt
from editor.ui.kit.modes import Action
from editor.ui.kit.surface import Tinted, row
from editor.ui.kit.theme import Palette
from editor.ui.screens.choices import Side
from editor.ui.screens.review.screen import review_fork

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_MOST_ROWS = 14


class ForkList(Dialog[tuple[str, Fork]]):
    """Answers with what to do ("open", "review", "rename", "archive" or "new") and the fork under the bar."""

    def __init__(self, app: "PlaitApp", chosen: str) -> None:
        super().__init__(f"Forks of {app.desk.book.folder.name if app.desk else app.tab.file_name}")
        self._app = app
        self._forks = sorted(app.whole.forks(), key=lambda fork: fork.archived)
        self._index = next((index for index, fork in enumerate(self._forks) if fork.name == chosen), 0)
        self._first = 0
        self._times_s: dict[str, float] = {}

    def actions(self) -> Sequence[Action]:
        archiving = "bring back" if self._forks[self._index].archived else "archive"
        opening = ("Make the folder hold it", "switch") if self._app.desk else ("Open in a tab", "open")
        return [
            Action("enter", opening[0], partial(self._ask_for, "open"), opening[1]),
            Action("v", "Review its changes", partial(self._ask_for, "review"), "review"),
            Action("r", "Rename", partial(self._ask_for, "rename"), "rename"),
            Action("a", archiving.capitalize(), partial(self._ask_for, "archive"), archiving),
            Action("n ctrl+k", "Fork it anew", partial(self._ask_for, "new"), "new fork"),
            Action("up k shift+tab", "Previous", partial(self.step, -1)),
            Action("down j tab", "Next", partial(self.step, 1)),
            Action("pageup", "Previous page", partial(self.step, -_MOST_ROWS)),
            Action("pagedown", "Next page", partial(self.step, _MOST_ROWS)),
            Action("escape ctrl+c ctrl+q", "Close", self.leave, "close"),
        ]

    def _ask_for(self, deed: str) -> None:
        self.answer((deed, self._forks[self._index]))

    def step(self, rows: int) -> None:
        self._index = max(0, min(self._index + rows, len(self._forks) - 1))

    def click_row(self, y: int) -> None:
        if self._first + y == self._index:
            self._ask_for("open")
        else:
            self.step(self._first + y - self._index)

    def height_rows(self, width: int) -> int:
        return min(len(self._forks), _MOST_ROWS)

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        self._first = max(min(self._first, self._index), self._index - height + 1)
        return [
            self._row(fork, index == self._index, width, palette)
            for index, fork in enumerate(self._forks[self._first : self._first + height], self._first)
        ]

    def _row(self, fork: Fork, is_chosen: bool, width: int, palette: Palette) -> Strip:
        document, faint = self._app.whole, None if is_chosen else palette.faint
        if fork.head not in self._times_s:
            self._times_s[fork.head] = document.entry(fork.head).time_s
        held = "in the folder" if self._app.desk else "in the file"
        facts = ["archived"] * fork.archived + [held] * (fork.name == document.file_fork)
        facts.append(describe_time(self._times_s[fork.head], time.time()))
        name: list[Tinted] = [
            (" ◉ " if fork.name == self._app.buffer.fork else "   ", palette.accent),
            (fork.name, faint if fork.archived else None),
        ]
        ground = palette.chosen if is_chosen else palette.dialog
        return row(width, ground, name, [(f"  {' · '.join(facts)} ", faint)])


async def manage_forks(app: "PlaitApp") -> None:
    app.buffer.commit()
    await app.take_in()
    chosen = app.buffer.fork
    while answer := await app.ask(ForkList(app, chosen)):
        deed, fork = answer
        chosen = fork.name
        if deed == "open" and app.desk:
            switch(app, fork.name)
            return
        if deed == "open":
            if fork.archived:
                app.document.archive_fork(fork.name, False)
            app.open_fork(fork.name)
            return
        if deed == "review" and await review_fork(app, Side(fork.name, fork.head)):
            return
        if deed == "new" and await files.fork(app, fork.name):
            return
        if deed == "rename":
            chosen = await _rename(app, fork.name)
        elif deed == "archive":
            try:
                _archive(app, fork)
            except BadRequest as error:
                app.warn(str(error))


async def _rename(app: "PlaitApp", old: str) -> str:
    def rename(text: str) -> None:
        if text.strip() != old:
            app.whole.rename_fork(old, text.strip())

    return (await app.ask(Prompt(f"Rename “{old}”", old, check=rename)) or old).strip()


def _archive(app: "PlaitApp", fork: Fork) -> None:
    document = app.document
    app.whole.archive_fork(fork.name, not fork.archived)
    if fork.archived:
        return
    own_tabs = [tab for tab in app.tabs if tab.document is document]
    for tab in own_tabs:
        if tab.buffer.fork == fork.name:
            if len(own_tabs) == 1:  # closing a document's last tab would close the document
                app.open_fork(next(each.name for each in document.forks() if not each.archived))
            app.remove_tab(tab)
    app.tell(f"“{fork.name}” is archived: out of the way, with all its versions kept.")
