"""The checkpoints found in a database, read with suspicion."""

from collections.abc import Iterator, Sequence
from itertools import repeat

from editor.errors import HistoryError
from editor.repair.check.inventory import Inventory
from editor.rope.pieces import BYTES, PIECES, Span, Totals
from editor.store.checkpoints import Extent, Layout
from editor.store.replay import Replay
from editor.store.validation import Unsound, require

_MAX_HEIGHT = 64

_Entry = tuple[int, tuple[int, int, int, Totals | None]]
"""A height and a span. One without totals claims none."""


class StoredCheckpoints:
    def __init__(self, inventory: Inventory, replay: Replay) -> None:
        self._inventory = inventory
        self._store = replay.store
        self.wrong_count = 0

    def page_if_true(self, key: int, layout: Layout) -> int | None:
        """A version's checkpoint, if it has the same stored pieces as its layout, and true totals."""
        try:
            root = self._root(key)
            self._require_same(layout.extents, root[0])
        except (Unsound, HistoryError):
            self.wrong_count += 1
            return None
        return root[0]

    def leaves(self, key: int) -> list[Extent] | None:
        """Where a version's checkpoint says that its text is, even if that is lost. None if it cannot say."""
        try:
            return list(self._leaves(self._root(key))) if key in self._inventory.checkpoints else None
        except (Unsound, HistoryError):
            return None

    def _root(self, key: int) -> Extent:
        page = self._inventory.checkpoints[key]
        require(0 < self._height(page) <= _MAX_HEIGHT, "a page is missing")
        return page, 0, self._store.log.run(page).before[-1][PIECES]

    def _height(self, key: int) -> int:
        is_page = key < 0 and key not in self._inventory.chunks and self._store.log.has_run(key)
        return self._store.log.run(key).height if is_page else 0

    def _children(self, key: int, start: int, stop: int) -> Iterator[Extent]:
        """A range of a page or version, one level down, by counts alone."""
        run = self._store.log.run(key)
        require(stop <= run.before[-1][PIECES], "a span is out of range")
        for part, before in zip(run.parts, run.before, strict=False):
            first, last = max(start, before[PIECES]), min(stop, before[PIECES] + part.totals[PIECES])
            if first < last and isinstance(part, Span):
                require(self._height(part.key) == max(0, run.height - 1), "a page is out of place")
                yield part.key, part.start + first - before[PIECES], part.start + last - before[PIECES]
            elif first < last:
                yield key, first, last

    def _leaves(self, extent: Extent) -> Iterator[Extent]:
        for child in self._children(*extent):
            yield from self._leaves(child) if self._height(child[0]) else [child]

    def _require_same(self, true_extents: Sequence[Extent], root: int) -> None:
        """Go along both, opening only the pages that they do not share. So it costs what making it did."""
        true = [entry for extent in reversed(true_extents) for entry in self._opened(*extent)]
        claimed = self._opened(root, 0, self._store.log.run(root).before[-1][PIECES])
        while true and claimed:
            ours, theirs = true.pop(), claimed.pop()
            if ours == theirs:
                continue
            (our_height, (our_key, our_start, our_stop, _)), (height, (key, start, stop, totals)) = (
                ours,
                theirs,
            )
            if totals:
                self._require_totals(height, Span(key, start, stop, totals))
            if (our_key, our_start) == (key, start):
                if our_stop < stop:
                    claimed.append((height, (key, our_stop, stop, None)))
                elif stop < our_stop:
                    true.append((height, (key, stop, our_stop, None)))
                continue
            require(height or our_height, "it has other pieces")
            true += self._opened(our_key, our_start, our_stop) if our_height >= height else [ours]
            claimed += (
                self._opened(key, start, stop)
                if height >= our_height
                else [(height, (key, start, stop, None))]
            )
        require(not true and not claimed, "it has another length")

    def _require_totals(self, height: int, span: Span) -> None:
        """A page's totals are the sums of what its own spans claim, and those are tested in their turn."""
        run = self._store.log.run(span.key)
        require(run.height == height, "a page is out of place")
        is_whole = span.start == 0 and span.stop == run.before[-1][PIECES]
        require(is_whole or (not height and span.stop <= run.before[-1][PIECES]), "a span is out of range")
        totals = run.before[-1] if is_whole else self._store.runs.span(*span[:3]).totals
        require(totals[:BYTES] == span.totals[:BYTES], "a total is wrong")

    def _opened(self, key: int, start: int, stop: int) -> list[_Entry]:
        """A range of a page or version, one level down, last first."""
        run = self._store.log.run(key)
        if not run.height:
            return [(0, span) for span in reversed([*self._store.runs.children(key, start, stop)])]
        if start == stop:
            return []
        first, last = run.part_index(PIECES, start), run.part_index(PIECES, stop - 1)
        entries: list[_Entry] = list(zip(repeat(run.height - 1), run.parts[first : last + 1]))  # type: ignore[arg-type]
        for index, cut_start, cut_stop in (
            (0, start - run.before[first][PIECES], 0),
            (-1, 0, run.before[last + 1][PIECES] - stop),
        ):
            if cut_start or cut_stop:
                height, (below, begin, end, _) = entries[index]
                entries[index] = height, (below, begin + cut_start, end - cut_stop, None)
        return entries[::-1]
