import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from editor import Document
from editor.disk.sighting import WHOLE_BELOW_BYTES, Sighting, sight
from editor.disk.transient_files import wants_history
from editor.file import ownership
from tests.file.writing_desk import known, mark_of, move_by_copy, prose, rewrite

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1" / "catalog.tar.xz"
DAMAGES = [
    lambda data: b"",
    lambda data: b"[1]",
    lambda data: b"\xff" + data,
    lambda data: data.replace(b': "', b': "0'),
]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def old_book(tmp_path, plait_home):
    """The folder whose catalog the first release wrote, with the paths in that made to lead here."""
    with tarfile.open(FORMAT_1) as archive:
        archive.extractall(tmp_path, filter="data")
    shutil.move(tmp_path / "home", plait_home)
    for entry in (plait_home / "paths").glob("*.json"):
        card = (plait_home / "documents" / json.loads(entry.read_text())["database"]).with_suffix(".json")
        fields = json.loads(card.read_text())
        del fields["check"]
        fields["path"] = str(tmp_path / "book" / Path(fields["path"]).name)
        fields["check"] = hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:8]
        card.write_text(json.dumps(fields))
        entry.rename(entry.with_stem(hashlib.sha256(fields["path"].encode()).hexdigest()[:32]))
    return tmp_path / "book"


def test_a_format_1_catalog_opens_whole(old_book):
    names = ["gone.md", "one.md", "two.md", "été.md"]
    assert [(each.path.name, each.exists, each.versions) for each in Document.histories()] == [
        (name, name != "gone.md", 2) for name in names
    ]
    assert [mark_of(old_book / name) for name in names[1:]] == [f"of {name}" for name in names[1:]]
    with Document.open(old_book / "gone.md") as doc:
        assert "harbour master" in doc.text(at="of gone.md")


# Counts the calls that change the disk, and dies at the chosen one.
_DYING = """
import os, sys
from editor import Document
from editor.disk.card_index import CardIndex
from editor.file import ownership
left = int(sys.argv[2])
def mortal(call):
    def dying(*arguments, **options):
        global left
        if (left := left - 1) < 0:
            os._exit(9)
        return call(*arguments, **options)
    return dying
os.replace, CardIndex._change = mortal(os.replace), mortal(CardIndex._change)
ownership.find(sys.argv[1])
"""


@pytest.mark.parametrize("step", [0, 1, 2, 4, 6, 9])
def test_a_kill_while_a_format_1_catalog_is_indexed_and_follows_a_swap_loses_nothing(old_book, step):
    for old, new in ("one", "spare"), ("two", "one"), ("spare", "two"):
        move_by_copy(old_book / f"{old}.md", old_book / f"{new}.md")
    status = subprocess.run([sys.executable, "-c", _DYING, old_book / "one.md", str(step)]).returncode
    assert status == (9 if step < 9 else 0)
    names = sorted(["one.md", "two.md"], reverse=step % 2 == 0)
    assert {name: mark_of(old_book / name) for name in names} == {
        "one.md": "of two.md",
        "two.md": "of one.md",
    }
    assert len(Document.histories()) == 4


@pytest.mark.parametrize("damage", [None, *DAMAGES[:3], lambda data: data[:4096] + bytes(len(data) - 4096)])
def test_a_missing_or_damaged_index_is_built_again(tmp_path, plait_home, damage):
    path, index = known(tmp_path / "a", prose(1)), plait_home / "paths" / "index.sqlite"
    index.write_bytes(damage(index.read_bytes())) if damage else index.unlink()
    move_by_copy(path, tmp_path / "b")
    assert mark_of(tmp_path / "b") == "a"


@pytest.mark.parametrize("folder", ["paths", "documents"])
@pytest.mark.parametrize("damage", DAMAGES)
def test_damage_to_one_record_is_mended_from_the_other(tmp_path, plait_home, folder, damage):
    path = known(tmp_path / "a", prose(1))
    (record,) = (plait_home / folder).glob("*.json")
    record.write_bytes(damage(record.read_bytes()))
    rewrite(path, prose(1) + prose(2))
    assert mark_of(path) == mark_of(path.rename(tmp_path / "b")) == "a"


def test_a_history_that_has_lost_both_records_is_listed_and_can_be_attached(tmp_path, plait_home):
    path = known(tmp_path / "a", prose(1))
    for record in plait_home.glob("*/*.json"):
        record.unlink()
    (history,) = Document.histories()
    Document.attach(path, history.id)
    assert (history.path, mark_of(path)) == (None, "a")


def test_only_looking_writes_nothing(tmp_path, plait_home):
    assert not Document.has_history(tmp_path / "a") and Document.histories() == []
    assert not plait_home.exists()


def test_opening_an_unchanged_file_needs_neither_the_index_nor_the_lock(tmp_path, plait_home):
    path = known(tmp_path / "a", prose(1))
    needless = [plait_home / "paths" / name for name in ("index.sqlite", "lock")]
    for each in needless:
        each.unlink()
    assert mark_of(path) == "a" and not any(each.exists() for each in needless)


def test_a_huge_file_is_described_alike_from_the_disk_and_from_memory(tmp_path):
    data = b"word " * (WHOLE_BELOW_BYTES // 4)
    (tmp_path / "a").write_bytes(data)
    assert sight(str(tmp_path / "a")).is_same_text(Sighting().holding(data))
    assert not sight(str(tmp_path / "a")).is_same_text(Sighting().holding(data[:-1] + b"."))


def test_a_name_beyond_ascii_has_one_history_in_every_locale(tmp_path):
    path = known(tmp_path / "été", prose(1))
    code = "import sys; from editor.file.ownership import begin; print(begin(sys.argv[1]).id)"
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    rewrite(path, prose(1) + prose(2))
    answer = subprocess.check_output([sys.executable, "-c", code, path], env=environment, text=True)
    assert [answer.strip()] == [each.id for each in Document.histories()]


def test_processes_that_first_open_a_file_together_agree(tmp_path):
    code = (
        "import sys; from editor.file.ownership import begin;"
        "print(flush=True); input(); print(begin(sys.argv[1]).id)"
    )
    command = [sys.executable, "-c", code, tmp_path / "a"]
    children = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)]
    for child in children:
        child.stdout.readline()
    for child in children:
        os.write(child.stdin.fileno(), b"\n")
    (answer,) = {child.communicate()[0] for child in children}
    assert answer.decode().strip() == ownership.begin(tmp_path / "a").id


def test_it_is_private_holds_no_text_and_keeps_no_trace_of_what_is_forgotten(tmp_path, plait_home):
    known(tmp_path / "kept", "The TIDE came in.")
    Document.forget(known(tmp_path / "diary", prose(1)))
    assert not any(path.stat().st_mode & 0o077 for path in [plait_home, *plait_home.rglob("*")])
    stored = b"".join(data for path, data in contents(plait_home).items() if path.suffix != ".db")
    assert b"TIDE" not in stored and b"diary" not in stored


def test_a_home_that_cannot_be_made_is_reported(tmp_path, plait_home):
    plait_home.touch()
    with Document.open(tmp_path / "a") as doc:
        assert "PLAIT_HOME" in str(doc.history_error)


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
