"""Real LibreOffice as the editor. `python -m benchmarks.word` does the same to any number of files.

It is all one test, so that one worker starts one LibreOffice.
"""

from itertools import product

from benchmarks.word import checks

BLOCKS = [
    "## The {} again",
    "She found a {} under the *old* pier,\nand left it there.",
    "Nobody in the {} had [asked](https://example.org/a) for `it`.",
    "They rowed the {} home.",
    "> All that {} is\n> **owed**. <!-- check -->",
    "- some more {} here\n  1. and _less_",
    "| a | b |\n|---|--:|\n| in a {} cell | 2 |",
]
WORDS = map("".join, product(["bal", "cor", "dun"], ["ter", "mis", "vok"], ["en", "ad", "ul", "ix"]))
CHAPTERS = "# Title\n\n" + "\n\n".join(map(str.format, BLOCKS * 5, WORDS)) + "\n"


def test_drafts_go_through_libreoffice(office, draft, tmp_path):
    (source := tmp_path / "chapters.md").write_text(CHAPTERS)
    (tmp_path / "trips").mkdir()
    for check, got, wanted in checks(office, source, tmp_path / "trips"):
        assert got == wanted, check
    each_author_has_a_version(office, draft, tmp_path)
    a_move_before_a_heading_keeps_the_heading(office, draft, tmp_path)
    rejecting_restores_links_emphasis_and_depth(office, draft, tmp_path)
    moves_keep_styles_and_links_their_addresses(office, draft, tmp_path)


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


def a_move_before_a_heading_keeps_the_heading(office, draft, folder):
    draft.edit((0, 0), draft.buffer.end, "One a.\n\nTwo b.\n\n# Head\n")
    first = draft.commit()
    draft.edit((0, 0), draft.buffer.end, "Two b.\n\nOne a.\n\n# Head\n")
    draft.send(folder / "moved.docx", since=first)
    office(folder / "moved.docx", ["command", "AcceptAllTrackedChanges"], ["save", folder / "accepted.docx"])
    assert draft.receive(folder / "accepted.docx").versions == []


def rejecting_restores_links_emphasis_and_depth(office, draft, folder):
    draft.edit((0, 0), draft.buffer.end, "A kind of `code` here.\n\n- one\n  - two\n")
    first = draft.commit()
    draft.edit((0, 0), draft.buffer.end, "A [kind](https://example.org) of *`code`* here.\n\n- one\n- two\n")
    draft.send(folder / "looks.docx", since=first)
    office(folder / "looks.docx", ["command", "RejectAllTrackedChanges"], ["save", folder / "rejected.docx"])
    assert draft.text(draft.receive(folder / "rejected.docx").fork) == draft.text(first)


def moves_keep_styles_and_links_their_addresses(office, draft, folder):
    links = "A [kind](https://{0}.org/1) of it.\n\n[Some *more*](https://{0}.org/2) too.\n"
    up, down = "## Going upward\n\n", "## Sinking lower\n\n"
    old = f"{links.format('a')}\n{down}One.\n\nTwo.\n\nThree.\n\n{up}> Four.\n\nFive.\n\n> Six.\n"
    new = f"{links.format('b')}\nOne.\n\n{up}Two.\n\nThree.\n\n> Four.\n\nFive.\n\n{down}> Six.\n"
    draft.edit((0, 0), draft.buffer.end, old)
    first = draft.commit()
    draft.edit((0, 0), draft.buffer.end, new)
    draft.send(sent := folder / "harsh.docx", since=first)
    assert draft.receive(sent).versions == []
    for verdict, text in ("Accept", new), ("Reject", old):
        office(sent, ["command", f"{verdict}AllTrackedChanges"], ["save", back := folder / f"{verdict}.docx"])
        assert draft.text(draft.receive(back).fork) == text
