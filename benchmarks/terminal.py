"""A program on a real 120x40 pty, timed from bytes written to bytes shown."""

import fcntl
import os
import random
import re
import select
import struct
import subprocess
import termios
import time
from collections.abc import Sequence
from pathlib import Path

KEY_GAP_S = 0.02
_LETTERS = "JKQVWXZ"
"""None is in the prose or in anyone's status line."""
_STYLE = re.compile(rb"\x1b\[[0-9;]*m")


class Terminal:
    def __init__(self, command: Sequence[object], patience_s: float = 60) -> None:
        self._patience_s = patience_s
        self.shown = bytearray()
        """All that the program has written."""
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 40, 120, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        self._started_s = time.perf_counter()
        self._process = subprocess.Popen(
            list(map(str, command)),
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment,
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.terminate()
        os.close(self._master)
        try:
            self._process.wait(10)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def age_ms(self) -> float:
        return (time.perf_counter() - self._started_s) * 1000

    def send(self, keys: str) -> None:
        os.write(self._master, keys.encode())

    def wait_for(self, text: str) -> None:
        """Read until the text is written, in whatever colours. Raises TimeoutError."""
        output = b""
        deadline_s = time.monotonic() + self._patience_s
        while not output or text.encode() not in _STYLE.sub(b"", output):
            if not select.select([self._master], [], [], max(0, deadline_s - time.monotonic()))[0]:
                raise TimeoutError(f"{text!r} was not shown")
            output = output[-1000:] + self._read()

    def idle(self, seconds: float) -> None:
        deadline_s = time.monotonic() + seconds
        while (left_s := deadline_s - time.monotonic()) > 0:
            if select.select([self._master], [], [], left_s)[0]:
                self._read()

    def _read(self) -> bytes:
        self.shown += (output := os.read(self._master, 1 << 16))
        return output

    def type_sentences(self, key_count: int, seed: int, gap_s: float = KEY_GAP_S) -> tuple[str, list[float]]:
        """What was typed, and each key's delay until its word showed (for a space, until anything did)."""
        rng = random.Random(seed)
        typed, delays_ms = "", []
        while len(typed) < key_count:
            word = "".join(rng.choices(_LETTERS, k=rng.randint(2, 7))) + rng.choice(
                ["", "", "", "", ",", "."]
            )
            for length, key in enumerate(word + " ", 1):
                start_s = time.perf_counter()
                self.send(key)
                self.wait_for("" if key == " " else word[:length])
                delays_ms.append((time.perf_counter() - start_s) * 1000)
                self.idle(gap_s)
            typed += word + " "
        return typed, delays_ms

    def peak_memory_mib(self) -> float:
        return peak_memory_mib(self._process.pid)


def peak_memory_mib(process_id: int) -> float:
    """The peak on Linux; elsewhere, what is resident now."""
    status = Path(f"/proc/{process_id}/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process_id)])) / 1024
