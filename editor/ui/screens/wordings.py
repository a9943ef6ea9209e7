"""Every wording of the paragraph under the cursor, and choosing one of them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.types import Passage
from editor.ui.kit.cards import Card, CardList, as_command
from editor.ui.kit.marked import Marked, both_sides, plain, tracked
from editor.ui.kit.modes import Action
from editor.ui.kit.surface import cells
from editor.ui.screens.passages import Recalled
from editor.ui.screens.phrases import undo_hint, when_and_where

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


class Wordings(CardList):
    mode_title = "Wordings"

    def __init__(self, app: "PlaitApp", found: list[Recalled]) -> None:
        super().__init__(app)
        wordings, own = [each.passage for each in found], app.desk and app.desk.chapter
        self._from_afar = {id(each.passage): each for each in found if each.chapter != own}
        """The wordings that the paragraph had in other chapters."""
        self._line = app.cursor[0]
        self._paragraph_id = app.buffer.paragraph_at(self._line).id
        self._present = _present_wording(app, self._line)
        self._all = wordings
        self._finished = [each for each in wordings if self._is_finished(each)]
        self._origins = app.document.origins([each for each in wordings if id(each) not in self._from_afar])
        self._shown = self._finished
        self._against_present = False
        self.choose(next((at for at, each in enumerate(self._shown) if self._is_present(each)), 0))

    def actions(self) -> Sequence[Action]:
        is_folded = self._shown is self._finished
        folding = Action(
            "h left right",
            "Unfold or fold the half-typed states",
            self._switch_folding,
            "half-typed" if is_folded else "fold",
        )
        return [
            Action("enter", "Use this wording", self.accept, "use"),
            *([folding] if len(self._all) > len(self._finished) else []),
            Action(
                "tab",
                "Mark against the present wording, or the one it was made from",
                self._switch_marks,
                "against earlier" if self._against_present else "against now",
            ),
            self.whole_text_action(),
            Action("escape q", "Close", self.close, "close"),
            as_command(self.plait, "wordings", "", self.close),
            *self.moving_actions("wording"),
        ]

    def remark(self) -> str:
        return f"wording {self.index + 1:,} of {len(self._shown):,}, newest first"

    def card_count(self) -> int:
        return len(self._shown)

    def header(self, width: int) -> list[Strip]:
        folded = len(self._all) - len(self._shown)
        title: Marked = [
            (f"{counted(len(self._shown), 'wording')} of this paragraph", "title"),
            (f"  {folded:,} half-typed folded" if folded else "", "faint"),
        ]
        legend = "what Enter would change" if self._against_present else "what each changed"
        note = [("    marked: " + legend, "faint")]
        fits = cells(self.parts(title + note)) + 2 <= width
        return [self.bar(width, title, note if fits or self._against_present else None)]

    def card(self, index: int, width: int) -> Card:
        wording = self._shown[index]
        note: Marked = []
        if self._is_present(wording):
            note = [("in the text now", "good")]
        elif wording.half_typed:
            note = [("half-typed", "faint")]
        elif wording is self._all[-1]:
            note = [("the first", "faint")]
        if afar := self._from_afar.get(id(wording)):
            note = [(f"in {afar.path}  ", "faint"), *note]
        rows = max(3, self.room_rows // min(4, len(self._shown)) - 2)
        return Card(
            when_and_where(wording, self.plait.document.author),
            note,
            self.body(self._marked(index), width, rows, most_rows=rows + 2),
        )

    def _marked(self, index: int) -> Marked:
        wording = self._shown[index]
        text, markup = plain(wording.text), self.plait.document.markup
        if self._against_present:
            return tracked(self._present, text, markup)
        if origin := self._origin(wording):
            return tracked(plain(origin.text), text, markup, show_replaced=False)
        if index and self._origin(later := self._shown[index - 1]) is wording:
            return both_sides(text, plain(later.text), markup)[0]
        return [(text, "")]

    def _origin(self, wording: Passage) -> Passage | None:
        is_own, origin = id(wording) not in self._from_afar, None
        if is_own:
            origin = self._origins.of(
                wording, lambda each: self._shown is self._all or self._is_finished(each)
            )
        older = self._shown[self._shown.index(wording) + 1 :] if self._from_afar else ()
        return origin or next((each for each in older if id(each) in self._from_afar), None)

    def _is_finished(self, wording: Passage) -> bool:
        return not wording.half_typed or self._is_present(wording)

    def _is_present(self, wording: Passage) -> bool:
        return plain(wording.text) == self._present

    def _switch_marks(self) -> None:
        self._against_present = not self._against_present
        self.remake()

    def _switch_folding(self) -> None:
        newer = {id(each) for each in self._all[: self._all.index(self._shown[self.index]) + 1]}
        self._shown = self._all if self._shown is self._finished else self._finished
        self.remake(sum(id(each) in newer for each in self._shown) - 1)

    def accept(self) -> None:
        app, wording = self.plait, self._shown[self.index]
        self.close()
        if (
            self._line >= app.buffer.line_count
            or app.buffer.paragraph_at(self._line).id != self._paragraph_id
            or _present_wording(app, self._line) != self._present
        ):
            app.warn(
                "The paragraph changed or moved meanwhile, so nothing was replaced. List its wordings again."
            )
        elif self._is_present(wording):
            app.tell("That is the wording that the text has now.")
        else:
            if afar := self._from_afar.get(id(wording)):
                other = afar.holder(app)
                text = other.view(wording.version)
                lines = text.body_lines(text.paragraph_of_piece(wording.piece_index))
                onto = app.buffer.body_lines(app.buffer.paragraph_at(self._line))
            else:
                other, (lines, onto) = None, app.document.place_passage(wording, self._line)
            app.document.splice(wording.version, lines, onto, other=other)
            app.buffer_changed(app.cursor if app.cursor[0] < onto[0] + lines[1] - lines[0] else (onto[0], 0))
            app.tell(f"That wording is in the text. {undo_hint(app)}")


def _present_wording(app: "PlaitApp", line: int) -> str:
    return plain(app.buffer.body_text(app.buffer.paragraph_at(line)))


async def show_wordings(app: "PlaitApp") -> None:
    await app.take_in()
    line, chapter = app.cursor[0], app.desk and app.desk.chapter
    wordings = (
        app.desk.book.wordings(chapter, line, half_typed=True)
        if app.desk and chapter
        else app.document.wordings(line, half_typed=True)
    )
    if wordings:
        Wordings(app, [Recalled.of(each) for each in wordings]).open(app)
    else:
        app.tell("There is no paragraph here yet.")
