"""Textual's terminal driver, made to bear any input, and a terminal that vanishes."""

import os
import select
import signal
import termios
from contextlib import suppress
from typing import IO, Any, cast

from textual.drivers.linux_driver import LinuxDriver

from editor.ui.terminal.input_reader import WAIT_S, InputReader

# Off: paste, size and focus reports, mouse, kitty keyboard, alternate screen. On: wrapping, the cursor.
_RESTORE = (
    "\x1b[?2026l\x1b[0m\x1b[?2004l\x1b[?2048l\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1016l"
    "\x1b[?1004l\x1b[<u\x1b[?1049l\x1b[?7h\x1b[?25h"
)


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
            if select.select([self.fileno], [], [], WAIT_S)[0]:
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
