"""The children of a much-forked vertex. Imported late, since most graphs have no such vertex."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sortedcontainers import SortedList  # type: ignore[import-untyped]

from persistence.vertices import Vertex

if TYPE_CHECKING:
    from persistence.routes import Route
    from persistence.versions import Version


class SortedChildren:
    """Vertices in the order of their paths, with insertion and search in O(log k) comparisons.

    A ctrl+c can stop a `SortedList` halfway through a change. So the children are also logged as they
    arrive, and taking one back drops the sorted list, which is made anew from the log when next needed.
    """

    __slots__ = ("_arrivals", "_sorted")

    def __init__(self, children: list[Vertex], publishing: Version) -> None:
        # `discard_newest` expects the children of the version being published at the end.
        self._arrivals = sorted(children, key=lambda child: child.version is publishing)
        self._sorted: SortedList | None = None

    def __iter__(self) -> Iterator[Vertex]:
        yield from self._in_order()

    def add(self, child: Vertex) -> None:
        """Insert a child of the version being published."""
        in_order = self._in_order()
        self._arrivals.append(child)  # first, so that `discard_newest` knows of a change begun
        in_order.add(child)

    def discard_newest(self, version: Version) -> None:
        """Drop any children of an abandoned version. O(1) if it has none; otherwise the next use sorts."""
        while self._arrivals and self._arrivals[-1].version is version:
            self._sorted = None
            self._arrivals.pop()

    def last_up_to(self, route: Route | None, version: Version) -> Vertex | None:
        """The last child that sorts at or before the path by `route` to `version`, if there is one."""
        # Only a vertex's route and version are compared, so this one need belong to no node.
        probe = Vertex.__new__(Vertex)
        probe.route, probe.version = route, version
        return next(self._in_order().irange(maximum=probe, reverse=True), None)

    def _in_order(self) -> SortedList:
        if self._sorted is None:
            self._sorted = SortedList(self._arrivals)
        return self._sorted
