"""The list of chapters beside the text."""

import re
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.ui.book.contents import Contents, ContentsLine
from editor.ui.commands import GROUPS, key_label
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.kit.surface import Surface, Tinted, row

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.book.desk import Desk

_HEADING_ROWS = 1
_CLOSE_CELLS = 3
_MARGIN_ROWS = 2
_NEEDLESS_WORD = re.compile(r"^chapter[ _-]+(?=\d|[IVXLC]+\b)", re.IGNORECASE)
_OUTRANKING = {each.id for group in ("Files", "History", "Book", "Finding") for each in GROUPS[group]}
_RESHAPING = (
    ("a", "Add a chapter after this one", "add", "add"),
    ("r", "Rename its file", "rename", "rename"),
    ("[ shift+up K", "Move it up", "raise_chapter", "up"),
    ("] shift+down J", "Move it down", "lower_chapter", "down"),
    ("m", "Move it to another place", "move", ""),
    ("s", "Split the chapter that you are in at the cursor", "split", "split"),
    ("j", "Join the next chapter to it", "join", "join"),
    ("d delete", "Remove it, or leave it out of the book", "remove", "remove"),
)


class ChapterPanel(Surface, Mode):
    """Typing costs it nothing: it draws what it last read, and reads again once the keys have rested."""

    mode_title = "Chapters"

    def __init__(self, desk: "Desk") -> None:
        super().__init__(width="28%")
        self.styles.min_width, self.styles.max_width = 24, 44
        self.desk, self.contents = desk, Contents(desk)
        self._chosen: int | None = None
        """The row under the bar; None while the editor has the keys."""
        self._first = 0
        self._followed: tuple[int, int] | None = None
        """The chapter that was last scrolled into view, and in how many rows."""

    @property
    def _heading(self) -> ContentsLine | None:
        rows = self.contents.rows
        return rows[min(self._chosen, len(rows) - 1)] if rows and self._chosen is not None else None

    @property
    def _page_rows(self) -> int:
        return max(1, (self.outer_size.height or self.plait.size.height) - _HEADING_ROWS)

    # Coming and going

    def take_keys(self) -> None:
        self.plait.push_mode(self)
        self._choose_present()

    def leave(self) -> None:
        self._chosen = self._followed = None
        self.plait.pop_mode(self)

    def close(self) -> None:
        self.leave()
        self.desk.panel = None
        self.plait.undock(self)

    def _choose_present(self, index: int | None = None) -> None:
        self.desk.follow(self.plait)
        self.contents.read()
        last = len(self.desk.chapters) - 1
        self._chosen = self.contents.row_of(min(last, self.desk.index if index is None else index))

    # Keys and mouse

    def actions(self) -> Sequence[Action]:
        page = self._page_rows
        reshaping = [
            Action(keys, title, partial(self._reshape, name), label)
            for keys, title, name, label in (_RESHAPING if self._heading else _RESHAPING[:1])
        ]
        return [
            Action("enter", "Go there", self._go, "go"),
            Action("escape tab", "Write, with the list left open", self.leave, "write"),
            *reshaping,
            Action("/ ctrl+f", "Go to a chapter by its name", self._find, "find"),
            Action("right", "Show its sections", partial(self._unfold, True)),
            Action("left", "Hide its sections", partial(self._unfold, False)),
            Action("q", "Close the list", self.close),
            Action("up", "Previous row", partial(self._step, -1)),
            Action("down", "Next row", partial(self._step, 1)),
            Action("pageup", "A page up", partial(self._step, -page)),
            Action("pagedown", "A page down", partial(self._step, page)),
            Action("home", "The first chapter", lambda: self._step(-len(self.contents.rows))),
            Action("end", "The last chapter", lambda: self._step(len(self.contents.rows))),
        ]

    def allows(self, command_id: str) -> bool:
        return command_id in ("chapters", "undo", "redo") or super().allows(command_id)

    def makes_way_for(self, command_id: str) -> bool:
        if command_id in _OUTRANKING:
            self.leave()
        return command_id in _OUTRANKING

    def remark(self) -> str:
        if (heading := self._heading) is None:
            return "This folder has no chapters yet. Press a to add one."
        index, chapters = heading.chapter_index, self.desk.chapters
        return f"{index + 1:,} of {len(chapters):,}: {chapters[index].path}"

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        modes = self.plait.modes
        if modes and modes[-1] is not self:
            modes[-1].leave()
        if modes and modes[-1] is not self:
            return None
        index = self._first + y - _HEADING_ROWS
        if y < _HEADING_ROWS and x >= self.outer_size.width - _CLOSE_CELLS:
            self.close()
        elif y >= _HEADING_ROWS and index < len(self.contents.rows):
            self._chosen = index
            self._go()
        elif not modes:
            self.take_keys()
        return None

    def wheel(self, rows: int) -> None:
        if self._chosen is None:
            self._first += rows
        else:
            self._step(rows)

    def _step(self, rows: int) -> None:
        last = len(self.contents.rows) - 1
        self._chosen = max(0, min(min(self._chosen or 0, last) + rows, last))

    def _unfold(self, is_unfolded: bool) -> None:
        if heading := self._heading:
            self.contents.unfold(heading.chapter_index, is_unfolded)
            self._chosen = self.contents.row_of(heading.chapter_index)

    def _go(self) -> None:
        app, heading = self.plait, self._heading
        path = heading and self.desk.chapters[heading.chapter_index].path
        self.leave()
        if heading and path:
            self.desk.go_to(app, path)
            self.contents.read()
            if heading.line is not None:
                app.editor.move_cursor((heading.line, 0))
                app.editor.viewport.put(app.cursor, app.config.scroll_margin)

    async def _find(self) -> None:
        from editor.ui.book.go_to import go_to_chapter

        self.leave()
        await go_to_chapter(self.plait)

    async def _reshape(self, name: str) -> None:
        app, heading = self.plait, self._heading
        deed: Callable[[PlaitApp, int], Awaitable[int | None]] = getattr(
            import_module("editor.ui.book.reshape"), name
        )
        index = await deed(app, heading.chapter_index if heading else 0)
        if index is not None and name in ("add", "split"):
            self.leave()
        elif index is not None:
            self._choose_present(index)

    # What shows

    def draw(self, width: int, height: int) -> list[Strip]:
        rows, palette, room = self.contents.rows, self.palette, height - _HEADING_ROWS
        chosen = None if self._chosen is None else min(self._chosen, len(rows) - 1)
        if chosen is not None or self._followed != (self.desk.index, room):
            at = self.contents.row_of(self.desk.index) if chosen is None else chosen
            margin = min(_MARGIN_ROWS, (room - 1) // 2)
            first = max(min(self._first, at - margin), at + margin - room + 1)
            self._first = at - room // 2 if abs(first - self._first) > room else first
            self._followed = self.desk.index, room
        self._first = max(0, min(self._first, len(rows) - room))
        shown = enumerate(rows[self._first : self._first + room], self._first)
        strips = [self._title(width), *(self._row(each, at == chosen, width) for at, each in shown)]
        return strips + [row(width, palette.panel)] * (height - len(strips))

    def _title(self, width: int) -> Strip:
        palette, keys = self.palette, self.plait.keymap.keys_for("chapters")
        hint: list[Tinted] = [(" ✕ ", palette.faint)]
        if self._chosen is None and keys:
            hint.insert(0, (f" {key_label(keys[0], short=True)}", palette.key))
        title = counted(len(self.desk.chapters), "chapter")
        return row(width, palette.notice, [(f" {title}", palette.title)], hint)

    def _row(self, heading: ContentsLine, is_chosen: bool, width: int) -> Strip:
        palette = self.palette
        faint = None if is_chosen else palette.faint
        is_open = heading.chapter_index == self.desk.index
        words = self.desk.tab.buffer.word_count() if is_open and not heading.depth else heading.words
        tint = faint if heading.depth else palette.title if is_open else None
        if self.plait.overlay.dialog:
            tint = faint
        title = "  " * heading.depth + _NEEDLESS_WORD.sub("", heading.title)
        return row(
            width,
            palette.chosen if is_chosen else palette.panel,
            [("▌" if is_open else " ", palette.accent), (title, tint)],
            [(" … " if words is None else f" {words:,} ", faint)],
        )


def toggle_chapters(app: "PlaitApp") -> None:
    """Open the list, give it the keys if it is open, or close it if it has them."""
    desk = app.require_desk()
    if desk.panel is None:
        desk.panel = ChapterPanel(desk)
        app.dock(desk.panel, "left")
    elif desk.panel in app.modes:
        desk.panel.close()
        return
    app.room.clear_for_left()
    desk.panel.take_keys()
