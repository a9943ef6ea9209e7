"""Closing a tab and quitting, neither of which drops work unasked."""

from typing import TYPE_CHECKING

from editor.ui.actions.save import save
from editor.ui.farewell import Farewell, at_stake
from editor.ui.kit.dialogs import Question
from editor.ui.tabs import Tab, current_tab

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_ABORTED_STATUS = 1


async def quit_editor(app: "PlaitApp") -> None:
    documents = sorted(app.documents, key=lambda document: document is not app.document)
    if await _may_close(app, [[tab for tab in app.tabs if tab.document is each] for each in documents], True):
        app.leave()


async def close_tab(app: "PlaitApp") -> None:
    tab = app.tab
    if await _may_close(app, [[tab]], len(app.tabs) == 1):
        app.remove_tab(tab)


async def abort(app: "PlaitApp") -> None:
    """Quit with a failing status. Work that a history keeps is back next time, so only the rest asks."""
    lost = dict.fromkeys(tab.file_name for tab in at_stake(app.tabs) if not tab.document.keeps_history)
    if lost:
        question = f"What is not saved in {', '.join(lost)} will be lost: no history is keeping it."
        options = {"a": "Abort all the same", "c": "Cancel"}
        if await app.ask(Question("Abort?", question, options, first="c")) != "a":
            return
    app.leave(_ABORTED_STATUS)


async def _may_close(app: "PlaitApp", tabs_by_file: list[list[Tab]], is_quitting: bool) -> bool:
    """Ask once for each file. Nothing is dropped until every file has its answer."""
    dropped, status = [], 0
    for desk in app.desks:
        desk.relist()
    for tabs in filter(at_stake, tabs_by_file):
        document = tabs[0].document
        if document is not app.document:
            _show(app, current_tab(document, tabs))
        farewell = Farewell(app.tab, tabs, is_quitting=is_quitting, yes_no=app.config.key_preset == "nano")
        answer = farewell.answers.get(await app.ask(farewell.question()) or "c")
        if answer is None:
            return False
        if answer.saves:
            _show(app, answer.saves)
            if not await save(app):
                return False
        if answer.reverts:
            dropped.append(tabs[0].desk or document)
        if answer.fails:
            status = _ABORTED_STATUS
    for each in dropped:
        each.set_aside()
    if status:
        app.leave(status)
    return not status


def _show(app: "PlaitApp", tab: Tab) -> None:
    if tab is not app.tab:
        for mode in app.modes[::-1]:
            mode.leave()
        app.switch_to(tab)
