"""What a file has besides its bytes: owner, mode, access lists and extended attributes."""

import errno
import os
import stat
import sys
from pathlib import Path

_NONE_SUPPORTED = errno.ENOTSUP, errno.ENOSYS
_COPYFILE_ACL, _COPYFILE_XATTR = 1 << 0, 1 << 2


def copy_attributes(source: Path, old: os.stat_result, descriptor: int) -> bool:
    """Give a new file just the attributes of `source`, whose status is `old`. False if it cannot be done."""
    new = os.fstat(descriptor)
    try:
        if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
            os.fchown(descriptor, old.st_uid, old.st_gid)
        if sys.platform == "darwin":
            _copy_on_macos(source, descriptor)
        elif hasattr(os, "listxattr"):
            _copy_on_linux(source, descriptor)
        if os.fstat(descriptor).st_mode != old.st_mode:
            os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EIO):
            raise
        return False
    return True


def _copy_on_linux(source: Path, descriptor: int) -> None:
    """Access lists are extended attributes here, and a new file inherits one from its folder."""
    try:
        wanted, inherited = os.listxattr(source), os.listxattr(descriptor)
    except OSError as error:
        if error.errno in _NONE_SUPPORTED:
            return
        raise
    for name in dict.fromkeys([*inherited, *wanted]):
        try:
            if name in wanted:
                os.setxattr(descriptor, name, os.getxattr(source, name))
            else:
                os.removexattr(descriptor, name)
        except OSError:
            if not name.startswith("security."):  # those labels are the system's to give
                raise


def _copy_on_macos(source: Path, descriptor: int) -> None:
    """Python has no calls for extended attributes there, so this asks copyfile(3)."""
    import ctypes

    system = ctypes.CDLL(None, use_errno=True)
    original = os.open(source, os.O_RDONLY)
    try:
        if system.fcopyfile(original, descriptor, None, _COPYFILE_ACL | _COPYFILE_XATTR) < 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    finally:
        os.close(original)
