"""One look at the catalog and the disk. It gathers facts, each once, and decides nothing."""

import os
import stat
import time
from bisect import bisect_left
from collections import deque
from contextlib import suppress
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from editor.disk import files
from editor.disk.cards import Card
from editor.disk.catalog import Catalog, entered_card
from editor.disk.names import natural_key
from editor.disk.sighting import WHOLE_BELOW_BYTES, Sighting, sight, words_of
from editor.file.ownership import past

Pairs = frozenset[int]

_NEIGHBOURS_EACH_WAY = 12
_TEXTS_HELD = 96
_EDITED = 0.5
"""A file that is so like the one it replaced is an edit of it, as from `sed -i`."""
_CLOCK_TICK_NS = 2 * 10**9
"""Within one tick of the coarsest file system's clock, a file can change and keep its stamp."""
_UNSEARCHED = "node_modules", "__pycache__"


class _Reach(NamedTuple):
    folders: int
    files: int
    levels_up: int


_NEAR, _FAR = _Reach(60, 20_000, 1), _Reach(3_000, 200_000, 8)


def pairs_of(data: bytes) -> Pairs:
    """The text as a set: each word with the next."""
    return frozenset(map(hash, pairwise([b"", *words_of(data)])))


class Survey:
    """A source of text is a path, for the file there, or a card, for what its file last held."""

    def __init__(self, catalog: Catalog, absent: str = "", sought: str = "") -> None:
        """`absent` is a path to take as having no file. The file that has left `sought` is looked for far."""
        self._catalog, self._absent, self._sought = catalog, absent, sought
        self._cards: dict[str, Card] = {}
        self.file = cache(self._file)
        self.card_at = cache(self._card_at)
        self.cards_like = cache(self._cards_like)
        self.changed_neighbours = cache(self._changed_neighbours)
        self.likeness = cache(self._likeness)
        self.text = lru_cache(_TEXTS_HELD)(self._text)
        self.pairs = lru_cache(_TEXTS_HELD)(self._pairs)
        self._names, self._sizes = cache(_names_in), cache(self._sizes_in)
        self._inodes = cache(_inodes_near)

    def is_at_home(self, card: Card) -> bool:
        """Whether its file is where and as it was. One stat."""
        stamp = card.seen.stamp
        return stamp is not None and files.stamp(card.path) == stamp and not os.path.islink(card.path)

    def neighbours(self, path: str) -> list[str]:
        """The files in its folder whose names come nearest."""
        names = self._names(os.path.dirname(path))
        index = bisect_left(names, natural_key(path), key=natural_key)
        near = names[max(0, index - _NEIGHBOURS_EACH_WAY) : index + _NEIGHBOURS_EACH_WAY + 1]
        return [each for each in near if each != path]

    def _changed_neighbours(self, path: str) -> list[str]:
        """Those that are not just as their own history last saw them."""
        cards = ((each, entered_card(each)) for each in self.neighbours(path))
        return [each for each, card in cards if card is None or not self.is_at_home(card)]

    def copies(self, path: str, seen: Sighting) -> list[str]:
        """The files in the folder of `path` that hold this text."""
        sized = self._sizes(os.path.dirname(path)).get(seen.stamp.size, []) if seen.stamp else []
        if len(sized) > 2 * _NEIGHBOURS_EACH_WAY:
            sized = [path, *self.neighbours(path)]
        return [each for each in sized if self.file(each).is_same_text(seen)]

    def renamed_to(self, card: Card) -> list[str]:
        """Where its inode is now, if that is in or near its folder, or behind a link left in its place."""
        folder = os.path.dirname(card.path)
        found = self._inodes(folder, _NEAR).get(card.seen.inode, [])
        if not found and card.path == self._sought:
            here = self.file(card.path)
            if here.inode != card.seen.inode and card.seen.rough_likeness(here) < _EDITED:
                found = self._inodes(folder, _FAR).get(card.seen.inode, [])
        return [*found, os.path.realpath(card.path)]

    def _file(self, path: str) -> Sighting:
        stamp = files.stamp(path)
        if stamp is None or path == self._absent or os.path.realpath(path) != path:
            return Sighting()
        if (card := entered_card(path)) and card.is_complete and card.seen.stamp == stamp:
            return card.seen
        is_at_rest = time.time_ns() - stamp.ctime_ns > _CLOCK_TICK_NS
        return _sight_at(path, stamp) if is_at_rest else sight(path)

    def _card_at(self, path: str) -> Card | None:
        card = self._catalog.card_at(path)
        return card and self.complete(card)

    def _cards_like(self, path: str) -> list[Card]:
        """Those that may have lost their file to this path: the rest are never looked at closely."""
        return [
            self.complete(card)
            for card in self._catalog.cards_like(path, self.file(path))
            if card.origin == path
            or card.earlier == self.file(path).digest != ""
            or card.standing != "attached"
            or card.path == path
            or not self.is_at_home(card)
        ]

    def complete(self, card: Card) -> Card:
        if card.id not in self._cards:
            self._cards[card.id] = past.completed(card)
        return self._cards[card.id]

    def _text(self, source: str | Card) -> bytes:
        if isinstance(source, Card):
            return past.last_text(source.database)
        with suppress(OSError):
            if self.file(source).stamp:
                with open(source, "rb") as file:
                    return file.read(WHOLE_BELOW_BYTES)
        return b""

    def _pairs(self, source: str | Card) -> Pairs:
        return pairs_of(self.text(source))

    def _likeness(self, card: Card, path: str) -> float:
        """The share of word pairs in common, from 0 to 1."""
        old, new = self.pairs(card), self.pairs(path)
        return 2 * len(old & new) / (len(old) + len(new) or 1)

    def _sizes_in(self, folder: str) -> dict[int, list[str]]:
        sizes: dict[int, list[str]] = {}
        for path in _files_in(folder):
            with suppress(OSError):
                sizes.setdefault(os.stat(path).st_size, []).append(path)
        return sizes


@lru_cache(_TEXTS_HELD)
def _sight_at(path: str, stamp: files.Stamp) -> Sighting:
    """Shared between surveys, since the chapters of a book are each other's neighbours."""
    return sight(path)


def _files_in(folder: str) -> list[str]:
    with suppress(OSError), os.scandir(folder) as entries:
        return [entry.path for entry in entries if entry.is_file(follow_symlinks=False)]
    return []


def _names_in(folder: str) -> list[str]:
    return sorted(_files_in(folder), key=natural_key)


def _inodes_near(folder: str, reach: _Reach) -> dict[int, list[str]]:
    """Of the files in the folder, below it and beside it, nearest first and within a bound. No stats."""
    while not os.path.isdir(folder):
        folder = os.path.dirname(folder)
    inodes: dict[int, list[str]] = {}
    queue, visited, levels_up = deque([folder]), {""}, 0
    while queue and len(visited) <= reach.folders and len(inodes) < reach.files:
        if (current := queue.popleft()) in visited:
            continue
        visited.add(current)
        with suppress(OSError), os.scandir(current) as entries:
            for entry in entries:
                if entry.is_file(follow_symlinks=False):
                    inodes.setdefault(entry.inode(), []).append(entry.path)
                elif (
                    entry.is_dir(follow_symlinks=False)
                    and entry.name[0] != "."
                    and entry.name not in _UNSEARCHED
                ):
                    queue.append(entry.path)
        if current == folder and levels_up < reach.levels_up and (not levels_up or _may_climb(folder)):
            folder, levels_up = os.path.dirname(folder), levels_up + 1
            queue.append(folder)
    return inodes


def _may_climb(folder: str) -> bool:
    """Not above the home folder or the top of a disk, nor into the root or a shared folder like /tmp."""
    parent = os.path.dirname(folder)
    with suppress(OSError):
        is_top = folder == os.path.realpath(os.path.expanduser("~")) or os.path.ismount(folder)
        return not (is_top or parent == "/" or os.stat(parent).st_mode & stat.S_ISVTX)
    return False
