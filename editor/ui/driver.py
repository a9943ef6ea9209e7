"""Textual's terminal driver, made to bear big pastes, any bytes, and a terminal that vanishes."""

import codecs
import os
import select
import signal
import termios
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any, cast

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_WAIT_S = 0.05
# A paste whose end never comes must not swallow the keyboard.
_PASTE_PATIENCE_WAITS = 100
# Off: paste, size and focus reports, mouse, kitty keyboard, alternate screen. On: wrapping, the cursor.
_RESTORE = (
    "\x1b[?2026l\x1b[0m\x1b[?2004l\x1b[?2048l\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1016l"
    "\x1b[?1004l\x1b[<u\x1b[?1049l\x1b[?7h\x1b[?25h"
)


class InputReader:
    """Turns bytes into events. Pastes skip Textual's parser, which is slow on them and mangles any ESC."""

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        self._parser = XTermParser()
        self._held = ""
        self._pasted: list[str] | None = None
        self._waits = 0

    def feed(self, data: bytes) -> Iterator[Message]:
        text, self._held, self._waits = self._held + self._decode(data), "", 0
        while text:
            marker = _PASTE_START if self._pasted is None else _PASTE_END
            before, found, text = text.partition(marker)
            if not found:
                cut = before.rfind("\x1b", -len(marker))
                if cut >= 0 and marker.startswith(before[cut:]):
                    before, self._held = before[:cut], before[cut:]
            if self._pasted is None:
                yield from self._parser.feed(before) if before else ()
                self._pasted = [] if found else None
            else:
                self._pasted.append(before)
                if found:
                    yield self._end_paste()

    def wait(self) -> Iterator[Message]:
        """Nothing came for a moment: what might have begun a paste did not."""
        self._waits += 1
        if self._pasted is None:
            held, self._held = self._held, ""
            if held == "\x1b":
                yield events.Key("escape", held)
            elif held:
                yield from self._parser.feed(held)
            yield from self._parser.tick()
        elif self._waits > _PASTE_PATIENCE_WAITS:
            yield self._end_paste()

    def _end_paste(self) -> events.Paste:
        text, self._pasted = "".join(self._pasted or ()), None
        return events.Paste(text.replace("\0", ""))


class _Output:
    """Drops what it cannot write. An error would end Textual's writer thread and so freeze the app."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file
        self.is_muted = False

    def write(self, text: str) -> None:
        if not self.is_muted:
            with suppress(OSError):
                self._file.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._file.flush()

    def fileno(self) -> int:
        return self._file.fileno()


class TerminalDriver(LinuxDriver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._output = _Output(cast("IO[str]", self._file))
        self._file = cast("Any", self._output)

    def run_input_thread(self) -> None:
        reader = InputReader()
        while not self.exit_event.is_set():
            messages = reader.wait()
            if select.select([self.fileno], [], [], _WAIT_S)[0]:
                try:
                    data = os.read(self.fileno, 1 << 16)
                except BlockingIOError:
                    continue
                except OSError:
                    data = b""
                if not data:
                    # The terminal has gone, whether or not anyone says so.
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                messages = reader.feed(data)
            for message in messages:
                self.process_message(message)

    def mute(self) -> None:
        """Paint no more."""
        self._output.is_muted = True

    def restore_now(self) -> None:
        """Put the terminal back without waiting for any thread, or for a terminal that is not reading."""
        with suppress(OSError, termios.error):
            if self.attrs_before is not None:
                termios.tcsetattr(self.fileno, termios.TCSANOW, self.attrs_before)
            if select.select([], [self._output], [], 0.2)[1]:
                os.write(self._output.fileno(), _RESTORE.encode())
