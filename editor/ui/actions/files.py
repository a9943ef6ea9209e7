"""Opening files, forks and buffers in tabs."""

import os
import time
from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import BadRequest
from editor.text.encodings import COMMON_ENCODINGS, named
from editor.text.times import describe_time
from editor.ui.kit.dialogs import Item, Picker, Prompt
from editor.ui.nearby_files import files_below
from editor.ui.screens.file_picker import FilePicker
from editor.ui.tabs import Tab, current_tab, is_same_file, restore_tabs, tab_names
from editor.ui.view.viewport import Place

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_COMPLETIONS_SHOWN = 12
_RECENT_SHOWN = 30


def typed_path(text: str) -> Path:
    if not text.strip() or "\0" in text:
        raise BadRequest("Type the name of a file.")
    return Path(os.path.expanduser(text))


def short_path(path: Path) -> str:
    """The path as one would type it from the working folder."""
    try:
        path, here = path.absolute(), Path.cwd()
    except OSError:  # The working folder has been deleted.
        return str(path)
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def complete_path(text: str) -> tuple[str, str]:
    """`text` extended as far as the files that begin with it agree, and their names."""
    folder, start = os.path.split(text)
    try:
        with os.scandir(os.path.expanduser(folder) or ".") as entries:
            names = sorted(
                entry.name + "/" * entry.is_dir()
                for entry in entries
                if entry.name.startswith(start) and (start or not entry.name.startswith("."))
            )
    except (OSError, ValueError):
        names = []
    if not names:
        return text, "No file begins like that."
    more = f"  and {len(names) - _COMPLETIONS_SHOWN} more" if len(names) > _COMPLETIONS_SHOWN else ""
    hint = "  ".join(names[:_COMPLETIONS_SHOWN]) + more if len(names) > 1 else ""
    agreed = takewhile(lambda pair: pair[0] == pair[1], zip(names[0], names[-1], strict=False))
    return os.path.join(folder, "".join(letter for letter, _ in agreed)), hint


async def open_file(app: "PlaitApp") -> None:
    def show(text: str) -> None:
        path = typed_path(text)
        if os.path.isdir(path):
            from editor.ui.book.desk import open_book

            open_book(app, path.resolve())
            return
        tab = next((tab for tab in app.tabs if is_same_file(tab.document, path)), None)
        if tab is not None:
            app.switch_to(tab)
            return
        for desk in app.desks:
            if chapter := desk.chapter_at(path):
                desk.go_to(app, chapter)
                return
        document = Document.open(path, history=app.wants_history)
        tabs = restore_tabs(document)
        current = current_tab(document, tabs)
        for each in tabs:
            app.add_tab(each)
        app.switch_to(current)
        app.tell_of_other_fork()

    nearby, is_complete = await app.work("Listing files", files_below())
    notes = {_as_typed(path): "recent" for path in Document.recent_paths(_RECENT_SHOWN)}
    notes |= {_as_typed(Path(path)) if path[0] == "~" else path: "" for path in nearby if path not in notes}
    for document in app.documents:
        if document.path:
            notes.pop(_as_typed(document.path), None)  # They go last: one opens what is not open yet.
            notes[_as_typed(document.path)] = "open"
    hint = "" if is_complete else "Too many files to list them all; begin with ./ to look in a folder."
    await app.ask(FilePicker(notes, show, hint=hint))


def _as_typed(path: Path) -> str:
    """`short_path`, with a tilde for the home folder and for nothing else."""
    short, home = short_path(path), os.path.join(os.path.expanduser("~"), "")
    if short.startswith("~"):
        return f"./{short}"
    return f"~/{short[len(home) :]}" if short.startswith(home) and home != "/" else short


def tab_items(app: "PlaitApp") -> list[Item[Tab]]:
    return [
        Item(tab, name, "unsaved" if tab.has_unsaved_work else "")
        for tab, name in tab_names(app.tabs).items()
    ]


async def go_to_tab(app: "PlaitApp") -> None:
    if tab := await app.ask(Picker("Tabs", tab_items(app), index=app.tabs.index(app.tab))):
        app.switch_to(tab)


def new_buffer(app: "PlaitApp") -> None:
    document = Document.open(None, history=app.wants_history)
    app.add_tab(Tab(document, document.buffer))


def next_tab(app: "PlaitApp") -> None:
    app.switch_to(app.tabs[(app.tabs.index(app.tab) + 1) % len(app.tabs)])


def previous_tab(app: "PlaitApp") -> None:
    app.switch_to(app.tabs[app.tabs.index(app.tab) - 1])


async def fork_sitting(app: "PlaitApp") -> None:
    await app.take_in()
    await fork(app, since=(app.desk.editing if app.desk else app.document).before_sitting())


async def fork(app: "PlaitApp", at: str | None = None, *, since: str | None = None) -> Tab | None:
    """Ask for a name, fork the present or the version `at`, and go to the fork's tab. None if cancelled.

    With `since`, the fork takes all that was done after that version, to which the old fork goes back.
    """
    await app.take_in()
    document, place, old = app.whole, app.tab.place, app.buffer.fork
    taken = {fork.name for fork in document.forks()}
    offered = next(f"draft-{number}" for number in count(2) if f"draft-{number}" not in taken)
    hint = f"A fork is a line of work of its own; “{old}” stays as it is."
    if since:
        when = describe_time(document.entry(since).time_s, time.time()).replace("just now", "a moment ago")
        hint = f"The fork keeps the text as it is now, and “{old}” goes back to its version of {when}."

    def make(name: str) -> object:
        if since:
            return (app.desk.editing if app.desk else app.document).fork_since(name.strip(), since)
        return document.fork(name.strip(), at)

    name = await app.ask(Prompt("Name the fork", offered, hint=hint, check=make))
    if name is None:
        return None
    if app.desk:
        app.desk.follow(app)
        back = f"“{old}” is as it was before" if since else "The command Forks leads back"
        app.tell(f"The whole book is now on “{name.strip()}”. {back}.")
        return app.tab
    tab = Tab(app.document, app.document.buffer)
    tab.place = Place(place.cursor, place.top)
    app.add_tab(tab)
    if since:
        app.tell(f"Your work goes on in “{name.strip()}”, and “{old}” is as it was before.")
    return tab


async def ask_encoding(app: "PlaitApp", title: str) -> str | None:
    current = app.buffer.encoding
    items = [
        Item(name, named(name).label, "now" if named(name) == current else "") for name in COMMON_ENCODINGS
    ]
    return await app.ask(Picker(title, items, other=lambda text: Item(text, f"The encoding named “{text}”")))


async def reopen_in_encoding(app: "PlaitApp") -> None:
    if name := await ask_encoding(app, "Reopen in"):
        app.document.reopen(name)
        app.buffer_changed()
