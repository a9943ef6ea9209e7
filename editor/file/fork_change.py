"""The rule that a file follows its fork, or else the fork goes back."""

from typing import Self

from editor.errors import PlaitError
from editor.file.open_file import OpenFile
from editor.rope.text import Text
from editor.store.records import key_of
from editor.text.encodings import Encoding


class ForkChange:
    """A change to one fork, as a context. See `Document.changing`."""

    def __init__(self, file: OpenFile, fork: str | None) -> None:
        self._file = file
        self._buffer = file.buffer if fork is None else file.open_fork(fork)
        self._is_in_file = self._buffer.fork == file.tracked.agreed.fork
        self._head_before = self._buffer.commit()

    def __enter__(self) -> Self:
        return self

    def foresee(self, incoming: Text, encoding: Encoding | None = None) -> None:
        """Before bringing in text from `incoming`, raise what saving it would, so that no version is made."""
        if self._is_in_file:
            self._file.require_savable(incoming, encoding or self._buffer.encoding)

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        if failure is None and self._is_in_file and self._buffer.commit() != self._head_before:
            try:
                self._file.tracked.follow_fork()
            except PlaitError:
                self._buffer.go_to(key_of(self._head_before))
                raise
