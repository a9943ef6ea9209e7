"""A big text is merged with stand-ins for what both sides share, and the writer must never see one."""

import pytest

from editor.reconcile import paragraph_lists
from editor.store import chunks
from tests.document.helpers import opened, replace

TEXT = "".join(f"Paragraph <{number}> is here.\n\n" for number in range(300))


@pytest.fixture
def doc(tmp_path, monkeypatch):
    """Each side has moved the same sixty paragraphs to a place of its own."""
    monkeypatch.setattr(paragraph_lists, "ABRIDGE_ABOVE_PIECES", 10)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 128)
    with opened(tmp_path / "big.txt", TEXT) as doc:
        doc.fork("side").move_lines(240, 360, 20)
        doc.open_fork("main").move_lines(240, 360, 580)
        yield doc


def test_a_conflict_over_an_abridged_stretch_shows_its_real_text(doc, monkeypatch):
    conflicts = doc.conflicts("side")
    assert any("Paragraph <150> is here." in each.mine for each in conflicts)
    monkeypatch.setattr(paragraph_lists, "ABRIDGE_ABOVE_PIECES", 10_000)
    assert conflicts == doc.conflicts("side")


@pytest.mark.parametrize(("choice", "fork"), [("mine", "main"), ("theirs", "side")])
def test_settling_it_keeps_the_real_text(doc, choice, fork):
    doc.commit()
    expected = doc.text(at=fork)
    doc.merge("side", [choice] * len(doc.conflicts("side")))
    assert doc.text() == expected


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_stand_ins_do_not_change_the_line_ends(tmp_path, monkeypatch, line_end):
    """After the long cut, that side is mostly stand-ins, and the ancestor is mostly real text."""
    monkeypatch.setattr(paragraph_lists, "ABRIDGE_ABOVE_PIECES", 10)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 128)
    text = "".join(f"Paragraph <{number}> is here.{line_end * 2}" for number in range(600))
    with opened(tmp_path / "big.txt", text) as doc:
        doc.fork("side").edit((20, 0), (400, 0), "")
        old, new = "Paragraph <400>", f"Mine one.{line_end * 2}Mine two.{line_end * 2}Paragraph <400>"
        expected = doc.text().replace(old, new)
        doc.open_fork("main")
        replace(doc, old, new)
        doc.merge("side")
        assert doc.text().splitlines(True) == expected.splitlines(True)
