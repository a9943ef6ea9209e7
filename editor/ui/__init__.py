"""The terminal editor. It holds no rule about text or history."""

import gc
import os
from pathlib import Path

__all__ = ["run"]


def run(
    paths: list[Path], *, line: int | None = None, history: bool | None = None, encoding: str | None = None
) -> int:
    """Edit `paths`, or an unnamed buffer if there are none, and return the exit status.

    `line` counts from 1 and applies to the first file. A file that cannot be opened raises its
    PlaitError before the terminal is touched.
    """
    # Textual reads this on import. At its usual 60 frames a second, quick keys wait for the next frame.
    os.environ.setdefault("TEXTUAL_FPS", "240")
    # Starting makes many objects and no garbage. The app collects again once it has painted.
    gc.disable()
    try:
        from editor.ui.launch import launch

        return launch(paths, line=line, history=history, encoding=encoding)
    finally:
        gc.enable()
