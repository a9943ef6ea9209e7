"""A file's bytes, read as they are sliced, for one too big to hold twice."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from editor.disk import files
from editor.errors import CannotOpen

_SAMPLES = 256
_SAMPLE_BYTES = 1 << 14


class FileBytes:
    """The slices agree with one another only if the file still has `stamp` after the last was read."""

    def __init__(self, descriptor: int, stamp: files.Stamp) -> None:
        self._descriptor, self.stamp = descriptor, stamp

    def __len__(self) -> int:
        return self.stamp.size

    def __getitem__(self, span: slice) -> bytes:
        start, stop, _ = span.indices(len(self))
        data = os.pread(self._descriptor, max(0, stop - start), start)
        if len(data) < stop - start:
            raise CannotOpen("it was cut short while it was read")
        return data

    def sample(self) -> bytes:
        """The opening, and stretches from all through the rest. Each is cut at spaces, if it has any."""
        starts = [index * max(0, len(self) - _SAMPLE_BYTES) // _SAMPLES for index in range(_SAMPLES + 1)]
        windows = ((start, self[start : start + _SAMPLE_BYTES]) for start in starts)
        return b"".join(each[max(0, each.find(b" ")) if at else 0 : each.rfind(b" ")] for at, each in windows)


@contextmanager
def file_bytes(path: Path) -> Iterator[FileBytes]:
    """Raises CannotOpen as `files.read_file` does, and also if there is no file."""
    with files.opened_for_reading(path) as opened:
        if opened is None:
            raise CannotOpen("it is gone")
        yield FileBytes(opened[0].fileno(), opened[1])
