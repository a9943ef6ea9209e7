"""Tabs: one for each book and for each open fork of each document, and how they come back next time."""

import os
from collections import Counter, defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import PlaitError
from editor.markup.sections import Section
from editor.text.lines import Position
from editor.types import Buffer
from editor.ui.view.viewport import Place

if TYPE_CHECKING:
    from editor.ui.book.desk import Desk

_GIT_NAME_ENDINGS = ("_EDITMSG", "MERGE_MSG", "SQUASH_MSG", "git-rebase-todo")


class Tab:
    def __init__(self, document: Document, buffer: Buffer, desk: "Desk | None" = None) -> None:
        self.document, self.buffer = document, buffer
        self.desk = desk
        """The book that this is a chapter of, if it was opened as one."""
        self.place = Place()
        self.outline: tuple[object, list[Section]] | None = None
        """The sections as last found, after a stamp of the text that they were found in."""
        self.must_reveal_cursor = False
        """Whether the cursor was placed while the tab was out of sight."""
        self.after_cut: object = None
        """How the text and the cursor stood after the last `cut_more`."""
        remembered = _places(document).get(buffer.fork)
        if isinstance(remembered, list) and len(remembered) == 4 and all(type(n) is int for n in remembered):
            self.place = Place((remembered[0], remembered[1]), (remembered[2], remembered[3]))

    @property
    def file_name(self) -> str:
        return self.document.path.name if self.document.path else "unnamed"

    @property
    def has_unsaved_work(self) -> bool:
        """In any chapter, if this is a book."""
        return self.document.has_unsaved_work(self.buffer) or bool(self.desk and self.desk.unsaved_elsewhere)

    @property
    def is_for_git(self) -> bool:
        """Whether this is a file that git hands to an editor, and acts on when that succeeds."""
        path = self.document.path
        return path is not None and (".git" in path.parts or path.name.endswith(_GIT_NAME_ENDINGS))

    @property
    def needs_tabs(self) -> bool:
        """Whether spaces would not do for a tab in this kind of file."""
        return self.file_name.lower().endswith(("makefile", ".mk", ".tsv"))

    @property
    def cursor(self) -> Position:
        return self.place.cursor


def tab_names(tabs: list[Tab]) -> dict[Tab, str]:
    """Each tab's file, with as many folders as tell it from its namesakes, and its fork if that matters."""
    namesakes = defaultdict(set)
    for tab in tabs:
        namesakes[tab.file_name].add(tab.document.path.parts if tab.document.path else (tab.file_name,))
    tab_counts, names = Counter(id(tab.document) for tab in tabs), {}
    for tab in tabs:
        parts, depth = tab.document.path.parts if tab.document.path else (tab.file_name,), 1
        while any(other != parts and other[-depth:] == parts[-depth:] for other in namesakes[tab.file_name]):
            depth += 1
        is_forked = tab_counts[id(tab.document)] > 1 or tab.buffer.fork != "main"
        name = f"{tab.desk.book.folder.name}/" if tab.desk else os.path.join(*parts[-depth:])
        names[tab] = name + f" · {tab.buffer.fork}" * is_forked
    return names


def _places(document: Document) -> dict[str, object]:
    places = document.view_state.get("places")
    return places if isinstance(places, dict) else {}


def is_same_file(document: Document, path: Path) -> bool:
    return document.path is not None and os.path.realpath(document.path) == os.path.realpath(path)


def restore_tabs(document: Document) -> list[Tab]:
    """The tabs that a document had when it was closed. The first is the fork that its file holds.

    The one last in use becomes the document's current fork, unless the file has been written since: whoever
    opens it then expects that text. But work that an outside edit clashed with comes first, to be settled.
    """
    document.resume_waiting_edit()
    first = document.buffer
    tabs = [Tab(document, first)]
    names = document.view_state.get("tabs")
    if isinstance(names, list) and names != [first.fork]:
        for fork in document.forks():
            if fork.name in names and fork.name != first.fork and not fork.archived:
                try:
                    tabs.append(Tab(document, document.open_fork(fork.name)))
                except PlaitError:
                    continue  # The document reports a damaged history itself; the text must still open.
        left = document.view_state.get("left")
        document.open_fork(next((tab.buffer for tab in tabs if left == _left_in(tab)), first).fork)
    return tabs


def current_tab(document: Document, tabs: list[Tab]) -> Tab:
    """The tab of the document's current fork."""
    return next(tab for tab in tabs if tab.buffer is document.buffer)


def _left_in(tab: Tab) -> list[str] | None:
    """A tab's fork, with how the file stands, unless the file holds that fork."""
    document = tab.document
    if document.file_fork in (None, tab.buffer.fork):
        return None
    held = next((fork for fork in document.forks() if fork.name == document.file_fork), None)
    return [tab.buffer.fork, held.name, held.head] if held else None


def remember_tabs(document: Document, tabs: list[Tab]) -> None:
    """Note in the document's history which of its forks are open, which is in use, and their cursors."""
    own = [tab for tab in tabs if tab.document is document]
    places = {tab.buffer.fork: [*tab.place.cursor, *tab.place.top] for tab in own}
    state = {
        **document.view_state,
        "tabs": [tab.buffer.fork for tab in own],
        "left": next((_left_in(tab) for tab in own if tab.buffer is document.buffer), None),
        "places": {**_places(document), **places},
    }
    if state != document.view_state:
        document.view_state = state
