import random
import shutil
import stat

import pytest

from editor import BadRequest, CannotSave, Document, HistoryError
from editor.history.rewrite import Rewrite
from tests.document.helpers import opened, paragraph_ids, replace
from tests.repair.helpers import BOOK, act_at_random, heads, records, texts, write_story


@pytest.fixture
def here(tmp_path):
    return tmp_path / "here.md"


@pytest.fixture
def there(tmp_path):
    return tmp_path / "there.md"


def send(source, target):
    bundle = source.with_suffix(".plait")
    with Document.open(source) as doc:
        doc.export_bundle(bundle)
    with Document.open(target) as doc:
        imported = doc.import_bundle(bundle)
    assert Document.check(target).is_sound
    return imported


def write(path, old, new, save=True):
    with Document.open(path) as doc:
        version = replace(doc, old, new)
        if save:
            doc.save()
        return version


def state(path):
    with Document.open(path) as doc:
        return texts(doc), heads(doc), paragraph_ids(doc.buffer), doc.file_fork, path.read_bytes(), doc.poll()


def forks_of(path):
    return state(path)[1]


@pytest.mark.parametrize("found", [None, "", BOOK, "latest"], ids=["absent", "empty", "old copy", "copy"])
def test_a_file_with_no_past_takes_the_whole_history(here, there, found):
    versions = write_story(here)
    if found is not None:
        there.write_text(here.read_text() if found == "latest" else found)
    assert send(here, there) == (len(versions), ["main", "bolder"])
    assert state(there) == state(here)
    assert send(here, there) == send(there, here) == (0, [])
    assert state(there) == state(here)
    with Document.open(there) as doc:
        assert doc.text(at="draft") == BOOK


def test_a_copy_of_another_fork_or_with_its_own_text_is_not_overwritten(here, there, tmp_path):
    write_story(here, 2)
    with Document.open(here) as doc:
        there.write_text(doc.text(at="bolder"))
    send(here, there)
    assert (state(there)[3], forks_of(there)) == ("bolder", forks_of(here))
    edited = tmp_path / "edited.md"
    edited.write_text(text := here.read_text().replace("thoughts", "ideas"))
    send(here, edited)
    with Document.open(edited) as doc:
        assert (doc.file_fork, doc.text(), edited.read_text()) == ("copy", text, text)
        assert paragraph_ids(doc.buffer) == paragraph_ids(doc.view("main"))
        assert sum(not version.parents for version in records(doc)) == 1


def test_the_first_version_stays_while_another_window_may_build_on_it(here, there):
    write_story(here, 2)
    with Document.open(here) as doc:
        doc.export_bundle(bundle := here.with_suffix(".plait"))
    with opened(there, BOOK) as window:
        with Document.open(there) as doc:
            doc.import_bundle(bundle)
        mine = replace(window, "First", "My")
    assert Document.check(there).is_sound
    assert mine in forks_of(there).values()


def test_a_bundle_is_private_and_tells_nothing_of_this_machine(here, tmp_path):
    write_story(here, 2)
    (bundle := tmp_path / "bundle").touch(0o644)
    with Document.open(here) as doc:
        doc.export_bundle(bundle)
        first = bundle.read_bytes()
        doc.view_state = {"path": str(here)}
        doc.export_bundle(bundle)
        with pytest.raises(BadRequest, match="not a plait bundle"):
            doc.export_bundle(here)
        for place in tmp_path, tmp_path / "no" / "folder":
            with pytest.raises(CannotSave):
                doc.export_bundle(place)
    assert (bundle.read_bytes(), stat.S_IMODE(bundle.stat().st_mode)) == (first, 0o600)


def test_a_fork_that_is_behind_moves_and_so_does_its_file(here, there):
    write_story(here, 2)
    send(here, there)
    write(here, "Second", "Later")
    assert send(here, there) == (1, ["main"])
    assert state(there) == state(here)


def test_unsaved_work_is_not_written_to_the_file_by_an_import(here, there):
    opened(here, BOOK).close()
    send(here, there)
    write(there, "First", "Unsaved", save=False)
    send(there, here)
    latest = write(here, "Second", "Later")
    send(here, there)
    assert (forks_of(there), there.read_text()) == ({"main": latest}, BOOK)


def test_importing_again_does_not_take_back_an_undo(here, there):
    write_story(here, 2)
    send(here, there)
    with Document.open(there) as doc:
        doc.undo()
    assert send(here, there) == (0, [])


def test_work_on_both_sides_is_two_forks_and_stays_two_until_merged(here, there):
    opened(here, BOOK).close()
    send(here, there)
    for _ in range(3):
        ours, theirs = write(here, "words", "my words"), write(there, "matter", "your matter")
        send(here, there)
        send(there, here)
        assert forks_of(here) == {"main": ours, "main-2": theirs}
        assert forks_of(there) == {"main": theirs, "main-2": ours}
    with Document.open(here) as doc:
        doc.splice("main-2", (0, 1), (0, 0))
    send(here, there)
    assert forks_of(there)["main"] == theirs
    with Document.open(here) as doc:
        merged = doc.buffer.record(
            "merge", Rewrite([], []), second_parent=doc.open_fork("main")._labels.forks["main-2"].head
        )
        doc.save()
    send(here, there)
    assert (forks_of(there)["main"], there.read_text()) == (merged, here.read_text())


def test_a_name_with_two_meanings_keeps_both_once(here, there):
    opened(here, BOOK).close()
    send(here, there)
    for path in here, there:
        write(path, "First", path.stem)
        with Document.open(path) as doc:
            doc.name("final")
    for _ in range(2):
        send(here, there)
        send(there, here)
    with Document.open(here) as doc:
        assert [doc.lines(2, 3, at=name) for name in ("final", "final-2")] == [
            ["here words here."],
            ["there words here."],
        ]
        assert len(doc.buffer._labels.names) == 2


def test_a_block_that_grew_since_the_last_bundle_is_lengthened(here, there, tmp_path):
    with opened(here, BOOK) as doc, Document.open(there) as other:
        for word in "First", "Second", "third":
            replace(doc, word, word.upper())
            doc.export_bundle(tmp_path / "bundle")
            other.import_bundle(tmp_path / "bundle")
            assert (texts(other), other.text()) == (texts(doc), doc.text())


def test_a_history_folder_copied_while_open_does_not_collide(here, plait_home, monkeypatch, tmp_path):
    with opened(here, BOOK) as doc:
        replace(doc, "First", "Shared")
        doc.flush()
        shutil.copytree(plait_home, tmp_path / "laptop")
        ours = replace(doc, "Second", "Our")
        doc.export_bundle(tmp_path / "bundle")
    monkeypatch.setenv("PLAIT_HOME", str(tmp_path / "laptop"))
    with Document.open(here) as doc:
        theirs = replace(doc, "Second", "Their")
        doc.import_bundle(tmp_path / "bundle")
        assert heads(doc) == {"main": theirs, "main-2": ours}


def test_a_copy_that_has_not_forgotten_is_refused_until_it_has(here, there):
    write_story(here, 70)
    send(here, there)
    write(there, "Second", "Later")
    Document.forget(here, "thoughts")
    before = state(here), state(there)
    for source, target in (here, there), (there, here):
        with pytest.raises(BadRequest, match="forgotten"):
            send(source, target)
    assert (state(here), state(there)) == before
    Document.forget(there, "thoughts")
    send(there, here)
    assert state(here) == state(there)


def test_nothing_is_imported_where_no_history_is_kept(here, there):
    with opened(here, BOOK) as doc:
        doc.export_bundle(bundle := here.with_suffix(".plait"))
    with Document.open(there, history=False) as doc, pytest.raises(HistoryError, match="no history"):
        doc.import_bundle(bundle)


@pytest.mark.parametrize("seed", range(3))
def test_three_machines_end_with_every_version_and_then_nothing_moves(tmp_path, seed):
    rng = random.Random(seed)
    paths = [tmp_path / f"{name}.md" for name in "abc"]
    written = write_story(paths[0], 2)
    for path in paths[1:]:
        send(paths[0], path)
    for _ in range(10):
        source, target = rng.sample(paths, 2)
        with Document.open(source) as doc:
            for _ in range(8):
                act_at_random(doc, rng, ["word ", "\n\n", "other"])
            written |= texts(doc)
        send(source, target)
    for path in paths[1:]:
        send(path, paths[0])
    for path in paths[1:]:
        send(paths[0], path)
    assert [state(path)[0] for path in paths] == [written] * 3
    assert [send(*rng.sample(paths, 2)) for _ in range(4)] == [(0, [])] * 4
