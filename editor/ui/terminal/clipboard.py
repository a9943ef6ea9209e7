"""The system clipboard where a tool for it exists; otherwise the terminal's, by OSC 52."""

import os
import sys
from collections.abc import Callable
from typing import NamedTuple

_TOOL_TIMEOUT_S = 1.0
# As base64 this is just under 1 MiB, beyond which tmux drops the sequence without a word.
_LONGEST_OSC_52_BYTES = 750_000


class _Tool(NamedTuple):
    needs_variable: str
    copy: tuple[str, ...]
    paste: tuple[str, ...]


_TOOLS = (
    _Tool("WAYLAND_DISPLAY", ("wl-copy",), ("wl-paste", "--no-newline")),
    _Tool("DISPLAY", ("xclip", "-selection", "clipboard"), ("xclip", "-selection", "clipboard", "-o")),
    _Tool("DISPLAY", ("xsel", "--clipboard", "--input"), ("xsel", "--clipboard", "--output")),
)
_MAC_TOOL = _Tool("", ("pbcopy",), ("pbpaste",))


class Clipboard:
    """It also keeps the last copy itself, so that pasting within the editor always works."""

    def __init__(self) -> None:
        self.uses_tools = True
        self._text = ""
        self._system_has_it = True

    def write(self, text: str, send_to_terminal: Callable[[str], None]) -> bool:
        """Returns False if other programs cannot have the text."""
        self._text = text
        data = text.encode(errors="replace")
        tool = self._tool()
        self._system_has_it = tool is not None and _run(tool.copy, data) is not None
        if not self._system_has_it and len(data) <= _LONGEST_OSC_52_BYTES:
            send_to_terminal(data.decode())
            return True
        return self._system_has_it

    def read(self) -> str:
        tool = self._tool() if self._system_has_it else None
        data = _run(tool.paste, None) if tool else None
        # Our own copy is the more exact: it keeps bytes that are not UTF-8.
        if not data or data == self._text.encode(errors="replace"):
            return self._text
        return data.decode(errors="replace")

    def _tool(self) -> _Tool | None:
        from shutil import which

        if not self.uses_tools:
            return None
        if sys.platform == "darwin":
            return None if "SSH_CONNECTION" in os.environ else _MAC_TOOL
        return next(
            (tool for tool in _TOOLS if os.environ.get(tool.needs_variable) and which(tool.copy[0])), None
        )


def _run(command: tuple[str, ...], data: bytes | None) -> bytes | None:
    """The tool's output, or None if it failed."""
    import subprocess

    # A copying tool stays behind to serve the text, and would hold a pipe open.
    output = subprocess.PIPE if data is None else subprocess.DEVNULL
    try:
        done = subprocess.run(
            command,
            input=data or b"",
            stdout=output,
            stderr=subprocess.DEVNULL,
            timeout=_TOOL_TIMEOUT_S,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout or b""


clipboard = Clipboard()
