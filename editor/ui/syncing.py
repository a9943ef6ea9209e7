"""Syncing by itself: on opening, when the keys rest, and on leaving. Only a thread waits for the remote."""

import sys
import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any, Literal

from editor.document import Document
from editor.errors import BadRequest, MustForget, PlaitError
from editor.ui.outside_edits import keeping_places

if TYPE_CHECKING:
    from editor.book import Book
    from editor.types import Errands, Synced
    from editor.ui.app import PlaitApp

State = Literal["syncing…", "synced", "to sync", "offline", "sync waits", "sync stopped"]

REST_POLLS = 6
"""How long the keys must have rested before the other machines' work may change the text."""
SEND_AFTER_POLLS = 40
LOOK_EVERY_S = 60.0
LEAVING_PATIENCE_S = 1.0
FORGETTING_PATIENCE_S = 15.0
"""Erasing needs the history to itself, so an editor that is opened again at once would stop it."""


class _Errand(threading.Thread):
    """A daemon, so that a remote which does not answer cannot delay quitting."""

    def __init__(self, call: Callable[[], Any]) -> None:
        super().__init__(name="plait sync", daemon=True)
        self._call = call
        self.result: Any = None
        self.error: Exception | None = None
        self.start()

    def run(self) -> None:
        try:
            self.result = self._call()
        except Exception as error:
            self.error = error


class _Link:
    """One file or book, and how its syncing stands."""

    def __init__(self, whole: "Book | Document") -> None:
        self.whole = whole
        self.path: Path | None = None
        """None while it has no remote."""
        self.state: State = "syncing…"
        self.errands: Errands[Synced] | None = None
        self.errand: _Errand | None = None
        self.looked_s = -LOOK_EVERY_S
        self.sent_work: Hashable = None
        self.sending_work: Hashable = None
        """How the tabs stood when the last round had taken all that they held, and the present one."""
        self.is_asked = False
        self.told: set[str] = set()


class Syncing:
    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._links: dict[int, _Link] = {}
        self.leaving_patience_s = LEAVING_PATIENCE_S

    def state(self) -> State | None:
        """Of the current tab; None if it has no remote. O(tabs)."""
        link = self._links.get(id(self._app.whole))
        if link is None or link.path is None:
            return None
        return "to sync" if link.state == "synced" and link.sent_work != self._work_in(link) else link.state

    def ask(self) -> None:
        whole = self._app.whole
        if whole.remote is None:
            raise BadRequest(
                "This chapter's book syncs when you quit. Open its folder to sync as you write."
                if whole.synced_path
                else "This has no remote yet. Give it one with: plait sync PATH REMOTE"
            )
        link = self._links.setdefault(id(whole), _Link(whole))
        link.is_asked, link.state, link.told = True, "syncing…", set()

    def watch(self, quiet_polls: int) -> bool:
        """Call after each poll. Returns whether the screen has changed."""
        app, has_changed = self._app, False
        for whole in {tab.desk.book if tab.desk else tab.document for tab in app.tabs}:
            link = self._links.setdefault(id(whole), _Link(whole))
            is_unchanged = link.sending_work in (None, self._work_in(link))
            rest_polls = 2 if is_unchanged or link.is_asked else REST_POLLS
            if quiet_polls < rest_polls or app.modes:
                continue
            if link.errand:
                has_changed |= not link.errand.is_alive() and self._go_on(link)
            elif (
                link.is_asked
                or monotonic() - link.looked_s >= LOOK_EVERY_S
                or (link.path and not is_unchanged and quiet_polls >= SEND_AFTER_POLLS)
            ):
                has_changed |= self._begin(link)
        return has_changed

    def unsent(self) -> list[Path]:
        """What to sync on leaving. Ask before the documents close."""
        paths = [link.path for link in self._links.values() if link.path]
        for tab in self._app.tabs:
            with suppress(PlaitError):
                whole = tab.desk.book if tab.desk else tab.document
                paths += [path] if (path := whole.synced_path) else []
        return [path for path in dict.fromkeys(paths) if path.exists()]

    def _work_in(self, link: _Link) -> Hashable:
        tabs = (tab for tab in self._app.tabs if link.whole is (tab.desk.book if tab.desk else tab.document))
        return frozenset(
            (tab.buffer.fork, tab.buffer.change_count, tab.document.is_saved(tab.buffer)) for tab in tabs
        )

    def _begin(self, link: _Link) -> bool:
        before, link.looked_s = link.path, monotonic()
        link.path = link.whole.synced_path if link.whole.remote else None
        link.is_asked &= link.path is not None
        if link.path:
            link.sending_work = self._work_in(link)
            link.errands, link.errand = None, _Errand(partial(_import_code, link.path.is_dir()))
        return link.path != before

    def _go_on(self, link: _Link) -> bool:
        """Do the part that needs the history, which is quick unless much has arrived."""
        app, errand, link.errand = self._app, link.errand, None
        assert errand is not None
        if errand.error and not isinstance(errand.error, PlaitError):
            raise errand.error
        document = link.whole if isinstance(link.whole, Document) else None
        buffer, was_level = document and document.buffer, link.sending_work == self._work_in(link)
        try:
            with keeping_places(app):
                if link.errands is None:
                    link.errands, was_level = link.whole.sync_errands(), True
                    link.errand = _Errand(next(link.errands))
                else:
                    resume = link.errands.throw if errand.error else link.errands.send
                    link.errand = _Errand(resume(errand.error or errand.result))
        except StopIteration as stop:
            self._conclude(link, stop.value)
        except PlaitError as error:
            link.state, link.is_asked, was_level = "sync stopped", False, True
            if isinstance(error, MustForget):
                self.leaving_patience_s = FORGETTING_PATIENCE_S
            self._warn_once(link, f"Sync has stopped: {error}.")
        if document and document.buffer is not buffer and app.buffer is buffer:
            app.open_fork(document.buffer.fork)
            app.tell(f"On another machine the file now holds “{document.buffer.fork}”, and so it does here.")
        for desk in app.desks:
            desk.follow(app)
        if was_level:  # or else something was typed that this round may have missed
            link.sending_work = self._work_in(link)
        if link.errand is None:
            link.sent_work = link.sending_work
        link.looked_s = monotonic()
        return True

    def _conclude(self, link: _Link, done: "Synced") -> None:
        link.state = "offline" if done.offline else "sync waits" if done.waiting_files else "synced"
        self._app.comment_marks.expire()
        if done.merged:
            self._app.tell("Work from another machine was merged with yours. One undo takes that back.")
        elif done.received_versions:
            self._app.tell("Work from another machine has arrived.")
        elif link.is_asked:
            self._app.tell(f"Offline: {done.offline}" if done.offline else f"In step with {done.remote}.")
        for warning in done.warnings:
            self._warn_once(link, warning)
        link.is_asked = False

    def _warn_once(self, link: _Link, warning: str) -> None:
        if warning not in link.told:
            link.told.add(warning)
            self._app.warn(warning)


def sync_now(app: "PlaitApp") -> None:
    app.syncing.ask()


def sync_on_leaving(paths: list[Path], patience_s: float) -> None:
    """Start `plait sync` for each, once it is closed. One that takes longer than a moment goes on alone."""
    if not paths:
        return
    import subprocess

    deadline_s, nothing = monotonic() + patience_s, subprocess.DEVNULL
    with suppress(OSError, subprocess.TimeoutExpired):
        processes = [
            subprocess.Popen(
                [sys.executable, "-P", "-m", "editor", "sync", "--quiet", "--", path],
                stdin=nothing,
                stdout=nothing,
                stderr=nothing,
                start_new_session=True,
            )
            for path in paths
        ]
        for process in processes:
            process.wait(max(0, deadline_s - monotonic()))


def _import_code(is_book: bool) -> None:
    import_module("editor.sync.session")
    import_module("editor.books.replica" if is_book else "editor.sync.file_replica")
