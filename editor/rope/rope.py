"""An immutable sequence of measured items: one version of a red-black tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple, TypeAlias

from editor.rope.balance import Branch
from editor.rope.measure import Item, Measure, Size, minus
from editor.rope.tree import Tree
from persistence import Graph, Update, Version

__all__ = ["Borrowed", "Change", "Measure", "Rope", "Size"]


class Borrowed(NamedTuple):
    """A range of the `source` rope, to be spliced in without being copied."""

    start: int
    stop: int


# A range, and what takes its place.
Change: TypeAlias = tuple[int, int, Sequence[Item | Borrowed]]


class Rope(Generic[Item]):
    """A handle on one version. Costs are in engine steps, for a rope of n items."""

    __slots__ = ("black_height", "graph", "measure", "size", "version")

    def __init__(self, version: Version, measure: Measure[Item], black_height: int, size: Size) -> None:
        self.graph: Graph = version.graph
        self.version = version
        self.measure = measure
        self.black_height = black_height
        self.size = size

    @classmethod
    def build(cls, graph: Graph, measure: Measure[Item], items: Iterable[Item]) -> Rope[Item]:
        """A rope of these items, in a version without parents. O(n)."""
        with graph.update() as update:
            tree = Tree(update, measure, None, 0, measure.zero).built_from(list(items))
            update.root = tree.root
        return cls(update.version, measure, tree.black_height, tree.size)

    def find(self, dimension: int, offset: int) -> tuple[Item, Size]:
        """The item that covers `offset` in a dimension, and the size of all before it. O(log n)."""
        before, ahead = self._descend(dimension, offset)
        return ahead[-1].item, before

    def walk(self, dimension: int, offset: int) -> tuple[Size, Iterator[Item]]:
        """The size before the item that `find` gives, and the items from it on, at O(1) amortized each."""
        before, ahead = self._descend(dimension, offset)
        return before, _items(ahead)

    def __iter__(self) -> Iterator[Item]:
        return self.walk(0, 0)[1] if self.size[0] else iter(())

    def replace(self, changes: Sequence[Change[Item]], source: Rope[Item] | None = None) -> Rope[Item]:
        """Apply changes, which ascend and do not overlap, as one version; with `source`, as a merge.

        Items that straddle a boundary are cut. Each change and each `Borrowed` costs O(log n)
        whatever its length, and each new item O(1). If borrowed ranges overlap, the merge's second
        parent is a version derived from `source`.
        """
        ranges = self._validate(changes, source)
        if source is None:
            with self.graph.update(self.version) as update:
                tree = self._tree(update, update.root)
                for start, stop, items in reversed(changes):
                    tree.replace(start, stop, items)  # type: ignore[arg-type]  # none is Borrowed
                update.root = tree.root
        else:
            source, ranges = source._without_overlap(ranges)
            with self.graph.update(self.version, source.version) as update:
                tree = self._tree(update, update.root)
                loans = _take(source._tree(update, update.roots[1]), ranges)
                for start, stop, parts in reversed(changes):
                    _apply(tree, start, stop, parts, loans)
                update.root = tree.root
        return Rope(update.version, self.measure, tree.black_height, tree.size)

    def slice(self, start: int, stop: int) -> Rope[Item]:
        """The rope of a range. O(log n)."""
        self._require_range(start, stop)
        with self.graph.update(self.version) as update:
            tree = self._tree(update, update.root)
            tree.keep_before(stop)
            tree.keep_after(start)
            update.root = tree.root
        return Rope(update.version, self.measure, tree.black_height, tree.size)

    def split(self, offset: int) -> tuple[Rope[Item], Rope[Item]]:
        """The ropes before and after `offset`. O(log n)."""
        return self.slice(0, offset), self.slice(offset, self.size[0])

    def concat(self, other: Rope[Item]) -> Rope[Item]:
        """This rope, then another of the same graph, or itself again. O(log n)."""
        with self.graph.update(self.version, other.version) as update:
            tree = self._tree(update, update.root)
            tree.extend(other._tree(update, update.roots[1]))
            update.root = tree.root
        return Rope(update.version, self.measure, tree.black_height, tree.size)

    def check(self) -> None:
        """Raise AssertionError unless colours, black heights and sums are all right. O(n)."""
        from editor.rope.check import check_tree

        check_tree(self.graph.root(self.version), self.measure, self.black_height, self.size)

    def _tree(self, update: Update, root: Branch | None) -> Tree[Item]:
        return Tree(update, self.measure, root, self.black_height, self.size)

    def _descend(self, dimension: int, offset: int) -> tuple[Size, list[Branch]]:
        """The size before the item at `offset`; and its ancestors that come after it, then its node."""
        if not 0 <= offset < self.size[dimension]:
            raise IndexError(f"offset {offset} is outside a rope of size {self.size[dimension]}")
        passed, ahead = [], []
        node = self.graph.root(self.version)
        while True:
            through = node.through
            if offset >= through[dimension]:
                offset -= through[dimension]
                passed.append(through)
                node = node.right
                continue
            ahead.append(node)
            size = node.size
            if offset >= through[dimension] - size[dimension]:
                return tuple(map(sum, zip(minus(through, size), *passed, strict=True))), ahead
            node = node.left

    def _require_range(self, start: int, stop: int) -> None:
        if not 0 <= start <= stop <= self.size[0]:
            raise IndexError(f"{start}..{stop} is not a range of a rope of size {self.size[0]}")

    def _validate(self, changes: Sequence[Change[Item]], source: Rope[Item] | None) -> list[Borrowed]:
        """Refuse impossible changes, and list what they borrow."""
        ranges = []
        previous_stop = 0
        for start, stop, parts in changes:
            self._require_range(start, stop)
            if start < previous_stop:
                raise ValueError("changes must ascend and must not overlap")
            previous_stop = stop
            for part in parts:
                if isinstance(part, Borrowed):
                    if source is None:
                        raise ValueError("a Borrowed range needs a source rope")
                    source._require_range(*part)
                    ranges.append(part)
        return ranges

    def _without_overlap(self, ranges: list[Borrowed]) -> tuple[Rope[Item], list[Borrowed]]:
        """A rope that holds each range apart from the others, and where it holds them.

        A node enters a merge from the source just once, so ranges that overlap need merges of their own.
        """
        if all(one.stop <= other.start for one, other in pairwise(sorted(ranges))):
            return self, ranges
        supply = self.slice(*ranges[0])
        places = [Borrowed(0, supply.size[0])]
        for wanted in ranges[1:]:
            end = supply.size[0]
            supply = supply.replace([(end, end, [wanted])], self)
            places.append(Borrowed(end, supply.size[0]))
        return supply, places


def _items(ahead: list[Branch]) -> Iterator[Item]:
    while ahead:
        node = ahead.pop()
        yield node.item
        below = node.right
        while below is not None:
            ahead.append(below)
            below = below.left


def _take(source: Tree[Item], ranges: list[Borrowed]) -> list[Tree[Item]]:
    """Cut ranges that do not overlap out of a tree, and give them in the order asked for."""
    taken = {}
    order = sorted(range(len(ranges)), key=ranges.__getitem__, reverse=True)
    for index in order:
        start, stop = ranges[index]
        source.keep_before(stop)
        if index == order[-1]:
            source.keep_after(start)
            taken[index] = source
        else:
            taken[index] = source.split_off(start)
    return [taken[index] for index in range(len(ranges))]


def _apply(
    tree: Tree[Item], start: int, stop: int, parts: Sequence[Item | Borrowed], loans: list[Tree[Item]]
) -> None:
    """Make one change, from its last part to its first, taking borrowed trees off the end of `loans`."""
    items: list[Item] = []
    for part in reversed(parts):
        if isinstance(part, Borrowed):
            if items:
                tree.replace(stop, stop, items[::-1])
                items.clear()
            tree.splice(start, stop, loans.pop())
            stop = start
        else:
            items.append(part)
    if items or start < stop:
        tree.replace(start, stop, items[::-1])
