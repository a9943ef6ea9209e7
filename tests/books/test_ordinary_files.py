"""A chapter is still a file with a history, and the book takes in whatever happens to it."""

import shutil

import pytest

from editor import BadRequest, Book, CannotOpen, Document, PlaitError
from editor.types import Filter
from tests.books.helpers import CHAPTERS, change, on_disk, retype, write


def test_a_chapter_alone_has_the_books_forks_and_names(folder):
    with Book.open(folder) as book:
        book.name("draft")
        book.fork("other")
    change(folder, "1.md", "fog", "rain")
    with Document.open(folder / "1.md") as alone:
        assert (alone.file_fork, alone.names()) == ("other", ["draft"])
        assert alone.text("main") == alone.text("draft") == CHAPTERS["1.md"]
        retype(alone, "slept", "dozed")
        alone.save()
        alone.open_fork("main")
        retype(alone, "fog", "mist")
    with Book.open(folder) as book:
        assert "rain" in book.text() and "dozed" in book.text()
        book.switch("main")
    assert on_disk(folder) == CHAPTERS | {"1.md": CHAPTERS["1.md"].replace("fog", "mist")}


def rewrite_on_a_fork(path, fork, old, new, *, saved):
    with Document.open(path) as alone:
        alone.fork(fork)
        retype(alone, old, new)
        if saved:
            alone.save()


def test_forks_from_before_the_book_become_the_books(folder):
    rewrite_on_a_fork(folder / "2.md", "ending", "sang", "wept", saved=True)
    rewrite_on_a_fork(folder / "10.md", "ending", "came home", "sank", saved=False)
    mixed = on_disk(folder)
    with Book.open(folder) as book:
        assert [fork.name for fork in book.forks()] == ["main", "ending", "mixed"]
        assert book.file_fork == "mixed" and "is now on 'mixed'" in book.poll()[0]
        assert dict(book.texts()) == mixed == on_disk(folder)
        book.switch("ending")
        assert "wept" in on_disk(folder)["2.md"] and "sank" in on_disk(folder)["10.md"]
        book.switch("main")
    assert on_disk(folder) == CHAPTERS


def test_the_book_follows_a_chapter_that_was_forked_alone(book, folder):
    rewrite_on_a_fork(folder / "2.md", "sad", "sang", "wept", saved=True)
    assert "wept" in book.text() and book.file_fork == "sad"
    assert "wept" not in book.text("main")


def test_files_that_are_added_renamed_and_deleted_elsewhere(book, folder):
    book.fork("other")
    ids = {each.path: each.id for each in book.measure()}
    (folder / "1.md").rename(folder / "5.md")
    (folder / "2.md").unlink()
    write(folder, {"7.md": "Seven.\n"})
    assert [each.kinds for each in book.compare("main")] == [("renamed",), ("added",), ("removed",)]
    assert book.measure()[0].id == ids["1.md"]
    with Document.open(folder / "7.md") as alone:
        assert [fork.name for fork in alone.forks()] == ["other"]
    book.switch("main")
    assert on_disk(folder) == CHAPTERS


def test_a_moved_folder_keeps_its_book_and_a_copy_does_not(folder, tmp_path):
    with Book.open(folder) as book:
        book.fork("other")
        book.remove("2.md")
    shutil.copytree(folder, tmp_path / "copy")
    with Book.open(tmp_path / "copy") as copy:
        assert [fork.name for fork in copy.forks()] == ["main"]
    folder.rename(moved := tmp_path / "moved")
    with Book.open(moved) as book:
        book.switch("main")
    assert on_disk(moved) == CHAPTERS


def test_a_renamed_fork_is_renamed_in_its_chapters(book, folder):
    book.fork("other")
    change(folder, "1.md", "fog", "rain")
    book.rename_fork("other", "wet")
    book.close()
    for path in "1.md", "2.md":
        with Document.open(folder / path) as alone:
            assert ([fork.name for fork in alone.forks()], alone.file_fork) == (["main", "wet"], "wet")
    with Book.open(folder) as again:
        assert ([fork.name for fork in again.forks()], again.file_fork) == (["main", "wet"], "wet")


def test_a_name_that_a_chapter_has_is_not_given_again(book, folder):
    with Document.open(folder / "1.md") as alone:
        alone.name("mine")
    with pytest.raises(BadRequest, match=r"1\.md"):
        book.fork("mine")


def test_an_open_book_follows_a_switch_made_by_another(book, folder):
    kept = [book.document(path, keep=True) for path in ("1.md", "2.md")]
    with Book.open(folder) as other:
        other.fork("other")
        other.replace(other.preview_replace("fog", "rain"))
        other.document("2.md")
    assert "switched from elsewhere" in book.poll()[-1]
    assert [each.buffer.fork for each in kept] == ["other", "other"] and "rain" in kept[0].text()
    assert [fork.name for fork in book.forks()] == ["main", "other"]
    book.switch("main")
    assert on_disk(folder) == CHAPTERS


def test_a_chapter_whose_history_was_erased_stops_no_switch(book, folder):
    book.fork("other")
    change(folder, "2.md", "sang", "wept")
    book.commit()
    Document.forget(folder / "1.md")
    book.switch("main")
    assert on_disk(folder) == CHAPTERS and "was erased" in book.poll()[-1]


def test_books_do_not_overlap(tmp_path):
    write(tmp_path / "all", {"notes.md": "Notes.\n", "part/1.md": "One.\n", "own/1.md": "Own.\n"})
    with Book.open(tmp_path / "all/own") as own, Book.open(tmp_path / "all") as whole:
        assert [len(each.measure()) for each in (own, whole)] == [1, 2]
    with pytest.raises(CannotOpen, match="a part of the book"):
        Book.open(tmp_path / "all/part")


def test_sittings_from_before_the_book_are_in_its_timeline(folder):
    for path, old, new in ("1.md", "fog", "rain"), ("2.md", "sang", "wept"), ("1.md", "rain", "hail"):
        Document.open(folder / path).close()
        change(folder, path, old, new)
        Document.open(folder / path).close()
    with Book.open(folder) as book:
        rows = [row for row in book.timeline(Filter(unfolded=True)) if row]
        assert [[each.path for each in book.changes(row)] for row in rows[:-1]] == [
            ["1.md"],
            ["2.md"],
            ["1.md"],
        ]
        assert dict(book.texts(rows[-1].entry.id)) == CHAPTERS and dict(book.texts()) == on_disk(folder)


def test_chapters_that_are_renumbered_elsewhere_keep_their_histories(book, folder):
    book.fork("other")
    ids = [each.id for each in book.measure()]
    for old, new in ("10.md", "11.md"), ("2.md", "10.md"), ("1.md", "2.md"):
        (folder / old).rename(folder / new)
    write(folder, {"1.md": "A new beginning.\n"})
    assert [each.id for each in book.measure()][1:] == ids
    renumbered = on_disk(folder)
    book.switch("main")
    assert on_disk(folder) == CHAPTERS
    with Document.open(folder / "2.md") as alone:
        assert [entry.kind for entry in alone.log()] == ["start"]
    book.switch("other")
    assert on_disk(folder) == renumbered


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_chapter_that_its_user_closed_is_still_known_to_be_unsaved(book, folder, is_saved):
    with book.document("2.md") as chapter:
        retype(chapter, "badly", "well")
        if is_saved:
            chapter.save()
    assert book.unsaved() == ["2.md"] * (not is_saved)
    book.save()
    assert "sang well" in on_disk(folder)["2.md"] and not book.unsaved()


def test_a_chapter_that_is_given_its_old_history_has_its_past_in_the_book(folder):
    with Book.open(folder) as book:
        book.name("first")
    (folder / "2.md").unlink()
    write(folder, {"3.md": "Quite other words stand here now.\n"})
    with Book.open(folder) as book:
        book.commit()
    lost = next(each for each in Book.histories() if each.path.name == "2.md")
    with pytest.raises(PlaitError, match="name the chapter"):
        Book.attach(folder, lost.id)
    Book.attach(folder / "3.md", lost.id)
    with Book.open(folder) as book:
        assert [(each.old_path, each.new_path) for each in book.compare("first")] == [("2.md", "3.md")]


@pytest.mark.parametrize("is_open", [False, True])
def test_a_chapter_renamed_between_two_steps_never_leaves_the_book(book, folder, is_open):
    ids = [each.id for each in book.chapters()]
    if is_open:
        book.document("2.md", keep=True)
    change(folder, "1.md", "fog", "rain")
    change(folder, "2.md", "noon", "dusk")
    steps = book.steps.commit()
    next(steps)
    (folder / "2.md").rename(folder / "3.md")
    book.poll()
    list(steps)
    assert [(each.id, each.path) for each in book.chapters()] == list(
        zip(ids, ["1.md", "3.md", "10.md"], strict=True)
    )
    assert sorted(each.exists for each in Document.histories()) == [True] * len(Document.histories())
