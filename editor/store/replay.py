"""Building a history in memory from records that are not trusted yet."""

from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise

from editor.errors import HistoryError
from editor.rope.pieces import BYTES, Piece, Span
from editor.rope.rope import Borrowed
from editor.store.blocks import Block
from editor.store.packing import unpack
from editor.store.records import Version, part_length
from editor.store.store import Store
from editor.store.validation import Unsound, require


class Replay:
    """Admits versions, parents first, once all that they refer to is there and is what they say it is."""

    def __init__(self, limit_bytes: int | None = None, over: Store | None = None) -> None:
        """Versions may build on those that `over` has written, which are trusted. It is not changed."""
        self.store, self._over = Store(None, over=over), over
        self.sound: dict[int, Version] = {}
        """The admitted versions, parents first."""
        self.missing: set[int] = set()
        """Versions that were needed, and were absent or unsound."""
        self.piece_counts: dict[int, int] = {}
        self.chunks: dict[int, bytes] = {}
        self._limit_bytes = limit_bytes
        self._most_bytes: dict[int, int] = {}

    def add_chunk(self, key: int, packed: bytes) -> None:
        self.store.log.add_chunk(key, packed)
        self.chunks[key] = packed

    def admit_all(self, blocks: Iterable[Block], chunks: Mapping[int, bytes]) -> dict[int, str]:
        """Admit every version that is sound, and return what is wrong with each of the others."""
        for key, packed in chunks.items():
            self.add_chunk(key, packed)
        faults: dict[int, str] = {}
        readable = []
        for block in blocks:
            self.store.log.add_block(block)
            for slot in range(len(block)):
                try:
                    if self._over is None or block.key_of(slot) not in self._over.log:
                        readable.append(block[slot])
                except Unsound as fault:
                    faults[block.key_of(slot)] = str(fault)
        for version in sorted(readable, key=lambda version: (version.order, version.key)):
            try:
                self.admit(version)
            except Unsound as fault:
                faults[version.key] = str(fault)
        return faults

    def admit(self, version: Version) -> None:
        """Raise Unsound, or make the text of a version that is in the log readable. O(its parts and tail)."""
        self._accept(version, *self._measure(version))

    def append(self, version: Version) -> None:
        """`admit` for a new version, which has the log's next key and is added only if it is sound."""
        measures = self._measure(version)
        self.store.log.append(version)
        self._accept(version, *measures)

    def _accept(self, version: Version, pieces: int, most_bytes: int) -> None:
        self.store.checkpoints.note(version)
        self.sound[version.key] = version
        self.piece_counts[version.key], self._most_bytes[version.key] = pieces, most_bytes

    def _measure(self, version: Version) -> tuple[int, int]:
        """How many pieces a sound version has, and at most how many bytes."""
        for key in version.needs():
            if key not in self.sound and self._over and key in self._over.log:
                self._trust(key)
        self.missing.update(key for key in version.needs() if key not in self.sound)
        for key in version.needs():
            require(key in self.sound, "a version that it builds on is missing")
            require(self.sound[key].order < version.order, "it is no later than a version that it builds on")
        pieces = parent_pieces = self.piece_counts[version.parents[0]] if version.parents else 0
        most_bytes = self._most_bytes[version.parents[0]] if version.parents else 0
        for start, stop, parts in version.changes:
            require(stop <= parent_pieces, "it changes text that its parent lacks")
            pieces += sum(map(part_length, parts)) - (stop - start)
            for part in parts:
                if isinstance(part, Borrowed):
                    assert version.source is not None
                    require(
                        part.stop <= self.piece_counts[version.source], "it borrows text that is not there"
                    )
                    most_bytes += self._most_bytes[version.source]
                else:
                    require(
                        not isinstance(part, Span) or self.is_chunk(part), "a chunk of its text is unsound"
                    )
                    most_bytes += part.totals[BYTES]
        if self._limit_bytes is not None and most_bytes > self._limit_bytes:
            most_bytes = self._size_bytes(version)
            require(most_bytes <= self._limit_bytes, "its text is past the limit of 1 GB")
        return pieces, most_bytes

    def _trust(self, key: int) -> None:
        extents = self.store.checkpoints.layout(key).extents
        self.sound[key] = self.store.log.version(key)
        self.piece_counts[key] = sum(stop - start for _, start, stop in extents)
        self._most_bytes[key] = self.store.checkpoints.size_bytes(key)

    def pieces(self, key: int, start: int, stop: int) -> list[Piece]:
        """A range of an admitted version. O(tail + log n) plus the answer."""
        extents = self.store.checkpoints.extents(key, start, stop)
        return [piece for extent in extents for piece in self.store.runs.pieces(*extent)]

    def has_sound_seams(self, version: Version) -> bool:
        """Whether no CRLF is parted and no paragraph opens in mid-line, where the version's changes are."""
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
        if span.key not in self.chunks and self._over and self._over.log.has_run(span.key):
            self.chunks[span.key] = self._over.log.packed_run(span.key)
        if span.key not in self.chunks:
            return False
        try:
            run = self.store.log.run(span.key)
        except HistoryError:
            return False
        totals = run.before[-1]
        if run.height or span.totals[:BYTES] != totals[:BYTES]:
            return False
        # A byte that is not UTF-8 counts as one in a chunk, and as three in a piece.
        return span.totals[BYTES] in (totals[BYTES], len(unpack(self.chunks[span.key]).partition(b"\n")[2]))

    def _size_bytes(self, version: Version) -> int:
        size_bytes = self.store.checkpoints.size_bytes
        total = sum(part.totals[BYTES] for part in version.own_parts())
        for parent in version.parents[:1]:
            total += size_bytes(parent) - sum(size_bytes(parent, *change[:2]) for change in version.changes)
        if version.source is not None:
            parts = (part for change in version.changes for part in change.parts)
            total += sum(size_bytes(version.source, *part) for part in parts if isinstance(part, Borrowed))
        return total
