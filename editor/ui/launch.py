"""Opening the documents, running the app, and losing nothing however it ends."""

import asyncio
import os
import signal
import sys
import traceback
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import BadRequest, PlaitError
from editor.text.lines import Position
from editor.text.visible import visible
from editor.ui.app import PlaitApp
from editor.ui.config import load_config
from editor.ui.syncing import sync_on_leaving
from editor.ui.tabs import Tab, is_same_file, restore_tabs
from editor.ui.terminal.driver import TerminalDriver
from editor.ui.view.viewport import Place

if TYPE_CHECKING:
    from editor.ui.book.desk import Desk

# After a signal, keys already on their way are still applied for this long.
_LAST_KEYS_S = 0.05
_ERROR_STATUS = 2


def open_tabs(
    paths: list[Path],
    *,
    line: int | None = None,
    history: bool | None = None,
    encoding: str | None = None,
    cursors: dict[Path, Position] | None = None,
    piped: bytes | None = None,
) -> list[Tab]:
    """The tabs for `paths`, each file once. If one cannot be opened, none stays open."""
    tabs: list[Tab] = []
    with ExitStack() as opened:
        desks = _open_books([path for path in paths if os.path.isdir(path)], history, encoding, opened)
        for path in paths if paths or piped is not None else (None,):
            if path and os.path.isdir(path):
                tab = desks[path.resolve()].tab
                tabs += [tab] * (tab not in tabs)
            elif path and (desk := next((each for each in desks.values() if each.chapter_at(path)), None)):
                tabs = [tab for tab in tabs if tab.desk is not desk]
                desk.turn_to(desk.chapter_at(path) or "")
                tabs.append(desk.tab)
            elif path is None or not any(is_same_file(tab.document, path) for tab in tabs):
                document = Document.open(path, history=history, encoding=encoding)
                opened.callback(document.close)
                tabs += restore_tabs(document)
        if piped is not None:
            from editor.ui.piped_text import open_piped

            document = open_piped(piped, history, encoding)
            tabs.insert(0, Tab(document, document.buffer))
            tabs[0].place = Place()
        opened.pop_all()
    for path, cursor in (cursors or {}).items():
        for tab in [tab for tab in tabs if is_same_file(tab.document, path)][:1]:
            _start_at(tab, cursor)
    if line is not None:
        _start_at(tabs[0], (line - 1, 0))
    return tabs


def _open_books(
    folders: list[Path], history: bool | None, encoding: str | None, opened: ExitStack
) -> "dict[Path, Desk]":
    if not folders:
        return {}
    from editor.book import Book
    from editor.ui.book.desk import Desk

    if history is False or encoding:
        raise BadRequest(
            "a book always keeps a history, and each chapter its encoding; open one chapter alone"
        )
    real = dict.fromkeys(folder.resolve() for folder in folders)
    return {folder: Desk(opened.enter_context(Book.open(folder))) for folder in real}


def _start_at(tab: Tab, cursor: Position) -> None:
    """A place that is asked for is one in the file, whichever fork was last in use."""
    tab.document.open_fork(tab.buffer.fork)
    tab.place, tab.must_reveal_cursor = Place(cursor), True


def launch(tabs: list[Tab], *, history: bool | None, final_newline: bool) -> int:
    if not _find_terminal():
        for tab in tabs:
            (tab.desk or tab.document).close()
        raise PlaitError("the editor needs a terminal; see plait --help for what works without one")
    config = load_config()
    config.final_newline = final_newline or config.final_newline
    app = PlaitApp(tabs, config, history=history, driver_class=TerminalDriver)
    problems = asyncio.run(_run(app))
    if app.failure is not None:
        _report_crash(app, app.failure, problems)
    _report(problems)
    return _ERROR_STATUS if app.failure is not None or app.return_code or problems else app.return_value or 0


def _find_terminal() -> bool:
    """As $EDITOR we may be given a pipe for input or errors; the user is then at the controlling terminal."""
    for descriptor in (0, 2):
        if not os.isatty(descriptor):
            try:
                terminal = os.open("/dev/tty", os.O_RDWR)
            except OSError:
                return False
            os.dup2(terminal, descriptor)
            os.close(terminal)
    return True


async def _run(app: PlaitApp) -> list[str]:
    """Run the app, then close its documents while signals are still caught. Returns what went wrong."""
    loop = asyncio.get_running_loop()

    def on_signal(number: int) -> None:
        if driver := app.terminal:
            driver.mute()
        loop.call_later(_LAST_KEYS_S, _die, app, number)

    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
        loop.add_signal_handler(number, on_signal, number)

    def before_stop() -> None:
        for problem in _secure(app, closes=False):
            app.warn(problem)

    app.before_stop = before_stop
    try:
        await app.run_async()
    except Exception as error:
        app.failure = error
    unsent = app.syncing.unsent()
    problems = _secure(app, closes=True)
    sync_on_leaving(unsent, app.syncing.leaving_patience_s)
    return problems


def _die(app: PlaitApp, number: int) -> None:
    """End at once: Textual's own way out waits for a terminal that may be gone."""
    try:
        problems = _secure(app, closes=False)
        if driver := app.terminal:
            driver.restore_now()
        _report(problems)
        sync_on_leaving(app.syncing.unsent(), patience_s=0)
    finally:
        os._exit(128 + number)


def _secure(app: PlaitApp, *, closes: bool) -> list[str]:
    """Get every document onto the disk; one's trouble must not cost another its text."""
    problems = []
    with suppress(Exception):
        app.remember()
    for document, desk in {tab.document: tab.desk for tab in app.tabs}.items():
        try:
            (desk or document).close() if closes else (desk or document).flush()
        except PlaitError as error:
            problems.append(str(error))
        except Exception as error:
            app.failure = app.failure or error
            problems.append(f"the history of {document.path or 'the unnamed buffer'} could not be written")
    return problems


def _report(problems: list[str]) -> None:
    for problem in problems:
        print(f"plait: {visible(problem)}", file=sys.stderr, flush=True)


def _report_crash(app: PlaitApp, error: BaseException, problems: list[str]) -> None:
    """Print where it happened and its type, but not its message, which may quote the user's text."""
    print("Traceback (most recent call last):", file=sys.stderr)
    print("".join(traceback.format_tb(error.__traceback__)) + type(error).__name__, file=sys.stderr)
    kept = not problems and all(document.keeps_history for document in app.documents)
    comfort = " What you typed is kept: open the file again." if kept else ""
    print(f"plait stopped because of a fault of its own.{comfort}", file=sys.stderr)
