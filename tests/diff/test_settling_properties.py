"""Seeded laws of settling a conflict, and of what a clean merge may do, in every style of `writing`."""

import re
import textwrap

import pytest

from editor.diff.merge.markers import Markers, merge_texts
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.markup.registry import named
from tests.diff.writing import FILLERS, STYLES, Draft, Writer, joined

ROUNDS = 8
CONFLICT = re.compile(r"<{7}.*?\n(.*?)(?:\|{7}.*?\n(.*?))?={7}\n(.*?)>{7}.*?\n", re.DOTALL)

pytestmark = pytest.mark.parametrize("style", STYLES)


def drafts(style, sentence_count=4):
    """A base of three paragraphs and two forks of it, with the sentences of each one's second."""
    for seed in range(ROUNDS):
        base = Draft(Writer(seed, style), 3)
        base.paragraphs[1]["sentences"] = [base.writer.sentence() for _ in range(sentence_count)]
        versions = base, base.fork(), base.fork()
        yield seed, versions, [each.paragraphs[1]["sentences"] for each in versions]


def merged(versions, **options):
    return merge_texts(*(each.text() for each in versions), **options)


def test_a_choice_decides_the_clash_and_keeps_all_else(style):
    for seed, versions, (_, ours, theirs) in drafts(style):
        writer = versions[0].writer
        clash, mine, other = writer.random.sample(range(4), 3)
        for sentence in ours[clash], theirs[clash], ours[mine], theirs[other]:
            sentence[0] = writer.word()
        versions[1 + seed % 2].paragraphs[1]["width"] = writer.random.randint(30, 100)
        merge = merge_paragraphs(*(each.listed() for each in versions))
        rivals = {"mine": [ours[clash]], "theirs": [theirs[clash]], "both": [ours[clash], theirs[clash]]}
        for (choice, chosen), favoured in zip(rivals.items(), ("ours", "theirs", "union"), strict=True):
            expected = versions[1].fork()
            expected.paragraphs[1]["sentences"][other] = theirs[other]
            expected.paragraphs[1]["sentences"][clash : clash + 1] = chosen
            result = merge.settle([choice])
            assert writer.words_in(joined(result)) == writer.words_in(expected.text()), seed
            assert len(result) == 3 and (style != "chinese" or " " not in joined(result)), seed
            assert merged(versions, favoured=favoured) == (joined(result), 0), seed
            if choice != "both":
                by_hand = CONFLICT.sub(r"\1" if choice == "mine" else r"\3", merged(versions).text)
                assert writer.words_in(by_hand) == writer.words_in(expected.text()), seed


def test_each_side_of_a_conflict_is_lines_that_it_wrote(style):
    for seed, versions, (_, ours, theirs) in drafts(style):
        writer = versions[0].writer
        for side, version in zip((ours, theirs), versions[1:], strict=True):
            side[seed % 4][2:4] = [writer.word() for _ in range(writer.random.randint(1, 6))]
            version.paragraphs[1]["width"] = writer.random.choice((40, 60, 60, 90))
        conflicts = CONFLICT.findall(merged(versions, markers=Markers(base="base")).text)
        assert [each[::2] for each in conflicts] == [
            each[::2] for each in CONFLICT.findall(merged(versions).text)
        ]
        assert conflicts, seed
        for mine, old, other in conflicts:
            for lines, version in zip((old, mine, other), versions, strict=True):
                assert f"\n{lines}" in version.text(), seed


def test_no_choice_loses_words_that_both_sides_kept(style):
    for seed in range(32, 56):
        base = Draft(Writer(seed, style), 2)
        actions = ["move_sentence", "add_sentence", "replace_word"]
        versions = base, base.fork().revise(3, actions), base.fork().revise(3, actions)
        _, ours, theirs = (set(base.writer.words_in(each.text())) for each in versions)
        for favoured in "ours", "theirs":
            words = [
                w for w in base.writer.words_in(merged(versions, favoured=favoured).text) if w not in FILLERS
            ]
            assert ours & theirs <= {*words, *FILLERS}, seed
            assert len(words) == len(set(words)), seed


def test_a_rewrite_that_contains_the_other_is_a_conflict(style):
    for seed, versions, (_, ours, theirs) in drafts(style):
        writer, longer = versions[0].writer, (ours, theirs)[seed % 2][1]
        at = writer.random.randrange(len(longer))
        ours[1][at] = theirs[1][at] = writer.word()
        longer.insert(writer.random.randint(0, len(longer)), writer.word())
        assert merged(versions).conflict_count, seed


def test_one_word_added_by_both_in_different_places_is_a_conflict(style):
    for seed, versions, (_, ours, theirs) in drafts(style):
        word = versions[0].writer.word()
        ours[1].insert(1 + seed % 3, word)
        theirs[1].insert(-1 - seed % 2, word)
        assert merged(versions).conflict_count, seed


def test_text_written_anew_comes_through_to_the_byte(style):
    for seed, (base, ours, theirs), (_, sentences, _) in drafts(style):
        new = [base.writer.sentence() for _ in range(4)]
        sentences[:] = new
        theirs.paragraphs[1]["width"] = 23 + seed
        respaced = theirs.text().replace(". ", ".\n")
        assert merge_texts(base.text(), ours.text(), respaced).text.count(ours.listed()[1][1]) == 1, seed


def test_new_lines_in_a_paragraph_that_the_other_indented_are_indented(style):
    clean = 0
    for seed, (base, _, theirs), (_, _, sentences) in drafts(style):
        sentences.insert(seed % 5, base.writer.sentence())
        paragraph, indent = base.listed()[1][1], ("  ", "   ", "\t")[seed % 3]
        ours = base.text().replace(paragraph, textwrap.indent(paragraph, indent))
        for sides in (ours, theirs.text()), (theirs.text(), ours):
            text, conflict_count = merge_texts(base.text(), *sides, markup=named("plain"))
            if not conflict_count:
                clean += 1
                lines = text.split("\n\n")[1].split("\n")
                assert {line[: -len(line.lstrip())] for line in lines} == {indent}, seed
    assert clean > ROUNDS
