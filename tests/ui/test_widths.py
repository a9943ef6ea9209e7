"""The screen and the real cursor, in terminals that disagree about widths."""

import re
import shutil
import subprocess
import sys
import time
import unicodedata

import pytest
import regex
from wcwidth import wcswidth, wcwidth

from editor.text.cells import cell_count
from editor.ui.kit.surface import wrap_words
from tests.ui.helpers import editing
from tests.ui.terminal import Terminal

WORDS = [f"किताबों{number}" for number in range(1, 31)]
EMOJI = "a❤️b👍🏽c👨‍👩‍👧d🇫🇷e雨f"
TEXT = f"{' '.join(WORDS)}\n\n{EMOJI}\n\n{' '.join(reversed(WORDS))}"
# The cells that each kind of terminal gives a cluster.
RULES = {
    "whole": wcswidth,
    "summed": lambda cluster: sum(
        1 if unicodedata.category(each) == "Mc" or "🇦" <= each <= "🇿" else wcwidth(each) for each in cluster
    ),
    "narrow": lambda cluster: 1 + ("雨" in cluster),
}


def played(output, rule, columns=90, lines=24):
    """The rows that such a terminal shows, and its cursor. What is partly written over is gone."""
    grid, x, y = [[" "] * columns for _ in range(lines)], 0, 0
    for numbers, final, text in re.findall(
        r"\x1b\[([^@-~]*)([@-~])|([^\x1b\r\n]+)", output.decode(errors="ignore")
    ):
        if final == "H":
            y, x = (int(number) - 1 for number in numbers.split(";"))
        elif final == "G":
            x = int(numbers) - 1
        for cluster in regex.findall(r"\X", text):
            cells = rule(cluster)
            x = min(x, columns - cells)
            start, stop = x, x + cells
            while not grid[y][start]:
                start -= 1
            while stop < columns and not grid[y][stop]:
                stop += 1
            grid[y][start:stop] = " " * (stop - start)
            grid[y][x : x + cells] = [cluster, *[""] * (cells - 1)]
            x += cells
    return grid, (x, y)


def squeezed(grid):
    return "".join(cell for row in grid for cell in row).replace(" ", "")


def test_no_text_is_hidden_or_left_over_whatever_the_terminals_rule(tmp_path):
    path = tmp_path / "text.txt"
    path.write_text(TEXT)
    with Terminal(path, size=(90, 24)) as terminal:

        def shows(text, status):
            wanted = text.replace(" ", "").replace("\n", "") + "text.txt"
            terminal.wait_for(status)
            for rule in RULES.values():
                terminal.wait_until(
                    lambda rule=rule: (
                        not terminal.read() and squeezed(played(terminal.output, rule)[0]).startswith(wanted)
                    )
                )

        shows(TEXT, "1:1")
        terminal.press("ctrl+p")
        terminal.wait_for("╯")
        for rule in RULES.values():
            grid = played(terminal.output, rule)[0]
            assert len({x for row in grid for x, cell in enumerate(row) if cell in set("╭│╰╮╯")}) == 2
        terminal.press("escape", "delete", "ctrl+end", "left")
        shows(TEXT[2:], "5:")
        for rule in RULES.values():
            grid, (x, y) = played(terminal.output, rule)
            assert grid[y][x - 2 : x + 1 : 2] == ["बों", "1"]


@pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
def test_in_tmux_all_of_a_hindi_paragraph_shows_and_the_cursor_is_at_its_end(tmp_path):
    def tmux(*arguments):
        command = ["tmux", "-u", "-f", "/dev/null", "-S", "socket", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    def wait_for(condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, tmux("capture-pane", "-p")
            time.sleep(0.05)

    (tmp_path / "text.txt").write_text(" ".join(WORDS))
    tmux("new-session", "-d", "-x", "90", "-y", "24", sys.executable, "-m", "editor", "text.txt")
    try:
        wait_for(lambda: tmux("capture-pane", "-p").split()[:31] == [*WORDS, "text.txt"])
        tmux("send-keys", "End")
        y, last = next(
            (y, row) for y, row in enumerate(tmux("capture-pane", "-p").split("\n")) if "30" in row
        )
        cursor = f"{RULES['summed'](last)} {y} 1\n"
        wait_for(lambda: tmux("display", "-p", "#{cursor_x} #{cursor_y} #{cursor_flag}") == cursor)
    finally:
        tmux("kill-server")


def test_the_real_cursor_shows_where_typing_goes_and_nowhere_else(tmp_path):
    path = tmp_path / "text.md"
    path.write_text("")
    with Terminal(path) as terminal:

        def stands_after(text):
            terminal.wait_until(lambda: terminal.text_before_cursor.endswith(text))

        terminal.wait_for("saved")
        terminal.press("雨text")
        stands_after("雨text")
        for keys in (["ctrl+f"], ["ctrl+e", "tab"], ["ctrl+g"], ["ctrl+p"], ["ctrl+r"], ["ctrl+k"]):
            terminal.press(*keys, "ctrl+a", "停field", "left")
            stands_after("停fiel")
            terminal.press("escape")
            terminal.wait_until(lambda: "fiel" not in terminal.screen)
            stands_after("雨text")
        terminal.press("f1")
        terminal.wait_until(
            lambda: "Commands and keys" in terminal.screen and not terminal.text_before_cursor
        )


@pytest.mark.parametrize("command", ["palette", "find", "history", "splice", "wordings"])
async def test_every_row_is_as_wide_as_the_window_beside_and_beneath_other_views(tmp_path, command):
    async with editing(tmp_path, " ".join([*WORDS, EMOJI] * 5), size=(120, 24)) as ui:
        await ui.command(command)
        assert "कि" in ui.screen
        assert {cell_count(row) for row in ui.rows} == {120}


async def test_a_row_does_not_end_in_an_opening_bracket(tmp_path):
    async with editing(tmp_path, "一二三四五六七八「あっ」と", size=(24, 8)) as ui:
        assert [row.strip() for row in ui.rows[:2]] == ["一二三四五六七八", "「あっ」と"]


@pytest.mark.parametrize("width", range(10, 30))
def test_no_row_begins_or_ends_with_a_sign_that_may_not(width):
    text = "彼は「ちょっと待って」と言った。コーヒー（coffee）を、“飲む”か？他说——好(的),走吧……《书》。"
    rows = wrap_words(text, width)
    assert "".join(rows) == text
    assert not {row[-1] for row in rows} & set("「（“(《")
    assert not {row[0] for row in rows} & set("」。、ょっー）”？—),…》")


@pytest.mark.parametrize("width", range(14, 30))
def test_french_signs_stay_on_the_row_of_their_word(width):
    rows = wrap_words(
        "Il a dit : « Je ne viens pas ! » ; et alors ? Rien du tout : « Non », puis rien.", width
    )
    assert not {row[0] for row in rows} & set(":;!?»") and not any(row.strip().endswith("«") for row in rows)


def test_hindi_and_korean_break_between_words():
    assert wrap_words("किताबों की दुनिया", 12) == ["किताबों की", "दुनिया"]
    assert wrap_words("한국어 문장입니다", 12) == ["한국어", "문장입니다"]
