"""Writing for a person or for a program: nothing that reaches a terminal can command it."""

import os
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Literal

from editor.text.visible import visible

SHORT_ID_DIGITS = 8

Style = Literal["plain", "heading", "faint", "added", "removed", "green", "red"]
Styled = tuple[str, Style]

_SGR = {"heading": "1", "faint": "2", "added": "32;4", "removed": "31;9", "green": "32", "red": "31"}
_BRACKETS = {"added": ("{+", "+}"), "removed": ("[-", "-]")}
_USUAL_COLUMNS = 80


def is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def has_colour() -> bool:
    return is_terminal() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def columns() -> int:
    with suppress(OSError, ValueError):
        return int(os.environ.get("COLUMNS") or os.get_terminal_size(1).columns) or _USUAL_COLUMNS
    return _USUAL_COLUMNS


def write_bytes(chunks: Iterable[bytes]) -> None:
    if sys.stdout is not None:
        sys.stdout.flush()
        for chunk in chunks:
            # An unbuffered stream may take only a part.
            while chunk:
                chunk = chunk[sys.stdout.buffer.write(chunk) :]


def write_text(text: str) -> None:
    """For a person: lines and tabs stay, and other control characters are shown as symbols."""
    _write(visible(text.replace("\r\n", "\n").replace("\r", "\n"), keep="\n\t"))


def say(line: str) -> None:
    _write(visible(line) + "\n")


def say_styled(*spans: Styled) -> None:
    """One line. Without colour, styles are dropped: pass changed words through `marked` first."""
    coloured = has_colour()
    parts = []
    for text, style in spans:
        shown = visible(text, keep="\t")
        parts.append(f"\x1b[{_SGR[style]}m{shown}\x1b[m" if coloured and shown and style in _SGR else shown)
    _write("".join(parts) + "\n")


def marked(text: str, style: Style) -> Styled:
    """Added or removed words, in brackets where colour cannot tell them apart."""
    if has_colour() or style not in _BRACKETS or not text:
        return text, style
    return text.join(_BRACKETS[style]), style


def say_json(rows: Iterable[Mapping[str, object]]) -> None:
    """One array, a row a line, in ASCII: so it is safe on a terminal and carries undecodable bytes."""
    import json

    separator = "\n"
    _write("[")
    for row in rows:
        _write(separator + json.dumps(row))
        separator = ",\n"
    _write("]\n" if separator == "\n" else "\n]\n")


def warn(message: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"plait: {visible(message)}", file=sys.stderr, flush=True)


def flush() -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def iso_time(time_s: float) -> str:
    """ISO 8601 in the local zone, to the microsecond so that it names its version as a REV."""
    from datetime import UTC, datetime

    return datetime.fromtimestamp(time_s, UTC).astimezone().isoformat(timespec="microseconds")


def local_time(time_s: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(time_s))


def _write(text: str) -> None:
    if sys.stdout is not None:
        encoding = sys.stdout.encoding or "utf-8"
        sys.stdout.write(text.encode(encoding, "replace").decode(encoding))


def warn_of_deleted_text(place: str) -> None:
    warn(f"all deleted text goes to {place} too; to give a co-author only the text, use `plait send`")
