"""Turns of phrase that the history views share."""

import time
from typing import TYPE_CHECKING

from editor.text.times import describe_time
from editor.types import Passage
from editor.ui.commands import key_label

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp
    from editor.ui.kit.marked import Marked


def undo_hint(app: "PlaitApp") -> str:
    keys = app.keymap.keys_for("undo")
    return f"{key_label(keys[0]) if keys else 'One undo'} takes it back."


def when_and_where(passage: Passage, you: str) -> "Marked":
    """A passage's time and forks, and its author if that is not `you`, for its heading."""
    return [
        (describe_time(passage.time_s, time.time()), "title"),
        ("  " + ", ".join(passage.forks), "accent"),
        ("  undone" * passage.is_undone, "warning"),
        ("" if passage.author in (None, you) else f"  by {passage.author}", "faint"),
    ]
