"""Run `python -m editor` on a real pty, and read its screen through pyte.

with Terminal(path) as terminal:
    terminal.wait_for("saved")
    terminal.press("ctrl+end", "enter", "The end.", "ctrl+s", "ctrl+q")
    assert terminal.wait_for_exit() == 0
"""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time

import pyte

KEYS = {
    "enter": "\r",
    "tab": "\t",
    "shift+tab": "\x1b[Z",
    "backspace": "\x7f",
    "delete": "\x1b[3~",
    "escape": "\x1b[27u",  # The kitty form: a bare ESC would join the next key as alt.
    "pageup": "\x1b[5~",
    "pagedown": "\x1b[6~",
    "f1": "\x1bOP",
    "f2": "\x1bOQ",
    "f3": "\x1bOR",
    "f5": "\x1b[15~",
    "f6": "\x1b[17~",
    **{f"ctrl+{letter}": chr(ord(letter) - 96) for letter in "abcdefgjklnopqrstuvwxyz"},
    **{f"alt+{letter}": f"\x1b{letter}" for letter in "acdnoqrswx"},
    **{
        f"{modifiers}{name}": f"\x1b[{code}{final}"
        for name, final in {
            "up": "A",
            "down": "B",
            "right": "C",
            "left": "D",
            "home": "H",
            "end": "F",
        }.items()
        for modifiers, code in {
            "": "",
            "shift+": "1;2",
            "alt+": "1;3",
            "ctrl+": "1;5",
            "ctrl+shift+": "1;6",
        }.items()
    },
}
# pyte would print the tail of the kitty keyboard's sequences.
_UNKNOWN_TO_PYTE = re.compile(rb"\x1b\[[<>]\d*u")
_TAKE_TERMINAL = (
    "import fcntl, os, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "os.execv(sys.executable, sys.argv[1:])"
)


class Terminal:
    """`arguments` follow `program`. All that it ever wrote is in `output`."""

    def __init__(self, *arguments, size=(80, 24), env=None, cwd=None, program=("-m", "editor")):
        self._screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self._screen)
        self.output = b""
        self.master, slave = os.openpty()
        self._set_size(*size)
        self._settings = termios.tcgetattr(self.master)
        inherited = {
            name: value
            for name, value in os.environ.items()
            if name not in ("DISPLAY", "WAYLAND_DISPLAY", "COLUMNS", "LINES")
        }
        self.process = subprocess.Popen(
            [sys.executable, "-Sc", _TAKE_TERMINAL, sys.executable, *program, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env={**inherited, "TERM": "xterm-256color", "COLORTERM": "truecolor", **(env or {})},
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if self.process.poll() is None:
            self.process.kill()
        self.process.wait()
        self.hang_up()

    def send(self, data):
        """Write text or bytes, in one write if the pty takes it."""
        data = data.encode() if isinstance(data, str) else data
        while data:
            data = data[os.write(self.master, data[:2048]) :]
            if data:
                self.read(0)

    def press(self, *keys):
        """Send names from KEYS, and anything else as typed text, in one write."""
        self.send("".join(KEYS.get(key, key) for key in keys))

    def paste(self, text):
        self.send(f"\x1b[200~{text}\x1b[201~")

    def resize(self, width, height):
        self._screen.resize(height, width)
        self._set_size(width, height)

    def _set_size(self, width, height):
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def signal(self, number=signal.SIGTERM):
        self.process.send_signal(number)

    def hang_up(self):
        """Close the terminal's window."""
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def read(self, timeout_s=0.05):
        """Take in what the program has written; False if there was nothing."""
        if self.master is None or not select.select([self.master], [], [], timeout_s)[0]:
            return False
        try:
            data = os.read(self.master, 1 << 16)
        except OSError:
            return False
        self.output += data
        self._stream.feed(_UNKNOWN_TO_PYTE.sub(b"", data))
        return bool(data)

    @property
    def rows(self):
        screen = self._screen
        return ["".join(screen.buffer[y][x].data for x in range(screen.columns)) for y in range(screen.lines)]

    @property
    def screen(self):
        return "\n".join(row.rstrip() for row in self.rows)

    @property
    def text_before_cursor(self):
        """What stands left of the terminal's own cursor; nothing if that is hidden."""
        cursor = self._screen.cursor
        return (
            "" if cursor.hidden else "".join(self._screen.buffer[cursor.y][x].data for x in range(cursor.x))
        )

    @property
    def is_restored(self):
        """Whether the program left the terminal as it found it."""
        off = all(
            self.output.rfind(mode + b"l") > self.output.rfind(mode + b"h")
            for mode in (b"?1049", b"?1000", b"?2004")
        )
        shown = self.output.rfind(b"?25h") > self.output.rfind(b"?25l")
        return off and shown and termios.tcgetattr(self.master) == self._settings

    def wait_until(self, condition, timeout_s=20):
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting; the screen shows:\n{self.screen}"
            if not self.read():
                time.sleep(0.005)

    def wait_for(self, text, timeout_s=20):
        self.wait_until(lambda: text in self.screen, timeout_s)

    def wait_for_exit(self, timeout_s=20):
        """The exit status."""
        self.wait_until(lambda: self.process.poll() is not None, timeout_s)
        while self.read(0):
            pass
        return self.process.returncode
