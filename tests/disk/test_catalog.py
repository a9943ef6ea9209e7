import os
import shutil
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest

from editor.disk import catalog
from editor.disk.transient_files import wants_history
from editor.errors import HistoryError

SAMPLES = Path(__file__).parents[2] / "sample_docs"
STORY = (SAMPLES / "the-tide-clerk.txt").read_bytes()
ESSAY = (SAMPLES / "on-crossing-out.tex").read_bytes()
TOUR = (SAMPLES / "tour.md").read_bytes()


def opened(path, data=None):
    if data is not None:
        path.write_bytes(data)
    database = catalog.locate(path, path.read_bytes())
    catalog.remember(path, database, path.read_bytes())
    return database


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_path_keeps_its_history_whatever_it_holds_and_however_it_is_reached(tmp_path, monkeypatch):
    path = tmp_path / "a"
    database = catalog.locate(path, None)
    assert database.parent.is_dir() and not database.exists()
    monkeypatch.setattr(catalog, "_cards", None)
    assert opened(path, STORY) == opened(path, ESSAY) == database
    (tmp_path / "link").symlink_to("a")
    assert opened(tmp_path / "link") == database


def test_only_looking_writes_nothing(tmp_path, plait_home):
    assert catalog.locate(tmp_path / "a", STORY, create=False) is None
    catalog.drop(tmp_path / "a")
    assert not plait_home.exists()


@pytest.mark.parametrize(
    "new", [STORY, STORY.replace(b"Anselme", b"Paul") + b"The end.\n", STORY.replace(b"\n", b"\r\n")], ids=len
)
def test_a_moved_file_finds_its_history_and_the_old_name_starts_afresh(tmp_path, new):
    database = opened(tmp_path / "a", STORY)
    (tmp_path / "a").unlink()
    (tmp_path / "b").write_bytes(new)
    assert catalog.locate(tmp_path / "b", new, create=False) == database
    assert opened(tmp_path / "a", STORY) != database
    assert opened(tmp_path / "b") == database


def test_a_move_that_leaves_a_link_behind_is_a_move(tmp_path):
    database = opened(tmp_path / "a", STORY)
    (tmp_path / "a").rename(tmp_path / "b")
    (tmp_path / "a").symlink_to("b")
    assert opened(tmp_path / "a") == database


@pytest.mark.parametrize("order", ["ab", "ba"])
@pytest.mark.parametrize("successor", [ESSAY, b""], ids=len)
def test_a_renamed_file_keeps_its_history_when_its_old_name_is_used_again(tmp_path, order, successor):
    database = opened(tmp_path / "a", STORY)
    (tmp_path / "a").rename(tmp_path / "b")
    (tmp_path / "a").write_bytes(successor)
    found = {name: opened(tmp_path / name) for name in order}
    assert found["b"] == database != found["a"]


@pytest.mark.parametrize("order", ["".join(each) for each in permutations("234")])
@pytest.mark.parametrize("moves", [["34", "23", "12"], ["14", "21", "32", "13"]])
def test_renumbered_files_keep_their_histories(tmp_path, order, moves):
    texts = dict(zip("123", (STORY, ESSAY, TOUR), strict=True))
    databases = {text: opened(tmp_path / name, text) for name, text in texts.items()}
    for old, new in moves:
        (tmp_path / old).rename(tmp_path / new)
    for name in order:
        assert opened(tmp_path / name) == databases[(tmp_path / name).read_bytes()]


@pytest.mark.parametrize("backup", ["a.md~", "a.md.bak", "a.bak", ".a.md.1"])
def test_a_backup_made_by_renaming_does_not_take_the_history(tmp_path, backup):
    database = opened(tmp_path / "a.md", STORY)
    (tmp_path / "a.md").rename(tmp_path / backup)
    (tmp_path / "a.md").write_bytes(ESSAY)
    assert opened(tmp_path / backup) != database == opened(tmp_path / "a.md")


def test_a_name_beyond_ascii_has_one_history_in_every_locale(tmp_path):
    database = opened(tmp_path / "été", STORY)
    code = "import sys; from editor.disk.catalog import locate; print(locate(sys.argv[1], None))"
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    answer = subprocess.check_output(
        [sys.executable, "-c", code, tmp_path / "été"], env=environment, text=True
    )
    assert answer.strip() == str(database)


def test_a_copy_neither_takes_nor_alters_the_original(tmp_path, plait_home):
    database = opened(tmp_path / "a", STORY)
    before = contents(plait_home)
    assert opened(tmp_path / "b", STORY) != database
    assert before.items() <= contents(plait_home).items()


@pytest.mark.parametrize(
    ("old", "new"), [(STORY, ESSAY), (b"", b""), (b"\n", b"\n"), (b"one", b"two")], ids=len
)
def test_an_unrelated_or_empty_file_adopts_nothing_even_on_the_same_inode(tmp_path, old, new):
    database = opened(tmp_path / "a", old)
    (tmp_path / "a").rename(tmp_path / "b")
    assert opened(tmp_path / "b", new) != database


def test_the_inode_tells_moved_twins_apart(tmp_path):
    databases = [opened(tmp_path / name, STORY) for name in "ab"]
    assert [opened(path) for path in [(tmp_path / n).rename(tmp_path / f"{n}2") for n in "ab"]] == databases


def test_a_history_follows_its_document_to_another_name(tmp_path):
    database = opened(tmp_path / "a", STORY)
    shutil.copy(tmp_path / "a", tmp_path / "b")
    catalog.remember(tmp_path / "b", database, STORY)
    assert opened(tmp_path / "b") == database != opened(tmp_path / "a")


@pytest.mark.parametrize("folder", ["paths", "documents"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"[1]",
        lambda data: b"\xff" + data,
        lambda data: data.replace(b': "', b': "0'),
    ],
)
def test_damage_to_one_record_is_mended_from_the_other(tmp_path, plait_home, folder, damage):
    database = opened(tmp_path / "a", STORY)
    (record,) = (plait_home / folder).glob("*.json")
    record.write_bytes(damage(record.read_bytes()))
    assert opened(tmp_path / "a", ESSAY) == database
    assert opened((tmp_path / "a").rename(tmp_path / "b")) == database


def test_processes_that_first_open_a_file_together_agree(tmp_path):
    code = (
        "import sys; from editor.disk.catalog import locate;"
        "print(flush=True); input(); print(locate(sys.argv[1], b'a b'))"
    )
    command = [sys.executable, "-c", code, tmp_path / "a"]
    children = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)]
    for child in children:
        child.stdout.readline()
    for child in children:
        os.write(child.stdin.fileno(), b"\n")
    (answer,) = {child.communicate()[0] for child in children}
    assert Path(os.fsdecode(answer.strip())) == catalog.locate(tmp_path / "a", None)


def test_it_is_private_and_holds_no_text(tmp_path, plait_home):
    opened(tmp_path / "a", STORY)
    assert not any(path.stat().st_mode & 0o077 for path in [plait_home, *plait_home.rglob("*")])
    assert b"TIDE" not in b"".join(contents(plait_home).values())


def test_dropping_leaves_no_trace(tmp_path, plait_home):
    opened(tmp_path / "a", STORY)
    catalog.drop(tmp_path / "a")
    assert not any(contents(plait_home).values())


def test_a_home_that_cannot_be_made_is_reported(tmp_path, plait_home):
    plait_home.touch()
    with pytest.raises(HistoryError, match="PLAIT_HOME"):
        catalog.locate(tmp_path / "a", STORY)


@pytest.mark.parametrize(
    ("path", "wanted"),
    [
        ("/book/.git/COMMIT_EDITMSG", False),
        ("/book/svn-commit.2.tmp", False),
        ("/dev/shm/pass.Ab3dEf9hIjKlM/x1Y2z3-bank.txt", False),
        ("/tmp/gopass-edit123456/secret", False),
        ("/book/mountain-pass.md", True),
        ("/book/pass.drafts/one.md", True),
        ("/book/.github/notes.md", True),
    ],
)
def test_passing_files_want_no_history(path, wanted):
    assert wants_history(path) is wanted


@pytest.mark.parametrize(
    ("starter", "command", "path", "wanted"),
    [
        ("sops", None, "/tmp/318270465/keys.yaml", False),
        ("sudoedit", None, "/var/tmp/shadow.Xy3kQ9aB", False),
        ("sudo", None, "/var/tmp/hostsXy3kQ9aB.conf", False),
        ("sudo", "plait", "/var/tmp/notes.md", True),
        ("sops", None, "/book/notes.md", True),
        ("shell", None, "/tmp/318270465/notes.md", True),
    ],
)
def test_a_temporary_file_from_sops_or_sudoedit_wants_no_history(tmp_path, starter, command, path, wanted):
    (tmp_path / starter).symlink_to("/bin/sh")
    environment = {name: value for name, value in os.environ.items() if name != "SUDO_COMMAND"}
    environment |= {"SUDO_COMMAND": command} if command else {}
    code = f"from editor.disk.transient_files import wants_history; print(wants_history({path!r}))"
    words = [tmp_path / starter, "-c", '"$0" -c "$1"; true', sys.executable, code]
    assert subprocess.check_output(words, env=environment, text=True).strip() == str(wanted)
