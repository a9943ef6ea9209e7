"""The terminal editor. It holds no rule about text or history."""

import gc
import os
from pathlib import Path

from editor.types import HeadStart

__all__ = ["run"]


def run(
    paths: list[Path],
    *,
    line: int | None = None,
    history: bool | None = None,
    encoding: str | None = None,
    cursors: dict[Path, tuple[int, int]] | None = None,
    piped: bytes | None = None,
    final_newline: bool = False,
) -> int:
    """Edit `paths`, or an unnamed buffer if there are none, and return the exit status.

    `line` counts from 1 and applies to the first file; `cursors` count from 0. `piped` text gets the first
    tab. A file that cannot be opened raises its PlaitError before the terminal is touched.
    """
    # Textual reads this on import. At its usual 60 frames a second, quick keys wait for the next frame.
    os.environ.setdefault("TEXTUAL_FPS", "240")
    # Starting makes many objects and no garbage. The app collects again once it has painted.
    gc.disable()
    try:
        with HeadStart(paths):
            from editor.ui.launch import launch, open_tabs

            tabs = open_tabs(
                paths, line=line, history=history, encoding=encoding, cursors=cursors, piped=piped
            )
        return launch(tabs, history=history, final_newline=final_newline)
    finally:
        gc.enable()
