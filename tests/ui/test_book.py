"""A folder of chapters in the editor."""

import pytest

from editor import Book
from editor.errors import BadRequest
from editor.ui.book.reshape import name_after
from editor.ui.launch import open_tabs
from tests.ui.helpers import running

CHAPTERS = {
    "1.md": "# Quay\n\nAda reached the quay at dawn.\n\n## Ticket\n\nHer ticket was in the book.\n",
    "2.md": "# Crossing\n\nThe boat rolled, and Ada read on.\n\n## Fog\n\nThe island hid until noon.\n",
    "3.md": "# Island\n\nNobody met Ada at the pier.\n\n## Chapel\n\nA dog followed her uphill.\n",
    "4.md": "# Home\n\nShe stayed for good.\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "ferry").mkdir()
    for name, text in CHAPTERS.items():
        (tmp_path / "ferry" / name).write_text(text)
    return tmp_path / "ferry"


def files(folder):
    return {path.name: path.read_text() for path in sorted(folder.iterdir())}


async def choose(ui, command_id, *answers):
    await ui.command(command_id)
    for answer in answers:
        await ui.type(f"{answer}\n")


async def append(ui, chapter, text):
    await choose(ui, "go-to-chapter", chapter)
    await ui.press("ctrl+end")
    await ui.paste(text)


async def test_another_ending_is_forked_spliced_from_merged_and_found_again(folder):
    async with running([folder], size=(120, 40)) as ui:
        await choose(ui, "fork", "storm")
        for chapter in "2.md", "3.md", "4.md":
            await append(ui, chapter, f"\nA storm broke over {chapter[0]}.\n")
        await ui.press("f4", "a", "enter")
        await ui.paste("# Wreck\n\nOnly the book came ashore.\n")
        await ui.command("forks")
        await ui.press("up", "enter")
        assert files(folder) == CHAPTERS
        assert "4.md" in ui.status and "main" in ui.status and "Wreck" not in ui.screen
        await append(ui, "1.md", "\nShe nearly missed it.\n")
        await choose(ui, "splice", "storm", "3.md")
        await ui.press("s")
        await ui.press("o")
        await ui.type("Chapel\n\n")
        assert ui.text == CHAPTERS["3.md"] + "\nA storm broke over 3.\n"
        await choose(ui, "merge", "storm")
        assert "Merged storm: 2 chapters edited, 1 added" in ui.notices
        await ui.press("ctrl+s")
    assert files(folder) == {
        "1.md": CHAPTERS["1.md"] + "\nShe nearly missed it.\n",
        **{f"{n}.md": CHAPTERS[f"{n}.md"] + f"\nA storm broke over {n}.\n" for n in (2, 3, 4)},
        "5.md": "# Wreck\n\nOnly the book came ashore.\n",
    }
    async with running([folder], size=(120, 40)) as ui:
        assert "3.md" in ui.status
        await ui.until(lambda: "Wreck" in ui.screen)
        await ui.press("ctrl+t")
        for words in (
            "merged storm",
            "spliced from storm",
            " storm ",
            "Added 5.md",
            "and 2 more",
            "the beginning",
        ):
            assert words in ui.screen


async def test_the_list_and_the_status_line_count_chapters_sections_and_the_book(folder):
    async with running([folder]) as ui:
        await ui.until(lambda: "book 46" in ui.status and "Ticket" in ui.rows[2])
        assert [row[:24].split() for row in ui.rows[1:4]] == [
            ["▌Quay", "14"],
            ["▌", "Ticket", "7"],
            ["Crossing", "14"],
        ]
        await ui.press("ctrl+end")
        await ui.type("Two more")
        assert "16 words, book 48" in ui.status
        await ui.press("f4", "down", "down", "right", "down", "enter")
        assert "2.md" in ui.status and ui.app.cursor == (4, 0) and "• 1 unsaved" in ui.status
        await ui.click(*ui.find("Home"))
        assert ui.text == CHAPTERS["4.md"]
        await ui.press("f4", "f4")
    async with running([folder]) as ui:
        assert ui.text == CHAPTERS["4.md"] and "chapters" not in ui.rows[0]


async def test_each_change_of_shape_is_made_from_the_list_and_undone_with_one_key(folder):
    async with running([folder]) as ui:

        async def undone():
            await ui.press("ctrl+z")
            assert files(folder) == CHAPTERS

        await ui.press("f4", "r")
        await ui.type("0-quay\n")
        assert list(files(folder)) == ["0-quay.md", "2.md", "3.md", "4.md"] and "0-quay.md" in ui.status
        await undone()
        await ui.press("]", "]")
        assert ui.app.desk.book.paths() == ["2.md", "3.md", "1.md", "4.md"]
        await ui.press("ctrl+z")
        await undone()
        await ui.press("home", "j", "j")
        assert "2.md" not in files(folder) and "The boat rolled" in ui.text
        await undone()
        await ui.press("home", "d", "d")
        assert "1.md" not in files(folder) and ui.text == CHAPTERS["2.md"]
        await undone()
        await ui.press("home", "enter", "ctrl+home", *["down"] * 4, "f4", "s", "enter")
        assert ui.text == files(folder)["1b.md"] == "## Ticket\n\nHer ticket was in the book.\n"
        await undone()
        await ui.press("ctrl+y")
        assert "1b.md" in files(folder)


async def test_replacing_in_the_book_is_previewed_and_is_one_undo_step(folder):
    async with running([folder]) as ui:
        await ui.press("f9")
        await ui.type("Ada\tInés\n")
        assert "3 matches in 3 chapters" in ui.screen and files(folder) == CHAPTERS
        await ui.press("down", "space", "enter")
        replaced = {name: text.replace("Ada", "Inés") for name, text in CHAPTERS.items()}
        assert files(folder) == replaced | {"2.md": CHAPTERS["2.md"]}
        await ui.type("So")
        await ui.press("ctrl+z", "ctrl+z")
        assert files(folder) == CHAPTERS and ui.text == CHAPTERS["1.md"]
        await ui.press("ctrl+y")
        await append(ui, "4.md", "Later.")
        await choose(ui, "go-to-chapter", "1.md")
        await ui.press("ctrl+z")
        assert "Other chapters have changed" in ui.notices and "Inés" in ui.text
        await ui.press("f9")
        await ui.type("dog\n\n")
        assert "3.md" in ui.status and ui.app.buffer.between(*ui.app.tab.place.selection) == "dog"


async def test_search_finds_and_brings_back_what_other_chapters_lost(folder):
    with Book.open(folder) as book:
        book.remove("4.md")
        book.document("3.md").edit((6, 0), (7, 0), "")
        book.save()
    async with running([folder]) as ui:
        await ui.press("ctrl+r")
        await ui.type("dog followed\n")
        assert "3.md" in ui.status and "A dog followed her uphill." in ui.screen
        await ui.press("enter")
        assert "3.md" in ui.status and "A dog followed her uphill." in ui.text
        await ui.press("ctrl+home", "ctrl+r")
        await ui.type("for good")
        await ui.press("ctrl+y")
        assert ui.text.startswith("She stayed for good.\n\n# Island")


async def test_a_paragraph_from_another_chapter_has_its_wordings(folder):
    with Book.open(folder) as book:
        book.document("2.md").edit((2, 9), (2, 15), "pitched")
        book.move_lines("2.md", (2, 4), "1.md", 2)
    async with running([folder]) as ui:
        await ui.press("down", "down", "ctrl+l")
        assert "in 2.md" in ui.screen
        await ui.press("down", "enter")
        assert ui.text.startswith("# Quay\n\nThe boat rolled, and Ada read on.\n\nAda reached")


async def test_the_timeline_shows_any_chapter_and_restores_the_book_or_one_chapter(folder):
    async with running([folder], size=(120, 40)) as ui:
        await choose(ui, "name-version", "clean")
        await append(ui, "2.md", "Gulls came.")
        await append(ui, "3.md", "Rain fell on everything.")
        await ui.press("ctrl+t")
        assert "3.md" in ui.status and "and 1 more" in ui.screen
        await ui.press("]")
        assert "2.md" in ui.status and "Gulls came." in ui.screen
        await ui.type("bHome\n")
        assert "She stayed for good." in ui.screen
        await ui.type("oThis chapter\n")
        assert "History of 3.md" in ui.screen and "Gulls" not in ui.screen
        await ui.press("end", "r")
        assert ui.text == CHAPTERS["3.md"] and "Gulls" in ui.app.desk.book.text()
        await ui.press("ctrl+t", "end", "r")
        assert "Restored the whole book to clean" in ui.notices
        assert ui.app.desk.book.text() == ui.app.desk.book.text("clean")


@pytest.fixture
def forked(folder):
    with Book.open(folder) as book:
        book.fork("storm")
        book.document("3.md").edit((2, 0), (2, 6), "Everybody")
        book.add("5.md", "# Wreck\n")
        book.switch("main")
    return folder


async def test_comparing_books_takes_a_difference_or_a_chapter(forked):
    async with running([forked]) as ui:
        await choose(ui, "compare", "storm")
        assert "A chapter only in storm" in ui.screen and "3.md" in ui.screen
        await ui.press("t")
        assert "Everybody met" in ui.text
        await ui.press("t")
        assert files(forked)["5.md"] == "# Wreck\n" and "The two are the same now." in ui.screen
        await ui.press("ctrl+z")
        assert "5.md" not in files(forked)


async def test_a_conflict_in_another_chapter_is_settled_and_the_merge_undone(forked):
    (forked / "3.md").write_text(CHAPTERS["3.md"].replace("Nobody", "Somebody"))
    before = files(forked)
    async with running([forked]) as ui:
        await choose(ui, "merge", "storm")
        assert "In 3.md, line 3" in ui.screen and files(forked) == before
        await ui.press("e", "ctrl+a")
        await ui.type("A cat met her.")
        await ui.press("ctrl+s", "enter")
        assert "A cat met her.\n" in files(forked)["3.md"] and "5.md" in files(forked)
        await ui.press("ctrl+z")
        assert files(forked) == before


@pytest.mark.parametrize(("key", "in_file", "in_book"), [("s", 2, 2), ("k", 0, 2), ("l", 0, 0)])
async def test_quitting_asks_once_for_all_chapters(folder, key, in_file, in_book):
    async with running([folder]) as ui:
        await append(ui, "2.md", "New.")
        await append(ui, "3.md", "New.")
        await ui.press("shift+f6", "ctrl+q")
        assert "not saved in 2.md, 3.md" in ui.screen
        await ui.press(key)
        assert ui.app.is_leaving
    assert "".join(files(folder).values()).count("New.") == in_file
    with Book.open(folder) as book:
        assert book.text().count("New.") == in_book


async def test_the_tab_follows_a_switch_made_elsewhere(forked):
    with Book.open(forked) as book:
        book.switch("storm")
    async with running([forked, forked / "5.md"]) as ui:
        assert len(ui.app.tabs) == 1 and ui.text == "# Wreck\n"
        with Book.open(forked) as other:
            other.switch("main")
        await ui.until(lambda: "4.md" in ui.status and "main" in ui.status)


async def test_chapters_are_changed_renamed_and_deleted_outside(folder, monkeypatch):
    monkeypatch.setattr("editor.ui.book.desk._SURVEY_EVERY_S", 0.0)
    async with running([folder]) as ui:
        await append(ui, "2.md", "Typed here.")
        (folder / "2.md").write_text(CHAPTERS["2.md"].replace("rolled", "pitched"))
        await ui.until(lambda: "pitched" in ui.text)
        (folder / "2.md").rename(folder / "9.md")
        await ui.until(lambda: ui.app.desk.chapters[-1].path == "9.md")
        assert "9.md" in ui.status and ui.text.endswith("Typed here.")
        (folder / "9.md").unlink()
        await ui.until(lambda: "4.md" in ui.status)
        assert "9.md is no longer in the book" in ui.notices
        assert [each.path for each in ui.app.desk.book.search("Typed here")] == ["9.md"]


async def test_saving_brings_up_a_chapter_whose_file_clashes(folder):
    async with running([folder]) as ui:
        await append(ui, "4.md", "")
        await ui.press("left", "left", "ctrl+w")
        await ui.type("ever")
        await choose(ui, "go-to-chapter", "1.md")
        (folder / "4.md").write_text(CHAPTERS["4.md"].replace("good", "lunch"))
        await ui.press("ctrl+s")
        assert "Something else has written 4.md" in ui.screen
        await ui.press("m", "b", "enter", "ctrl+s")
        assert "ever" in files(folder)["4.md"] and "lunch" in files(folder)["4.md"]
        assert [fork.name for fork in ui.app.whole.forks()] == ["main"]


async def test_an_unsettled_outside_edit_is_taken_up_on_reopening(folder):
    with Book.open(folder) as book:
        book.commit()
        book.document("4.md").edit((2, 15), (2, 19), "ever")
        (folder / "4.md").write_text(CHAPTERS["4.md"].replace("good", "lunch"))
        book.poll(merge=True)
        book.poll(merge=True)
    async with running([folder, folder / "4.md"]) as ui:
        await ui.until(lambda: "where you have unsaved work" in ui.notices)
        assert "for ever" in ui.text and [fork.name for fork in ui.app.whole.forks()] == ["main"]


async def test_a_read_only_chapter_stops_a_switch_and_says_so(forked, monkeypatch):
    monkeypatch.setattr(
        "editor.disk.files.is_writable", lambda path: path.name != "3.md"
    )  # root ignores modes
    async with running([forked]) as ui:
        await ui.command("forks")
        await ui.press("down", "enter")
        assert "3.md is read-only" in ui.notices and "main" in ui.status and files(forked) == CHAPTERS


async def test_the_list_shows_only_beside_its_book(folder, tmp_path):
    async with running([tmp_path / "note.md", folder]) as ui:
        assert "Quay" not in ui.screen
        await ui.press("f6")
        assert "4 chapters" in ui.rows[1] and "ferry/" in ui.rows[0]
        await ui.command("close-tab")
        await ui.press("f4")
        assert "Quay" not in ui.screen and "That is for books" in ui.notices


async def test_an_empty_folder_gets_its_first_chapter(tmp_path):
    (folder := tmp_path / "new").mkdir()
    async with running([folder]) as ui:
        await ui.press("f4", "a", "enter")
        await ui.type("Begun")
        await ui.press("ctrl+s")
        assert files(folder) == {"01.md": "Begun"}
        await ui.press("f4", "d", "d")
        assert "no chapters yet" in ui.status
        await ui.press("ctrl+z")
        assert ui.text == "Begun"


def test_a_book_is_not_opened_without_a_history(folder):
    with pytest.raises(BadRequest, match="open one chapter alone"):
        open_tabs([folder], history=False)
    assert not Book.has_history(folder)


@pytest.mark.parametrize(
    ("path", "paths", "offered"),
    [
        ("part/ch09-fog.tex", ["part/ch09-fog.tex"], "part/ch10.tex"),
        ("01.md", ["01.md", "02-fog.md"], "01b.md"),
        ("01b.md", ["01.md", "01b.md", "02.md"], "01c.md"),
        ("fog.md", ["fog.md", "fog-2.md"], "fog-3.md"),
    ],
)
def test_the_name_offered_for_a_new_chapter(path, paths, offered):
    assert name_after(path, paths) == offered


async def test_a_folder_is_opened_as_a_book_from_the_list_of_files(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    async with running([folder / "2.md"], size=(120, 40)) as ui:
        await ui.press("ctrl+o")
        await ui.type("ferry/3")
        await ui.press("ctrl+b")
        assert "Close 2.md first" in ui.screen
        await ui.press("escape", "ctrl+n", "f5", "alt+w", "ctrl+o")
        await ui.type("./ferry\n")
        assert "4 chapters" in ui.screen and ui.text == CHAPTERS["1.md"]


async def test_compare_calls_a_paragraph_that_went_to_another_chapter_moved(folder):
    with Book.open(folder) as book:
        book.name("draft")
        book.move_lines("1.md", (2, 4), "3.md", 2)
    async with running([folder], size=(80, 24)) as ui:
        await choose(ui, "compare", "draft")
        assert "Moved to 3.md, line 3" in ui.screen and "Moved from 1.md, line 3" in ui.screen
        await ui.press("t")
        assert "take the other in 3.md" in ui.notices and ui.text == CHAPTERS["1.md"]


async def test_a_search_begun_in_the_list_of_chapters_takes_the_letters(folder):
    async with running([folder], size=(120, 40)) as ui:
        await ui.press("f4", "f9", *"Ada read")
        assert any(row.split()[:3] == ["Find", "Ada", "read"] for row in ui.rows)
        assert files(folder) == CHAPTERS
