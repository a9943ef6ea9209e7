"""Options for those who come from other tools: nano's keys, and a final newline."""

import pytest

from editor.ui.commands import COMMANDS, Keymap
from editor.ui.config import config_path, load_config
from tests.ui.helpers import editing
from tests.ui.terminal import Terminal


def test_nanos_keys_work_in_a_terminal(tmp_path):
    config_path().write_text('keys = "nano"\nclipboard = "terminal"')
    path = tmp_path / "list.txt"
    path.write_text("one\ntwo\nthree\nfour\n")
    with Terminal(path) as terminal:
        terminal.wait_for("^X quit")
        terminal.press("ctrl+k", "ctrl+k", "down", "ctrl+u", "ctrl+o", "enter")
        terminal.wait_until(lambda: path.read_text() == "three\none\ntwo\nfour\n")
        terminal.press("\x1f", "1", "enter", "ctrl+k", "ctrl+u", "ctrl+u", "ctrl+e", "!")
        terminal.press("\x1c", "four", "tab", "4", "alt+a", "escape", "ctrl+x", "y")
        assert terminal.wait_for_exit() == 0
    assert path.read_text() == "three\nthree\none!\ntwo\n4\n"


def test_the_users_keys_win_over_a_preset():
    config_path().write_text('key_preset = "nano"\n[keys]\nfork = "ctrl+k"\nquit = "f10"')
    config = load_config()
    keys = Keymap(config.keys).command_for
    assert not config.mistakes and set(keys.values()) <= set(COMMANDS)
    assert [keys.get(key) for key in ("ctrl+k", "f10", "ctrl+w")] == ["fork", "quit", "find"]
    assert keys.get("ctrl+x") != "quit"


@pytest.mark.parametrize(
    "source", ['keys = "vim"', "keys = 3", "final_newline = [1]", 'final_newline = "yes"']
)
def test_a_wrong_value_is_reported(source):
    config_path().write_text(source)
    [mistake] = load_config().mistakes
    assert f"line 1: {source.split()[0]} must be" in mistake


@pytest.mark.parametrize(
    ("option", "before", "after"),
    [
        ("false", b"a\nb", b"a\nb"),
        ("true", b"a\r\nb", b"a\r\nb\r\n"),
        ("true", b"a\n", b"a\n"),
        ("true", b"", b""),
        ('["", "cron*"]', b"a", b"a\n"),
        ('["*.c"]', b"a", b"a"),
    ],
)
async def test_a_final_newline_is_added_only_when_asked_for(tmp_path, option, before, after):
    config_path().write_text(f"final_newline = {option}")
    async with editing(tmp_path, before, name="crontab") as ui:
        await ui.press("ctrl+end", "ctrl+s")
        assert ui.path.read_bytes() == after and "unsaved" not in ui.status
        await ui.press("ctrl+z")
        assert ui.text.encode() == before
