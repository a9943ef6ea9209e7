"""Building a history from records that are not trusted yet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import NamedTuple

from editor.errors import HistoryError
from editor.rope.pieces import BYTES, Piece, Span
from editor.rope.rope import Borrowed
from editor.steps import Steps, for_each
from editor.store.blocks import Block
from editor.store.cache import Cache
from editor.store.checkpoints import Offer
from editor.store.packed_log import PackedLog, oldest_first
from editor.store.packing import chunk_data, unpack
from editor.store.records import Version, make, part_length
from editor.store.store import Store
from editor.store.validation import Unsound, require
from editor.store.version_set import VersionSet

_MEASURES_KEPT = 1024
_UNBURDEN_EVERY = 2048
_MOST_BYTES_PER_CHAR = 4


class _Measure(NamedTuple):
    order: int
    pieces: int
    most_bytes: int
    """At least its size, where there is a limit."""


class Replay:
    """Admits versions, parents first, once all that they refer to is there and is what they say it is.

    Its store has the versions, and checkpoints of those admitted. Beside that store's caches it keeps a bit
    for each version, so a log that is only lent to it need never be in memory.
    """

    def __init__(
        self, limit_bytes: int | None = None, over: Store | None = None, into: Store | None = None
    ) -> None:
        """Versions may build on those that `over` has written, which are trusted. It is not changed.

        `into` is an empty store to build the history in. Without either, it is built in scratch.
        """
        self.store, self._over = into or Store(None, over=over, scratch=True), over
        self.store.log.pass_through()
        self.sound = VersionSet(self.store.log)
        """The admitted versions."""
        self.missing: set[int] = set()
        """Versions that were needed, and were absent or unsound."""
        self.chunks: set[int] = set()
        self.offers: Mapping[int, Offer] = {}
        """By version, checkpoints that may not have to be made: see `Checkpoints.note`."""
        self._limit_bytes = limit_bytes
        self._measures: Cache[int, _Measure] = Cache(_MEASURES_KEPT)
        self._seamed: tuple[object, ...] = ()
        """The key, place and edges of the last version to rewrite one piece and have sound seams."""
        self._burden = 0

    def add_chunk(self, key: int, packed: bytes) -> None:
        self.store.log.add_chunk(key, packed)
        self.chunks.add(key)

    def admit_all(self, blocks: Iterable[Block], chunks: Mapping[int, bytes]) -> dict[int, str]:
        """Admit every version that is sound, and return what is wrong with each of the others."""
        for key, packed in chunks.items():
            self.add_chunk(key, packed)
        faults: dict[int, str] = {}
        readable = []
        for block in blocks:
            self.store.log.add_block(block)
            readable += self._readable(block, faults.__setitem__)
        for version in sorted(readable, key=lambda version: (version.order, version.key)):
            try:
                self.admit(version)
            except Unsound as fault:
                faults[version.key] = str(fault)
        return faults

    def admit_lent(
        self,
        lent: PackedLog,
        on_fault: Callable[[int, str], object],
        on_block: Callable[[int, Sequence[Version]], object],
        on_admitted: Callable[[Version], object] | None = None,
    ) -> Steps[None]:
        """`admit_all` for a log of any length. `on_block` gets each block's number and readable versions."""
        self.store.log.loans.append(lent)
        self.chunks.update(lent.chunks)

        def versions_in(number: int) -> list[Version]:
            on_block(number, versions := self._readable(self.store.log.block(number), on_fault))
            return versions

        def admit(version: Version) -> None:
            try:
                self.admit(version)
            except Unsound as fault:
                on_fault(version.key, str(fault))
            else:
                if on_admitted:
                    on_admitted(version)
                self.unburden_if_due()

        return for_each(oldest_first(lent.first_orders(), versions_in), lent.version_count, admit)

    def unburden_if_due(self) -> None:
        """Call between versions, to keep what is made from piling up in memory."""
        if self._burden >= _UNBURDEN_EVERY:
            self._burden = 0
            self.store.unburden()

    def admit(self, version: Version) -> None:
        """Raise Unsound, or make the text of a version that is in the log readable. O(its parts and tail)."""
        self._accept(version, self._measure(version))

    def append(self, version: Version) -> None:
        """`admit` for a new version, which has the log's next key and is added only if it is sound."""
        measure = self._measure(version)
        self.store.log.append(version)
        self._accept(version, measure)

    def piece_count(self, key: int) -> int:
        """Of an admitted version. O(tail)."""
        return self._measure_of(key).pieces

    def all_pieces(self, key: int) -> list[Piece]:
        return self.pieces(key, 0, self.piece_count(key))

    def _readable(self, block: Block, on_fault: Callable[[int, str], object]) -> list[Version]:
        if self._over is None:
            with suppress(Unsound):
                return block.versions()
        versions = []
        for slot in range(len(block)):
            try:
                if self._over is None or block.key_of(slot) not in self._over.log:
                    versions.append(block[slot])
            except Unsound as fault:
                on_fault(block.key_of(slot), str(fault))
        return versions

    def _accept(self, version: Version, measure: _Measure) -> None:
        self.sound.add(version)
        self.store.checkpoints.note(version, self.offers.get(version.key))
        self._measures.put(version.key, measure)
        self._burden += 1

    def _measure_of(self, key: int) -> _Measure:
        if (measure := self._measures.get(key)) is None:
            checkpoints = self.store.checkpoints
            measure = _Measure(
                self.store.log.version(key).order,
                sum(stop - start for _, start, stop in checkpoints.layout(key).extents),
                checkpoints.size_bytes(key) if self._limit_bytes else 0,
            )
            self._measures.put(key, measure)
        return measure

    def _measure(self, version: Version) -> _Measure:
        """Raises Unsound unless the version fits those that it builds on."""
        if (piece := version.sole_piece()) and (parent := self._measures.get(version.parents[0])):
            order, pieces, most_bytes = parent
            most_bytes += _MOST_BYTES_PER_CHAR * len(piece.text)
            is_small = self._limit_bytes is None or most_bytes <= self._limit_bytes
            if order < version.order and version.changes[0].stop <= pieces and is_small:
                return make(_Measure, (version.order, pieces, most_bytes))
        missing = [
            key
            for key in version.needs()
            if not (key in self.sound or (self._over and key in self._over.log))
        ]
        self.missing.update(missing)
        for key in version.needs():
            require(key not in missing, "a version that it builds on is missing")
            require(
                self._measure_of(key).order < version.order, "it is no later than a version that it builds on"
            )
        _, pieces, most_bytes = self._measure_of(version.parents[0]) if version.parents else (0, 0, 0)
        parent_pieces = pieces
        for start, stop, parts in version.changes:
            require(stop <= parent_pieces, "it changes text that its parent lacks")
            pieces += sum(map(part_length, parts)) - (stop - start)
            for part in parts:
                if isinstance(part, Borrowed):
                    assert version.source is not None
                    source = self._measure_of(version.source)
                    require(part.stop <= source.pieces, "it borrows text that is not there")
                    most_bytes += source.most_bytes
                else:
                    require(
                        not isinstance(part, Span) or self.is_chunk(part), "a chunk of its text is unsound"
                    )
                    most_bytes += part.totals[BYTES]
        if self._limit_bytes is not None and most_bytes > self._limit_bytes:
            most_bytes = self._size_bytes(version)
            require(most_bytes <= self._limit_bytes, "its text is past the limit of 1 GB")
        return _Measure(version.order, pieces, most_bytes)

    def pieces(self, key: int, start: int, stop: int) -> list[Piece]:
        """A range of an admitted version. O(tail + log n) plus the answer."""
        extents = self.store.checkpoints.extents(key, start, stop)
        return [piece for extent in extents for piece in self.store.runs.pieces(*extent)]

    def has_sound_seams(self, version: Version) -> bool:
        """Whether no CRLF is parted and no paragraph opens in mid-line, where the version's changes are."""
        piece, seamed, self._seamed = version.sole_piece(), self._seamed, ()
        if piece is None:
            return self._are_seams_sound(version)
        start, last = version.changes[0].start, piece.text[-1]
        ending = last if last in "\r\n" else ""
        edges = start, piece.opens_paragraph, piece.text[0] == "\n", ending
        # With the same edges between the same neighbours as in its parent, no neighbour need be read.
        if seamed != (version.parents[0], edges) and not self._are_seams_sound(version):
            return False
        self._seamed = version.key, edges
        return True

    def _are_seams_sound(self, version: Version) -> bool:
        shift = 0
        for start, stop, parts in version.changes:
            ends = list(accumulate(map(part_length, parts), initial=start + shift))
            shift += ends[-1] - ends[0] - (stop - start)
            # The inside of a borrowed range or a chunk is sound, and may be huge.
            is_small = all(isinstance(part, Piece) for part in parts)
            for first, last in [(ends[0], ends[-1])] if is_small else zip(ends, ends, strict=True):
                for left, right in pairwise(self.pieces(version.key, first - 1, last + 1)):
                    if left.text[-1] + right.text[0] == "\r\n":
                        return False
                    if right.opens_paragraph and left.text[-1] not in "\r\n":
                        return False
        return True

    def is_chunk(self, span: Span) -> bool:
        """Whether the span is the whole of a chunk that we have, and its totals are true."""
        log = self.store.log
        if span.key not in self.chunks and not (self._over and self._over.log.has_run(span.key)):
            return False
        try:
            run = log.run(span.key)
        except HistoryError:
            return False
        totals = run.before[-1]
        if run.height or span.totals[:BYTES] != totals[:BYTES]:
            return False
        # A byte that is not UTF-8 counts as one in a chunk, and as three in a piece.
        return span.totals[BYTES] in (totals[BYTES], len(chunk_data(unpack(log.packed_run(span.key)))))

    def _size_bytes(self, version: Version) -> int:
        size_bytes = self.store.checkpoints.size_bytes
        total = sum(part.totals[BYTES] for part in version.own_parts())
        for parent in version.parents[:1]:
            total += size_bytes(parent) - sum(size_bytes(parent, *change[:2]) for change in version.changes)
        if version.source is not None:
            parts = (part for change in version.changes for part in change.parts)
            total += sum(size_bytes(version.source, *part) for part in parts if isinstance(part, Borrowed))
        return total
