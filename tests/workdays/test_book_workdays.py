import pytest

from editor import Book, Document
from editor.goals import Goal
from editor.steps import finish

FIRST = (1, 0, 0, 90)


@pytest.fixture
def book(desk):
    for name in "123":
        (desk.folder / f"{name}.md").write_text("".join(desk.words(10) + "\n\n" for _ in range(3)))
    with Book.open(desk.folder) as opened:
        opened.commit()
        desk.at("2024-03-02 09:00")
        yield opened


def test_nothing_that_only_rearranges_a_book_is_writing(desk, book):
    text = book.document("1.md").lines(0, 1)[0]
    desk.cut(book.document("1.md"), text)
    desk.write(book.document("2.md"), text)
    desk.write(book.document("3.md"), 4)
    book.save()
    expected = [FIRST, (2, 4, 0, 94)]
    assert desk.days(book) == expected
    for day, deed in enumerate(
        (
            lambda: book.move_lines("2.md", (0, 2), "3.md", 0),
            lambda: book.split("3.md", 4, "4.md"),
            lambda: book.join("1.md", "2.md"),
            lambda: book.rename("1.md", "0.md"),
            lambda: book.move("4.md", 0),
            lambda: book.fork("other", switch=True),
            lambda: book.restore("main~2"),
        ),
        3,
    ):
        desk.at(f"2024-03-{day:02} 09:00")
        deed()
        assert desk.days(book) == expected


def test_a_chapter_that_is_pasted_into_another_and_deleted_was_moved(desk, book):
    desk.write(book.document("1.md"), book.document("2.md").text().strip())
    book.save()
    book.remove("2.md")
    assert desk.days(book) == [FIRST]


def test_work_keeps_its_day_though_the_book_hears_of_it_later(desk, book):
    ledger = book.steps.ledger()
    finish(ledger.days())
    for name in "1.md", "4.md":
        with Document.open(desk.folder / name) as alone:
            desk.write(alone, 6)
            alone.save()
    desk.at("2024-03-05 09:00")
    book.exclude("3.md")
    with Document.open(desk.folder / "3.md") as aside:
        desk.write(aside, 50)
        aside.save()
    assert desk.days(book) == [FIRST, (2, 12, 0, 102), (5, 0, 0, 72)]
    assert finish(ledger.days()) == book.progress()
    assert book.count() == 72


def test_work_on_a_fork_counts_once_when_it_is_merged(desk, book):
    book.fork("bold", switch=True)
    desk.write(book.document("1.md"), 8)
    book.save()
    book.switch("main")
    desk.at("2024-03-03 09:00")
    book.merge("bold")
    assert desk.days(book) == [FIRST, (2, 8, 0, 90), (3, 0, 0, 98)]
    book.goal = Goal(200)
    assert (book.goal.daily, book.document("1.md").goal.daily) == (200, 0)


def test_a_chapter_that_a_later_commit_began_was_written_then(desk):
    for day in 1, 2, 4:
        (desk.folder / f"{day}.md").write_text(desk.words(10 * day))
        desk.commit(f"2024-03-0{day}T12:00:00")
    desk.at("2024-03-09 09:00")
    with Book.open(desk.folder) as book:
        book.git_import()
        assert desk.days(book) == [(1, 0, 0, 10), (2, 20, 0, 30), (4, 40, 0, 70)]
