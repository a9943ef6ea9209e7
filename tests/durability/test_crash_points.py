"""A save is killed before each of its steps in turn, and what is left is opened again."""

import os
from contextlib import contextmanager
from itertools import count

import pytest

from editor import Document
from editor.store import writer
from editor.store.database import Database
from tests.durability.harness import Child
from tests.repair.helpers import texts_of

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

OLD = "The sea was calm.\n\nWe sailed on.\n"
LONGER = "All night the sea was wild.\n\nWe limped on.\n"
SHORTER = "We sank.\n"


def die_before_step(fatal, report):
    """Report each step that changes the disk, and end the process just before the one numbered `fatal`."""
    numbers = count()

    def step(name):
        if next(numbers) == fatal:
            os._exit(0)
        report(name)

    def watched(name, call):
        return lambda *arguments, **options: (step(name), call(*arguments, **options))[1]

    for name in "open", "fsync", "replace", "pwrite", "ftruncate", "unlink":
        setattr(os, name, watched(name, getattr(os, name)))
    transaction = Database.transaction

    @contextmanager
    def watched_transaction(database):
        with transaction(database) as connection:
            yield connection
            step("commit")

    Database.transaction = watched_transaction


def killed_saves(folder, new, *, fork=None, is_linked=False):
    """The path and the steps taken, for a save killed before its first step, its second, and so on."""
    for fatal in count():
        path = folder / str(fatal) / "book.md"
        path.parent.mkdir()
        path.write_text(OLD)
        if is_linked:
            os.link(path, path.with_name("link.md"))

        def work(report, path=path, fatal=fatal):
            os.environ["PLAIT_HOME"] = str(path.parent / "home")
            writer.GATHER_S = 600  # only the save itself may write the history
            doc = Document.open(path)
            if fork:
                doc.fork(fork)
            doc.edit((0, 0), doc.buffer.end, new)
            die_before_step(fatal, report)
            doc.save()
            report("returned")

        steps = [what for _, what in Child(folder, "saver", work).finish()]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PLAIT_HOME", str(path.parent / "home"))
            yield path, steps
        if "returned" in steps:
            return


@pytest.mark.parametrize("fork", [None, "bolder"])
def test_a_killed_save_is_never_taken_for_an_outside_edit(tmp_path, fork):
    seen = set()
    for path, steps in killed_saves(tmp_path, LONGER, fork=fork):
        in_file = path.read_text()
        assert in_file == (LONGER if "replace" in steps else OLD), steps
        assert Document.check(path).is_sound
        with Document.open(path) as doc:
            assert "outside" not in [entry.kind for entry in doc.log()], steps
            assert {each.name for each in doc.forks()} <= {"main", fork}, steps
            assert doc.text(at=doc.file_version()) == in_file
            if in_file == LONGER:
                assert (doc.text(), doc.file_fork, doc.is_saved()) == (LONGER, fork or "main", True), steps
            is_recorded = LONGER in [doc.text(at=entry.id) for entry in doc.log()]
        seen.add((is_recorded, in_file))
    assert seen == {(False, OLD), (True, OLD), (True, LONGER)}


@pytest.mark.parametrize("new", [LONGER, SHORTER])
def test_a_file_torn_by_a_killed_overwrite_has_both_texts_in_its_history(tmp_path, new):
    torn_count = 0
    for path, steps in killed_saves(tmp_path, new, is_linked=True):
        if path.read_text() != OLD:
            torn_count += path.read_text() != new
            assert {OLD, new} <= set(texts_of(path).values()), steps
    assert torn_count and path.with_name("link.md").read_text() == new
    assert "fsync" in steps[steps.index("ftruncate") :]


def test_a_save_that_has_returned_is_synced_and_marked(tmp_path):
    for path, steps in killed_saves(tmp_path, LONGER):
        if "returned" in steps:
            durable = [step for step in steps if step in ("commit", "fsync", "replace")]
            assert durable[:4] == ["commit", "fsync", "replace", "fsync"]  # history, text, name, folder
            with Document.open(path) as doc:
                assert doc.entry().was_saved
