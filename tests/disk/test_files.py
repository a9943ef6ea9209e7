import errno
import os
import resource
import signal
import stat
import subprocess
import sys
from contextlib import contextmanager

import pytest

from editor.disk.files import MAX_BYTES, is_writable, read_file, stamp, write_file
from editor.errors import CannotEncode, CannotOpen, CannotSave, ReadOnlyFile

OLD = b"old text\n" * 100


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "a"
    path.write_bytes(OLD)
    return path


@pytest.fixture(params=["renamed over", "overwritten"])
def either_way(request, file):
    if request.param == "overwritten":
        os.link(file, file.with_name("b"))
    return file


def failing(code):
    def call(*arguments):
        raise OSError(code, os.strerror(code))

    return call


@contextmanager
def size_limit(limit_bytes):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def assert_untouched(file):
    assert file.read_bytes() == OLD
    assert set(os.listdir(file.parent)) <= {"a", "b"}


@pytest.mark.parametrize("new", [b"", b"short", OLD * 3], ids=len)
def test_a_save_reads_back_with_its_stamp(either_way, new):
    before = stamp(either_way)
    after = write_file(either_way, [new[:2], new[2:]])
    assert read_file(either_way) == (new, after)
    assert before != after


def test_a_new_file_follows_the_umask_and_may_have_a_long_name(tmp_path):
    path = tmp_path / ("n" * 255)
    assert (read_file(path), stamp(path), is_writable(path)) == (None, None, True)
    before = os.umask(0o027)
    try:
        write_file(path, [b"new"])
    finally:
        os.umask(before)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


def test_what_is_no_text_file_is_refused_without_blocking(tmp_path):
    os.mkfifo(tmp_path / "p")
    (tmp_path / "loop").symlink_to("loop")
    for path, cause in [
        (tmp_path, "a folder"),
        (tmp_path / "p", "a pipe"),
        (tmp_path / "loop", "symbolic links"),
    ]:
        with pytest.raises(CannotOpen, match=cause):
            read_file(path)
        with pytest.raises(CannotSave, match=cause):
            write_file(path, [b"new"])
    with pytest.raises(CannotOpen, match="a device"):
        read_file(os.devnull)


def test_a_file_past_the_limit_is_refused(file):
    os.truncate(file, MAX_BYTES + 1)
    with pytest.raises(CannotOpen, match="1 GB"):
        read_file(file)


@pytest.mark.parametrize("dangling", [False, True])
def test_a_chain_of_links_remains(file, dangling):
    if dangling:
        file.unlink()
    file.with_name("b").symlink_to("a")
    file.with_name("c").symlink_to("b")
    write_file(file.with_name("c"), [b"new"])
    assert file.read_bytes() == b"new"
    assert [os.readlink(file.with_name(name)) for name in "bc"] == ["a", "b"]


def test_hard_links_stay_one_file(file):
    os.link(file, file.with_name("b"))
    write_file(file.with_name("b"), [b"new"])
    assert file.samefile(file.with_name("b"))
    assert file.read_bytes() == b"new"


@pytest.mark.parametrize("mode", [0o600, 0o755, 0o664, 0o2775], ids=oct)
def test_mode_owner_and_group_stay(file, mode):
    if os.getuid() == 0:
        os.chown(file, 1234, 5678)
    file.chmod(mode)
    before = file.stat()
    write_file(file, [b"new"])
    after = file.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (before.st_mode, before.st_uid, before.st_gid)


def test_extended_attributes_stay(file):
    try:
        os.setxattr(file, "user.tag", b"draft")
    except (AttributeError, OSError):
        pytest.skip("no extended attributes here")
    write_file(file, [b"new"])
    assert os.getxattr(file, "user.tag") == b"draft"


@pytest.mark.parametrize(("call", "code"), [("fchmod", errno.EPERM), ("replace", errno.EBUSY)])
def test_a_file_that_cannot_be_replaced_is_overwritten(file, monkeypatch, call, code):
    inode = file.stat().st_ino
    monkeypatch.setattr(os, call, failing(code))
    assert write_file(file, iter([b"ne", b"w"])).inode == inode
    assert (file.read_bytes(), os.listdir(file.parent)) == (b"new", ["a"])


def test_a_writable_file_in_an_unwritable_folder_is_saved(file):
    # Root may write any folder, so the child gives that up, keeping only its working folder.
    code = (
        "import os, editor.disk.files as files\n"
        "if os.getuid() == 0: os.setuid(1234)\n"
        "os.path.realpath = os.fspath\n"
        "files.write_file('a', [b'new'])"
    )
    file.chmod(0o666)
    file.parent.chmod(0o555)
    try:
        subprocess.run([sys.executable, "-c", code], cwd=file.parent, check=True)
    finally:
        file.parent.chmod(0o700)
    assert file.read_bytes() == b"new"


def test_a_file_without_write_bits_is_read_only(file):
    file.chmod(0o444)
    assert not is_writable(file)
    with pytest.raises(ReadOnlyFile, match="another name"):
        write_file(file, [b"new"])
    assert_untouched(file)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(CannotSave, match="folder does not exist"):
        write_file(tmp_path / "gone" / "a", [b"new"])


@pytest.mark.parametrize(("limit_bytes", "new_bytes"), [(100, 500), (100, 5000), (2000, 5000)])
def test_a_size_limit_leaves_the_old_text(either_way, limit_bytes, new_bytes):
    with pytest.raises(CannotSave, match="too large"), size_limit(limit_bytes):
        write_file(either_way, [b"n" * new_bytes])
    assert_untouched(either_way)


def test_a_disk_found_full_on_syncing_leaves_the_old_text(either_way, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    with pytest.raises(CannotSave, match="No space"):
        write_file(either_way, [b"new"])
    assert_untouched(either_way)


def test_an_error_from_the_text_leaves_the_old_text(either_way):
    def chunks():
        yield b"new"
        raise CannotEncode("no")

    with pytest.raises(CannotEncode):
        write_file(either_way, chunks())
    assert_untouched(either_way)


def test_the_file_is_synced_before_the_rename_and_the_folder_after(file, monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((stat.S_ISDIR(os.fstat(fd).st_mode), file.read_bytes()))
    )
    write_file(file, [b"new"])
    assert seen == [(False, OLD), (True, b"new")]


def test_a_killed_save_leaves_the_old_text_and_the_next_clears_up(file):
    code = (
        "import os, sys, editor.disk.files as files\n"
        "files.write_file(sys.argv[1], (os.kill(os.getpid(), 9) if n else bytes(99999) for n in (0, 1)))"
    )
    assert subprocess.run([sys.executable, "-c", code, file]).returncode == -signal.SIGKILL
    assert (file.read_bytes(), len(os.listdir(file.parent))) == (OLD, 2)
    live = file.with_name(f".plait-{os.getppid()}-0123abcd.tmp")
    live.touch()
    write_file(file, [b"new"])
    assert set(file.parent.iterdir()) == {file, live}
