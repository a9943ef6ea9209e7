"""The splice screen, and the proof that it shows."""

import random

import pytest

from editor.document import Document
from editor.ui.screens.splice.proof import Proof
from editor.ui.screens.timeline.panel import HistoryPanel
from tests.document.helpers import opened, replace
from tests.ui.helpers import running

STORY = "# Sea\n\nThe sea was calm.\n\nA whale rose.\n\n# Land\n\nMorning came late.\n\nThe end.\n"


@pytest.fixture
def path(tmp_path):
    with opened(tmp_path / "story.md", STORY) as document:
        document.fork("bolder")
        replace(document, "calm", "wild")
        replace(document, "A whale rose.\n\n", "")
        replace(document, "late", "like thunder")
    return tmp_path / "story.md"


def marked(ui, role):
    return "".join(text for _, _, text in ui.styled(role))


async def from_bolder(ui):
    await ui.command("splice")
    await ui.type("bolder\n")


async def test_from_the_panel_it_opens_at_the_change_and_one_undo_takes_it_back(path):
    async with running([path]) as ui:
        document, before = ui.app.document, ui.app.buffer.head
        await ui.press("ctrl+t", "up", "s")
        assert (marked(ui, "removed-word"), marked(ui, "added-word")) == ("late", "like thunder")
        assert "From bolder" in ui.screen and ui.text == STORY
        await ui.press("escape")
        assert "bolder as of" in ui.status and "History" in ui.screen
        await ui.press("s", "enter")
        assert ui.text == STORY.replace("late", "like thunder") and ui.app.cursor == (8, 13)
        assert document.entry().parents == [before, document.resolve("bolder")]
        assert not ui.app.modes and ui.app.docked(HistoryPanel) is None
        await ui.press("ctrl+z")
        assert ui.text == STORY


async def test_it_opens_at_the_cursor_and_a_section_replaces_its_counterpart(path):
    async with running([path], line=3) as ui:
        await from_bolder(ui)
        assert marked(ui, "added-word") == "wild"
        await ui.press("s")
        assert "A whale rose." in marked(ui, "removed") and "“Sea”" in ui.status
        await ui.press("enter")
        assert ui.text == STORY.replace("calm", "wild").replace("A whale rose.\n\n", "")


@pytest.mark.parametrize(
    ("keys", "inserted", "above"),
    [
        (["end"], "The end.\n\n", "A whale"),
        (["shift+down"], "The sea was wild.\n\n# Land\n\n", "A whale"),
        (["space", "up"], "# Sea\n\nThe sea was wild.\n\n", "A whale"),
        (["n", "]"], "Morning came like thunder.\n\n", "# Land"),
        (["p", "p", "[", "[", "["], "The sea was wild.\n\n", "# Sea"),
        (["o", "l", "a", "enter"], "# Land\n\nMorning came like thunder.\n\nThe end.\n\n", "A whale"),
    ],
)
async def test_inserting_what_is_picked_even_if_the_text_has_it(path, keys, inserted, above):
    async with running([path], line=3) as ui:
        await ui.press("right")
        await from_bolder(ui)
        await ui.press("tab", *keys, "enter")
        assert ui.text == STORY.replace(above, inserted + above)


async def test_the_outline_passes_over_a_table_of_contents(tmp_path):
    book = "Chapter 1. Sea\n\nChapter 2. Land\n\n\nChapter 1. Sea\n\nCalm.\n\nChapter 2. Land\n\nDry.\n"
    with opened(tmp_path / "book.txt", book) as document:
        document.fork("bolder")
        replace(document, "Calm", "Wild")
    async with running([tmp_path / "book.txt"]) as ui:
        await from_bolder(ui)
        await ui.type("osea")
        assert ui.screen.count("differs") == 1
        await ui.press("enter", "enter")
        assert ui.text == book.replace("Calm", "Wild")


async def test_a_deleted_paragraph_goes_back_where_it_stood(path):
    async with running([path]) as ui:
        ui.app.open_fork("bolder")
        await ui.command("splice")
        await ui.type("main\nn")
        assert "put back in its place" in ui.status
        await ui.press("enter")
        assert "wild.\n\nA whale rose.\n\n# Land" in ui.text


async def test_from_another_document_and_the_panel_says_which(path, tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_bytes(b"Buy rope.\r\n\r\nGulls overhead.\r\n")
    async with running([path, notes]) as ui:
        await ui.press("ctrl+end")
        await ui.command("splice")
        await ui.type("notes\n")
        await ui.press("end", "enter", "ctrl+t")
        assert ui.text == STORY + "\nGulls overhead.\n"
        assert "spliced from notes.txt" in ui.screen


async def test_mouse_picks_and_places(path):
    async with running([path]) as ui:
        await from_bolder(ui)
        await ui.click(*ui.find("Morning came like"), to=ui.find("The end."))
        assert "2 paragraphs" in ui.rows[0]
        x, y = ui.find("A whale rose.")
        await ui.click(x + 3, y)
        await ui.press("enter")
        assert ui.text == STORY.replace("# Land", "Morning came like thunder.\n\nThe end.\n\n# Land")


async def test_an_unknown_source_and_an_outside_edit_change_nothing(path):
    async with running([path]) as ui:
        await ui.command("splice")
        await ui.type("nowhere\n")
        assert "nowhere" in ui.notices and not ui.app.modes
        await from_bolder(ui)
        await ui.press("n")
        path.write_text("New first line.\n\n" + STORY)
        await ui.until(lambda: "New first" in ui.text)
        await ui.press("enter")
        assert ui.text == "New first line.\n\n" + STORY and "nothing was spliced" in ui.notices
        assert not ui.app.modes


async def test_the_history_is_offered_as_a_source(path):
    async with running([path]) as ui:
        await ui.command("splice")
        await ui.type("history\n")
        assert ui.app.modes == [ui.app.docked(HistoryPanel)]


def words_left(proof, without):
    """The proof's words, but for those that lines or spans mark as "added" or as "removed"."""
    lines = [list(line) for line in proof.iter_lines()]
    assert len(lines) == proof.line_count
    reworded = set()
    for start, end, role in proof.word_marks:
        reworded.update((start[0], end[0]))
        for index in range(start[0], end[0] + 1) if role == f"{without}-word" else ():
            low, high = start[1] * (index == start[0]), end[1] if index == end[0] else len(lines[index])
            lines[index][low:high] = " " * (high - low)
    for first, stop, role in proof.line_marks:
        if role == without and reworded.isdisjoint(range(first, stop)):
            lines[first:stop] = [[]] * (stop - first)
    return " ".join(map("".join, lines)).split()


@pytest.mark.parametrize("seed", range(60))
def test_a_proof_reads_as_the_text_before_and_as_the_text_after(seed):
    rng = random.Random(seed)
    paragraphs = [
        "".join(f"p{n}w{word}" + rng.choice(" \n ") for word in range(rng.randint(1, 9))).strip()
        for n in range(7)
    ]
    with Document.open(None, history=False) as document:
        document.edit((0, 0), (0, 0), "\n\n".join(paragraphs) + rng.choice(["", "\n", "\n\n"]))
        document.fork("side")
        for word in rng.sample(document.text().split(), 5):
            replace(document, word, rng.choice(["new", "two new", "split\n\nhere"]))
        document.open_fork("main")

        def some_lines(at, least):
            count = document.view(at).paragraph_count
            start = rng.randint(0, count - least)
            return document.lines_of(paragraphs=(start, rng.randint(start + least, count)), at=at)

        lines = some_lines("side", 1)
        onto = document.counterpart("side", lines) if seed % 2 else some_lines("main", 0)
        proof = Proof(
            document.view("main"), onto, document.preview_splice("side", lines, onto), document.markup
        )
        assert words_left(proof, "added") == document.text().split()
        document.splice("side", lines, onto)
        assert words_left(proof, "removed") == document.text().split()


@pytest.mark.parametrize("keys", [["ctrl+t", "down", "s"], ["ctrl+p", *"splice", "enter", "enter"]])
async def test_it_opens_on_a_paragraph_that_differs(path, keys):
    with Document.open(path) as document:
        replace(document, "late", "like thunder")
        document.open_fork("bolder")
        replace(document, "The end.", "Then it was all over and done.")
        document.open_fork("main")
        replace(document, "The end.", "Then it was all over and done.")
        document.save()
    async with running([path], line=9) as ui:
        await ui.press(*keys)
        assert "From bolder" in ui.screen and "no change" not in ui.screen


async def test_the_panes_do_not_scroll_past_the_end(tmp_path):
    with opened(tmp_path / "long.md", "".join(f"Line {n}.\n\n" for n in range(50)) + "Last.") as document:
        document.fork("bolder")
        replace(document, "Last", "Last of all")
    async with running([tmp_path / "long.md"]) as ui:
        await from_bolder(ui)
        assert ui.rows[-3].count("Last of all") == 2


@pytest.mark.parametrize(
    ("old", "new", "differing"),
    [
        ("A whale rose.\n\n", "", ["Sea"]),
        ("\nThe end.\n", "", ["Land"]),
        ("\n# Land\n\nMorning came late.\n\nThe end.\n", "", []),
        ("late", "soon", ["Land"]),
    ],
)
async def test_the_outline_says_which_sections_differ(tmp_path, old, new, differing):
    with opened(tmp_path / "story.md", STORY) as document:
        document.fork("bolder")
        replace(document, old, new)
    async with running([tmp_path / "story.md"]) as ui:
        await from_bolder(ui)
        await ui.press("o")
        listed = [row.split("│")[1].split() for row in ui.rows if row.count("│") == 2]
        assert [words[0] for words in listed if "differs" in words] == differing


async def test_a_thorough_rewrite_is_shown_whole_rather_than_word_by_word(tmp_path):
    old = "She reached the quay " + "with time to spare and looked for her ticket in a book, " * 3 + "alone."
    with opened(tmp_path / "story.md", old) as document:
        document.fork("bolder")
        replace(document, old, "She reached the quay late and wept.")
    async with running([tmp_path / "story.md"]) as ui:
        await from_bolder(ui)
        assert ui.screen.count("She reached the quay late and wept.") == 2
