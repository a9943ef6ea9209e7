import pytest

from editor.recall import search as scanning
from editor.ui.screens.search import results as search
from tests.ui.helpers import running
from tests.ui.screens.prepared import BOOK, book_with, marked
from tests.ui.terminal import Terminal

CUT = "Nobody on deck spoke of the whale.\n\n"
EDITS = ("main", CUT, ""), ("main", "calm", "like a whale")


async def test_everything_or_only_what_is_gone(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+r", *"WHALE")
        await ui.until(lambda: "passage 1 of 2" in ui.status)
        assert marked(ui, "match") == ["whale", "whale"]
        await ui.press("tab")
        await ui.until(lambda: "passage 1 of 1" in ui.status)
        assert "Nobody on deck" in ui.screen and "The sea" not in ui.screen
        await ui.type("s")
        await ui.until(lambda: "nothing found" in ui.status)
        await ui.press("enter", "ctrl+y", "escape")
        assert not ui.app.modes and "like a whale" in ui.screen


async def test_jump_to_the_version_and_bring_the_passage_back(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        before = ui.text
        await ui.press("ctrl+r", *"whale", "down", "enter")
        assert "was calm" in ui.screen and "read-only" in ui.status
        assert marked(ui, "match") == ["whale"]
        await ui.press("escape")
        assert "passage 2 of 2" in ui.status
        await ui.press("enter", "enter")
        assert (ui.text, ui.app.cursor) == (BOOK.replace("calm", "like a whale"), (2, 0))
        await ui.press("ctrl+z")
        assert ui.text == before


async def test_the_version_can_be_compared_or_forked(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+r", *"deck", "enter", "c")
        assert "difference 1 of 2" in ui.status
        await ui.press("escape", "ctrl+r", *"deck", "enter", "f", *"old", "enter")
        assert (ui.app.buffer.fork, ui.text, ui.app.cursor, ui.app.modes) == ("old", BOOK, (2, 0), [])
        assert "spoke of the whale" in ui.screen


@pytest.mark.parametrize(
    "key, opening",
    [
        ("r", "The sea was calm that night.\n\nMorning"),
        ("b", "The sea was calm that night.\n\nThe sea was like a whale that night.\n\nMorning"),
        ("escape", "The sea was like a whale that night.\n\nMorning"),
    ],
)
async def test_a_later_wording_is_not_replaced_unasked(tmp_path, key, opening):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        await ui.press("ctrl+r", *"calm", "ctrl+y", key)
        assert ui.text.startswith(opening)


async def test_the_steps_by_which_a_sentence_grew_are_one_result(tmp_path):
    edits = [("main", "deck ", "deck d"), ("main", "deck d", "deck dar"), ("main", "dar", "dared or ")]
    async with running([book_with(tmp_path, *edits)]) as ui:
        await ui.press("ctrl+r", *"whale")
        await ui.until(lambda: "passage 1 of" in ui.status)
        assert marked(ui, "match") == ["whale"] and "dared or spoke" in ui.screen


async def test_a_passage_that_is_still_there_is_only_shown(tmp_path):
    async with running([book_with(tmp_path, *EDITS)]) as ui:
        head = ui.app.buffer.head
        await ui.press("ctrl+r", *"sailed", "ctrl+y")
        assert (ui.app.buffer.head, ui.app.cursor) == (head, (4, 0))


async def test_results_come_in_slices_and_esc_stops_them(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_SLICE_S", 0)
    monkeypatch.setattr(search, "_REST_S", 0.02)
    monkeypatch.setattr(scanning, "_TICK_PIECES", 2)
    text = "".join(f"Whale number {n}.\n\n" for n in range(900))
    async with running([book_with(tmp_path, text=text)]) as ui:
        await ui.press("ctrl+r", *"whale", "down")
        assert "Searching…" in ui.status and "%" in ui.status and "Whale number 1." in ui.screen
        await ui.press("escape")
        assert "you stopped" in ui.status and "Whale number 1." in ui.screen
        await ui.press("escape")
        assert not ui.app.modes


def test_in_a_real_terminal(tmp_path):
    path = book_with(tmp_path, *EDITS)
    with Terminal(path) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+r", "whale", "tab", "ctrl+y", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    assert path.read_text() == BOOK.replace("calm", "like a whale")


async def test_a_much_revised_sentence_does_not_flood_the_results(tmp_path):
    edits = [("main", f"take {n} ", f"take {n + 1} ") for n in range(10, 40)]
    first = ("main", "No whale at all.", "This is take 10 of the whale.")
    fork = ("other", "No whale at all.", "This is take 5 of the whale.")
    async with running([book_with(tmp_path, fork, first, *edits, text="No whale at all.\n")]) as ui:
        await ui.press("ctrl+r", *"whale")
        await ui.until(lambda: "passage 1 of 4, newest" in ui.status)
        assert all(words in ui.screen for words in ("take 40", "take 39", "take 5 ", "No whale"))
