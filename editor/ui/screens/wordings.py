"""Every wording of the paragraph under the cursor, and choosing one of them."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.types import Passage
from editor.ui.kit.cards import CardList, ListCard, as_command
from editor.ui.kit.marked import Marked, both_sides, plain, tracked
from editor.ui.kit.modes import Action
from editor.ui.kit.surface import cells
from editor.ui.screens.passages import Recalled
from editor.ui.screens.phrases import undo_hint, when_and_where

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_FEW_WORDINGS = 6
_LARGE_SHARES = 0.2, 0.35, 0.5
"""Of a wording's words. The first that leaves few enough wordings is the measure of a large change."""


class WordingList(CardList):
    mode_title = "WordingList"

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
        self._small = _small_changes(self._finished, self._is_present)
        """The wordings folded under each one that has any, by its id."""
        self._opened: set[int] = set()
        self._shows_all = False
        self._fold()
        self._against_present = False
        self.choose(next((at for at, each in enumerate(self._shown) if self._is_present(each)), 0))

    def actions(self) -> Sequence[Action]:
        head = self._head_of(self._shown[self.index])
        is_open = id(head) in self._opened
        small = Action(
            "left" if is_open else "right",
            "Unfold or fold the small changes that led to this wording",
            self._switch_small,
            "fold" if is_open else "unfold",
        )
        everything = Action(
            "h" if self._small else "h left right",
            "Unfold or fold every state, half-typed ones too",
            self._switch_folding,
            "fold" if self._shows_all else "half-typed" if len(self._all) > len(self._finished) else "all",
        )
        return [
            Action("enter", "Use this wording", self.accept, "use"),
            *([small] if id(head) in self._small and not self._shows_all else []),
            *([everything] if len(self._all) > len(self._finished) or self._small else []),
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
        counts = {"half-typed": len(self._all) - len(self._finished)}
        counts = {"small": len(self._finished) - len(self._shown), **counts}
        folded = " and ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)
        title: Marked = [
            (f"{counted(len(self._shown), 'wording')} of this paragraph", "title"),
            (f"  {folded} folded" if folded and not self._shows_all else "", "faint"),
        ]
        legend = "what Enter would change" if self._against_present else "what each changed"
        note = [("    marked: " + legend, "faint")]
        fits = cells(self.parts(title + note)) + 2 <= width
        return [self.bar(width, title, note if fits or self._against_present else None)]

    def card(self, index: int, width: int) -> ListCard:
        wording = self._shown[index]
        note: Marked = []
        if self._is_present(wording):
            note = [("in the text now", "good")]
        elif wording.half_typed:
            note = [("half-typed", "faint")]
        elif wording is self._all[-1]:
            note = [("the first", "faint")]
        if (small := self._small.get(id(wording))) and id(small[0]) not in self._listed:
            note = [(f"▸ {counted(len(small), 'small change')}" + "  " * bool(note), "faint"), *note]
        if afar := self._from_afar.get(id(wording)):
            note = [(f"in {afar.path}  ", "faint"), *note]
        rows = max(3, self.room_rows // min(4, len(self._shown)) - 2)
        return ListCard(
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
            origin = self._origins.of(wording, lambda each: id(each) in self._listed)
        older = self._shown[self._shown.index(wording) + 1 :] if self._from_afar else ()
        return origin or next((each for each in older if id(each) in self._from_afar), None)

    def _is_finished(self, wording: Passage) -> bool:
        return not wording.half_typed or self._is_present(wording)

    def _is_present(self, wording: Passage) -> bool:
        return plain(wording.text) == self._present

    def _switch_marks(self) -> None:
        self._against_present = not self._against_present
        self.remake()

    def _fold(self) -> None:
        hidden = {
            id(each) for head, small in self._small.items() if head not in self._opened for each in small
        }
        self._shown = self._all if self._shows_all else [e for e in self._finished if id(e) not in hidden]
        self._listed = set(map(id, self._shown))

    def _refold(self) -> None:
        newer = {id(each) for each in self._all[: self._all.index(self._shown[self.index]) + 1]}
        self._fold()
        self.remake(len(newer & self._listed) - 1)

    def _head_of(self, wording: Passage) -> Passage:
        """The wording that this one folds under, or else itself."""
        heads = (each for each in self._shown if wording in self._small.get(id(each), ()))
        return next(heads, wording)

    def _switch_small(self) -> None:
        self._opened ^= {id(self._head_of(self._shown[self.index]))}
        self._refold()

    def _switch_folding(self) -> None:
        self._shows_all = not self._shows_all
        self._refold()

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


def _small_changes(
    wordings: list[Passage], is_present: Callable[[Passage], bool]
) -> dict[int, list[Passage]]:
    """Each wording folds under the newer one that is listed, unless the two differ by a large share.

    So the last wording before a rewrite is always listed. So are the first, the present and each
    fork's last.
    """
    from rapidfuzz.distance import Indel

    words = [each.text.split() for each in wordings]
    small: dict[int, list[Passage]] = {}
    for share in _LARGE_SHARES:
        if len(wordings) - sum(map(len, small.values())) <= _FEW_WORDINGS:
            break
        small, head, forks = {}, 0, set(wordings[0].forks)
        for at, wording in enumerate(wordings[1:-1], 1):
            is_landmark = is_present(wording) or not forks.issuperset(wording.forks)
            forks.update(wording.forks)
            if is_landmark or Indel.normalized_distance(words[head], words[at]) >= share:
                head = at
            else:
                small.setdefault(id(wordings[head]), []).append(wording)
    return small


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
        WordingList(app, [Recalled.of(each) for each in wordings]).open(app)
    else:
        app.tell("There is no paragraph here yet.")
