"""The terminal's bytes as events. Text arrives whole, and no sequence, known or not, is taken for text."""

import codecs
import re
from collections.abc import Iterator

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

from editor.ui.terminal.keys import sequence_keys, typed_keys

_ESCAPE = "\x1b"
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_ESCAPE_PATIENCE_S = 0.05
# A slow link may split a sequence.
_SEQUENCE_PATIENCE_S = 0.5
# A paste whose end never comes must not swallow the keyboard.
_PASTE_PATIENCE_S = 5.0
# How a terminal's replies in strings begin. Anything else after these characters is alt and a key.
_REPLY = r"(?: \]\d | P[\d>!=+$] | _G ) [^\x00-\x1f]*"
_UNFINISHED = re.compile(
    rf"\x1b (?: \[ (?: \[ | M.{{0,2}} | (?!\d+\$)[0-?]*[ -/]* ) | O[\d;]* | [\]P_] | {_REPLY} \x1b? )? \Z",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_TOKEN = re.compile(
    rf"""[^\x1b]+
    | \x1b\[ (?: \[[A-E] | M... | \d+\$ | [0-?]*[ -/]*[@-~]? )  # Linux console, old mouse, rxvt, all others
    | \x1bO [\d;]* [!-~]
    | \x1b [\]P_^X] [^\x00-\x1f]* (?: \x07 | \x1b\\ )
    | \x1b {_REPLY}
    | \x1b [^\x00-\x1f]?""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_MOUSE = re.compile(r"\x1b\[<\d{1,3};\d{1,5};\d{1,5}[Mm]")
_MODE_REPORT = re.compile(r"\x1b\[\?(\d{1,5});(\d)\$y")


class ModeReport(Message):
    """The terminal's answer about a mode that it knows."""

    def __init__(self, mode: int, is_on: bool) -> None:
        super().__init__()
        self.mode, self.is_on = mode, is_on


class InputReader:
    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        self._parse_mouse = XTermParser().parse_mouse_code
        self._held = ""
        self._pasted: list[str] | None = None

    def feed(self, data: bytes) -> Iterator[Message]:
        text, self._held = self._held + self._decode(data), ""
        while text:
            before, marker, text = text.partition(_PASTE_START if self._pasted is None else _PASTE_END)
            if not marker and (unfinished := _UNFINISHED.search(before)):
                before, self._held = before[: unfinished.start()], unfinished[0]
            if self._pasted is None:
                yield from self._parse(before)
                self._pasted = [] if marker else None
            else:
                self._pasted.append(before)
                if marker:
                    yield self._end_paste()

    @property
    def patience_s(self) -> float | None:
        """How long to wait for the rest of what has begun before calling `give_up`. None if nothing has."""
        if self._pasted is not None:
            return _PASTE_PATIENCE_S
        if not self._held:
            return None
        return _ESCAPE_PATIENCE_S if self._held == _ESCAPE else _SEQUENCE_PATIENCE_S

    def give_up(self) -> Iterator[Message]:
        held, self._held = self._held, ""
        if self._pasted is None:
            yield from self._parse(held)
        else:
            self._pasted.append(held)
            yield self._end_paste()

    def _end_paste(self) -> events.Paste:
        text, self._pasted = "".join(self._pasted or ()), None
        return events.Paste(text.replace("\0", ""))

    def _parse(self, text: str) -> Iterator[Message]:
        for token in _TOKEN.findall(text):
            if not token.startswith(_ESCAPE):
                yield from typed_keys(token)
            elif _MOUSE.fullmatch(token):
                if event := self._parse_mouse(token):
                    yield event
            elif report := _MODE_REPORT.fullmatch(token):
                if report[2] in "123":
                    yield ModeReport(int(report[1]), report[2] != "2")
            else:
                yield from sequence_keys(token)
