"""Any version is a checkpoint plus a short tail of changes.

A checkpoint is a B-tree of pages whose leaves point at text already in the log, and it shares every page
that its tail left alone. So it copies no text and costs O(changes x log n) to make.
"""

import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from editor.errors import HistoryError
from editor.rope.pieces import BYTES, PIECES, Span
from editor.rope.rope import Borrowed
from editor.rope.runs import Run, Runs
from editor.store.cache import Cache
from editor.store.excerpts import SCATTERED_BLOCKS
from editor.store.log import Log
from editor.store.records import SLOT_BITS, Version, make, part_length
from editor.store.writer import Writer

MAX_TAIL = 64
PAGE_SPANS = 32
PARTS_PER_STEP = 8
"""A version with many parts counts as several steps of the tail."""

Extent = tuple[int, int, int]
"""(run key, start, stop): a span not yet measured."""

_END = 1 << 62


class Layout(NamedTuple):
    """Where a version's pieces are stored, in order."""

    extents: Sequence[Extent]
    tail_steps: int
    written_at: tuple[int, int] | None = None
    """If the version wrote one piece in place of another: its place among the pieces, and the extents."""


Offer = Callable[[int, Layout], int | None]

_EMPTY = Layout((), 0)


class Checkpoints:
    def __init__(self, log: Log, runs: Runs, writer: Writer) -> None:
        self._log = log
        self._runs = runs
        self._writer = writer
        self.spacing = 1
        """Above 1, checkpoints are made that much further apart, which suits those that will not be kept."""
        self._made: dict[int, int] = {}
        self._held_pages: set[int] = set()
        self._blocks_held: set[int] = set()
        """Those that were held for want of an excerpt."""
        self._layouts: Cache[int, Layout] = Cache(256)
        self._typing: tuple[Version, Layout, int] | None = None
        """The latest version, and the layout of the one so many before it. All since then rewrote one piece,
        so their layouts are worked out only if they are asked for.
        """

    def note(self, version: Version, offered: Offer | None = None) -> None:
        """Call for each version added to the log, parents first. Makes a checkpoint when one is due.

        `offered` gets its key and layout, and may give a page with the same pieces, to be its checkpoint.
        """
        if self._typing and not offered and version.sole_piece():
            latest, base, skipped = self._typing
            is_due = base.tail_steps + skipped + 1 >= MAX_TAIL * self.spacing
            if (
                version.parents[0] == latest.key
                and version.changes[0].start == latest.changes[0].start
                and not is_due
            ):
                self._typing = version, base, skipped + 1
                return
        self._catch_up()
        layout = self._apply(version, *map(self.layout, _needs(version)))
        page = offered(version.key, layout) if offered else None
        if page is None and layout.tail_steps >= MAX_TAIL * self.spacing:
            page = self._fold(layout.extents).key
        if page is not None:
            self._made[version.key] = page
            self._writer.submit(("checkpoint", version.key), partial(_write, version.key, page))
            layout = self._layout_of_page(page)
        self._layouts.put(version.key, layout)
        self._typing = (version, layout, 0) if layout.written_at else None

    def _catch_up(self) -> None:
        if self._typing and self._typing[2]:
            latest, base, skipped = self._typing
            layout = self._apply(latest, Layout(base.extents, base.tail_steps + skipped - 1, base.written_at))
            self._typing = latest, self._layouts.put(latest.key, layout), 0

    def learn(self, pages: Mapping[int, int]) -> None:
        """Use these checkpoints, by version, though they are yet to be written."""
        self._made.update(pages)

    def let_go(self) -> None:
        """Remember none in memory. All must have been written."""
        self._made.clear()

    def layout(self, key: int) -> Layout:
        """O(tail). Correct, only slower, where checkpoints are missing."""
        self._catch_up()
        layout = self._layouts.get(key)
        if layout is not None:
            return layout
        found: dict[int, Layout] = {}
        tail: dict[int, Version] = {}
        wanted = [key]
        while wanted:
            each = wanted.pop()
            if each in found or each in tail:
                continue
            if (layout := self._layouts.get(each) or self._checkpoint(each)) is not None:
                found[each] = layout
            else:
                tail[each] = self._log.version(each)
                wanted += _needs(tail[each])
        try:
            for version in sorted(tail.values(), key=lambda version: version.order):
                layout = found[version.key] = self._apply(version, *(found[each] for each in _needs(version)))
                self._layouts.put(version.key, layout)
        except KeyError as error:
            raise HistoryError(
                "the history is damaged: versions are out of order (try `plait check`)"
            ) from error
        return self._layouts.put(key, found[key])

    def spans(self, key: int) -> list[Span]:
        return [self._runs.span(*extent) for extent in self.layout(key).extents]

    def extents(self, key: int, start: int, stop: int) -> Iterator[Extent]:
        """Where a range of a version's pieces is stored. O(tail)."""
        return _slice(self.layout(key).extents, start, stop) if start < stop else iter(())

    def size_bytes(self, key: int, start: int = 0, stop: int = _END) -> int:
        """The size as UTF-8 of a range of a version's pieces. O(tail x log n)."""
        return sum(self._runs.span(*extent).totals[BYTES] for extent in self.extents(key, start, stop))

    def leaves(self, key: int) -> Iterator[Span]:
        """The version as spans of chunks and of versions' own pieces, without reading most of those.

        Equal (key, index) in two versions is the same stored piece.
        """
        stack = [entry for extent in self.layout(key).extents for entry in self._open(*extent)][::-1]
        while stack:
            height, span = stack.pop()
            if height:
                stack += reversed(self._open(*span[:3]))
            else:
                yield span

    def hold(self, key: int) -> None:
        """Verify all that the version's text is made of, and keep it in memory, still packed.

        O(tail), plus whatever has not been held before.
        """
        extents = self.layout(key).extents
        leaves = {key, *(run for run, _, _ in extents if run > 0)}
        for run, start, stop in extents:
            if run > 0 and self._log.version(run).chunk_keys():
                leaves.update(span.key for span in self._runs.children(run, start, stop))
        pages = {run for run, _, _ in extents if run < 0} - self._held_pages
        seen: set[int] = set()
        older: set[int] = set()
        while pages:
            self._log.hold(pages)
            seen |= pages
            below: set[int] = set()
            for height, runs in map(self._log.page_keys, pages):
                (below if height > 1 else older).update(runs)
            pages = below - seen - self._held_pages
        if len(older) > SCATTERED_BLOCKS:
            self._log.excerpts.load()
        older = older.difference(self._log.excerpts.row_of)
        self._log.hold(leaves | older)
        self._held_pages |= seen
        self._blocks_held.update(run >> SLOT_BITS for run in older if run > 0)

    def gather(self, key: int) -> None:
        """If the version's text lies scattered, store excerpts, from which it is read when next opened.

        O(tail) if it does not, and otherwise O(what has no excerpt).
        """
        self.hold(key)
        if len(self._blocks_held) > SCATTERED_BLOCKS:
            runs = dict.fromkeys(span.key for span in self.leaves(key) if span.key > 0)
            if len({run >> SLOT_BITS for run in runs}) > SCATTERED_BLOCKS:
                self._log.excerpts.renew([*runs], lambda run: self._log.run(run).parts)

    def _checkpoint(self, key: int) -> Layout | None:
        query = "SELECT page FROM checkpoints WHERE version = ?"
        page = self._made.get(key) or self._writer.database.value(query, (key,))
        is_page = isinstance(page, int) and page < 0
        return self._layout_of_page(page) if is_page else None

    def _layout_of_page(self, page: int) -> Layout:
        pieces = self._log.run(page).before[-1][PIECES]
        return Layout([(page, 0, pieces)], 0) if pieces else _EMPTY

    def _apply(self, version: Version, *needs: Layout) -> Layout:
        parent = needs[0] if version.parents else _EMPTY
        place = version.changes[0].start if version.sole_piece() else None
        if parent.written_at and parent.written_at[0] == place:  # typing stays in one paragraph for long
            extents = list(parent.extents)
            extents[parent.written_at[1]] = version.key, 0, 1
            return make(Layout, (extents, parent.tail_steps + 1, parent.written_at))
        extents, written_at = [], None
        old, index, offset, kept_from = parent.extents, 0, 0, 0
        own = parts = 0
        for start, stop, new_parts in (*version.changes, (_END, _END, ())):
            while index < len(old):
                key, first, last = old[index]
                end = offset + last - first
                if kept_from <= offset and end <= start:
                    extents.append(old[index])
                elif max(offset, kept_from) < min(end, start):
                    extents.append((key, first + max(0, kept_from - offset), last - max(0, end - start)))
                if end > start:
                    break
                index, offset = index + 1, end
            kept_from = stop
            parts += 1 + len(new_parts)
            for part in new_parts:
                if isinstance(part, Borrowed):
                    extents += _slice(needs[-1].extents, part.start, part.stop)
                    continue
                first = extents.pop()[1] if extents and extents[-1][::2] == (version.key, own) else own
                own += part_length(part)
                written_at = None if place is None else (place, len(extents))
                extents.append((version.key, first, own))
        tail_steps = sum([need.tail_steps for need in needs]) + 1 + parts // PARTS_PER_STEP
        return Layout(extents, tail_steps, written_at)

    def _open(self, key: int, start: int, stop: int) -> list[tuple[int, Span]]:
        """A range of a page or version as its children, each with its height (0 for a leaf)."""
        height = max(0, self._log.run(key).height - 1)
        return [(height, child) for child in self._runs.children(key, start, stop)]

    def _whole_subtrees(self, key: int, start: int, stop: int) -> Iterator[tuple[int, Span]]:
        for height, child in self._open(key, start, stop):
            if height and child not in self._log.run(key).parts:
                yield from self._whole_subtrees(*child[:3])
            else:
                yield height, child

    def _fold(self, extents: Sequence[Extent]) -> Span:
        """Pack subtrees of mixed heights into one tree, leaves first, opening neighbours to fill pages."""
        entries = [entry for extent in extents for entry in self._whole_subtrees(*extent)]
        if not entries:
            return self._log.add_page(Run([], 1))
        height = 0
        while len(entries) > 1 or entries[0][0] == 0:
            entries = self._pack_level(entries, height)
            height += 1
        return entries[0][1]

    def _pack_level(self, entries: list[tuple[int, Span]], height: int) -> list[tuple[int, Span]]:
        packed: list[tuple[int, Span]] = []
        group: list[Span] = []
        waiting = entries[::-1]
        while waiting or group:
            too_few = 0 < len(group) < PAGE_SPANS // 4
            if waiting and waiting[-1][0] == height:
                group.append(waiting.pop()[1])
            elif too_few and waiting:
                waiting += reversed(self._open(*waiting.pop()[1][:3]))
            elif too_few and packed:
                waiting = [(height, span) for span in reversed(group)]
                waiting += reversed(self._open(*packed.pop()[1][:3]))
                group = []
            else:
                pages = -(-len(group) // PAGE_SPANS)
                for index in range(pages):
                    spans = group[index * len(group) // pages : (index + 1) * len(group) // pages]
                    packed.append((height + 1, self._log.add_page(Run(spans, height + 1))))
                group = []
                if waiting:
                    packed.append(waiting.pop())
        return packed


def _needs(version: Version) -> tuple[int, ...]:
    """The versions whose text this one's changes refer to."""
    return version.parents[:1] if version.source is None else (*version.parents[:1], version.source)


def _slice(extents: Sequence[Extent], start: int, stop: int) -> Iterator[Extent]:
    offset = 0
    for key, first, last in extents:
        end = offset + last - first
        if max(offset, start) < min(end, stop):
            yield key, first + max(0, start - offset), last - max(0, end - stop)
        if end >= stop:
            return
        offset = end


def _write(version_key: int, page_key: int, connection: sqlite3.Connection) -> None:
    connection.execute("INSERT OR IGNORE INTO checkpoints VALUES (?, ?)", (version_key, page_key))
