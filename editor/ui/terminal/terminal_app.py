"""Textual's app, with the few things that plait needs and Textual keeps private."""

from collections.abc import Callable
from typing import Any, cast

from rich.console import Console, RenderableType
from textual._compositor import CompositorUpdate
from textual.app import App
from textual.geometry import Offset
from textual.screen import Screen
from textual.strip import Strip

from editor.ui.terminal.driver import TerminalDriver
from editor.ui.terminal.frames import pinned


class _RowsUpdate(CompositorUpdate):
    def __init__(self, corner: Offset, rows: dict[int, Strip]) -> None:
        self.corner, self.rows = corner, rows

    def render_segments(self, console: Console) -> str:
        left, top = self.corner
        return "".join(
            f"\x1b[{top + y + 1};{left + 1}H{strip.render(console)}" for y, strip in self.rows.items()
        )


class _PinnedUpdate(CompositorUpdate):
    def __init__(self, update: CompositorUpdate) -> None:
        self.update = update

    def render_segments(self, console: Console) -> str:
        return pinned(self.update.render_segments(console))


class TerminalApp(App[int], inherit_bindings=False):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.is_leaving = False
        self.failure: BaseException | None = None
        """The fault that ended the app, if one did."""
        self.before_stop: Callable[[], object] = lambda: None
        """Called before the process stops, since it may never be continued."""

    @property
    def terminal(self) -> TerminalDriver | None:
        """None until the app runs, and under a test's pilot."""
        return self._driver if isinstance(self._driver, TerminalDriver) else None

    def write_rows(self, corner: Offset, rows: dict[int, Strip]) -> bool:
        """Send rows straight to the terminal. False, with nothing sent, while Textual gathers a frame."""
        if self._batch_count:
            return False
        self._display(self.screen, cast("RenderableType", _RowsUpdate(corner, rows)))
        return True

    def caret(self) -> Offset | None:
        """The cell of the screen where typing goes, if it goes anywhere."""
        return None

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        update: object = renderable
        if not isinstance(update, CompositorUpdate) or self._batch_count:
            super()._display(screen, renderable)
            return
        caret, terminal = self.caret(), self.terminal
        if caret is not None:
            self.cursor_position = caret
        # It would be seen darting about a large frame.
        if terminal and not (isinstance(update, _RowsUpdate) and len(update.rows) <= 2):
            terminal.show_cursor(False)
        super()._display(screen, cast("RenderableType", _PinnedUpdate(update)))
        if terminal:
            terminal.show_cursor(caret is not None)

    def crash(self, error: Exception) -> None:
        self._handle_exception(error)

    def _fatal_error(self) -> None:
        # Textual would print a traceback with local variables, and so the user's text.
        self.failure, self.is_leaving = self._exception, True
        self._close_messages_no_wait()
