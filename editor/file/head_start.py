"""Beginning on a huge new file before it is opened, so that the counting goes on while the screen loads."""

import os
import threading
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from editor.disk import catalog, files
from editor.errors import PlaitError

HUGE_BYTES = 1 << 23

read_early: dict[Path, tuple[bytes, files.Stamp]] = {}


class HeadStart(ExitStack):
    """Open the files inside it. It changes only how long that takes."""

    def __init__(self, paths: Iterable[Path]) -> None:
        super().__init__()
        for path in map(Path, map(os.path.abspath, paths)):
            stamp = files.stamp(path)
            if stamp and stamp.size >= HUGE_BYTES and threading.active_count() == 1:
                with suppress(PlaitError):  # opening meets the same trouble, and tells of it
                    self._begin(path)
                break

    def _begin(self, path: Path) -> None:
        from editor.store.chunk_measures import measured_aside

        if catalog.entered_card(os.path.realpath(path)) is None and (contents := files.read_file(path)):
            read_early[path] = contents
            self.callback(read_early.clear)
            self.enter_context(measured_aside(contents[0]))
