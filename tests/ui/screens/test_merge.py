import pytest

from tests.ui.helpers import running
from tests.ui.screens.prepared import BOOK, book_with, marked
from tests.ui.terminal import Terminal

CLASHES = (
    ("side", "calm", "wild"),
    ("side", "late", "soon"),
    ("side", "sailed", "rowed"),
    ("main", "calm", "flat"),
    ("main", "late", "grey"),
)
MINE = BOOK.replace("calm", "flat").replace("late", "grey")


async def start(ui):
    await ui.command("merge")
    await ui.press("enter")


async def test_a_clean_merge_happens_at_once_and_says_what_came_in(tmp_path):
    edits = ("side", "calm", "wild"), ("side", "late.", "late.\n\nOne.\n\nTwo."), ("main", "whale", "storm")
    async with running([book_with(tmp_path, *edits)]) as ui:
        before = ui.text
        await start(ui)
        assert ui.text == before.replace("calm", "wild").replace("late.", "late.\n\nOne.\n\nTwo.")
        assert "Merged side: 2 paragraphs added, 1 reworded." in ui.notices
        await start(ui)
        assert "nothing new" in ui.notices
        await ui.press("ctrl+z")
        assert ui.text == before


async def test_without_another_fork(tmp_path):
    async with running([book_with(tmp_path)]) as ui:
        await ui.command("merge")
        assert "no other fork" in ui.notices and not ui.app.modes


async def test_conflicts_are_settled_in_turn_and_nothing_changes_before_the_end(tmp_path):
    async with running([book_with(tmp_path, *CLASHES)]) as ui:
        head = ui.app.buffer.head
        await start(ui)
        assert "1 of 2 to settle" in ui.rows[0] and marked(ui, "added-word") == ["flat", "wild"]
        await ui.press("right", "right")
        assert "1 of 2 to settle" in ui.rows[0]
        await ui.press("m", "left")
        assert "✓ chosen" in ui.rows[ui.find("Mine")[1]]
        await ui.press("down", "enter", "b")
        assert "All is settled" in ui.screen and ui.app.buffer.head == head
        await ui.press("enter")
        expected = BOOK.replace("calm", "wild").replace("late", "grey. Morning came soon")
        assert ui.text == expected.replace("sailed", "rowed")
        assert ui.app.document.entry().parents[0] == head and not ui.app.modes


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
async def test_a_conflict_is_settled_by_writing(tmp_path, line_end):
    async with running([book_with(tmp_path, *CLASHES, text=BOOK.replace("\n", line_end))]) as ui:
        await start(ui)
        await ui.press("e", "ctrl+z", "end", *" Or so.", "enter", "enter", *"Hm.")
        assert "was wild" in ui.screen and ui.styled("cursor")
        await ui.press("f1", "escape")
        assert ui.styled("cursor")
        await ui.press("ctrl+s", "m", "enter")
        expected = MINE.replace("night.", "night. Or so.\n\nHm.").replace("sailed", "rowed")
        assert ui.text == expected.replace("\n", line_end) and len(ui.app.tabs) == 1


async def test_cancelling_asks_before_anything_typed_is_lost(tmp_path):
    async with running([book_with(tmp_path, *CLASHES)]) as ui:
        await start(ui)
        await ui.press("escape")
        assert not ui.app.modes
        await start(ui)
        await ui.press("e", *"Oh. ", "escape", "c", *"Ah. ", "ctrl+q", "k", "left", "t", "ctrl+q")
        assert "1 wording that you typed" in " ".join(ui.screen.replace("│", "").split())
        await ui.press("enter", "left")
        assert "Oh. Ah. The sea" in ui.screen
        await ui.press("escape", "d")
        assert ui.text == MINE and not ui.app.modes and not ui.app.is_leaving


async def test_choices_survive_an_outside_edit(tmp_path):
    async with running([book_with(tmp_path, *CLASHES)]) as ui:
        await start(ui)
        await ui.press("e", *"Oh. ", "ctrl+s", "m")
        ui.path.write_text(MINE.replace("grey", "greyer"))
        await ui.until(lambda: "greyer" in ui.text)
        await ui.press("enter")
        assert "more to settle" in ui.notices and "2 of 2" in ui.rows[0]
        await ui.press("m", "enter")
        assert ui.text == "Oh. " + MINE.replace("grey", "greyer").replace("sailed", "rowed")


async def test_a_wording_that_an_outside_edit_made_needless_is_not_lost(tmp_path):
    async with running([book_with(tmp_path, *CLASHES)]) as ui:
        await start(ui)
        await ui.press("e", *"Oh. ", "ctrl+s", "m")
        ui.path.write_text(MINE.replace("flat", "wild"))
        await ui.until(lambda: "wild" in ui.text)
        await ui.press("enter", "ctrl+end", "ctrl+v")
        assert ui.text.endswith("We rowed on.\nOh. The sea was flat that night.")


async def test_with_the_history_panel_open_beside_the_text(tmp_path):
    async with running([book_with(tmp_path, *CLASHES)], size=(120, 40)) as ui:
        await ui.press("ctrl+t", "tab")
        await start(ui)
        await ui.press("e", *"Oh. ")
        await ui.click(115, 6)
        await ui.press("ctrl+s", "m", "enter")
        assert ui.text == "Oh. " + MINE.replace("sailed", "rowed") and not ui.app.modes


def test_in_a_real_terminal(tmp_path):
    path = book_with(tmp_path, *CLASHES)
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+p", "merge a fork", "enter", "enter")
        terminal.wait_for("1 of 2 to settle")
        terminal.press("t", "e", "Then: ", "ctrl+s", "enter", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    expected = MINE.replace("flat", "wild").replace("Morning", "Then: Morning").replace("sailed", "rowed")
    assert path.read_text() == expected


def test_a_wording_being_typed_survives_the_end_of_the_process(tmp_path):
    path = book_with(tmp_path, *CLASHES)
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+p", "merge a fork", "enter", "enter", "e", "Precious: ")
        terminal.wait_for("Precious: The sea")
        terminal.signal()
        terminal.wait_for_exit()
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+p", "merge a fork", "enter", "enter")
        terminal.wait_for("are back")
        terminal.press("e", "ctrl+s", "m", "enter", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert path.read_text().startswith("Precious: The sea")


async def test_the_clash_shows_with_what_it_was_and_apart_from_the_clean_changes(tmp_path):
    edits = ("main", "cat", "fox"), ("main", "warm", "cold"), ("side", "cat", "dog"), ("side", "No", "Every")
    async with running([book_with(tmp_path, *edits, text="The cat sat. It was warm. Nobody came.\n")]) as ui:
        await start(ui)
        titles = "Before", "Mine", "Theirs", "Kept either way"
        assert [ui.rows[ui.find(title)[1] + 1].strip("▌ ") for title in titles] == [
            "The cat sat.",
            "The fox sat.",
            "The dog sat.",
            "[your choice] It was cold. Everybody came.",
        ]
        await ui.press("up", "enter")
        assert "0 of 1 settled" in ui.status
