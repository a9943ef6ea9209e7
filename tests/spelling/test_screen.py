import sys

import pytest

from editor.spelling.choices import personal_list
from tests.ui.helpers import editing, running


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr("editor.ui.idle._POLL_S", 0.03)


def underlined(ui):
    return [each.text for strip in ui.strips for each in strip if each.style and each.style.underline]


async def test_underlines_follow_typing_and_spare_the_word_being_typed(tmp_path):
    async with editing(tmp_path, "\nA wrng `zzx` by Queequeg, Queequeg and Queequeg.\n") as ui:
        await ui.until(lambda: underlined(ui) == ["wrng"])
        await ui.type("Thhe secnd")
        await ui.until(lambda: underlined(ui) == ["Thhe", "wrng"])
        await ui.type(" \n")
        await ui.until(lambda: underlined(ui) == ["Thhe", "secnd", "wrng"])
        await ui.press("ctrl+home")
        await ui.type("```\n")
        await ui.until(lambda: underlined(ui) == [])
        await ui.press("ctrl+z", "ctrl+z")
        await ui.until(lambda: "wrng" in underlined(ui))
        await ui.command("spelling")
        assert underlined(ui) == []


async def test_next_correct_and_accept(tmp_path):
    async with editing(tmp_path, "We **re**cieve gallied\n\nzzxq and gallied.\n") as ui:
        await ui.press("f7", "ctrl+u")
        await ui.press("1")
        assert ui.text.startswith("We **re**ceive gallied")
        await ui.press("f7", "ctrl+u", "a", "f7")
        assert ui.app.tab.place.selection == ((2, 0), (2, 4))
        assert personal_list().read_text() == "gallied\n"
        await ui.press("ctrl+u", "i", "f7")
        assert "No word in this text is misspelt" in ui.notices
        await ui.press("ctrl+end")
        await ui.type("A seperate one")
        await ui.press("ctrl+u", "1", "!")
        assert ui.text.endswith("A separate one!")
    assert [each.name for each in tmp_path.iterdir()] == ["text.md"]


async def test_a_book_is_gone_through_with_its_own_names_words_and_language(tmp_path, install):
    install("xx", "then")
    for number in "123":
        (tmp_path / f"{number}.md").write_text("Then Queequeg" + " gallied us" * (number == "3"))
    async with running([tmp_path]) as ui:
        await ui.press("f7")
        assert (ui.app.tab.file_name, ui.app.cursor) == ("3.md", (0, 21))
        await ui.press("ctrl+u", "b")
        await ui.command("language")
        await ui.type("xx\n")
        await ui.until(lambda: underlined(ui) == ["us"])
    assert (tmp_path / "plait.toml").read_text() == 'language = "xx"\nwords = [\n    "gallied",\n]\n'


async def test_without_the_library_the_editor_says_so_and_goes_on(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "hunspell", None)
    async with editing(tmp_path, "wrng") as ui:
        await ui.until(lambda: "Spelling is not checked" in ui.notices)
        await ui.press("f7", "a")
        assert ui.text == "awrng"


async def test_each_tab_has_its_own_language_and_a_key_moves_the_underlines_at_once(tmp_path, install):
    install("xx", "wrng")
    paths = [tmp_path / "a.md", tmp_path / "b.md"]
    for path in paths:
        path.write_text("A some wrng\n")
    async with running(paths) as ui:
        ui.app.tabs[1].document.speller.choices.choose_language("xx")
        await ui.until(lambda: underlined(ui) == ["wrng"])
        await ui.press("f6")
        await ui.until(lambda: underlined(ui) == ["some"])
        ui.app.underlines.work = lambda is_fresh: False
        await ui.type("1 2 ")
        assert underlined(ui) == ["some"]
        await ui.press(*["backspace"] * 4, "enter")
        assert ui.text == "\nA some wrng\n"
        assert underlined(ui) == ["some"]


async def test_a_text_in_another_language_is_pointed_out(tmp_path):
    async with editing(tmp_path, "Ich habe keine Zeit. " * 12) as ui:
        await ui.until(lambda: "does not look like en_US" in ui.notices)
