"""A save changes nobody's access. What is macOS's own is tested against stand-ins for its calls."""

import ctypes
import errno
import fcntl
import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from editor.disk import files
from editor.store.database import Database


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "notes.md"
    path.write_text("old")
    path.chmod(0o640)
    return path


def set_acl(*words):
    if not shutil.which("setfacl") or subprocess.run(["setfacl", *words], capture_output=True).returncode:
        pytest.skip("needs setfacl, and a file system with access lists")


def acl_of(path):
    return subprocess.run(["getfacl", "-pn", path], capture_output=True, check=True).stdout


@pytest.mark.parametrize("own", [None, "u:4321:r"])
@pytest.mark.parametrize("is_refused", [False, True])
def test_a_save_keeps_the_readers_whatever_the_folder_would_give(file, monkeypatch, own, is_refused):
    def refuse(*arguments):
        raise PermissionError(errno.EPERM, "refused")

    if own:
        set_acl("-m", own, file)
    set_acl("-d", "-m", "u:1234:rw", file.parent)
    before, inode = acl_of(file), file.stat().st_ino
    if is_refused:
        monkeypatch.setattr(os, "setxattr", refuse)
        monkeypatch.setattr(os, "removexattr", refuse)
    files.write_file(file, [b"new"])
    assert (acl_of(file), file.read_text(), file.stat().st_ino == inode) == (before, "new", is_refused)


def test_a_new_file_gets_what_its_folder_gives(tmp_path):
    set_acl("-d", "-m", "u:1234:rw", tmp_path)
    files.write_file(tmp_path / "new.md", [b"new"])
    assert b"user:1234:rw" in acl_of(tmp_path / "new.md")


@pytest.mark.parametrize("status", [0, -1])
def test_on_macos_attributes_are_copied_or_else_the_file_is_written_in_place(file, monkeypatch, status):
    calls, inode = [], file.stat().st_ino

    def fcopyfile(source, target, state, flags):
        calls.append((os.pread(source, 9, 0), os.pread(target, 9, 0), flags))
        ctypes.set_errno(errno.EPERM)
        return status

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(ctypes, "CDLL", lambda *_, **__: SimpleNamespace(fcopyfile=fcopyfile))
        files.write_file(file, [b"new"])
    assert calls == [(b"old", b"new", 0b101)]  # access lists and attributes, but neither data nor times
    assert (file.read_text(), file.stat().st_ino == inode) == ("new", status < 0)


def test_on_macos_the_file_and_its_folder_are_synced_past_the_drives_cache(file, monkeypatch):
    synced = []
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda each, command: synced.append((os.fstat(each).st_ino, command)))
    files.write_file(file, [b"new"])
    assert synced == [(file.stat().st_ino, 51), (file.parent.stat().st_ino, 51)]


def test_the_history_asks_sqlite_for_the_same(tmp_path):
    database = Database(tmp_path / "history.db")
    with database.transaction() as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)
    assert database.value("PRAGMA fullfsync") == 1  # whichever connection closes last checkpoints
    database.close()
