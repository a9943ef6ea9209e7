"""Tabs, files, quitting, help, and what other views build on."""

import pytest

from editor.document import Document
from editor.ui.actions.go_to import sections_of, without_contents
from editor.ui.commands import COMMANDS, handler_of
from editor.ui.kit.modes import Action, Mode
from editor.ui.view.text_view import TextView
from tests.ui.helpers import editing, running


async def test_the_status_line_follows_forks_and_saves(tmp_path):
    async with editing(tmp_path, "one two\n") as ui:
        assert ui.status.split() == ["text.md", "main", "saved", "1:1", "2", "words", "UTF-8"]
        await ui.press("ctrl+k", *"bolder", "enter", *"new ")
        assert "bolder  file holds main" in ui.status and "1:5  3 words" in ui.status
        assert "text.md · main" in ui.rows[0] and "text.md · bolder" in ui.rows[0]
        await ui.press("ctrl+s", "f6")
        assert "main  file holds bolder" in ui.status
        assert (ui.text, ui.path.read_text()) == ("one two\n", "new one two\n")
        await ui.click(*ui.find("· bolder"))
        assert ui.app.buffer.fork == "bolder"


async def test_a_taken_fork_name_is_refused_in_the_prompt(tmp_path):
    async with editing(tmp_path, "text") as ui:
        await ui.press("ctrl+k", *"main", "enter")
        assert ui.app.modes and len(ui.app.tabs) == 1
        await ui.press("2", "enter")
        assert ui.app.buffer.fork == "main2"


async def test_cursor_tabs_and_undo_come_back(tmp_path):
    async with editing(tmp_path, "line\n" * 200) as ui:
        await ui.press(
            "ctrl+k", "b", "enter", "B", "f6", "ctrl+g", *"150:3", "enter", "X", "ctrl+s", "ctrl+q"
        )
        assert ui.app.is_leaving
    async with running([ui.path]) as ui:
        assert [(tab.buffer.fork, tab.cursor) for tab in ui.app.tabs] == [("main", (149, 3)), ("b", (0, 1))]
        assert "liXne" in ui.screen
        await ui.press("ctrl+z")
        assert ui.text == "line\n" * 200
    async with running([ui.path], line=90) as ui:
        assert ui.app.cursor == (89, 0) and ui.styled("cursor")


@pytest.mark.parametrize(
    ("answer", "file", "next_time"), [("s", "Xa", "Xa"), ("k", "a", "Xa"), ("l", "a", "a")]
)
async def test_quitting_with_unsaved_work(tmp_path, answer, file, next_time):
    async with editing(tmp_path, "a") as ui:
        await ui.press("X", "ctrl+q", "c")
        assert not ui.app.is_leaving
        version = ui.app.buffer.commit()
        await ui.press("ctrl+q", answer, "Y")
        assert ui.app.is_leaving
    assert ui.path.read_text() == file
    with Document.open(ui.path) as document:
        assert (document.text(), document.text(at=version)) == (next_time, "Xa")


async def test_without_history_quitting_promises_nothing(tmp_path):
    async with editing(tmp_path, "a", history=False) as ui:
        assert "no history" in ui.status
        await ui.press("ctrl+k", "enter", "X", "f6", "ctrl+q")
        assert "Discard" in ui.screen and "later" not in ui.screen
        await ui.press("d")
        assert ui.app.is_leaving


async def test_an_unnamed_buffer_asks_for_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken.md").write_text("precious")
    async with running([]) as ui:
        await ui.press(*"# Hi", "ctrl+s", *"nowhere/a.md", "enter")
        assert "no folder nowhere" in ui.screen
        await ui.press("ctrl+u", *"ta", "tab", "enter")
        assert "already a file" in ui.screen
        await ui.press("a", *"new.md", "enter")
        assert "new.md  main  saved" in ui.status
    assert [(tmp_path / name).read_text() for name in ("taken.md", "new.md")] == ["precious", "# Hi"]


@pytest.mark.parametrize(("answer", "next_time"), [("k", "a thought"), ("l", "")])
async def test_an_unnamed_buffer_can_be_kept_for_later(answer, next_time):
    async with running([]) as ui:
        await ui.press(*"a thought", "ctrl+q", answer)
        assert ui.app.is_leaving
    async with running([]) as ui:
        assert ui.text == next_time


async def test_saving_follows_links_and_keeps_the_mode(tmp_path):
    real, hard, link, far = (tmp_path / name for name in ("real", "hard", "link", "far"))
    real.write_text("a")
    real.chmod(0o750)
    hard.hardlink_to(real)
    link.symlink_to(real)
    far.symlink_to(link)
    async with running([far, real]) as ui:
        assert len(ui.app.tabs) == 1
        await ui.press("X", "ctrl+s")
    assert far.is_symlink() and link.is_symlink() and hard.samefile(real)
    assert (hard.read_text(), real.stat().st_mode & 0o777) == ("Xa", 0o750)


async def test_open_names_a_folder_as_a_book_and_opens_a_file_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.txt").write_text("other")
    async with editing(tmp_path, "first") as ui:
        await ui.press("ctrl+o", ".")
        assert "a book" in ui.screen
        await ui.press("backspace", *"other.txt", "enter", "f6", "ctrl+o", *"./other.txt", "enter")
        assert (ui.text, len(ui.app.tabs)) == ("other", 2)
        await ui.press("alt+w")
        assert (ui.text, len(ui.app.tabs)) == ("first", 1)
        assert "first" in ui.rows[0]


async def test_a_read_only_file_offers_another_name(tmp_path):
    path = tmp_path / "locked.md"
    path.write_text("a")
    path.chmod(0o444)
    async with running([path]) as ui:
        assert "read-only" in ui.status
        await ui.press("X", "ctrl+s", *str(tmp_path / "mine.md"), "enter")
    assert (path.read_text(), (tmp_path / "mine.md").read_text()) == ("a", "Xa")


async def test_reopen_and_save_in_another_encoding(tmp_path):
    async with editing(tmp_path, "да\n".encode("cp1251"), encoding="cp1252") as ui:
        await ui.press("ctrl+p", *"reopen", "enter", *"1251", "enter")
        assert ui.text == "да\n" and "1251" in ui.status
        await ui.press("ctrl+p", *"save in", "enter", *"1252", "enter", "c")
        assert "1251" in ui.status
        await ui.press("ctrl+p", *"save in", "enter", *"utf-8", "enter")
        assert ui.path.read_bytes() == "да\n".encode()


async def test_help_and_the_palette_list_every_command(tmp_path):
    (tmp_path / "book").mkdir()
    async with running([tmp_path / "book"], size=(100, len(COMMANDS) + 40)) as ui:
        await ui.press("f1")
        assert [command.id for command in COMMANDS.values() if command.title not in ui.screen] == []
        await ui.press("escape", "ctrl+p")
        assert [item.label for item in ui.app.modes[-1].shown] == [
            command.title for command in sorted(COMMANDS.values(), key=lambda command: bool(command.keys))
        ]
        await ui.press(*"line numbers", "enter")
        assert ui.rows[0].split()[-1] == "1"


def test_every_command_has_a_handler_and_keys_of_its_own():
    keys = [key for command in COMMANDS.values() for key in command.keys.split()]
    assert len(keys) == len(set(keys))
    assert all(
        callable(handler_of(name)) for name, command in COMMANDS.items() if ".history." not in command.handler
    )


async def test_a_docked_view_with_keys_marks_and_a_preview(tmp_path):
    class Beside(TextView, Mode):
        mode_title = "Beside"

        def actions(self):
            return [Action("escape q", "Close the view", self.leave, "close")]

        def leave(self):
            self.plait.end_preview()
            self.plait.pop_mode(self)
            self.plait.undock(self)

    async with editing(tmp_path, "".join(f"old {n}.\n" for n in range(500))) as ui:
        app = ui.app
        old = app.document.view(app.buffer.head)
        await ui.press(*"new")
        with app._context():
            view = Beside(old, app.document.markup, width=30)
            app.dock(view)
            app.push_mode(view)
        view.scroll_to_line(300)
        view.mark([(300, 301, "added")], [((301, 0), (301, 3), "removed-word")])
        app.preview(old, "an hour ago", line=100)
        await ui.press("x")
        assert "+ old 300." in ui.screen and "old 100." in ui.screen
        assert [text for _, _, text in ui.styled("removed-word")] == ["old"]
        assert "an hour ago" in ui.status and "esc close" in ui.footer
        await ui.press("f1")
        assert "Close the view" in ui.screen
        await ui.press("escape", "q", "!")
        assert "new!old 0." in ui.rows[0] and "old 300." not in ui.screen


@pytest.mark.parametrize(
    ("outside", "line", "fork"), [("", None, "b"), ("changed\n", None, "main"), ("", 1, "main")]
)
async def test_reopening_returns_to_the_tab_left_unless_the_file_is_wanted(tmp_path, outside, line, fork):
    async with editing(tmp_path, "text\n") as ui:
        await ui.press("ctrl+k", "b", "enter", "B", "ctrl+q")
    if outside:
        ui.path.write_text(outside)
    async with running([ui.path], line=line) as ui:
        assert ui.app.buffer.fork == fork
        assert ("file holds main" in ui.status) == ("You left off in “b”" in ui.notices) == (fork == "b")


async def test_open_also_returns_to_the_tab_left(tmp_path):
    async with editing(tmp_path, "text\n") as first:
        await first.press("ctrl+k", "b", "enter", "B", "ctrl+q")
    async with editing(tmp_path, "", name="other.md") as ui:
        await ui.press("ctrl+o", *str(first.path), "enter")
        assert (ui.text, len(ui.app.tabs)) == ("Btext\n", 3)


async def test_a_command_clears_stale_notices_but_not_an_unseen_warning(tmp_path, monkeypatch):
    async with editing(tmp_path, "text") as ui:
        ui.app.warn("A warning.")
        await ui.press("ctrl+d", *"nothing", "enter")
        assert "nothing" in ui.notices
        await ui.press("ctrl+s")
        assert ui.notices == "A warning."
        monkeypatch.setattr("editor.ui.kit.notices._SEEN_S", 0)
        await ui.press("X")
        assert ui.notices == "A warning."
        await ui.press("ctrl+s")
        assert not ui.notices


async def test_the_outline_leaves_out_a_table_of_contents(tmp_path):
    async with editing(tmp_path, "# One\n# Two\n# One\n\ntext\n\n# Two\n\nmore\n") as ui:
        await ui.press("ctrl+b", *"two", "enter")
        assert ui.app.cursor == (6, 0)


async def test_wrapped_and_last_entries_of_a_table_of_contents_are_left_out_too(tmp_path):
    long = "CHAPTER 2. Of the Many Ways in Which the Tide Comes In, and\nGoes Out."
    titles = ["CHAPTER 1. Rain.", long, "Epilogue"]
    text = "\n\n".join([*titles, "For my mother.", *(f"{title}\n\nWords." for title in titles)])
    async with editing(tmp_path, text, name="novel.txt") as ui:
        kept = without_contents(ui.app.document.sections(), ui.app.buffer)
        assert [each.first_line for each in kept] == [9, 13, 18]


async def test_a_heading_in_a_quote_is_in_the_outline_but_moves_with_its_section(tmp_path):
    first, second = "# One\n\n> Mind\n> # Tides\n> well.\n\n", "# Two\n\nmore\n\n"
    async with editing(tmp_path, first + second) as ui:
        await ui.press("ctrl+b", *"tides", "enter")
        assert ui.app.cursor == (3, 0)
        assert [each[2:] for each in await sections_of(ui.app)] == [(0, 6), (6, 11)]


async def test_long_names_leave_room_to_say_which_fork_the_file_holds(tmp_path):
    async with editing(tmp_path, "text", name="日本語" * 12 + ".md") as ui:
        await ui.press("ctrl+k", *"a" * 40, "1", "enter", "ctrl+s", "ctrl+k", *"b" * 40, "2", "enter")
        assert ".md" in ui.status and "b2  file holds …a" in ui.status and "a1" in ui.status
