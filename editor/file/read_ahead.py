"""Reading a big file's outside edit a little at a time, so that a screen can answer keys meanwhile."""

import time
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from editor.disk import files
from editor.disk.files import Stamp
from editor.errors import PlaitError
from editor.history.rewrite import Rewrite
from editor.steps import Steps
from editor.text.encodings import Encoding

if TYPE_CHECKING:
    from editor.file.tracked_file import TrackedFile

BIG_BYTES = 1 << 20
STILL_S = 0.2
"""How long the file must have rested. Half of a big file, taken in, would make the other half new text."""
PATIENCE_S = 5.0
"""A file that keeps changing for so long is left to the next poll, which reads it at once."""
_SLICE_S = 0.002
_MOST_SHARE = 0.99


class FileChange(NamedTuple):
    """What turns the version `parent` into the file with that stamp."""

    stamp: Stamp | None
    digest: str | None
    parent: int
    encoding: Encoding
    rewrite: Rewrite


class ReadAhead:
    """It changes nothing: the next look at the file finds the work done. Idle until `work` is called."""

    def __init__(self, file: "TrackedFile") -> None:
        self._file = file
        self.share_done: float | None = None
        """None unless there is work in hand, which a poll should leave alone."""
        self._stamp: Stamp | None = None
        self._steps: Steps[FileChange | None] | None = None
        self._result: FileChange | None = None
        self._noticed_s = self._changed_s = 0.0
        self._is_driven = False

    @property
    def task(self) -> str:
        return f"{'reading' if self._stamp else 'merging'} an outside edit"

    def work(self) -> bool:
        """Do a few milliseconds of it, and say whether there is more. One stat if there is none."""
        file, now_s = self._file, time.monotonic()
        stamp, known = file.path and files.stamp(file.path), file.held.stamp
        self._is_driven = True
        if self._steps and not self._stamp and stamp == known:
            self._advance(self._steps, now_s + _SLICE_S)
            return self.share_done is not None
        if not stamp or stamp == known or max(stamp.size, known.size if known else 0) < BIG_BYTES:
            self._drop()
            return False
        if stamp != self._stamp:
            self._noticed_s = self._noticed_s if self._stamp else now_s
            self._drop()
            self._stamp, self._changed_s = stamp, now_s
            if now_s - self._noticed_s < PATIENCE_S:
                self._steps, self.share_done = file.read_change(), 0.0
        if self._steps and now_s - self._changed_s >= STILL_S:
            self._advance(self._steps, now_s + _SLICE_S)
        return self.share_done is not None

    def rehearse(self, steps: Steps[object]) -> None:
        """Do other work between keys too, for the sake of what it leaves in caches."""

        def unanswered() -> Steps[None]:
            yield from steps

        if self._is_driven and not self._stamp:
            self._steps, self.share_done = unanswered(), 0.0

    def take(self, stamp: Stamp, parent: int) -> FileChange | None:
        """The change, finished now if it was begun; None if it is of another file or version."""
        if self._steps and stamp == self._stamp:
            self._advance(self._steps, float("inf"))
        result = self._result
        self._drop()
        is_current = result and result.parent == parent and result.stamp == files.stamp(self._file.path or "")
        return result if is_current else None

    def _advance(self, steps: Steps[FileChange | None], until_s: float) -> None:
        with suppress(PlaitError):  # the look meets the same trouble, and tells of it
            try:
                while time.monotonic() < until_s:
                    self.share_done = min(next(steps), _MOST_SHARE)
                return
            except StopIteration as finished:
                self._result = finished.value
        self._steps = self.share_done = None

    def _drop(self) -> None:
        self._stamp = self._steps = self._result = self.share_done = None
