import random

import pytest

from editor import BadRequest, Document, MergeConflicts
from editor.reconcile import paragraph_lists
from editor.store import chunks
from tests.document.helpers import assert_reads_as, opened, paragraph_ids, replace

BOOK = (
    "The sea was calm that night.\n\nNobody on deck spoke of the whale.\n\n"
    "Morning came late.\n\nWe sailed on.\n"
)


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", BOOK) as doc:
        doc.fork("side")
        doc.open_fork("main")
        yield doc


def on(doc, fork, old, new):
    doc.open_fork(fork)
    return replace(doc, old, new)


def test_moved_on_one_side_and_reworded_on_the_other(doc):
    theirs = on(doc, "side", "calm", "wild")
    doc.open_fork("main").move_lines(0, 2, 6)
    ours, ids = doc.commit(), paragraph_ids(doc.buffer)
    merged = doc.merge("side")
    assert doc.lines(4, 5) == ["The sea was wild that night."]
    assert (doc.entry().parents, paragraph_ids(doc.buffer)) == ([ours, theirs], ids)
    assert doc.merge("side") == merged


@pytest.mark.parametrize(
    "choice, line", [("mine", "flat"), ("theirs", "wild"), (("edit", "The sea was grey that night."), "grey")]
)
def test_a_conflict_changes_nothing_until_it_is_settled(doc, choice, line):
    on(doc, "side", "calm", "wild")
    on(doc, "side", "late", "soon")
    head = on(doc, "main", "calm", "flat")
    with pytest.raises(MergeConflicts):
        doc.merge("side")
    assert doc.commit() == head
    (conflict,) = doc.conflicts("side")
    assert (conflict.line, conflict.theirs.strip()) == (0, "The sea was wild that night.")
    doc.merge("side", [choice])
    assert doc.text() == BOOK.replace("calm", line).replace("late", "soon")


def test_a_splice_is_common_ground_but_does_not_merge_the_rest(doc):
    on(doc, "side", "calm that night.", "wild that night.\n\nRain fell hard.")
    on(doc, "side", "late", "soon")
    doc.open_fork("main")
    doc.splice("side", (0, 4), (0, 2))
    on(doc, "side", "wild", "savage")
    on(doc, "side", "hard", "softly")
    on(doc, "main", "sailed", "rowed")
    doc.merge("side")
    assert doc.text() == doc.text(at="side").replace("sailed", "rowed")


def test_repeated_and_criss_cross_merges(doc):
    ours, theirs = on(doc, "main", "calm", "flat"), on(doc, "side", "late", "soon")
    doc.merge(ours)
    on(doc, "side", "flat", "oily")
    doc.open_fork("main")
    doc.merge(theirs)
    on(doc, "main", "soon", "at last")
    doc.merge("side")
    assert doc.text() == BOOK.replace("calm", "oily").replace("late", "at last")
    on(doc, "side", "oily", "black")
    doc.open_fork("main")
    doc.merge("side")
    assert doc.text() == BOOK.replace("calm", "black").replace("late", "at last")


def test_differences_are_named_and_can_be_taken_across_one_at_a_time(doc):
    on(doc, "side", "Morning came", "Morning\ncame")
    on(doc, "side", "whale", "storm")
    doc.buffer.move_lines(0, 2, 9)
    doc.open_fork("main")
    differences = doc.compare("side")
    assert [each.kind for each in differences] == ["moved", "reworded", "rewrapped"]
    doc.take(differences[1])
    assert doc.text() == BOOK.replace("whale", "storm")
    with pytest.raises(BadRequest):
        doc.take(differences[0])
    while differences := doc.compare("main", "side"):
        doc.take(differences[0])
    assert doc.text() == doc.text(at="side")


@pytest.mark.parametrize("seed", range(6))
def test_a_big_text_is_merged_and_compared_by_what_differs(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(paragraph_lists, "ABRIDGE_ABOVE_PIECES", 10)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 128)
    rng = random.Random(seed)
    text = expected = "".join(f"Paragraph <{number}> is here.\n\n" for number in range(300))
    with opened(tmp_path / "big.txt", text) as doc:
        doc.fork("side")
        for number in rng.sample(range(300), 8):
            old, new = (
                f"<{number}> is",
                rng.choice([f"<{number}> was", f"<{number}> ends.\n\nAnd {number} is"]),
            )
            on(doc, rng.choice(["main", "side"]), old, new)
            expected = expected.replace(old, new)
        doc.open_fork("main")
        assert (
            len(
                paragraph_lists.paragraph_lists(doc._versions, [doc.buffer.head_key, doc._key("side")])[
                    0
                ].paragraphs
            )
            < 250
        )
        doc.merge("side")
        assert_reads_as(doc.buffer, expected)
        while differences := doc.compare("side"):
            doc.take(rng.choice(differences))
        assert_reads_as(doc.buffer, doc.text(at="side"))
    with Document.open(tmp_path / "big.txt") as doc:
        assert doc.text() == doc.text(at="side")
