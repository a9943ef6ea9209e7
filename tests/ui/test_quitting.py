"""The question on closing and quitting, and the status that plait leaves with."""

import random

import pytest

from editor import Document
from editor.ui.kit.dialogs import Question
from tests.ui.helpers import editing, running

TWO_FORKS = ("A", "ctrl+k", "enter", "B")


@pytest.mark.parametrize("name", ["COMMIT_EDITMSG", "text.md"])
@pytest.mark.parametrize("detour", [(), ("f6",)])
async def test_one_question_names_the_forks(tmp_path, name, detour):
    async with editing(tmp_path, "", name=name) as ui:
        await ui.press(*TWO_FORKS, *detour, "ctrl+q")
        # A history keeps the fork that was turned away from, so that one is no part of the question.
        fork, text = ("main", "A") if detour and name == "text.md" else ("draft-2", "AB")
        assert f"the file will hold “{fork}”" in ui.screen and "“main”" in ui.screen
        await ui.press("s")
        assert ui.app.is_leaving and not ui.app.return_value
    assert ui.path.read_text() == text


async def test_an_older_fork_is_saved_by_its_number(tmp_path):
    async with editing(tmp_path, "", history=False) as ui:
        await ui.press(*TWO_FORKS, "ctrl+q")
        assert "1  Save the older “main” instead" in ui.screen
        await ui.press("1")
        assert ui.app.is_leaving
    assert ui.path.read_text() == "A"


async def test_an_undo_counts_as_the_latest_change(tmp_path):
    async with editing(tmp_path, "x", history=False) as ui:
        await ui.press(*TWO_FORKS, "f6", "C", "f6", "ctrl+z", "ctrl+y", "ctrl+q", "s")
    assert ui.path.read_text() == "ABx"


@pytest.mark.parametrize(("seed", "history"), [(seed, False if seed < 10 else None) for seed in range(13)])
async def test_no_plain_answers_save_older_text_over_newer(tmp_path, seed, history):
    """Each edit types a later letter than all before it, so a text's age can be read off it."""
    choose, letters = random.Random(seed).choice, iter("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    async with editing(tmp_path, "0", history=history) as ui:

        def age():
            return max(ui.path.read_text())

        await ui.press(next(letters), "ctrl+k", "enter", next(letters))
        for _ in range(5):
            await ui.press(*choose([[next(letters)], ["f6"], ["ctrl+k", "enter", next(letters)], ["ctrl+s"]]))
        newest = max(max(tab.buffer.text()) for tab in ui.app.tabs)
        for attempt in range(8):
            await ui.press("ctrl+q" if attempt > 3 or choose([0, 0, 1]) else "alt+w")
            if ui.app.modes and not ui.app.is_leaving:
                before = age()
                await ui.press(choose(["s", "enter"]))
                assert age() >= before
                if ui.app.modes and not ui.app.is_leaving:  # still the same question: `s` was not on offer
                    assert isinstance(ui.app.modes[-1], Question) and "s  Save" not in ui.screen
                    await ui.press("l")
                    assert age() == before
            if ui.app.is_leaving:
                break
        assert history is None or age() == newest


async def test_cancelling_at_the_second_file_drops_nothing_of_the_first(tmp_path):
    async with running([tmp_path / "a.md", tmp_path / "b.md"], history=False) as ui:
        await ui.press("A", "f6", "B", "ctrl+q", "d")
        assert "a.md has text" in ui.screen
        await ui.press("c")
        assert [tab.buffer.text() for tab in ui.app.tabs] == ["A", "B"]


@pytest.mark.parametrize(
    ("name", "answer", "status"),
    [("git-rebase-todo", "d", 1), ("git-rebase-todo", "g", 0), ("crontab", "d", 0), ("crontab", "a", 1)],
)
async def test_discarding_can_fail(tmp_path, name, answer, status):
    async with editing(tmp_path, "old", name=name, history=False) as ui:
        await ui.press("X", "ctrl+q", answer)
    assert (ui.app.return_value, ui.path.read_text()) == (status, "old")


async def test_abort_asks_only_about_what_would_be_lost(tmp_path):
    async with editing(tmp_path, "old") as ui:
        await ui.press("X", "ctrl+p", *"abort", "enter")
    with Document.open(ui.path) as document:
        assert (ui.app.return_value, document.text(), ui.path.read_text()) == (1, "Xold", "old")
    async with editing(tmp_path, "old", name="COMMIT_EDITMSG") as ui:
        await ui.press("X", "ctrl+p", *"abort", "enter", "enter")
        assert not ui.app.is_leaving
        await ui.press("ctrl+p", *"abort", "enter", "a")
    assert ui.app.return_value == 1
