"""Merges that would be clean and wrong but for one check each."""

import pytest

from editor.diff.merge.markers import merge_texts

KEEPER = "The keeper climbed the long stair at dusk. He trimmed the wick with care and lit it."
ROAD = "The road went on for miles across the moor. Nobody had walked it since the spring."
OIL = " We had no oil left in the store."
SENTENCE = (
    "The old keeper climbed the long stair at dusk and then lit the great lamp for the ships that passed.\n"
)


def conflict_counts(base, ours, theirs):
    return {merge_texts(base, *sides).conflict_count for sides in ((ours, theirs), (theirs, ours))}


def story(after_keeper="", after_road=""):
    return f"{KEEPER}{after_keeper}\n\nMorning came late.\n\n{ROAD}{after_road}\n"


def test_a_deleted_sentence_does_not_come_back_where_the_other_side_moved_it():
    assert conflict_counts(story(OIL), story(after_road=OIL), story()) == {1}


def test_a_moved_sentence_that_the_other_side_kept_merges():
    theirs = story(OIL).replace("late", "soon")
    assert merge_texts(story(OIL), story(after_road=OIL), theirs) == (
        story(after_road=OIL).replace("late", "soon"),
        0,
    )


@pytest.mark.parametrize(("last_word", "conflict_count"), [("ships", 0), ("boats", 1)])
def test_changes_that_alternate_through_a_sentence_are_rival_wordings(last_word, conflict_count):
    ours = SENTENCE.replace("old", "young").replace("great", "small")
    theirs = SENTENCE.replace("long", "steep").replace("ships", last_word)
    assert conflict_counts(SENTENCE, ours, theirs) == {conflict_count}
