"""Stopping and continuing, under a real shell and under none."""

import os
import random
import shlex
import shutil
import signal
import subprocess
import sys
import termios
import time

import pytest

from editor.document import Document
from tests.ui.terminal import Terminal

SHELL = "import os; os.execvp('bash', ['bash', '--norc', '--noediting', '+o', 'history', '-i'])"
SUSPEND = "\x1bz"


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "text.md"
    path.write_text("")
    return path


def is_stopped(pid):
    return subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout.startswith(b"T")


def is_taken(terminal):
    return not termios.tcgetattr(terminal.master)[3] & termios.ICANON


def test_any_order_of_stop_and_continue_leaves_typing_exact(path):
    chance, expected = random.Random(1), ""
    orders = ["STOP CONT", "CONT CONT", "TSTP CONT", "TSTP STOP TSTP CONT", "STOP TSTP CONT CONT"]
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        for number, order in enumerate(orders):
            terminal.output = b""
            for name in order.split():
                terminal.signal(signal.Signals[f"SIG{name}"])
                time.sleep(chance.choice([0, 0.001, 0.06]))
            terminal.wait_until(lambda: b"?1049h" in terminal.output and is_taken(terminal))
            terminal.send(f"the quick fox {number}\r")
            terminal.paste(f"pasted {number}\r")
            expected += f"the quick fox {number}\npasted {number}\n"
            terminal.wait_for(f"pasted {number}")
        terminal.press("ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored
    assert path.read_text() == expected


def test_a_stopped_editor_has_given_back_the_terminal_and_kept_the_text(path):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("half a thou")
        terminal.wait_for("half a thou")
        terminal.signal(signal.SIGTSTP)
        terminal.wait_until(lambda: is_stopped(terminal.process.pid) and terminal.is_restored)
    with Document.open(path) as document:
        assert document.text() == "half a thou"


def test_with_no_shell_to_go_back_to_suspend_says_so(path):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.send(SUSPEND)
        terminal.wait_for("no shell")
        terminal.press("on", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert path.read_text() == "on"


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_suspend_bg_and_fg_under_a_shell_and_a_program_such_as_git(path):
    editor = shlex.join([sys.executable, "-m", "editor", str(path)])
    with Terminal(program=("-c", SHELL)) as terminal:

        def shell_answers(command):
            terminal.wait_until(lambda: os.tcgetpgrp(terminal.master) == terminal.process.pid)
            terminal.output = b""
            terminal.send(f"{command}; echo $((6 * 7))done\r")
            terminal.wait_until(lambda: b"42done" in terminal.output)

        def back_in_the_editor(text):
            terminal.output = b""
            terminal.send("fg\r")
            terminal.wait_until(lambda: b"one" in terminal.output.partition(b"?1049h")[2])
            terminal.send(text)

        terminal.send(f"sh -c {shlex.quote(f'{editor}; exit $?')}\r")
        terminal.wait_for("saved")
        terminal.send(f"one{SUSPEND}")
        terminal.wait_for("Stopped")
        assert terminal.is_restored
        shell_answers("bg; sleep 0.2")
        assert b"\x1b[" not in terminal.output
        terminal.resize(60, 12)
        back_in_the_editor(" two")
        terminal.wait_until(lambda: "1:8" in terminal.rows[-2])
        os.killpg(os.tcgetpgrp(terminal.master), signal.SIGSTOP)
        shell_answers("true")
        back_in_the_editor(" three\x13\x11")
        shell_answers("true")
        assert not is_taken(terminal)
    assert path.read_text() == "one two three"
