"""What writers do with a desktop and a laptop, through a remote and through bundles."""

import pytest

from editor import BadRequest, Document
from tests.document.helpers import replace
from tests.store.test_facts import facts_of
from tests.sync.machines import STORY, snapshot_of, sync_all

ADDED = "Gulls followed us out.\n\n"


@pytest.fixture(params=["remote", "bundle"])
def carry(request, tmp_path):
    def carry(source, target):
        if request.param == "remote":
            source.sync(), target.sync()
            return
        with source.open() as document:
            document.export_bundle(tmp_path / "carried.plait")
        with target.open() as document:
            document.import_bundle(tmp_path / "carried.plait")
            if "main-2" in [fork.name for fork in document.forks()]:
                document.merge("main-2")
                document.archive_fork("main-2")
                document.save()

    return carry


@pytest.fixture
def two(machine):
    desktop, laptop = machine("desktop"), machine("laptop")
    desktop.path.write_text(STORY)
    return desktop, laptop


def test_an_undo_travels(two, carry):
    desktop, laptop = two
    desktop.reword("The water", ADDED + "The water")
    carry(desktop, laptop)
    with desktop.writing() as document:
        document.undo()
    carry(desktop, laptop)
    assert laptop.text == STORY
    laptop.reword("seven", "eight")
    carry(laptop, desktop)
    assert desktop.forks() == laptop.forks() == {"main": STORY.replace("seven", "eight")}


def test_an_undo_holds_against_work_done_meanwhile(two, carry):
    desktop, laptop = two
    desktop.reword("The water", ADDED + "The water")
    carry(desktop, laptop)
    with desktop.writing() as document:
        document.undo()
    laptop.reword("seven", "eight")
    carry(desktop, laptop)
    assert laptop.text == STORY.replace("seven", "eight")


def test_a_file_that_arrives_before_its_history_is_recorded_once(two, carry):
    desktop, laptop = two
    carry(desktop, laptop)
    for day, (writer, reader) in enumerate([(desktop, laptop), (laptop, desktop)] * 2):
        writer.reword("The ferry", f"Day {day} was long.\n\nThe ferry")
        writer.copy_files_to(reader)
        carry(writer, reader)
    assert desktop.forks() == laptop.forks() == {"main": desktop.text}
    assert desktop.kinds() == laptop.kinds() == ["edit"] * 4 + ["start"]


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_paragraph_cut_before_its_history_arrived_stays_cut(two, carry, goes_on):
    desktop, laptop = two
    carry(desktop, laptop)
    desktop.reword("The water", ADDED + "The water")
    desktop.copy_files_to(laptop)
    laptop.reword(ADDED, "")
    if goes_on:
        desktop.reword("hurry", "rush")
    carry(desktop, laptop), carry(laptop, desktop)
    assert desktop.text == laptop.text == (STORY.replace("hurry", "rush") if goes_on else STORY)
    assert goes_on or list(desktop.forks()) == list(laptop.forks()) == ["main"]


def test_histories_begun_apart_from_one_text_unite(two, carry):
    desktop, laptop = two
    desktop.copy_files_to(laptop)
    desktop.reword("hurry", "rush"), laptop.reword("seven", "eight")
    carry(desktop, laptop), carry(laptop, desktop)
    assert desktop.text == laptop.text == STORY.replace("hurry", "rush").replace("seven", "eight")


def test_a_new_machine_gets_the_fork_that_the_file_holds(two, carry):
    desktop, laptop = two
    with desktop.writing() as document:
        document.fork("better")
        replace(document, "black", "silver")
    carry(desktop, laptop)
    with laptop.open() as document:
        assert (document.file_fork, document.buffer.fork, laptop.text) == ("better", "better", desktop.text)
    assert laptop.forks() == desktop.forks()


def test_two_forks_of_one_name_are_both_kept(two, carry):
    desktop, laptop = two
    desktop.reword("hurry", "rush"), desktop.reword("six", "five")
    carry(desktop, laptop)
    for each, rev in (desktop, "main~1"), (laptop, "main~2"):
        with each.open() as document:
            document.fork("alt", at=rev)
    for _ in range(2):
        carry(desktop, laptop), carry(laptop, desktop)
    for each in two:
        texts = [text for name, text in each.forks().items() if name.startswith("alt")]
        assert sorted(texts) == sorted([STORY, STORY.replace("hurry", "rush")])


def test_an_open_editor_lists_a_fork_that_arrived_meanwhile(two, carry):
    desktop, laptop = two
    carry(desktop, laptop)
    with desktop.open() as document:
        document.fork("alt")
    with laptop.open() as editor:
        carry(desktop, laptop)
        assert [fork.name for fork in editor.forks()] == ["main", "alt"]


def test_everything_travels_and_further_syncs_write_nothing(pair, remote):
    desktop, laptop = pair
    with desktop.open() as document:
        document.name("first draft")
        document.fork("old"), document.fork("gone"), document.open_fork("main")
        document.archive_fork("gone")
        facts_of(document).put("comment", "1", "Too slow?")
        replace(document, "hurry", "rush")
    sync_all(desktop, laptop)
    with desktop.open() as document:
        document.rename_fork("main", "trunk")
        expected = document.forks(), list(document.log())
    sync_all(desktop, laptop)
    with laptop.open() as document:
        assert (document.forks(), list(document.log())) == expected
        assert (document.has_unsaved_work(), laptop.text, document.file_fork) == (True, STORY, "trunk")
        assert facts_of(document).get("comment", "1") == "Too slow?"
    before = snapshot_of(remote.parent)
    assert sync_all(desktop, laptop)[2:4] == (0, 0)
    assert snapshot_of(remote.parent) == before


def test_work_on_both_sides_is_merged_and_one_undo_takes_that_back(pair):
    desktop, laptop = pair
    desktop.reword("hurry", "rush"), laptop.reword("seven", "eight")
    desktop.sync()
    assert laptop.sync().merged == ("main",)
    desktop.sync()
    assert desktop.text == laptop.text == STORY.replace("hurry", "rush").replace("seven", "eight")
    with laptop.writing() as document:
        document.undo()
    assert laptop.text == STORY.replace("seven", "eight")


def test_a_clash_leaves_both_sides_as_forks_and_tells_both_writers(pair):
    desktop, laptop = pair
    desktop.reword("seven", "nine"), laptop.reword("seven", "eight")
    desktop.sync()
    for each in laptop, desktop:
        done = each.sync()
        assert done.parted == ("main-desktop",) and "main-desktop" in done.warnings[0]
    expected = {"main": STORY.replace("seven", "eight"), "main-desktop": STORY.replace("seven", "nine")}
    assert desktop.forks() == laptop.forks() == expected
    assert desktop.text == laptop.text == expected["main"]


def test_going_on_with_a_side_that_was_set_aside_makes_no_third_fork(pair):
    desktop, laptop = pair
    desktop.reword("seven", "nine"), laptop.reword("seven", "eight")
    desktop.sync(), laptop.sync()
    desktop.reword("hurry", "rush")
    sync_all(desktop, laptop)
    aside = STORY.replace("seven", "nine").replace("hurry", "rush")
    assert (
        desktop.forks() == laptop.forks() == {"main": STORY.replace("seven", "eight"), "main-desktop": aside}
    )


def test_unsaved_work_that_a_carried_file_has_overtaken_makes_no_fork(pair):
    desktop, laptop = pair
    with desktop.open() as document:
        replace(document, "hurry", "rush")
    sync_all(desktop, laptop)
    desktop.reword("seven", "eight")
    desktop.copy_files_to(laptop)
    sync_all(desktop, laptop)
    assert desktop.forks() == laptop.forks() == {"main": desktop.text}


def test_one_name_given_to_two_versions_keeps_both(pair):
    desktop, laptop = pair
    desktop.reword("hurry", "rush")
    for each in pair:
        with each.open() as document:
            document.name("sent")
    sync_all(desktop, laptop)
    named = []
    for each in pair:
        with each.open() as document:
            named.append({name: document.text(name) for name in document.names()})
    assert named[0] == named[1] and set(named[0].values()) == {STORY, desktop.text}


def test_a_sync_by_another_process_is_not_undone_by_an_open_editor(pair):
    desktop, laptop = pair
    with desktop.open() as document:
        replace(document, "hurry", "rush")
    desktop.sync()
    with laptop.open() as editor:
        laptop.sync(), editor.sync()
        assert "rush" in editor.text()
    sync_all(laptop, desktop)
    assert "rush" in desktop.forks()["main"]


def test_a_stale_copy_with_no_history_never_displaces_the_text(pair, machine):
    desktop, _ = pair
    stick = machine("stick")
    stick.path.write_text(STORY.replace("seven", "noon"))
    sync_all(stick, desktop)
    assert desktop.forks() == stick.forks() == {"main": STORY, "main-stick": STORY.replace("seven", "noon")}


def test_another_document_of_the_same_name_is_refused(pair, machine, remote):
    other = machine("other")
    other.path.write_text("Buy seed and mend the fence.\n")
    before = snapshot_of(remote)
    with pytest.raises(BadRequest, match="another file called novel"):
        other.sync()
    assert snapshot_of(remote) == before
    with Document.open(other.path) as document:
        assert document.remote is None and document.sync(remote, name="chores").sent_versions == 1


def test_a_deleted_file_is_brought_back_and_not_deleted_elsewhere(pair):
    desktop, laptop = pair
    desktop.path.unlink()
    sync_all(desktop, laptop)
    assert desktop.text == laptop.text == STORY


LONG = "Gulls followed us out past the mole and the last red buoy, crying for scraps all morning long.\n\n"


def test_a_file_that_is_ahead_of_its_history_makes_no_fork(pair):
    desktop, laptop = pair
    desktop.reword("The water", LONG + "The water"), desktop.sync()
    desktop.reword("morning", "day"), desktop.reword("seven", "eight")
    desktop.copy_files_to(laptop)
    laptop.sync()
    assert laptop.forks() == {"main": desktop.text}
    desktop.reword("red", "green")
    expected = desktop.text
    sync_all(desktop, laptop)
    assert desktop.forks() == laptop.forks() == {"main": expected}


def test_the_same_correction_on_both_sides_is_not_taken_for_a_carried_file(pair):
    desktop, laptop = pair
    with desktop.writing() as document:
        replace(document, "on the quay was in", "on that quay is in"), replace(document, "six", "five")
    laptop.path.write_text(STORY.replace("on the quay was in", "on that quay is in"))
    expected = desktop.text
    sync_all(desktop, laptop)
    assert desktop.forks() == laptop.forks() == {"main": expected}


def test_an_undo_that_is_carried_as_a_file_and_written_over_makes_no_fork(pair):
    desktop, laptop = pair
    desktop.reword("The water", ADDED + "The water")
    sync_all(desktop, laptop)
    with desktop.writing() as document:
        document.undo()
    desktop.copy_files_to(laptop), laptop.sync()
    laptop.reword("The water", "It rained.\n\nThe water")
    laptop.copy_files_to(desktop)
    sync_all(desktop, laptop)
    assert (
        desktop.forks() == laptop.forks() == {"main": STORY.replace("The water", "It rained.\n\nThe water")}
    )
