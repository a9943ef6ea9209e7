"""Faults that people meet in terminal editors, as seen from the screen."""

import os
import shutil
import subprocess

import pytest

from editor.ui.view import wrapping
from tests.ui.helpers import editing, running

LONG_UTF_16 = ("w" * 5000 + "\r\nend\r\n").encode("utf-16-le")


@pytest.mark.parametrize(
    ("before", "after", "shown"),
    [
        (b"caf\xe9\n", b"Xcaf\xe9\n", "café"),
        (
            "naïve “quote” ".encode() + b"\xff\n",
            "Xnaïve “quote” ".encode() + b"\xff\n",
            "naïve “quote” \ufffd",
        ),
        (b"\xef\xbb\xbfhi\n", b"\xef\xbb\xbfXhi\n", "  Xhi"),
        (b"\xff\xfe" + LONG_UTF_16, b"\xff\xfeX\0" + LONG_UTF_16, "UTF-16 LE"),
        (b"a\r\nb", b"Xa\r\nb", "CRLF"),
        (b"abc", b"Xabc", "Xabc"),
        (b"a\r\nb\nc\rd", b"Xa\r\nb\nc\rd", "4 words"),
        (b"", b"X", "1 word "),
    ],
    ids=range(8),
)
async def test_round_trip(tmp_path, before, after, shown):
    async with editing(tmp_path, before) as ui:
        await ui.press("X", "ctrl+s")
        assert ui.path.read_bytes() == after
        assert shown in ui.screen
        assert " saved" in ui.status


async def test_enter_and_paste_use_the_usual_line_end(tmp_path):
    async with editing(tmp_path, "a\r\nb") as ui:
        await ui.press("enter")
        await ui.paste("x\ny")
        assert ui.text == "\r\nx\r\nya\r\nb"


async def test_a_character_that_the_encoding_lacks_offers_utf_8(tmp_path):
    async with editing(tmp_path, b"caf\xe9\n") as ui:
        await ui.press("日", "本", "ctrl+s")
        assert "Save as UTF-8" in ui.screen
        await ui.press("escape")
        assert ui.path.read_bytes() == b"caf\xe9\n"
        await ui.press("ctrl+s", "u")
        assert ui.path.read_text() == "日本café\n"
        assert "UTF-8" in ui.status


@pytest.mark.parametrize("separator", ["\x0c", "\u2028"])
async def test_only_line_ends_count_as_lines(tmp_path, separator):
    async with editing(tmp_path, f"a\n{separator}\nb\n") as ui:
        await ui.press("ctrl+g", "3", "enter", "X")
        assert ui.text == f"a\n{separator}\nXb\n"


@pytest.mark.parametrize("cluster", ["👩‍👩‍👧", "🇫🇷", "e\u0301"])
async def test_a_cluster_is_one_step(tmp_path, cluster):
    async with editing(tmp_path, f"a{cluster}{cluster}b") as ui:
        await ui.press("end", "left", "left")
        assert [text for _, _, text in ui.styled("cursor")] == [cluster]
        await ui.press("delete", "backspace")
        assert ui.text == "ab"


async def test_typing_appears_where_the_cursor_is_drawn(tmp_path):
    async with editing(tmp_path, "น้ำ हिन्दी") as ui:
        await ui.press("end")
        [(x, y, _)] = ui.styled("cursor")
        assert ui.app.cursor_position == (x, y)
        await ui.press("X")
        assert ui.find("X") == (x, y)


async def test_either_cell_of_a_wide_character_is_that_character(tmp_path):
    async with editing(tmp_path, "日本語") as ui:
        x, y = ui.find("本")
        for cell in (x, x + 1):
            await ui.click(cell, y)
            assert ui.app.cursor == (0, 1)


async def test_every_position_among_tabs_is_visible(tmp_path):
    async with editing(tmp_path, "a" + "\t" * 30 + "b", size=(40, 10)) as ui:
        cells = set()
        for column in range(33):
            assert ui.app.cursor == (0, column)
            [(x, y, _)] = ui.styled("cursor")
            cells.add((x, y))
            await ui.press("right")
        assert len(cells) == 33


@pytest.mark.parametrize("unit", ["word ", "x", "日本語"])
async def test_a_huge_line_is_wrapped_only_where_it_shows(tmp_path, monkeypatch, unit):
    wrapped, row_stop = [], wrapping.WrappedLine._row_stop
    monkeypatch.setattr(
        wrapping.WrappedLine, "_row_stop", lambda *given: wrapped.append(1) or row_stop(*given)
    )
    line = unit * (300_000 // len(unit))
    async with editing(tmp_path, line) as ui:
        await ui.press("end")
        assert len(wrapped) < 600
        wrapped.clear()
        await ui.type("ab\ncd")
        assert len(wrapped) < 40
        assert ui.text == line + "ab\ncd"
        assert "cd" in ui.screen


async def test_down_goes_one_screen_row_through_a_long_line(tmp_path):
    async with editing(tmp_path, " ".join(f"w{n:03}" for n in range(1000))) as ui:
        words_in_row = len(ui.rows[0].replace("▐", "").split())
        for presses in range(1, 40):
            await ui.press("down")
            assert ui.app.cursor == (0, 5 * words_in_row * presses)
            assert ui.styled("cursor")


@pytest.mark.parametrize(
    ("pasted", "put"),
    [("(a\r  b\r  c", "(a\n  b\n  c"), ("line\r\r" * 24, "line\n\n" * 24)],
    ids=["indented", "long"],
)
async def test_a_paste_is_exact_and_one_undo_step(tmp_path, pasted, put):
    async with editing(tmp_path, "one\ntwo") as ui:
        await ui.paste(pasted)
        assert ui.text == put + "one\ntwo"
        await ui.press("ctrl+z")
        assert ui.text == "one\ntwo"
        assert "one" in ui.rows[0]


async def test_keys_keep_their_order_across_dialogs(tmp_path):
    async with editing(tmp_path, "") as ui:
        keys = "a b enter c left d e ctrl+g 1 enter X ctrl+f c escape Y ctrl+k f enter Z f1 escape W"
        await ui.press(*keys.split())
        assert (ui.text, ui.app.buffer.fork) == ("Xab\ndeYZW", "f")


async def test_escapes_and_markup_are_shown_as_text(tmp_path):
    (tmp_path / "f[").mkdir()
    async with editing(tmp_path, "# \x1b]0;x\x07 [/x]\n", name="f[/x]\x1b[b].md") as ui:
        await ui.press("X", "backspace", "end", "Y")
        for keys in (["ctrl+b"], ["escape", "alt+s"], ["escape", "ctrl+q"], ["escape", "ctrl+n"], ["f5"]):
            await ui.press(*keys)
            assert "\x1b" not in ui.screen and "\x07" not in ui.screen
            assert "x]␛[b].md" in ui.screen
        assert "␛]0;x␇ [/x]" in ui.screen


@pytest.mark.parametrize(
    "key", ["f1", "ctrl+p", "ctrl+f", "ctrl+e", "ctrl+g", "ctrl+b", "ctrl+o", "alt+s", "ctrl+k", "ctrl+q"]
)
async def test_a_dialog_survives_shrinking_to_nothing(tmp_path, key):
    async with editing(tmp_path, "# 日本\n\n\ttext\n") as ui:
        await ui.press("ctrl+end", "X", key)
        before = ui.screen
        for size in ((7, 4), (1, 1), (80, 24)):
            await ui.resize(*size)
        assert ui.rows[-1] == ui.footer and ui.app.modes
        assert ui.screen.splitlines()[-3:] == before.splitlines()[-3:]
        await ui.press("escape")
        assert (ui.text, ui.app.cursor, ui.app.modes) == ("# 日本\n\n\ttext\nX", (3, 1), [])
        assert ui.styled("cursor")


async def test_a_failed_write_says_why_and_keeps_the_edits(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    async with editing(tmp_path, "old") as ui:
        with monkeypatch.context() as patch:
            patch.setattr("os.fsync", full)
            await ui.press("X", "ctrl+s")
        assert "space" in ui.notices or "full" in ui.notices
        assert (ui.path.read_text(), ui.text) == ("old", "Xold")
        assert "unsaved" in ui.status


async def test_quit_save_cancel_after_an_outside_edit_stays_open(tmp_path):
    async with editing(tmp_path, "old\n") as ui:
        await ui.press("X")
        ui.path.write_text("from outside\n")
        await ui.press("ctrl+q", "s")
        assert "The file has changed" in ui.screen
        await ui.press("c")
        assert not ui.app.is_leaving
        assert (ui.text, ui.path.read_text()) == ("Xold\n", "from outside\n")
        await ui.press("ctrl+s", "o")
        assert ui.path.read_text() == "Xold\n"


async def test_an_outside_edit_shows_by_itself(tmp_path):
    async with editing(tmp_path, "one\ntwo\nthree\n") as ui:
        await ui.press("ctrl+end")
        ui.path.write_text("new")
        await ui.until(lambda: ui.notices)
        assert "new" in ui.rows[0]
        await ui.press("X")
        assert ui.text == "newX"


async def test_a_renamed_file_can_still_undo(tmp_path):
    text = "Call me Ishmael. Some years ago, never mind how long precisely.\n"
    async with editing(tmp_path, text) as ui:
        await ui.press("X", "ctrl+s")
    async with running([ui.path.rename(tmp_path / "moved.md")]) as ui:
        await ui.press("ctrl+z")
        assert ui.text == text


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
async def test_saving_the_file_of_another_owner_keeps_owner_group_and_mode(tmp_path):
    async with editing(tmp_path, "theirs") as ui:
        os.chown(ui.path, 12345, 54321)
        ui.path.chmod(0o640)
        await ui.press("X", "ctrl+s")
        status = ui.path.stat()
        assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (12345, 54321, 0o640)
        assert ui.path.read_text() == "Xtheirs"


@pytest.mark.skipif(shutil.which("git") is None, reason="needs git")
async def test_a_git_checkout_while_closed_is_one_more_version(tmp_path):
    async with editing(tmp_path, "The committed text.\n") as ui:
        for arguments in (["init", "-q"], ["add", ui.path.name]):
            subprocess.run(["git", *arguments], cwd=tmp_path, check=True)
        await ui.press("X", "ctrl+s")
        count = len([*ui.app.document.log()])
    subprocess.run(["git", "checkout", "-q", "--", ui.path.name], cwd=tmp_path, check=True)
    async with running([ui.path]) as ui:
        assert (ui.text, len([*ui.app.document.log()])) == ("The committed text.\n", count + 1)
        await ui.press("ctrl+t")
        assert "changed outside" in ui.screen
        await ui.press("down")
        assert "XThe committed text." in ui.screen
