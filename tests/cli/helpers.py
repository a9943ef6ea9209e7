import fcntl
import io
import json
import os
import pty
import struct
import subprocess
import sys
import termios
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import NamedTuple

from editor import Document
from editor.cli import main

COMMAND = [sys.executable, "-m", "editor"]
STORY = (
    "# One\n\nThe miller rose before dawn and opened the sluice.\n\nHis daughter counted the sacks twice.\n\n"
    "# Two\n\nRain came in the afternoon, and the carts stayed away.\n\nAt night the wheel stood still.\n"
)


class Result(NamedTuple):
    status: int
    data: bytes
    error: str

    @property
    def out(self):
        return self.data.decode()


def run(*words):
    """The command in this process, with its output piped."""
    out, error = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with redirect_stdout(out), redirect_stderr(error):
        status = main([str(word) for word in words])
    out.flush()
    return Result(status, out.buffer.getvalue(), error.getvalue())


def ok(*words, remark=""):
    result = run(*words)
    assert (result.status, result.error) == (0, remark and f"plait: {remark}\n")
    return result.out.removesuffix("\n")


def rows(*words):
    return json.loads(ok(*words, "--json"))


def refused(*words):
    """The one line of an error."""
    result = run(*words)
    assert (result.status, result.data, result.error.count("\n")) == (2, b"", 1), result
    assert result.error.startswith("plait: ") and "fault of its own" not in result.error
    return result.error


def on_terminal(*words, columns=80, typed=b"", **environment):
    """All that the command prints on a real terminal."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "", **environment}
    process = subprocess.Popen(
        [*COMMAND, *map(str, words)], stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    )
    os.close(theirs)
    os.write(ours, typed)
    printed = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            printed += chunk
    os.close(ours)
    process.wait()
    return printed.decode().replace("\r\n", "\n")


def reword(path, old, new, fork="main", save=False):
    with Document.open(path) as document:
        document.open_fork(fork)
        index, line = next(each for each in enumerate(document.view().iter_lines()) if old in each[1])
        document.edit((index, line.index(old)), (index, line.index(old) + len(old)), new)
        if save:
            document.save()
        return document.commit()
