"""What the history's rows say is kept for the next sitting, unchanged, until text is forgotten."""

import os
from pathlib import Path

import pytest

from editor import Document
from editor.recall import headings
from editor.store.packing import unpack
from editor.ui.screens.timeline.row_list import EVERYTHING, RowList
from tests.document.helpers import opened, replace
from tests.ui.helpers import running

TEXT = "# Harbour\n\nThe sea was calm.\n\n```\n\n# Code\n\nlet x = 1\n\n```\n\n# Town\n\nNobody came.\n"
EDITS = ("calm", "glassy"), ("x = 1", "y = 2"), ("Nobody", "Hezekiah"), ("came.", "came." + " And so on." * 9)


@pytest.fixture
def path(tmp_path):
    with opened(path := tmp_path / "story.md", TEXT) as doc:
        for number, edit in enumerate(EDITS):
            doc.name(f"draft {number}", replace(doc, *edit))
        doc.save()
    return path


def keep(path, *, is_counted=True):
    with Document.open(path) as doc:
        while is_counted and doc.buffer.word_count() is None:
            pass
        listed = RowList(doc, EVERYTHING)
        list(listed.read(10))
        for row in listed.rows:
            list(listed.settle(row))
        listed.keep_gists()


def kept_bytes():
    return b"".join(unpack(each.read_bytes()) for each in Path(os.environ["PLAIT_HOME"]).rglob("*-memo"))


async def panel(path):
    async with running([path], size=(120, 30)) as ui:
        await ui.press("ctrl+t")
        return [row[72:] for row in ui.rows[:-2]]


async def test_kept_rows_read_the_same_and_only_the_chosen_one_is_summed_up(path, monkeypatch):
    fresh, summed_up, summary = await panel(path), [], Document.summary
    assert "changed to “Hezekiah”" in "".join(fresh)
    keep(path)

    def noted(doc, row, **options):
        summed_up.extend(row.entry.names)
        return summary(doc, row, **options)

    monkeypatch.setattr(Document, "summary", noted)
    assert await panel(path) == fresh
    assert summed_up == ["draft 3"]


async def test_forgotten_text_is_not_kept(path):
    keep(path)
    assert b"Hezekiah" in kept_bytes()
    Document.forget(path, "Hezekiah")
    assert b"Hezekiah" not in kept_bytes()
    assert "Hezekiah" not in "".join(await panel(path))


async def test_a_damaged_file_of_gists_is_passed_over(path):
    fresh = await panel(path)
    keep(path)
    (file,) = Path(os.environ["PLAIT_HOME"]).rglob("*-memo")
    file.write_bytes(file.read_bytes()[:-5])
    assert await panel(path) == fresh


def test_a_guess_at_the_markup_is_not_kept(path, monkeypatch):
    monkeypatch.setattr(headings, "_COUNTED_AT_ONCE_PIECES", 0)
    keep(path, is_counted=False)
    assert not kept_bytes()
    keep(path)
    assert b"Harbour" in kept_bytes()
    assert b"Code" not in kept_bytes()
