import pytest

from editor.diff import matching
from editor.diff.matching import match_paragraphs
from tests.diff.writing import Writer

TIDE = "The tide went out before dawn and left the boats leaning in the mud.\n\n"
GULLS = "Gulls walked between them.\n\n"
BELL = "Nobody rang the harbour bell that morning, or on any morning after.\n\n"
JOINED = TIDE[:-1] + GULLS


@pytest.mark.parametrize(
    ("old", "new", "same", "kin"),
    [
        ([], [], [], []),
        ([], [TIDE], [None], []),
        ([TIDE], [], [], []),
        ([JOINED], [TIDE, GULLS], [0, None], [(1, 0)]),
        ([TIDE, GULLS], [JOINED], [0], [(0, 1)]),
        ([JOINED], [TIDE, "Then " + GULLS], [0, None], [(1, 0)]),
        ([GULLS, TIDE], [GULLS[:-2] + " And " + TIDE], [1], [(0, 0)]),
        (["Harbour"], ["Harbo\n\n", "ur"], [0, None], [(1, 0)]),
        ([TIDE[:-2]], [TIDE, "The"], [0, None], []),
        ([TIDE], ["The tide\n\n", TIDE.replace("mud", "sand")], [None, 0], []),
        ([TIDE, GULLS, BELL], [BELL, TIDE.replace("dawn", "noon"), GULLS], [2, 0, 1], []),
        ([TIDE, GULLS, BELL], [TIDE, "Something else entirely.\n\n", BELL], [0, 1, 2], []),
        ([TIDE, GULLS, BELL], [TIDE, "One.\n\n", "Two.\n\n", BELL], [0, None, None, 2], []),
        ([TIDE, BELL], [BELL.replace(" ", "\r\n"), TIDE.replace("\n", "\r")], [1, 0], []),
        (
            ["今天的天气很好，我们去公园散步。\n\n", BELL],
            [BELL, "今天的天气不好，我们去公园散步。"],
            [1, 0],
            [],
        ),
        ([TIDE, "*\n\n", GULLS, "*\n\n", BELL], [GULLS, "*\n\n", BELL, "End"], [2, 3, 4, None], []),
    ],
)
def test_identity_and_kin(old, new, same, kin):
    assert match_paragraphs(old, new) == (same, kin)


@pytest.mark.parametrize("whole_index_chars", [0, 10**9])
@pytest.mark.parametrize("seed", range(5))
def test_every_paragraph_edited_and_shuffled_is_found(seed, whole_index_chars, monkeypatch):
    monkeypatch.setattr(matching, "_WHOLE_INDEX_CHARS", whole_index_chars)
    writer = Writer(seed)
    paragraphs = [writer.paragraph() for _ in range(200)]
    old = [writer.lay_out(paragraph) for paragraph in paragraphs]
    order = writer.random.sample(range(200), 180)
    for paragraph in paragraphs:
        writer.random.choice(paragraph)[2] = writer.word()
    new = [writer.lay_out(paragraphs[index], width=40) for index in order]
    assert match_paragraphs(old, new) == (order, [])


def test_splits_are_found_among_many_edits():
    writer = Writer(1)
    paragraphs = [[writer.sentence() for _ in range(4)] for _ in range(60)]
    old = [writer.lay_out(paragraph) for paragraph in paragraphs]
    new = [writer.lay_out(half) for paragraph in paragraphs for half in (paragraph[:3], paragraph[3:])]
    same, kin = match_paragraphs(old, new)
    assert same[::2] == list(range(60))
    assert kin == [(2 * index + 1, index) for index in range(60)]


def test_identical_paragraphs_are_each_used_once():
    same, _ = match_paragraphs(["a\n\n", *[GULLS] * 5000, "b"], ["c\n\n", *[GULLS] * 5001, "d"])
    used = [index for index in same if index is not None]
    assert len(used) == len(set(used))
    assert set(used) >= set(range(1, 5001))
