"""Comments go to real LibreOffice and come back."""

import pytest

from benchmarks.libreoffice import libreoffice, why_absent
from editor import Document


def threads(document):
    return [(each.quote, [said[:2] for said in each.thread], each.resolved) for each in document.comments()]


def test_two_rounds_with_an_editor_lose_and_double_nothing(tmp_path):
    if reason := why_absent():
        pytest.skip(reason)
    (tmp_path / "a.md").write_text("# One\n\nThe cat sat on the *old* mat.\n\nNobody came to the door.\n")
    sent, back = tmp_path / "sent.docx", tmp_path / "back.docx"
    with libreoffice() as office, Document.open(tmp_path / "a.md") as document:
        document.author = "Me"
        document.send(sent)
        edits = ["author", "Ann"], ["track", True], ["replace", "door", "gate"]
        office(
            sent, *edits, ["comment", "cat", "Ann", "Cut?"], ["comment", "gate", "Ann", "Or?"], ["save", back]
        )
        for _ in range(2):
            fork = document.receive(back).fork
        document.merge(fork)
        cat, gate = document.comments()
        document.answer_comment(cat.id, "No <b>.")
        document.resolve_comment(gate.id)
        wanted = [("cat", [("Ann", "Cut?"), ("Me", "No <b>.")], False), ("gate", [("Ann", "Or?")], True)]
        assert threads(document) == wanted
        document.send(sent)
        office(sent, ["save", back])
        assert "No <b>." in repr(document.receive(back).comments)
        assert threads(document) == wanted
        document.send(sent, comments=False)
        office(sent, ["comment", "mat", "Ann", "Cut?"], ["save", back])
        document.receive(back)
        assert threads(document) == [wanted[0], ("mat", [("Ann", "Cut?")], False), wanted[1]]
