"""The history beside the text: which rows show, and keeping them up to date between keys."""

import asyncio
import time
from collections.abc import Hashable
from itertools import chain

from textual.strip import Strip

from editor.errors import PlaitError
from editor.steps import Steps
from editor.types import Filter, Row
from editor.ui.commands import key_label
from editor.ui.kit.surface import Surface, Tinted, row
from editor.ui.screens.timeline.row_list import RowList
from editor.ui.screens.timeline.rows import ROW_HEIGHT, RowPainter

HEADING_ROWS = 1
_LOOK_EVERY_S = 0.3
_SLICE_S = 0.002


class HistoryView(Surface):
    """Typing costs it nothing: it notices a change only once the keys pause, and then reads in slices."""

    def __init__(self, listed: RowList) -> None:
        super().__init__(width="35%")
        self.styles.min_width, self.styles.max_width = 36, 56
        self.listed = listed
        self.first = 0
        """The index of the top row shown."""
        self.chosen: int | None = None
        """The row whose version is on show; None while the editor has the keys."""
        self.scope = ""
        """What the rows are narrowed to, besides words."""
        self.is_of_chapter = False
        """Whether a book's rows are those of the chapter in the tab, whichever that is."""
        self.present = ""
        """A book's version when its rows were listed."""
        self._listed_state: Hashable = None
        self._seen_state: Hashable = None
        self._drawn: tuple[Hashable, list[Strip]] = (None, [])

    def on_mount(self) -> None:
        self.set_interval(_LOOK_EVERY_S, self._look)

    @property
    def page_rows(self) -> int:
        height = self.outer_size.height or self.plait.size.height
        return max(1, (height - HEADING_ROWS) // ROW_HEIGHT)

    @property
    def is_own(self) -> bool:
        """Whether the rows are of what is in the tab."""
        return self.listed.document in (self.plait.whole, self.plait.document)

    @property
    def is_stale(self) -> bool:
        return self._listed_state != self._state()

    def mark_stale(self) -> None:
        self._listed_state = None

    def relist(self, only: Filter) -> RowList:
        """A fresh list for the current document, narrowed as far as `only` still makes sense."""
        app = self.plait
        self.is_of_chapter = self.is_of_chapter and app.desk is not None
        document = app.document if self.is_of_chapter else app.whole
        is_fork_gone = only.fork is not None and all(fork.name != only.fork for fork in document.forks())
        if not self.is_own or is_fork_gone:
            only, self.scope = Filter(), app.tab.file_name * self.is_of_chapter
        return RowList(document, only, self.listed)

    def adopt(self, listed: RowList) -> None:
        self.present = "" if listed.document is self.plait.document else listed.document.commit()
        self.listed, self._listed_state = listed, self._state()

    def fill(self, listed: RowList, first: int) -> Steps[None]:
        """Read and describe the page that begins at row `first`."""
        stop = first + self.page_rows + 1
        yield from chain(listed.read(stop), listed.describe(first, stop))

    def changed_meanwhile(self) -> None:
        """The history changed while a version was on show."""

    def _state(self) -> Hashable:
        app = self.plait
        labels = app.desk.editing.state if app.desk else tuple(app.document.forks())
        return app.buffer, app.buffer.change_count, app.document.is_saved(app.buffer), labels

    def _is_at_rest(self) -> bool:
        return self.display and not self.plait.is_leaving and self.plait.dispatcher.is_idle

    async def _look(self) -> None:
        if not self._is_at_rest():
            return
        state, earlier = self._state(), self._seen_state
        self._seen_state = state
        if state != earlier:
            return
        if self.chosen is not None:
            if self.is_stale:
                self.changed_meanwhile()
            return
        try:
            await self._catch_up(state)
        except PlaitError as error:
            self._listed_state, self.listed.is_complete = state, True
            self.plait.warn(str(error))

    async def _catch_up(self, state: Hashable) -> None:
        is_stale = self.is_stale
        listed, first = (self.relist(self.listed.only), 0) if is_stale else (self.listed, self.first)
        rested_s = time.monotonic()
        for _ in self.fill(listed, first):
            if time.monotonic() - rested_s > _SLICE_S:
                await asyncio.sleep(0.001)
                if not self._is_at_rest() or self.chosen is not None or self._state() != state:
                    return
                rested_s = time.monotonic()
        if is_stale:
            self.adopt(listed)
            self.first = 0
        self.repaint()

    def draw(self, width: int, height: int) -> list[Strip]:
        listed, palette = self.listed, self.palette
        page_rows = max(1, (height - HEADING_ROWS) // ROW_HEIGHT)
        if self.chosen is not None:
            self.first = max(min(self.first, self.chosen), self.chosen - page_rows + 1)
        shown = listed.rows[self.first : self.first + page_rows + 1]
        now_s = time.time()
        look = (
            listed,
            listed.only,
            self.first,
            len(shown),
            listed.is_complete,
            self.chosen,
            width,
            height,
            palette,
        )
        if (look, now_s // 10) == self._drawn[0]:
            return self._drawn[1]
        is_own = self.is_own
        painter = RowPainter(
            palette, width, shown, (self.present or self.plait.buffer.head) if is_own else "", now_s
        )
        strips = [self._heading(width)]
        # The list of another tab's document waits to be replaced, and that document may be closed.
        for index, each in enumerate(shown if is_own else (), self.first):
            strips += painter.paint(
                each, listed.detail(each), is_chosen=index == self.chosen, is_unfolded=self.is_unfolded(each)
            )
        if is_own and (ending := self._ending()):
            strips.append(row(width, palette.panel, [(f" {ending}", palette.faint)]))
        strips += [row(width, palette.panel)] * (height - len(strips))
        self._drawn = ((look, now_s // 10) if is_own else None), strips
        return strips

    def is_unfolded(self, shown: Row) -> bool:
        return shown.entry.kind == "edit" and self.listed.only.unfolds(shown.period[1])

    def _ending(self) -> str:
        if not self.listed.is_complete:
            return "…"
        return "" if self.listed.rows else "No version matches."

    def _heading(self, width: int) -> Strip:
        palette, text = self.palette, self.listed.only.text
        narrowed = " ".join(filter(None, [self.scope and f"of {self.scope}", text and f"with “{text}”"]))
        keys = self.plait.keymap.keys_for("history")
        hint: list[Tinted] = [(" ✕ ", palette.faint)]
        if self.chosen is None and keys:
            hint[:0] = [(f" {key_label(keys[0], short=True)}", palette.key), (" browse ", palette.faint)]
        return row(width, palette.notice, [(" History ", palette.title), (narrowed, palette.warning)], hint)
