"""The history beside the text: which rows show, and keeping them up to date between keys."""

import asyncio
import time
from collections.abc import Hashable

from textual.strip import Strip

from editor.errors import PlaitError
from editor.steps import Steps
from editor.types import Filter, Row
from editor.ui.commands import key_label
from editor.ui.kit.surface import Surface, Tinted, row
from editor.ui.screens.timeline.row_list import EVERYTHING, RowList
from editor.ui.screens.timeline.rows import RowPainter

HEADING_ROWS = 1
_WIDTH_PERCENT, _LEAST_CELLS, _MOST_CELLS = 40, 36, 60
_LOOK_EVERY_S = 0.3
_SLICE_S = 0.002


class HistoryView(Surface):
    """Typing costs it nothing: it notices a change only once the keys pause, and then reads in slices."""

    def __init__(self, listed: RowList) -> None:
        super().__init__(width=f"{_WIDTH_PERCENT}%")
        self.styles.min_width, self.styles.max_width = _LEAST_CELLS, _MOST_CELLS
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
        self._indexes: list[int | None] = []
        """The row that each line of the panel belongs to, as last drawn."""

    def on_mount(self) -> None:
        self.set_interval(_LOOK_EVERY_S, self._look)

    @property
    def room_lines(self) -> int:
        return max(1, (self.outer_size.height or self.plait.size.height) - HEADING_ROWS)

    @property
    def page_rows(self) -> int:
        """How many rows showed when last drawn."""
        return max(1, len({*self._indexes} - {None}) - 1)

    def index_at(self, y: int) -> int | None:
        return self._indexes[y] if 0 <= y < len(self._indexes) else None

    def painter(self) -> RowPainter:
        app = self.plait
        width = max(_LEAST_CELLS, min(app.size.width * _WIDTH_PERCENT // 100, _MOST_CELLS))
        return RowPainter(
            self.palette,
            self.outer_size.width or width,
            present=self.present or app.buffer.head,
            you=app.document.author,
            chapter_titles={each.id: each.title for each in app.desk.chapters if each.id} if app.desk else {},
            now_s=time.time(),
        )

    def top_for(self, last: int, lines: int, highest: int = 0) -> int:
        """The highest row, but none above `highest`, from which the rows down to `last` fit in `lines`."""
        listed, painter, rows = self.listed, self.painter(), self.listed.rows
        for index in range(last, highest - 1, -1):
            lines -= painter.height(rows[index], listed.telling(rows[index]))
            lines -= index < last and painter.day_of(rows[index]) != painter.day_of(rows[index + 1])
            if lines < 1:  # the top row has a heading too
                return min(index + 1, last)
        return min(highest, last)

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
            only, self.scope = EVERYTHING, app.tab.file_name * self.is_of_chapter
        return RowList(document, only)

    def adopt(self, listed: RowList) -> None:
        self.present = "" if listed.document is self.plait.document else listed.document.commit()
        self.listed, self._listed_state = listed, self._state()

    def fill(self, listed: RowList, first: int) -> Steps[None]:
        """Read and describe the page that begins at row `first`."""
        painter, lines, index, day = self.painter(), 0, first, ""
        while lines <= self.room_lines:
            yield from listed.read(index + 1)
            if index >= len(listed.rows):
                return
            shown = listed.rows[index]
            lines += painter.height(shown, listed.telling(shown)) + (painter.day_of(shown) != day)
            index, day = index + 1, painter.day_of(shown)
            yield min(1.0, lines / self.room_lines)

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
        if self.is_own:
            self.listed.keep_gists()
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
        look = (
            listed,
            listed.only,
            len(listed.rows),
            listed.is_complete,
            self.chosen,
            width,
            height,
            palette,
        )
        if (look, self.first, time.time() // 10) == self._drawn[0]:
            return self._drawn[1]
        strips, self._indexes = [self._heading(width)], [None]
        # The list of another tab's document waits to be replaced, and that document may be closed.
        if is_own := self.is_own:
            if self.chosen is not None and self.chosen < len(listed.rows):
                self.first = self.top_for(self.chosen, self.room_lines, min(self.first, self.chosen))
            self._add_rows(strips, height)
            if ending := self._ending():
                strips.append(row(width, palette.panel, [(f" {ending}", palette.faint)]))
        strips = strips[:height] + [row(width, palette.panel)] * (height - len(strips))
        self._drawn = ((look, self.first, time.time() // 10) if is_own else None), strips
        return strips

    def _add_rows(self, strips: list[Strip], height: int) -> None:
        listed, painter, rows = self.listed, self.painter(), self.listed.rows
        for index, each in enumerate(rows[self.first : self.first + height], self.first):
            if len(strips) >= height:
                return
            above = rows[index - 1] if index else None
            if above is None or index == self.first or painter.day_of(above) != painter.day_of(each):
                strips.append(painter.heading(each, above))
                self._indexes.append(None)
            lines = painter.paint(
                each, listed.telling(each), is_chosen=index == self.chosen, is_unfolded=self.is_unfolded(each)
            )
            strips += lines
            self._indexes += [index] * len(lines)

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
