"""The list of forks."""

from tests.ui.helpers import editing


def forks(ui):
    return [(fork.name, fork.archived) for fork in ui.app.document.forks()]


async def test_open_rename_archive_and_bring_back(tmp_path):
    async with editing(tmp_path, "One.\n") as ui:
        await ui.press("ctrl+k")
        await ui.type("bolder\nTwo. ")
        await ui.command("forks")
        await ui.type("rmain\n")
        assert "already names a fork" in ui.screen
        await ui.press("ctrl+u")
        await ui.type("[wild]\n")
        assert ui.app.buffer.fork == "[wild]" and "◉ [wild]" in ui.screen
        await ui.press("a")
        assert forks(ui) == [("main", False), ("[wild]", True)] and "bring back" in ui.footer
        assert [tab.buffer.fork for tab in ui.app.tabs] == ["main"]
        await ui.press("a")
        assert forks(ui) == [("main", False), ("[wild]", False)]
        await ui.press("enter")
        assert ui.text == "Two. One.\n" and len(ui.app.tabs) == 2 and not ui.app.modes


async def test_the_fork_in_the_file_is_not_archived_and_the_last_tab_never_closes(tmp_path):
    async with editing(tmp_path, "One.\n") as ui:
        await ui.command("forks")
        await ui.press("a")
        assert "the file holds 'main'" in ui.notices and forks(ui) == [("main", False)]
        await ui.type("nside\n")
        await ui.press("f5", "alt+w")
        assert [tab.buffer.fork for tab in ui.app.tabs] == ["side"]
        await ui.command("forks")
        await ui.press("a")
        assert [tab.buffer.fork for tab in ui.app.tabs] == ["main"] and not ui.app.is_leaving
        await ui.click(*ui.find("archived ·"))
        assert ui.app.buffer.fork == "side" and forks(ui) == [("main", False), ("side", False)]
