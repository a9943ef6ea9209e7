"""Real LibreOffice as the editor. `python -m benchmarks.word` does the same to any number of files.

It is all one test, so that one worker starts one LibreOffice.
"""

from pathlib import Path

from benchmarks.word import checks
from editor.exchange.drafts import Comment, Reply

DOCS = Path(__file__).resolve().parents[3] / "docs"


def test_drafts_go_through_libreoffice(office, draft, tmp_path):
    for name in "guide.md", "architecture.md":
        (tmp_path / f"for {name}").mkdir()
        for check, got, wanted in checks(office, DOCS / name, tmp_path / f"for {name}"):
            assert got == wanted, f"{name}: {check}"
    each_author_has_a_version(office, draft, tmp_path)
    threads_survive(office, draft, tmp_path)
    a_move_before_a_heading_keeps_the_heading(office, draft, tmp_path)


def each_author_has_a_version(office, draft, folder):
    source, back = draft.text(), folder / "two editors.docx"
    office(
        folder / "sent.docx",
        *(
            ["author", "Ann"],
            ["track", True],
            ["replace", "calm", "wild"],
            ["comment", "debt", "Ann", "Whose?"],
        ),
        *(["author", "Bo"], ["replace", "three", "four"], ["split", "did it."]),
        *(["track", False], ["replace", "onward", "on"], ["underline", "twine"], ["save", back]),
    )
    received = draft.receive(back)
    untracked = source.replace("onward", "on")
    by_ann = untracked.replace("calm", "wild")
    by_bo = by_ann.replace("three", "four").replace("did it. ", "did it.\n\n")
    assert [draft.text(each) for each in received.versions] == [untracked, by_ann, by_bo]
    assert (received.authors, received.found_by) == (["Bo", "Ann", "Bo"], "mark")
    assert received.losses == [("underlining", "twine")]
    (comment,) = received.comments
    assert (comment.author, comment.text, by_bo[comment.start : comment.stop]) == ("Ann", "Whose?", "debt")


def threads_survive(office, draft, folder):
    start = draft.text().index("always")
    sent = Comment("Me", "Too <strong>?\nPerhaps.", "2025-03-01T09:30:00Z", True, (), start, start + 6)
    draft.send(folder / "noted.docx", comments=[sent, sent._replace(replies=(Reply("Ann", "No."),))])
    office(folder / "noted.docx", ["save", folder / "noted back.docx"])
    comments = draft.receive(folder / "noted back.docx").comments
    assert sent[:7] in [each[:7] for each in comments]
    assert ("Ann", "No.") in [remark[:2] for each in comments for remark in (each, *each.replies)]


def a_move_before_a_heading_keeps_the_heading(office, draft, folder):
    draft.edit((0, 0), draft.buffer.end, "One a.\n\nTwo b.\n\n# Head\n")
    first = draft.commit()
    draft.edit((0, 0), draft.buffer.end, "Two b.\n\nOne a.\n\n# Head\n")
    draft.send(folder / "moved.docx", since=first)
    office(folder / "moved.docx", ["command", "AcceptAllTrackedChanges"], ["save", folder / "accepted.docx"])
    assert draft.receive(folder / "accepted.docx").versions == []
