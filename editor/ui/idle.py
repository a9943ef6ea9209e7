"""What the app does between keys: polling the documents, counting words, and letting the bars catch up."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING

from editor.errors import PlaitError
from editor.ui import gc_policy
from editor.ui.history_warm_up import HistoryWarmUp
from editor.ui.outside_edits import keeping_places

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_POLL_S = 0.25
_CATCH_UP_S = 0.05
_COUNT_REST_S = 0.001
_POLLS_BEFORE_COUNTING = 2
_POLLS_BEFORE_REMEMBERING = 3


class Idle:
    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._catch_up: asyncio.TimerHandle | None = None
        self._quiet_polls = 0
        self._is_counting = self._is_surveying = False
        self._warm_up = HistoryWarmUp(app)
        self._working: set[Callable[[], bool]] = set()
        self._has_rested = self._is_spelling = self._is_reading = False

    def start(self) -> None:
        self._poll()
        self._app.set_interval(_POLL_S, self._poll)

    def note_input(self, *, bars_are_stale: bool) -> None:
        """Stale bars are repainted once the keys pause, so that no key waits behind them."""
        self._quiet_polls = 0
        if self._catch_up is not None:
            self._catch_up.cancel()
        self._catch_up = self._later(_CATCH_UP_S, self._app.repaint) if bars_are_stale else None

    def _later(self, delay_s: float, callback: Callable[[], None]) -> asyncio.TimerHandle:
        # A Textual timer is a task of its own, too dear to start for every key.
        return asyncio.get_running_loop().call_later(delay_s, self._app.call_later, callback)

    def _poll(self) -> None:
        app = self._app
        if app.is_leaving or not app.dispatcher.is_idle:
            return
        app.notices.fit()
        if not self._is_reading:
            self._read_ahead()
        for mode in app.modes:
            mode.remember()
        with keeping_places(app):
            change_count, notices = app.buffer.change_count, self._gather_notices()
        for notice in notices:
            app.warn(notice)
        if self._follow_books():
            app.repaint()
        self._quiet_polls += 1
        if app.syncing.watch(quiet_polls := self._quiet_polls):
            app.repaint()
            self._quiet_polls = quiet_polls
        if app.clashes.watch(self._quiet_polls) or notices or change_count != app.buffer.change_count:
            app.repaint()
        elif self._catch_up is not None or self._is_reading:
            app.status_line.repaint()  # A held key never pauses.
        elif app.status_line.is_counting and not self._is_counting:
            self._count_words()
        if app.desk and not self._is_surveying:
            self._survey_book()
        for work in {app.comment_marks.work, app.today.work, self._warm_up.work} - self._working:
            self._work_at_rest(work)
        self._has_rested |= self._quiet_polls >= _POLLS_BEFORE_COUNTING
        if self._has_rested and not self._is_spelling:
            self._check_spelling(is_fresh=True)
        if self._quiet_polls == _POLLS_BEFORE_REMEMBERING:
            app.remember()
        gc_policy.collect_after_rest(self._quiet_polls * _POLL_S)

    def _read_ahead(self) -> None:
        """Read a big file's outside edit between keys. The poll that follows takes it in."""
        app = self._app
        if app.is_leaving:
            return
        busy = [each for each in app.documents if each.read_ahead.work()]
        was_reading, self._is_reading = self._is_reading, bool(busy)
        if self._is_reading:
            self._later(_COUNT_REST_S, self._read_ahead)
        elif was_reading:
            app.status_line.repaint()

    def _gather_notices(self) -> list[str]:
        notices: list[str] = []
        app = self._app
        for poll in [*(each.poll for each in app.documents), *(each.book.poll for each in app.desks)]:
            try:
                notices += poll(merge=True)
            except PlaitError as error:
                notices.append(str(error))
        return notices

    def _follow_books(self) -> bool:
        """Whatever was open on a chapter that something else took away is closed."""
        app, document = self._app, self._app.document
        changed = [desk for desk in app.desks if desk.follow(app)]
        for mode in app.modes[::-1] if app.document is not document else ():
            mode.leave()
        return bool(changed)

    def _check_spelling(self, *, is_fresh: bool = False) -> None:
        """Its steps are short, so the least pause in the typing will do."""
        app = self._app
        is_paused = self._catch_up is None and app.dispatcher.is_idle and not app.is_leaving
        self._is_spelling = app.config.spelling and is_paused and app.underlines.work(is_fresh=is_fresh)
        if self._is_spelling:
            self._later(_COUNT_REST_S, self._check_spelling)

    def _survey_book(self) -> None:
        """Look at the folder and count the chapters a little at a time, but only while nobody is typing."""
        app, desk = self._app, self._app.desk
        panel = desk.panel if desk else None
        self._is_surveying = False
        is_at_rest = self._quiet_polls >= _POLLS_BEFORE_COUNTING and app.dispatcher.is_idle
        if desk is None or app.is_leaving or not is_at_rest or any(mode is not panel for mode in app.modes):
            return
        try:
            with keeping_places(app):
                self._is_surveying = desk.survey()
        except PlaitError as error:
            app.warn(str(error))
        if self._is_surveying:
            self._later(_COUNT_REST_S, self._survey_book)
        elif self._follow_books() | bool(panel and panel.contents.read()):
            quiet_polls = self._quiet_polls
            app.repaint()
            self._quiet_polls = quiet_polls

    def _work_at_rest(self, work: Callable[[], bool]) -> None:
        """Call `work`, which does a little, until it has no more to do, but only while nobody is typing."""
        app = self._app
        self._working.discard(work)
        is_at_rest = self._quiet_polls >= _POLLS_BEFORE_COUNTING and app.dispatcher.is_idle
        if is_at_rest and not app.is_leaving and work():
            self._working.add(work)
            self._later(_COUNT_REST_S, lambda: self._work_at_rest(work))

    def _count_words(self) -> None:
        """Count a big text a few milliseconds at a time, but only while nobody is typing."""
        app = self._app
        if app.is_leaving:
            return
        self._is_counting = self._quiet_polls >= _POLLS_BEFORE_COUNTING and app.buffer.word_count() is None
        if self._is_counting:
            self._later(_COUNT_REST_S, self._count_words)
        elif app.editor.viewport.scanned.is_guess:
            app.editor.viewport.rescan()
            app.repaint()
        else:
            app.status_line.repaint()
