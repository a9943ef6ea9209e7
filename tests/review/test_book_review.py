"""Reviewing a fork of a whole book."""

import pytest

from editor import Book

TEXTS = {
    "1.md": "# One\n\nThe cat sat on the mat.\n",
    "2.md": "# Two\n\nIt rained all day long.\n",
    "3.md": "# Three\n\nNobody came to the door.\n",
}


@pytest.fixture
def book(tmp_path):
    for name, text in TEXTS.items():
        (tmp_path / name).write_text(text)
    with Book.open(tmp_path) as book:
        book.fork("theirs")
        for name, author, columns, word in ("1.md", "Ann", (4, 7), "dog"), ("2.md", "Bo", (3, 9), "poured"):
            document = book.document(name)
            document.author = author
            document.edit((2, columns[0]), (2, columns[1]), word)
        book.save()
        book.remove("3.md")
        book.add("4.md", "# Four\n\nA letter arrived.\n")
        book.rename("2.md", "2-rain.md")
        book.move("1.md", 1)
        book.switch("main")
        yield book


def on_disk(book):
    return [(path, (book.folder / path).read_text()) for path in book.paths()]


def test_accepting_all_is_the_merge_and_rejecting_all_leaves_the_book(book):
    before = on_disk(book)
    book.merge("theirs")
    for decision, expected in ("accept", on_disk(book)), ("reject", before):
        book.undo()
        review = book.review("theirs")
        review.decide(review.changes, decision)
        review.finish()
        assert on_disk(book) == expected
        assert len(book.entry().parents) == 2
    book.merge("theirs")
    assert on_disk(book) == before


def test_each_change_to_a_book_is_decided_alone(book):
    review = book.review("theirs")
    kinds = ["chapter added", "chapter removed", "chapter renamed", "order", "reworded", "reworded"]
    assert sorted(each.kind for each in review.changes) == kinds
    assert [(each.file, each.authors) for each in review.changes[-2:]] == [
        ("1.md", ("Ann",)),
        ("2.md", ("Bo",)),
    ]
    for change in review.changes:
        is_wanted = change.kind in ("chapter added", "chapter renamed") or change.new == "poured"
        review.decide(change, "accept" if is_wanted else "reject")
    review.finish()
    texts = dict(on_disk(book))
    assert texts.pop("4.md") == "# Four\n\nA letter arrived.\n"
    assert list(texts.items()) == [
        ("1.md", TEXTS["1.md"]),
        ("2-rain.md", "# Two\n\nIt poured all day long.\n"),
        ("3.md", TEXTS["3.md"]),
    ]


def test_a_paragraph_that_moved_to_another_chapter_goes_with_its_other_half(book):
    book.fork("moving")
    book.move_lines("1.md", (2, 3), "3.md", 2)
    book.switch("main")
    review = book.review("moving")
    gone, come = (each for each in review.changes if each.can_reword)
    assert (gone.file, come.file) == ("1.md", "3.md")
    assert (review.companions(gone), review.companions(come)) == ([come], [gone])
