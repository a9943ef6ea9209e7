import sqlite3
from contextlib import closing
from datetime import datetime

import pytest

from editor import CannotSave, Document
from editor.disk import files
from tests.cli.helpers import STORY, ok, refused, reword, rows, run

REPLACED = 'replaced lines 7-11 ("Two")'


def state(path):
    return path.read_bytes(), rows("log", path)


def test_snapshots_record_outside_edits_once(story):
    first = ok("snapshot", story, "--name", "first draft")
    assert ok("snapshot", story) == first
    story.write_text(STORY + "\nThe end.\n")
    second = ok("snapshot", story)
    log = rows("log", story)
    assert [list(row) for row in log] == [["id", "parents", "time", "kind", "names", "forks"]] * 2
    assert [(row["id"], row["parents"], row["kind"], row["names"], row["forks"]) for row in log] == [
        (second, [first], "outside", [], ["main"]),
        (first, [], "start", ["first draft"], []),
    ]
    assert datetime.fromisoformat(log[0]["time"]).tzinfo
    assert ok("log", story, "-n", 1).startswith(second[:8]) and first[:8] not in ok("log", story, "-n", 1)
    for rev in "first draft", first[:6], "main~1":
        assert run("show", story, "--at", rev).out == STORY


def test_a_snapshot_is_of_the_file_and_not_of_unsaved_work(story):
    saved = ok("snapshot", story)
    reword(story, "twice", "once")
    assert ok("snapshot", story) == saved
    shown = run("show", story)
    assert "once" in shown.out and "not saved" in shown.error


def test_unsaved_work_that_an_outside_edit_displaces_is_reported(story):
    reword(story, "twice", "once")
    story.write_text("Another text.\n")
    assert "kept as the fork 'unsaved'" in run("snapshot", story).error
    assert "once" in ok("show", story, "--at", "unsaved")


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"a\r\nb",
        b"caf\xe9\n",
        b"\xef\xbb\xbfhi\n",
        "é\n".encode() * 9 + b"\xff",
        "\ufeffé\r\n".encode("utf-16-le"),
        b"\x1b]0;x\x07",
    ],
)
def test_show_gives_exact_bytes(story, data):
    story.write_bytes(data)
    first = ok("snapshot", story)
    story.write_text("later\n")
    assert run("show", story, "--at", first) == (0, data, "")
    ok("restore", story, first)
    assert story.read_bytes() == data


def test_show_converts_or_refuses(story):
    story.write_bytes("\ufeffcafé 日本\r\n".encode("utf-16-be"))
    assert run("show", story, "--encoding", "utf-8").out == "café 日本\r\n"
    assert "cannot hold" in refused("show", story, "--encoding", "cp1252")
    assert "unknown encoding" in refused("show", story, "--encoding", "klingon")


def test_switching_rewrites_the_file_and_keeps_what_it_held(forked):
    assert forked.read_text() == STORY
    forked.write_text(STORY + "More.\n")
    ok("switch", forked, "bold")
    assert "overslept" in forked.read_text()
    assert [(row["name"], row["in_file"]) for row in rows("forks", forked)] == [
        ("main", False),
        ("bold", True),
    ]
    ok("switch", forked, "main")
    assert forked.read_text() == STORY + "More.\n"


def test_forks_are_renamed_and_archived(forked):
    ok("forks", forked, "--rename", "bold", "wintry")
    assert "wintry (archived)" in ok("forks", forked, "--archive", "wintry")
    assert "archived" not in ok("forks", forked, "--unarchive", "wintry")
    assert ok("name", forked, "snow", "--at", "wintry") == rows("forks", forked)[1]["version"]


def test_a_deleted_file_can_be_restored(story):
    first = ok("snapshot", story)
    story.unlink()
    result = run("restore", story, first)
    assert result.status == 0 and "is gone" in result.error
    assert story.read_text() == STORY


def test_splice_replaces_a_section_in_one_version_with_two_parents(forked):
    main, bold = (row["version"] for row in rows("forks", forked))
    version = ok("splice", forked, "--from", "bold", "--section", "Two", "--replace", remark=REPLACED)
    assert forked.read_text() == STORY.replace("Rain", "Snow")
    assert [rows("log", forked)[0][key] for key in ("id", "parents", "kind")] == [
        version,
        [main, bold],
        "splice",
    ]


@pytest.mark.parametrize("after", range(7))
def test_splice_counts_paragraphs_from_one(forked, after):
    ok("splice", forked, "--from", "bold", "--paragraphs", "2-3", "--after", after)
    paragraphs = STORY.strip().split("\n\n")
    paragraphs[after:after] = STORY.replace("rose before dawn", "overslept").split("\n\n")[1:3]
    assert forked.read_text().strip().split("\n\n") == paragraphs


def test_splice_into_another_fork_leaves_the_file(forked):
    forked.chmod(0o444)
    ok(
        "splice",
        forked,
        "--from",
        "main",
        "--paragraphs",
        "5",
        "--replace",
        "--into",
        "bold",
        remark="replaced lines 9-10",
    )
    assert forked.read_text() == STORY
    assert run("show", forked, "--at", "bold").out == STORY.replace("rose before dawn", "overslept")


def test_splice_from_another_file(story, tmp_path):
    notes = tmp_path / "notes.md"
    notes.write_text("An epigraph.\n\nA shopping list.\n")
    ok("splice", story, "--from", "main", "--from-file", notes, "--paragraphs", "1", "--after", 0)
    assert story.read_text() == "An epigraph.\n\n" + STORY
    assert f"from {notes}" in ok("log", story)


def test_merge_takes_both_sides_once(forked):
    reword(forked, "opened the sluice", "fed the geese", save=True)
    version = ok("merge", forked, "bold")
    assert "The miller overslept and fed the geese." in forked.read_text()
    again = run("merge", forked, "bold")
    assert (again.status, again.out.strip()) == (0, version) and "already has" in again.error


def test_conflicts_are_listed_and_change_nothing(forked):
    reword(forked, "Rain came", "Hail came", save=True)
    before = state(forked)
    result = run("merge", forked, "bold")
    assert result.status == 1 and "line 9" in result.out and "Hail" in result.out and "Snow" in result.out
    assert state(forked) == before


def test_wordings_and_search(forked):
    found = rows("wordings", forked, "--line", 3)
    assert [list(row) for row in found] == [["text", "version", "time", "forks"]] * 2
    assert [(row["text"][:15], row["forks"]) for row in found] == [
        ("The miller over", ["bold"]),
        ("The miller rose", ["main"]),
    ]
    assert rows("search", forked, "overslept", "--deleted") == [
        {key: found[0][key] for key in ("text", "version")}
    ]
    assert "overslept" in ok("wordings", forked, "--line", 3) and "Snow" in ok("search", forked, "snow")
    assert run("search", forked, "sacks", "--deleted", "--json") == (1, b"[]\n", "")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("show --at nowhere", "main, bold"),
        ("restore main~9", "before the beginning"),
        ("switch nowhere", "main, bold"),
        ("fork bold", "already names"),
        ("name a~b", "cannot be a name"),
        ("diff main nowhere", "nowhere"),
        ("merge bold --into nowhere", "main, bold"),
        ("wordings --line 99", "no line 99"),
        ("wordings --line 0", "from 1"),
        ("forks --archive main", "the file holds"),
        ("splice --from bold --paragraphs 5-9 --replace", "1-6"),
        ("splice --from bold --paragraphs 3-2 --replace", "not a range"),
        ("splice --from bold --paragraphs 0 --replace", "from 1"),
        ("splice --from bold --paragraphs 2 --after 7", "to 6"),
        ("splice --from bold --paragraphs 2 --after -1", "from 0"),
        ("splice --from bold --section Three --replace", '"Two"'),
        ("splice --from bold --section Two", "--after --replace"),
        ("splice --from main --from-file absent.md --section Two --replace", "absent.md"),
        ("log --colour", "plait log --help"),
    ],
)
def test_a_bad_request_names_its_cause_and_changes_nothing(forked, words, cause):
    before = state(forked)
    command, *rest = words.split()
    assert cause in refused(command, forked, *rest)
    assert state(forked) == before


MOVES = ["switch bold", "restore bold", "merge bold", "splice --from bold --section Two --replace"]


@pytest.mark.parametrize("words", MOVES)
def test_a_read_only_file_stops_its_fork_from_moving(forked, words):
    forked.chmod(0o444)
    before = state(forked)
    assert "read-only" in refused(words.split()[0], forked, *words.split()[1:])
    assert state(forked) == before


@pytest.mark.parametrize("words", MOVES)
def test_text_that_the_encoding_lacks_stops_the_fork_from_moving(story, words):
    story.write_bytes(STORY.replace("wheel", "café’s wheel").encode("cp1252"))
    ok("fork", story, "bold")
    reword(story, "Rain", "日本", "bold")
    before = state(story)
    assert "cannot hold" in refused(words.split()[0], story, *words.split()[1:])
    assert state(story) == before


@pytest.mark.parametrize("words", MOVES)
def test_a_failed_write_leaves_every_fork_where_it_was(forked, words, monkeypatch):
    def fail(*_):
        raise CannotSave("the disk is full")

    before = rows("forks", forked)
    monkeypatch.setattr(files, "write_file", fail)
    assert "full" in refused(words.split()[0], forked, *words.split()[1:])
    assert (forked.read_text(), rows("forks", forked)) == (STORY, before)


@pytest.mark.parametrize(
    "words", ["log", "show", "snapshot", "fork x", "check", "forget --yes", "git-import"]
)
def test_a_mistyped_name_gets_no_history(tmp_path, plait_home, words):
    assert "no file" in refused(words.split()[0], tmp_path / "absent.md", *words.split()[1:])
    assert not plait_home.exists() and not list(tmp_path.iterdir())


def test_what_is_not_a_document_is_refused(tmp_path):
    (tmp_path / "COMMIT_EDITMSG").write_text("Mend the gate\n")
    (tmp_path / "picture").write_bytes(bytes(range(256)) * 8)
    assert "keeps no history" in refused("snapshot", tmp_path / "COMMIT_EDITMSG")
    assert "binary" in refused("snapshot", tmp_path / "picture")
    assert "no text" in refused("wordings", tmp_path, "--line", "1")


def test_a_damaged_history_is_an_error(forked, plait_home):
    next(plait_home.glob("documents/*.db")).write_bytes(b"not a database" * 100)
    assert "damaged" in refused("restore", forked, "main")
    assert forked.read_text() == STORY


def test_a_locked_history_is_an_error_and_the_file_stays(forked, plait_home):
    before = state(forked)
    with closing(sqlite3.connect(next(plait_home.glob("documents/*.db")))) as connection:
        connection.execute("BEGIN IMMEDIATE")
        assert "locked" in refused("restore", forked, "bold")
    assert state(forked) == before


def test_a_history_that_cannot_be_written_at_the_end_is_an_error(forked, plait_home):
    with closing(sqlite3.connect(next(plait_home.glob("documents/*.db")))) as connection:
        connection.execute("CREATE TRIGGER no BEFORE INSERT ON names BEGIN SELECT RAISE(FAIL, 'no'); END")
    assert "history" in refused("name", forked, "final")


def test_log_and_wordings_name_an_author_who_is_not_you(tmp_path):
    path = tmp_path / "shared.md"
    path.write_text("The ferry left at seven.\n")
    with Document.open(path) as document:
        document.author = "A Guest"
        document.edit((0, 18), (0, 23), "dawn")
        document.save()
    assert [row.get("author") for row in rows("log", path)] == ["A Guest", None]
    assert ok("log", path).count("by ") == ok("wordings", path, "--line", "1").count("by A Guest") == 1


def test_passages_beyond_those_held_back_are_printed_too(forked, monkeypatch):
    expected = rows("search", forked, "e")
    monkeypatch.setattr("editor.cli.commands.read._PASSAGES_HELD", 2)
    assert len(expected) > 2 and rows("search", forked, "e") == expected
