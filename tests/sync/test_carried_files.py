"""Files that travel by themselves, far ahead of their history or far behind it."""

import shutil

import pytest

from tests.sync.machines import CHAPTERS, sync_all
from tests.sync.test_books import carry_bundle

GULLS = "Gulls followed us out.\n\n"


@pytest.fixture(params=["pair", "book_pair"])
def two(request):
    return request.getfixturevalue(request.param)


def reword(machine, old, new):
    machine.reword(old, new, "2.md" if machine.path.is_dir() else None)


def assert_one_line(machines, text):
    for each in machines:
        assert (list(each.forks()), each.text) == (["main"], text)


@pytest.mark.parametrize("sequel", ["none", "is carried back"])
def test_a_fork_made_for_a_file_ahead_of_its_history_goes_when_that_arrives(two, sequel):
    desktop, laptop = two
    reword(desktop, "seven", "eight"), desktop.sync()
    reword(desktop, "eight", "nine"), desktop.copy_files_to(laptop)
    assert laptop.sync().parted == ("main-desktop",)
    if sequel != "none":
        reword(laptop, "black", "grey"), laptop.sync()
    if sequel == "is carried back":
        laptop.copy_files_to(desktop)
    expected = laptop.text
    assert desktop.sync().warnings == ()
    assert "'main-desktop' is gone" in laptop.sync().warnings[0]
    sync_all(desktop, laptop)
    assert_one_line(two, expected)


@pytest.mark.parametrize(("first", "sequel"), [(0, "none"), (1, "writes on"), (0, "is carried back")])
def test_a_cut_that_the_file_brought_ahead_of_its_history_holds(two, first, sequel):
    desktop, laptop = two
    reword(desktop, "The water", GULLS + "The water"), desktop.sync()
    reword(desktop, GULLS, ""), reword(desktop, "seven", "eight"), desktop.copy_files_to(laptop)
    expected = desktop.text
    laptop.sync()
    if sequel == "writes on":
        reword(laptop, "left", "sailed")
        expected = expected.replace("left", "sailed")
    if sequel == "is carried back":
        laptop.copy_files_to(desktop)
    sync_all(two[first], two[1 - first])
    assert_one_line(two, expected)


def test_a_real_clash_keeps_its_fork_when_the_winning_file_is_carried_over_the_other(two):
    desktop, laptop = two
    reword(desktop, "seven", "eight"), desktop.sync()
    file = laptop.path / "2.md" if laptop.path.is_dir() else laptop.path
    file.write_text(file.read_text().replace("seven", "nine"))
    laptop.sync(), laptop.copy_files_to(desktop)
    assert desktop.sync().parted == ("main-desktop",)
    sync_all(desktop, laptop)
    assert all("eight" in each.forks()["main-desktop"] and "nine" in each.text for each in two)


@pytest.mark.parametrize("change", ["rename", "renumber", "swap"])
def test_an_old_copy_of_a_book_on_a_new_machine_brings_no_chapter_back(book_pair, machine, change):
    desktop, third = book_pair[0], machine("third", "book")
    shutil.copytree(desktop.path, third.path)
    one, two, other = (desktop.path / name for name in ("1.md", "2.md", "3.md"))
    if change in ("rename", "swap"):
        one.rename(other)
    else:
        one.unlink()
    if change in ("renumber", "swap"):
        two.rename(one)
    if change == "swap":
        other.rename(two)
    expected = desktop.files()
    sync_all(desktop, third)
    assert desktop.files() == third.files() == expected and list(third.forks()) == ["main"]


def test_new_work_in_an_old_copy_of_a_removed_chapter_is_kept(book_pair, machine):
    desktop, third = book_pair[0], machine("third", "book")
    shutil.copytree(desktop.path, third.path)
    (third.path / "1.md").write_text(CHAPTERS["1.md"] + "\n" + GULLS)
    (desktop.path / "1.md").unlink()
    sync_all(desktop, third)
    assert any(GULLS in text for text in desktop.forks().values())


def test_a_needless_fork_goes_though_a_third_machine_had_joined_meanwhile(book_pair, machine):
    (desktop, laptop), third = book_pair, machine("third", "book")
    shutil.copytree(desktop.path, third.path)
    reword(desktop, "seven", "eight"), desktop.sync(), third.sync()
    reword(desktop, "eight", "nine"), desktop.copy_files_to(laptop)
    expected = desktop.text
    assert laptop.sync().parted
    sync_all(desktop, laptop)
    assert_one_line(book_pair, expected)


def test_by_bundle_too_an_old_copy_of_a_book_brings_no_chapter_back(book_pair, machine):
    desktop, third = book_pair[0], machine("third", "book")
    shutil.copytree(desktop.path, third.path)
    reword(third, "seven", "eight")
    (desktop.path / "1.md").unlink(), (desktop.path / "2.md").rename(desktop.path / "1.md")
    carry_bundle(desktop, third)
    assert third.files() == {"1.md": CHAPTERS["2.md"].replace("seven", "eight")}


def test_the_writer_is_told_of_a_chapter_that_a_sync_removes(book_pair):
    desktop, laptop = book_pair
    (desktop.path / "1.md").unlink(), desktop.sync()
    with laptop.open() as book:
        book.sync()
        assert any("Left the book" in each and "1.md" in each for each in book.poll())
