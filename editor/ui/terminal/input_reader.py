"""The terminal's bytes as events.

Textual's parser is given only whole sequences, one at a time. Left to itself it is slow on pastes, mangles
those that hold an ESC, and types "^" and the rest of any sequence that it does not know.
"""

import codecs
import re
from collections.abc import Iterator

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

WAIT_S = 0.05
"""How long the rest of a sequence may take to come, and so how long a lone Esc takes."""

_ESCAPE = "\x1b"
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
# A paste whose end never comes must not swallow the keyboard.
_PASTE_PATIENCE_WAITS = 100
_UNFINISHED = re.compile(r"\x1b(?:\[(?:\[|M.{0,2}|[0-?]*|[<-?][0-?]*\$)|O)?\Z", re.DOTALL)
_TOKEN = re.compile(
    r"""[^\x1b]+
    | \x1b\[ (?: \[[A-E] | M... | \d+\$ | [0-?]*[ -/]*[@-~] )  # Linux console, old mouse, rxvt, all others
    | \x1bO[!-~]
    | \x1b[^\x00-\x1f]?""",
    re.VERBOSE | re.DOTALL,
)


class InputReader:
    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        self._parser = XTermParser()
        self._held = ""
        self._pasted: list[str] | None = None
        self._waits = 0

    def feed(self, data: bytes) -> Iterator[Message]:
        text, self._held, self._waits = self._held + self._decode(data), "", 0
        while text:
            before, marker, text = text.partition(_PASTE_START if self._pasted is None else _PASTE_END)
            if not marker and (unfinished := _UNFINISHED.search(before, len(before) - 64)):
                before, self._held = before[: unfinished.start()], unfinished[0]
            if self._pasted is None:
                yield from self._parse(before)
                self._pasted = [] if marker else None
            else:
                self._pasted.append(before)
                if marker:
                    yield self._end_paste()

    def wait(self) -> Iterator[Message]:
        """Call when nothing has come for `WAIT_S`."""
        self._waits += 1
        if self._pasted is None:
            # Half a sequence is given longer than a lone Esc, since a slow link may have split it.
            if self._held == _ESCAPE or self._waits > 5:
                held, self._held = self._held, ""
                yield from self._parse(held if len(held) <= 2 else "")
        elif self._waits > _PASTE_PATIENCE_WAITS:
            yield self._end_paste()

    def _end_paste(self) -> events.Paste:
        text, self._pasted = "".join(self._pasted or ()), None
        return events.Paste(text.replace("\0", ""))

    def _parse(self, text: str) -> Iterator[Message]:
        for token in _TOKEN.findall(text):
            if token == _ESCAPE:
                yield events.Key("escape", token)
            elif known := list(self._parser.feed(token)):
                yield from known
            elif token.startswith(_ESCAPE):
                self._restart_parser()
                if len(token) == 2:
                    yield events.Key(f"alt+{'shift+' * token[1].isupper()}{token[1].lower()}", None)

    def _restart_parser(self) -> None:
        """It may be waiting for more of a sequence that is over."""
        old, self._parser = self._parser, XTermParser()
        self._parser.mouse_pixels = old.mouse_pixels
        self._parser.terminal_size = old.terminal_size
        self._parser.terminal_pixel_size = old.terminal_pixel_size
