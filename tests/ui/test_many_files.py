"""Working in several files at once."""

import os
import re

import pytest

from editor import Document
from tests.ui.helpers import editing, running


def files(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.md").write_text(text)
    return [folder / f"{name}.md" for name in texts]


async def test_the_find_bar_goes_along_to_the_next_tab(tmp_path):
    async with running(files(tmp_path, a="Anna ran.", b="Then Anna sat.")) as ui:
        await ui.press("ctrl+e", *"Anna", "tab", *"Mara", "alt+a", "f6", "alt+a")
        assert [tab.buffer.text() for tab in ui.app.tabs] == ["Mara ran.", "Then Mara sat."]


async def test_both_fields_come_back_after_the_bar_was_closed(tmp_path):
    async with running(files(tmp_path, a="Anna ran.", b="Then Anna sat.")) as ui:
        await ui.press("ctrl+e", *"Anna", "tab", *"Mara", "escape", "f6", "ctrl+e", "alt+a")
        assert [tab.buffer.text() for tab in ui.app.tabs] == ["Anna ran.", "Then Mara sat."]


@pytest.fixture
def book(tmp_path, monkeypatch):
    for name in ("notes.md", "book/ch2.md", "book/ch13.md", "book/Été.md", "book/cover.png", ".git/config"):
        path = tmp_path / "work" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"text of {name}")
    (tmp_path / "work" / "book" / "loop").symlink_to("..")
    os.mkfifo(tmp_path / "work" / "pipe")
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def offered(ui):
    return [(item.value, item.note) for item in ui.app.modes[-1].shown]


async def test_open_lists_recent_files_then_text_files_then_open_ones(book):
    elsewhere, gone, secret = files(book.parent, elsewhere="far", gone="went", secret="hush")
    for path in elsewhere, gone, secret:
        Document.open(path).close()
    gone.unlink()
    Document.forget(secret)
    async with running([book / "notes.md"]) as ui:
        await ui.press("ctrl+o")
        nearby = [(f"book/{name}.md", "") for name in ("ch2", "ch13", "Été")]
        assert offered(ui) == [(str(elsewhere), "recent"), *nearby, ("notes.md", "open")]
        await ui.press("enter")
        assert ui.text == "far"


@pytest.mark.parametrize(
    ("keys", "opened"),
    [
        ("c13", "book/ch13.md"),
        ("ete", "book/Été.md"),
        ("2 bk", "book/ch2.md"),
        ("ch2.md", "book/ch2.md"),
        ("ch3.md", "ch3.md"),
        ("zebra", "zebra"),
        ("./bo\tch1\t", "book/ch13.md"),
        ("../work/book/", "book/ch2.md"),
        (".git/config", ".git/config"),
    ],
)
async def test_open_finds_a_file_by_its_letters_or_its_path(book, keys, opened):
    async with running([]) as ui:
        await ui.press("ctrl+o")
        await ui.type(keys + "\n")
        assert (ui.app.document.path, ui.app.modes) == (book / opened, [])


async def test_open_says_when_it_has_not_listed_everything(book, monkeypatch):
    monkeypatch.setattr("editor.ui.nearby_files.MOST_FILES", 1)
    async with running([]) as ui:
        await ui.press("ctrl+o")
        assert "Too many files" in ui.screen
        await ui.type("book/ch2\n")
        assert ui.text == "text of book/ch2.md"


async def test_every_tab_is_shown_or_counted(tmp_path):
    paths = files(tmp_path, **{f"chapter{number}": "" for number in range(12)})
    async with running(paths, history=False) as ui:
        for number in range(12):
            bar = ui.rows[0]
            shown = [int(each) for each in re.findall(r"chapter(\d+)\.md", bar)]
            before, after = (re.search(sign, bar) for sign in (r"‹ (\d+)", r"(\d+) ›"))
            assert number in shown and "…" not in bar
            assert shown == list(range(int(before[1]) if before else 0, 12 - (int(after[1]) if after else 0)))
            await ui.press("f6")
        await ui.click(*ui.find("›"))
        await ui.type("r9\n")
        assert ui.app.document.path == paths[9]
        await ui.press("X", "ctrl+p", *"chapter0", "enter")
        assert ui.app.document.path == paths[0] and "›•" in ui.rows[0]


async def test_namesakes_are_told_apart_by_their_folders(tmp_path):
    async with running([tmp_path / "one" / "a.md", tmp_path / "two" / "a.md", tmp_path / "b.md"]) as ui:
        assert ui.rows[0].split() == ["one/a.md", "two/a.md", "b.md"]


@pytest.mark.parametrize("size", [(80, 24), (120, 40)])
async def test_no_letters_stand_beside_a_dialog(tmp_path, size):
    async with editing(tmp_path, "# Title\n\n" + "letters " * 900, size=size) as ui:
        for key in "f1", "ctrl+p", "ctrl+o", "ctrl+g", "ctrl+b", "ctrl+k", "ctrl+q":
            await ui.press("X", "backspace", "end", "Y", key)
            top, bottom = ui.find("╭")[1], ui.find("╰")[1]
            assert all(re.fullmatch(r" *[╭│╰].*[╮│╯] *", row) for row in ui.rows[top : bottom + 1])
            await ui.click(0, top + 1)
            assert not ui.app.modes
