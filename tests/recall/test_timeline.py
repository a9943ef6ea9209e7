"""The timeline's rows and summaries on random histories."""

import random
from itertools import pairwise

import pytest

from editor.document import Document
from editor.recall.lanes import NODE
from editor.recall.timeline import Filter
from tests.document.helpers import replace


def rows(document, **only):
    return [row for row in document.timeline(Filter(**only)) if row]


@pytest.fixture(params=range(25))
def document(request):
    rng = random.Random(request.param)
    with Document.open(None, history=False) as document:
        document.edit((0, 0), (0, 0), "".join(f"a{n} b{n}\nc{n} d{n}\n\n" for n in range(12)))
        for step in range(60):
            deed, other = rng.random(), rng.choice(document.forks()).name
            if deed < 0.55 and (words := document.text().split()):
                replace(document, rng.choice(words), rng.choice([f"w{step}x", f"w{step}x\n\nv{step}x", ""]))
            elif deed < 0.75:
                document.undo()
            elif deed < 0.82:
                document.fork(f"fork{step}", at=rng.choice(list(document.log())).id)
            elif deed < 0.93:
                document.open_fork(other)
            elif document.text(other).strip():
                document.splice(other, document.lines_of(paragraphs=(0, 1), at=other), (0, 0))
        document.commit()
        yield document


def test_unfolding_every_row_shows_every_version(document):
    folded = rows(document)
    assert all(newer.period[0] == older.period[1] for newer, older in pairwise(folded))
    unfolded = rows(document, unfolded_periods=tuple(row.period for row in folded))
    assert [row.entry.id for row in unfolded] == [entry.id for entry in document.log()]


def test_unfolding_one_row_keeps_the_others_and_adds_its_own(document):
    folded = rows(document)
    for row in folded:
        ids = {each.entry.id for each in rows(document, unfolded_periods=(row.period,))}
        assert ids >= {each.entry.id for each in folded} | {row.oldest}
        assert len(ids) >= len(folded) + row.step_count - 1 + row.folded_dead_ends


@pytest.mark.parametrize("fork", [None, "main"])
def test_refolding_from_a_row_gives_what_reading_afresh_would(document, fork):
    timeline = document.timeline(Filter(fork))
    folded = [row for row in timeline if row]
    for index, row in enumerate(folded):
        only = Filter(fork, unfolded_periods=(row.period,))
        resumed = [*folded[:index], *filter(None, timeline.refolded(row, only))]
        assert [each[:-1] for each in resumed] == [each[:-1] for each in rows(document, **only._asdict())]


def test_no_lane_breaks_off_between_rows(document):
    folded = rows(document)
    for newer, older in pairwise(folded):
        arriving = {at for at, (mark, _) in enumerate(older.graph) if mark in "│╯╰┴┤├┼"}
        leaving = {at for at, (mark, _) in enumerate(newer.graph_below) if mark == "│"}
        assert arriving <= leaving <= arriving | {[mark for mark, _ in older.graph].index(NODE)}
    assert all(mark == " " for mark, _ in folded[-1].graph_below)


def test_a_summary_counts_the_words_and_marks_the_new_ones(document):
    for row in rows(document)[:-1]:
        summary, new = document.summary(row), document.view(row.entry.id)
        old_words, new_words = document.text(f"{row.oldest}~1").split(), new.text().split()
        assert summary.words_added - summary.words_removed == len(new_words) - len(old_words)
        marked_lines = " ".join(line for lines in summary.changed_lines for line in new.lines(*lines))
        assert set(new_words) - set(old_words) <= set(marked_lines.split())
        if summary.changed_words:
            marked = " ".join(new.between(*span) for span in summary.changed_words)
            assert set(new_words) - set(old_words) <= set(marked.split())
