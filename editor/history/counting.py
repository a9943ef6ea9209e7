"""Word counts, remembered for each stored stretch of text so that only what changed is counted again."""

import time

from editor.store.cache import Cache
from editor.store.checkpoints import Extent
from editor.store.store import Store

SLICE_S = 0.001
_REMEMBERED_EXTENTS = 1 << 16


class _OutOfTime(Exception):
    pass


class WordCounter:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._counts: Cache[Extent, int] = Cache(_REMEMBERED_EXTENTS)
        self._deadline_s: float | None = None
        self._slice_s = SLICE_S

    def count(self, key: int, slice_s: float = SLICE_S) -> int | None:
        """The version's words, or None if `slice_s` was not enough. Every call gets further."""
        self._deadline_s, self._slice_s = None, slice_s
        try:
            return sum(map(self._count, self._store.checkpoints.layout(key).extents))
        except _OutOfTime:
            return None

    def _count(self, extent: Extent) -> int:
        words = self._counts.get(extent)
        if words is not None:
            return words
        if self._deadline_s is not None and time.perf_counter() > self._deadline_s:
            raise _OutOfTime
        runs = self._store.runs
        children = [child[:3] for child in runs.children(*extent)]
        if children != [extent]:
            return self._counts.put(extent, sum(map(self._count, children)))
        self._deadline_s = self._deadline_s or time.perf_counter() + self._slice_s
        return self._counts.put(extent, sum(len(piece.text.split()) for piece in runs.pieces(*extent)))
