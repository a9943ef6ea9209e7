"""Starting the editor."""

import os
from argparse import Namespace
from pathlib import Path

from editor import ui
from editor.errors import BadRequest


def edit(arguments: Namespace) -> int:
    require_terminal()
    return ui.run(
        [Path(name) for name in arguments.file],
        line=arguments.line,
        history=False if arguments.no_history else None,
        encoding=arguments.encoding,
    )


def require_terminal() -> None:
    """Asked before any file is opened, so that a mistyped command in a script starts no history."""
    if os.isatty(0) and os.isatty(2):
        return
    try:
        os.close(os.open("/dev/tty", os.O_RDWR))
    except OSError:
        raise BadRequest("the editor needs a terminal; plait --help lists what works without one") from None
