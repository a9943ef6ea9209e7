"""Going back to the shell for a while."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


async def suspend(app: "PlaitApp") -> None:
    if not (app.terminal and await app.terminal.suspend()):
        app.tell("There is no shell to go back to: plait was not started from one.")
