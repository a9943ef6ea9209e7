"""Versions as a writer sees them listed: with their names, forks and saves."""

from collections.abc import Callable, Container, Mapping
from functools import cache
from typing import NamedTuple

from editor.store.labels import Labels
from editor.store.records import SLOT_BITS, Version, id_of


class Entry(NamedTuple):
    """One version as the log lists it. Versions are given by id, and `time_s` counts from 1970."""

    id: str
    parents: list[str]
    time_s: float
    kind: str
    """start, edit, move, outside, encoding, restore, splice, merge or git."""
    names: list[str]
    forks: list[str]
    """The forks that stand at this version now."""
    written_on: str | None
    """The fork on which it was made."""
    was_saved: bool
    source: str | None
    """The version that it took text from."""
    note: Mapping[str, str]
    author: str | None = None
    """Who wrote it; None if that was not recorded. `Document.author` is the name for oneself."""


class _Keys(Container[int]):
    """Some keys that are known, and others that are looked up a block at a time."""

    def __init__(self, known: set[int], in_block: Callable[[int], set[int]]) -> None:
        self._known, self._in_block = known, in_block

    def __contains__(self, key: object) -> bool:
        return key in self._known or (isinstance(key, int) and key in self._in_block(key >> SLOT_BITS))


class Marks:
    """The forks and names by version, as they are at one moment, and the saves. O(labels) to make."""

    def __init__(self, labels: Labels) -> None:
        labels.refresh()
        self.names: dict[int, list[str]] = {}
        self.heads: dict[int, list[str]] = {}
        saved_in_block = cache(labels.saved_in_block)
        self.saves = _Keys(set(), saved_in_block)
        self.fork_names = {fork.id: name for name, fork in labels.forks.items()}
        for name, key in sorted(labels.names.items()):
            self.names.setdefault(key, []).append(name)
        for name, fork in sorted(labels.forks.items()):
            self.heads.setdefault(fork.head, []).append(name)
        self.marked = _Keys({*self.names, *self.heads}, saved_in_block)

    def entry(self, version: Version) -> Entry:
        return Entry(
            version.id,
            [id_of(parent) for parent in version.parents],
            version.time_us / 1e6,
            version.kind,
            self.names.get(version.key, []),
            self.heads.get(version.key, []),
            self.fork_names.get(version.fork_id),
            version.key in self.saves,
            None if version.source is None else id_of(version.source),
            version.note,
            version.author or None,
        )
