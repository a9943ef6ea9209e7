"""What terminals send, on any layout, and reaching everything from the plainest of them."""

import random
import re

import pytest

from editor.ui.commands import COMMANDS
from editor.ui.kit.dispatch import typed_character
from editor.ui.terminal.input_reader import InputReader
from tests.ui.helpers import editing, running
from tests.ui.screens.prepared import book_with
from tests.ui.terminal import Terminal


def read(data, size=None):
    """Text as itself, and other keys by name in angle brackets."""
    reader, data = InputReader(), data.encode()
    size = size or len(data)
    keys = [key for start in range(0, len(data), size) for key in reader.feed(data[start : start + size])]
    return "".join(typed_character(key) or f"<{key.key}>" for key in [*keys, *reader.give_up()])


@pytest.mark.parametrize(
    ("data", "meaning"),
    [
        ("\x1b[32;;38632:20572:20102:22905:25512u", "雨停了她推"),
        ("\x1b[0;;" + ":".join(["38632"] * 200) + "u", "雨" * 200),
        ("Ääß€„“É+ \u200d👍🏽", "Ääß€„“É+ \u200d👍🏽"),
        ("\x1b[228;2;196u\x1b[101;3;8364u\x1b[228:196;2u\x1b[228;2u\x1b[228;65u", "Ä€ÄÄÄ"),
        ("\x1b[0;;55296:99999999999u", "\ufffd\ufffd"),
        ("\x1b[57400;129u\x1b[57413u\x1b[57414u\x1b[57417u\x1bOq\x1bOM", "1+<enter><left>1<enter>"),
        ("\x1b[1099;5u\x1b[1081;5u\x1b[963;5u\x1b[1491;5u\x1b[1587;5u", "<ctrl+s><ctrl+q>" + "<ctrl+s>" * 3),
        ("\x1b[4321::115;5u\x1b[59::113;5u", "<ctrl+s><ctrl+q>"),  # Georgian and Greek, with the base key
        ("\x1b[122::121;5u\x1b[59::122;5u", "<ctrl+z><ctrl+semicolon>"),  # German and Dvorak
        ("\x1b[115;69u\x1b[115;133u\x1b[1;133D", "<ctrl+s><ctrl+s><ctrl+left>"),  # caps lock, num lock
        ("\x1b[27;5;1099~\x1b[27;2;13~\x1b[27;2;32~", "<ctrl+s><shift+enter> "),
        ("\x1bй\x1bQ\x1b1\x1b\x7f", "<alt+q><alt+shift+q><alt+1><alt+backspace>"),
        ("\x1b[104;5u\x1b[47;5u\x1f", "<backspace><ctrl+underscore><ctrl+underscore>"),
        ("\x1b[97;1:3u\x1b[97;1:2u\x1b[I\x1b[12;40R", "a"),  # a release, a repeat, two reports
        ("a\x1b]11;rgb:0/0/0\x07b\x1bP>|XTerm(379)\x1b\\c\x1b_Gi=1;OK\x1b\\d", "abcd"),
        ("\x1b]52;c;" + "QUJD" * 100 + "\x1b\\a", "a"),
        ("\x1b[1;\x1b[Aé\x1b[12é\x1b[1;5", "<up>éé"),  # cut short
        ("\x1b]text", "<alt+right_square_bracket>text"),
    ],
)
def test_what_a_terminal_sends_is_understood_in_any_pieces(data, meaning):
    assert [read(data, size) for size in (None, 1, 7)] == [meaning] * 3


def test_no_control_sequence_is_typed():
    chance = random.Random(1)
    for _ in range(2000):
        parameters = "".join(chance.choices("0123456789;;:?<>=", k=chance.randrange(1, 50)))
        sequence = f"\x1b[{parameters}{chance.choice('ABHRcnqtxyz~@')}"
        assert re.sub("<[^<>]+>", "", read(f"é{sequence}é", chance.randrange(1, 9))) == "éé", sequence


def test_a_writer_with_an_input_method_and_a_russian_layout_saves_and_quits(tmp_path):
    path = tmp_path / "text.md"
    with Terminal(path) as terminal:
        terminal.wait_for("^S save")
        terminal.send("\x1b[32;;38632:20572:20102:22905:25512uÄäß€„“É\x1b[1099;5u")
        terminal.wait_until(path.exists)
        terminal.send("ё\x1b[1081;5uы")
        assert terminal.wait_for_exit() == 0
        assert re.findall(rb"\x1b\[[<>]\d*u", terminal.output) == [b"\x1b[>5u", b"\x1b[<u"]
    assert path.read_text() == "雨停了她推Ääß€„“Éё"


@pytest.mark.parametrize("was_on", [False, True])
def test_xterm_is_told_to_send_alt_as_escape_and_is_left_as_it_was(tmp_path, was_on):
    with Terminal(tmp_path / "text.md") as terminal:
        terminal.wait_for("^S save")
        assert 0 <= terminal.output.find(b"\x1b[?1036$p") < terminal.output.find(b"\x1b[?1036h")
        terminal.press(f"\x1b[?1036;{1 if was_on else 2}$y", "ctrl+q")
        assert terminal.wait_for_exit() == 0
        assert (b"\x1b[?1036l" in terminal.output) != was_on


# What a VT220 has: characters, control characters, and keys with no modifier.
PLAIN_KEY = re.compile(r".|ctrl\+[a-gj-ln-z]|f\d+|[a-z]+")


def has_plain_key(keys):
    return any(PLAIN_KEY.fullmatch(key) for key in keys)


async def palette_titles(ui):
    await ui.press("ctrl+p")
    titles = {item.label for item in ui.app.overlay.dialog.shown}
    await ui.press("escape")
    return titles


async def test_every_command_has_a_plain_key_or_is_in_the_palette(tmp_path):
    (tmp_path / "book").mkdir()
    async with running([tmp_path / "book"]) as ui:
        titles = await palette_titles(ui)
        for command in COMMANDS.values():
            assert command.title in titles or has_plain_key(command.keys.split()), command.id


WAYS_IN = [
    "find",
    "replace",
    "history",
    "wordings",
    "search-history",
    "search-history w h a l e enter",
    "compare",
    "compare enter",
    "splice enter",
    "merge enter",
    "merge enter e",
    "forks",
    "open",
    "go-to",
    "save-as",
    "help",
]


@pytest.mark.parametrize("way_in", WAYS_IN)
async def test_every_action_of_a_mode_has_a_plain_key_or_is_in_the_palette(tmp_path, way_in):
    path = book_with(tmp_path, ("main", "calm", "flat"), ("bold", "calm", "wild"))
    command, *keys = way_in.split()
    async with running([path]) as ui:
        await ui.command(command)
        await ui.press(*keys)
        mode = ui.app.modes[-1]
        titles = await palette_titles(ui) if mode.allows("palette") else set()
        # Those with no title are a field's, or stand for a command of the table.
        for action in mode.actions():
            assert not action.title or action.title in titles or has_plain_key(action.keys.split()), action


async def test_the_find_bars_switches_and_replace_all_work_from_the_palette(tmp_path):
    async with editing(tmp_path, "cat Cat cot catalog") as ui:
        await ui.press("ctrl+e")
        await ui.type("c.t\tdog")
        for words in ("switch case", "switch “word", "switch regex", "replace every"):
            await ui.press("ctrl+p")
            await ui.type(f"{words}\n")
        assert ui.text == "dog Cat dog catalog"
