"""The history as rows, newest first, with runs of typing folded. Each is worked out when asked for."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from editor.history.forks import FIRST_FORK, Forks
from editor.history.recall.entries import Entry, Marks
from editor.history.recall.lanes import NODE, Cell, Lanes
from editor.history.recall.passages import own_pieces, pattern_for
from editor.history.versions import Versions
from editor.store.records import Version, id_of, part_length

SITTING_GAP_US = 15 * 60 * 10**6
SITTING_VERSIONS = 250
"""A longer sitting takes several rows, so that a screenful never costs more than a bounded read."""
SHORT_DEAD_END_STEPS = 3
TICK_VERSIONS = 200


class Filter(NamedTuple):
    fork: str | None = None
    """Only what that fork descends from."""
    text: str = ""
    """Only versions that wrote a paragraph with this in it, or are so named."""
    paragraph_ids: frozenset[int] | None = None
    """Only versions that touched one of these."""
    until_s: float | None = None
    unfolded: bool = False
    """A row for each undo step, and every dead end."""


class Row(NamedTuple):
    entry: Entry
    """The newest version of the row."""
    oldest: str
    """The id of the oldest; the row's versions are a chain of first parents."""
    began_s: float
    version_count: int
    graph: list[Cell]
    folded_dead_ends: int


class _OpenRow:
    def __init__(self, version: Version, graph: list[Cell]) -> None:
        self.newest = self.oldest = version
        self.graph = graph
        self.version_count = 1
        self.folded_dead_ends = 0

    def takes(self, version: Version, unfolded: bool) -> bool:
        oldest = self.oldest
        if oldest.parents != (version.key,) or not oldest.kind == version.kind == "edit":
            return False
        is_same_sitting = (
            oldest.fork_id == version.fork_id and oldest.time_us - version.time_us < SITTING_GAP_US
        )
        if oldest.continues:
            return self.version_count < 2 * SITTING_VERSIONS
        return not unfolded and is_same_sitting and self.version_count < SITTING_VERSIONS

    def closed(self, marks: Marks) -> Row:
        began_s = self.oldest.time_us / 1e6
        entry = marks.entry(self.newest)
        return Row(
            entry, id_of(self.oldest.key), began_s, self.version_count, self.graph, self.folded_dead_ends
        )


def timeline(forks: Forks, only: Filter) -> Iterator[Row | None]:
    """Rows, and None now and then during a long search, so that the caller can breathe or give up."""
    forks.commit_all()
    marks = Marks(forks.labels)
    matches = _matcher(forks.versions, marks, only)
    first = forks.labels.forks.get(only.fork or FIRST_FORK)
    until_order = (1 << 62) if only.until_s is None else int(only.until_s * 1e6)
    lanes = Lanes(first.head if first and forks.versions[first.head].order <= until_order else None)
    hidden = _Hidden(forks, marks, lanes, only)
    row: _OpenRow | None = None
    # A fork's ancestry can only be followed from its head, whatever the time asked for.
    for count, version in enumerate(
        forks.versions.store.log.newest_first(1 << 62 if only.fork else until_order), 1
    ):
        if count % TICK_VERSIONS == 0:
            yield None
        if hidden.is_outside(version) or version.order > until_order or (matches and not matches(version)):
            continue
        if matches is None and hidden.is_short_dead_end(version):
            if row is not None and hidden.was_tip:
                row.folded_dead_ends += 1
            continue
        is_plain = version.key not in marks.marked and (matches or lanes.count_awaiting(version.key) == 1)
        if row is not None and is_plain and row.takes(version, only.unfolded):
            row.oldest = version
            row.version_count += 1
            if matches is None:
                lanes.pass_over(version.key, version.parents)
            continue
        if row is not None:
            yield row.closed(marks)
        row = _OpenRow(
            version, [(NODE, 0), (" ", 0)] if matches else lanes.draw(version.key, version.parents)
        )
    if row is not None:
        yield row.closed(marks)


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

    def is_outside(self, version: Version) -> bool:
        if version.key in self._needed:
            self._needed.remove(version.key)
        elif self._only.fork or (version.fork_id in self._archived_ids and not self._only.unfolded):
            return True
        self._needed.update(version.parents)
        return False

    def is_short_dead_end(self, version: Version) -> bool:
        if self._only.unfolded or self._is_live(version.key):
            return False
        self.was_tip = version.key not in self._dead
        if not self.was_tip:
            self._dead.remove(version.key)
            return True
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
        return key in self._marks.marked or self._lanes.count_awaiting(key) > 0


def _matcher(versions: Versions, marks: Marks, only: Filter) -> Callable[[Version], bool] | None:
    if not only.text.strip() and only.paragraph_ids is None:
        return None
    pattern = pattern_for(only.text) if only.text.strip() else None

    def has_text(version: Version) -> bool:
        labels = [
            *marks.names.get(version.key, ()),
            *marks.heads.get(version.key, ()),
            *version.note.values(),
        ]
        texts = (piece.text for _, piece in own_pieces(versions, version))
        return pattern is None or any(map(pattern.search, labels)) or any(map(pattern.search, texts))

    def touches(version: Version, ids: frozenset[int]) -> bool:
        if any(piece.id in ids for _, piece in own_pieces(versions, version)):
            return True
        # What it removed or borrowed is not in its record, and takes loading a version to see.
        shift = 0
        for start, stop, parts in version.changes:
            length = sum(map(part_length, parts))
            ranges = [(version.parents[0], start, stop)] if stop - start > len(parts) else []
            if version.source is not None:
                ranges.append((version.key, start + shift, start + shift + length))
            if any(piece.id in ids for key, *span in ranges for piece in versions.text(key).pieces(*span)):
                return True
            shift += length - (stop - start)
        return False

    return lambda version: (
        has_text(version) and (only.paragraph_ids is None or touches(version, only.paragraph_ids))
    )
