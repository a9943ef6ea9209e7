"""The shell around the text: tabs, modes, panels and notices. Commands work through it."""

import gc
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.geometry import Offset
from textual.widget import Widget

from editor.document import Document
from editor.errors import BadRequest
from editor.markup.registry import markup_of
from editor.steps import Steps
from editor.text.lines import Position
from editor.types import Buffer, Text
from editor.ui import gc_policy
from editor.ui.bars import Footer, StatusLine, TabBar
from editor.ui.commands import Keymap
from editor.ui.comment_marks import CommentMarks
from editor.ui.config import Config
from editor.ui.idle import Idle
from editor.ui.kit.dispatch import Dispatcher
from editor.ui.kit.modes import Mode
from editor.ui.kit.notices import Notices
from editor.ui.kit.overlay import Overlay
from editor.ui.kit.surface import Surface
from editor.ui.kit.theme import choose_palette
from editor.ui.outside_edits import Clashes, keeping_places
from editor.ui.room import Room
from editor.ui.syncing import Syncing
from editor.ui.tabs import Tab, current_tab, remember_tabs
from editor.ui.terminal.clipboard import clipboard
from editor.ui.terminal.terminal_app import TerminalApp
from editor.ui.today import Today
from editor.ui.view.editor_view import EditorView
from editor.ui.view.text_view import TextView

if TYPE_CHECKING:
    from editor.book import Book
    from editor.find.query import Query
    from editor.ui.book.desk import Desk
    from editor.ui.kit.dialogs import Dialog
    from editor.ui.spelling.underlines import Underlines

Result = TypeVar("Result")


class PlaitApp(TerminalApp, inherit_bindings=False):
    """What a command or a view may use:

    - state: `document`, `buffer`, `cursor`, `tab`, `tabs`, `editor`, `palette`, `config`
    - books: `desk`; `whole`, the book or else the document; `await take_in()` before reading its past
    - tabs: `open_fork`, `switch_to`, `add_tab`, `remove_tab`; `buffer_changed` after changing a buffer
    - keys: `push_mode`, `pop_mode`, `modes`
    - room: `dock`, `undock`, `preview`, `end_preview`
    - the user: `await ask(dialog)`, `tell`, `warn`, `await work(title, steps)`

    A handler may raise a PlaitError, which becomes a notice. Everything runs on the event loop's thread.
    """

    CSS = "Screen { layers: base dialogs; overflow: hidden hidden; }"
    BINDINGS: ClassVar[list[BindingType]] = []
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    AUTO_FOCUS = None

    def __init__(
        self, tabs: list[Tab], config: Config, *, history: bool | None = None, **options: Any
    ) -> None:
        super().__init__(**options)
        self.tabs, self.tab = tabs, current_tab(tabs[0].document, tabs)
        self.config, self.wants_history = config, history
        self.keymap = Keymap(config.keys)
        self.palette = choose_palette(config.theme)
        clipboard.uses_tools = config.clipboard == "auto"
        self.dispatcher = Dispatcher(self)
        self.modes: list[Mode] = []
        self.preview_label: str | None = None
        self.preview_name: str | None = None
        self.last_query: Query | None = None
        self.last_replacement = ""
        self.editor = EditorView(self.buffer, self.document.markup)
        self.tab_bar, self.notices, self.status_line = TabBar(), Notices(), StatusLine()
        self.footer, self.overlay = Footer(), Overlay()
        self.room = Room(self)
        self._idle, self.comment_marks = Idle(self), CommentMarks(self)
        self.today = Today(self)
        self.clashes, self.syncing = Clashes(self), Syncing(self)
        self.switch_to(self.tab)

    def compose(self) -> ComposeResult:
        yield from (self.tab_bar, self.room.body, self.notices, self.status_line, self.footer, self.overlay)

    def on_ready(self) -> None:
        for mistake in self.config.mistakes:
            self.warn(mistake)
        self.tell_of_other_fork()
        self._idle.start()
        self.repaint()
        import_module("editor.ui.actions.edit")  # So that the first key need not wait for it.
        if not gc.isenabled():
            gc_policy.take_over()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste | events.MouseEvent):
            self.dispatcher.feed(event)
            return
        await super().on_event(event)
        if isinstance(event, events.Resize) and self.is_running:
            self.room.fit_left()
            self.call_after_refresh(self.repaint)

    @cached_property
    def underlines(self) -> "Underlines":
        from editor.ui.spelling.underlines import Underlines

        return Underlines(self)

    # Tabs

    @property
    def document(self) -> Document:
        return self.tab.document

    @property
    def buffer(self) -> Buffer:
        """The current tab's buffer, also during a preview."""
        return self.tab.buffer

    @property
    def cursor(self) -> Position:
        return self.tab.cursor

    @property
    def documents(self) -> list[Document]:
        return list({id(tab.document): tab.document for tab in self.tabs}.values())

    @property
    def desk(self) -> "Desk | None":
        return self.tab.desk

    @property
    def desks(self) -> "list[Desk]":
        return [tab.desk for tab in self.tabs if tab.desk]

    @property
    def whole(self) -> "Book | Document":
        """What has the forks and versions: the tab's book, or else its document."""
        return self.tab.desk.book if self.tab.desk else self.document

    def require_desk(self) -> "Desk":
        if self.desk is None:
            raise BadRequest("That is for books. Open a folder of chapters with: plait FOLDER")
        return self.desk

    async def take_in(self) -> None:
        """Let a book take in its folder, which the first time is long work."""
        if desk := self.desk:
            with keeping_places(self):
                await self.work("Reading the book", desk.book.steps.commit())
            desk.follow(self)

    def switch_to(self, tab: Tab) -> None:
        """Show a tab, ending any preview, and make its fork its document's current one."""
        if tab.document.buffer is not tab.buffer:
            tab.document.open_fork(tab.buffer.fork)
        is_other_book = tab.desk is not self.tab.desk
        self.tab, self.preview_label, self.preview_name = tab, None, None
        if is_other_book:
            self.room.fit_left()
        self.editor.show(tab.buffer, tab.document.markup, place=tab.place)
        if tab.must_reveal_cursor and self.is_running:  # The first paint sees to the first tab.
            self.editor.move_cursor(tab.cursor)
        tab.must_reveal_cursor = False
        self.editor.shows_cursor = not self.modes
        self.tab_bar.display = len(self.tabs) > 1

    def add_tab(self, tab: Tab) -> None:
        self.tabs.insert(self.tabs.index(self.tab) + 1, tab)
        self.switch_to(tab)

    def open_fork(self, name: str, document: Document | None = None) -> Tab:
        """Go to the tab of an existing fork (of the current document, by default), making one if needed."""
        document = document or self.document
        buffer = document.open_fork(name)
        tab = next((tab for tab in self.tabs if tab.buffer is buffer), None)
        if tab is None:
            self.add_tab(Tab(document, buffer))
        else:
            self.switch_to(tab)
        return self.tab

    def remove_tab(self, tab: Tab) -> None:
        """Close a tab without asking, and its document if no other tab shows that. The last tab quits."""
        if len(self.tabs) == 1:
            self.leave()
            return
        remember_tabs(tab.document, self.tabs)
        index = self.tabs.index(tab)
        del self.tabs[index]
        self.switch_to(self.tabs[max(0, index - 1)] if tab is self.tab else self.tab)
        if not any(other.document is tab.document for other in self.tabs):
            if tab.desk:
                tab.desk.remember()
                if tab.desk.panel:
                    self.undock(tab.desk.panel)
            (tab.desk or tab.document).close()

    def buffer_changed(self, cursor: Position | None = None, *, anchor: Position | None = None) -> None:
        """Show the current buffer after changing it by other means than typing. Ends any preview.

        The cursor goes to `cursor` or stays as near as it can; `anchor` selects from there to the cursor.
        """
        self.switch_to(self.tab)
        self.editor.move_cursor(cursor or self.cursor, anchor=anchor)

    # Keys and room

    def push_mode(self, mode: Mode) -> None:
        """Give the keys to `mode`, from the very next one. The editor's cursor hides meanwhile."""
        self.modes.append(mode)
        self.editor.shows_cursor = False

    def pop_mode(self, mode: Mode) -> None:
        """Take the keys back from `mode`, if it has them."""
        if mode in self.modes:
            self.modes.remove(mode)
        self.editor.shows_cursor = not self.modes and self.preview_label is None

    def dock(self, widget: Widget, side: str = "right") -> None:
        """Put a surface, or a container of them, "left" or "right" of the editor, "below" or "instead".

        The widget sets its own size, as with `Surface(width=40)`. It can take keys before it is laid out.
        """
        self.room.dock(widget, side)

    def undock(self, widget: Widget) -> None:
        """Remove a docked widget for good; make a new one to dock again."""
        self.room.undock(widget)

    def docked(self, kind: type[Result]) -> Result | None:
        """The docked widget of this class, if there is one."""
        return next((widget for widget in self.room.docked if isinstance(widget, kind)), None)

    def preview(
        self, text: Text, label: str, *, line: int | None = None, path: str | None = None
    ) -> TextView:
        """Show `text` in the editor's place, with `label` in the status line, while a mode has the keys.

        Costs only the rows shown. Returns the view, to `mark`. The tab keeps its cursor and scroll.
        `path` names the chapter, if that may be another than the tab's.
        """
        self.preview_label, self.preview_name = label, path and path.rpartition("/")[2]
        self.editor.shows_cursor = False
        self.editor.show(text, markup_of(self.preview_name) if self.preview_name else self.document.markup)
        if line is not None:
            self.editor.scroll_to_line(line)
        return self.editor

    def end_preview(self) -> None:
        self.switch_to(self.tab)

    # The user

    async def ask(self, dialog: "Dialog[Result]") -> Result | None:
        """Show a dialog from `editor.ui.kit.dialogs` and return its answer, or None if it was cancelled.

        Await it only within a command, an action or a click; elsewhere, go through `dispatcher.run`.
        """

        def show(resume: Callable[[Result | None], None]) -> None:
            def answer(result: Result | None) -> None:
                self.pop_mode(dialog)
                self.overlay.dialog = None
                resume(result)

            dialog.answer = answer
            self.overlay.dialog = dialog
            self.push_mode(dialog)

        return await self.dispatcher.wait_for_user(show)

    async def work(self, title: str, steps: Steps[Result]) -> Result:
        """Run a generator that yields the share done every few milliseconds, and return what it returns.

        If it takes long, the status line shows progress and Esc raises a PlaitError here. Other keys wait,
        and so does the noticing of outside edits: the text does not change under the work.
        """
        self.buffer.commit()  # Polling stops meanwhile, and what was typed must not wait for it.
        return await self.dispatcher.work(title, steps)

    def tell(self, message: str) -> None:
        """Show a passing remark above the status line."""
        self.notices.add(message, warning=False)

    def tell_of_other_fork(self) -> None:
        """On opening, point out that the text on screen is not the file's."""
        if self.document.file_fork not in (None, self.buffer.fork):
            self.tell(f"You left off in “{self.buffer.fork}”. The file holds “{self.document.file_fork}”.")

    def warn(self, message: str) -> None:
        """Show a notice that matters; it stays longer."""
        self.notices.add(message, warning=True)

    # Keeping the screen and the disk up to date

    def repaint(self, *, quick: bool = False) -> None:
        """Repaint every surface. If `quick`, only the editor now, and the rest once the keys pause."""
        if self.is_leaving:
            return
        self._idle.note_input(bars_are_stale=quick)
        if quick:
            # While more keys are waiting, it is better to let Textual gather their changes into one frame.
            self.editor.repaint(
                at_once=self.editor.display and self.dispatcher.is_idle and not self.message_queue_size
            )
            return
        for desk in self.desks:
            desk.follow(self)  # also after a change that failed half-way
        self.overlay.fit()
        for surface in self.screen.walk_children(Surface):
            if all(node.display for node in surface.ancestors_with_self[:-2]):
                surface.repaint()

    def caret(self) -> Offset | None:
        top = self.overlay if self.overlay.dialog else self.modes[-1] if self.modes else None
        surface = top if isinstance(top, Surface) else self.editor
        return None if surface.caret is None else surface.region.offset + surface.caret

    def repaint_bars(self) -> None:
        self.status_line.repaint()
        self.footer.repaint()

    def remember(self) -> None:
        """Note the open tabs, their cursors and what the modes hold in each document's history."""
        for mode in self.modes:
            mode.remember()
        for document in self.documents:
            remember_tabs(document, self.tabs)
        for desk in self.desks:
            desk.remember()

    def leave(self, status: int = 0) -> None:
        """Stop taking input and exit. Whoever ran the app closes the documents."""
        self.is_leaving = True
        self.exit(status)
