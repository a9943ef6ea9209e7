"""The rarer meetings of a save, an outside edit and unsaved work."""

import os

import pytest

from editor import Document, FileChanged
from editor.disk import files
from editor.file import open_file
from tests.document.helpers import opened, replace

CALM, WILD, GREY = (f"The sea was {word}.\n" for word in ("calm", "wild", "grey"))


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", CALM) as doc:
        yield doc


def test_a_save_sees_an_outside_edit_that_left_size_and_times_alone(tmp_path, monkeypatch):
    """As on a file system whose clock ticks in seconds."""
    monkeypatch.setattr(files, "_stamp_of", lambda status: files.Stamp(status.st_size, 0, 0, status.st_ino))
    with opened(tmp_path / "book.md", CALM) as doc:
        replace(doc, "calm", "wild")
        doc.path.write_text(GREY)
        with pytest.raises(FileChanged):
            doc.save()
        assert doc.path.read_text() == GREY


def test_saving_another_fork_stops_at_an_outside_edit_that_nobody_was_told_of(doc):
    doc.fork("side")
    replace(doc, "calm", "wild")
    doc.path.write_text(GREY)
    with pytest.raises(FileChanged):
        doc.save()
    assert doc.path.read_text() == GREY


def test_an_outside_edit_back_to_the_last_saved_text_is_taken_in(doc):
    replace(doc, "calm", "wild")
    doc.save()
    for text in GREY + "More.\n", WILD:
        doc.path.write_text(text)
        doc.poll()
        assert (doc.text(), doc.entry().kind, doc.is_saved()) == (text, "outside", True)


def test_the_text_of_a_deleted_file_is_unsaved_work(doc):
    doc.path.unlink()
    doc.poll()
    assert doc.has_unsaved_work()
    doc.save()
    assert doc.path.read_text() == CALM and not doc.has_unsaved_work()


def test_contents_that_cannot_be_taken_in_are_overwritten_only_with_leave(doc):
    binary = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256))
    doc.path.write_bytes(binary)
    assert "could not be taken in" in doc.poll()[0] and not doc.is_saved()
    with pytest.raises(FileChanged):
        doc.save()
    assert doc.path.read_bytes() == binary
    doc.save(overwrite=True)
    assert doc.path.read_text() == CALM


def test_an_outside_edit_does_not_displace_typing_that_is_not_yet_sealed(doc, monkeypatch):
    monkeypatch.setattr(open_file, "SEAL_AFTER_S", 600)
    doc.edit((0, 12), (0, 16), "wild")
    doc.path.write_text(GREY + "More.\n")
    doc.poll()
    assert (doc.text(), doc.text(at="outside")) == (WILD, GREY + "More.\n")


def test_work_saved_under_another_name_is_not_unsaved_work_on_the_old_file(doc, tmp_path):
    replace(doc, "calm", "wild")
    doc.flush()
    doc.save_as(tmp_path / "other.md")
    with Document.open(tmp_path / "book.md") as old:
        assert (old.text(), old.has_unsaved_work(), doc.text()) == (CALM, False, WILD)


@pytest.mark.parametrize("history", [False, True])
def test_another_fork_is_at_stake_only_if_no_history_keeps_it(tmp_path, history):
    with Document.open(tmp_path / "book.md", history=history) as doc:
        doc.fork("side")
        doc.edit((0, 0), (0, 0), WILD)
        assert doc.has_unsaved_work() is not history


def test_an_outside_edit_that_puts_the_modification_time_back_is_noticed(doc):
    """As `rsync --inplace --times` and `touch -r` do."""
    before = doc.path.stat()
    while doc.path.stat().st_ctime_ns == before.st_ctime_ns:
        doc.path.write_text(GREY)
        os.utime(doc.path, ns=(before.st_atime_ns, before.st_mtime_ns))
    doc.poll()
    assert doc.text() == GREY
