"""Seeded random histories. Every content word is unique, so each can be followed through a merge."""

import random
from collections import Counter

import pytest

from editor.diff.merge.markers import merge_texts
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.merge.result import Edited, Merged
from editor.text.paragraphs import split_paragraphs
from tests.diff.writing import FILLERS, STYLES, Draft, Writer, joined

ROUNDS = 80


def content(draft, text=None):
    words = draft.writer.words_in(draft.text() if text is None else text)
    return Counter(word for word in words if word not in FILLERS)


def histories(style):
    for seed in range(ROUNDS):
        base = Draft(Writer(seed, style), 2 + seed % 7)
        common = base.fork().revise(seed % 3 == 0)
        yield seed, base, common.fork().revise(1 + seed % 4), common.fork().revise(1 + seed % 3)


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("style", STYLES)
def test_a_clean_merge_keeps_additions_and_deletions_and_doubles_nothing(style, with_ids):
    clean = 0
    for seed, *drafts in histories(style):
        merge = merge_paragraphs(*(draft.listed(with_ids) for draft in drafts))
        if not merge.conflicts:
            clean += 1
            base, ours, theirs = (set(content(draft)) for draft in drafts)
            expected = (ours & theirs) | ((ours | theirs) - base)
            assert content(drafts[0], joined(merge.settle())) == Counter(expected), seed
    assert clean > ROUNDS / 2


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("style", STYLES)
def test_any_settlement_is_well_formed_and_keeps_the_chosen_additions(style, with_ids):
    for seed, *drafts in histories(style):
        base, ours, theirs = (draft.listed(with_ids) for draft in drafts)
        merge = merge_paragraphs(base, ours, theirs)
        for choice, kept in (("mine", ours), ("theirs", theirs), ("both", ours + theirs), (Edited("x"), [])):
            result = merge.settle([choice] * len(merge.conflicts))
            text = joined(result)
            assert split_paragraphs(text) == [paragraph.text for paragraph in result], seed
            assert "\n\n\n" not in text + "\n", seed
            assert set(content(drafts[0], joined(kept))) - set(content(drafts[0])) <= set(
                content(drafts[0], text)
            ), seed
            for paragraph in result:
                assert paragraph.ours is None or ours[paragraph.ours] == paragraph[:2], seed
                assert paragraph.theirs is None or theirs[paragraph.theirs] == paragraph[:2], seed
        if not merge.conflicts:
            assert merge.parts == merge.settle()
            assert all(isinstance(part, Merged) for part in merge.parts)


@pytest.mark.parametrize("with_ids", [True, False])
@pytest.mark.parametrize("style", STYLES)
def test_rearranging_on_one_side_never_conflicts_with_rewording_on_the_other(style, with_ids):
    for seed in range(ROUNDS):
        base = Draft(Writer(seed, style), 6)
        ours = base.fork().revise(1, ["move_paragraph", "split", "join"]).revise(3, ["rewrap"])
        theirs = base.fork().revise(3, ["replace_word"])
        old, new = (base.writer.words_in(d.text()) for d in (base, theirs))
        if any(before in FILLERS and before != after for before, after in zip(old, new, strict=True)):
            continue
        reworded = dict(zip(old, new, strict=True))
        expected = [reworded[word] for word in base.writer.words_in(ours.text())]
        for sides in ((ours, theirs), (theirs, ours)):
            merge = merge_paragraphs(*(draft.listed(with_ids) for draft in (base, *sides)))
            assert not merge.conflicts, seed
            assert base.writer.words_in(joined(merge.settle())) == expected, seed
            assert len(merge.parts) == len(ours.paragraphs), seed


@pytest.mark.parametrize("style", STYLES)
def test_two_rewrites_of_one_sentence_always_conflict(style):
    for seed in range(ROUNDS):
        writer = Writer(seed, style)
        base = Draft(writer, 3)
        length = len(base.paragraphs[1]["sentences"][1])
        order = writer.random.sample(range(length), length) if seed % 2 else list(range(length))
        share = -(-length // 3)
        sides = base.fork(), base.fork()
        for side, positions in zip(sides, (order[:share], order[-share:]), strict=True):
            for position in positions:
                side.paragraphs[1]["sentences"][1][position] = writer.word()
        assert merge_texts(base.text(), *(side.text() for side in sides)).conflict_count, seed


@pytest.mark.parametrize("style", STYLES)
def test_an_unchanged_or_equal_side_changes_nothing(style):
    for seed, base, ours, _ in histories(style):
        old, new = base.listed(), ours.listed()
        for versions in ((old, old, new), (old, new, old), (old, new, new)):
            assert [paragraph[:2] for paragraph in merge_paragraphs(*versions).settle()] == new, seed


def test_scraps_of_any_shape_merge_by_the_same_laws():
    scraps = [
        "a",
        "b",
        "c d",
        ".",
        " ",
        "\n",
        "\n\n",
        "\n\n",
        "\r\n",
        "\r",
        "> ",
        "- ",
        "%",
        "語",
        "\t",
        "\f",
    ]
    for seed in range(800):
        chance = random.Random(seed)
        base = chance.choices(scraps, k=chance.randrange(12))
        sides = [list(base), list(base)]
        for side in sides * 2:
            at = chance.randint(0, len(side))
            side[at : at + chance.randrange(3)] = chance.choices(scraps, k=chance.randrange(3))
        old, ours, theirs = map("".join, (base, *sides))
        for versions in ((old, old, ours), (old, ours, old), (old, ours, ours)):
            assert merge_texts(*versions) == (ours, 0), seed
        text, conflict_count = merge_texts(old, ours, theirs)
        assert text.count("<<<<<<< ours") == conflict_count, seed
        assert set(ours + theirs) - set(old) - set(" \t\r\n\f>") <= set(text), seed
