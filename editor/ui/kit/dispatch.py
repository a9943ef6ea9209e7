"""Applies keys, pastes and the mouse strictly in the order they came, whatever they open or start."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, TypeVar

from textual import events
from textual.errors import NoWidget

from editor.errors import BadRequest, PlaitError
from editor.steps import Steps
from editor.ui.commands import COMMANDS, handler_of
from editor.ui.kit.modes import Outcome
from editor.ui.kit.surface import Surface
from editor.ui.terminal.layouts import latin_key

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

Result = TypeVar("Result")

_SLICE_S = 0.015
_PROGRESS_AFTER_S = 0.2
_MULTI_CLICK_S = 0.4
_WHEEL_ROWS = 3
# These change nothing but the editor's text and cursor, so the rest of the screen can follow later.
_QUICK_HANDLERS = ("editor.ui.actions.move:", "editor.ui.actions.edit:")


class Cancelled(PlaitError):
    """The user stopped long work with Esc."""


def typed_character(key: events.Key) -> str | None:
    """The character that a key types, if it is not a chord."""
    character = key.character
    if not character or character < " " or "\x7f" <= character < "\xa0":
        return None
    return None if set(key.key.split("+")[:-1]) - {"shift"} else character


class Dispatcher:
    """A handler may be a coroutine. While one runs, input waits; while it waits for the user, input flows."""

    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._waiting: deque[events.Event] = deque()
        self._running = 0
        self._tasks: set[asyncio.Task[None]] = set()
        self._cancelled = False
        self._held: Surface | None = None
        self._last_click = (0.0, -1, -1, 0)
        self.progress: tuple[str, float] | None = None
        """What long work is under way, and the share of it done."""
        self.character: str | None = None
        """What the latest key would type, even if a mode took it for a command."""

    @property
    def is_idle(self) -> bool:
        return not self._running and not self._waiting

    def feed(self, event: events.Event) -> None:
        if self.progress and isinstance(event, events.Key) and event.key in ("escape", "ctrl+c"):
            self._cancelled = True
            return
        self._waiting.append(event)
        self._drain()

    def is_typing_ahead(self) -> bool:
        """Whether the next waiting key types or erases, so that work on the text typed so far is stale."""
        event = self._waiting[0] if self._waiting else None
        return isinstance(event, events.Key) and (event.key == "backspace" or bool(typed_character(event)))

    def run(self, handler: Callable[[], Outcome], *, quick: bool = False) -> None:
        """Call a handler, show a PlaitError as a notice, and repaint."""
        try:
            outcome = handler()
        except PlaitError as error:
            self._report(error)
        else:
            if outcome is not None:
                self._running += 1
                task = asyncio.create_task(self._finish(outcome))
                self._tasks.add(task)
                task.add_done_callback(self._tasks.discard)
        self._app.repaint(quick=quick)

    async def wait_for_user(self, start: Callable[[Callable[[Result], None]], None]) -> Result:
        """Let input flow until the function handed to `start` is called with an answer."""
        answer: asyncio.Future[Result] = asyncio.get_running_loop().create_future()

        def resume(result: Result) -> None:
            self._running += 1
            answer.set_result(result)

        start(resume)
        self._rest()
        return await answer

    async def work(self, title: str, steps: Steps[Result]) -> Result:
        began = rested = monotonic()
        try:
            while not self._cancelled:
                try:
                    share = next(steps)
                except StopIteration as finished:
                    result: Result = finished.value
                    return result
                if monotonic() - rested > _SLICE_S:
                    if monotonic() - began > _PROGRESS_AFTER_S:
                        self.progress = (title, share)
                        self._app.repaint_bars()
                    await asyncio.sleep(0.001)
                    rested = monotonic()
            raise Cancelled(f"{title} was cancelled.")
        finally:
            steps.close()
            self.progress, self._cancelled = None, False

    async def _finish(self, outcome: Awaitable[object]) -> None:
        try:
            try:
                await outcome
            except PlaitError as error:
                self._report(error)
            self._rest()
        except Exception as error:
            self._app.crash(error)

    def _report(self, error: PlaitError) -> None:
        """A refusal changed nothing, so it need not linger as a failure does."""
        (self._app.tell if isinstance(error, BadRequest | Cancelled) else self._app.warn)(str(error))

    def _rest(self) -> None:
        self._running -= 1
        self._app.repaint()
        self._drain()

    def _drain(self) -> None:
        while self._waiting and not self._running and not self._app.is_leaving:
            event = self._waiting.popleft()
            if self._app.preview_label is not None and not self._app.modes:
                self._app.end_preview()  # Otherwise the cursor of one text would edit another.
            if isinstance(event, events.Key):
                self._key(event)
            elif isinstance(event, events.Paste):
                self._text(event.text, pasted=True)
            elif isinstance(event, events.MouseEvent):
                self._mouse(event)

    def _key(self, key: events.Key) -> None:
        app, character = self._app, typed_character(key)
        self.character = character
        command_id = app.keymap.command_for.get(key.key)
        if app.modes:
            mode = app.modes[-1]
            names = {key.key, character, character and latin_key(character)}
            for action in mode.actions():
                if names & set(action.keys.split()):
                    self.run(action.run)
                    return
            if command_id and not mode.allows(command_id):
                is_alone = len(app.modes) == 1
                command_id = command_id if is_alone and mode.makes_way_for(command_id) else None
        if command_id:
            quick = not app.modes and COMMANDS[command_id].handler.startswith(_QUICK_HANDLERS)
            if not quick:
                app.notices.move_on()
            self.run(partial(handler_of(command_id), app), quick=quick)
        elif character:
            self._text(character, pasted=False)

    def _text(self, text: str, *, pasted: bool) -> None:
        from editor.ui.actions.edit import insert_pasted, insert_typed

        app = self._app
        if app.modes:
            self.run(partial(app.modes[-1].type_text, text))
        else:
            self.run(partial(insert_pasted if pasted else insert_typed, app, text), quick=True)

    def _mouse(self, event: events.MouseEvent) -> None:
        x, y = event.screen_x, event.screen_y
        if isinstance(event, events.MouseMove | events.MouseUp):
            held = self._held
            if isinstance(event, events.MouseUp) or not event.button:
                self._held = None
            elif held and held.is_attached:
                self.run(partial(held.drag, x - held.region.x, y - held.region.y))
            return
        try:
            surface, region = self._app.screen.get_widget_at(x, y)
        except NoWidget:
            return
        dialog = self._app.overlay.dialog
        if isinstance(event, events.MouseScrollUp | events.MouseScrollDown) and isinstance(surface, Surface):
            rows = _WHEEL_ROWS if isinstance(event, events.MouseScrollDown) else -_WHEEL_ROWS
            self.run(partial(surface.wheel, rows))
        elif isinstance(event, events.MouseDown) and event.button == 1 and isinstance(surface, Surface):
            if dialog and surface not in (self._app.overlay, self._app.footer):
                self.run(dialog.leave)
                return
            then, *cell, count = self._last_click
            count = count % 3 + 1 if cell == [x, y] and event.time - then < _MULTI_CLICK_S else 1
            self._last_click, self._held = (event.time, x, y, count), surface
            self.run(partial(surface.click, x - region.x, y - region.y, count, event.shift))
