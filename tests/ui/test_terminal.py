"""The real program on a real pty: bytes in, signals, and what is left of the terminal."""

import base64
import os
import re
import signal

import pytest

from editor.document import Document
from editor.ui.terminal.clipboard import Clipboard
from editor.ui.terminal.input_reader import InputReader
from tests.ui.terminal import Terminal

CRASHING = """
import sys, pathlib, editor.ui, editor.ui.actions.go_to as go_to
def crash(app):
    text = app.buffer.text()
    raise ValueError(text)
async def crash_later(app):
    crash(app)
go_to.go_to, go_to.outline = crash, crash_later
sys.exit(editor.ui.run([pathlib.Path(sys.argv[1])]))
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "text.md"
    path.write_text("")
    return path


def reopened(path):
    with Document.open(path) as document:
        return document.text()


def test_one_write_applies_in_order_and_any_bytes_are_borne(path):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ab", "enter", "c", "left", "de", "ctrl+g", "1", "enter", "X", "ctrl+end")
        terminal.paste("\x1b]0;title\x07\r  p")
        terminal.send(b"\xff")
        terminal.wait_for("␛]0;title␇")
        terminal.press("ctrl+up", "shift+right", "ctrl+c", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
        assert terminal.is_restored
        assert b"\x1b]0;" not in terminal.output
        assert b"\x1b]52;c;" + base64.b64encode(b"X") in terminal.output
    assert path.read_text() == "Xab\ndec\x1b]0;title\x07\n  p\ufffd"


@pytest.mark.parametrize("ending", ["terminate", "close"])
def test_a_signal_ends_it_at_once_and_loses_nothing(path, ending):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("half a thou")
        terminal.wait_for("half a thou")
        terminal.signal(signal.SIGTERM) if ending == "terminate" else terminal.hang_up()
        assert terminal.wait_for_exit() == 128 + (signal.SIGTERM if ending == "terminate" else signal.SIGHUP)
        assert ending == "close" or terminal.is_restored
    assert (path.read_text(), reopened(path)) == ("", "half a thou")


def test_after_a_kill_the_text_is_back_with_a_notice(path):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("half a thou")
        terminal.wait_for("half a thou")
        with pytest.raises(AssertionError):
            terminal.wait_for_exit(timeout_s=1.2)
        terminal.signal(signal.SIGKILL)
    with Terminal(path) as terminal:
        terminal.wait_for("half a thou")
        terminal.wait_until(lambda: terminal.rows[-3].strip())


@pytest.mark.parametrize("key", ["ctrl+g", "ctrl+b"])
def test_a_crash_keeps_the_text_and_does_not_print_it(path, key):
    with Terminal(path, program=("-c", CRASHING)) as terminal:
        terminal.wait_for("saved")
        terminal.press("a secret", key)
        assert terminal.wait_for_exit() == 2
        assert terminal.is_restored
        report = terminal.output.rpartition(b"?1049l")[2]
        assert b"ValueError" in report and b"secret" not in report
    assert reopened(path) == "a secret"


def test_the_second_window_to_save_is_told(path):
    with Terminal(path) as first, Terminal(path) as second:
        for terminal, text in ((first, "first"), (second, "second")):
            terminal.wait_for("saved")
            terminal.press(text)
            terminal.wait_for("unsaved")
        first.press("ctrl+s", "ctrl+q")
        assert first.wait_for_exit() == 0
        second.press("ctrl+s")
        second.wait_for("The file has changed")
        second.press("o", "ctrl+q")
        assert second.wait_for_exit() == 0
    assert path.read_text() == "second"
    with Terminal(path) as terminal:
        terminal.wait_for("second")
        terminal.press("ctrl+r", "first")
        terminal.wait_for("passage 1 of 1")


def test_a_key_repaints_its_own_row_and_the_screen_stays_true(path):
    path.write_text("first\nsecond\nthird\n")
    with Terminal(path, size=(60, 10)) as terminal:
        terminal.wait_for("saved")
        terminal.press("down", "X")
        terminal.wait_for("2:2")
        terminal.output = b""
        terminal.press("Y")
        terminal.wait_for("2:3")
        assert b"econd" in terminal.output
        assert b"first" not in terminal.output and b"third" not in terminal.output
        for key, shown in (("enter", "3:1"), ("ctrl+n", "unnamed"), ("f5", "third"), ("Z", "Zsecond")):
            terminal.press(key)
            terminal.wait_for(shown)
        assert [row.strip() for row in terminal.rows[1:6]] == ["first", "XY", "Zsecond", "third", ""]


def test_the_terminal_may_shrink_to_one_cell_and_take_a_big_paste(path):
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.resize(1, 1)
        terminal.paste("a line of some words\r" * 50_000)
        terminal.press("f1", "escape", "end.")
        terminal.resize(80, 24)
        terminal.wait_for("50001:5")
        terminal.wait_for("  end.")


def test_no_color_sends_no_colour(path):
    path.write_text("# Title\n\ntext\n")
    with Terminal(path, env={"NO_COLOR": "1"}) as terminal:
        terminal.wait_for("saved")
        terminal.press("shift+down", "ctrl+p")
        terminal.wait_for("Commands")
        codes = {
            code for found in re.findall(rb"\x1b\[([\d;]*)m", terminal.output) for code in found.split(b";")
        }
    assert b"7" in codes
    assert codes <= {b"0", b"1", b"3", b"4", b"7", b"9", b"39", b"49"}


def test_a_paste_may_arrive_in_any_pieces():
    data = "a\x1b[200~é\x1b[A\x1b[201~\x1b[Db".encode()
    for size in range(1, len(data)):
        reader = InputReader()
        found = [
            event for start in range(0, len(data), size) for event in reader.feed(data[start : start + size])
        ]
        assert [getattr(event, "key", None) or event.text for event in found] == ["a", "é\x1b[A", "left", "b"]


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        (b"\x1b\x06a", "escape ctrl+f a"),
        (b"\x1b\x1b[Aa\x1b", "escape up a escape"),
        (b"\x1bc\x1b[Bx\x1bwy", "alt+c down x alt+w y"),
        (b"\x1b[4;2za\x1b[?1;2cb\x1b[?2026;0$yc", "a b c"),
        (b"\x1b[1;5Da\x1bOP\x1bf\x1b[97;5u", "ctrl+left a f1 ctrl+right ctrl+a"),
    ],
)
def test_no_sequence_spills_into_the_text(data, keys):
    for size in (1, len(data)):
        reader = InputReader()
        found = [
            event for start in range(0, len(data), size) for event in reader.feed(data[start : start + size])
        ]
        assert [event.key for event in [*found, *reader.give_up()]] == keys.split()


def test_the_system_clipboard_is_used_where_there_is_one(tmp_path, monkeypatch):
    tool = tmp_path / "xclip"
    tool.write_text('#!/bin/sh\nif [ "$3" = -o ]; then cat "$0.held"; else cat > "$0.held"; fi\n')
    tool.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr("sys.platform", "linux")
    clipboard, sent, held = Clipboard(), [], tmp_path / "xclip.held"
    clipboard.write("ours", sent.append)
    assert (held.read_text(), sent) == ("ours", [])
    held.write_text("theirs")
    assert clipboard.read() == "theirs"
    tool.write_text("#!/bin/sh\nexit 1\n")
    clipboard.write("again", sent.append)
    assert (clipboard.read(), sent) == ("again", ["again"])


def test_a_copy_too_long_for_the_terminals_clipboard_is_warned_of(path):
    path.write_text(("雨" * 999 + "\n") * 301)
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+a", "ctrl+c")
        terminal.wait_for("too long for the terminal's clipboard")
        assert b"\x1b]52" not in terminal.output


def test_the_size_is_the_terminals_whatever_columns_and_stdout_say(path):
    redirected = (
        "import os; os.dup2(os.open(os.devnull, os.O_WRONLY), 1); import editor.cli; editor.cli.main()"
    )
    with Terminal(
        path, size=(120, 40), env={"COLUMNS": "80", "LINES": "24"}, program=("-c", redirected)
    ) as terminal:
        terminal.wait_until(lambda: "UTF-8" in terminal.rows[38][100:])
        terminal.resize(100, 30)
        terminal.wait_until(lambda: "UTF-8" in terminal.rows[28][80:])
