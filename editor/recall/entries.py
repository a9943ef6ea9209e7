"""Versions as a writer sees them listed: with their names, forks and saves."""

from collections.abc import Mapping
from typing import NamedTuple

from editor.store.labels import Labels
from editor.store.records import Version, id_of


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


class Marks:
    """The labels by version, as they are at one moment. O(labels) to make."""

    def __init__(self, labels: Labels) -> None:
        labels.refresh()
        self.names: dict[int, list[str]] = {}
        self.heads: dict[int, list[str]] = {}
        self.saves = labels.saves()
        self.fork_names = {fork.id: name for name, fork in labels.forks.items()}
        for name, key in sorted(labels.names.items()):
            self.names.setdefault(key, []).append(name)
        for name, fork in sorted(labels.forks.items()):
            self.heads.setdefault(fork.head, []).append(name)
        self.marked = {*self.names, *self.heads, *self.saves}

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
