"""Work that the history could not take at the time reaches it later."""

import os
import shutil

import pytest

from editor import Document
from editor.disk.sighting import sight
from editor.errors import HistoryError
from editor.file import late_history
from editor.file.rescue import rescue_files, write_rescue_file
from editor.store.database import Database
from tests.document.helpers import opened, paragraph_ids, replace

TEXT = "The sea was calm.\n\nIt rained.\n"
WILD = TEXT.replace("calm", "wild")


class Disk:
    is_full = False


@pytest.fixture
def disk(monkeypatch, tmp_path_factory):
    disk, transaction, prepare = Disk(), Database.transaction, Database._prepare

    def unless_full(method):
        def guarded(database):
            if disk.is_full and database.path:
                raise HistoryError("the history cannot be written: database or disk is full")
            return method(database)

        return guarded

    monkeypatch.setattr(Database, "transaction", unless_full(transaction))
    monkeypatch.setattr(Database, "_prepare", unless_full(prepare))
    monkeypatch.setattr(late_history, "RETRY_AFTER_S", 0)
    monkeypatch.setattr(late_history, "_REST_PER_TRY", 0)
    monkeypatch.setenv("TMPDIR", str(tmp_path_factory.mktemp("temporary")))
    return disk


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "sea.md"
    path.write_text(TEXT)
    return path


def close_on_a_full_disk(doc, disk, old="calm", new="wild"):
    disk.is_full = True
    replace(doc, old, new)
    with pytest.raises(HistoryError, match="plait-rescued"):
        doc.close()
    disk.is_full = False


def fork_texts(doc):
    return {fork.name: doc.text(at=fork.name) for fork in doc.forks()}


@pytest.mark.parametrize("was_full_at_opening", [False, True])
@pytest.mark.parametrize("is_beside_the_file", [False, True])
def test_rescued_work_is_back_on_reopening(path, disk, was_full_at_opening, is_beside_the_file):
    disk.is_full = was_full_at_opening
    close_on_a_full_disk(Document.open(path), disk)
    if is_beside_the_file:
        shutil.move(*rescue_files(path), path.parent)
    with Document.open(path) as doc:
        assert "rescue file" in doc.poll()[0]
        assert (fork_texts(doc), doc.has_unsaved_work()) == ({"main": WILD}, True)
    assert (path.read_text(), rescue_files(path)) == (TEXT, [])
    with Document.open(path) as doc:
        assert (doc.text(), doc.text(at="~1")) == (WILD, TEXT)


@pytest.mark.parametrize("was_full_at_opening", [False, True])
def test_rescued_work_follows_a_rename(path, disk, was_full_at_opening):
    if was_full_at_opening and not sight(str(path)).generation:
        pytest.skip("this file system cannot tell a renamed file from a new one")
    disk.is_full = was_full_at_opening
    close_on_a_full_disk(Document.open(path), disk)
    with Document.open(path.rename(path.with_name("ocean.md"))) as doc:
        assert fork_texts(doc) == {"main": WILD}


def test_rescued_work_goes_to_its_own_history_after_a_swap(path, disk):
    other, spare = path.with_name("land.md"), path.with_name("spare")
    opened(other, "Dry.\n").close()
    close_on_a_full_disk(Document.open(path), disk)
    for old, new in (path, spare), (other, path), (spare, other):
        old.rename(new)
    with Document.open(path) as land, Document.open(other) as sea:
        assert (fork_texts(land), fork_texts(sea)) == ({"main": "Dry.\n"}, {"main": WILD})


def test_forgetting_a_history_that_has_no_file_erases_its_rescue_files(path, disk):
    close_on_a_full_disk(Document.open(path), disk)
    (rescued,) = rescue_files(path)
    path.unlink()
    Document.forget(Document.histories()[0].id)
    assert not rescued.exists()


def test_rescued_work_never_displaces_a_newer_file(path, disk):
    close_on_a_full_disk(Document.open(path), disk)
    path.write_text("Newer.\n")
    with Document.open(path) as doc:
        assert "fork 'rescued'" in doc.poll()[-1]
        assert fork_texts(doc) == {"main": "Newer.\n", "rescued": WILD}


def test_work_of_another_fork_or_of_unknown_origin_is_kept_apart(path, disk):
    doc = Document.open(path)
    doc.fork("other")
    doc.flush()
    close_on_a_full_disk(doc, disk)
    os.utime(write_rescue_file(path.name, ["Unmarked \udcff.\r\n"], path), (1, 1))
    with Document.open(path) as doc:
        assert fork_texts(doc) == {
            "main": TEXT,
            "other": TEXT,
            "rescued": WILD,
            "rescued-2": "Unmarked \udcff.\r\n",
        }


def test_a_rescue_file_stays_until_the_history_has_its_text(path, disk):
    close_on_a_full_disk(Document.open(path), disk)
    disk.is_full = True
    with Document.open(path) as doc:
        assert any("plait-rescued" in notice for notice in doc.poll())
        assert len(rescue_files(path)) == 1
        disk.is_full = False
        doc.poll()
        assert (doc.text(), rescue_files(path)) == (WILD, [])


def test_an_unnamed_text_is_rescued_too(disk):
    doc = Document.open(None)
    close_on_a_full_disk(doc, disk, "", "A thought")
    with Document.open(None) as doc:
        assert doc.text() == "A thought"


@pytest.mark.parametrize("has_past", [False, True])
@pytest.mark.parametrize("is_saved", [False, True])
@pytest.mark.parametrize("is_polled", [False, True])
def test_a_home_that_was_full_at_opening_is_tried_again(path, disk, has_past, is_saved, is_polled):
    if has_past:
        with opened(path, TEXT.replace("calm", "grey")) as doc:
            doc.name("first")
            replace(doc, "grey", "calm")
            doc.save()
    disk.is_full = True
    with Document.open(path) as doc:
        buffer, interim = doc.buffer, replace(doc, "calm", "wild")
        if is_saved:
            doc.save()
        assert "No history" in doc.poll()[0]
        disk.is_full = False
        if is_polled:
            assert "kept again" in doc.poll()[0]
            assert doc.keeps_history and doc.buffer is buffer and doc.is_saved() == is_saved
    assert Document.check(path).is_sound
    with Document.open(path) as doc:
        assert (fork_texts(doc), doc.text(at=interim), doc.is_saved()) == ({"main": WILD}, WILD, is_saved)
        if has_past:
            assert paragraph_ids(doc.view("first")) == paragraph_ids(doc.buffer)
            while doc.undo():
                pass
            assert "grey" in doc.text()


def test_unsaved_work_in_the_stored_history_survives_the_joining(path, disk):
    with Document.open(path) as doc:
        replace(doc, "rained", "poured")
    disk.is_full = True
    with Document.open(path) as doc:
        replace(doc, "calm", "wild")
        disk.is_full = False
        assert "fork 'main-2'" in doc.poll()[0]
    with Document.open(path) as doc:
        assert fork_texts(doc) == {"main": WILD, "main-2": TEXT.replace("rained", "poured")}
