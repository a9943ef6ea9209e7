"""Starting the editor."""

import os
import re
import stat
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from editor import ui
from editor.cli import output
from editor.errors import BadRequest, CannotOpen

_MOST_PIPED_BYTES = 10**9
_PIPE_CHUNK_BYTES = 1 << 20


def edit(arguments: Namespace) -> int:
    require_terminal()
    named = [split_place(word) for word in arguments.file if word != "-"]
    paths = [path for path, _ in named] + [Path(name) for name in arguments.literal_files]
    options: dict[str, Any] = {}
    if cursors := {path: cursor for path, cursor in named if cursor}:
        options["cursors"] = cursors
    if "-" in arguments.file or (not paths and _is_input_given()):
        options["piped"] = _read_input()
    if arguments.final_newline:
        options["final_newline"] = True
    if arguments.history and arguments.no_history:
        raise BadRequest("give --history or --no-history, not both")
    history = False if arguments.no_history else arguments.history or None
    return ui.run(paths, line=arguments.line, history=history, encoding=arguments.encoding, **options)


def split_place(word: str) -> tuple[Path, tuple[int, int] | None]:
    """FILE:LINE[:COLUMN] as a path and a cursor from 0. A colon may follow, as compilers print one.

    The longest name that exists wins. If none does, only a name with an extension is taken to be followed
    by a place, so that `call at 10:30` can be begun.
    """
    readings = [
        (found[1], (max(int(found[2]), 1) - 1, max(int(found[3] or 1), 1) - 1))
        for pattern in (r"(.+):([0-9]{1,15})():?", r"(.+):([0-9]{1,15}):([0-9]{1,15}):?")
        if (found := re.fullmatch(pattern, word, re.DOTALL))
    ]
    if not os.path.lexists(word):
        for is_file in os.path.isfile, re.compile(r"[^/]\.[A-Za-z]\w*$").search:
            for name, cursor in readings:
                if is_file(name):
                    return Path(name), cursor
    return Path(word), None


def _is_input_given() -> bool:
    """Whether input is a pipe or a file, and not a terminal, nothing, or the /dev/null that xargs gives."""
    return sys.stdin is not None and not stat.S_ISCHR(os.fstat(0).st_mode)


def _read_input() -> bytes:
    if os.isatty(0):
        output.warn("reading standard input; ctrl+d ends it")
    data = bytearray()
    while chunk := os.read(0, _PIPE_CHUNK_BYTES):
        data += chunk
        if len(data) > _MOST_PIPED_BYTES:
            raise CannotOpen("standard input is too large: the limit is 1 GB")
    return bytes(data)


def require_terminal() -> None:
    """Asked before any file is opened, so that a mistyped command in a script starts no history."""
    if os.isatty(0) and os.isatty(2):
        return
    try:
        os.close(os.open("/dev/tty", os.O_RDWR))
    except OSError:
        raise BadRequest("the editor needs a terminal; plait --help lists what works without one") from None
