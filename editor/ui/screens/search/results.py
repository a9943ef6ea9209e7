"""Searching all that was ever written, and bringing a passage back."""

import asyncio
from collections.abc import Sequence
from time import monotonic
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.errors import PlaitError
from editor.find.phrase import phrase_for
from editor.markup.registry import markup_of
from editor.steps import Findings, Steps
from editor.text.plurals import counted
from editor.types import Scan
from editor.ui.actions.edit import selected_range
from editor.ui.kit.cards import CardList, ListCard
from editor.ui.kit.dialogs import Question
from editor.ui.kit.field import Field
from editor.ui.kit.marked import plain, with_marks
from editor.ui.kit.modes import Action, Outcome
from editor.ui.kit.surface import row
from editor.ui.screens.passages import Recalled
from editor.ui.screens.phrases import undo_hint, when_and_where
from editor.ui.screens.search.visit import Visit

if TYPE_CHECKING:
    from editor.types import BookPassage
    from editor.ui.app import PlaitApp

_SLICE_S = 0.015
_REST_S = 0.002
_MOST_UNREAD = 1000
"""The scan waits once it is this many passages ahead of the reader."""
_LONGEST_SEED_CHARS = 200
_LABEL_CELLS = 9
_SCOPES = {False: " everything ", True: " only what is gone "}


class SearchResults(CardList):
    """Searches as the words are typed, between keys, so that the first results can be used at once."""

    mode_title = "Search all that was ever written"

    def __init__(self, app: "PlaitApp") -> None:
        super().__init__(app)
        start, end = selected_range(app)
        is_short = start[0] == end[0] and end[1] - start[1] <= _LONGEST_SEED_CHARS
        seed = app.buffer.between(start, end) if is_short else ""
        self._field = Field(
            seed,
            self._start,
            placeholder=f"words, from any version of any {'chapter' if app.desk else 'fork'}",
        )
        self._only_gone = False
        self._found: list[Recalled] = []
        self._scan: Scan | Findings[BookPassage] | None = None
        self._was_stopped = False
        self._timer: asyncio.TimerHandle | None = None

    def open(self, app: "PlaitApp") -> None:
        super().open(app)
        self._start()

    def close(self) -> None:
        self._scan = None
        super().close()

    def actions(self) -> Sequence[Action]:
        may_find = bool(self._found or self._scan)
        return [
            Action("enter", "Go to the version that has this passage", self.accept, "see version" * may_find),
            Action(
                "ctrl+y", "Bring the passage back where it stood", self._bring_back, "bring back" * may_find
            ),
            Action(
                "tab shift+tab",
                "Search everything, or only what is gone",
                self._switch_scope,
                "everything" if self._only_gone else "only gone",
            ),
            Action("escape", "Stop searching", self._stop, "stop")
            if self._is_scanning
            else Action("escape", "Close", self.close, "close"),
            *self._field.actions(),
            *self.moving_actions("passage"),
        ]

    def type_text(self, text: str) -> Outcome:
        return self._field.type_text(text)

    def remark(self) -> str:
        count = len(self._found)
        place = f"passage {self.index + 1:,} of {count:,}" if count else "nothing found"
        if self._scan and self._is_scanning:
            return f"Searching… {self._scan.share_done:.0%}, {counted(count, 'passage')} so far"
        if self._scan or self._was_stopped:
            return f"{place} so far" + (": you stopped the search" if self._was_stopped else "")
        order = ", chapter by chapter" if self.plait.desk else ", newest first"
        order += ", undone ones last" * (count > 0 and self._found[-1].passage.is_undone)
        return place + (order if count > 1 else "") if self._field.text.strip() else ""

    def card_count(self) -> int:
        return len(self._found)

    def when_empty(self) -> str:
        if not self._field.text.strip():
            return "Type some words to find every passage that ever held them."
        if self._scan or self._was_stopped:
            return "Nothing so far."
        if self._only_gone:
            whole = "book" if self.plait.desk else "text"
            return f"Nothing that is gone from this {whole} had those words. Tab searches everything."
        return "No version has ever had those words."

    def header(self, width: int) -> list[Strip]:
        palette = self.palette
        scopes = [
            (label, palette.chosen if gone == self._only_gone else palette.faint)
            for gone, label in _SCOPES.items()
        ]
        field_cells = max(0, min(width - _LABEL_CELLS, max(20, width - _LABEL_CELLS - _scope_cells() - 1)))
        parts = [
            row(min(width, _LABEL_CELLS), palette.bar, [(" Search", palette.title)]),
            self._field.draw(field_cells, palette),
            row(width - _LABEL_CELLS - field_cells, palette.bar, (), scopes),
        ]
        return [Strip.join(parts)]

    def card(self, index: int, width: int) -> ListCard:
        passage, _, path = self._found[index]
        text, document = plain(passage.text), self.plait.document
        markup = markup_of(path.rpartition("/")[2]) if path else document.markup
        matches = list(phrase_for(self._field.text, markup).find_all(text))
        rows = 3 if self.room_rows < 30 else 4
        body = self.body(with_marks(text, matches, "match"), width, rows, most_rows=rows + 1)
        where = (
            path or f"line {document.view(passage.version).first_line_of_piece(passage.piece_index) + 1:,}"
        )
        return ListCard(when_and_where(passage, document.author), [(where, "faint")], body)

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        width = self.outer_size.width
        if not y and x >= width - _scope_cells() and self._only_gone != (x >= width - len(_SCOPES[True])):
            self._switch_scope()
        return super().click(x, y, count, shift)

    # Scanning

    @property
    def _is_scanning(self) -> bool:
        return self._scan is not None and len(self._found) < self.index + _MOST_UNREAD

    def _switch_scope(self) -> None:
        self._only_gone = not self._only_gone
        self._start()

    def _start(self) -> None:
        words = self._field.text
        self._found, self._scan, self._was_stopped = [], None, False
        self.remake(0)
        if words.strip():
            self._scan = self.plait.whole.scan(words, deleted=self._only_gone, brief=True)
            if not self.plait.dispatcher.is_typing_ahead():
                self._scan_a_slice()
            self._carry_on()

    def _stop(self) -> None:
        self._scan, self._was_stopped = None, True

    def choose(self, index: int) -> None:
        super().choose(index)
        self._carry_on()

    def _carry_on(self) -> None:
        if self._is_scanning and self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(
                _REST_S, self.plait.call_later, self._between_keys
            )

    def _between_keys(self) -> None:
        self._timer = None
        app = self.plait
        if self._is_scanning and not app.is_leaving and app.dispatcher.is_idle:
            app.dispatcher.run(self._scan_a_slice)
        self._carry_on()

    def _scan_a_slice(self) -> None:
        deadline = monotonic() + _SLICE_S
        try:
            for passage in self._scan or ():
                if passage:
                    self._found.append(Recalled.of(passage))
                if monotonic() > deadline:
                    return
        except PlaitError:
            self._scan = None
            raise
        self._scan = None

    def _scan_up_to(self, index: int) -> Steps[None]:
        while self._scan and len(self._found) <= index:
            yield self._scan.share_done
            self._scan_a_slice()

    async def _passage(self, index: int) -> Recalled | None:
        """Keys can outrun the scan; they must act on what it will find."""
        await self.plait.work("Searching", self._scan_up_to(index))
        self.choose(index)
        return self._found[self.index] if self._found else None

    def step(self, cards: int) -> Outcome:
        return self._passage(self.index + cards)

    # Using a result

    async def accept(self) -> None:
        if passage := await self._passage(self.index):
            Visit(self, passage, self._field.text, self._bring_back).open(self.plait)

    async def _bring_back(self) -> None:
        app = self.plait
        found = await self._passage(self.index)
        if found is None:
            return
        if app.desk and found.chapter:
            if not app.desk.has(found.chapter):
                self._bring_here(found)
                return
            app.desk.go_to(app, found.chapter)
        document, passage = app.document, found.passage
        lines, onto = document.place_passage(passage)
        if plain("\n".join(app.buffer.lines(*onto))) == plain(passage.text):
            self.close()
            app.buffer_changed((onto[0], 0))
            app.tell("That passage is in the text already: here it is.")
            return
        if onto[0] < onto[1]:
            head = app.buffer.head
            answer = await app.ask(
                Question(
                    "Bring it back",
                    "This paragraph is still in the text, in other words.",
                    {"r": "Replace its present wording", "b": "Keep both: put this one above it"},
                )
            )
            if answer is None:
                return
            if app.buffer.head != head:
                app.warn("The text changed meanwhile, so nothing was brought back. Try again.")
                return
            if answer == "b":
                paragraph = document.view(passage.version).paragraph_of_piece(passage.piece_index)
                lines, onto = (lines[0], paragraph.stop_line), (onto[0], onto[0])
        document.splice(passage.version, lines, onto)
        self.close()
        app.buffer_changed((onto[0], 0))
        app.tell(f"The passage is where it stood. {undo_hint(app)}")

    def _bring_here(self, found: Recalled) -> None:
        """Its chapter is not in the book, so it goes above the paragraph at the cursor."""
        app = self.plait
        line = app.buffer.paragraph_at(app.cursor[0]).first_line
        app.document.splice(found.passage.version, found.lines(app), (line, line), other=found.holder(app))
        self.close()
        app.buffer_changed((line, 0))
        app.tell(f"The book no longer has {found.path}, so the passage is here. {undo_hint(app)}")


def _scope_cells() -> int:
    return sum(map(len, _SCOPES.values()))


async def search_history(app: "PlaitApp") -> None:
    await app.take_in()
    SearchResults(app).open(app)
