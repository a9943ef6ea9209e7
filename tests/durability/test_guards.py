"""Failures of the history that make no noise of their own."""

import sqlite3
import time

import pytest

from editor import Document, HistoryError
from editor.file.rescue import rescue_files
from editor.repair.swap import find_history
from editor.store.database import Database
from tests.document.helpers import opened, replace
from tests.durability.harness import Child

TEXT = "The sea was calm.\n\nWe sailed on.\n"
FULL = 2


def test_work_that_the_history_only_seemed_to_take_is_rescued_on_closing(tmp_path):
    path = tmp_path / "book.md"
    doc = opened(path, TEXT)
    replace(doc, "calm", "wild")
    doc.flush()
    with doc.buffer._versions.store.writer.database.transaction() as connection:
        connection.execute("DELETE FROM blocks")
    assert doc.history_error is None
    with pytest.raises(HistoryError, match="the unsaved text is in"):
        doc.close()
    assert [each.read_text() for each in rescue_files(path)] == [TEXT.replace("calm", "wild")]


@pytest.mark.parametrize("is_replaced", [False, True])
def test_the_writer_is_told_at_once_that_the_history_was_deleted(tmp_path, is_replaced):
    path = tmp_path / "book.md"
    with opened(path, TEXT) as doc:
        database = find_history(path)
        database.unlink()
        if is_replaced:
            database.touch()
        replace(doc, "calm", "wild")
        with pytest.raises(HistoryError, match="deleted or replaced"):
            doc.flush()
        assert not doc.keeps_history
        assert any("No history is being kept" in notice for notice in doc.poll())
        doc.save()
    assert path.read_text() == TEXT.replace("calm", "wild")


@pytest.mark.parametrize("is_new", [False, True])
def test_commits_are_synced_however_sqlite_was_built(tmp_path, monkeypatch, is_new):
    """No test can cut the power, so this asks SQLite. Some builds do not sync a WAL by default."""
    path, connect = tmp_path / "history.sqlite", sqlite3.connect

    def connect_carelessly(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA synchronous = OFF")
        return connection

    if not is_new:
        Database(path).close()
    monkeypatch.setattr(sqlite3, "connect", connect_carelessly)
    database = Database(path)
    with database.transaction() as connection:
        assert connection.execute("PRAGMA synchronous").fetchone()[0] >= FULL
    database.close()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_new_history_shares_no_journal_with_a_deleted_one_that_is_still_open(tmp_path):
    path = tmp_path / "book.md"

    def work(report):
        while not (tmp_path / "go").exists():
            time.sleep(0.001)
        with Document.open(path) as doc:
            replace(doc, "calm", "wild")
            doc.flush()
            report("kept", doc.keeps_history)

    second = Child(tmp_path, "second", work)  # forked first, so that it inherits none of SQLite's locks
    try:
        first = opened(path, TEXT)
        find_history(path).unlink()
    finally:
        (tmp_path / "go").touch()
    assert [event[1:] for event in second.finish()] == [["kept", True]]
    first.close()
    with Document.open(path) as doc:
        assert doc.keeps_history and "wild" in doc.text()
