import re
import shutil
import sqlite3
import zlib
from contextlib import closing, suppress

import pytest

from editor import Document
from tests.document.helpers import position_of
from tests.sync.machines import STORY, segments_in, snapshot_of, sync_all

SECRET = "swordfish"


def holds(folder, text):
    """Whether any file has it, as it is or in anything that inflates. This knows nothing of segments."""
    for path, data in snapshot_of(folder).items():
        rows = [data]
        if path.suffix == ".db":
            with closing(sqlite3.connect(path)) as connection:
                for table in "blocks", "chunks", "facts":
                    rows += [row for (row,) in connection.execute(f"SELECT data FROM {table}")]
        for row in list(rows):
            for start in re.finditer(b"\x78[\x01\x9c]", row):
                with suppress(zlib.error):
                    rows.append(zlib.decompressobj().decompress(row[start.start() :]))
        if any(text.encode() in row for row in rows):
            return True
    return False


def forget(machine, text=SECRET):
    return Document.forget(machine.use().path, text)


def test_a_stale_machine_keeps_its_work_and_does_not_bring_the_string_back(pair, remote, machine):
    desktop, laptop = pair
    desktop.reword("six", f"six, {SECRET}")
    sync_all(desktop, laptop)
    laptop.reword("cafe", "bar"), laptop.sync()
    laptop.reword("bar", "inn")
    assert holds(remote, SECRET) and holds(laptop.home, SECRET)
    assert forget(desktop).at_remote == "erased"
    assert not holds(remote, SECRET) and "bar" in desktop.text
    assert "forgotten on another machine" in laptop.sync().warnings[0]
    third = machine("third")
    assert sync_all(desktop, third).is_complete
    assert desktop.text == laptop.text == third.text == STORY.replace("cafe", "inn").replace("six", "six, ")
    assert not holds(remote.parent, SECRET) and Document.check(laptop.use().path).is_sound


def test_a_restored_remote_and_a_restored_machine_forget_again(pair, remote, tmp_path):
    desktop, laptop = pair
    desktop.reword("six", f"six, {SECRET}")
    sync_all(desktop, laptop)
    backups = [shutil.copytree(each, tmp_path / "backups" / each.name) for each in (remote, laptop.root)]
    forget(desktop), laptop.sync()
    for backup, place in zip(backups, (remote, laptop.root), strict=True):
        shutil.rmtree(place), shutil.move(backup, place)
    laptop.reword("hurry", "rush")
    sync_all(laptop, desktop), sync_all(laptop, desktop)
    assert desktop.text == laptop.text and "rush" in desktop.text and not holds(tmp_path, SECRET)


def test_work_that_waits_at_the_remote_is_never_deleted_unread(pair, remote):
    desktop, laptop = pair
    desktop.reword("six", f"six, {SECRET}")
    sync_all(desktop, laptop)
    laptop.reword("cafe", "bar"), laptop.sync()
    away = remote.rename(remote.with_name("away"))
    assert forget(desktop).at_remote == "waiting"
    away.rename(remote)
    assert "yet to forget" in desktop.sync().warnings[0] and holds(remote, "The bar")
    assert sync_all(laptop, desktop).is_complete
    assert "bar" in desktop.text and not holds(remote.parent, SECRET)


def test_a_machine_that_has_only_the_beginning_loses_that(pair, remote):
    desktop, laptop = pair
    with desktop.writing() as document:
        for done, part in (0, "swordf"), (6, "ish"):
            place = position_of(document.text(), document.text().index("six") + 3 + done)
            document.edit(place, place, part), document.commit()
            if not done:
                document.sync(), laptop.sync(), desktop.use()
    forget(desktop)
    assert sync_all(laptop, desktop).is_complete
    assert desktop.text == laptop.text == STORY and not holds(remote.parent, "swordf")


def test_two_machines_forget_two_strings_apart(pair, remote):
    desktop, laptop = pair
    away = remote.rename(remote.with_name("away"))
    forget(desktop, "black and still.\n\nThe ferry"), forget(laptop, "in a hurry")
    away.rename(remote)
    assert sync_all(desktop, laptop).is_complete
    assert (
        desktop.text
        == laptop.text
        == STORY.replace("black and still.\n\nThe ferry", "").replace("in a hurry", "")
    )
    assert not holds(remote.parent, "in a hurry") and not holds(remote.parent, "and still")


def test_the_string_can_be_written_again_afterwards(pair):
    desktop, laptop = pair
    forget(desktop, "hurry")
    desktop.reword("six", "six, in a hurry")
    sync_all(desktop, laptop)
    assert desktop.text == laptop.text and laptop.text.count("hurry") == 1


def test_following_a_machine_that_has_yet_to_forget_brings_no_string_back(pair, remote):
    desktop, laptop = pair
    desktop.reword("seven", f"seven, {SECRET}"), desktop.reword("hurry", "hurry, marlin")
    sync_all(desktop, laptop)
    own_copy = shutil.copytree(remote, remote.with_name("laptop's copy"))
    forget(desktop)
    away = remote.rename(remote.with_name("away"))
    own_copy.rename(remote)
    forget(laptop, "marlin")
    for segment in segments_in(remote):
        shutil.copy(segment, away / segment.relative_to(remote))
    shutil.rmtree(remote), away.rename(remote)
    desktop.sync()
    assert not holds(desktop.root, SECRET)
    assert sync_all(laptop, desktop).is_complete and desktop.forks() == laptop.forks()
    assert not holds(remote.parent, SECRET) and not holds(remote.parent, "marlin")


@pytest.mark.parametrize("first", [0, 1])
def test_two_machines_that_erase_one_string_apart_come_to_agree(pair, remote, machine, first):
    """Only the desktop knows that "swordf" was a beginning of it, so the two word that version apart."""
    (desktop, laptop), third = pair, machine("third")
    third.sync()
    with desktop.writing() as document:
        for done, part in (0, "swordf"), (6, "ish"):
            place = position_of(document.text(), document.text().index("six") + 3 + done)
            document.edit(place, place, part), document.commit()
            if not done:
                document.sync(), laptop.sync(), desktop.use()
    laptop.reword("hurry", "rush")
    away = remote.rename(remote.with_name("away"))
    forget(third), away.rename(remote), third.sync()
    own_copy = shutil.copytree(remote, away)
    desktop.sync()
    desktops_copy = remote.rename(remote.with_name("desktop's copy"))
    own_copy.rename(remote), laptop.sync()
    shutil.copytree(desktops_copy, remote, dirs_exist_ok=True), shutil.rmtree(desktops_copy)
    sync_all(pair[first], pair[1 - first])
    assert all(each.sync().is_complete for each in (desktop, laptop, third))
    assert desktop.text == laptop.text == third.text == STORY.replace("hurry", "rush")
    assert not holds(remote.parent, "swordf") and Document.check(laptop.use().path).is_sound
