"""Giving the open file another history."""

from typing import TYPE_CHECKING

from editor.document import Document
from editor.errors import BadRequest
from editor.text.plurals import counted
from editor.types import History
from editor.ui.actions.files import short_path
from editor.ui.kit.dialogs import Item, Picker
from editor.ui.tabs import current_tab, restore_tabs

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_PLACE_CHARS = 38


async def attach_history(app: "PlaitApp") -> None:
    old, path, likely = app.document, app.document.path, app.document.likely_history
    if app.desk:
        raise BadRequest("Open the chapter alone to give it another history.")
    if path is None or not old.keeps_history:
        raise BadRequest("Only a file that keeps a history can be given another.")
    if any(old.has_unsaved_work(tab.buffer) for tab in app.tabs if tab.document is old):
        raise BadRequest("Save first, so that this text goes into the other history too.")
    others = [each for each in Document.histories() if each.path and each.id != old.history_id]
    if not others:
        raise BadRequest("There is no other history.")
    others.sort(key=lambda each: (each.id != likely, each.exists))
    chosen = await app.ask(
        Picker(f"Give {path.name} the history of", [_item(each, likely) for each in others])
    )
    if chosen is None:
        return
    app.remember()
    old.close()
    try:
        Document.attach(path, chosen)
        app.tell("Attached. The history that the file had is kept, and Attach can bring it back.")
    finally:
        tabs = restore_tabs(new := Document.open(path, history=app.wants_history))
        first = next(index for index, tab in enumerate(app.tabs) if tab.document is old)
        app.tabs[first:] = [*tabs, *(tab for tab in app.tabs[first:] if tab.document is not old)]
        app.switch_to(current_tab(new, tabs))


def _item(history: History, likely: str | None) -> Item[str]:
    state = "likely" if history.id == likely else "in use" if history.exists else "no file"
    size = "damaged" if history.versions is None else counted(history.versions, "version")
    place = short_path(history.path) if history.path else ""
    label = place if len(place) <= _PLACE_CHARS else f"…{place[1 - _PLACE_CHARS :]}"
    return Item(history.id, label, f"{state} · {size}")
