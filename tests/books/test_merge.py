import pytest

from editor import MergeConflicts
from tests.books.helpers import CHAPTERS, change, on_disk, write

QUAY = "Nobody on the quay had slept that night.\n"


def diverge(book, theirs, ours):
    book.fork("other")
    theirs()
    book.switch("main")
    ours()


def move_quay(book, folder, how, target="2.md"):
    if how == "paste":
        change(folder, "1.md", "\n" + QUAY, "")
        write(folder, {target: on_disk(folder)[target].replace("\n\n", f"\n\n{QUAY}\n", 1)})
    elif how == "move_lines":
        book.move_lines("1.md", (4, 5), target, 2)
    elif how == "split":
        book.split("1.md", 2, "1b.md")
    else:
        book.join(target, "1.md")


@pytest.mark.parametrize("is_moved_here", [True, False])
@pytest.mark.parametrize("how", ["paste", "move_lines", "split", "join"])
def test_a_rewording_follows_its_paragraph_to_another_chapter(book, folder, how, is_moved_here):
    moved = {}
    sides = (
        lambda: change(folder, "1.md", "slept", "dared to sleep"),
        lambda: (move_quay(book, folder, how), moved.update(on_disk(folder))),
    )
    diverge(book, *(sides if is_moved_here else sides[::-1]))
    book.merge("other")
    assert on_disk(folder) == {path: text.replace("slept", "dared to sleep") for path, text in moved.items()}
    assert book.merge("other") == book.commit() and book.entry("~1").kind != "merge"


def test_what_was_written_amid_a_split_off_part_goes_with_it(book, folder):
    diverge(
        book,
        lambda: change(folder, "1.md", QUAY, f"A bell rang somewhere.\n\n{QUAY}\nThen it was day.\n"),
        lambda: book.split("1.md", 2, "1b.md"),
    )
    book.merge("other")
    assert on_disk(folder)["1.md"] == "# One\n\n"
    assert on_disk(folder)["1b.md"].endswith(f"fog.\n\nA bell rang somewhere.\n\n{QUAY}\nThen it was day.\n")


@pytest.mark.parametrize(("choice", "word"), [("mine", "rested"), ("theirs", "dozed")])
def test_a_moved_paragraph_that_both_reworded_is_one_conflict_where_it_now_is(book, folder, choice, word):
    diverge(
        book,
        lambda: change(folder, "1.md", "slept", "dozed"),
        lambda: (move_quay(book, folder, "paste"), change(folder, "2.md", "slept", "rested")),
    )
    before = on_disk(folder)
    assert [(each.path, each.conflict.line) for each in book.conflicts("other")] == [("2.md", 2)]
    with pytest.raises(MergeConflicts):
        book.merge("other")
    assert on_disk(folder) == before
    book.merge("other", [choice])
    assert on_disk(folder) == before | {"2.md": before["2.md"].replace("rested", word)}


@pytest.mark.parametrize(
    ("choice", "holders"), [("mine", {"2.md"}), ("theirs", {"10.md"}), ("both", {"2.md", "10.md"})]
)
def test_a_paragraph_moved_to_two_chapters_is_neither_lost_nor_doubled(book, folder, choice, holders):
    diverge(book, lambda: move_quay(book, folder, "paste", "10.md"), lambda: move_quay(book, folder, "paste"))
    book.merge("other", [choice])
    assert {path for path, text in on_disk(folder).items() if QUAY in text} == holders


@pytest.mark.parametrize(("choice", "count"), [("mine", 1), ("theirs", 0)])
def test_moving_against_deleting_is_a_conflict(book, folder, choice, count):
    diverge(book, lambda: change(folder, "1.md", "\n" + QUAY, ""), lambda: move_quay(book, folder, "paste"))
    book.merge("other", [choice])
    assert book.text().count(QUAY) == count


def test_shapes_merge(book, folder):
    diverge(
        book,
        lambda: (book.rename("2.md", "two.md"), book.move("10.md", 0), book.add("new.md", "New.\n")),
        lambda: (change(folder, "2.md", "cook", "mate"), book.remove("1.md"), book.add("0.md", "Zero.\n")),
    )
    book.merge("other")
    assert book.paths() == ["0.md", "10.md", "two.md", "new.md"]
    assert on_disk(folder).keys() == {*book.paths(), "plait.toml"} and "mate" in on_disk(folder)["two.md"]
    assert book.commit() == book.entry().id and book.entry().kind == "merge"


@pytest.mark.parametrize(
    ("choice", "text"), [("mine", None), ("theirs", "mate"), (("edit", "Own.\n"), "Own")]
)
def test_removing_against_changing_a_chapter_is_a_conflict(book, folder, choice, text):
    diverge(book, lambda: change(folder, "2.md", "cook", "mate"), lambda: book.remove("2.md"))
    assert [(each.path, each.about) for each in book.conflicts("other")] == [("2.md", "chapter")]
    book.merge("other", [choice])
    assert text in on_disk(folder)["2.md"] if text else "2.md" not in on_disk(folder)


def test_two_chapters_that_were_given_one_name_stay_two(book, folder):
    diverge(book, lambda: write(folder, {"3.md": "Theirs.\n"}), lambda: write(folder, {"3.md": "Ours.\n"}))
    assert book.view("3.md", "other").text() == "Theirs.\n"
    book.merge("other", ["both"])
    assert on_disk(folder) == CHAPTERS | {"3.md": "Ours.\n", "3-2.md": "Theirs.\n"}


def test_two_names_and_two_orders_are_conflicts(book):
    diverge(
        book,
        lambda: (book.rename("1.md", "a.md"), book.move("10.md", 0)),
        lambda: (book.rename("1.md", "b.md"), book.move("2.md", 0)),
    )
    assert [each.about for each in book.conflicts("other")] == ["name", "order"]
    book.merge("other", ["mine", "theirs"])
    assert book.paths() == ["10.md", "b.md", "2.md"]
