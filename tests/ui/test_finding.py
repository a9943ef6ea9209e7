import pytest

from editor.ui.kit import dispatch
from tests.ui.helpers import editing

TEXT = "The whale.\nA Whale, whales.\n\nNo more.\n"


async def test_find_is_incremental_and_goes_round(tmp_path):
    async with editing(tmp_path, TEXT) as ui:
        place = ui.app.tab.place
        await ui.press("ctrl+f", *"wha")
        assert place.selection == ((0, 4), (0, 7))
        assert [text for _, _, text in ui.styled("match")] == ["Wha", "wha"]
        await ui.press("enter", "enter", "enter")
        assert place.selection == ((0, 4), (0, 7))
        assert "round" in ui.status
        await ui.press("z")
        assert "No match" in ui.status
        await ui.press("backspace", "escape", "f2")
        assert place.selection == ((1, 9), (1, 12))
        assert not ui.styled("match")


@pytest.mark.parametrize(
    ("switch", "pattern", "template", "result"),
    [
        ([], "whale", "cod", "The cod.\nA cod, cods."),
        (["alt+c"], "whale", "cod", "The cod.\nA Whale, cods."),
        (["alt+w"], "whale", "cod", "The cod.\nA cod, whales."),
        (["alt+x"], r"(\w+) (wh\w+)", r"\2 \1", "whale The.\nWhale A, whales."),
        ([], ".", r"\1", "The whale\\1\nA Whale, whales\\1"),
    ],
)
async def test_replace_all_is_one_undo_step(tmp_path, switch, pattern, template, result):
    async with editing(tmp_path, TEXT) as ui:
        await ui.press("ctrl+e", *switch, *pattern, "tab", *template, "alt+a", "escape")
        assert ui.text.startswith(result)
        await ui.press("ctrl+z")
        assert ui.text == TEXT


async def test_replace_one_and_skip_one(tmp_path):
    async with editing(tmp_path, TEXT) as ui:
        await ui.press("ctrl+f", *"whale", "tab", *"a whale", "enter", "down", "enter")
        assert ui.text.startswith("The a whale.\nA Whale, a whales.")


async def test_another_command_closes_the_bar(tmp_path):
    async with editing(tmp_path, TEXT) as ui:
        await ui.press("ctrl+f", "w", "ctrl+g", "4", "enter", "X")
        assert ui.text.endswith("XNo more.\n")


async def test_a_faulty_or_runaway_pattern_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr("editor.find.search._SEARCH_TIMEOUT_S", 0.05)
    async with editing(tmp_path, "a" * 60 + "!") as ui:
        await ui.press("ctrl+f", "alt+x", "(")
        assert "missing )" in ui.status
        await ui.paste("a|aa)+$")
        assert "too long" in ui.status


async def test_long_work_shows_progress_and_escape_cancels_it(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "_PROGRESS_AFTER_S", 0)
    seen = []

    def endless():
        while True:
            yield 0.5
            if ui.app.dispatcher.progress and not seen:
                seen.append(ui.app.status_line.draw(80, 1)[0].text)
                ui.app.post_message(dispatch.events.Key("X", "X"))
                ui.app.post_message(dispatch.events.Key("escape", None))

    async with editing(tmp_path, "text") as ui:
        with ui.app._context():
            ui.app.dispatcher.run(lambda: ui.app.work("Counting", endless()))
        await ui.settle()
        assert "Counting… 50%" in seen[0]
        assert "cancelled" in ui.notices
        assert ui.text == "Xtext"


async def test_go_to_takes_a_line_a_column_or_a_heading(tmp_path):
    async with editing(tmp_path, "# One\n\ntext\n\n## Two\n\n```\n# code\n```\n\n# Three\n") as ui:
        await ui.press("ctrl+g", *"3:3", "enter")
        assert ui.app.cursor == (2, 2)
        await ui.press("ctrl+g", *"9999", "enter")
        assert ui.app.cursor == (11, 0)
        await ui.press("ctrl+g", *"tw", "enter", "enter")
        assert ui.app.cursor == (4, 0)
        await ui.press("ctrl+b", "down", "enter")
        assert ui.app.cursor == (10, 0)
