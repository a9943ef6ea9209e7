import os
import sqlite3
import stat

import pytest

from editor import BadRequest, CannotEncode, CannotOpen, Document, FileChanged, HistoryError
from editor.disk import files
from editor.file import tracked_file
from tests.document.helpers import opened, paragraph_ids, replace

BOOK = "# One\n\nFirst words here.\n\nSecond thoughts there.\n\n# Two\n\nA third matter.\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.md"


def type_in(buffer, text, caret=(0, 0), gap_s=0.1, after_each=lambda: None):
    for index, character in enumerate(text):
        caret = buffer.type(caret, caret, character, now_s=index * gap_s)
        after_each()


def database_of(plait_home):
    (database,) = plait_home.glob("documents/*.db")
    return database


def test_the_interface_on_a_file_that_does_not_exist_yet(path):
    with Document.open(path) as doc:
        doc.edit((0, 0), (0, 0), "Call me")
        first = doc.commit()
        doc.edit((0, 7), (0, 7), " Ishmael.\nSome years ago")
        assert doc.text(at=first) == "Call me"
        assert doc.lines(0, 40) == ["Call me Ishmael.", "Some years ago"]
        doc.fork("bolder", at=first)
        doc.save()
    assert path.read_text() == "Call me"
    with Document.open(path) as doc:
        assert (doc.file_fork, doc.buffer.fork) == ("bolder", "bolder")
        assert doc.text(at="main") == "Call me Ishmael.\nSome years ago"
        assert doc.resolve("main~1") == doc.resolve(first[:6]) == first


@pytest.mark.parametrize(
    "start, end",
    [((9, 1), (9, 1)), ((0, 0), (10, 0)), ((0, 3), (0, 2)), ((-1, 0), (0, 0)), ((0, -1), (0, 1))],
)
def test_an_edit_outside_the_text_is_refused(path, start, end):
    with opened(path, BOOK) as doc:
        with pytest.raises(BadRequest):
            doc.edit(start, end, "x")
        assert doc.text() == BOOK


@pytest.mark.parametrize(
    "rev, cause", [("nope", "main"), ("main~5", "up to ~0"), ("2001-01-01", "began"), ("", "no version is")]
)
def test_an_unknown_rev_names_the_cause(path, rev, cause):
    with opened(path, BOOK) as doc, pytest.raises(BadRequest, match=cause):
        doc.text(at=rev)


def test_undo_steps_are_phrases_even_when_sealed_midway_and_after_reopening(path):
    with opened(path, "") as doc:
        type_in(doc.buffer, "Call me Ishmael. Some years ago, never mind", after_each=doc.buffer.seal)
    with Document.open(path) as doc:
        texts = []
        while doc.undo() is not None:
            texts.append(doc.text())
        assert texts == ["Call me Ishmael. Some years ago, ", "Call me Ishmael. ", ""]
    with Document.open(path) as doc:
        assert doc.redo() == (0, 17)
        assert doc.text() == "Call me Ishmael. "


def test_typing_after_undo_branches_and_loses_nothing(path):
    with opened(path, BOOK) as doc:
        undone = replace(doc, "First", "Opening")
        assert doc.undo() == (2, 5)
        replace(doc, "third", "last")
        assert doc.redo() is None
        assert "Opening" in doc.text(at=undone)


def test_paragraphs_keep_their_identity_through_cut_and_paste_moves_and_outside_edits(path):
    with opened(path, BOOK) as doc:
        one, first, second, two, third = paragraph_ids(doc.buffer)
        replace(doc, "First words here.\n\n", "")
        replace(doc, "# Two", "First words here.\n\n# Two")
        assert paragraph_ids(doc.buffer) == [one, second, first, two, third]
        assert doc.buffer.move_lines(6, 8, 10) == 8
        assert doc.text().endswith("A third matter.\n\n# Two\n")
        assert paragraph_ids(doc.buffer) == [one, second, first, third, two]
        doc.save()
    path.write_text(
        "Second thoughts\nthere, rewrapped.\n\n# One\n\nFirst words here.\n\nA third matter.\n\n# Two\n"
    )
    with Document.open(path) as doc:
        assert paragraph_ids(doc.buffer) == [second, one, first, third, two]


@pytest.mark.parametrize("count", [3, 200])
def test_many_replacements_are_one_undo_step(path, count):
    text = "a cat\r\n\r\n" * count
    with opened(path, text) as doc:
        ids = paragraph_ids(doc.buffer)
        doc.buffer.replace_many(((2 * n, 2), (2 * n, 5), "dog") for n in range(count))
        assert (doc.text(), paragraph_ids(doc.buffer)) == (text.replace("cat", "dog"), ids)
        doc.undo()
        assert doc.text() == text


def test_a_splice_replaces_its_counterpart_and_one_undo_takes_it_back(path):
    with opened(path, BOOK) as doc:
        doc.fork("bolder")
        replace(doc, "# One\n\nFirst words here.", "# Won\n\nNew start.\n\nAnd more.")
        doc.open_fork("main")
        replace(doc, "third", "final")
        before = doc.text()
        lines = doc.lines_of(section="Won", at="bolder")
        doc.splice("bolder", lines, doc.counterpart("bolder", lines))
        assert (
            doc.text()
            == "# Won\n\nNew start.\n\nAnd more.\n\nSecond thoughts there.\n\n# Two\n\nA final matter.\n"
        )
        doc.undo()
        assert doc.text() == before


def test_a_deleted_paragraph_has_its_old_place_as_counterpart(path):
    with opened(path, BOOK) as doc:
        replace(doc, "First words here.\n\n", "")
        lines = doc.lines_of(paragraphs=(1, 2), at="~1")
        doc.splice("~1", lines, doc.counterpart("~1", lines))
        assert doc.text() == BOOK


@pytest.mark.parametrize(
    "after, result",
    [(0, "b\n\na\n\nb"), (1, "a\n\nb\n\nb"), (2, "a\n\nb\n\nb")],
    ids=["top", "middle", "end"],
)
def test_a_paragraph_that_the_buffer_already_has_comes_in_as_its_own(path, after, result):
    with opened(path, "a\n\nb") as doc:
        doc.splice("main", doc.lines_of(paragraphs=(1, 2)), doc.lines_of(paragraphs=(after, after)))
        assert doc.text() == result


def test_a_splice_from_another_document_takes_on_our_line_ends_and_stands_alone(path, tmp_path):
    with opened(path, "a\r\n\r\nb\r\n") as doc, opened(tmp_path / "other.md", BOOK) as other:
        doc.splice("main", other.lines_of(section="Two"), (2, 2), other=other)
    with Document.open(path) as doc:
        assert doc.text() == "a\r\n\r\n# Two\r\n\r\nA third matter.\r\n\r\nb\r\n"


def test_splicing_cannot_pass_the_size_limit(path):
    with opened(path, BOOK) as doc:
        with pytest.raises(BadRequest, match="1 GB"):
            for _ in range(40):
                doc.splice("main", (0, doc.buffer.line_count), (0, 0))
        assert doc.buffer.paragraph_count == 5 * 2**23
        assert doc.lines(0, 3) == ["# One", "", "First words here."]


def test_an_outside_edit_while_open_is_followed_or_kept_beside_unsaved_work(path):
    with opened(path, BOOK) as doc:
        path.write_text(BOOK + "Outside.\n")
        assert "changed outside" in doc.poll()[0]
        assert doc.text() == BOOK + "Outside.\n"
        doc.edit((0, 0), (0, 0), "Mine ")
        path.write_text("Theirs.\n")
        for _ in range(2):
            with pytest.raises(FileChanged, match="fork 'outside'"):
                doc.save()
        assert doc.has_unsaved_work()
        doc.save(overwrite=True)
        assert path.read_text().startswith("Mine # One")
        assert doc.text(at="outside") == "Theirs.\n"


def test_an_outside_edit_while_closed_sets_unsaved_work_on_its_own_fork(path):
    with opened(path, BOOK) as doc:
        replace(doc, "First", "Unsaved")
    path.write_text("Theirs.\n")
    with Document.open(path) as doc:
        assert doc.text() == "Theirs.\n"
        assert "Unsaved" in doc.text(at="unsaved")
        assert "fork 'unsaved'" in doc.poll()[0]


def test_a_big_file_is_known_by_its_stamp(path, monkeypatch):
    monkeypatch.setattr(tracked_file, "DIGEST_BELOW_BYTES", 10)
    with opened(path, BOOK) as doc:
        saved = replace(doc, "First", "Last")
        doc.save()
    with monkeypatch.context() as patch:
        patch.delattr(files, "read_file")
        Document.open(path).close()
    os.utime(path)
    with Document.open(path) as doc:
        assert doc.commit() == saved


def test_unsaved_work_comes_back_unless_set_aside(path):
    with opened(path, BOOK) as doc:
        work = replace(doc, "First", "Unsaved")
    with Document.open(path) as doc:
        assert "unsaved work" in doc.poll()[0]
        doc.set_aside()
    with Document.open(path) as doc:
        assert (doc.poll(), doc.text(), path.read_text()) == ([], BOOK, BOOK)
        doc.redo()
        assert doc.commit() == work


@pytest.mark.parametrize("first_to_write", [0, 1])
def test_two_windows_both_keep_their_work_and_the_second_to_save_is_told(path, first_to_write):
    with opened(path, BOOK) as one, Document.open(path) as two:
        replace(one, "First", "One's")
        replace(two, "First", "Two's")
        (one, two)[first_to_write].flush()
        one.save()
        with pytest.raises(FileChanged):
            two.save()
        assert "One's" in path.read_text()
    with Document.open(path) as doc:
        assert sorted(doc.lines(2, 3, at=fork.name)[0][:5] for fork in doc.forks()) == ["One's", "Two's"]


def test_an_idle_window_follows_what_the_command_line_saves(path):
    with opened(path, BOOK) as window:
        with Document.open(path) as command:
            saved = replace(command, "First", "Changed")
            command.save()
        window.poll()
        assert window.commit() == saved
        replace(window, "third", "last")
        window.save()
        assert [fork.name for fork in window.forks()] == ["main"]


def test_a_moved_file_finds_its_history_and_a_copy_does_not(path, tmp_path):
    with opened(path, BOOK) as doc:
        doc.name("early")
    with opened(tmp_path / "copy.md", BOOK) as copy, pytest.raises(BadRequest):
        copy.resolve("early")
    with Document.open(path.rename(tmp_path / "moved.md")) as doc:
        assert doc.text(at="early") == BOOK


def test_save_as_takes_the_history_along_and_keeps_what_it_overwrites(path, tmp_path):
    other = tmp_path / "other.md"
    other.write_text("Overwritten.\n")
    with opened(path, BOOK) as doc:
        replace(doc, "First", "Changed")
        with pytest.raises(FileChanged):
            doc.save_as(other)
        doc.save_as(other, overwrite=True)
    with Document.open(other) as doc:
        assert (doc.poll(), doc.text(at="main~1"), doc.text(at="main-2")) == ([], BOOK, "Overwritten.\n")
    with Document.open(path) as doc:
        assert (doc.poll(), doc.text()) == ([], BOOK)


def test_an_unnamed_buffer_is_kept_until_it_has_a_name(path):
    with Document.open(None) as doc:
        doc.edit((0, 0), (0, 0), "A thought")
    with Document.open(None) as doc, Document.open(None) as second:
        assert (doc.text(), second.text()) == ("A thought", "")
        doc.save_as(path)
    with Document.open(None) as doc, Document.open(path) as named:
        assert (doc.text(), named.text(), named.text(at="~1")) == ("", "A thought", "")


@pytest.mark.parametrize(
    "data",
    [
        b"caf\xe9\n",
        "é ü ".encode() * 9 + b"\xff\n",
        b"a\r\nb",
        b"abc",
        b"a\nb\r\nc\rd",
        b"",
        b"a\n\x0c\nb\n",
    ],
)
def test_a_round_trip_changes_only_what_was_typed(path, data):
    path.write_bytes(data)
    with Document.open(path) as doc:
        doc.edit((0, 0), (0, 0), "X")
    with Document.open(path) as doc:
        doc.save()
    assert path.read_bytes() == b"X" + data


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_stays_first_and_hidden(path, codec):
    text = "hi\r\n" + "é" * 5000 + "\r\n"
    path.write_bytes(f"\ufeff{text}".encode(codec))
    with Document.open(path) as doc:
        assert (doc.text(), doc.buffer.newline) == (text, "\r\n")
        doc.edit((0, 0), (0, 0), "X")
        doc.save()
    assert path.read_bytes() == f"\ufeffX{text}".encode(codec)


def test_reopening_and_saving_in_other_encodings(path):
    path.write_bytes(b"caf\xe9\n")
    with Document.open(path) as doc:
        doc.reopen("cp1251")
        assert doc.text() == "cafй\n"
        doc.edit((0, 0), (0, 0), "日本")
        with pytest.raises(CannotEncode):
            doc.save()
        assert path.read_bytes() == b"caf\xe9\n"
    with Document.open(path) as doc:
        doc.buffer.set_encoding(doc.encoding()._replace(codec="utf-8"))
        doc.save()
    assert path.read_text() == "日本cafй\n"


def test_refused_files_and_private_editing_leave_no_history(path, tmp_path, plait_home):
    path.write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1")
    for refused in path, tmp_path:
        with pytest.raises(CannotOpen):
            Document.open(refused)
    for doc in Document.open(tmp_path / "COMMIT_EDITMSG"), Document.open(tmp_path / "a.md", history=False):
        with doc:
            doc.edit((0, 0), (0, 0), "secret")
            doc.save()
    assert not plait_home.exists()


def test_the_history_is_for_its_owner_alone(path, plait_home):
    with opened(path, BOOK):
        assert {
            stat.S_IMODE(each.stat().st_mode) & 0o077 for each in [plait_home, *plait_home.rglob("*")]
        } == {0}


@pytest.mark.parametrize(
    "harm, cause",
    [
        ("PRAGMA user_version = 99", "format 99"),
        ("UPDATE chunks SET data = CAST(data || 'x' AS BLOB)", "damaged"),
        ("DELETE FROM blocks", "damaged"),
        ("DROP TABLE forks", "damaged"),
        (None, "damaged"),
    ],
)
def test_a_bad_history_is_left_untouched_and_the_text_still_opens_and_saves(path, plait_home, harm, cause):
    opened(path, BOOK).close()
    database = database_of(plait_home)
    if harm:
        connection = sqlite3.connect(database)
        connection.executescript(harm)
        connection.close()
    else:
        database.write_bytes(b"rubbish" * 1000)
    before = database.read_bytes()
    with Document.open(path) as doc:
        assert cause in doc.poll()[0]
        replace(doc, "First", "Still")
        doc.save()
    assert (path.read_text(), database.read_bytes()) == (BOOK.replace("First", "Still"), before)


def test_a_locked_history_catches_up_later_and_unsaved_work_is_rescued_meanwhile(
    path, plait_home, monkeypatch
):
    monkeypatch.setattr("editor.store.database.PATIENCE_S", 0.01)
    with opened(path, BOOK) as doc:
        lock = sqlite3.connect(database_of(plait_home), isolation_level=None)
        lock.execute("BEGIN EXCLUSIVE")
        replace(doc, "First", "Saved")
        doc.save()
        assert "locked" in doc.poll()[0]
        replace(doc, "third", "unsaved")
        with pytest.raises(HistoryError, match="plait-rescued"):
            doc.flush()
        assert next(plait_home.glob("plait-rescued-*")).read_text() == doc.text()
        lock.close()
    with Document.open(path) as doc:
        assert (doc.text(at="~1"), doc.text(at="~2")) == (path.read_text(), BOOK)


def test_forks_can_be_renamed_and_archived(path):
    with opened(path, BOOK) as doc:
        doc.fork("draft")
        doc.rename_fork("main", "first")
        doc.archive_fork("draft")
        for name in "draft", "", "a~1", "a\x1b":
            with pytest.raises(BadRequest):
                doc.name(name)
    with Document.open(path) as doc:
        assert [(fork.name, fork.archived) for fork in doc.forks()] == [("draft", True), ("first", False)]
        assert doc.file_fork == "first"
