"""Outside edits in the editor: the merge, the cursor and the clash."""

import random
import re
import textwrap

import pytest

from editor import Document
from editor.ui import idle, outside_edits
from editor.ui.view.carried_position import Carrier
from tests.document.helpers import opened, position_of
from tests.ui.helpers import editing, running

TEXT = "The tide came in at dawn.\n\nGulls followed the boats home across the bar.\n\nBy noon it was dry.\n"
FRONT = "---\ntitle: Tides\n---\n\n"
RIVAL = TEXT.replace("The tide", "A wave")


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch):
    monkeypatch.setattr(idle, "_POLL_S", 0.02)


def at_cursor(ui):
    line, column = ui.app.cursor
    return ui.app.buffer.line(line)[column:]


def fork_names(ui):
    return [fork.name for fork in ui.app.document.forks()]


async def clash(ui, monkeypatch):
    """The writer changes "The" to "One", and so does another program, to something else."""
    monkeypatch.setattr(outside_edits, "QUIET_POLLS", 10**6)
    await ui.press("delete", "delete", "delete", *"One")
    ui.path.write_text(RIVAL)
    await ui.until(lambda: "when you pause" in ui.notices)
    assert not ui.app.modes


async def pause(ui, monkeypatch):
    monkeypatch.setattr(outside_edits, "QUIET_POLLS", 2)
    monkeypatch.setattr(outside_edits, "WARY_POLLS", 10**6)
    monkeypatch.setattr(outside_edits, "HELD_POLLS", 10**6)
    await ui.until(lambda: ui.app.modes)


async def test_a_formatter_is_merged_with_a_notice_and_one_undo(tmp_path):
    async with editing(tmp_path, TEXT) as ui:
        await ui.type("So. ")
        ui.path.write_text(TEXT.replace("noon", "*noon*"))
        await ui.until(lambda: "merged" in ui.notices)
        assert "*noon*" in ui.screen and "fork" not in ui.notices
        await ui.press("ctrl+z")
        assert ui.text == "So. " + TEXT
        await ui.press("ctrl+y", "ctrl+s")
        assert (ui.path.read_text(), fork_names(ui)) == ("So. " + TEXT.replace("noon", "*noon*"), ["main"])


async def test_saving_merges_an_edit_that_no_poll_has_seen(tmp_path, monkeypatch):
    monkeypatch.setattr(idle, "_POLL_S", 1000)
    async with editing(tmp_path, TEXT) as ui:
        await ui.press("down", "down", *"Six ")
        ui.path.write_text(FRONT + TEXT)
        await ui.press("ctrl+s", "x")
        assert ui.path.read_text() == FRONT + TEXT.replace("Gulls", "Six Gulls")
        assert "Six xGulls" in ui.text


@pytest.mark.parametrize("typed", ["", "old "])
@pytest.mark.parametrize("outside", [FRONT + TEXT, TEXT.replace(" the boats", "\nthe boats")])
async def test_the_cursor_keeps_its_word(tmp_path, typed, outside):
    async with editing(tmp_path, TEXT) as ui:
        await ui.press("down", "down", *["right"] * len("Gulls followed the boats home across the "), *typed)
        ui.path.write_text(outside)
        await ui.until(lambda: "changed outside" in ui.notices)
        assert at_cursor(ui) == "bar."
        assert outside.splitlines()[1] in ui.screen


async def test_the_selection_and_the_row_on_screen_stay(tmp_path):
    text = "".join(f"Paragraph {number} stands here.\n\n" for number in range(200))
    async with editing(tmp_path, text, line=201) as ui:
        await ui.press("shift+end")
        shown = ui.find("Paragraph 100 ")
        ui.path.write_text(FRONT + text)
        await ui.until(lambda: ui.notices)
        assert ui.find("Paragraph 100 ") == shown
        assert ui.app.buffer.between(*ui.app.tab.place.selection) == "Paragraph 100 stands here."


async def test_a_clash_opens_the_merge_at_a_pause_and_then_saves(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        ui.app.document.flush()
        with Document.open(ui.path) as other:
            assert (other.text(at="main"), other.text(at="outside")) == (ui.text, RIVAL)
        await pause(ui, monkeypatch)
        assert "Merging outside into main" in ui.screen
        await ui.press("m", "enter", "ctrl+s")
        assert ui.path.read_text().startswith("One") and not ui.app.modes
        assert fork_names(ui) == ["main"] and "kept as a fork" not in ui.notices


async def test_the_merge_waits_for_a_dialog_and_once_cancelled_for_a_save(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        await ui.press("ctrl+p")
        monkeypatch.setattr(outside_edits, "QUIET_POLLS", 2)
        await ui.until(lambda: ui.app._idle._quiet_polls > 4)
        assert len(ui.app.modes) == 1
        await ui.press("escape")
        await ui.until(lambda: "Merging outside" in ui.screen)
        await ui.press("escape")
        await ui.until(lambda: ui.app._idle._quiet_polls > 4)
        assert not ui.app.modes
        await ui.press("down", "down", *["right"] * 3, "ctrl+s", "m", "t", "enter")
        assert (ui.text, at_cursor(ui)) == (RIVAL, "followed the boats home across the bar.")


@pytest.mark.parametrize("words", [" more", "then", "\n\n", "but", "m, ", "even", "em", "ещё", "уже"])
async def test_typing_that_resumes_as_the_merge_opens_goes_into_the_text(tmp_path, monkeypatch, words):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        await pause(ui, monkeypatch)
        monkeypatch.setattr(outside_edits, "QUIET_POLLS", 10**6)
        await ui.type(words)
        assert (ui.text, ui.app.modes) == (TEXT.replace("The", "One" + words), [])
        await pause(ui, monkeypatch)


async def test_backspace_as_the_merge_opens_rubs_out_in_the_text(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        await pause(ui, monkeypatch)
        monkeypatch.setattr(outside_edits, "QUIET_POLLS", 10**6)
        await ui.press("backspace", "e")
        assert (ui.text, ui.app.modes) == (TEXT.replace("The", "One"), [])


async def test_an_e_that_begins_no_word_opens_the_wording(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        await pause(ui, monkeypatch)
        monkeypatch.setattr(outside_edits, "HELD_POLLS", 1)
        await ui.press("e")
        await ui.until(lambda: "write it as it should stand" in ui.screen)
        assert "unnamed" not in ui.screen and ui.app.buffer.text() == "One tide came in at dawn."


async def test_the_merge_closes_when_the_file_is_put_back(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
        await pause(ui, monkeypatch)
        ui.path.write_text(TEXT)
        await ui.until(lambda: not ui.app.modes)
        assert "back to what it was" in ui.notices and "One tide" in ui.screen
        await ui.press("ctrl+s")
        assert (ui.path.read_text(), fork_names(ui)) == (TEXT.replace("The", "One"), ["main"])


async def test_a_clash_that_was_left_is_taken_up_on_reopening(tmp_path, monkeypatch):
    async with editing(tmp_path, TEXT) as ui:
        await clash(ui, monkeypatch)
    async with running([ui.path]) as ui:
        assert (ui.text, len(ui.app.tabs)) == (TEXT.replace("The", "One"), 1)
        await ui.press("ctrl+s")
        assert "The file has changed" in ui.screen and ui.path.read_text() == RIVAL
        await ui.press("m", "m", "enter", "ctrl+s")
        assert ui.path.read_text().startswith("One") and fork_names(ui) == ["main"]


async def test_an_undone_merge_is_not_made_again_on_reopening(tmp_path):
    async with editing(tmp_path, TEXT) as ui:
        await ui.type("So. ")
        ui.path.write_text(TEXT.replace("noon", "one"))
        await ui.until(lambda: "merged" in ui.notices)
        await ui.press("ctrl+z")
    async with running([ui.path]) as ui:
        await ui.until(lambda: ui.app._idle._quiet_polls > 4)
        assert ui.app.document.text(at="main") == "So. " + TEXT


@pytest.mark.parametrize("seed", range(15))
def test_every_word_that_stays_keeps_its_positions(tmp_path, seed):
    """Paragraphs are rewrapped, reworded, split, joined, cut, added and moved. Each word occurs once."""
    rng, line_end = random.Random(seed), "\r\n" if seed % 3 == 0 else "\n"
    paragraphs = [[f"w{each}x{word}" for word in range(rng.randint(8, 30))] for each in range(12)]

    def laid_out(width):
        return "\n\n".join(textwrap.fill(" ".join(words), width) for words in paragraphs).replace(
            "\n", line_end
        )

    old = laid_out(60)
    paragraphs[1:3] = [paragraphs[1] + paragraphs[2]]
    paragraphs[4:5] = paragraphs[4][:4], paragraphs[4][4:]
    paragraphs[rng.randrange(12)][2:3] = ["quite", "new"]
    del paragraphs[7]
    paragraphs.insert(rng.choice([0, 9]), ["Wholly", "fresh"])
    paragraphs.insert(0, paragraphs.pop())
    new = laid_out(rng.choice([25, 60, 1000]))
    with opened(tmp_path / "words.md", old) as doc:
        before = doc.buffer.snapshot()
        doc.path.write_bytes(new.encode())
        doc.poll()
        carry = Carrier(before, doc.buffer).carry
        for word in re.finditer(r"\w+", old):
            kept = re.search(rf"\b{word[0]}\b", new)
            for within in 0, 2, len(word[0]):
                carried = carry(position_of(old, word.start() + within))
                assert (
                    carried == position_of(new, kept.start() + within) if kept else carried <= doc.buffer.end
                )


def test_a_position_is_carried_in_chinese(tmp_path):
    with opened(tmp_path / "rain.md", "雨停了，她推开窗。街上没有人。\n") as doc:
        before = doc.buffer.snapshot()
        doc.path.write_text("# 雨\n\n雨停了，她推\n开窗。街上没有人。\n")
        doc.poll()
        assert Carrier(before, doc.buffer).carry((0, 10)) == (3, 4)
