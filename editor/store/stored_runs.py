"""Runs from the disk, where a span may promise pieces that its run does not have."""

from collections.abc import Iterator

from editor.errors import HistoryError
from editor.rope.pieces import Piece, Span
from editor.rope.runs import Runs
from editor.store.log import Log

CONTRADICTIONS = LookupError, AssertionError, RecursionError
"""How records that pass their checksums but contradict each other show themselves."""


def disagreement() -> HistoryError:
    return HistoryError("the history is damaged: its records disagree (try `plait check`)")


class StoredRuns(Runs):
    """Reports such a span as damage. Checking each one beforehand would mean reading all that it covers."""

    def __init__(self, log: Log) -> None:
        super().__init__(log.run)
        self._log = log
        self._trusting = Runs(log.run)

    def uncut_text(self, span: Span) -> str | None:
        return self._log.chunk_text(span)

    def span(self, key: int, start: int, stop: int) -> Span:
        try:
            return self._trusting.span(key, start, stop)
        except CONTRADICTIONS as error:
            raise disagreement() from error

    def pieces(self, key: int, start: int, stop: int) -> Iterator[Piece]:
        try:
            yield from self._trusting.pieces(key, start, stop)
        except CONTRADICTIONS as error:
            raise disagreement() from error

    def children(self, key: int, start: int, stop: int) -> Iterator[Span]:
        try:
            yield from self._trusting.children(key, start, stop)
        except CONTRADICTIONS as error:
            raise disagreement() from error
