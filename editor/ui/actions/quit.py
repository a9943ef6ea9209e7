"""Closing a tab and quitting, neither of which drops work unasked."""

from typing import TYPE_CHECKING

from editor.ui.actions.save import save
from editor.ui.kit.dialogs import Question
from editor.ui.tabs import Tab

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


async def quit_editor(app: "PlaitApp") -> None:
    for tab in sorted(app.tabs, key=lambda tab: tab is not app.tab):
        if not await _may_close(app, tab):
            return
    app.leave()


async def close_tab(app: "PlaitApp") -> None:
    tab = app.tab
    if await _may_close(app, tab):
        app.remove_tab(tab)


async def _may_close(app: "PlaitApp", tab: Tab) -> bool:
    document, buffer = tab.document, tab.buffer
    if not document.has_unsaved_work(buffer) or (document.path is None and buffer.end == (0, 0)):
        return True
    if tab is not app.tab:
        for mode in app.modes[::-1]:
            mode.leave()
        app.switch_to(tab)
    name = tab.file_name if document.path else "The unnamed buffer"
    if document.keeps_history:
        question = f"{name} has changes that are not saved. Whichever you choose, they stay in its history."
        leaving = "Leave the file as it was" if document.path else "Leave them: start empty next time"
        options = {"k": "Keep them for later: they are back next time", "l": leaving}
    else:
        question = f"{name} has text that is not saved, and no history is keeping it."
        options = {"d": "Discard it"}
    answer = await app.ask(Question("Save first?", question, {"s": "Save", **options, "c": "Cancel"}))
    if answer == "s":
        return await save(app)
    if answer == "l" or (answer == "d" and document.file_fork in (None, buffer.fork)):
        document.set_aside()
    return answer in ("k", "l", "d")
