"""Opening the documents, running the app, and losing nothing however it ends."""

import asyncio
import os
import signal
import sys
import traceback
from contextlib import ExitStack, suppress
from pathlib import Path

from editor.document import Document
from editor.errors import PlaitError
from editor.text.visible import visible
from editor.ui.app import PlaitApp
from editor.ui.config import load_config
from editor.ui.driver import TerminalDriver
from editor.ui.tabs import Tab, is_same_file, restore_tabs
from editor.ui.viewport import Place

# After a signal, keys already on their way are still applied for this long.
_LAST_KEYS_S = 0.05
_CRASH_STATUS = 2


def open_tabs(
    paths: list[Path], *, line: int | None = None, history: bool | None = None, encoding: str | None = None
) -> list[Tab]:
    """The tabs for `paths`, each file once. If one cannot be opened, none stays open."""
    tabs: list[Tab] = []
    with ExitStack() as opened:
        for path in paths or (None,):
            if path is None or not any(is_same_file(tab.document, path) for tab in tabs):
                document = Document.open(path, history=history, encoding=encoding)
                opened.callback(document.close)
                tabs += restore_tabs(document)
        opened.pop_all()
    if line is not None:
        tabs[0].place = Place((line - 1, 0))
    return tabs


def launch(paths: list[Path], *, line: int | None, history: bool | None, encoding: str | None) -> int:
    tabs = open_tabs(paths, line=line, history=history, encoding=encoding)
    app = PlaitApp(tabs, load_config(), history=history, driver_class=TerminalDriver)
    try:
        _need_terminal()
        asyncio.run(_run(app))
    except PlaitError:
        _close_documents(app)
        raise
    except Exception as error:
        app.failure = error
    problems = _close_documents(app)
    if app.failure is not None:
        _report_crash(app, app.failure, problems)
    for problem in problems:
        print(f"plait: {visible(problem)}", file=sys.stderr)
    return _CRASH_STATUS if app.failure is not None or problems else 0


def _need_terminal() -> None:
    """As $EDITOR we may be given a pipe for input or errors; the user is then at the controlling terminal."""
    for descriptor in (0, 2):
        if not os.isatty(descriptor):
            try:
                terminal = os.open("/dev/tty", os.O_RDWR)
            except OSError:
                raise PlaitError(
                    "the editor needs a terminal; see plait --help for what works without one"
                ) from None
            os.dup2(terminal, descriptor)
            os.close(terminal)


async def _run(app: PlaitApp) -> None:
    loop = asyncio.get_running_loop()

    def on_signal(number: int) -> None:
        if driver := _driver_of(app):
            driver.mute()
        loop.call_later(_LAST_KEYS_S, _die, app, number)

    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
        loop.add_signal_handler(number, on_signal, number)
    await app.run_async()
    _flush_documents(app)


def _driver_of(app: PlaitApp) -> TerminalDriver | None:
    return app._driver if isinstance(app._driver, TerminalDriver) else None


def _die(app: PlaitApp, number: int) -> None:
    """End at once: Textual's own way out waits for a terminal that may be gone."""
    try:
        _flush_documents(app)
        if driver := _driver_of(app):
            driver.restore_now()
    finally:
        os._exit(128 + number)


def _flush_documents(app: PlaitApp) -> None:
    # One document's trouble must not cost another its text; closing reports what went wrong.
    with suppress(Exception):
        app.remember()
    for document in app.documents:
        with suppress(Exception):
            document.flush()


def _close_documents(app: PlaitApp) -> list[str]:
    problems = []
    for document in app.documents:
        try:
            document.close()
        except PlaitError as error:
            problems.append(str(error))
        except Exception as error:
            app.failure = app.failure or error
            problems.append(f"the history of {document.path or 'the unnamed buffer'} could not be closed")
    return problems


def _report_crash(app: PlaitApp, error: BaseException, problems: list[str]) -> None:
    """Print where it happened and its type, but not its message, which may quote the user's text."""
    print("Traceback (most recent call last):", file=sys.stderr)
    print("".join(traceback.format_tb(error.__traceback__)) + type(error).__name__, file=sys.stderr)
    kept = not problems and all(document.keeps_history and document.path for document in app.documents)
    comfort = " What you typed is kept: open the file again." if kept else ""
    print(f"plait stopped because of a fault of its own.{comfort}", file=sys.stderr)
