"""For each stored stretch of text, its words and the markup that it leaves open. Little is read twice."""

import time
from collections.abc import Hashable, Iterable
from typing import Any

from editor.markup.markup import Markup
from editor.markup.reading import Tally, reading_of
from editor.rope.pieces import Piece
from editor.rope.runs import Runs
from editor.store.cache import Cache
from editor.store.checkpoints import Extent
from editor.text.paragraphs import split_paragraphs

SLICE_S = 0.003
_REMEMBERED = 1 << 15


class _OutOfTime(Exception):
    pass


class MarkupIndex:
    def __init__(self, runs: Runs, markup: Markup[Any]) -> None:
        self._runs, self.markup = runs, markup
        self._of_extents: Cache[tuple[Extent, Hashable], Tally] = Cache(_REMEMBERED)
        self._of_paragraphs: Cache[tuple[int, Hashable], Tally] = Cache(_REMEMBERED)
        self._deadline_s: float | None = None

    def tally(self, parts: Iterable[Extent | Piece], above: Tally | None = None) -> Tally | None:
        """Of a text's opening parts, or of those that follow `above`.

        None if a slice of time was not enough. Every call gets further.
        """
        self._deadline_s = None
        words, state = above or (0, self.markup.start)
        try:
            own = self._of_all((part.text if isinstance(part, Piece) else part for part in parts), state)
        except _OutOfTime:
            return None
        return Tally(words + own.words, own.state)

    def _of_all(self, parts: Iterable[Extent | str], state: Hashable) -> Tally:
        total = 0
        for part in parts:
            words, state = (
                self._of_paragraph(part, state) if isinstance(part, str) else self._of_extent(part, state)
            )
            total += words
        return Tally(total, state)

    def _of_extent(self, extent: Extent, state: Hashable) -> Tally:
        tally = self._of_extents.get((extent, state))
        if tally is not None:
            return tally
        runs = self._runs
        parts: Iterable[Extent | str]
        if (text := runs.uncut_text(runs.span(*extent))) is not None:
            parts = split_paragraphs(text)
        elif (parts := [child[:3] for child in runs.children(*extent)]) == [extent]:
            parts = (piece.text for piece in runs.pieces(*extent))
        return self._of_extents.put((extent, state), self._of_all(parts, state))

    def _of_paragraph(self, text: str, state: Hashable) -> Tally:
        key = hash(text), state
        tally = self._of_paragraphs.get(key)
        if tally is not None:
            return tally
        now_s = time.perf_counter()
        self._deadline_s = self._deadline_s or now_s + SLICE_S
        if now_s > self._deadline_s:
            raise _OutOfTime
        reading = reading_of(self.markup, text, state)
        return self._of_paragraphs.put(key, Tally(reading.word_count(), reading.state_after))
