import asyncio
import threading

from editor.reconcile import compare
from tests.ui.helpers import _key, running
from tests.ui.screens.prepared import BOOK, book_with, marked
from tests.ui.terminal import Terminal

OPENING = "The sea was calm that night.\n\n"
EDITS = (
    ("side", "whale", "storm"),
    ("side", "Morning came", "Morning\ncame"),
    ("side", OPENING, ""),
    ("side", "on.\n", "on.\n\n" + OPENING[:-1]),
)


async def test_words_moves_and_rewraps_inline_and_side_by_side(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+d", "enter")
        assert "Moved, the same words" in ui.screen and "Rewrapped, the same words" in ui.screen
        assert "spoke of the storm whale." in ui.screen
        for _ in range(2):
            assert (marked(ui, "removed-word"), marked(ui, "added-word")) == (["storm"], ["whale"])
            await ui.press("tab")
        await ui.resize(120, 40)
        await ui.press("tab")
        assert ui.find("storm")[1] == ui.find("whale")[1] and ui.find("storm")[0] < 60 < ui.find("whale")[0]


async def test_a_paragraph_that_one_side_lacks_says_where_it_is(tmp_path):
    async with running([book_with(tmp_path, ("side", "late.", "late.\n\nGulls."))]) as ui:
        await ui.press("ctrl+d", "enter")
        assert "Only in side  line 7" in ui.screen and "after “" in ui.screen
        assert marked(ui, "removed") == ["Gulls."]


async def test_differences_are_taken_one_at_a_time_and_undone(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+d", "enter", "down", "t")
        assert ui.text == BOOK.replace("whale", "storm") and "of 2" in ui.status
        await ui.press("ctrl+z")
        assert ui.text == BOOK and "2 of 3" in ui.status
        await ui.press("t", "t", "t", "t")
        assert ui.text == ui.app.document.text(at="side") and "same now" in ui.screen


async def test_the_saved_file_comes_first_and_enter_goes_to_the_place(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+end", *"Fin", "ctrl+home", "ctrl+d", "enter")
        assert "the saved file" in ui.rows[0]
        await ui.press("enter")
        assert not ui.app.modes and ui.app.cursor == (6, 0)


async def test_any_two_versions_by_name_or_rev(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        ui.app.document.name("draft", at="side~3")
        await ui.press("ctrl+d")
        assert "draft" in ui.screen
        await ui.type("two\nside~4\ndraft\n")
        assert marked(ui, "added-word") == ["storm"] and "1 of 1" in ui.status
        await ui.press("t")
        assert ui.text == BOOK and "Neither" in ui.notices
        await ui.press("escape", "ctrl+d", *"nonsense", "enter")
        assert "no version is 'nonsense'" in ui.notices and not ui.app.modes
        await ui.press("ctrl+d", *"a time", "enter", *"side~9", "enter")
        assert "before the beginning" in ui.screen
        await ui.press("backspace", "3", "enter")
        assert "side~3" in ui.rows[0]
        await ui.press("escape", "ctrl+d", *"saved", "enter")
        assert "No differences" in ui.notices


async def test_a_long_comparison_shows_progress_and_can_be_cancelled(tmp_path, monkeypatch):
    release, real = threading.Event(), compare.compare_paragraphs
    monkeypatch.setattr(
        compare, "compare_paragraphs", lambda *texts, **more: release.wait(20) and real(*texts, **more)
    )
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        for ending in (lambda: ui.app.post_message(_key("escape")), release.set):
            assert not ui.app.modes
            await ui.press("ctrl+d")
            ui.app.post_message(_key("enter"))
            await ui.pilot.pause()
            async with asyncio.timeout(10):
                while not ui.app.dispatcher.progress:
                    await ui.pilot.pause(0.01)
            ending()
            await ui.settle()
            assert ("cancelled" in ui.notices) == (not ui.app.modes)
        assert "1 of 3" in ui.status


def test_in_a_real_terminal(tmp_path):
    path = book_with(tmp_path, *EDITS)
    with Terminal(path, size=(120, 40)) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+d", "side", "enter")
        terminal.wait_for("│ Nobody on deck spoke of the whale.")
        terminal.press("down", "t", "escape", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert path.read_text() == BOOK.replace("whale", "storm")


async def test_changed_nesting_is_marked_in_comparisons_and_wordings(tmp_path):
    async with running([book_with(tmp_path, ("main", "- jam", "  - jam"), text="- tea\n- jam\n")]) as ui:
        await ui.press("ctrl+d", *"main~1", "enter")
        assert "Reworded" in ui.screen and marked(ui, "added-word") == ["··"]
        await ui.press("tab")
        assert marked(ui, "added-word") == ["··"]
        await ui.press("escape", "ctrl+l")
        assert marked(ui, "added-word") == ["··"]
