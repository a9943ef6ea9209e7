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


def test_a_short_sentence_that_each_side_moved_elsewhere_is_not_doubled():
    def with_oil(place):
        paragraphs = [KEEPER, "Morning came late and grey over the hills. The birds were slow to sing.", ROAD]
        paragraphs[place] += " We had no oil."
        return "\n\n".join(paragraphs) + "\n"

    assert 0 not in conflict_counts(with_oil(0), with_oil(1), with_oil(2))


def test_one_new_sentence_on_either_side_of_a_paragraph_break_is_one_conflict():
    """As two, it could be settled so that the sentence stood twice, or not at all."""
    gull = "A gull cried twice over the harbour wall."
    sides = f"{KEEPER} {gull}\n\n{ROAD}\n", f"{KEEPER}\n\n{gull} {ROAD}\n"
    assert conflict_counts(f"{KEEPER}\n\n{ROAD}\n", *sides) == {1}


def test_a_touch_up_is_not_applied_to_a_sentence_that_was_rewritten():
    base = "The old keeper climbed the long stair before dusk fell.\n"
    ours = "A tired young girl ran up our narrow stair before dusk fell.\n"
    assert conflict_counts(base, ours, base.replace("dusk", "night")) == {1}
