"""The review, comments, and sending and receiving, on screen."""

import os
import random

from editor import Book, Document
from tests.ui.helpers import editing, running

BASE = "# One\n\nThe cat sat on the old mat.\n\nIt was late.\n\n# Two\n\nIt rained all day long.\n"


def with_fork(path):
    path.write_text(BASE)
    with Document.open(path) as document:
        document.fork("edits")
        for author, line, start, stop, words in (
            ("Ann", 2, 19, 23, ""),
            ("Ann", 2, 4, 7, "dog"),
            ("Bo", 8, 3, 9, "poured"),
            ("Bo", 4, 12, 12, "\n\nThe clock struck nine."),
        ):
            document.author = author
            document.edit((line, start), (line, stop), words)
        document.open_fork("main")
    return [path]


async def begin(ui):
    await ui.command("review")
    await ui.press("enter")


async def test_a_review_is_stopped_resumed_and_ends_as_one_merge(tmp_path):
    paths = with_fork(tmp_path / "a.md")
    async with running(paths) as ui:
        await begin(ui)
        assert "The cat dog sat on the old mat." in ui.screen
        assert "Ann  reworded" in ui.screen
        await ui.press("e")
        await ui.type("fox\n")
        await ui.press("a", "u", "r", "escape")
        assert ui.text == BASE
    async with running(paths) as ui:
        await begin(ui)
        assert "change 3 of 4" in ui.screen
        assert "The fox sat on the old mat." in ui.screen
        await ui.press("e", "end")
        await ui.type(" Twice.")
        await ui.press("ctrl+s", "enter")
        assert "not decided on 1 change" in ui.screen
        await ui.press("a")
        assert ui.text == BASE.replace("cat", "fox").replace("rained", "poured").replace(
            "late.", "late.\n\nThe clock struck nine. Twice."
        )
        await ui.press("ctrl+z")
        assert ui.text == BASE


async def test_many_are_decided_by_author_or_by_section(tmp_path):
    async with running(with_fork(tmp_path / "a.md")) as ui:
        await begin(ui)
        await ui.press("m")
        await ui.type("accept ann\n")
        await ui.press("m")
        await ui.type("reject one\n")
        assert "3 of 4 decided" in ui.status
        await ui.press("a", "enter")
        assert ui.text == BASE.replace("cat", "dog").replace("old ", "").replace("rained", "poured")


async def test_an_outside_edit_during_a_review_is_not_lost(tmp_path):
    async with running(with_fork(tmp_path / "a.md")) as ui:
        await begin(ui)
        await ui.press("r", "r", "r", "a")
        ui.path.write_text("Preface.\n\n" + BASE)
        await ui.until(lambda: "Preface" in ui.text)
        await ui.press("enter")
        assert "changed meanwhile" in ui.notices
        await ui.press("enter")
        assert ui.text == "Preface.\n\n" + BASE.replace("rained", "poured")


async def test_a_comment_is_added_tinted_followed_answered_and_resolved(tmp_path):
    async with editing(tmp_path, BASE) as ui:
        await ui.press("down", "down", "ctrl+right", "right", "right", "f8")
        await ui.type("Whose?\n")
        await ui.until(lambda: ui.styled("commented"))
        assert "Whose?" in ui.status
        await ui.press("home")
        await ui.type("Well.\nSo. ")
        assert [text for *_, text in ui.styled("commented")] == ["cat"]
        await ui.press("shift+f8", "a")
        await ui.type("Mine.\n")
        assert ": Mine." in ui.screen
        await ui.press("r", "enter")
        assert ui.app.cursor == (3, 8)
        await ui.until(lambda: not ui.styled("commented"))
        assert [(each.resolved, len(each.replies)) for each in ui.app.document.comments()] == [(True, 1)]


async def test_a_book_is_sent_and_received_into_a_review(tmp_path):
    (folder := tmp_path / "book").mkdir()
    (folder / "1.md").write_text("# One\n\nThe cat sat on the old mat.\n")
    (folder / "2.md").write_text("# Two\n\nIt rained all day long.\n")
    async with running([folder]) as ui:
        await ui.command("send")
        await ui.type(f"{tmp_path}/copy.md\n")
        copy = tmp_path / "copy.md"
        copy.write_text(copy.read_text().replace("cat", "dog").replace("rained", "poured"))
        await ui.command("receive")
        await ui.type(f"{copy}\n")
        await ui.type("Ann Lee\n")
        await ui.press("r")
        assert "2.md › Two" in ui.screen and "Ann Lee" in ui.screen
        assert ui.status.split()[0] == "2.md"
        await ui.press("a", "enter")
    assert "cat" in (folder / "1.md").read_text()
    assert "poured" in (folder / "2.md").read_text()


async def test_a_comment_is_tinted_in_the_chapter_that_its_words_moved_to(tmp_path):
    (tmp_path / "1.md").write_text("# One\n\nRain fell.\n")
    (tmp_path / "2.md").write_text(BASE)
    with Book.open(tmp_path) as book:
        book.add_comment("2.md", (2, 4), (2, 7), "Whose?")
        book.move_lines("2.md", (2, 4), "1.md", 2)
    async with running([tmp_path]) as ui:
        await ui.until(lambda: ui.styled("commented"))
        assert [text for *_, text in ui.styled("commented")] == ["cat"]


async def test_random_keys_in_a_review_change_nothing_before_it_ends(tmp_path):
    rng = random.Random(5)
    keys = ["a", "r", "u", "backspace", "tab", "up", "down", "pageup", "pagedown", "home", "end", "c"]
    path = tmp_path / "a.md"
    with_fork(path)
    with Document.open(path) as document:
        document.add_comment((2, 4), (2, 7), "[bold]Whose?")
        document.open_fork("edits").move_lines(0, 2, 8)
        document.open_fork("main")
    async with running([path]) as ui:
        await begin(ui)
        assert "[bold]Whose?" in ui.screen
        assert "moved from here" in ui.screen
        for size in (20, 6), (5, 3), (120, 40):
            await ui.resize(*size)
            for _ in range(4):
                await ui.press(*rng.choices(keys, k=12))
                await ui.click(rng.randrange(size[0]), rng.randrange(1, size[1] - 1))
        assert ui.text == BASE


async def test_a_footnote_is_decided_with_its_mark(tmp_path):
    (path := tmp_path / "a.md").write_text(BASE)
    with Document.open(path) as document:
        document.fork("edits")
        document.edit((9, 0), (9, 0), "\n[^1]: A tabby.\n\n[^2]: In June.\n")
        document.edit((8, 23), (8, 23), "[^2]")
        document.edit((2, 7), (2, 7), "[^1]")
        document.open_fork("main")
    async with running([path]) as ui:
        await ui.command("forks")
        await ui.press("pageup")
        await ui.press(*["down"] * [each.name for each in ui.app.document.forks()].index("edits"), "v")
        assert "goes with change 3" in ui.screen
        await ui.press("e")
        assert "Added in: The cat[…] sat on the old mat." in ui.screen
        await ui.press("escape", "r", "u")
        assert "0 of 4 decided" in ui.status
        await ui.press("r", "a", "enter")
        assert ui.text == BASE.replace("long.", "long.[^2]") + "\n[^2]: In June.\n"


async def test_a_comment_from_another_process_is_tinted(tmp_path):
    async with editing(tmp_path, BASE) as ui:
        marks = ui.app.comment_marks
        ui.app.document.flush()
        marks.work()
        assert marks._tints not in ui.app.editor.decorations
        with Document.open(ui.path) as other:
            other.add_comment((2, 4), (2, 7), "Whose?")
        await ui.until(lambda: ui.styled("commented"))
        assert [text for *_, text in ui.styled("commented")] == ["cat"]


async def test_a_return_is_offered_only_under_a_name_like_the_texts(tmp_path):
    for name in "text-ann.docx", "taxes.docx":
        (tmp_path / name).write_text("")
    os.utime(tmp_path / "text-ann.docx", (1, 1))
    async with editing(tmp_path, BASE) as ui:
        await ui.command("receive")
        assert "text-ann.docx" in ui.screen
        await ui.press("enter")
        assert ui.notices
        assert len(ui.app.document.forks()) == 1


async def test_a_comment_whose_words_are_cut_says_so_and_returns_with_them(tmp_path):
    async with editing(tmp_path, BASE) as ui:
        await ui.press("down", "down", "ctrl+right", "right", "right", "f8")
        await ui.type("Whose?\n")
        await ui.press("backspace", "backspace", "backspace")
        ui.app.buffer.commit()
        await ui.until(lambda: "on words now gone: Whose?" in ui.status)
        await ui.press("ctrl+z")
        await ui.until(
            lambda: [text for *_, text in ui.styled("commented")] in (["cat"], ["at"])
        )  # less the cursor
