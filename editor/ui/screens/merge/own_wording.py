"""Writing one's own wording for a paragraph that two forks disagree on, in the ordinary editor."""

import zlib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.document import Document
from editor.types import Conflict
from editor.ui.actions.edit import insert_pasted, insert_typed
from editor.ui.actions.help import show_help
from editor.ui.commands import COMMANDS, GROUPS
from editor.ui.kit.cards import CardList, ListCard, as_command
from editor.ui.kit.dialogs import Question
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.screens.merge.conflict_marks import ConflictMarks
from editor.ui.tabs import Tab

if TYPE_CHECKING:
    from editor.book import Book
    from editor.ui.app import PlaitApp

_EDITING = {command.id for group in ("Editing", "Moving", "Selecting") for command in GROUPS[group]}


class SideCards(CardList):
    """Mine and theirs, to look at below the wording."""

    def __init__(self, app: "PlaitApp", conflict: Conflict, my_name: str, their_name: str) -> None:
        super().__init__(app)
        self._marks = ConflictMarks(conflict, app.document.markup)
        self._sides = ("mine", my_name), ("theirs", their_name)

    def card_count(self) -> int:
        return len(self._sides)

    def is_chosen(self, index: int) -> bool:
        return False

    def header(self, width: int) -> list[Strip]:
        return []

    def card(self, index: int, width: int) -> ListCard:
        option, name = self._sides[index]
        passages = self._marks.side(option)
        rows = max(1, (self.room_rows // 2 - 2) // len(passages))
        body = [row for runs in passages for row in self.body(runs, width, rows)]
        return ListCard([(option.title(), "title"), (f"  {name}", "accent")], [], body)


class KeptWordings:
    """Wordings typed for conflicts, kept with the history until the merge is made or cancelled."""

    def __init__(self, document: "Book | Document") -> None:
        self._document = document

    def of(self, conflicts: Sequence[Conflict]) -> dict[int, str]:
        kept = self._all()
        found = {page: kept.get(_mark(conflict)) for page, conflict in enumerate(conflicts)} if kept else {}
        return {page: text for page, text in found.items() if isinstance(text, str)}

    def keep(self, conflict: Conflict, text: str | None) -> None:
        self._store(self._all() | {_mark(conflict): text})

    def drop(self, conflicts: Sequence[Conflict]) -> None:
        self._store(self._all() | dict.fromkeys(map(_mark, conflicts)))

    def _all(self) -> dict[str, object]:
        kept = self._document.view_state.get("merge drafts")
        return kept if isinstance(kept, dict) else {}

    def _store(self, wordings: dict[str, object]) -> None:
        wordings = {mark: text for mark, text in wordings.items() if text is not None}
        if wordings != self._all():
            self._document.view_state = self._document.view_state | {"merge drafts": wordings}


def _mark(conflict: Conflict) -> str:
    return f"{zlib.crc32(ascii((conflict.base, conflict.theirs)).encode()):08x}"


class _WordingTab(Tab):
    @property
    def file_name(self) -> str:
        return "your wording"


class OwnWording(Mode):
    """A passing tab that holds only the wording.

    `keep` gets the text as it changes, and `done` the last of it, or None if it was given up.
    """

    mode_title = "Your wording"

    def __init__(
        self,
        app: "PlaitApp",
        text: str,
        sides: CardList,
        keep: Callable[[str], None],
        done: Callable[[str | None], None],
    ) -> None:
        self._app, self._opening_text, self._done, self._home = app, text, done, app.tab
        self._sides, self._keep = sides, keep
        document = Document.open(None, history=False)
        document.edit((0, 0), (0, 0), text)
        self._first_version = document.commit()
        self._tab = _WordingTab(document, document.buffer)

    def open(self) -> None:
        app = self._app
        app.add_tab(self._tab)
        app.dock(self._sides, "below")
        app.push_mode(self)
        app.editor.on_pick = app.editor.move_cursor
        app.editor.shows_cursor = True

    def actions(self) -> Sequence[Action]:
        app = self._app
        return [
            as_command(app, "save", "Settle it with this wording", self._accept, "done"),
            Action("escape", "Back to the choices", self._give_up, "back"),
            as_command(app, "quit", "", self._give_up),
            as_command(app, "undo", "Undo", self._undo, "undo"),
            as_command(app, "help", "", self._help, COMMANDS["help"].label),
        ]

    def allows(self, command_id: str) -> bool:
        return command_id in _EDITING or command_id == "redo"

    def type_text(self, text: str) -> Outcome:
        (insert_typed if len(text) == 1 and text.isprintable() else insert_pasted)(self._app, text)
        return None

    def remark(self) -> str:
        return "write it as it should stand"

    def remember(self) -> None:
        if (text := "\n".join(self._tab.buffer.iter_lines())).split() != self._opening_text.split():
            self._keep(text)

    def _undo(self) -> None:
        buffer = self._tab.buffer
        if buffer.commit() != self._first_version and (position := buffer.undo()):
            self._app.editor.move_cursor(position)

    async def _help(self) -> None:
        await show_help(self._app)
        self._app.editor.shows_cursor = True

    def _accept(self) -> None:
        self._close(self._tab.buffer.text())

    async def _give_up(self) -> None:
        answer: str | None = "d"
        if self._tab.buffer.text() != self._opening_text:
            options = {
                "k": "Keep it: settle the paragraph this way",
                "d": "Discard it",
                "c": "Carry on writing",
            }
            answer = await self._app.ask(
                Question("Keep your wording?", "You have changed this text.", options)
            )
            self._app.editor.shows_cursor = True
        if answer in ("k", "d"):
            self._close(self._tab.buffer.text() if answer == "k" else None)

    def _close(self, text: str | None) -> None:
        app = self._app
        app.editor.on_pick = None
        app.pop_mode(self)
        app.undock(self._sides)
        app.switch_to(self._home)
        app.remove_tab(self._tab)
        self._done(text)
