"""A review against the merge, and against a model that knows which edits were made."""

import random

import pytest

from editor import BadRequest, Document, MergeConflicts
from editor.review.proposal import Proposal
from editor.text.paragraphs import split_paragraphs


def write(document, text, author=None):
    if author:
        document.author = author
    old = document.text()
    document.edit((0, 0), document.buffer.end, text)
    document.commit()
    assert document.text() == text, old


def forked(base, *turns, mine=None, path=None):
    """A document whose fork "theirs" has a turn for each (author, text)."""
    document = Document.open(path, history=bool(path))
    write(document, base, "Me")
    document.fork("theirs")
    for author, text in turns:
        write(document, text, author)
    document.open_fork("main")
    write(document, mine or base, "Me")
    return document


class Story:
    """Paragraphs of words that each stand once, with edits that can be made in any selection."""

    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.paragraphs = [[f"w{p}x{w}" for w in range(24)] for p in range(rng.randint(6, 10))]
        self.edits = {}
        """Each edit's author, by its kind, paragraph and word."""
        self.mine = set()
        count = len(self.paragraphs)
        for p in range(count):
            author = rng.choice(["Ann", "Bo"])
            if p % 4 == 1 and rng.random() < 0.5:
                self.edits[rng.choice(["removed", "added"]), p, 0] = author
                continue
            for w in rng.sample([1, 5, 9], rng.randint(0, 3)):
                self.edits[rng.choice(["reworded", "cut", "inserted"]), p, w] = rng.choice(["Ann", "Bo"])
            if rng.random() < 0.3:
                self.mine.add(p)
        if count > 7 and rng.random() < 0.6:
            self.edits["moved", 3, 0] = "Bo"

    def text(self, taken, mine=False):
        """`taken` gives each edit that is made its words, or None for its own."""
        blocks, moved = [], []
        for p, words in enumerate(self.paragraphs):
            out = []
            for w, word in enumerate(words):
                word = f"mine{p}" if mine and p in self.mine and w == 20 else word
                for kind, own in ("reworded", f"new{p}x{w}"), ("cut", ""):
                    if (kind, p, w) in taken:
                        word = taken[kind, p, w] or own
                out.append(word + "." * (w in (13, 23)))
                if ("inserted", p, w) in taken:
                    out.append(taken["inserted", p, w] or f"new{p}x{w}")
            block = " ".join(filter(None, out))
            if ("removed", p, 0) in taken:
                block = taken["removed", p, 0]
            (moved if ("moved", p, 0) in taken else blocks).append(block)
            if ("added", p, 0) in taken:
                blocks.append(taken["added", p, 0] or f"new{p}x0 is a paragraph of its own.")
        return "\n\n".join(filter(None, blocks + moved)) + "\n"

    def edit_of(self, change):
        word = (change.old or change.new).split()[0]
        return change.kind, *map(int, word.lstrip("new").split("x"))

    def document(self):
        anns = {edit: None for edit, author in self.edits.items() if author == "Ann"}
        turns = ("Ann", self.text(anns)), ("Bo", self.text(dict.fromkeys(self.edits)))
        return forked(self.text({}), *turns, mine=self.text({}, mine=True))


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_decisions_gives_the_models_text(seed):
    story = Story(seed)
    with story.document() as document:
        review = document.review("theirs")
        assert {story.edit_of(each): each.authors for each in review.changes} == {
            edit: (author,) for edit, author in story.edits.items()
        }
        taken = {}
        for change in review.changes:
            decision = story.random.choice(["accept", "reject", *[("edit", "own words")] * change.can_reword])
            review.decide(change, decision)
            if decision != "reject":
                taken[story.edit_of(change)] = None if decision == "accept" else "own words"
        before = document.commit()
        review.finish()
        assert document.text() == story.text(taken, mine=True)
        assert list(document.entry().parents) == [before, document.resolve("theirs")]
        assert document.review("theirs").changes == []


def scrambled(rng, text):
    pieces = [
        "a",
        "cat",
        "the dog",
        ".",
        ",",
        " ",
        "  ",
        "\n",
        "\n\n",
        "\n\n\n",
        "*",
        "(",
        ")",
        "猫",
        "- ",
        "\t",
    ]
    for _ in range(rng.randint(1, 5)):
        paragraphs = split_paragraphs(text)
        if rng.random() < 0.2 and paragraphs:
            paragraphs.insert(rng.randrange(len(paragraphs)), paragraphs.pop(rng.randrange(len(paragraphs))))
            text = "".join(paragraphs)
        start = rng.randint(0, len(text))
        stop = start + rng.choice([0, 0, 1, 5, 40, 40, 999 * (rng.random() < 0.1)])
        text = text[:start] + "".join(rng.choices(pieces, k=rng.randint(0, 3))) + text[stop:]
    return text


@pytest.mark.parametrize("seed", range(150))
def test_accepting_all_is_the_merge_and_rejecting_all_leaves_the_text(seed):
    rng = random.Random(seed)
    words = [
        "one",
        "two",
        "three",
        "four",
        "five",
        "six",
        "seven",
        "eight",
        "nine",
        "ten.",
        "eleven,",
        "twelve",
    ]
    base = "\n\n".join(" ".join(rng.choices(words, k=rng.randint(2, 14))) for _ in range(5)) + "\n"
    theirs, mine = scrambled(rng, base), scrambled(rng, base) or base
    theirs += "!" * (theirs == base)
    if seed % 10 == 0:
        theirs = theirs.replace("\n", "\r\n")
    with forked(base, ("Ann", theirs), mine=mine) as document:
        document.merge("theirs", ["theirs"] * len(document.conflicts("theirs")))
        merged = document.text()
        for decision, expected in ("accept", merged), ("reject", mine), (None, None):
            document.undo()
            review = document.review("theirs")
            for change in review.changes:
                review.decide(change, decision or rng.choice(["accept", "reject"]))
            review.finish()
            text = document.text()
            assert expected in (text, None)
            assert document.buffer.paragraph_count == len(split_paragraphs(text))


def test_signs_that_come_in_pairs_are_one_change():
    proposal = Proposal([(1, "A big red dog walked off.\n")], [(1, "A **big red dog** walked (far) away.\n")])
    assert [proposal.sides(each) for each in proposal.parts] == [
        ("big red dog", "**big red dog**"),
        ("off", "(far) away"),
    ]


def test_a_change_that_would_replace_the_writers_own_says_so():
    base = "The sky was red. We went home by the long road.\n"
    theirs = base.replace("red", "green").replace("long", "old")
    with forked(base, ("Ann", theirs), mine=base.replace("red", "blue")) as document:
        changes = document.review("theirs").changes
        assert [(each.old, each.new, each.clashes) for each in changes] == [
            ("blue", "green", True),
            ("long", "old", False),
        ]


BASE = "# One\n\nThe cat sat on the mat.\n\n# Two\n\nIt rained all day long.\n"
EDITED = BASE.replace("cat", "dog").replace("rained", "poured")


def test_a_review_resumes_after_closing_and_after_other_edits(tmp_path):
    with forked(BASE, ("Ann", EDITED), path=tmp_path / "a.md") as document:
        document.save()
        review = document.review("theirs")
        assert [[each.title for each in change.sections] for change in review.changes] == [["One"], ["Two"]]
        review.decide(review.changes[0], ("edit", "fox"))
        with pytest.raises(MergeConflicts):
            review.finish()
        review.decide(review.changes[1], "accept")
        document.edit((0, 0), (0, 0), "Preface.\n\n")
        with pytest.raises(BadRequest, match="has changed"):
            review.finish()
        write(document, document.text().replace("rained", "snowed"))
        document.save()
    with Document.open(tmp_path / "a.md") as document:
        review = document.review("theirs")
        assert [review.decision(each) for each in review.changes] == [("edit", "fox"), None]
        assert review.lapsed == ["accept"], "it was not given for the writer's new word"


def test_a_rejected_change_does_not_come_back():
    with forked(BASE, ("Ann", EDITED)) as document:
        start = document.commit()
        review = document.review("theirs")
        review.decide(review.changes[0], "reject")
        review.decide(review.changes[1], "accept")
        review.finish()
        document.open_fork("theirs")
        write(document, EDITED.replace("long.", "long.\n\nThe end."))
        document.fork("again", start)
        write(document, BASE.replace("cat", "dog"))
        document.open_fork("main")
        document.merge("theirs")
        assert document.text() == BASE.replace("rained", "poured") + "\nThe end.\n"
        again = document.review("again")
        assert [(each.new, again.decision(each)) for each in again.changes] == [("dog", "reject")]


def test_forgetting_reaches_a_wording_that_waits_in_a_review(tmp_path):
    with forked(BASE, ("Ann", EDITED), path=tmp_path / "a.md") as document:
        document.save()
        review = document.review("theirs")
        review.decide(review.changes[0], ("edit", "fox hunter2"))
    Document.forget(tmp_path / "a.md", "hunter2")
    with Document.open(tmp_path / "a.md") as document:
        review = document.review("theirs")
        assert "hunter2" not in repr(review.decision(review.changes[0]))


@pytest.mark.parametrize(
    ("theirs", "groups"),
    [
        ("One.[^a] The cat sat down there. The end.\n\nTwo is here.\n", []),
        ("One. The cat sat down there. The end.\n\nTwo is here.\n", [["cut", "removed"]]),
        ("One.[^a] The end.\n\nTwo is here. The cat sat down there.\n\n[^a]: Old.\n", [["cut", "inserted"]]),
        ("One.[^a] The end.\n\nTwo is here. A dog stood up instead.\n\n[^a]: Old.\n", []),
    ],
)
def test_the_halves_of_one_deed_go_together(theirs, groups):
    base = "One.[^a] The cat sat down there. The end.\n\nTwo is here.\n\n[^a]: Old.\n"
    with forked(base, ("Ann", theirs)) as document:
        review = document.review("theirs")
        found = {frozenset((each, *review.companions(each))) for each in review.changes}
        assert [sorted(each.kind for each in group) for group in found if len(group) > 1] == groups


def test_a_second_copy_does_not_bring_back_what_was_rejected_or_reworded():
    base = "Some years ago I went to sea. It was cold there.\n\nYes.\n\nThe end came soon.\n\nYes.\n\nFin.\n"
    first = "A few years back I went to sea.\n\nIt was bleak there.\n\nNo.\n\nYes.\n\nFin.\n\nMore to come.\n"
    decisions = {"back": "reject", "bleak": ("edit", "raw"), "More to come.": "reject", "No": "reject"}
    with forked(base, ("Ann", first)) as document:
        document.fork("second")
        write(document, first.replace("Yes", "No"), "Ann")
        document.open_fork("main")
        review = document.review("theirs")
        for each in review.changes:
            kept = ("edit", "The end came late.") if each.kind == "removed" else "accept"
            review.decide(each, decisions.get(each.new, kept))
        review.finish()
        review = document.review("second")
        assert [(each.old, each.new) for each in review.undecided()] == [("Yes", "No")]
        assert review.undecided()[0].line > document.text().split("\n").index("The end came late.")
