from itertools import pairwise

import pytest

from editor import Document
from editor.recall import timeline
from editor.recall.timeline import Filter
from tests.document.helpers import opened, replace

BOOK = (
    "# One\n\nThe sea was calm that night.\n\nNobody on deck spoke of the whale.\n\n"
    "# Two\n\nMorning came late.\n"
)


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", BOOK) as doc:
        yield doc


def texts(passages):
    return [passage.text for passage in passages]


def rows(doc, **only):
    return [row for row in doc.timeline(Filter(**only)) if row]


def drawing(doc, **only):
    return ["".join(cell for cell, _ in row.graph).rstrip() for row in rows(doc, **only)]


def test_wordings_span_forks_moves_and_outside_edits(tmp_path):
    path = tmp_path / "book.md"
    with opened(path, BOOK) as doc:
        doc.fork("stormy")
        replace(doc, "calm", "wild")
        doc.open_fork("main")
        replace(doc, "calm", "flat")
        doc.buffer.move_lines(2, 4, 6)
        doc.save()
    path.write_text(path.read_text().replace("flat that night", "flat\nthat evening"))
    with Document.open(path) as doc:
        assert [(each.text, each.forks) for each in doc.wordings(4)] == [
            ("The sea was flat\nthat evening.", ["main"]),
            ("The sea was flat that night.", ["main"]),
            ("The sea was wild that night.", ["stormy"]),
            ("The sea was calm that night.", ["main"]),
        ]


def test_wordings_reach_through_joins_and_splits(doc):
    replace(doc, "whale", "storm")
    replace(doc, "night.\n\n", "night. ")
    assert {"The sea was calm that night.", "Nobody on deck spoke of the whale."} <= set(
        texts(doc.wordings(2))
    )
    replace(doc, "night. ", "night.\n\n")
    replace(doc, "deck", "board")
    assert "The sea was calm that night. Nobody on deck spoke of the storm." in texts(doc.wordings(2))
    assert not any("board" in text for text in texts(doc.wordings(2)))


def test_a_paragraph_struck_out_and_written_anew_keeps_its_past(doc):
    replace(doc, "The sea was calm that night.", "")
    doc.edit((2, 0), (2, 0), "Wind rose.")
    assert texts(doc.wordings(2)) == ["Wind rose.", "The sea was calm that night."]


def test_half_typed_states_fold_away(doc):
    caret = 8, 18
    for character in " The cook, who had not slept, was cross. So was I.":
        caret = doc.buffer.type(caret, caret, character, now_s=0)
        doc.buffer.seal()
    assert texts(doc.wordings(8)) == [doc.lines(8, 9)[0], "Morning came late."]
    assert "Morning came late. The co" in texts(doc.wordings(8, half_typed=True))


def test_choosing_a_wording_leaves_later_work_alone(doc):
    replace(doc, "late.", "early.")
    replace(doc, "early.\n", "early.\n\n\nThe end.")
    oldest = doc.wordings(8)[-1]
    doc.splice(oldest.version, *doc.place_passage(oldest, 8))
    assert doc.text() == BOOK + "\n\nThe end."
    assert doc.entry().parents[1] == oldest.version


def test_a_huge_paragraph_has_whole_wordings(tmp_path):
    text = "word " * 10_000 + "end."
    with opened(tmp_path / "long.txt", text) as doc:
        replace(doc, "end.", "finish.")
        assert texts(doc.wordings(0)) == [text.replace("end.", "finish."), text]


def test_search_finds_what_was_deleted_and_puts_it_back_where_it_stood(doc):
    replace(doc, "Nobody on deck spoke of the whale.\n\n", "")
    replace(doc, "calm", "like a whale")
    assert texts(doc.search("WHALE")) == [
        "The sea was like a whale that night.",
        "Nobody on deck spoke of the whale.",
    ]
    (gone,) = doc.search("whale", deleted=True)
    doc.splice(gone.version, *doc.place_passage(gone))
    assert doc.text() == BOOK.replace("calm", "like a whale")
    assert doc.search("whale", deleted=True) == doc.search("kraken") == []


def test_lanes_show_forks_and_splices(doc):
    doc.fork("side")
    replace(doc, "calm", "wild")
    doc.open_fork("main")
    replace(doc, "late", "soon")
    doc.splice("side", (2, 4), (2, 4))
    assert drawing(doc) == ["●─╮", "● │", "│ ●", "●─╯"]
    assert [row.entry.kind for row in rows(doc, fork="side")] == ["edit", "start"]
    assert doc.summary(rows(doc)[0])[:3] == (1, 1, "wild")


def test_typing_folds_into_sittings_and_short_dead_ends_away(doc):
    replace(doc, "calm", "still and dark")
    replace(doc, "whale", "wrong turn")
    doc.undo()
    replace(doc, "late", "soon")
    sitting, _ = rows(doc)
    assert (sitting.version_count, sitting.folded_dead_ends) == (2, 1)
    assert doc.summary(sitting)[:6] == (4, 2, "still and dark", False, ((2, 12), (2, 26)), [(2, 3), (8, 9)])
    assert len(rows(doc, unfolded=True)) == len(list(doc.log())) == 4


def test_the_timeline_filters_by_text_section_and_time_and_hides_archived_forks(doc):
    first = replace(doc, "calm", "glassy")
    second = replace(doc, "Morning came late.\n", "")
    doc.fork("old")
    third = replace(doc, "deck", "board")
    assert [row.entry.id for row in rows(doc, text="GLASSY")] == [first]
    morning = frozenset([doc.view(first).paragraph(4).id])
    assert [row.entry.id for row in rows(doc, paragraph_ids=morning)] == [second, doc.resolve("main~2")]
    assert rows(doc, until_s=doc.entry(second).time_s - 1e-5)[0].entry.id == first
    doc.archive_fork("old")
    assert third not in [row.entry.id for row in rows(doc)]


def test_a_row_costs_a_bounded_read(doc, monkeypatch):
    monkeypatch.setattr(timeline, "SITTING_VERSIONS", 10)
    for _ in range(300):
        doc.edit((0, 0), (0, 0), "x")
        doc.commit()
    assert [row.version_count for row in rows(doc)] == [10] * 30 + [1]


def test_search_lists_every_form_of_a_sentence_unless_asked_to_be_brief(doc):
    moods = ["calm", "still", "dead", "idle", "bright", "very bright"]
    for old, new in pairwise(moods):
        replace(doc, old, new)
    assert texts(doc.search("sea")) == [f"The sea was {mood} that night." for mood in reversed(moods)]
    assert len([each for each in doc.scan("sea", brief=True) if each]) == 2


def test_a_paragraph_cut_before_closing_and_pasted_after_keeps_its_wordings(tmp_path):
    with opened(tmp_path / "book.md", BOOK) as doc:
        replace(doc, "calm", "wild")
        replace(doc, "The sea was wild that night.\n\n", "")
    with Document.open(tmp_path / "book.md") as doc:
        replace(doc, "Morning", "The sea was wild that night.\n\nMorning")
        assert texts(doc.wordings(6)) == ["The sea was wild that night.", "The sea was calm that night."]


def test_a_wording_knows_its_origin_through_a_state_that_differed_only_by_a_last_space(doc):
    replace(doc, "late.", "late. ")
    replace(doc, "late. ", "late. It was raining.")
    newest, first = every = doc.wordings(8, half_typed=True)
    assert doc.origins(every).of(newest, lambda each: True) == first


def test_a_brief_summary_counts_as_the_full_one_does(doc):
    replace(doc, "calm", "as flat as the plate from which the cook had eaten his last good supper")
    replace(doc, "Morning", "Dawn")
    full, brief = (doc.summary(rows(doc)[0], brief=brief) for brief in (False, True))
    assert (len(full.changed_words), brief.changed_words) == (2, [])
    assert brief.is_scattered
    assert brief._replace(changed_words=full.changed_words, excerpt=full.excerpt, place=full.place) == full
