"""The checkpoints found in a database, read with suspicion."""

from collections.abc import Iterable, Iterator

from editor.errors import HistoryError
from editor.repair.check.inventory import Inventory
from editor.rope.pieces import BYTES, PIECES, Span
from editor.store.checkpoints import Extent
from editor.store.replay import Replay
from editor.store.validation import Unsound, require

_PRIME = (1 << 61) - 1
_BASE = 0x1D0C_5A7E_93B4_68F1
_MAX_HEIGHT = 64


class StoredCheckpoints:
    def __init__(self, inventory: Inventory, replay: Replay) -> None:
        self._inventory = inventory
        self._store = replay.store
        self._hashes: dict[Extent, int] = {}
        self._measured: set[int] = set()
        for key, packed in inventory.pages.items():
            self._store.log.lend_page(key, packed)

    def agrees_with_log(self, key: int) -> bool:
        """Whether a sound version's checkpoint has the same stored pieces. Shared pages are read once."""
        try:
            root = self._root(key)
            self._require_true_totals(root[0])
            return self._hash_of([root]) == self._hash_of(self._store.checkpoints.layout(key).extents)
        except (Unsound, HistoryError):
            return False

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

    def _require_true_totals(self, page: int) -> None:
        if page in self._measured:
            return
        run = self._store.log.run(page)
        for span in run.parts:
            assert isinstance(span, Span)
            require(self._height(span.key) == run.height - 1, "a page is out of place")
            if run.height > 1:
                self._require_true_totals(span.key)
            require(span.stop <= self._store.log.run(span.key).before[-1][PIECES], "a span is out of range")
            require(
                self._store.runs.span(*span[:3]).totals[:BYTES] == span.totals[:BYTES], "a total is wrong"
            )
        self._measured.add(page)

    def _hash_of(self, extents: Iterable[Extent], parent: int = 0) -> int:
        """A polynomial in the stored pieces, so the same however they are grouped into spans and pages."""
        value = 0
        for extent in extents:
            key, start, stop = extent
            if key == parent or key in self._inventory.chunks:
                part = _hash_of_pieces(*extent)
            elif (part := self._hashes.get(extent, 0)) == 0:
                part = self._hashes[extent] = self._hash_of(self._children(*extent), key)
            value = (value * pow(_BASE, stop - start, _PRIME) + part) % _PRIME
        return value


def _hash_of_pieces(key: int, start: int, stop: int) -> int:
    value = 0
    for index in range(start, stop):
        value = (value * _BASE + hash((key, index))) % _PRIME
    return value
