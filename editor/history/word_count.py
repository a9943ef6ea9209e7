"""Word counts, remembered for each stored stretch of text so that only what changed is counted again."""

import time

from editor.rope.pieces import Span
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

    def count(self, key: int) -> int | None:
        """The version's words, or None if a slice of time was not enough. Every call gets further."""
        self._deadline_s = None
        try:
            return sum(map(self._count_extent, self._store.checkpoints.layout(key).extents))
        except _OutOfTime:
            return None

    def _count_extent(self, extent: Extent) -> int:
        words = self._counts.get(extent)
        return self._count(self._store.runs.span(*extent)) if words is None else words

    def _count(self, span: Span) -> int:
        extent = span[:3]
        words = self._counts.get(extent)
        if words is not None:
            return words
        if self._deadline_s is not None and time.perf_counter() > self._deadline_s:
            raise _OutOfTime
        runs = self._store.runs
        if (text := runs.uncut_text(span)) is None:
            children = list(runs.children(*extent))
            if [child[:3] for child in children] != [extent]:
                return self._counts.put(extent, sum(map(self._count, children)))
        self._deadline_s = self._deadline_s or time.perf_counter() + SLICE_S
        texts = runs.texts(span) if text is None else [text]
        return self._counts.put(extent, sum(len(each.split()) for each in texts))
