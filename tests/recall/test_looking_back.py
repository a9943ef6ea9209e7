"""Hunks, headings, copies, undone states, the ages of sentences, and forks made after the fact."""

import random
import time

import pytest

from editor import BadRequest, Document
from editor.book import Book
from editor.recall.timeline import Filter
from editor.steps import finish
from tests.document.helpers import opened, replace

SEA = "The sea was calm that night, and the lamps burned without a flicker."
DECK = "Nobody on deck spoke of the whale."
BOOK = f"# One\n\n{SEA}\n\n{DECK}\n\n# Two\n\nMorning came late. We sailed on.\n"


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", BOOK) as doc:
        yield doc


@pytest.fixture
def wait(monkeypatch):
    """Moves the clock on by some hours."""
    now_ns, ahead_ns = time.time_ns, [0]
    monkeypatch.setattr(time, "time_ns", lambda: now_ns() + sum(ahead_ns))
    return lambda hours: ahead_ns.append(int(hours * 3600e9))


def rows(doc, **only):
    return [row for row in doc.timeline(Filter(**only)) if row]


def line_of(doc, words):
    return next(at for at, line in enumerate(doc.view().iter_lines()) if words in line)


def wordings(doc, words):
    return [each.text for each in doc.wordings(line_of(doc, words))]


def test_a_summary_says_where_and_counts_rewritten_paragraphs(doc):
    replace(doc, SEA, "Black water stood in heaps around us until the small hours.")
    summary = doc.summary(rows(doc)[0])
    assert (summary.section, summary.is_scattered) == ("One", False)
    assert [(each.old.strip(), each.rewritten_count) for each in summary.hunks] == [(SEA, 1)]
    replace(doc, "late", "soon")
    summary = doc.summary(rows(doc)[0])
    assert (summary.section, summary.is_scattered) == ("One", True)
    assert [each.rewritten_count for each in summary.hunks] == [1, 0]


def test_a_cut_at_the_end_of_a_section_belongs_to_it_and_a_comment_in_code_is_no_heading(doc, wait):
    replace(doc, f"{DECK}\n\n", "")
    assert doc.summary(rows(doc)[0]).section == "One"
    replace(doc, "Morning", "```\n\n# a comment\n\n```\n\nMorning")
    wait(1)
    replace(doc, "late", "soon")
    assert doc.summary(rows(doc)[0]).section == "Two"


def test_a_sitting_ends_with_its_author_and_may_go_on_through_a_save(doc):
    replace(doc, "calm", "wild")
    doc.save()
    replace(doc, "late", "soon")
    doc.author = "Ann"
    replace(doc, "deck", "board")
    assert [row.version_count for row in rows(doc)] == [1, 1, 1, 1]
    assert [row.version_count for row in rows(doc, folds_saves=True)] == [1, 2, 1]


def test_search_offers_first_the_text_as_it_last_stood(doc):
    replace(doc, "that night, and the lamps", "the lamps")
    doc.undo()
    replace(doc, f"{SEA}\n\n", "")
    found = doc.search("flicker", deleted=True)
    assert [(each.text == SEA, each.is_undone) for each in found] == [(True, False), (False, True)]
    doc.splice(found[0].version, *doc.place_passage(found[0]))
    assert doc.text() == BOOK


@pytest.mark.parametrize("cut_too", ["", "\n", "\n\n"])
def test_a_passage_comes_back_between_the_blank_lines_that_its_cut_left(doc, cut_too):
    replace(doc, SEA + cut_too, "")
    found = doc.search("flicker", deleted=True)[0]
    doc.splice(found.version, *doc.place_passage(found))
    assert doc.text() == BOOK


def test_search_passes_over_a_paragraph_that_was_half_rubbed_out(doc):
    for end in (2, 10), (4, 0):
        doc.edit((2, 0), end, "")
        doc.buffer.seal()
    assert [each.text for each in doc.search("flicker", deleted=True)] == [SEA]


@pytest.mark.parametrize("place", ["Morning came", "Nobody on", "The sea"])
def test_wordings_follow_a_copy_whose_original_was_then_deleted(doc, place):
    replace(doc, "calm", "wild")
    wild = SEA.replace("calm", "wild")
    replace(doc, place, f"{wild}\n\n{place}")
    replace(doc, f"{wild}\n\n", "")
    assert wordings(doc, "flicker") == [wild, SEA]


def test_wordings_follow_a_redraft_but_not_a_stranger(doc):
    redraft = "That night the lamps burned, with never a flicker, over a flat sea."
    replace(doc, "Morning came", f"{redraft}\n\nThe cook peeled onions and wept over them.\n\nMorning came")
    assert wordings(doc, "never") == [redraft]
    replace(doc, f"{SEA}\n\n", "")
    assert wordings(doc, "never") == [redraft, SEA]
    assert len(wordings(doc, "cook")) == 1


def dates(doc):
    ages, text = finish(doc.steps.ages()), doc.view()
    lines = (text.paragraph(index).first_line for index in range(text.paragraph_count))
    found = (each for line in lines for each in ages.around(line))
    return {" ".join(text.between(each.start, each.end).split()): each.version for each in found}


@pytest.mark.parametrize("seed", range(6))
def test_each_sentence_is_dated_by_the_version_that_last_changed_it(tmp_path, seed):
    chance = random.Random(seed)
    sentences = [f"Sentence s{n} has take t0 here." for n in range(12)]
    text = "".join(each + (" " if n % 4 != 3 else "\r\n\r\n") for n, each in enumerate(sentences))
    with opened(tmp_path / "a.md", text) as doc:
        expected = [doc.commit()] * len(sentences)
        for _ in range(30):
            at, move = chance.randrange(len(sentences)), chance.random()
            old, new = sentences[at], f"Sentence s{at} has take t{chance.randrange(3)} here."
            if move < 0.2 and f"{old} " in doc.text():
                replace(doc, f"{old} ", old + chance.choice(["\r\n", "\r\n\r\n"]))
            elif new != old and move < 0.4:
                replace(doc, old, new)
                doc.undo()
            elif new != old:
                sentences[at], expected[at] = new, replace(doc, old, new)
        assert dates(doc) == dict(zip(sentences, expected, strict=True))


def test_a_spliced_sentence_keeps_its_date_and_other_forks_do_not_count(doc):
    first = doc.commit()
    doc.fork("side")
    written = replace(doc, "calm", "wild")
    doc.fork("other", at=first)
    replace(doc, "late", "soon")
    doc.open_fork("main")
    doc.splice("side", (2, 4), (2, 4))
    own = replace(doc, "late", "soon")
    found = dates(doc)
    assert [found[each] for each in (SEA.replace("calm", "wild"), "Morning came soon.", DECK)] == [
        written,
        own,
        first,
    ]


@pytest.mark.parametrize("saves", [False, True])
def test_a_sitting_becomes_a_fork_after_the_fact(tmp_path, wait, saves):
    with opened(path := tmp_path / "book.md", BOOK) as doc:
        with pytest.raises(BadRequest, match="nothing has just been written"):
            doc.before_sitting()
        replace(doc, "calm", "wild")
        doc.save()
        before = doc.text()
        wait(2)
        replace(doc, "late", "soon")
        if saves:
            doc.save()
        doc.edit((0, 2), (0, 5), "Uno")
        after, on_disk = doc.text(), path.read_text()
        for name, rev in ("main", doc.before_sitting()), ("bold", "main"):
            with pytest.raises(BadRequest):
                doc.fork_since(name, rev)
        doc.fork_since("bold", doc.before_sitting())
        assert (doc.buffer.fork, doc.file_fork) == ("bold", "bold" if saves else "main")
    with Document.open(path) as doc:
        assert {each.name: doc.text(each.name) for each in doc.forks()} == {"main": before, "bold": after}
        assert path.read_text() == on_disk


def test_a_sitting_of_a_book_becomes_a_fork_after_the_fact(tmp_path, wait):
    (folder := tmp_path / "book").mkdir()
    for name in "1.md", "2.md":
        (folder / name).write_text(BOOK)
    with Book.open(folder) as book:
        book.commit()
        replace(book.document("1.md"), "calm", "wild")
        book.commit()
        wait(2)
        replace(book.document("1.md"), "late", "soon")
        replace(book.document("2.md"), "deck", "board")
        editing = book.steps.editing()
        editing.fork_since("bold", editing.before_sitting())
        book.save()
        assert book.file_fork == "bold" and "soon" in (folder / "1.md").read_text()
    with Book.open(folder) as book:
        book.switch("main")
        assert [(folder / name).read_text() for name in ("1.md", "2.md")] == [
            BOOK.replace("calm", "wild"),
            BOOK,
        ]
        book.switch("bold")
        assert "board" in (folder / "2.md").read_text()
