"""The history panel, driven by keys and mouse."""

import re
import time

import pytest

from editor.document import Document
from editor.errors import HistoryError
from editor.recall import timeline
from editor.ui.kit import dispatch
from editor.ui.screens.timeline.panel import HistoryPanel
from tests.document.helpers import replace
from tests.ui.helpers import editing, running

STORY = "# Sea\n\nThe sea was calm.\n\nA whale rose.\n\n# Land\n\nMorning came late.\n\nThe end.\n"
HOUR_S = 3600


@pytest.fixture
def path(tmp_path, monkeypatch):
    """Sittings an hour apart: two on main, the first with a dead end, and between them one on a fork."""
    path = tmp_path / "story.md"
    path.write_text(STORY)
    now_s = time.time()

    def hours_ago(hours):
        clock.setattr(time, "time_ns", lambda: int((now_s - hours * HOUR_S) * 1e9))

    with monkeypatch.context() as clock:
        hours_ago(5)
        with Document.open(path) as document:
            hours_ago(4)
            replace(document, "calm", "glassy")
            replace(document, "whale", "kraken")
            document.undo()
            hours_ago(3.9)
            replace(document, "rose", "rose up slowly")
            hours_ago(3)
            document.fork("bolder")
            replace(document, "late", "like thunder")
            hours_ago(2)
            document.open_fork("main")
            replace(document, "\nThe end.\n", "")
            document.save()
    return path


def panel_of(ui):
    return ui.app.docked(HistoryPanel)


def listing(ui):
    x = panel_of(ui).region.x
    return "\n".join(row[x:].rstrip() for row in ui.rows[:-2])


def said(ui):
    """The panel's words, run together, without its lanes and times."""
    return " ".join(re.sub(r"[│●◉○◆─╯╮▸]|\d\d:\d\d", " ", listing(ui)).split())


def page(ui):
    return "\n".join(row[: panel_of(ui).region.x] for row in ui.rows[:-2])


def marked(ui, role):
    return [text for _, _, text in ui.styled(role)]


async def test_rows_show_lanes_labels_and_words_and_moving_shows_each_version(path):
    async with running([path], size=(120, 40)) as ui:
        present = ui.text
        await ui.press("ctrl+t")
        lanes = [
            re.match(r"\W*", row)[0].strip() for row in listing(ui).splitlines() if re.search(r"\d:\d\d", row)
        ]
        assert lanes == ["◉", "│ ●", "●─╯", "●"] and "saved" in ui.status
        assert "main Land: cut “The end.”" in said(ui)
        assert "Land: changed to “like thunder”" in said(ui) and "Sea: added 3 words, cut 1" in said(ui)
        await ui.press("down")
        assert marked(ui, "added-word") == ["like thunder"] and "bolder as of" in ui.status
        await ui.press("end")
        assert "The sea was calm." in page(ui)
        await ui.type("xyz")
        await ui.press("escape")
        assert panel_of(ui) is None and ui.text == present and "glassy" in ui.screen


async def test_a_change_far_down_is_scrolled_to_and_the_cursor_is_kept(tmp_path):
    async with editing(tmp_path, "".join(f"Paragraph {n}.\n\n" for n in range(500))) as ui:
        replace(ui.app.document, "Paragraph 300.", "Paragraph 300, altered.")
        await ui.press("down", "ctrl+t")
        assert "Paragraph 300, altered." in page(ui)
        await ui.press("ctrl+t")
        assert ui.app.cursor == (1, 0) and "Paragraph 0." in ui.screen


async def test_a_row_unfolds_into_steps_and_dead_ends_and_folds_again(path):
    async with running([path], size=(120, 40)) as ui:
        await ui.press("ctrl+t", "down", "down")
        folded = listing(ui)
        await ui.press("right", "down")
        assert "undone" in listing(ui) and "A whale kraken rose." in page(ui)
        await ui.press("left")
        assert listing(ui) == folded and "A whale rose up slowly." in page(ui)
        await ui.press("u")
        assert "kraken" in listing(ui)


async def test_what_was_just_undone_can_be_unfolded(tmp_path):
    async with editing(tmp_path, STORY) as ui:
        await ui.type("oops")
        await ui.press("ctrl+z", "ctrl+t", "right")
        assert "oops# Sea" in page(ui)


async def test_restore_fork_and_name(path):
    async with running([path]) as ui:
        present = ui.text
        await ui.press("ctrl+t", "r")
        assert "as it is now" in ui.notices
        await ui.press("end", "n")
        await ui.type("bolder\n")
        assert "already names a fork" in ui.screen
        await ui.press("ctrl+u")
        await ui.type("[first/]\n")
        assert "★ [first/]" in listing(ui)
        await ui.press("r")
        assert ui.text == STORY and panel_of(ui) is None
        await ui.press("ctrl+z")
        assert ui.text == present
        await ui.press("ctrl+t", "end", "ctrl+k")
        await ui.type("afresh\n")
        assert (ui.app.buffer.fork, ui.text, len(ui.app.tabs), ui.app.modes) == ("afresh", STORY, 2, [])
        await ui.command("name-version")
        await ui.type("again\n")
        assert ui.app.document.text("again") == STORY


async def test_compare_and_merge_start_from_the_chosen_version(path):
    async with running([path]) as ui:
        await ui.press("ctrl+t", "down", "enter", "c")
        assert "thunder" in ui.screen and "late" in ui.screen and panel_of(ui) is None
        await ui.press("escape", "ctrl+t", "down", "m")
        assert "like thunder" in ui.text and "The end" not in ui.text
        await ui.press("ctrl+t")
        assert "merged bolder" in listing(ui)


async def test_filters_by_words_fork_and_section(path):
    async with running([path], size=(120, 40)) as ui:
        await ui.press("ctrl+end", "ctrl+t")
        await ui.type("/THUNDER\n")
        assert len(panel_of(ui).listed.rows) == 1 and marked(ui, "match") == ["thunder"]
        await ui.type("/narwhal\n")
        assert "No version matches." in listing(ui)
        await ui.press("down", "s", "r", "end", "right", "/", "backspace", "enter")
        assert len(panel_of(ui).listed.rows) == 4
        await ui.type("obolder\n")
        assert "thunder" in listing(ui) and "The end." not in listing(ui)
        await ui.type("osection\n")
        assert "of “Land”" in listing(ui) and "Sea:" not in listing(ui)
        assert "thunder" in listing(ui) and "The end." in listing(ui)
        await ui.type("oeverything\n")
        assert "Sea:" in listing(ui)


async def test_going_to_a_time_finds_the_step_within_a_sitting(path):
    async with running([path]) as ui:
        await ui.press("ctrl+t")
        await ui.type("gsoon\n")
        assert "That is not a time" in ui.screen
        await ui.press("ctrl+u")
        await ui.type("150 minutes ago\n")
        assert "like thunder" in page(ui)
        await ui.type("g237 minutes ago\n")
        assert "glassy" in page(ui) and "slowly" not in page(ui)
        await ui.type("glast year\n")
        assert "calm" in page(ui) and "begins later" in ui.notices


async def test_it_stays_open_while_writing_and_catches_up_without_ending_the_undo_step(path):
    async with running([path]) as ui:
        present = ui.text
        await ui.press("ctrl+t", "down", "tab", "ctrl+end")
        listed = panel_of(ui).listed
        await ui.type("seagulls")
        assert panel_of(ui).listed is listed and ui.text == present + "seagulls"
        await ui.until(lambda: "seagulls" in listing(ui))
        assert ui.app.buffer._step is not None
        await ui.press("ctrl+t", "down", "r")
        assert ui.text == present and not ui.app.modes
        await ui.until(lambda: "restored" in listing(ui))


async def test_it_follows_the_tab_and_outlives_a_closed_document(path, tmp_path):
    other = tmp_path / "other.md"
    other.write_text("Another text.\n")
    async with running([path, other]) as ui:
        await ui.press("ctrl+t", "tab", "f6")
        await ui.until(lambda: "Another text." in said(ui))
        await ui.press("alt+w")
        await ui.wheel(70, 5, 1)
        await ui.until(lambda: "bolder" in listing(ui))


async def test_an_outside_edit_appears_while_travelling(path):
    async with running([path]) as ui:
        await ui.press("ctrl+t", "down")
        path.write_text(ui.text + "From elsewhere.\n")
        await ui.until(lambda: "changed outside" in listing(ui))
        assert "like thunder" in page(ui)


async def test_mouse(path):
    async with running([path], size=(120, 40)) as ui:
        await ui.press("ctrl+t")
        await ui.click(*ui.find("like thunder"))
        assert "Morning came late like thunder." in page(ui)
        await ui.wheel(100, 5, 1)
        await ui.click(*ui.find("▸"), times=2)
        assert "kraken" in listing(ui)
        await ui.click(10, 2)
        assert not ui.app.modes and "Morning came late." in page(ui)
        await ui.click(*ui.find("the beginning"))
        assert "calm" in page(ui)
        await ui.click(*ui.find("✕"))
        assert panel_of(ui) is None and not ui.app.modes


async def test_only_a_page_is_read_and_a_long_scan_can_be_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(timeline, "SITTING_VERSIONS", 5)
    async with editing(tmp_path, STORY) as ui:
        for number in range(600):
            ui.app.document.edit((2, 0), (2, 0), f"w{number} ")
            ui.app.document.commit()
        await ui.press("ctrl+t")
        assert len(panel_of(ui).listed.rows) <= 13
        await ui.press("pagedown", "pagedown")
        assert "w549 w548" in listing(ui) and len(panel_of(ui).listed.rows) <= 25
        monkeypatch.setattr(dispatch, "_SLICE_S", 0)
        monkeypatch.setattr(dispatch, "_PROGRESS_AFTER_S", 0)
        ui.app.set_interval(0.01, lambda: ui.app.dispatcher.progress and ui.app.simulate_key("escape"))
        await ui.type("/w599\n")
        assert not panel_of(ui).listed.is_complete and "w599" in listing(ui)


async def test_a_version_that_cannot_be_read_does_not_end_the_editor(path, monkeypatch):
    def damaged(*arguments, **options):
        raise HistoryError("the history is damaged")

    async with running([path]) as ui:
        monkeypatch.setattr(Document, "summary", damaged)
        monkeypatch.setattr(Document, "view", damaged)
        await ui.press("ctrl+t", "down")
        assert "cannot be read" in listing(ui) and "damaged" in ui.notices
        await ui.press("escape")
        await ui.type("still here")
        assert "still here" in ui.text


@pytest.mark.parametrize("size", [(80, 24), (30, 6)])
async def test_many_forks_an_empty_text_and_no_colour(tmp_path, monkeypatch, size):
    monkeypatch.setenv("NO_COLOR", "1")
    async with editing(tmp_path, "", size=size) as ui:
        document = ui.app.document
        for number in range(12):
            document.fork(f"fork-{number}", at="main")
            document.edit((0, 0), (0, 0), f"\x1b[31m{number}")
        ui.app.buffer_changed()
        await ui.press("ctrl+t", "s")
        assert "no text" in ui.notices
        await ui.press("home", "pagedown", "end", "pageup", "home")
        assert "fork-11" in ui.status and "\x1b" not in ui.screen


async def test_quote_signs_added_by_a_rewrap_are_not_counted_as_words(tmp_path):
    async with editing(tmp_path, "> " + "word " * 40 + "end\n") as ui:
        await ui.press("alt+q", "ctrl+t")
        assert ui.text.count(">") == 3 and "the same words" in ui.screen and "+2" not in ui.screen
