"""Modes: views and dialogs that take over the keyboard for a while."""

from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

Outcome = Awaitable[object] | None
"""What a handler returns. A coroutine may await `app.ask` or `app.work`; later keys wait their turn."""


class Action(NamedTuple):
    """One thing that a mode does. The footer shows it if it has a `label`; F1 and the palette always do."""

    keys: str
    """Textual's key names, or single characters, with spaces between: "enter", "up k", "/"."""
    title: str
    run: Callable[[], Outcome]
    label: str = ""
    """A word or two for the footer."""


class Mode:
    """Takes the keys between `app.push_mode(mode)` and `app.pop_mode(mode)`. Often mixed into a widget.

    A key goes to the topmost mode: to the action that lists it, else to the command that it is bound to
    if the mode `allows` that or `makes_way_for` it, else to `type_text` if it is a character. Textual's
    focus and BINDINGS are not used, since they let quick keys overtake one another.
    """

    mode_title = ""
    """Heads the mode's keys in F1."""

    def actions(self) -> Sequence[Action]:
        """What the keys do now. Asked afresh for each key and each repaint of the footer."""
        return ()

    def allows(self, command_id: str) -> bool:
        """Whether a command from the table may run while this mode is on top."""
        return command_id in ("help", "palette", "quit", "save", "suspend", "theme")

    def makes_way_for(self, command_id: str) -> bool:
        """Leave, if a command that is not allowed should run all the same.

        Where letters are commands, a key that is dropped turns the words typed after it into deeds.
        """
        return False

    def type_text(self, text: str) -> Outcome:
        """Characters that were typed or pasted."""
        return None

    def remark(self) -> str:
        """A few words for the status line, after the file's name."""
        return ""

    def file_name(self) -> str:
        """What the remark is about, if that is not the file in the tab."""
        return ""

    def remember(self) -> None:
        """Put anything typed here where a crash cannot reach it. Called often, so it must be cheap."""

    def leave(self) -> None:
        """The user clicked in the editor. A mode that can give way pops itself, and the click then counts."""
