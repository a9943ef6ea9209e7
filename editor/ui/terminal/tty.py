"""The terminal device: taking it over, writing to it, and giving it back as it was."""

import os
import select
import termios
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

INPUT, _OUTPUT = 0, 2
ALT_SENDS_ESCAPE, SYNCHRONIZED_OUTPUT = 1036, 2026

# The alternate screen; no wrapping; clicks and drags; marked pastes; a bar for a cursor, hidden for now.
_SCREEN_ON = "\x1b[?1049h\x1b[?7l\x1b[?1000h\x1b[?1002h\x1b[?1006h\x1b[?2004h\x1b[6 q\x1b[?25l"
_SCREEN_OFF = (
    "\x1b[?2026l\x1b[0m\x1b[0 q\x1b[?2004l\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?7h\x1b[?1049l\x1b[?25h"
)
# Of the kitty protocol, only that chords be told apart (1) and name their key on a US layout (4). Text then
# still comes as text, which is what dead keys and input methods need.
_KEYS_ON, _KEYS_OFF = "\x1b[>5u", "\x1b[<u"
_ALT_ON = f"\x1b[?{ALT_SENDS_ESCAPE}h"
# Without this, xterm sends ctrl and a Cyrillic letter as the bare letter.
_XTERM_KEYS_ON, _XTERM_KEYS_OFF = "\x1b[>4;1m", f"\x1b[>4m\x1b[?{ALT_SENDS_ESCAPE}l"
_QUESTIONS = f"\x1b[?{SYNCHRONIZED_OUTPUT}$p\x1b[?{ALT_SENDS_ESCAPE}$p"


class Tty:
    """Writing never blocks and never fails. It is dropped unless the terminal is held."""

    def __init__(self) -> None:
        self._is_like_xterm = False
        self.is_held = False
        self._settings: list[Any] | None = None
        self._queue: SimpleQueue[str | Event] = SimpleQueue()
        Thread(target=self._write_queued, name="terminal-output", daemon=True).start()

    @property
    def is_foreground(self) -> bool:
        try:
            return os.tcgetpgrp(INPUT) == os.getpgrp()
        except OSError:
            return True  # It is not our controlling terminal, so no shell can take it away.

    @property
    def size(self) -> tuple[int, int]:
        """Asked of the terminal itself, since COLUMNS may be stale and stdout a file."""
        with suppress(OSError):
            columns, lines = os.get_terminal_size(_OUTPUT)
            return columns or 80, lines or 24
        return 80, 24

    def take(self) -> None:
        """Set every mode, also if it is held already: a shell may have had it while we were stopped."""
        with suppress(termios.error):
            if not self.is_held:
                self._settings = termios.tcgetattr(INPUT)
            raw = termios.tcgetattr(INPUT)
            raw[0] &= ~(termios.IXON | termios.IXOFF | termios.ICRNL | termios.INLCR | termios.IGNCR)
            raw[0] &= ~termios.ISTRIP
            raw[3] &= ~(termios.ECHO | termios.ICANON | termios.IEXTEN | termios.ISIG)
            raw[6][termios.VMIN], raw[6][termios.VTIME] = 1, 0
            termios.tcsetattr(INPUT, termios.TCSANOW, raw)
        again, self.is_held = self.is_held, True
        # Apple's terminal prints the end of such a question.
        asks = not again and os.environ.get("TERM_PROGRAM") != "Apple_Terminal"
        self.write(_KEYS_OFF * again + _SCREEN_ON + _KEYS_ON + _QUESTIONS * asks + _ALT_ON)

    def note_eighth_bit_alt(self) -> None:
        """The terminal has answered that Alt set the eighth bit, as it does in xterm."""
        self._is_like_xterm = True
        self.write(_XTERM_KEYS_ON)

    def release(self, patience_s: float) -> None:
        """Undo `take`, waiting at most so long for a terminal that is not reading."""
        if not self.is_held:
            return
        self.write(_XTERM_KEYS_OFF * self._is_like_xterm + _KEYS_OFF + _SCREEN_OFF)
        self.is_held = False
        self._queue.put(written := Event())
        written.wait(patience_s)
        # A shell that has the terminal by now has put its own settings in place.
        if self._settings and self.is_foreground:
            with suppress(termios.error):
                termios.tcsetattr(INPUT, termios.TCSANOW, self._settings)

    def discard_input(self) -> None:
        """Keep late replies and mouse reports from the shell."""
        if self.is_foreground:
            with suppress(termios.error):
                termios.tcflush(INPUT, termios.TCIFLUSH)

    def write(self, text: str) -> None:
        if self.is_held:
            self._queue.put(text)

    def _write_queued(self) -> None:
        while True:
            item, texts = self._queue.get(), []
            while isinstance(item, str) and not self._queue.empty():
                texts.append(item)
                item = self._queue.get()
            if isinstance(item, str):
                texts.append(item)
            _write_all("".join(texts).encode(errors="replace"))
            if isinstance(item, Event):
                item.set()


def _write_all(data: bytes) -> None:
    with suppress(OSError):
        while data:
            try:
                data = data[os.write(_OUTPUT, data) :]
            except BlockingIOError:
                select.select([], [_OUTPUT], [])
