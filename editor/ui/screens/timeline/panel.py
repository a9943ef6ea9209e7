"""The history panel: travelling through the versions, each shown in the editor's place."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from editor.steps import Steps, mapped
from editor.types import Filter, Period, Row, Summary, Text
from editor.ui.kit.dialogs import Question
from editor.ui.kit.dispatch import Cancelled
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.screens.timeline import filters
from editor.ui.screens.timeline.actions import ask_name, deeds
from editor.ui.screens.timeline.captions import caption
from editor.ui.screens.timeline.chapters import ShownChapter, chapter_actions, show_chapter
from editor.ui.screens.timeline.large_changes import hunks_in_scope, next_stop, stop_caption
from editor.ui.screens.timeline.redline import Redline
from editor.ui.screens.timeline.row_list import EVERYTHING, RowList
from editor.ui.screens.timeline.view import HEADING_ROWS, HistoryView

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

Result = TypeVar("Result")

_CLOSE_CELLS = 3
_MARGIN_ROWS = 1
_MENU_KEYS = "srfancmbi,/oguw"
_OUTRANKING = "search-history", "wordings", "ages", "progress", "find-in-book", "outline", "open"
"""Commands that could not be taken to mean the chosen version."""


class HistoryPanel(HistoryView, Mode):
    """While it has the keys, the chosen row's version is on show. It can also stay beside the editor."""

    mode_title = "Travelling through the history"

    def __init__(self, app: "PlaitApp") -> None:
        super().__init__(RowList(app.document, EVERYTHING))
        self._stays = False
        """Whether the writer has chosen to write with the panel open."""
        self.on_show: ShownChapter | None = None
        """Which chapter of a book's version the editor shows."""
        self._page: Redline | None = None
        self._stop: tuple[Row, str] | None = None
        """The row that was last reached as the one before a large change, and its caption."""

    # Coming and going

    async def browse(self, index: int | None = None) -> None:
        """Take the keys, at that row or else at the present."""
        app = self.plait
        await app.take_in()
        clicked = None if index is None else self.listed.rows[index]
        head = app.buffer.commit()
        if app.desk and not self.is_of_chapter:
            head = app.whole.commit()
        app.push_mode(self)
        if clicked is None:
            await self._list(self.listed.only, lambda each: each.entry.id == head)
        else:
            await self._list(self.listed.only, lambda each: each.period[0] < clicked.period[1])

    async def browse_version(self, version: str) -> None:
        """Take the keys at a version of the tab's document, unfolding the sitting that holds it."""
        app = self.plait
        self.is_of_chapter = app.desk is not None
        self.scope = app.tab.file_name * self.is_of_chapter
        app.push_mode(self)
        time_s = app.document.entry(version).time_s

        def holds_it(each: Row) -> bool:
            is_within = each.version_count > 1 and each.began_s <= time_s <= each.entry.time_s
            return each.entry.id == version or (is_within and each.entry.written_on == fork)

        fork = app.document.entry(version).written_on
        await self._list(EVERYTHING, holds_it)
        if (shown := self._row) and shown.step_count > 1 and holds_it(shown):
            await self._refold(shown.period, self._unfolding(shown), holds_it)
        elif not (shown and holds_it(shown)):  # it is on an archived fork
            await self._list(EVERYTHING._replace(unfolded=True), holds_it)

    def leave(self) -> None:
        """Back to the present, with the panel still beside it."""
        self._stays, self.chosen = True, None
        self.plait.pop_mode(self)
        self.plait.end_preview()

    def close(self) -> None:
        self.leave()
        self.plait.undock(self)

    def give_way(self) -> None:
        """After a deed the writer is back in the text, with the panel only if it was there before."""
        if self._stays:
            self.leave()
        else:
            self.close()

    def come_back(self, has_spliced: bool) -> None:
        if has_spliced:
            self.give_way()
        else:
            self._show_chosen()

    def on_resize(self) -> None:
        self.call_after_refresh(self._show_in_new_room)

    def _show_in_new_room(self) -> None:
        if self.plait.modes[-1:] == [self] and self.plait.dispatcher.is_idle:
            self.plait.dispatcher.run(self._show_chosen)

    # Keys and mouse

    @property
    def _row(self) -> Row | None:
        rows = self.listed.rows
        return rows[self.chosen] if self.chosen is not None and self.chosen < len(rows) else None

    def actions(self) -> Sequence[Action]:
        shown, page = self._row, self.page_rows
        on_version = deeds(self, shown) if shown else []
        folding = self._folding(shown) if shown else []
        return [
            Action("escape q", "Close the history and return to the present", self.close, "close"),
            Action("enter", "List what can be done here", self._menu, "menu"),
            *on_version[:2],
            Action(
                "i",
                "Show everything again" if self.scope else "Show only the section that the cursor is in",
                self._switch_section,
                "everything" if self.scope else "section",
            ),
            Action(", <", "Go back to before a large change", partial(self._skip, 1), "big change"),
            Action(". >", "Go forward to before a later large change", partial(self._skip, -1)),
            *folding,
            *on_version[2:3],
            Action("/ ctrl+f", "Filter by words", self._filter_words, "filter"),
            *on_version[3:],
            *(chapter_actions(self, shown) if shown and self.on_show else ()),
            Action("tab w", "Write, with the history left open", self.leave, "write"),
            Action(
                "o",
                "Show only one fork, chapter or section"
                if self.plait.desk
                else "Show only one fork, or this section",
                self._filter_scope,
                "only",
            ),
            Action("g ctrl+g", "Go to a time", self._go_to_time, "time"),
            Action("u", "Unfold or fold every step and dead end", self._unfold_all),
            Action("up k", "A newer version", partial(self._step, -1)),
            Action("down j", "An older version", partial(self._step, 1)),
            Action("pageup", "A page newer", partial(self._step, -page)),
            Action("pagedown", "A page older", partial(self._step, page)),
            Action("home", "The newest version", partial(self._choose, 0)),
            Action("end", "The oldest version", self._go_to_oldest),
            Action("d", "The next place that this version changed", self._go_to_next_place),
            Action("shift+up", "Scroll the text up", partial(self._scroll_text, -1)),
            Action("shift+down space", "Scroll the text down", partial(self._scroll_text, 1)),
        ]

    def allows(self, command_id: str) -> bool:
        return command_id == "history" or super().allows(command_id)

    def makes_way_for(self, command_id: str) -> bool:
        if command_id in _OUTRANKING:
            self.give_way()
        return command_id in _OUTRANKING

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        modes = self.plait.modes
        if modes and modes[-1] is not self:
            modes[-1].leave()
        if (modes and modes[-1] is not self) or not self.is_own:
            return None
        if y < HEADING_ROWS and x >= self.outer_size.width - _CLOSE_CELLS:
            self.close()
            return None
        index = self.index_at(y)
        if index is None or index >= len(self.listed.rows):
            return None if modes else self.browse()
        if not modes:
            return self.browse(index)
        folding = self._folding(self.listed.rows[index])
        return folding[0].run() if count == 2 and folding and index == self.chosen else self._choose(index)

    def wheel(self, rows: int) -> None:
        step = 1 if rows > 0 else -1
        if self.chosen is None:
            first, rows_read = max(0, self.first + step), self.listed.rows
            for _ in self.fill(self.listed, first) if self._is_whole_history else ():
                pass
            self.first = self._without_gap(first) if rows_read and self.is_own else 0
        elif self.plait.modes[-1] is self:
            self.plait.dispatcher.run(partial(self._step, step))

    @property
    def _is_whole_history(self) -> bool:
        only = self.listed.only
        return self.is_own and not only.text and only.paragraph_ids is None and only.fork is None

    async def _menu(self) -> None:
        offered = {
            key: action for key in _MENU_KEYS for action in self.actions() if key in action.keys.split()
        }
        title = self.plait.preview_label or ""
        key = await self.plait.ask(
            Question("This version", title, {key: action.title for key, action in offered.items()})
        )
        if key and (outcome := offered[key].run()):
            await outcome

    def _go_to_next_place(self) -> None:
        if self._page and self.plait.editor.viewport.text is self._page:
            self._page.go_to_next(self.plait.editor)

    def _scroll_text(self, direction: int) -> None:
        editor = self.plait.editor
        editor.wheel(direction * max(1, editor.viewport.height // 2))

    # Moving

    async def _read(self, steps: Steps[Result]) -> Result:
        def show_rows_as_found(share: float) -> float:
            if self.plait.dispatcher.progress and len(self.listed.rows) <= self.room_lines:
                self.repaint()
            return share

        return await self.plait.work("Looking through the history", mapped(steps, show_rows_as_found))

    async def _step(self, rows: int) -> None:
        await self._choose((self.chosen or 0) + rows)

    async def _choose(self, index: int) -> None:
        index, listed = max(0, index), self.listed
        is_far = abs(index - (self.chosen or 0)) > self.page_rows + 1
        # Esc leaves the rows found so far to be browsed; scrolling past them looks further.
        with suppress(Cancelled):
            is_fresh = index >= len(listed.rows) or self.chosen is None
            if is_fresh:
                await self._read(listed.read(index + 1 + _MARGIN_ROWS))
            first, self.first = self.first, self._top_showing(index, is_far=is_far)
            if is_fresh or first != self.first:
                await self._read(self.fill(listed, self.first))
        self.chosen = max(0, min(index, len(listed.rows) - 1))
        self.first = self._without_gap(self.first) if listed.rows else 0
        self._show_chosen()

    def _top_showing(self, index: int, *, is_far: bool) -> int:
        last = len(self.listed.rows) - 1
        if last < 0:
            return 0
        if is_far:
            return self.top_for(min(index, last), self.room_lines // 2)
        highest = max(0, min(self.first, index - _MARGIN_ROWS, last))
        return min(index, self.top_for(min(index + _MARGIN_ROWS, last), self.room_lines, highest))

    def _without_gap(self, first: int) -> int:
        """That top row, or a higher one if the history would end above the panel's foot."""
        last = len(self.listed.rows) - 1
        if self.listed.is_complete and self.top_for(last, self.room_lines, min(first, last)) <= first:
            return self.top_for(last, self.room_lines)
        return min(first, last)

    async def _skip(self, direction: int) -> None:
        stop = await self._read(next_stop(self.listed, self.chosen or 0, direction))
        if stop is None:
            self.plait.tell(f"There is no {'earlier' if direction > 0 else 'later'} large change.")
            return
        self._stop = self.listed.rows[stop[0]], stop_caption(self.listed, *stop)
        await self._choose(stop[0])

    def show_page(self, text: Text, summary: Summary, label: str, *, path: str | None = None) -> None:
        """Put a version in the editor's place, with what the chosen row changed in it."""
        shown, self._page = self._row, Redline(text, summary)
        label = self._stop[1] if self._stop and self._stop[0] is shown else label
        self._page.show(
            self.plait.preview(self._page, label, path=path),
            "" if path else self.listed.only.text,
            hunks_in_scope(self.listed, shown) if shown else (),
        )

    def _show_chosen(self) -> None:
        app, shown, self.on_show = self.plait, self._row, None
        if shown is None:
            app.end_preview()
            return
        detail = self.listed.detail(shown)
        if self.listed.document is app.document:
            text = app.document.view(shown.entry.id)
            self.show_page(text, detail.summary, caption(shown, detail, time.time()))
        elif detail.chapters:
            show_chapter(self, shown, ShownChapter.of(detail.chapters[0], detail.summary))
        else:
            app.preview(app.buffer, f"No chapter changed · {caption(shown, detail, time.time())}")

    async def _list(self, only: Filter, is_wanted: Callable[[Row], bool] | None = None) -> None:
        """Read the history afresh, and choose the first row that is wanted, or else the newest."""
        self.adopt(self.relist(only))
        if is_wanted is None or not self._is_whole_history:
            self.first = 0
        await self._choose_first(is_wanted)

    async def _choose_first(self, is_wanted: Callable[[Row], bool] | None) -> None:
        self.chosen = index = None
        try:
            if is_wanted:
                index = await self._read(self.listed.find(is_wanted))
        finally:
            await self._choose(index or 0)

    async def reload(self, only: Filter | None = None) -> None:
        """Read the history afresh, staying at the same version."""
        shown = self._row
        await self._list(
            only or self.listed.only, (lambda each: each.period[0] < shown.period[1]) if shown else None
        )

    def changed_meanwhile(self) -> None:
        if self.plait.modes[-1] is self:
            self.plait.dispatcher.run(self.reload)

    async def _go_to_oldest(self) -> None:
        await self._read(self.listed.read_until(lambda: False))
        await self._choose(len(self.listed.rows) - 1)

    async def _go_to_time(self) -> None:
        time_s = await filters.ask_time(self.plait)
        if time_s is None:
            return
        index = await self._read(self.listed.find(lambda each: each.began_s <= time_s))
        if index is None:
            self.plait.tell("The history begins later than that; here is its oldest version.")
            await self._go_to_oldest()
        elif (shown := self.listed.rows[index]).entry.time_s > time_s and shown.step_count > 1:
            await self._refold(shown.period, self._unfolding(shown), lambda each: each.began_s <= time_s)
        else:
            await self._choose(index)

    # Folding and filtering

    def _folding(self, shown: Row) -> list[Action]:
        only, order = self.listed.only, shown.period[1]

        def holds_it(each: Row) -> bool:
            return each.period[0] < order

        if shown.step_count > 1 or shown.folded_dead_ends:
            unfold = partial(self._refold, shown.period, self._unfolding(shown), holds_it)
            return [Action("right l", "Unfold the steps and dead ends of this row", unfold, "unfold")]
        if only.unfolded:
            return [Action("left h", "Fold the steps away again", self._unfold_all, "fold")]
        for period in only.unfolded_periods:
            if period[0] < order <= period[1]:
                others = tuple(each for each in only.unfolded_periods if each != period)
                fold = partial(self._refold, period, only._replace(unfolded_periods=others), holds_it)
                return [Action("left h", "Fold these steps away again", fold, "fold")]
        return []

    async def _refold(self, period: Period, only: Filter, is_wanted: Callable[[Row], bool]) -> None:
        # From the row above, which may take dead ends back when they fold.
        index = next(at for at, each in enumerate(self.listed.rows) if each.period[0] < period[1])
        self.listed.refold(max(0, index - 1), only)
        await self._choose_first(is_wanted)

    def _unfolding(self, shown: Row) -> Filter:
        only = self.listed.only
        return only._replace(unfolded_periods=(*only.unfolded_periods, shown.period))

    async def _unfold_all(self) -> None:
        only = self.listed.only
        await self.reload(only._replace(unfolded=not only.unfolded, unfolded_periods=()))

    async def _filter_words(self) -> None:
        words = await filters.ask_words(self.plait, self.listed.only.text)
        if words is not None:
            only = self.listed.only._replace(text=words)
            await (self._list(only) if words else self.reload(only))

    async def _filter_scope(self) -> None:
        if (scope := await filters.ask_scope(self.plait)) is not None:
            await self._narrow(scope)

    async def _switch_section(self) -> None:
        if self.scope:
            await self._narrow(filters.Scope())
            return
        scope = await filters.section_scope(self.plait)
        await self._narrow(scope._replace(fork=self.plait.buffer.fork), first_parents=True)

    async def _narrow(self, scope: filters.Scope, *, first_parents: bool = False) -> None:
        desk = self.plait.desk
        if desk and scope.is_chapter and desk.has(scope.title):
            desk.go_to(self.plait, scope.title)
        self.scope, self.is_of_chapter = scope.title, scope.is_chapter or scope.lines is not None
        ids = self.plait.buffer.paragraph_ids(*scope.lines) if scope.lines else None
        only = self.listed.only._replace(fork=scope.fork, paragraph_ids=ids, first_parents=first_parents)
        await (self._list(only) if scope.title else self.reload(only._replace(text="")))


def toggle_history(app: "PlaitApp") -> Outcome:
    """Open the panel, give it the keys if it is open, or close it if it has them."""
    panel = app.docked(HistoryPanel)
    if panel is None:
        panel = HistoryPanel(app)
        app.dock(panel)
    elif panel in app.modes:
        panel.close()
        return None
    return panel.browse()


async def show_version(app: "PlaitApp", version: str) -> None:
    """Open the panel at a version of the tab's document."""
    panel = app.docked(HistoryPanel)
    if panel is None:
        app.dock(panel := HistoryPanel(app))
    await panel.browse_version(version)


async def name_version(app: "PlaitApp") -> None:
    await app.take_in()
    if name := await ask_name(app, None):
        app.tell(f"This version is now called “{name.strip()}”.")
        if panel := app.docked(HistoryPanel):
            panel.mark_stale()
