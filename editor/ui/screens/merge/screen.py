"""Merging a fork into the text, and settling the paragraphs that the two disagree on."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from textual.strip import Strip

from editor.document import Document
from editor.markup.registry import markup_of
from editor.steps import Steps
from editor.text.plurals import counted
from editor.types import Choice, Conflict
from editor.ui.actions.quit import quit_editor
from editor.ui.kit import dialogs
from editor.ui.kit.cards import CardList, ListCard, as_command
from editor.ui.kit.marked import Marked
from editor.ui.kit.modes import Action
from editor.ui.outside_edits import keeping_places
from editor.ui.screens.choices import Side, looked_up, other_forks, side_of, typed_version
from editor.ui.screens.merge.conflict_marks import ConflictMarks
from editor.ui.screens.merge.own_wording import KeptWordings, OwnWording, SideCards
from editor.ui.screens.merge.report import Theirs, announce
from editor.ui.terminal.clipboard import clipboard

if TYPE_CHECKING:
    from editor.book import Book
    from editor.types import BookConflict
    from editor.ui.app import PlaitApp

Result = TypeVar("Result")

_OPTIONS = ("mine", "theirs", "both", "edit")
_BESIDE_OPTIONS: dict[str, Marked] = {
    "before": [("   Before", "title"), ("  what both began with", "faint")],
    "agreed": [("   Kept either way", "title"), ("  the paragraph's other changes", "faint")],
}


class Settling(CardList):
    """A page for each conflict, whose cards are the ways to settle it, and a last that lists them all."""

    mode_title = "Merge"

    def __init__(
        self, app: "PlaitApp", theirs: Theirs, conflicts: "Sequence[BookConflict | Conflict]"
    ) -> None:
        super().__init__(app)
        self._theirs, self._fork = theirs, app.buffer.fork
        self._adopt(conflicts)
        self._choices: dict[int, str] = {}
        self._kept = KeptWordings(theirs.whole)
        self._wordings = self._kept.of(self._conflicts)
        """What was typed for each conflict. It is kept even while something else is chosen."""
        self._markup = app.document.markup
        self._turn_to(0)
        if self._wordings:
            app.tell("The wordings that you typed for this merge before are back, under Edit.")

    def _adopt(self, found: "Sequence[BookConflict | Conflict]") -> None:
        self._found, self._head = found, self._theirs.whole.commit()
        self._conflicts = [each if isinstance(each, Conflict) else each.conflict for each in found]

    def _place(self, page: int) -> str:
        found = self._found[page]
        if isinstance(found, Conflict):
            return f"line {found.line + 1:,}"
        return f"in {found.path}" + f", line {found.conflict.line + 1:,}" * (found.about == "text")

    @property
    def _is_reviewing(self) -> bool:
        return self._page == len(self._conflicts)

    def actions(self) -> Sequence[Action]:
        if self._is_reviewing:
            own = [
                Action("enter", "Merge", self._finish, "merge"),
                Action("c", "Change this choice", lambda: self._turn_to(self.index), "change this one"),
            ]
        else:
            own = [
                Action("m", "Keep mine", partial(self._settle, "mine"), "mine"),
                Action("t", "Take theirs", partial(self._settle, "theirs"), "theirs"),
                Action("b", "Keep both, mine first", partial(self._settle, "both"), "both"),
                Action("e", "Edit: write it as it should stand", self._edit, "edit"),
                Action("enter", "Settle it the highlighted way", self.accept),
                Action("right", "On to the next paragraph", lambda: self._turn_to(self._page + 1)),
            ]
        return [
            *own,
            Action(
                "left backspace",
                "Back to the paragraph before",
                lambda: self._turn_to(self._page - 1),
                "back" if self._page else "",
            ),
            Action("escape", "Cancel the merge", self._cancel, "cancel"),
            self.whole_text_action(),
            as_command(self.plait, "quit", "", self._quit),
            *self.moving_actions("choice"),
        ]

    def allows(self, command_id: str) -> bool:
        return command_id in ("help", "palette", "theme")

    def leave(self) -> None:
        """A stray click must not throw the choices away."""

    def remark(self) -> str:
        return f"{len(self._choices):,} of {len(self._conflicts):,} settled; nothing has changed yet"

    # What shows

    def card_count(self) -> int:
        return len(self._conflicts) if self._is_reviewing else len(self._titles)

    def header(self, width: int) -> list[Strip]:
        title: Marked = [(f"Merging {self._theirs.label} into {self._fork}", "title")]
        if self._is_reviewing:
            return [self.bar(width, title), self.bar(width, [("All is settled. Enter merges.", "good")])]
        conflict = self._conflicts[self._page]
        place = f"{self._page + 1:,} of {len(self._conflicts):,} to settle"
        where = self._place(self._page)
        reason = self.bar(width, [(f"{where[0].upper()}{where[1:]}: {conflict.reason}.", "warning")])
        return [self.bar(width, title, [(place, "")]), reason]

    def card(self, index: int, width: int) -> ListCard:
        if self._is_reviewing:
            return self._outcome_card(index, width)
        title = self._titles[index]
        passages = self._passages.get(title, [])
        if title == "edit" and self._page in self._wordings:
            passages = self._marks(self._page).wording(self._wordings[self._page])
        rows = max(2, (self.room_rows - 2 * len(self._titles)) // (len(self._titles) - 2))
        body = [
            row
            for runs in passages
            for row in self.body(
                runs, width, max(1, rows // len(passages)), most_rows=rows * (title == "before")
            )
        ]
        if title in _BESIDE_OPTIONS:
            return ListCard(_BESIDE_OPTIONS[title], [], body)
        remark = {
            "mine": (f"  {self._fork}", "accent"),
            "theirs": (f"  {self._theirs.label}", "accent"),
            "both": ("  mine, then theirs", "faint"),
            "edit": ("  write the paragraph as it should stand", "faint"),
        }[title]
        note = [("✓ chosen", "good")] if self._choices.get(self._page) == title else []
        return ListCard([(f"{title[0]}  ", "key"), (title.title(), "title"), remark], note, body)

    def _marks(self, page: int) -> ConflictMarks:
        found = self._found[page]
        markup = self._markup if isinstance(found, Conflict) else markup_of(found.path.rpartition("/")[2])
        return ConflictMarks(self._conflicts[page], markup)

    def _outcome_card(self, index: int, width: int) -> ListCard:
        marks, option = self._marks(index), self._choices[index]
        if option == "edit":
            passages = marks.wording(self._wordings[index])
        else:
            sides = (marks.side(side) for side in ("mine", "theirs") if option in (side, "both"))
            passages = [runs for rivals in zip(*sides, strict=True) for runs in rivals]
        rows = [row for runs in passages for row in self.body(runs, width, 2, most_rows=3)]
        wording = "Your wording" if option == "edit" else option.title()
        return ListCard([(wording, "title"), (f"  {self._place(index)}", "faint")], [], rows)

    # Choosing

    def _turn_to(self, page: int) -> None:
        count = len(self._conflicts)
        if page >= count:
            page = next((each for each in range(count) if each not in self._choices), count)
        self._page = max(0, page)
        if self._is_reviewing:
            self.remake(0)
            return
        marks = self._marks(self._page)
        self._passages = {
            "before": marks.before(),
            "mine": marks.side("mine"),
            "theirs": marks.side("theirs"),
        }
        self._passages["agreed"] = marks.agreed()
        self._titles = [
            title for title in ("before", *_OPTIONS, "agreed") if title in _OPTIONS or self._passages[title]
        ]
        self.remake(self._titles.index(self._choices.get(self._page, "mine")))

    def accept(self) -> None:
        if self._is_reviewing:
            self._turn_to(self.index)
        elif self._titles[self.index] == "edit":
            self._edit()
        elif self._titles[self.index] in _OPTIONS:
            self._settle(self._titles[self.index])

    def _settle(self, option: str) -> None:
        self._choices[self._page] = option
        later = range(self._page + 1, len(self._conflicts))
        self._turn_to(next((page for page in later if page not in self._choices), len(self._conflicts)))

    def _edit(self) -> None:
        app, conflict = self.plait, self._conflicts[self._page]
        start = conflict.suggestion if conflict.suggestion.strip() else conflict.theirs
        sides = SideCards(app, conflict, self._fork, self._theirs.label)
        self.display, app.editor.display = False, True
        text = self._wordings.get(self._page, start.strip("\r\n"))
        OwnWording(app, text, sides, partial(self._kept.keep, conflict), self._edited).open()

    def _edited(self, text: str | None) -> None:
        self.display, self.plait.editor.display = True, False
        if text is not None:
            self._wordings[self._page] = text
        self._kept.keep(self._conflicts[self._page], self._wordings.get(self._page))
        if text is not None:
            self._settle("edit")

    # Ending

    async def _finish(self) -> None:
        app = self.plait
        if self._theirs.whole.commit() != self._head and not await self._catch_up():
            app.warn("The text changed meanwhile. Your choices are kept, but there is more to settle.")
            return
        choices: list[Choice] = [
            ("edit", self._wordings[page]) if option == "edit" else option  # type: ignore[misc]
            for page, option in sorted(self._choices.items())
        ]
        await _merging(app, self._theirs, self._theirs.whole.steps.merge(self._theirs.id, choices))
        self._kept.drop(self._conflicts)
        self.close()
        await announce(app, self._theirs, self._head)

    async def _catch_up(self) -> bool:
        """Find the conflicts again after an outside edit. Returns whether all of them are still settled."""
        app, before = self.plait, self._conflicts
        choices, wordings = self._choices, self._wordings
        steps: Steps[Sequence[BookConflict | Conflict]] = self._theirs.whole.steps.conflicts(self._theirs.id)
        self._adopt(await app.work("Merging", steps))
        self._choices, self._wordings = {}, {}
        pages: dict[tuple[str, str], list[int]] = {}
        for page, conflict in enumerate(before):
            pages.setdefault((conflict.base, conflict.theirs), []).append(page)
        for page, conflict in enumerate(self._conflicts):
            if known := pages.get((conflict.base, conflict.theirs)):
                old_page = known.pop(0)
                if old_page in wordings:
                    self._wordings[page] = wordings[old_page]
                if before[old_page].mine == conflict.mine:
                    self._choices[page] = choices[old_page]
        if orphans := [text for text in wordings.values() if text not in self._wordings.values()]:
            clipboard.write("\n\n".join(orphans), app.copy_to_clipboard)
            app.warn(
                "A paragraph that you reworded no longer needs settling. Your wording is on the clipboard."
            )
        self._turn_to(len(self._conflicts))
        return self._is_reviewing

    async def _cancel(self) -> bool:
        if self._choices:
            typed = f", and the {counted(len(self._wordings), 'wording')} that you typed" * bool(
                self._wordings
            )
            question = f"Cancelling forgets {counted(len(self._choices), 'choice')}{typed}."
            options = {"k": "Keep settling", "d": "Discard that and cancel the merge"}
            if await self.plait.ask(dialogs.Question("Cancel the merge?", question, options)) != "d":
                return False
            self._kept.drop(self._conflicts)
        self.close()
        self.plait.tell("The merge was cancelled; nothing has changed.")
        return True

    async def _quit(self) -> None:
        app = self.plait
        if await self._cancel():
            await quit_editor(app)


async def _merging(app: "PlaitApp", theirs: Theirs, steps: Steps[Result]) -> Result:
    if app.desk is None or theirs.whole is app.document:
        return await app.work("Merging", steps)
    with keeping_places(app):
        result = await app.work("Merging", steps)
    app.desk.follow(app)
    return result


async def _start(app: "PlaitApp", whole: "Book | Document", side: Side) -> None:
    before = whole.commit()
    theirs = Theirs(side.label, side.rev or before, whole)
    steps: Steps[Sequence[BookConflict | Conflict]] = whole.steps.merge_if_clean(theirs.id)
    if conflicts := await _merging(app, theirs, steps):
        Settling(app, theirs, conflicts).open(app)
    else:
        await announce(app, theirs, before)


async def merge_with(app: "PlaitApp", rev: str, whole: "Book | Document | None" = None) -> None:
    """Merge a version into the tab's document or book: at once if that is clean, else once all is settled."""
    await _start(app, whole or app.document, side_of(whole or app.document, rev))


async def start_merge(app: "PlaitApp") -> None:
    await app.take_in()
    forks = other_forks(app)
    if not forks:
        app.tell("There is no other fork to merge.")
        return
    side = await app.ask(dialogs.Picker(f"Merge into {app.buffer.fork}", forks, other=typed_version))
    if side:
        await _start(app, app.whole, looked_up(app.whole, side))
