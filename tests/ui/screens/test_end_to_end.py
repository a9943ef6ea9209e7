"""A writer's whole errand, through the real program on a real pty."""

import codecs
import re
from datetime import date
from pathlib import Path

from editor.cli.commands.demo import write_book, write_tour
from editor.document import Document
from tests.document.helpers import position_of, replace
from tests.ui.helpers import running
from tests.ui.terminal import Terminal

SAMPLE = Path(__file__).parents[3] / "sample_docs" / "the-tide-clerk.txt"


def test_fork_rewrite_splice_save_and_reopen(tmp_path):
    lines = SAMPLE.read_text(encoding="utf-8").splitlines()
    openings = [index + 2 for index, line in enumerate(lines) if re.match(r"(?i)chapter \w+", line)][-3:]
    first, second, third = openings

    def file_with(additions):
        text = "".join(f"{additions.get(index, '')}{line}\r\n" for index, line in enumerate(lines))
        return codecs.BOM_UTF8 + text.encode()

    def write_at(line, *keys):
        terminal.press("ctrl+g", str(line + 1), "enter", *keys)

    path = tmp_path / "book.txt"
    path.write_bytes(file_with({}))
    with Terminal(path, size=(120, 40)) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+k", "bolder", "enter")
        write_at(second, "A whole new opening.", "enter", "enter", "Then: ")
        write_at(first, "Left on the fork. ")
        terminal.press("f5")
        write_at(third, "Written on main. ")
        terminal.press("ctrl+t", "down", "s")
        terminal.wait_for("From bolder")
        terminal.press("o", lines[second - 2], "enter")
        terminal.wait_until(lambda: terminal.screen.count("A whole new opening.") == 2)
        terminal.press("enter", "ctrl+s", "ctrl+q")
        assert terminal.wait_for_exit() == 0

    rewritten = "A whole new opening.\r\n\r\nThen: "
    assert path.read_bytes() == file_with({second: rewritten, third: "Written on main. "})

    with Terminal(path, size=(120, 40)) as terminal:
        terminal.wait_for("saved")
        terminal.press("ctrl+t")
        terminal.wait_for("spliced from bolder")
        terminal.wait_for("◉─╮")
        terminal.press("u", "end")
        terminal.wait_for("· the beginning")
        terminal.press("escape", "ctrl+q")
        assert terminal.wait_for_exit() == 0

    with Document.open(path) as document:
        texts = [document.text(entry.id) for entry in document.log()]
        assert [
            codecs.BOM_UTF8 + text.encode() for text in (texts[0], texts[-1], document.text("bolder"))
        ] == [
            path.read_bytes(),
            file_with({}),
            file_with({first: "Left on the fork. ", second: rewritten}),
        ]
        assert document.entry().parents[1] == document.resolve("bolder")


async def test_the_tour_works_as_it_says(tmp_path):
    write_tour(path := tmp_path / "tour.md")
    tour = path.read_text(encoding="utf-8")

    def go_to(words):
        ui.app.buffer_changed(position_of(ui.text, ui.text.index(words)))

    async with running([path], size=(120, 40)) as ui:
        assert ui.app.document.progress()[0].day < date.today()
        await ui.press("ctrl+k")
        await ui.type("bolder\n")
        replace(ui.app.document, "smelled of diesel and oranges", "reeked, and heaved, and was full of goats")
        replace(ui.app.document, tour[tour.index("Inés reached") : tour.index("2. **Fork")], "")
        await ui.press("f5", "ctrl+t", "up", "s", "enter")
        assert "goats" in ui.text and "Inés reached" in ui.text
        await ui.press("ctrl+z", "ctrl+r", *"gull", "enter", "ctrl+y")
        assert "an appointment.\n\n## The Island" in ui.text
        await ui.press("ctrl+z")
        assert ui.text == tour
        go_to("Nobody met her")
        await ui.press("ctrl+l")
        assert "3 wordings" in ui.screen
        await ui.press("escape", "ctrl+d")
        await ui.type("first draft\n")
        assert "ghosts" in ui.screen or "good time" in ui.screen
        await ui.press("escape", "ctrl+t")
        await ui.click(*ui.find("  spare "))
        await ui.press("m", "t", "enter")
        assert "It was in the book. The" in ui.text and "She had asked them not to." in ui.text
        await ui.press("ctrl+z")
        assert ui.text == tour


async def test_the_tours_book_works_as_it_says(tmp_path):
    write_book(folder := tmp_path / "keeper")
    async with running([folder], size=(120, 40)) as ui:
        await ui.press("f4", "f9", *"Orla", "tab", *"Maeve", "enter", "enter", "ctrl+t")
        await ui.click(*ui.find(" storm "))
        await ui.press("m")
        assert "Merged storm" in ui.notices
        assert "so he stayed. Maeve climbed" in (folder / "4-the-spring.md").read_text()
