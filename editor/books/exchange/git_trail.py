"""What book each commit of a repository holds, with each file followed through its renames."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple

from editor.books.folder import may_be_chapter
from editor.books.order import Sources, order_of
from editor.disk.settings import SETTINGS, listed_chapters
from editor.errors import CannotOpen
from editor.exchange.git.repository import Commit, Objects, Repository
from editor.shape.shape import new_member_id

_TEXTS_KEPT = 4096


class File(NamedTuple):
    member_id: str
    blob: str
    is_aside: bool


class CommitTree(NamedTuple):
    files: dict[str, File]
    """By path, in the book's order."""
    is_listed: bool


class Trail:
    """Give it commits, parents first."""

    def __init__(self, repository: Repository, objects: Objects, prefix: bytes) -> None:
        self._repository, self._objects, self._prefix = repository, objects, prefix
        self._entries = cache(objects.entries)
        self._text = lru_cache(_TEXTS_KEPT)(
            lambda blob: objects.read(blob).decode("utf-8", "surrogateescape")
        )
        self._folders: dict[str, str | None] = {}
        self.trees: dict[str, CommitTree] = {}
        """By commit, for those that hold any chapter."""

    def follow(self, commit: Commit, known_ids: Mapping[str, str]) -> None:
        """`known_ids` are by path, for a commit that the book already has."""
        folder = self._folders[commit.id] = self._folder_in(commit.tree)
        parents = [each for each in commit.parents if each in self.trees]
        if len(parents) == 1 and self._folders[parents[0]] == folder and not known_ids:
            self.trees[commit.id] = self.trees[parents[0]]
            return
        blobs, listed = dict(self._blobs(folder, "")) if folder else {}, None
        with suppress(CannotOpen):
            listed = listed_chapters(self._text(blobs[SETTINGS])) if SETTINGS in blobs else None
        found = set(filter(may_be_chapter, blobs))
        order = order_of(Sources(found, blobs.__contains__, lambda path: self._text(blobs[path])), listed)
        earlier = {path for each in parents for path in self.trees[each].files if path in blobs}
        asides = sorted({*order.asides, *earlier, *(known_ids.keys() & blobs.keys())} - set(order.chapters))
        paths, ids = [*order.chapters, *asides], dict(known_ids)
        for parent in parents:
            old, taken = self.trees[parent].files, set(ids.values())
            ids |= {
                each: old[each].member_id
                for each in paths
                if each in old and each not in ids and old[each].member_id not in taken
            }
            if old.keys() - set(paths) and set(paths) - ids.keys():
                for before, after in self._renames(parent, commit.id):
                    if before in old and after not in ids and old[before].member_id not in ids.values():
                        ids[after] = old[before].member_id
        files = {path: File(ids.get(path) or new_member_id(), blobs[path], path in asides) for path in paths}
        if files or parents:
            self.trees[commit.id] = CommitTree(files, listed is not None)

    def _renames(self, old: str, new: str) -> Iterator[tuple[str, str]]:
        start = len(self._prefix)
        for before, after in self._repository.renames(old, new).items():
            if before.startswith(self._prefix) and after.startswith(self._prefix):
                yield os.fsdecode(before[start:]), os.fsdecode(after[start:])

    def _folder_in(self, tree: str) -> str | None:
        for name in self._prefix.split(b"/")[:-1]:
            inner = (each.id for each in self._entries(tree) if each.name == name and each.is_folder)
            if not (tree := next(inner, "")):
                return None
        return tree

    def _blobs(self, tree: str, prefix: str) -> Iterator[tuple[str, str]]:
        for entry in self._entries(tree):
            if not entry.name.startswith(b".") and b"/" not in entry.name:
                path = prefix + os.fsdecode(entry.name)
                if entry.is_folder:
                    yield from self._blobs(entry.id, f"{path}/")
                elif entry.is_file:
                    yield path, entry.id
