"""Read a writer's file, and replace its contents without ever leaving it half written."""

import errno
import fcntl
import os
import re
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from editor.disk.attributes import copy_attributes
from editor.errors import CannotOpen, CannotSave, ReadOnlyFile
from editor.text.visible import visible

MAX_BYTES = 10**9

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_FORBIDDEN = (errno.EACCES, errno.EPERM, errno.EROFS)
_STALE_AFTER_S = 24 * 3600
_KINDS = {stat.S_IFDIR: "a folder", stat.S_IFIFO: "a pipe", stat.S_IFSOCK: "a socket"}


class Stamp(NamedTuple):
    """Differs whenever the file may have changed."""

    size: int
    mtime_ns: int
    ctime_ns: int
    inode: int


def stamp(path: Path | str) -> Stamp | None:
    """The file's stamp, through any links, or None if it cannot be seen."""
    try:
        return _stamp_of(os.stat(path))
    except OSError:
        return None


def _stamp_of(status: os.stat_result) -> Stamp:
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


def read_file(path: Path | str) -> tuple[bytes, Stamp] | None:
    """The file's bytes, or None if it is absent. CannotOpen unless it is a readable file within the limit.

    The stamp is taken before reading, so a write that overlaps the read shows as a later change.
    """
    with opened_for_reading(path) as opened:
        return opened and (opened[0].read() or b"", opened[1])


@contextmanager
def opened_for_reading(path: Path | str) -> Iterator[tuple[BinaryIO, Stamp] | None]:
    """`read_file`, up to the reading. A failure of that becomes CannotOpen too."""
    try:
        try:
            # Look first, as merely opening a device can act on it; and again, in case the path was swapped.
            _require_readable(path, os.stat(path))
            descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
        except FileNotFoundError:
            yield None
            return
        with open(descriptor, "rb") as file:
            status = os.fstat(descriptor)
            _require_readable(path, status)
            yield file, _stamp_of(status)
    except OSError as error:
        raise CannotOpen(f"cannot open {_shown(path)}: {_reason(error)}") from error


def _require_readable(path: Path | str, status: os.stat_result) -> None:
    if not stat.S_ISREG(status.st_mode):
        raise CannotOpen(f"{_shown(path)} is {_kind(status)}, not a text file")
    if status.st_size > MAX_BYTES:
        raise CannotOpen(f"{_shown(path)} is too large: {status.st_size:,} bytes, and the limit is 1 GB")


def is_writable(path: Path | str) -> bool:
    """Whether the file may be saved, or made. One without write bits is read-only even for root."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        folder = os.path.dirname(os.path.realpath(path))
        # A folder that is not there yet is for the save to report: the user may well make it meanwhile.
        return not os.path.exists(folder) or os.access(folder, os.W_OK | os.X_OK)
    except OSError:
        return False
    return stat.S_ISREG(mode) and bool(mode & _WRITE_BITS) and os.access(path, os.W_OK)


def write_file(path: Path | str, chunks: Iterable[bytes]) -> Stamp:
    """Make the file hold `chunks`, synced to disk. On any exception it still holds its old bytes.

    Links, mode, owner, group, access lists and extended attributes stay. The new text is written beside the
    file and renamed over it, except where that would lose one of those or the folder forbids it. Then the
    file is overwritten, which a kill can interrupt, so callers put the text in the history first.
    """
    target = Path(os.path.realpath(path))
    try:
        old = _status_for_saving(path)
        clear_stale_temporaries(target.parent)
        if old is None or old.st_nlink == 1:
            return _replace(target, old, chunks)
        return _overwrite(target, b"".join(chunks))
    except OSError as error:
        if error.errno in _FORBIDDEN:
            raise ReadOnlyFile(f"cannot save {_shown(path)}: {_reason(error)}; save it elsewhere") from error
        reason = "its folder does not exist" if error.errno == errno.ENOENT else _reason(error)
        raise CannotSave(f"cannot save {_shown(path)}: {reason}; nothing on disk was changed") from error


def write_private(path: Path | str, chunks: Iterable[bytes]) -> None:
    """Like `write_file`, but the result is always a new file that only its owner can read."""
    target = Path(os.path.realpath(path))
    try:
        _status_for_saving(path)
        _replace(target, None, chunks, new_mode=0o600)
    except OSError as error:
        raise CannotSave(f"cannot write {_shown(path)}: {_reason(error)}") from error


def _status_for_saving(path: Path | str) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise CannotSave(f"{_shown(path)} is {_kind(status)}; save under another name")
    if not is_writable(path):
        raise ReadOnlyFile(f"{_shown(path)} is read-only; save under another name")
    return status


def temporary_in(folder: Path) -> Path:
    """A name for a file that `clear_stale_temporaries` removes, should this process die."""
    return folder / f".plait-{os.getpid()}-{os.urandom(4).hex()}.tmp"


def _replace(
    target: Path, old: os.stat_result | None, chunks: Iterable[bytes], new_mode: int = 0o666
) -> Stamp:
    temporary = temporary_in(target.parent)
    try:
        descriptor = os.open(temporary, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600 if old else new_mode)
    except OSError as error:
        if old is None or error.errno not in _FORBIDDEN:
            raise
        return _overwrite(target, b"".join(chunks))
    try:
        with open(descriptor, "wb", closefd=False) as file:
            file.writelines(chunks)
        if old is None or copy_attributes(target, old, descriptor):
            sync(descriptor)
            if _rename(temporary, target):
                sync_folder(target.parent)
                return _stamp_of(os.fstat(descriptor))
        return _overwrite(target, _contents(descriptor))
    finally:
        with suppress(OSError):
            os.close(descriptor)
        with suppress(OSError):
            temporary.unlink()


def _rename(temporary: Path, target: Path) -> bool:
    """False if the target cannot be replaced because it is a mount point, as in a container."""
    try:
        os.replace(temporary, target)
    except OSError as error:
        if error.errno not in (errno.EBUSY, errno.EXDEV):
            raise
        return False
    return True


def _overwrite(target: Path, new: bytes) -> Stamp:
    """Write through the file's own inode, and put the old bytes back if that fails."""
    descriptor = os.open(target, os.O_RDWR)
    try:
        old = _contents(descriptor)
        try:
            # The part past the old end goes first: a full disk then fails before any old byte is touched.
            _write_at(descriptor, len(old), memoryview(new)[len(old) :])
            _write_at(descriptor, 0, memoryview(new)[: len(old)])
            os.ftruncate(descriptor, len(new))
            sync(descriptor)
        except BaseException as error:
            if not _restore(descriptor, old):
                raise CannotSave(
                    f"saving {_shown(target)} failed part-way and left it damaged; save under another name"
                ) from error
            raise
        return _stamp_of(os.fstat(descriptor))
    finally:
        os.close(descriptor)


def _restore(descriptor: int, old: bytes) -> bool:
    # This may fail just where the save did, having by then undone all of it; the contents decide.
    with suppress(OSError):
        os.ftruncate(descriptor, len(old))
    with suppress(OSError):
        _write_at(descriptor, 0, memoryview(old))
    with suppress(OSError):
        sync(descriptor)
    with suppress(OSError):
        return _contents(descriptor) == old
    return False


def _contents(descriptor: int) -> bytes:
    with open(descriptor, "rb", closefd=False) as file:
        file.seek(0)
        return file.read()


def _write_at(descriptor: int, offset: int, data: memoryview) -> None:
    while data:
        written_bytes = os.pwrite(descriptor, data, offset)
        data, offset = data[written_bytes:], offset + written_bytes


def sync(descriptor: int) -> None:
    """Wait until what was written is on the disk itself."""
    os.fsync(descriptor)
    if hasattr(fcntl, "F_FULLFSYNC"):  # macOS, where fsync stops at the drive's cache
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def sync_folder(folder: Path) -> None:
    # The rename has happened, so a file system that cannot sync folders must not fail the save.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)


def clear_stale_temporaries(folder: Path) -> None:
    """Remove what killed saves left in `folder`."""
    with suppress(OSError):
        for name in os.listdir(folder):
            if name.startswith(".plait-") and (
                match := re.fullmatch(r"\.plait-(\d{1,9})-[0-9a-f]{8}\.tmp", name)
            ):
                temporary = folder / name
                with suppress(OSError):
                    if _has_ended(int(match[1])) or time.time() - temporary.lstat().st_mtime > _STALE_AFTER_S:
                        temporary.unlink()


def _has_ended(process_id: int) -> bool:
    try:
        os.kill(process_id, 0)
    except OSError as error:
        return error.errno == errno.ESRCH
    return False


def _kind(status: os.stat_result) -> str:
    return _KINDS.get(stat.S_IFMT(status.st_mode), "a device")


def _reason(error: OSError) -> str:
    return error.strerror or type(error).__name__


def _shown(path: Path | str) -> str:
    return visible(os.fspath(path))
