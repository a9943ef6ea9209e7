"""Leaving shared stretches unread changes no answer."""

import os
import random
import textwrap

import pytest

from editor import Document
from editor.diff.word_diff import reads_same
from editor.diff.wording import Wordings
from editor.history.splice.counterparts import Counterparts
from editor.markup.registry import named
from editor.reconcile import paragraph_lists
from editor.rope.text import Text
from editor.steps import finish
from editor.store import checkpoints, chunks
from tests.document.helpers import opened, paragraph_ids, replace

SEEDS = int(os.environ.get("PLAIT_SEEDS", "6"))
WORDS = [first + second for first in ("ba", "ko", "mi", "su", "te", "lo") for second in "dfgnprstvz"]
REFRAIN = "So the tide went out again as it always did."


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(paragraph_lists, "ABRIDGE_ABOVE_PIECES", 10)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 400)
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 8)


def sentence(rng):
    return " ".join(rng.choices(WORDS, k=7)).capitalize() + "."


def paragraph(rng):
    prose = f"{sentence(rng)}\n{sentence(rng)}"
    others = (
        f"{'#' * rng.randint(1, 2)} {rng.choice(WORDS[:9])}",
        "* * *",
        REFRAIN,
        "```",
        f"- {sentence(rng)}",
    )
    return rng.choices([prose, *others], [50, 6, 2, 2, 1, 3])[0] + "\n\n"


def revise(doc, rng, spots, newline):
    view = doc.view()
    index, other = (min(rng.choice(spots) + rng.randrange(2), view.paragraph_count - 1) for _ in range(2))
    _, _, top, bottom = view.paragraph(index)
    bottom, to = min(bottom, view.line_count - 1), view.paragraph(other).first_line
    line = rng.randrange(top, max(top + 1, bottom - 1))
    space = view.line(line).find(" ") + 1
    fork = rng.choice(["main", "side"])
    match rng.choice(["word", "word", "wrap", "add", "refrain", "cut", "move", "split", "copy", "splice"]):
        case "word":
            doc.edit((line, space), (line, space), rng.choice([*WORDS, REFRAIN]) + " ")
        case "wrap" | "split" as kind:
            doc.edit((line, max(0, space - 1)), (line, space), newline * (1 + (kind == "split")))
        case "add" | "refrain" as kind:
            doc.edit(
                (top, 0),
                (top, 0),
                (paragraph(rng) if kind == "add" else f"{REFRAIN}\n\n").replace("\n", newline),
            )
        case "cut":
            doc.edit((top, 0), (bottom, 0), "")
        case "move":
            doc.buffer.move_lines(
                top,
                view.paragraph(min(index + rng.choice([0, 2, 25]), view.paragraph_count - 1)).stop_line,
                to,
            )
        case "copy":
            doc.splice(doc.commit(), (top, max(bottom, top + 1)), (to, to))
        case "splice":
            lines = doc.lines_of(paragraphs=(index - 1, index), at=fork) if 0 < index < 200 else (0, 2)
            doc.splice(fork, lines, doc.counterpart(fork, lines))
    doc.commit()


def forked(path, rng):
    newline = rng.choice(["\n", "\n", "\r\n"])
    spots = [*rng.sample(range(280), 3), rng.choice([0, 299])]
    with opened(path, "".join(paragraph(rng) for _ in range(300)).replace("\n", newline)) as doc:
        for _ in range(rng.randrange(6)):
            revise(doc, rng, range(280), newline) if "side" in [f.name for f in doc.forks()] else doc.fork(
                "side"
            )
        if "side" not in [each.name for each in doc.forks()]:
            doc.fork("side")
        for _ in range(rng.randint(2, 8)):
            doc.open_fork(rng.choice(["main", "side"]))
            revise(doc, rng, spots, newline)
        if rng.random() < 0.3:  # a criss-cross
            heads = doc.resolve("main"), doc.resolve("side")
            for fork, head in zip(("side", "main"), heads, strict=True):
                doc.open_fork(fork)
                doc.merge(head, ["mine"] * len(doc.conflicts(head)))
                revise(doc, rng, spots, newline)
    return spots


def counterparts_of(doc, spots):
    found = Counterparts(source := doc.view("side"), doc.view("main"), doc.markup)
    finish(found.pair())
    last = source.paragraph_count - 1
    ranges = [
        (min(last, at + a), min(last + 1, at + b)) for at in spots for a, b in ((0, 1), (1, 2), (0, 20))
    ]
    asked = [
        *(source.lines_of_paragraphs(*each) for each in ranges),
        *(each[2:] for each in doc.sections("side")),
    ]
    return found.differing, [found.of(lines) for lines in asked]


def answers(doc, name, spots):
    doc.fork(name, at="main")
    known = {*paragraph_ids(doc.view("main")), *paragraph_ids(doc.view("side"))}
    differences, conflicts = doc.compare("side"), doc.conflicts("side")
    doc.merge("side", [("mine", "theirs", "both")[at % 3] for at in range(len(conflicts))])
    ids = [each if each in known else None for each in paragraph_ids(doc.view())]
    return differences, conflicts, doc.text(), ids, counterparts_of(doc, spots)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_forks_compare_merge_and_pair_as_if_read_whole(tmp_path, monkeypatch, seed):
    spots = forked(tmp_path / "big.md", random.Random(seed))
    with Document.open(tmp_path / "big.md") as doc:
        abridged = answers(doc, "abridged", spots)
        monkeypatch.setattr(Text, "overlaps", lambda *_: [])
        if [each[:2] for each in doc.sections("main")] == [each[:2] for each in doc.sections("side")]:
            monkeypatch.setattr(Counterparts, "_is_only_reworded", lambda *_: False)
        monkeypatch.setattr(
            Counterparts, "pair", lambda self, pair=Counterparts.pair: (finish(self.outline()), pair(self))[1]
        )
        for got, expected in zip(abridged, answers(doc, "whole", spots), strict=True):
            assert got == expected


def numbered(count):
    return "".join(f"Paragraph <{number}> is here. It has a second sentence.\n\n" for number in range(count))


def test_a_fence_that_opens_in_an_unread_stretch_still_counts(tmp_path):
    text = numbered(300).replace("Paragraph <100>", "```\nParagraph <100>")
    with opened(tmp_path / "big.md", text) as doc:
        for index in 50, 200:
            replace(doc, f"<{index}> is here", f"<{index}> is\nhere")
    for _ in range(2):  # the second time, by what the first remembered
        with Document.open(tmp_path / "big.md") as doc:
            assert [each.kind for each in doc.compare("~2")] == ["rewrapped", "reworded"]


def test_a_sentence_that_an_unread_stretch_repeats_may_be_added_by_both(tmp_path):
    with opened(tmp_path / "big.md", numbered(300).replace("<150> is here.", f"<150>. {REFRAIN}")) as doc:
        for fork, index in ("side", 20), ("mine", 280):
            doc.fork(fork, at="main")
            replace(doc, f"<{index}> is here.", f"<{index}> is here. {REFRAIN}")
        doc.merge("side")
        assert doc.text().count(REFRAIN) == 3


def test_merging_and_pairing_read_only_what_differs(tmp_path, monkeypatch):
    with opened(tmp_path / "big.md", numbered(3000)) as doc:
        for fork, old in ("side", "<2900> is"), ("mine", "second sentence.\n\nParagraph <2901>"):
            doc.fork(fork, at="main")
            replace(doc, old, f"new {old}")
        assert doc.conflicts("side") == []
    with Document.open(tmp_path / "big.md") as doc:
        read, split = [], chunks.split_paragraphs
        for module in "store.chunks", "history.markup_index":
            monkeypatch.setattr(
                f"editor.{module}.split_paragraphs", lambda text: read.append(text) or split(text)
            )
        doc.open_fork("mine")
        assert doc.counterpart("side", (5800, 5802)) == (5800, 5802)
        doc.merge("side")
        assert doc.lines(5800, 5801) == ["Paragraph new <2900> is here. It has a new second sentence."]
        assert 0 < len(read) < 20


@pytest.mark.parametrize("syntax", ["markdown", "latex", "rst"])
def test_prose_that_flows_reads_the_same_however_it_is_wrapped(syntax):
    rng, markup, flowing = random.Random(1), named(syntax), 0
    for _ in range(150):
        text = " ".join(
            rng.choices([*WORDS, "-", ">", "|", "%", "&", "1.", "#", "<!--", "\\\\", "\\item"], k=12)
        )
        margin = rng.choice(["", "", "  "])
        old, new = (
            Wordings([(1, textwrap.fill(text, width, subsequent_indent=margin) + "\n\n")], markup)
            for width in (15, 30)
        )
        if old.flows([0]) and new.flows([0]):
            flowing += 1
            assert reads_same(old.of([0]), new.of([0])), text
    assert flowing > 10
