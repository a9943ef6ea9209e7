import shutil

import pytest

from editor import BadRequest, Book, Document
from tests.document.helpers import replace
from tests.sync.machines import CHAPTERS, snapshot_of, sync_all
from tests.sync.test_forgetting import holds


def test_a_new_machine_gets_the_chapters_forks_names_and_past(book_pair, machine, remote):
    desktop, _ = book_pair
    desktop.reword("hurry", "rush", "1.md")
    with desktop.open() as book:
        book.name("first draft")
        book.document("2.md").name("before the storm")
        book.fork("stormy")
        book.add("0.md", "# Prologue\n\nA wind got up.\n")
        book.remove("1.md")
    desktop.sync()
    third = machine("third", "another name")
    third.path.mkdir()
    third.sync()
    assert third.files() == desktop.files() and third.forks() == desktop.forks()
    with third.open() as book:
        assert (book.file_fork, book.names()) == ("stormy", ["before the storm", "first draft"])
        assert [each.passage.text for each in book.search("in a hurry")] == [
            "Nobody on the quay was in a hurry."
        ]
        book.switch("main")
    assert all(each.report.is_sound for each in Book.check(third.path))
    sync_all(third, desktop), sync_all(third, desktop)
    assert third.files() == desktop.files() and sorted(desktop.files()) == ["1.md", "2.md"]
    before = snapshot_of(remote)
    sync_all(third, desktop)
    assert snapshot_of(remote) == before


def test_a_rename_and_work_in_two_chapters_are_merged(book_pair):
    desktop, laptop = book_pair
    desktop.reword("hurry", "rush", "1.md")
    with desktop.open() as book:
        book.rename("2.md", "3.md")
    laptop.reword("six", "five", "1.md"), laptop.reword("seven", "eight", "2.md")
    sync_all(desktop, laptop)
    first = CHAPTERS["1.md"].replace("hurry", "rush").replace("six", "five")
    assert (
        desktop.files()
        == laptop.files()
        == {"1.md": first, "3.md": CHAPTERS["2.md"].replace("seven", "eight")}
    )
    assert list(desktop.forks()) == list(laptop.forks()) == ["main"]


def test_a_clash_makes_a_fork_of_the_book(book_pair):
    desktop, laptop = book_pair
    desktop.reword("six", "four", "1.md"), laptop.reword("six", "five", "1.md")
    sync_all(desktop, laptop)
    forks = desktop.forks()
    assert forks == laptop.forks() and "five" in forks["main"] and "four" in forks["main-desktop"]
    assert desktop.files() == laptop.files()


def test_an_undo_in_a_chapter_travels_and_holds_against_other_work(book_pair):
    desktop, laptop = book_pair
    desktop.reword("The cafe", "Gulls.\n\nThe cafe", "1.md")
    sync_all(desktop, laptop)
    with desktop.writing("1.md") as document:
        document.undo()
    laptop.reword("# One", "# First", "1.md")
    sync_all(desktop, laptop)
    assert desktop.files() == laptop.files() == CHAPTERS | {"1.md": CHAPTERS["1.md"].replace("One", "First")}


def test_files_that_arrive_before_their_history_make_no_fork(book_pair):
    desktop, laptop = book_pair
    with desktop.open() as book:
        book.add("3.md", "# Three\n\nWe landed at noon.\n\nIt was raining.\n")
    desktop.reword("The cafe", "Gulls.\n\nThe cafe", "1.md")
    desktop.copy_files_to(laptop)
    laptop.reword("Gulls.\n\n", "", "1.md"), laptop.reword("\nIt was raining.\n", "", "3.md")
    sync_all(desktop, laptop)
    assert desktop.files() == laptop.files() == CHAPTERS | {"3.md": "# Three\n\nWe landed at noon.\n"}
    assert list(desktop.forks()) == list(laptop.forks()) == ["main"]


def test_books_begun_apart_unite(machine):
    desktop, laptop = machine("desktop", "book"), machine("laptop", "book")
    for each in desktop, laptop:
        each.path.mkdir()
        for name, text in CHAPTERS.items():
            (each.path / name).write_text(text)
    desktop.reword("hurry", "rush", "1.md"), laptop.reword("six", "five", "1.md")
    sync_all(desktop, laptop)
    first = CHAPTERS["1.md"].replace("hurry", "rush").replace("six", "five")
    assert desktop.files() == laptop.files() == CHAPTERS | {"1.md": first}
    with desktop.open() as book:
        assert [fork.name for fork in book.forks()] == ["main"]
        assert len(book.every_chapter()) == 2


def test_unsaved_work_in_a_chapter_travels(book_pair):
    desktop, laptop = book_pair
    with desktop.open() as book:
        replace(book.document("1.md"), "hurry", "rush")
    sync_all(desktop, laptop)
    assert "rush" in laptop.forks()["main"] and "rush" not in desktop.text


def test_an_emptied_folder_is_filled_again_and_an_emptied_remote_too(book_pair, remote, machine):
    desktop, laptop = book_pair
    for folder in desktop.path, remote:
        shutil.rmtree(folder), folder.mkdir()
    desktop.sync()
    third = machine("third", "book")
    third.path.mkdir()
    sync_all(third, laptop)
    assert desktop.files() == laptop.files() == third.files() == CHAPTERS


def test_forgetting_travels(book_pair, remote):
    desktop, laptop = book_pair
    desktop.reword("hurry", "hurry, swordfish", "1.md")
    with desktop.open() as book:
        book.name("swordfish draft")
    sync_all(desktop, laptop)
    laptop.reword("seven", "eight", "2.md")
    assert Book.forget(desktop.use().path, "swordfish").at_remote == "erased"
    assert not holds(remote, "swordfish")
    assert sync_all(laptop, desktop).is_complete
    assert desktop.files() == laptop.files() and "eight" in desktop.text
    assert not any(holds(each, "swordfish") for each in (remote, laptop.root, desktop.root))


def test_a_chapter_is_synced_only_with_its_book(book_pair, tmp_path):
    with (
        Document.open(book_pair[0].use().path / "1.md") as chapter,
        pytest.raises(BadRequest, match="folder"),
    ):
        chapter.sync(tmp_path / "other")


def carry_bundle(source, target):
    with source.open() as book:
        book.export_bundle(source.root / "book.plait")
    with target.open() as book:
        book.import_bundle(source.root / "book.plait")


@pytest.mark.parametrize("is_cut", [False, True])
def test_by_bundle_too_files_that_arrive_first_make_no_fork(book_pair, is_cut):
    desktop, laptop = book_pair
    with desktop.open() as book:
        book.add("3.md", "# Three\n\nWe landed at noon.\n")
    desktop.reword("The cafe", "Gulls.\n\nThe cafe", "1.md")
    desktop.copy_files_to(laptop)
    if is_cut:
        laptop.reword("Gulls.\n\n", "", "1.md")
    expected = laptop.files()
    carry_bundle(desktop, laptop), carry_bundle(laptop, desktop)
    assert desktop.files() == laptop.files() == expected
    assert list(desktop.forks()) == list(laptop.forks()) == ["main"]


def test_by_bundle_too_books_begun_apart_merge_cleanly_and_an_undo_travels(machine):
    desktop, laptop = machine("desktop", "book"), machine("laptop", "book")
    for each in desktop, laptop:
        each.path.mkdir()
        for name, text in CHAPTERS.items():
            (each.path / name).write_text(text)
    desktop.reword("hurry", "rush", "1.md"), laptop.reword("six", "five", "1.md")
    carry_bundle(desktop, laptop)
    with laptop.open() as book:
        book.merge("main-2")
    carry_bundle(laptop, desktop)
    assert desktop.files() == laptop.files() and "rush" in desktop.text and "five" in desktop.text
    with laptop.open() as book:
        book.undo()
    carry_bundle(laptop, desktop)
    assert desktop.files() == laptop.files() and "rush" not in desktop.text


def test_forgetting_reaches_a_chapter_that_only_a_stale_machine_has(book_pair, remote):
    desktop, laptop = book_pair
    desktop.reword("hurry", "hurry, swordfish", "1.md")
    sync_all(desktop, laptop)
    (laptop.path / "3.md").write_text("# Three\n\nShe wrote swordfish on her hand.\n")
    Book.forget(desktop.use().path, "swordfish")
    assert sync_all(laptop, desktop).is_complete
    assert desktop.files() == laptop.files() and "She wrote  on her hand" in desktop.text
    assert not holds(remote.parent, "swordfish")


def test_a_string_that_is_forgotten_in_a_chapter_alone_goes_at_the_next_sync(book_pair, remote):
    desktop, laptop = book_pair
    assert Document.forget(desktop.use().path / "1.md", "in a hurry").at_remote == "waiting"
    assert sync_all(desktop, laptop).is_complete and not holds(remote.parent, "in a hurry")


@pytest.mark.parametrize("through_remote", [True, False])
def test_a_fork_that_moves_after_a_switch_away_from_it_leaves_the_folder_alone(book_pair, through_remote):
    desktop, laptop = book_pair
    desktop.reword("hurry", "rush", "1.md")
    if through_remote:
        laptop.reword("seven", "eight", "2.md"), desktop.sync()
    with laptop.open() as book:
        book.fork("draft"), book.switch("draft")
    before = laptop.files()
    laptop.sync() if through_remote else carry_bundle(desktop, laptop)
    with laptop.open() as book:
        assert sorted(fork.name for fork in book.forks()) == ["draft", "main"] and "rush" in book.text("main")
        assert (book.file_fork, laptop.files()) == ("draft", before)


@pytest.mark.parametrize("carry", [sync_all, carry_bundle])
def test_a_new_machine_gets_the_held_fork_and_two_forks_of_one_name_are_kept(machine, carry):
    desktop, laptop = machine("desktop", "book"), machine("laptop", "book")
    desktop.path.mkdir(), laptop.path.mkdir()
    (desktop.path / "1.md").write_text(CHAPTERS["1.md"])
    desktop.reword("hurry", "rush", "1.md")
    with desktop.open() as book:
        book.fork("better"), book.switch("better")
    desktop.reword("six", "five", "1.md")
    carry(desktop, laptop)
    with laptop.open() as book:
        assert (book.file_fork, laptop.text) == ("better", desktop.text)
        book.fork("alt", at="main"), book.switch("better")
    with desktop.open() as book:
        book.fork("alt", at="main~1"), book.switch("better")
    carry(desktop, laptop), carry(laptop, desktop)
    for each in desktop, laptop:
        texts = {text for name, text in each.forks().items() if name.startswith("alt")}
        assert sorted("rush" in text for text in texts) == [False, True]


def test_a_merge_keeps_a_chapter_whose_file_the_same_sync_has_just_renamed(book_pair):
    desktop, laptop = book_pair
    with desktop.open() as book:
        book.fork("alt"), book.switch("main")
    sync_all(desktop, laptop)
    for each, old, new in (desktop, "hurry", "rush"), (laptop, "six", "five"):
        with each.open() as book:
            book.switch("alt")
        each.reword(old, new, "1.md")
        with each.open() as book:
            book.switch("main")
    (desktop.path / "2.md").rename(desktop.path / "3.md")
    sync_all(desktop, laptop)
    assert all(words in laptop.forks()["alt"] for words in ("rush", "five", "The ferry"))
