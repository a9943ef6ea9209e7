import pytest

from benchmarks.merges import judge, read_merges
from editor.diff.merge.disagreement import Reason
from editor.diff.merge.markers import Markers, merge_texts
from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.merge.result import Edited, Merged
from editor.markup.registry import named
from tests.diff.documents import TEXTS, doc


def merged(base, ours, theirs):
    return merge_paragraphs(doc(base), doc(ours), doc(theirs))


def plain(paragraphs):
    return [paragraph[:2] for paragraph in paragraphs]


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "result"),
    [
        ("ABCD", "BCDA", "aBCD", "BCDa"),
        ("AB", "ABX", "Ab", "AbX"),
        ("AB", "ABX", "A", "AX"),
        ("AB", "AXB", "AXB", "AXB"),
        ("AB", "AXYB", "AXB", "AXYB"),
        ("ABC", "BCA", "BC", "BC"),
        ("AB", "A", "B", ""),
        ("", "X", "", "X"),
        ("ABCDE", "CDEAB", "AXBCDE", "CDEAXB"),
        ("ABCDE", "CDEAB", "ABXCDE", "CDEABX"),
        ("ABC", "ABCA", "aBC", "aBCA"),
        ("ABAC", "ABaC", "AbAC", "AbaC"),
    ],
)
def test_clean_merges_of_whole_paragraphs(base, ours, theirs, result):
    assert plain(merged(base, ours, theirs).settle()) == doc(result)
    assert plain(merged(base, theirs, ours).settle()) == doc(result)


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "reasons"),
    [
        ("AB", "aB", "áB", [Reason.BOTH_CHANGED]),
        ("AB", "A", "Ab", [Reason.DELETED_AND_CHANGED]),
        ("ABCD", "AD", "ABXCD", [Reason.DELETED_AND_CHANGED]),
        ("A", "AX", "AY", [Reason.BOTH_ADDED]),
        ("A", "AX", "Ax", [Reason.BOTH_ADDED]),
        ("ABCDE", "BCADE", "BCDEA", [Reason.PLACED_APART] * 2),
        ("AB", "XAB", "ABX", [Reason.PLACED_APART] * 2),
    ],
)
def test_conflicts_settle_to_either_side(base, ours, theirs, reasons):
    merge = merged(base, ours, theirs)
    assert [conflict.reason for conflict in merge.conflicts] == reasons
    assert plain(merge.settle(["mine"] * len(reasons))) == doc(ours)
    assert plain(merge.settle(["theirs"] * len(reasons))) == doc(theirs)


def test_both_and_edited_keep_paragraphs_apart_at_the_end():
    merge = merged("A", "AX", "AY")
    assert plain(merge.settle(["both"])) == doc("AXY")
    assert plain(merge.settle([Edited("")])) == doc("A")
    assert plain(merge.settle([Edited(f"{TEXTS['Y']}\r\n\r\n{TEXTS['x']}")])) == doc("AYx")
    with pytest.raises(ValueError, match="1 conflicts"):
        merge.settle()
    with pytest.raises(ValueError, match="not mine"):
        merge.settle(["ours"])


def test_a_result_names_the_paragraphs_that_it_copies():
    assert [part[2:] for part in merged("ABC", "aBC", "AbC").parts] == [(0, None), (None, 1), (2, 2)]


def test_unrelated_ids_are_matched_by_text():
    versions = [
        [(name + id_, text) for id_, text in doc(letters)]
        for name, letters in zip("bot", ("ABC", "BCA", "aBC"), strict=True)
    ]
    assert [part.text for part in merge_paragraphs(*versions).settle()] == [text for _, text in doc("BCa")]


def test_an_id_follows_a_paragraph_that_was_moved_and_wholly_rewritten():
    ours = [*doc("BCDE")[:3], ("A", "Quite different now.\n")]
    (conflict,) = merge_paragraphs(doc("ABCD"), ours, doc("aBCD")).conflicts
    assert (conflict.mine, conflict.theirs) == (ours[3:], doc("aBCD")[:1])


def test_a_virtual_base_stands_in_for_two_ancestors():
    base = merged("AB", "aB", "Ab").virtual_base()
    assert base == doc("ab")
    assert merge_paragraphs(base, doc("abX"), doc("áb")).parts == [
        Merged(*doc("ábX")[0], None, 0),
        Merged(*doc("ábX")[1], 1, None),
        Merged(*doc("ábX")[2], 2, None),
    ]


@pytest.mark.parametrize(
    ("ancestors", "settlements"),
    [
        (("AB", "aB", "áB"), ("aB", "áB", "AB", "B")),
        (("AB", "A", "Ab"), ("A", "Ab", "AB")),
        (("A", "AX", "AY"), ("AX", "AY", "AXY", "A")),
    ],
)
def test_ancestors_that_conflict_merge_only_where_both_sides_settled_alike(ancestors, settlements):
    once = merged(*ancestors).virtual_base()
    twice = merge_paragraphs(doc(ancestors[0]), once, doc(ancestors[1])).virtual_base()
    for base in (once, twice):
        for ours in settlements:
            for theirs in settlements:
                merge = merge_paragraphs(base, doc(ours), doc(theirs))
                assert bool(merge.conflicts) == (ours != theirs), (ours, theirs)
                assert plain(merge.settle(["mine"] * len(merge.conflicts))) == doc(ours)
                assert all("\ufdd0" not in text for each in merge.conflicts for _, text in each.base)


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "result"),
    [
        (
            "The quick fox met a lazy dog.",
            "The slow fox met a lazy dog.",
            "The quick fox met a sad dog.",
            "The slow fox met a sad dog.",
        ),
        ("one two\nthree four\n", "one\ntwo three\nfour\n", "one two\n3 four\n", "one\ntwo 3\nfour\n"),
        (
            "> one two\n> three four\n",
            "> one\n> two three four\n",
            "> one 2\n> three four\n",
            "> one\n> 2 three four\n",
        ),
        (
            "One\ntwo.\n\nThree.\n",
            "One\r\ntwo.\r\n\r\nThree.\r\n",
            "One\n2.\n\nThree.\n\nFour\nmore.\n",
            "One\r\n2.\r\n\r\nThree.\r\n\r\nFour\r\nmore.\r\n",
        ),
        ("Go on. Stop here.\n", "Go on.\n\nStop here.\n", "Go on. Wait here.\n", "Go on.\n\nWait here.\n"),
        ("The cat sat. The dog ran.", "The dog ran.", "The cat sat. A dog ran.", "A dog ran."),
        ("Go on. Stop here.\n", "Go on.\n\nStop here.\n", "Go on.\n", "Go on.\n"),
        ("He was so very very cold.", "He was so very cold.", "I was so very cold.", "I was so very cold."),
        ("members who’s here", "members who's here", "member who’s here", "member who's here"),
        ("\n\nOne.\n\nTwo.", "\n\nZero.\n\nOne.\n\nTwo.", "One.\n\nTwo.\n", "Zero.\n\nOne.\n\nTwo.\n"),
        ("\ufeffOne.\n", "\ufeffZero.\n\nOne.\n", "\ufeffOne more.\n", "\ufeffZero.\n\nOne more.\n"),
        (
            "今天天气很好，我们去公园散步。",
            "明天天气很好，我们去公园散步。",
            "今天天气很好，我们去海边散步。",
            "明天天气很好，我们去海边散步。",
        ),
        (
            "We show\nthat it holds.\n",
            "We show % cite\nthat it holds.\n",
            "We show that\nit holds.\n",
            "We show % cite\nthat\nit holds.\n",
        ),
        (
            "- milk\n- tea\n",
            "- milk\n- jam\n- tea\n",
            "- oat milk\n- green tea\n",
            "- oat milk\n- jam\n- green tea\n",
        ),
    ],
)
def test_clean_merges_of_words(base, ours, theirs, result):
    assert merge_texts(base, ours, theirs) == (result, 0)
    assert merge_texts(base, theirs, ours) == (result, 0)


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ("He saw a ship.", "He saw one ship.", "He saw a island."),
        ("It weighs 3.14 tons.", "It weighs 4.14 tons.", "It weighs 3.15 tons."),
        ("She quickly ran far off.", "She ran far off quickly.", "She ran far off."),
        ("Keep this. Drop that one.", "Keep this.", "Keep this. Drop that one too."),
        (
            "One. Two. Three.",
            "One. It rained all through the night. Two. Three.",
            "One. Two. It rained all through the night. Three.",
        ),
        ("Go on. Stop.", "Go on. Then wait. Stop.", "Go on. Then wait."),
        ("A fine old day.", "A *fine* old day.", "A old day."),
        (
            "It was late. We had no oil left.\n\nThe road went on for miles.\n",
            "It was late.\n\nThe road went on for miles. We had no oil left.\n",
            "It was late.\n\nThe road went on for miles.\n",
        ),
    ],
)
def test_changes_that_cannot_both_stand(base, ours, theirs):
    for sides in ((ours, theirs), (theirs, ours)):
        text, conflict_count = merge_texts(base, *sides)
        assert conflict_count == 1, text


def test_a_rewrap_is_not_left_with_a_doubled_line():
    base = "The keeper climbed the long stair at night and lit the lamp\nwhatever the weather did at sea.\n"
    ours = "The keeper climbed the long\nstair at night and lit the\nlamp whatever the weather\ndid at sea.\n"
    theirs = base.replace("long stair", "winding steps")
    text, _ = merge_texts(base, ours, theirs)
    assert text.split() == theirs.split()
    assert max(map(len, text.splitlines())) <= 35


def test_markers_hold_only_the_lines_in_dispute():
    base = "One ship.\r\nTwo boats.\r\nThree rafts.\r\n\r\nEnd"
    ours = base.replace("One", "No").replace("boats", "punts")
    theirs = base.replace("boats", "yawls").replace("rafts", "logs")
    assert merge_texts(base, ours, theirs, Markers("main", "bolder", size=3)) == (
        "No ship.\r\n<<< main\r\nTwo punts.\r\n===\r\nTwo yawls.\r\n>>> bolder\r\nThree logs.\r\n\r\nEnd",
        1,
    )


def test_markers_stand_on_their_own_lines_without_a_final_line_end():
    assert merge_texts("a", "b", "c") == ("<<<<<<< ours\nb\n=======\nc\n>>>>>>> theirs\n", 1)


def test_real_merges(shared_data):
    outcomes = [(case["git"], judge(case)[0]) for case in read_merges(shared_data / "merges.jsonl.xz")]
    assert outcomes.count(("clean", "equal")) == 100
    assert outcomes.count(("conflict", "equal")) >= 25
    assert outcomes.count(("conflict", "conflict")) <= 150 - 50
    # Clean, yet not what the authors committed. Some edited as they merged, but wrong merges count here.
    assert outcomes.count(("conflict", "different")) <= 18


def test_choosing_a_place_keeps_the_other_sides_rewording():
    merge = merged("ABCDE", "BCADE", "BCDEa")
    assert plain(merge.settle(["mine", "mine"])) == doc("BCaDE")


def test_a_sentence_in_doubt_does_not_take_its_paragraph_along():
    oil, road = " We had no oil left in the store.", "The road went on for miles. Nobody walked it."
    base = f"It was late at night.{oil}\n\n{road}\n"
    ours = f"It was late at night.\n\n{road}{oil}\n".replace("miles", "ever")
    theirs = f"It was late at night.\n\n{road}\n".replace("Nobody", "Few")
    assert merge_texts(base, ours, theirs, favoured="ours").text == ours.replace("Nobody", "Few")
    assert merge_texts(base, ours, theirs, favoured="theirs").text == theirs.replace("miles", "ever")


def test_a_clash_is_whole_sentences_on_each_side():
    base = "The cat sat on the mat. It was warm.\n"
    ours, theirs = "See [this](../a) for now.\n", base.replace("cat", "dog")
    assert merge_texts(base, ours, theirs, favoured="theirs").text == theirs


def test_both_sides_rows_stand_in_a_latex_table():
    def table(*cells):
        return "\\begin{tabular}{ll}\n" + "".join(f"{cell} & 1 \\\\\n" for cell in cells) + "\\end{tabular}\n"

    assert merge_texts(table("a"), table(*"ab"), table(*"ac"), markup=named("latex")) == (table(*"abc"), 0)
