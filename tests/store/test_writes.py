"""No write is dropped, half made, or made over another process's."""

import sqlite3
import threading
from contextlib import closing

import pytest

from editor import Document, HistoryError
from editor.store import writer
from editor.store.labels import ForkState
from editor.store.store import Store
from tests.document.helpers import opened, replace


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "GATHER_S", 600)  # only a flush writes
    return tmp_path / "history.db"


@pytest.fixture
def store(path):
    with closing(Store(path)) as store:
        yield store


def test_a_change_made_while_its_forerunner_is_being_written_is_written_next(store):
    store.labels.set_note("view", "old")
    store.writer.submit("meanwhile", lambda connection: store.labels.set_note("view", "new"))
    store.flush()
    store.flush()
    assert store.labels.stored_note("view") == "new"


def test_a_failed_write_is_tried_again_unasked(store, monkeypatch):
    monkeypatch.setattr(writer, "GATHER_S", 0.001)
    monkeypatch.setattr(writer, "RETRY_S", 0.001)
    failures, is_written = [sqlite3.OperationalError("disk is full")] * 2, threading.Event()

    def job(connection):
        if failures:
            raise failures.pop()
        return is_written.set

    store.writer.submit("job", job)
    assert is_written.wait(10) and store.error is None


def test_a_write_that_fails_part_way_leaves_nothing(store):
    store.labels.set_note("view", "half")
    store.writer.submit("bad", lambda connection: connection.execute("DELETE FROM absent"))
    with pytest.raises(HistoryError):
        store.flush()
    assert store.labels.stored_note("view") is None


def test_two_processes_that_give_one_name_both_keep_their_version(store, path):
    with closing(Store(path)) as other:
        for each, version in (other, 1), (store, 2):
            each.labels.set_name("final", version)
            each.flush()
    with closing(Store(path)) as later:
        assert later.labels.names == {"final": 1, "final-2": 2}


def test_renaming_a_fork_spares_what_another_process_added_to_it(store, path):
    store.labels.set_fork("side", ForkState(7, 1, 1))
    store.flush()
    with closing(Store(path)) as other:
        other.labels.set_fork("side", ForkState(7, 2, 2))
        other.flush()
    store.labels.rename_fork("side", "bolder")
    store.flush()
    with closing(Store(path)) as later:
        assert {name: fork.head for name, fork in later.labels.forks.items()} == {"bolder": 1, "side": 2}


def test_moving_into_another_history_renames_its_forks_and_names(store, tmp_path):
    with closing(Store(tmp_path / "other.db")) as other:
        for each, version in (other, 1), (store, 2):
            each.labels.set_fork("main", ForkState(version, version, version))
            each.labels.set_name("final", version)
            each.flush()
    store.move_to(tmp_path / "other.db")
    store.flush()
    with closing(Store(tmp_path / "other.db")) as later:
        assert {name: fork.head for name, fork in later.labels.forks.items()} == {"main": 2, "main-2": 1}
        assert later.labels.names == {"final": 2, "final-2": 1}


def test_saving_back_under_the_first_name_brings_the_versions_made_meanwhile(tmp_path):
    with opened(tmp_path / "one.md", "The sea was calm.\n") as doc:
        replace(doc, "calm", "wild")
        doc.save_as(tmp_path / "two.md")
        meanwhile = replace(doc, "wild", "grey")
        doc.save()
        doc.save_as(tmp_path / "one.md", overwrite=True)
    assert Document.check(tmp_path / "one.md").problems == []
    with Document.open(tmp_path / "one.md") as doc:
        assert doc.text(at=meanwhile) == "The sea was grey.\n"
