"""Seeded keys, clicks, pastes and resizes, thrown at every screen."""

import random

import pytest

from editor.book import Book
from editor.cli.commands.demo import write_book, write_tour
from editor.document import Document
from tests.ui.helpers import running

KEYS = [
    *"up down left right enter escape tab space home end pagedown shift+down backspace ctrl+z f6".split(),  # noqa: SIM905
    *"srfncmtbeouhgp[]1aid,.",
]
PASTES = ["the", "日本 👩‍👩‍👧\r\rmore\r", "\x1b[31m[/x]", "```\n", "w " * 300, "main~1"]
SIZES = [(80, 24), (120, 40), (30, 8), (1, 1)]
SCREENS = ["history", "wordings", "search-history", "compare", "splice", "merge", "forks", "replace", "ages"]


async def throw(ui, screens, chance, count):
    app = ui.app
    for _ in range(count):
        luck = chance.random()
        if not app.modes and luck < 0.6:
            await ui.command(chance.choice(screens))
        elif luck < 0.7:
            await ui.press(*chance.choices(KEYS + ["a", "d", "j"] * bool(app.desk), k=chance.randint(1, 3)))
        elif luck < 0.85:
            await ui.click(chance.randrange(app.size.width), chance.randrange(max(1, app.size.height - 1)))
        elif luck < 0.95:
            await ui.paste(chance.choice(PASTES))
        else:
            await ui.resize(*chance.choice(SIZES))


@pytest.mark.parametrize("seed", range(2))
async def test_nothing_crashes_in_a_book_and_the_text_is_kept(tmp_path, seed):
    write_book(folder := tmp_path / "book")
    async with running([folder]) as ui:
        await throw(
            ui, [*SCREENS, "fork", "find-in-book", "undo", *["chapters"] * 4], random.Random(seed), 60
        )
        path, text = ui.app.desks[0].tab.document.path, ui.app.desks[0].tab.buffer.text()
    with Book.open(folder) as book:
        assert book.document(path.name).text() == text


@pytest.mark.parametrize("screen", SCREENS)
async def test_nothing_crashes_and_the_text_is_kept(tmp_path, monkeypatch, screen):
    monkeypatch.chdir(tmp_path)
    write_tour(path := tmp_path / "tour.md")
    chance = random.Random(screen)
    async with running([path]) as ui:
        await throw(ui, [screen], chance, 40)
        texts = {tab.buffer.fork: tab.buffer.text() for tab in ui.app.tabs}
    with Document.open(path) as document:
        assert {fork: document.view(fork).text() for fork in texts} == texts
