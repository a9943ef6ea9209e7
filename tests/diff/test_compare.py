import random

import pytest

from editor.diff import alignment
from editor.diff.alignment import find_edits
from editor.diff.compare import Kind, compare_paragraphs, take_across
from editor.diff.word_diff import changed_words
from editor.text.paragraphs import split_paragraphs
from tests.diff.documents import TEXTS, doc
from tests.diff.writing import Draft, Writer, joined


@pytest.mark.parametrize("exact_items", [4, 4096])
def test_edits_turn_one_sequence_into_the_other(exact_items, monkeypatch):
    monkeypatch.setattr(alignment, "_EXACT_ITEMS", exact_items)
    for seed in range(1000):
        chance = random.Random(seed)
        old, new = (chance.choices(range(2 + seed % 30), k=chance.randrange(30)) for _ in range(2))
        result, above = list(old), len(old) + 1
        for old_start, old_stop, new_start, new_stop in reversed(find_edits(old, new)):
            assert old_stop < above, seed
            result[old_start:old_stop] = new[new_start:new_stop]
            above = old_start
        assert result == new, seed


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("one two\nthree", "one\r\ntwo  three\n\n", []),
        ("> one two\n> three", "> one\n> two three", []),
        ("a grey sea, flat", "a green sea; flat", [("grey", "green"), (",", ";")]),
        ("go home", "go straight home", [("", "straight")]),
        ("don't go", "won't go", [("don't", "won't")]),
        ("some one", "someone", [("some one", "someone")]),
        ("天气很好。", "天气\n不好。", [("很", "不")]),
        ("यह किताब है", "यह कुतुब है", [("किताब", "कुतुब")]),
        ("", "new", [("", "new")]),
    ],
)
def test_changed_words(old, new, changes):
    found = changed_words(old, new)
    assert [(old[a.start : a.stop], new[b.start : b.stop]) for a, b in found] == changes


@pytest.mark.parametrize(
    ("old", "new", "differences"),
    [
        ("AB", "AB", []),
        ("AB", "ABXY", [(Kind.ADDED, range(2, 2), range(2, 4))]),
        ("ABC", "aC", [(Kind.REWORDED, range(1), range(1)), (Kind.REMOVED, range(1, 2), range(1, 1))]),
        ("ABCDE", "CDEAB", [(Kind.MOVED, range(2), range(3, 5))]),
        ("ABC", "BCa", [(Kind.MOVED_AND_REWORDED, range(1), range(2, 3))]),
        ("AB", "ABA", [(Kind.ADDED, range(2, 2), range(2, 3))]),
    ],
)
def test_kinds_of_difference(old, new, differences):
    assert [difference[:3] for difference in compare_paragraphs(doc(old), doc(new))] == differences


def test_rewraps_splits_and_joins():
    whole = doc("A")
    halves = list(enumerate(split_paragraphs(TEXTS["A"].replace(". ", ".\n\n"))))
    wrapped = [("A", whole[0][1].replace(" ", "\n"))]
    assert [each[:3] for each in compare_paragraphs(whole, halves)] == [(Kind.SPLIT, range(1), range(2))]
    assert [each[:3] for each in compare_paragraphs(halves, whole)] == [(Kind.JOINED, range(2), range(1))]
    assert [each.kind for each in compare_paragraphs(whole, wrapped)] == [Kind.REWRAPPED]


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("mirrored", [False, True])
def test_taking_every_difference_across_makes_the_versions_equal(with_ids, mirrored):
    for seed in range(80):
        draft = Draft(Writer(seed), 6)
        old, new = draft.listed(with_ids), draft.fork().revise(5).listed(with_ids)
        for _ in range(20):
            if not (differences := compare_paragraphs(old, new)):
                break
            difference = draft.random.choice(differences)
            if mirrored:
                old = changed = take_across(new, old, difference.mirrored())
            else:
                new = changed = take_across(old, new, difference)
            assert split_paragraphs(joined(changed)) == [text for _, text in changed], seed
        assert joined(old) == joined(new), seed
