"""The splice screen: pick text in another version, see it in place, and bring it across."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.containers import Horizontal

from editor.errors import BadRequest
from editor.markup.sections import section_at
from editor.text.lines import Position
from editor.types import Summary
from editor.ui.actions.go_to import without_contents
from editor.ui.commands import handler_of
from editor.ui.kit.dialogs import Item, Picker
from editor.ui.kit.modes import Action, Mode
from editor.ui.screens.phrases import undo_hint
from editor.ui.screens.splice.panes import Pane
from editor.ui.screens.splice.pick import Landing, Pick
from editor.ui.screens.splice.proof import Proof
from editor.ui.screens.splice.sources import FROM_HISTORY, SpliceSource, ask_source

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


class Splice(Mode):
    """The source on the left, and on the right the buffer as it would be. Nothing changes before Enter."""

    mode_title = "Splicing"

    def __init__(
        self, app: "PlaitApp", source: SpliceSource, pick: Pick, on_close: Callable[[bool], None]
    ) -> None:
        self._app, self._source, self._pick, self._on_close = app, source, pick, on_close
        self._other = None if source.document is app.document else source.document
        self._target_version = app.buffer.commit()
        self._target = app.document.view(self._target_version)
        self._left = Pane(pick.source, source.document.markup, self._point_in_source)
        self._right = Pane(self._target, app.document.markup, self._point_in_result)
        self._left.heading.title, self._right.heading.title = (
            f"From {source.title}",
            f"Into {f'{app.tab.file_name} in ' if app.desk else ''}{app.buffer.fork}",
        )
        self._panes = Horizontal(self._left, self._right)
        self._landing = Landing((0, 0), "")
        self._proof: Proof | None = None

    def open(self) -> None:
        self._show()
        self._app.end_preview()
        self._app.dock(self._panes, "instead")
        self._app.push_mode(self)

    def _close(self, *, has_spliced: bool = False) -> None:
        self._app.pop_mode(self)
        self._app.undock(self._panes)
        self._on_close(has_spliced)

    def actions(self) -> Sequence[Action]:
        pick = self._pick
        last = pick.source.paragraph_count - 1

        def then_show(change: Callable[..., None], *arguments: int) -> Callable[[], None]:
            def run() -> None:
                change(*arguments)
                self._show()

            return run

        next_difference = then_show(pick.go_to_difference, 1)
        other_way = "Insert at the cursor instead" if pick.replaces else "Replace the counterpart instead"
        return [
            Action("enter", "Splice it in, as shown", self._splice, "splice"),
            Action("down j", "Next paragraph", partial(self._step, 1), "pick"),
            Action("s", "Pick this section; again, the one around it", self._widen, "section"),
            Action("o ctrl+b ctrl+g", "Outline: pick a section by its heading", self._outline, "outline"),
            Action("tab", other_way, self._switch_way, "insert" if pick.replaces else "replace"),
            Action("escape q", "Leave without splicing", self._close, "cancel"),
            Action("n right", "Next paragraph that differs", next_difference, "next change"),
            Action("shift+down J", "Pick one more below", partial(self._step, 1, extend=True), "more"),
            Action("up k", "Previous paragraph", partial(self._step, -1)),
            Action("shift+up K", "Pick one more above", partial(self._step, -1, extend=True)),
            Action("space", "Start or stop picking as you move", self._toggle_extending),
            Action("p left", "Previous paragraph that differs", then_show(pick.go_to_difference, -1)),
            Action("home ctrl+home", "First paragraph", then_show(pick.go, 0)),
            Action("end ctrl+end", "Last paragraph", then_show(pick.go, last)),
            Action("ctrl+a", "Pick the whole text", self._pick_all),
            Action("] alt+down", "Insert a paragraph lower", partial(self._move_gap, 1)),
            Action("[ alt+up", "Insert a paragraph higher", partial(self._move_gap, -1)),
            Action("pagedown", "Scroll both sides down", partial(self._scroll, 1)),
            Action("pageup", "Scroll both sides up", partial(self._scroll, -1)),
        ]

    def remark(self) -> str:
        pick = self._pick
        if pick.is_extending:
            return f"Picking as you move, until space: {pick.wording}"
        if self._proof and not self._proof.line_marks:
            way_on = "n finds what differs" if pick.counterparts.differing else "so do the other paragraphs"
            return f"Your text already reads like this; {way_on}."
        if not pick.replaces:
            return f"Enter inserts {pick.wording}; [ and ] move the place."
        return f"Enter brings in {pick.wording}, {self._landing.wording}."

    # Picking

    def _step(self, direction: int, *, extend: bool = False) -> None:
        pick, view = self._pick, self._left.view
        start, stop = pick.lines
        rows = view.viewport.rows()
        if view.outer_size.area and not extend and (stop <= rows[0][0] or start > rows[-1][0]):
            pick.go(pick.source.paragraph_at(rows[len(rows) // 4][0]).index)  # it was scrolled out of sight
        elif extend or pick.is_extending:
            pick.go(pick.cursor + direction, extend=True)
        else:
            pick.go((max if direction > 0 else min)(pick.anchor, pick.cursor) + direction)
        self._show()

    def _toggle_extending(self) -> None:
        self._pick.is_extending = not self._pick.is_extending

    def _pick_all(self) -> None:
        self._pick.anchor = self._pick.source.paragraph_count - 1
        self._pick.go(0, extend=True)
        self._show()

    async def _widen(self) -> None:
        await self._app.work("Finding the headings", self._pick.counterparts.outline())
        self._pick.widen()
        self._show()

    async def _outline(self) -> None:
        pick = self._pick
        await self._app.work("Finding the headings", pick.counterparts.outline())
        sections = without_contents(pick.counterparts.source_sections, pick.source)
        if not sections:
            raise BadRequest("That text has no headings.")
        outermost = min(section.level for section in sections)
        items = [
            Item(
                each,
                "  " * (each.level - outermost) + each.title,
                "differs" if pick.counterparts.differs(each) else "",
            )
            for each in sections
        ]
        current = section_at(sections, pick.lines[0])
        title, index = f"Sections of {self._source.title}", sections.index(current) if current else 0
        if section := await self._app.ask(Picker(title, items, index=index)):
            pick.take_section(section)
            self._show()

    def _switch_way(self) -> None:
        self._pick.replaces = not self._pick.replaces
        self._show()

    def _move_gap(self, direction: int) -> None:
        pick, line = self._pick, self._landing.onto[0]
        gap = self._target.paragraph_at(line).index if line < self._target.line_count else pick.gap
        pick.replaces = False
        pick.move_gap_to(gap + direction)
        self._show()

    def _scroll(self, pages: int) -> None:
        for pane in self._left, self._right:
            pane.view.wheel(pages * max(1, pane.view.viewport.height - 2))

    def _point_in_source(self, position: Position, count: int, extend: bool) -> None:
        pick = self._pick
        index = pick.source.paragraph_at(position[0]).index
        if extend and index == pick.cursor:
            return
        pick.go(index, extend=extend)
        if count == 2:
            pick.widen()
        self._show(scrolls_source=False)

    def _point_in_result(self, position: Position, count: int, extend: bool) -> None:
        if self._proof and not extend:
            line = min(self._proof.target_line(position[0]), self._target.line_count - 1)
            self._pick.replaces = False
            self._pick.insert_near((line, position[1]))
            self._show(scrolls_source=False)

    # Showing and doing

    def _show(self, *, scrolls_source: bool = True) -> None:
        pick, left, right = self._pick, self._left, self._right
        self._require_same_target()
        start, stop = pick.lines
        left.heading.note = pick.wording
        ends_blank = stop - start > 1 and not pick.source.line(stop - 1).strip()
        left.view.mark([(start, stop - ends_blank, "selected")])
        self._landing = landing = pick.landing()
        result = self._app.document.preview_splice(
            self._source.version, (start, stop), landing.onto, other=self._other
        )
        self._proof = proof = Proof(self._target, landing.onto, result, self._app.document.markup)
        right.heading.note = landing.wording if proof.line_marks else "no change"
        right.view.show(proof)
        same = [] if proof.line_marks else [(proof.incoming[0], proof.incoming[1] - ends_blank, "selected")]
        right.view.mark(proof.line_marks or same, proof.word_marks)
        # Both sides stand level: at the start of the pick, or at its first change if that is far below.
        line, column = proof.first_change
        if right.view.viewport.step((proof.incoming[0], 0), right.view.viewport.height // 3) >= (
            line,
            column,
        ):
            line, column = proof.incoming[0], 0
        right.scroll_near((line, column))
        if scrolls_source and (pick.section or pick.anchor == pick.cursor):
            left.scroll_near((min(stop - 1, start + line - proof.incoming[0]), column))
        elif scrolls_source:
            left.reveal(*pick.source.paragraph(pick.cursor)[2:])

    def _require_same_target(self) -> None:
        if self._app.buffer.head != self._target_version:
            self._close()
            raise BadRequest(
                "Your text was changed from outside meanwhile, so nothing was spliced. Try again."
            )

    def _splice(self) -> None:
        app, pick = self._app, self._pick
        self._require_same_target()
        app.document.splice(self._source.version, pick.lines, self._landing.onto, other=self._other)
        app.whole.commit()  # or a book's timeline would fold it into the typing that follows
        self._close(has_spliced=True)
        app.buffer_changed(self._proof.first_change if self._proof else None)
        app.editor.scroll_to_line(*app.cursor)
        app.tell(f"Spliced in {pick.wording} from {self._source.title}. {undo_hint(app)}")


async def open_splice(
    app: "PlaitApp",
    source: SpliceSource,
    change: Summary | None = None,
    on_close: Callable[[bool], None] = lambda _: None,
) -> None:
    """Open the screen at a paragraph that differs: near a change of the source, or else near the cursor.

    `on_close` is told whether anything was spliced.
    """
    text, target = source.document.view(source.version), app.document.view(app.buffer.commit())
    if not text.paragraph_count:
        raise BadRequest(f"There is no text in {source.title} to splice.")
    counterparts = await app.work("Pairing the paragraphs", source.document.steps.counterparts(text, target))
    pick = Pick(text, target, counterparts, app.cursor)
    if change is None:
        pick.go_to_difference_near(counterparts.source_paragraph_near(app.cursor[0]))
    else:
        line = min(change.place[0][0], text.line_count - 1)
        pick.go_to_difference_near(text.paragraph_at(line).index, change.changed_lines)
    Splice(app, source, pick, on_close).open()


async def start_splice(app: "PlaitApp") -> None:
    source = await ask_source(app)
    if source is None:
        return
    if source.version != FROM_HISTORY:
        await open_splice(app, source)
    elif browsing := handler_of("history")(app):
        await browsing
        app.tell("Move to the version that you want, and press s.")
