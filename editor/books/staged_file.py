"""A file's next contents, written out beside it so that putting them in place needs no more room."""

import os
from contextlib import suppress
from pathlib import Path

from editor.disk import files
from editor.disk.attributes import copy_attributes
from editor.errors import CannotSave, ReadOnlyFile
from editor.text.visible import visible


def failure(path: Path, error: OSError) -> CannotSave:
    sort = ReadOnlyFile if isinstance(error, PermissionError) else CannotSave
    return sort(f"cannot write {visible(str(path))}: {error.strerror or type(error).__name__}")


class StagedFile:
    """`like` is the file whose mode and attributes the new one gets. Raises CannotSave."""

    def __init__(self, target: Path, data: bytes, like: Path | None) -> None:
        self.target, self._data = target, data
        self._temporary: Path | None = None
        try:
            status = os.stat(like) if like and os.path.exists(like) else None
            is_in_place = status is not None and like == target
            if not (
                status and is_in_place and (status.st_nlink > 1 or not os.access(target.parent, os.W_OK))
            ):
                self._write(like, status, is_in_place)
        except OSError as error:
            self.discard()
            raise failure(target, error) from error

    def put_in_place(self) -> None:
        """A file that cannot be replaced, such as one with hard links, is overwritten as a save would."""
        if self._temporary is None:
            files.write_file(self.target, [self._data])
            return
        try:
            self.target.parent.mkdir(parents=True, exist_ok=True)
            os.replace(self._temporary, self.target)
        except OSError as error:
            raise failure(self.target, error) from error
        self._temporary = None

    def discard(self) -> None:
        if self._temporary:
            with suppress(OSError):
                self._temporary.unlink()
        self._temporary = None

    def _write(self, like: Path | None, status: os.stat_result | None, is_in_place: bool) -> None:
        self._temporary = files.temporary_in(next(each for each in self.target.parents if each.is_dir()))
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
        with open(os.open(self._temporary, flags, 0o600 if status else 0o666), "wb") as file:
            file.write(self._data)
            file.flush()
            if like and status and not copy_attributes(like, status, file.fileno()) and is_in_place:
                self.discard()
                return
            files.sync(file.fileno())
        self._data = b""
