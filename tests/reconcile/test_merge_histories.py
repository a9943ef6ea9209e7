"""`Document.merge` on random histories, judged by words that are each written once, and on real merges."""

import random
import re
import textwrap
from itertools import count

import pytest

from benchmarks.merges import judge, read_merges
from editor import Document, MergeConflicts
from tests.document.helpers import opened, position_of

FORKS = "main", "left", "right"


def words_of(text):
    return re.findall(r"w\d+", text)


class Writer:
    """Edits a document at random. `known` holds, by fork, every word that it has ever had or merged away."""

    def __init__(self, doc, rng, forks):
        self.forks, self.doubtful = forks, set()
        self.doc, self.rng, self._numbers = doc, rng, count()
        doc.edit((0, 0), (0, 0), "\n\n".join(self.paragraph() for _ in range(14)) + "\n")
        for fork in FORKS[1:]:
            doc.fork(fork)
        self.known = {fork: set(words_of(doc.text())) for fork in FORKS}

    def words(self, least, most):
        return " ".join(f"w{next(self._numbers)}" for _ in range(self.rng.randint(least, most)))

    def paragraph(self):
        return " ".join(self.words(5, 9) + "." for _ in range(self.rng.randint(2, 4)))

    def replace(self, pattern, new):
        text = self.doc.text()
        if matches := list(re.finditer(pattern, text)):
            match = self.rng.choice(matches)
            self.doc.edit(position_of(text, match.start()), position_of(text, match.end()), new(match[0]))

    def any_paragraph(self, at=None):
        view = self.doc.view(at)
        paragraph = view.paragraph(self.rng.randrange(view.paragraph_count))
        return paragraph.first_line, paragraph.stop_line

    def splice(self, other):
        """Take the other fork's wording of a paragraph."""
        doc, lines = self.doc, self.any_paragraph(other)
        before = set(words_of(doc.text()))
        doc.splice(other, lines, doc.counterpart(other, lines))
        after = words_of(doc.text())
        if len(after) > len(set(after)):  # With a word there twice, "deleted" would mean nothing.
            doc.undo()
        brought = set(words_of(doc.text())) - before
        # Words that this fork had deleted are now wanted again. A third fork's are a separate addition.
        self.doubtful |= brought & self.known[doc.buffer.fork] if len(self.forks) == 2 else brought

    def change(self, other):
        whole = r"(?:[^\n]+\n)+\n"
        self.rng.choice(
            [
                lambda: self.replace(r"w\d+", lambda old: self.words(1, 2)),
                lambda: self.replace(r"w\d+", lambda old: f"{old} {self.words(1, 3)}"),
                lambda: self.replace(r" w\d+(?= )", lambda old: ""),
                lambda: self.replace(r"\.", lambda old: f". {self.words(5, 8)}."),
                lambda: self.replace(r"(?<=\.) ", lambda old: "\n\n"),
                lambda: self.replace(r"\n\n", lambda old: " "),
                lambda: self.replace(r"\n\n", lambda old: f"\n\n{self.paragraph()}\n\n"),
                lambda: self.replace(whole, lambda old: ""),
                lambda: self.replace(
                    whole, lambda old: textwrap.fill(old, self.rng.randint(25, 60)).rstrip() + "\n\n"
                ),
                lambda: self.doc.buffer.move_lines(*self.any_paragraph(), self.any_paragraph()[0]),
                lambda: self.splice(other),
            ]
        )()
        self.doc.commit()
        self.known[self.doc.buffer.fork] |= set(words_of(self.doc.text()))


def merges_checked(seed):
    """Play one history, and return how many clean merges it had."""
    rng = random.Random(seed)
    with Document.open(None, history=False) as doc:
        writer = Writer(doc, rng, FORKS[: 2 + (seed % 3 == 0)])
        past, merged = {fork: [] for fork in FORKS}, 0
        for _ in range(60):
            fork, other = rng.sample(writer.forks, 2)
            doc.open_fork(fork)
            if rng.random() < 0.7 or not past[other]:
                writer.change(other)
            else:
                # Merging the other fork as it was a little earlier is what makes criss-crosses.
                theirs, they_know = rng.choice(past[other][-3:])
                merged += check_merge(doc, theirs, writer.known[fork], they_know, writer.doubtful)
            past[fork].append((doc.commit(), set(writer.known[fork])))
        return merged


def check_merge(doc, theirs, we_know, they_know, doubtful):
    before, other_text = doc.text(), doc.text(at=theirs)
    mine, others = set(words_of(before)), set(words_of(other_text))
    try:
        doc.merge(theirs)
    except MergeConflicts:
        assert doc.text() == before
        return False
    result = words_of(doc.text())
    assert (mine - they_know) | (others - we_know) | (mine & others) <= set(result), (
        "added words were dropped"
    )
    assert not (set(result) - doubtful) & ((we_know - mine) | (they_know - others)), "deleted words came back"
    we_know |= they_know
    return True


@pytest.mark.parametrize("seed", range(0, 24, 4))
def test_a_clean_merge_keeps_what_was_added_and_leaves_out_what_was_deleted(seed):
    assert sum(map(merges_checked, range(seed, seed + 4))) > 10


def test_half_of_a_split_paragraph_is_not_common_ground(tmp_path):
    first, second = "The sea was calm all that night.", "Nobody on deck spoke of the whale."
    with opened(tmp_path / "book.md", f"Top.\n\n{first} {second}\n\nEnd.\n") as doc:
        doc.fork("side")
        doc.edit((2, len(first)), (2, len(first) + 1), "\n\n")
        doc.open_fork("main")
        doc.splice("side", (2, 4), (2, 4))
        doc.merge("side", ["mine"] * len(doc.conflicts("side")))
        assert second not in doc.text()


def test_a_spliced_join_stands_for_both_of_its_paragraphs(tmp_path):
    first, second = "The sea was calm all that night.", "Nobody on deck spoke of the whale."
    with opened(tmp_path / "book.md", f"Top.\n\n{first}\n\n{second}\n\nEnd.\n") as doc:
        doc.fork("side")
        doc.edit((2, len(first)), (4, 0), " ")
        doc.open_fork("main")
        doc.splice("side", (2, 4), (2, 6))
        doc.edit((2, len(first)), (2, len(first) + 1), "\n\n")
        doc.merge("side")
        assert doc.text() == f"Top.\n\n{first}\n\n{second}\n\nEnd.\n"


def merged_through_a_document(path, case):
    """The merge of two forks that were made by editing the file outside; None if they conflict."""
    with opened(path, case["base"]) as doc:
        doc.fork("side")
        doc.save()
    path.write_bytes(case["theirs"].encode())
    with Document.open(path) as doc:
        doc.open_fork("main")
        doc.save()
    path.write_bytes(case["ours"].encode())
    with Document.open(path) as doc:
        assert (doc.text(), doc.text(at="side")) == (case["ours"], case["theirs"])
        try:
            doc.merge("side")
        except MergeConflicts:
            return None
        return doc.text()


def test_real_merges_fare_as_they_do_between_plain_files(tmp_path, shared_data):
    for number, case in enumerate(read_merges(shared_data / "merges.jsonl.xz")[::5]):
        outcome, text = judge(case)
        merged = merged_through_a_document(tmp_path / f"{number}.md", case)
        assert merged == (None if outcome == "conflict" else text), case["id"]
