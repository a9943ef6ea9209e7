"""A change to many files is killed, or meets a full disk, at each of its steps in turn."""

import errno
import os
import shutil
import sqlite3
from contextlib import contextmanager
from itertools import count

import pytest

from editor import Book, CannotSave, Document, PlaitError, ReadOnlyFile
from editor.books import transition
from editor.store import writer
from editor.store.database import Database, explain
from tests.books.helpers import change, on_disk, write
from tests.durability.harness import Child

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

OLD = {"1.md": "The sea was calm.\n", "2.md": "We left the sea.\n"}
OTHER = {
    "1.md": "The sea was wild.\n",
    "3.md": "We sank.\n",
    "plait.toml": 'chapters = [\n    "3.md",\n    "1.md",\n]\n',
}
WORK = {
    "switch": (lambda book: book.switch("other"), OTHER),
    "merge": (lambda book: book.merge("other"), OTHER),
    "replace": (
        lambda book: book.replace(book.preview_replace("sea", "lake")),
        {path: text.replace("sea", "lake") for path, text in OLD.items()},
    ),
}


@pytest.fixture
def fresh(tmp_path, plait_home, monkeypatch):
    """Gives the same book, with the same history, as often as it is called."""
    monkeypatch.setattr(writer, "GATHER_S", 600)  # only the change itself may write a history
    folder = write(tmp_path / "book", OLD)
    with Book.open(folder) as book:
        book.fork("other")
        change(folder, "1.md", "calm", "wild")
        book.remove("2.md")
        book.add("3.md", OTHER["3.md"], index=0)
        book.switch("main")
    shutil.copytree(plait_home, tmp_path / "kept")

    def put_back():
        shutil.rmtree(plait_home)
        shutil.copytree(tmp_path / "kept", plait_home)
        for path in on_disk(folder).keys() - OLD.keys():
            (folder / path).unlink()
        return write(folder, OLD)

    return put_back


def watch(patch, folder, step):
    """Call `step` before each change to the book's folder, to the catalog or to a history."""

    def watched(name, call):
        def run(*arguments, **options):
            is_idle = name == "unlink" and not os.path.lexists(arguments[0])
            if not is_idle and (name != "open" or str(arguments[0]).startswith(f"{folder}/.plait-")):
                step(name)
            return call(*arguments, **options)

        return run

    for name in "open", "replace", "unlink":
        patch.setattr(os, name, watched(name, getattr(os, name)))
    transaction = Database.transaction

    @contextmanager
    def watched_transaction(database):
        with transaction(database) as connection:
            yield connection
            step("commit")

    patch.setattr(Database, "transaction", watched_transaction)


def killed(folder, work, is_fatal):
    """Whether the work was killed, which it is before the first step for which `is_fatal(number)`."""

    def child(report):
        book, numbers = Book.open(folder), count()
        book.commit()
        watch(pytest.MonkeyPatch(), folder, lambda _: is_fatal(next(numbers)) and os._exit(0))
        work(book)
        report("returned")

    return not Child(folder.parent, "changer", child).finish()


def reopened(folder, new):
    """What the folder holds once the book has been opened again, which must be one whole version."""
    with Book.open(folder) as book:
        files = on_disk(folder)
        assert files in (OLD, new)
        assert dict(book.texts()) == {path: text for path, text in files.items() if path != "plait.toml"}
        assert [fork.name for fork in book.forks()] == ["main", "other"] and not book.unsaved()
        assert book.view("1.md", "other").text() == OTHER["1.md"]
        assert book.file_fork == "main" or dict(book.texts("main")) == OLD
        assert book.entry().kind != "outside"
    return files


@pytest.mark.parametrize("name", WORK)
def test_a_killed_change_comes_back_wholly_old_or_wholly_new(fresh, name):
    (work, new), outcomes, mixed_count = WORK[name], [], 0
    for fatal in count():
        folder = fresh()
        was_killed = killed(folder, work, lambda number, fatal=fatal: number == fatal)
        mixed_count += {path: text for path, text in on_disk(folder).items() if path[0] != "."} not in (
            OLD,
            new,
        )
        if fatal % 2:
            Document.open(folder / "1.md").close()
        outcomes.append(reopened(folder, new) == new)
        if not was_killed:
            break
    assert mixed_count and not outcomes[0] and outcomes[-1] and outcomes == sorted(outcomes)


def test_an_edit_between_the_kill_and_the_reopening_is_kept(fresh):
    folder = fresh()
    assert killed(folder, WORK["switch"][0], lambda _: not (folder / "2.md").exists())
    change(folder, "1.md", "calm", "flat")
    with Book.open(folder) as book:
        assert on_disk(folder) == OTHER and "kept as its fork 'outside'" in book.poll()[0]
        assert [each.path for each in book.search("flat")] == ["1.md"]


@pytest.mark.parametrize("name", ["switch", "replace"])
def test_a_disk_that_fills_at_any_step_leaves_no_mixed_folder(fresh, name):
    (work, new), outcomes = WORK[name], set()
    for first_full in count():
        folder, numbers, failures = fresh(), count(), []

        def step(what, numbers=numbers, first_full=first_full, failures=failures):
            if what in ("open", "commit") and next(numbers) >= first_full:
                failures.append(what)
                full = OSError(errno.ENOSPC, "No space left on device")
                raise full if what == "open" else sqlite3.OperationalError(explain(full))

        book = Book.open(folder)
        book.commit()
        with pytest.MonkeyPatch.context() as patch:
            watch(patch, folder, step)
            for action in work, Book.close:
                try:
                    action(book)
                except PlaitError:
                    assert failures
        left = on_disk(folder)
        assert left in (OLD, new) and reopened(folder, new) == left
        outcomes.add(left == new)
        if not failures:
            break
    assert outcomes == {False, True}


@pytest.mark.parametrize("failing", ["1.md", "3.md", "plait.toml"])
def test_a_file_that_cannot_be_put_in_place_has_the_others_put_back(fresh, failing):
    folder, replace = fresh(), os.replace

    def refusing(source, target):
        if target == folder / failing:
            raise OSError(errno.EIO, "Input/output error")
        replace(source, target)

    with Book.open(folder) as book, pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", refusing)
        with pytest.raises(CannotSave, match="left as it is"):
            book.switch("other")
        assert on_disk(folder) == OLD
    assert reopened(folder, OTHER) == OLD


def test_a_read_only_file_or_one_in_the_way_stops_the_change_before_it_begins(fresh):
    with Book.open(folder := fresh()) as book:
        for path in OLD:
            (folder / path).chmod(0o444)
            before = book.commit()
            for work, _ in WORK.values():
                with pytest.raises(ReadOnlyFile, match=path):
                    work(book)
            assert (on_disk(folder), book.commit()) == (OLD, before)
            (folder / path).chmod(0o644)
        write(folder, {"3.md": b"\0\1\2\3\0\0\x7f" * 50})
        with pytest.raises(CannotSave, match="in the way"):
            book.switch("other")
        assert on_disk(folder).items() > OLD.items()


def test_a_new_file_is_taken_away_again_when_a_later_one_fails(fresh):
    folder, replace = fresh(), os.replace

    def refusing(source, target):
        if target.name == "1b.md":
            raise OSError(errno.EIO, "Input/output error")
        replace(source, target)

    with Book.open(folder) as book, pytest.MonkeyPatch.context() as patch:
        book.fork("third")
        book.rename("1.md", "1a.md")
        book.rename("2.md", "1b.md")
        book.switch("main")
        patch.setattr(os, "replace", refusing)
        with pytest.raises(CannotSave):
            book.switch("third")
    assert on_disk(folder) == OLD


def test_a_replacement_that_was_killed_and_then_made_elsewhere_is_an_outside_edit(fresh):
    folder, (work, new) = fresh(), WORK["replace"]

    def child(report):
        book = Book.open(folder)
        book.commit()
        transition._carry_out = lambda *_: os._exit(0)
        work(book)

    Child(folder.parent, "changer", child).finish()
    write(folder, new)
    with Book.open(folder) as book:
        assert dict(book.texts()) == new and not book.unsaved() and book.file_fork == "main"
