import pytest

from tests.ui.helpers import editing, running
from tests.ui.screens.prepared import BOOK, book_with, marked
from tests.ui.terminal import Terminal

EDITS = ("main", "calm", "wild"), ("bolder", "calm that", "black that"), ("main", "late", "soon")


async def test_each_wording_shows_with_its_fork_and_changed_words(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+l")
        assert "3 wordings of this paragraph" in ui.rows[0]
        assert marked(ui, "added-word") == ["black", "wild"]
        assert marked(ui, "removed-word") == ["calm"]
        assert "just now  bolder" in ui.rows[ui.find("was black")[1] - 1]
        assert "in the text now" in ui.rows[ui.find("was wild")[1] - 1]
        await ui.press("tab")
        assert "The sea was wild black that night." in ui.screen


async def test_enter_splices_leaving_later_work_and_one_undo_takes_it_back(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        before = ui.text
        await ui.press("ctrl+l", "enter")
        assert (ui.text, "has now" in ui.notices) == (before, True)
        await ui.press("ctrl+l", "up", "enter")
        assert ui.text == BOOK.replace("calm", "black").replace("late", "soon")
        assert len(ui.app.document.entry().parents) == 2
        await ui.press("ctrl+z")
        assert ui.text == before


async def test_half_typed_states_fold_and_unfold(tmp_path):
    async with editing(tmp_path, "") as ui:
        await ui.press("ctrl+l")
        assert "no paragraph" in ui.notices
        await ui.type("The cook, who had not slept, was cross.")
        await ui.press("ctrl+l")
        assert "1 wording of" in ui.rows[0] and "half-typed folded" in ui.rows[0]
        await ui.press("h", "end")
        assert "half-typed" in ui.rows[ui.find("▌")[1]]
        await ui.press("h")
        assert "wording 1 of 1" in ui.status


async def test_only_the_wordings_in_view_are_laid_out_and_the_mouse_works(tmp_path):
    edits = [("main", f"take {n}.", f"take {n + 1}.") for n in range(300)]
    async with running([book_with(tmp_path, *edits, text="This is take 0.\n")]) as ui:
        await ui.press("ctrl+l", "h", "end")
        assert "This is take 0." in ui.screen
        assert len(ui.app.modes[-1]._cards) < 30
        await ui.wheel(20, 10, -5)
        assert "This is take 0." not in ui.screen and "▌" in ui.screen
        await ui.click(*ui.find("take 8."), times=2)
        assert ui.text == "This is take 8.\n"


async def test_a_long_paragraph_is_cut_down_to_what_changed(tmp_path):
    text = " ".join(f"word{n}" for n in range(400)) + ".\n"
    async with running([book_with(tmp_path, ("main", "word300", "whale"), text=text)]) as ui:
        await ui.press("ctrl+l")
        assert marked(ui, "added-word") == ["whale"] and "word0 " not in ui.screen
        await ui.press("space")
        assert "word0 " in ui.screen and "pgdn shows the rest" in ui.screen
        await ui.press("pagedown", "pagedown")
        assert "word399" in ui.screen


@pytest.mark.parametrize("size", [(80, 24), (20, 6), (6, 4)])
async def test_any_text_stays_text_at_any_size(tmp_path, size):
    path = book_with(tmp_path, ("main", "calm", "\x1b]0;x\x07[/b]\t海👨‍👩‍👧"))
    async with running([path], size=size) as ui:
        for keys in (
            ["ctrl+l"],
            ["ctrl+r", "x"],
            ["ctrl+d", *"~1", "enter"],
            ["ctrl+d", *"~1", "enter", "tab"],
        ):
            await ui.press(*keys, "pagedown", "pageup")
            assert ui.app.modes and "\x1b" not in ui.screen
            assert {strip.cell_length for strip in ui.strips} == {size[0]}
            assert size != (80, 24) or "[/b]" in ui.screen
            await ui.press("escape")


async def test_nothing_is_replaced_if_the_paragraph_moved_meanwhile(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+l", "up")
        changed = "A new opening.\n\n" + ui.text
        ui.path.write_text(changed)
        await ui.until(lambda: ui.text == changed)
        await ui.press("enter")
        assert ui.text == changed and "meanwhile" in ui.notices


def test_in_a_real_terminal(tmp_path):
    path = book_with(tmp_path, *EDITS)
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+l")
        terminal.wait_for("3 wordings")
        terminal.press("down", "enter", "X", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert path.read_text() == "X" + BOOK.replace("late", "soon")


async def test_a_wording_is_marked_against_the_one_that_it_was_made_from(tmp_path):
    edits = [
        ("a", "The sea", "Our sea"),
        ("b", "We", "They"),
        ("b", "night", "day"),
        ("main", "calm", "wild"),
    ]
    async with running([book_with(tmp_path, *edits)], size=(80, 40)) as ui:
        await ui.press("ctrl+l")
        assert marked(ui, "added-word") == ["wild", "day", "Our"]


async def test_a_wording_typed_after_an_undo_is_not_marked_against_the_undone_one(tmp_path):
    async with editing(tmp_path, "Go now.\n") as ui:
        await ui.paste("Stay. ")
        await ui.press("ctrl+z", "end")
        await ui.paste(" Run.")
        await ui.press("ctrl+l")
        assert marked(ui, "added-word") == ["Run.", "Stay."] and ui.screen.count("Stay") == 1


async def test_a_wording_that_a_fork_went_on_from_is_not_half_typed(tmp_path):
    async with editing(tmp_path, "Go now.\n") as ui:
        await ui.type("Well, then. ")
        await ui.press("ctrl+z", "ctrl+k", "enter", "end")
        await ui.paste(" Run.")
        assert "Well, Go now." in [each.text for each in ui.app.document.wordings(0)]
