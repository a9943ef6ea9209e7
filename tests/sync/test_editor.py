"""The editor syncs by itself."""

import asyncio
import threading

import pytest

from editor import Document
from editor.sync.remotes.folder import FolderRemote
from editor.ui import idle, syncing
from editor.ui.app import PlaitApp
from editor.ui.config import load_config
from editor.ui.launch import open_tabs
from tests.sync.machines import STORY
from tests.ui.helpers import Ui
from tests.ui.terminal import Terminal


@pytest.fixture
def edit(monkeypatch):
    monkeypatch.setattr(idle, "_POLL_S", 0.01)
    monkeypatch.setattr(syncing, "SEND_AFTER_POLLS", 10)

    async def edit(machine, sitting):
        app = PlaitApp(open_tabs([machine.use().path]), load_config())
        try:
            async with app.run_test(size=(100, 24)) as pilot:
                await sitting(Ui(app, pilot, machine.path))
        finally:
            (app.desk or app.document).close()

    return edit


async def until(ui, condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.01)
            await ui.settle()


async def test_work_arrives_on_opening_with_the_cursor_kept_and_leaves_at_rest(pair, edit):
    desktop, laptop = pair
    desktop.reword("# The quay", "A motto.\n\n# The quay"), desktop.sync()

    async def sitting(ui):
        ui.app.editor.move_cursor((2, 0))
        await until(ui, lambda: "synced" in ui.status)
        assert "has arrived" in ui.notices and laptop.text == desktop.text
        await ui.type("So. ")
        assert ui.app.buffer.line(4).startswith("So. Nobody")
        await until(ui, lambda: "unsaved · synced" in ui.status)

    await edit(laptop, sitting)
    desktop.sync()
    assert "So. Nobody" in desktop.forks()["main"]


async def test_a_remote_that_does_not_answer_holds_up_no_key(pair, edit, monkeypatch):
    is_asked, may_answer, listing = threading.Event(), threading.Event(), FolderRemote.listing
    monkeypatch.setattr(
        FolderRemote, "listing", lambda *given: (is_asked.set(), may_answer.wait(), listing(*given))[2]
    )

    async def sitting(ui):
        await until(ui, is_asked.is_set)
        await ui.type("Still typing. ")
        assert ui.app.buffer.line(0).startswith("Still typing.") and "syncing…" in ui.status
        may_answer.set()
        await until(ui, lambda: "synced" in ui.status)

    await edit(pair[0], sitting)


async def test_being_offline_is_no_error(pair, edit, remote):
    away = remote.rename(remote.with_name("away"))

    async def sitting(ui):
        await until(ui, lambda: "offline" in ui.status)
        assert not ui.notices.strip() and not remote.exists()
        away.rename(remote)
        await ui.command("sync")
        await until(ui, lambda: "synced" in ui.status)

    await edit(pair[0], sitting)


async def test_the_tab_follows_the_fork_that_the_file_holds(pair, edit):
    desktop, laptop = pair
    with desktop.writing() as document:
        document.fork("better")
    desktop.sync()

    async def sitting(ui):
        await until(ui, lambda: "synced" in ui.status)
        assert "better" in ui.status and "file holds" not in ui.status

    await edit(laptop, sitting)


async def test_a_book_follows_a_rename_and_an_edit(book_pair, edit):
    desktop, laptop = book_pair
    desktop.reword("hurry", "rush", "1.md")
    with desktop.open() as book:
        book.rename("1.md", "0.md")
    desktop.sync()

    async def sitting(ui):
        await until(ui, lambda: "synced" in ui.status)
        assert "0.md" in ui.status and "rush" in ui.app.buffer.text()

    await edit(laptop, sitting)


def test_leaving_syncs_and_a_clash_is_told_at_the_next_sync(pair):
    desktop, laptop = pair
    laptop.use()
    with Terminal(laptop.path) as terminal:
        terminal.wait_for("synced")
        desktop.reword("# The quay", "# The pier"), desktop.sync()
        terminal.press("end", "side", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0
    for _ in range(400):
        if desktop.sync().received_versions:
            break
        threading.Event().wait(0.05)
    assert desktop.forks() == {
        "main": STORY.replace("# The quay", "# The quayside"),
        "main-desktop": STORY.replace("# The quay", "# The pier"),
    }
    with Document.turn(laptop.use().path):  # wait for the process that the editor left
        pass
    assert "main-desktop" in laptop.sync().warnings[0] and laptop.sync().warnings == ()


@pytest.mark.parametrize("kind", ["pair", "book_pair"])
async def test_forks_and_merge_list_a_fork_that_is_imported_meanwhile(request, kind, edit):
    desktop, laptop = request.getfixturevalue(kind)
    with desktop.open() as whole:
        whole.stop_syncing(), whole.fork("bolder")
        whole.export_bundle(desktop.root / "bundle")

    async def sitting(ui):
        await until(ui, lambda: "synced" in ui.status)
        with laptop.open() as whole:
            whole.import_bundle(desktop.root / "bundle")
        for command in "forks", "merge":
            await ui.command(command)
            await until(ui, lambda: "bolder" in ui.screen)
            await ui.press("escape")

    await edit(laptop, sitting)
