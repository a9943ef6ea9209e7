"""Today's words against the daily goal, for the status line. They are worked out between keys."""

from collections.abc import Hashable
from time import localtime, monotonic
from typing import TYPE_CHECKING

from editor.errors import PlaitError
from editor.steps import Steps

if TYPE_CHECKING:
    from editor.types import Ledger
    from editor.ui.app import PlaitApp

_SLICE_S = 0.004
_STALE_AFTER_S = 30.0
"""Work may also come from a sync or another window, and a goal from the config."""


class Today:
    """Without a daily goal, no history is read."""

    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._subject: object = None
        self._ledger: Ledger | None = None
        self._words: tuple[int, int] | None = None
        self._steps: Steps[None] | None = None
        self._state: Hashable = None
        self._asked_s = 0.0
        self._has_goal = True

    @property
    def words(self) -> tuple[int, int] | None:
        """Those added, and the goal. None without a goal, or until they are known."""
        return self._words if self._subject is self._present_subject() else None

    def start_afresh(self) -> None:
        """Call it when the goal has changed."""
        self._steps = self._state = None

    def work(self) -> bool:
        """Spend a moment on it, if anything has changed. Returns whether more is to be done."""
        self._follow_tab()
        app, now_s = self._app, monotonic()
        state = app.buffer.head_key, app.desk and app.desk.editing.state, localtime()[:3]
        is_stale = self._state is None or now_s - self._asked_s > _STALE_AFTER_S
        if self._steps is None and (is_stale or (self._has_goal and state != self._state)):
            self._steps, self._state, self._asked_s = self._reckon(), state, now_s
        shown = self._words
        try:
            for _ in self._steps or ():
                if monotonic() > now_s + _SLICE_S:
                    return True
        except PlaitError:  # the status line already says if the history fails, and the chart says why
            self._ledger = self._words = None
        self._steps = None
        if self._words != shown:
            app.status_line.repaint()
        return False

    def _present_subject(self) -> object:
        return self._app.desk or self._app.buffer

    def _follow_tab(self) -> None:
        if self._subject is not (subject := self._present_subject()):
            self._subject = subject
            self._ledger = self._words = self._steps = self._state = None

    def _reckon(self) -> Steps[None]:
        from datetime import date

        daily = self._app.whole.goal.daily
        self._has_goal = bool(daily)
        if not daily:
            self._words = None
            return
        yield 0.0
        self._ledger = self._ledger or self._app.whole.steps.ledger()
        yield 0.0
        self._words = (yield from self._ledger.added_on(date.today())), daily
