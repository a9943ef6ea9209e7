"""A file follows its fork, or else the fork goes back; and what `poll` says of a file's changes."""

import pytest

from editor import CannotEncode, Document, FileChanged, ReadOnlyFile
from tests.document.helpers import opened, replace

TEXT = "The sea was calm.\n"
WILD = "The sea was wild.\n"


@pytest.fixture
def doc(tmp_path):
    with opened(tmp_path / "book.md", TEXT) as doc:
        doc.fork("side")
        doc.open_fork("main")
        yield doc


def test_the_file_follows_its_fork_even_with_edits_pending(doc):
    with doc.changing():
        doc.edit((0, 12), (0, 16), "wild")
    assert doc.path.read_text() == WILD and doc.is_saved()


def test_another_fork_is_made_current_and_leaves_the_file_alone(doc):
    replace(doc, "calm", "unsaved")
    doc.path.chmod(0o444)
    with doc.changing("side") as change:
        change.foresee(doc.view())
        replace(doc, "calm", "wild")
    assert (doc.buffer.fork, doc.text(), doc.path.read_text()) == ("side", WILD, TEXT)


def test_no_change_saves_nothing(doc):
    doc.edit((0, 12), (0, 16), "wild")
    with doc.changing():
        pass
    assert doc.path.read_text() == TEXT


def test_a_change_that_raises_is_not_saved(doc):
    with pytest.raises(KeyError), doc.changing():
        replace(doc, "calm", "wild")
        raise KeyError
    assert doc.path.read_text() == TEXT


def test_the_fork_goes_back_if_the_file_cannot_follow(doc):
    head = doc.commit()
    doc.path.chmod(0o444)
    with pytest.raises(ReadOnlyFile), doc.changing():
        made = replace(doc, "calm", "wild")
    assert (doc.commit(), doc.path.read_text(), doc.text(at=made)) == (head, TEXT, WILD)


def test_an_outside_edit_during_the_change_is_not_overwritten(doc):
    with pytest.raises(FileChanged), doc.changing():
        replace(doc, "calm", "wild")
        doc.path.write_text("Someone else's.\n")
    assert doc.path.read_text() == "Someone else's.\n"


def test_what_would_stop_the_save_is_foreseen(doc, tmp_path):
    replace(doc, "calm", "静")
    (tmp_path / "old.txt").write_bytes(b"caf\xe9\n")
    with Document.open(tmp_path / "old.txt", encoding="latin-1") as old:
        with pytest.raises(CannotEncode), old.changing() as change:
            change.foresee(doc.view())
        old.path.chmod(0o444)
        with pytest.raises(ReadOnlyFile), old.changing() as change:
            change.foresee(old.view())


def kinds(doc):
    notices = doc.poll()
    assert all(isinstance(notice, str) for notice in notices)
    return [notice.kind for notice in notices]


def test_an_outside_edit_is_routine_unless_it_meets_unsaved_work(doc):
    doc.path.write_text("The sea was grey.\n\nIt rained.\n")
    assert (kinds(doc), kinds(doc)) == (["routine"], [])
    replace(doc, "grey", "wild")
    doc.path.write_text("The sea was black.\n")
    assert kinds(doc) == ["warning"]


def test_a_deleted_file_is_a_warning(doc):
    doc.path.unlink()
    assert kinds(doc) == ["warning"]


def test_unsaved_work_that_is_back_is_routine(doc):
    replace(doc, "calm", "wild")
    doc.close()
    with Document.open(doc.path) as again:
        assert kinds(again) == ["routine"]
