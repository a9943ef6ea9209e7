"""The history as rows, newest first, with runs of typing folded. Each is worked out when asked for."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import dropwhile
from typing import Any, NamedTuple

from editor.buffer.forks import FIRST_FORK, Forks
from editor.history.versions import Versions
from editor.recall.entries import Entry, Marks
from editor.recall.lanes import NODE, Cell, Lanes
from editor.recall.sittings import SITTING_GAP_US
from editor.rope.pieces import Piece
from editor.steps import Findings
from editor.store.memo import Memo
from editor.store.records import Version, id_of, part_length

SITTING_VERSIONS = 250
"""A longer sitting takes several rows, so that a screenful never costs more than a bounded read."""
SHORT_DEAD_END_STEPS = 3
TICK_VERSIONS = 50
_LATEST = 1 << 62
_NOTES = "rows"

Period = tuple[int, int]
"""Versions whose order is above the first number and at most the second."""
Wrote = Callable[[Version, str], bool]
"""Whether a version wrote a paragraph that has some words."""


class Filter(NamedTuple):
    fork: str | None = None
    """Only what that fork descends from."""
    text: str = ""
    """Only versions that wrote a paragraph with this in it, or are so named."""
    paragraph_ids: frozenset[int] | None = None
    """Only versions that touched one of these, or a paragraph that was deleted from just below one."""
    until_s: float | None = None
    unfolded: bool = False
    """A row for each undo step, and every dead end."""
    unfolded_periods: tuple[Period, ...] = ()
    """The same, but only for the rows that had these periods."""
    first_parents: bool = False
    """With `fork`, only the versions that undoing would pass through."""
    folds_saves: bool = False
    """Whether a sitting goes on through a save, so that the saved version may have no row."""

    @property
    def until_order(self) -> int:
        return _LATEST if self.until_s is None else int(self.until_s * 1e6)

    def unfolds(self, order: int) -> bool:
        return self.unfolded or any(low < order <= high for low, high in self.unfolded_periods)


class _Bookmark(NamedTuple):
    """How a scan stood when it came to the newest version of a row."""

    key: int
    read_count: int
    lanes: Lanes
    hidden: tuple[tuple[int, ...], tuple[int, ...]]


class Row(NamedTuple):
    """One row of the timeline: a run of versions folded together, with the lanes drawn beside it."""

    entry: Entry
    """The newest version of the row."""
    oldest: str
    """The id of the oldest; the row's versions are a chain of first parents."""
    began_s: float
    step_count: int
    """How many undo steps it holds."""
    version_count: int
    graph: list[Cell]
    graph_below: list[Cell]
    """The lanes as they run on to the next row."""
    folded_dead_ends: int
    is_dead_end: bool
    """Whether it was undone or left behind: no fork stands here, and nothing was made from it."""
    period: Period
    """All that is folded into it. The periods of the rows do not overlap."""
    bookmark: _Bookmark | None


class _OpenRow:
    def __init__(
        self,
        version: Version,
        drawn_parents: tuple[int, ...],
        lanes: Lanes | None,
        marks: Marks,
        bookmark: _Bookmark | None,
    ) -> None:
        self.newest = self.oldest = version
        self.bookmark = bookmark
        self.step_count = self.version_count = 1
        self.folded_dead_ends = 0
        self.last_order = version.order
        self.is_dead_end = False
        self.graph: list[Cell] = [(NODE, 0), (" ", 0)]
        self.graph_below: list[Cell] = [("┊", 0), (" ", 0)]
        if lanes is not None:
            self.is_dead_end = version.key not in marks.heads and not lanes.count_awaiting(version.key)
            self.graph, self.graph_below = lanes.draw(version.key, drawn_parents), lanes.draw_between()

    def takes(self, version: Version, only: Filter) -> bool:
        oldest = self.oldest
        if oldest.parents != (version.key,) or not oldest.kind == version.kind == "edit":
            return False
        if oldest.continues:
            return self.version_count < 2 * SITTING_VERSIONS
        return (
            oldest.fork_id == version.fork_id
            and oldest.author == version.author
            and oldest.time_us - version.time_us < SITTING_GAP_US
            and self.version_count < SITTING_VERSIONS
            and not (only.unfolds(oldest.order) or only.unfolds(version.order))
        )

    def take(self, version: Version) -> None:
        self.step_count += not self.oldest.continues
        self.version_count += 1
        self.oldest = version

    def closed(self, marks: Marks, next_order: int) -> Row:
        return Row(
            marks.entry(self.newest),
            id_of(self.oldest.key),
            self.oldest.time_us / 1e6,
            self.step_count,
            self.version_count,
            self.graph,
            self.graph_below,
            self.folded_dead_ends,
            self.is_dead_end,
            (next_order, self.last_order),
            self.bookmark,
        )


class Timeline(Findings[Row]):
    """Rows, and None now and then during a long search, so that the caller can breathe or give up.

    Pending typing is sealed to be seen, but its undo step goes on.
    """

    def __init__(
        self, forks: Forks, only: Filter, start: _Bookmark | None = None, wrote: Wrote | None = None
    ) -> None:
        """`wrote` is for a book, whose versions have their text elsewhere."""
        for buffer in forks.buffers.values():
            buffer.seal()
        self._forks, self._only, self._wrote = forks, only, wrote
        self._read_count = start.read_count - 1 if start else 0
        super().__init__(self._fold(start))

    def refolded(self, row: Row, only: Filter) -> "Timeline":
        """The rows from that one on, under a filter that differs only in what it unfolds there and below.

        The newer rows are not read again. The history must not have changed since.
        """
        return Timeline(self._forks, only, row.bookmark, self._wrote)

    def keep_notes(self, edition: int, notes: Mapping[str, object]) -> None:
        """Store some JSON about rows beside the history, in place of the last. It goes when any text does."""
        memo = Memo(self._forks.versions.store)
        memo.put(_NOTES, edition, notes)
        memo.save(1)

    def kept_notes(self, edition: int) -> dict[str, Any]:
        """Empty if there are none of that edition."""
        return Memo(self._forks.versions.store).get(_NOTES, edition) or {}

    @property
    def share_read(self) -> float:
        """How much of the history has been read, from 0 to 1. The first call costs O(blocks)."""
        return min(1.0, self._read_count / self._version_count)

    @cached_property
    def _version_count(self) -> int:
        return max(1, self._forks.versions.store.log.version_count())

    def _begin(
        self, marks: Marks, start: _Bookmark | None, *, headers: bool
    ) -> tuple[Lanes, "_Hidden", Iterator[Version]]:
        forks, only, log = self._forks, self._only, self._forks.versions.store.log
        if start is not None:
            lanes = start.lanes.copy()
            hidden = _Hidden(forks, marks, lanes, only)
            hidden.restore(start.hidden, start.key)
            versions = log.newest_first(log.version(start.key).order, headers=headers)
            return lanes, hidden, dropwhile(lambda version: version.key != start.key, versions)
        first = forks.labels.forks.get(only.fork or FIRST_FORK)
        if first and ((first.archived and not only.fork) or log.version(first.head).order > only.until_order):
            first = None
        lanes = Lanes(first.head if first else None)
        # A fork's ancestry can only be followed from its head, whatever the time asked for.
        versions = log.newest_first(_LATEST if only.fork else only.until_order, headers=headers)
        return lanes, _Hidden(forks, marks, lanes, only), versions

    def _drawn_parents(self, version: Version) -> tuple[int, ...]:
        """Text brought back from a fork's own past is no line of work, and gets no lane."""
        if version.kind != "splice" or len(version.parents) < 2:
            return version.parents
        is_own = self._forks.versions[version.parents[1]].fork_id == version.fork_id
        return version.parents[:1] if is_own else version.parents

    def _fold(self, start: _Bookmark | None) -> Iterator[Row | float]:
        only, until_order = self._only, self._only.until_order
        marks = Marks(self._forks.labels)
        matches = _matcher(self._forks.versions, marks, only, self._wrote)
        lanes, hidden, versions = self._begin(marks, start, headers=matches is None)
        landmarks = {*marks.names, *marks.heads} if only.folds_saves else marks.marked
        row: _OpenRow | None = None
        undone_orders: list[int] = []
        for version in versions:
            self._read_count += 1
            if matches or self._read_count % TICK_VERSIONS == 0:
                yield self.share_read
            if (
                hidden.is_outside(version)
                or version.order > until_order
                or (matches and not matches(version))
            ):
                continue
            if matches is None and hidden.is_short_dead_end(version):
                if hidden.was_tip and row is None:
                    undone_orders.append(version.order)
                elif hidden.was_tip and row is not None:
                    row.folded_dead_ends += 1
                continue
            is_plain = version.key not in landmarks and (matches or lanes.count_awaiting(version.key) == 1)
            if row is not None and is_plain and row.takes(version, only):
                row.take(version)
                if matches is None:
                    lanes.pass_over(version.key, version.parents)
                continue
            if row is not None:
                yield row.closed(marks, version.order)
            is_resumable = start is not None or row is not None
            bookmark = (
                _Bookmark(version.key, self._read_count, lanes.copy(), hidden.state())
                if is_resumable
                else None
            )
            row = _OpenRow(version, self._drawn_parents(version), None if matches else lanes, marks, bookmark)
            if undone_orders:  # newer than any row, so the first one answers for them
                row.folded_dead_ends, row.last_order, undone_orders = len(undone_orders), undone_orders[0], []
        if row is not None:
            yield row.closed(marks, -_LATEST)


class _Hidden:
    """Which versions get no row: those of other or archived forks, and short dead ends."""

    def __init__(self, forks: Forks, marks: Marks, lanes: Lanes, only: Filter) -> None:
        self._versions, self._marks, self._lanes, self._only = forks.versions, marks, lanes, only
        states = forks.labels.forks.values()
        self._archived_ids = {fork.id for fork in states if fork.archived}
        chosen = [forks.state(only.fork)] if only.fork else [fork for fork in states if not fork.archived]
        self._needed = {fork.head for fork in chosen}
        self._dead: set[int] = set()
        self.was_tip = False
        """Whether the latest dead version was the end of its line."""

    def state(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return tuple(self._needed), tuple(self._dead)

    def restore(self, state: tuple[tuple[int, ...], tuple[int, ...]], key: int) -> None:
        """Stand again as just before a version that was shown."""
        self._needed, self._dead = {*state[0], key}, set(state[1])

    def is_outside(self, version: Version) -> bool:
        if version.key in self._needed:
            self._needed.remove(version.key)
        elif self._only.fork or (version.fork_id in self._archived_ids and not self._only.unfolded):
            return True
        self._needed.update(version.parents[: 1 if self._only.first_parents else None])
        return False

    def is_short_dead_end(self, version: Version) -> bool:
        self.was_tip = version.key not in self._dead
        if not self.was_tip:
            self._dead.remove(version.key)
            return not self._is_live(version.key)
        if self._is_live(version.key) or self._only.unfolds(version.order):
            return False
        chain: list[int] = []
        steps = 0
        for each in self._versions.first_parents(version.key):
            if self._is_live(each.key) or each.key in self._dead:
                self._dead.update(chain[1:])
                return True
            steps += not each.continues
            if each.kind != "edit" or steps > SHORT_DEAD_END_STEPS:
                break
            chain.append(each.key)
        return False

    def _is_live(self, key: int) -> bool:
        return self._lanes.count_awaiting(key) > 0 or key in self._marks.marked


def _matcher(
    versions: Versions, marks: Marks, only: Filter, wrote: Wrote | None
) -> Callable[[Version], bool] | None:
    if not only.text.strip() and only.paragraph_ids is None:
        return None
    from editor.find.phrase import phrase_for
    from editor.recall.passages import own_pieces

    phrase = phrase_for(only.text, versions.markup) if only.text.strip() else None

    def has_text(version: Version) -> bool:
        labels = [
            *marks.names.get(version.key, ()),
            *marks.heads.get(version.key, ()),
            *version.note.values(),
        ]
        texts = (piece.text for _, piece in own_pieces(versions, version))
        if phrase is None or any(map(phrase.is_in, labels)) or any(map(phrase.is_in, texts)):
            return True
        return wrote is not None and wrote(version, only.text)

    ids = set(only.paragraph_ids or ())

    def touches(version: Version) -> bool:
        is_touched = any(piece.id in ids for _, piece in own_pieces(versions, version))
        ids.update([old for new, old in version.kin if new in ids])
        # What it removed or borrowed is not in its record, and takes loading a version to see.
        shift = 0
        for start, stop, parts in version.changes:
            length = sum(map(part_length, parts))
            if version.source is not None and not is_touched:
                borrowed = versions.text(version.key).pieces(start + shift, start + shift + length)
                is_touched = any(piece.id in ids for piece in borrowed)
            if stop - start > len(parts):
                above_and_removed = versions.text(version.parents[0]).pieces(max(0, start - 1), stop)
                removed = [piece.id for piece in above_and_removed]
                is_touched = is_touched or not ids.isdisjoint(removed)
                if version.kind == "edit" and removed[0] in ids:
                    ids.update(removed)
            is_redraft = is_touched and version.kind != "edit" and start < stop and parts
            if is_redraft and all(isinstance(part, Piece) and part.id in ids for part in parts):
                # Reworded elsewhere, perhaps beyond recognition: what stood in its place is its past.
                ids.update(piece.id for piece in versions.text(version.parents[0]).pieces(start, stop))
            shift += length - (stop - start)
        return is_touched

    return lambda version: (only.paragraph_ids is None or touches(version)) and has_text(version)
