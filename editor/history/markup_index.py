"""For each stored stretch of text, its words and the markup that it leaves open. Little is read twice."""

import hashlib
import time
from collections.abc import Hashable, Iterable
from functools import cached_property, lru_cache
from typing import Any

from editor.markup.markup import Markup
from editor.markup.reading import Tally, reading_of
from editor.rope.pieces import Piece
from editor.rope.runs import Extent
from editor.rope.text import Text
from editor.steps import Steps
from editor.store.cache import Cache
from editor.store.memo import Memo
from editor.store.store import Store
from editor.text.paragraphs import split_paragraphs

SLICE_S = 0.003
_REMEMBERED = 1 << 15
_WORTH_SAVING = 16


class _OutOfTime(Exception):
    pass


class MarkupIndex:
    def __init__(self, store: Store, markup: Markup[Any]) -> None:
        self._store, self._runs, self.markup = store, store.runs, markup
        self._states: Cache[tuple[Extent, Hashable], tuple[Hashable]] = Cache(_REMEMBERED)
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

    def state_after(self, parts: Iterable[Extent | Piece], state: Hashable) -> Steps[Hashable]:
        """What a tally would say is open, without counting words.

        The chunks and pages that leave the state as they found it are remembered for later sittings.
        """
        state = yield from self._scan_all(
            [part.text if isinstance(part, Piece) else part for part in parts], state, 0, 1
        )
        self._steady.save(_WORTH_SAVING)
        return state

    def state_above(self, text: Text, piece_index: int, markup: Markup[Any]) -> Steps[Hashable]:
        """`Text.scan_above`, which is spared most of its reading if the markup is this index's."""
        if markup is not self.markup:
            return Text.scan_above(text, piece_index, markup)
        return self.state_after(text.stored(0, piece_index), self.markup.start)

    @cached_property
    def _steady(self) -> Memo:
        return Memo(self._store)

    def _scan_all(
        self, parts: list[Extent | str], state: Hashable, share: float, width: float
    ) -> Steps[Hashable]:
        """They are `width` of the whole work, of which `share` is done."""
        sizes = [1 if isinstance(part, str) else part[2] - part[1] for part in parts]
        scale = width / (sum(sizes) or 1)
        for part, size in zip(parts, sizes, strict=True):
            state = yield from self._scan(part, state, share, size * scale)
            share += size * scale
        return state

    def _scan(self, part: Extent | str, state: Hashable, share: float, width: float) -> Steps[Hashable]:
        if isinstance(part, str):
            below: Hashable = reading_of(self.markup, part, state).state_after
            return below
        if tally := self._of_extents.get((part, state)):
            return tally.state
        if known := self._states.get((part, state)):
            return known[0]
        name, stamp = "steady {} {} {}".format(*part), _digest(self.markup.name, state)
        if self._steady.get(name, stamp):
            return state
        after = yield from self._scan_all([*self._inside(part)], state, share, width)
        self._states.put((part, state), (after,))
        if after == state and part[0] < 0:
            self._steady.put(name, stamp, 1)
        yield min(1.0, share + width)
        return after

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
        return self._of_extents.put((extent, state), self._of_all(self._inside(extent), state))

    def _inside(self, extent: Extent) -> Iterable[Extent | str]:
        """Its paragraphs, or the smaller extents that it is made of."""
        runs = self._runs
        if (text := runs.uncut_text(runs.span(*extent))) is not None:
            return split_paragraphs(text)
        children = [child[:3] for child in runs.children(*extent)]
        return (piece.text for piece in runs.pieces(*extent)) if children == [extent] else children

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


@lru_cache(maxsize=64)
def _digest(markup_name: str, state: Hashable) -> str:
    return hashlib.sha256(ascii((markup_name, state)).encode()).hexdigest()[:12]
