import sqlite3
from contextlib import closing

from tests.cli.helpers import STORY, ok, on_terminal, refused, reword, rows, run

PRIVACY = "all deleted text goes to the bundle too; to give a co-author only the text, use `plait send`"


def test_a_history_travels_to_a_new_file_and_back(forked, tmp_path):
    bundle, copy = tmp_path / "story.plait", tmp_path / "copy.md"
    assert ok("export", forked, bundle, remark=PRIVACY) == f"wrote 3 versions to {bundle}"
    assert ok("import", copy, bundle).startswith("added 3 versions")
    assert copy.read_text() == STORY and rows("log", copy) == rows("log", forked)
    assert ok("import", copy, bundle) == "nothing new"
    reword(copy, "twice", "once", save=True)
    ok("export", copy, bundle, remark=PRIVACY)
    ok("import", forked, bundle)
    assert forked.read_text() == copy.read_text()


def test_an_import_that_cannot_rewrite_the_file_says_so(story, tmp_path):
    bundle, copy = tmp_path / "story.plait", tmp_path / "copy.md"
    ok("export", story, bundle, remark=PRIVACY)
    ok("import", copy, bundle)
    reword(copy, "twice", "once", save=True)
    ok("export", copy, bundle, remark=PRIVACY)
    story.chmod(0o444)
    assert "read-only" in run("import", story, bundle).error
    assert story.read_text() == STORY


def test_a_refused_import_starts_no_history(story, tmp_path, plait_home):
    assert "folder is missing" in refused("import", tmp_path / "absent" / "new.md", story)
    assert "story.md" in refused("import", tmp_path / "new.md", story)
    assert not plait_home.exists() and not (tmp_path / "new.md").exists()


def test_check_reports_soundness_then_damage(forked, plait_home):
    assert ok("check", forked) == "the history is sound: 3 versions"
    with closing(sqlite3.connect(next(plait_home.glob("documents/*.db")))) as connection, connection:
        connection.execute(
            "UPDATE blocks SET data = 'x' WHERE last_order = (SELECT max(last_order) FROM blocks)"
        )
    result = run("check", forked)
    assert result.status == 1 and "damage: " in result.out and "original is kept" in result.out
    assert "sound" in ok("check", forked)


def test_forgetting_needs_consent(forked, plait_home):
    assert "--yes" in refused("forget", forked)
    assert "nothing was erased" in on_terminal("forget", forked, typed=b"no\n")
    assert len(rows("log", forked)) == 3
    assert "erased 3 versions" in on_terminal("forget", forked, typed=b"yes\n")
    assert not list(plait_home.glob("documents/*")) and forked.read_text() == STORY


def test_one_string_is_forgotten(forked):
    assert "the file" in ok("forget", forked, "--text", "sluice", "--yes")
    assert run("search", forked, "sluice").status == 1 and "sluice" not in forked.read_text()
    assert "nowhere" in ok("forget", forked, "--text", "sluice", "--yes")
