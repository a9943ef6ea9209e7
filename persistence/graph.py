"""The graph: every version of one or more linked structures."""

from __future__ import annotations

from itertools import count
from random import Random
from typing import Any, NamedTuple

from persistence.errors import PersistenceError
from persistence.fingers import Gone, Node, place
from persistence.routes import Route
from persistence.update import Update
from persistence.versions import Chain, Version
from persistence.vertices import RoutedLink, Vertex


class State(NamedTuple):
    """A version that created or wrote a node, and a read-only finger on the node there."""

    version: Version
    """The version that created or wrote the node."""
    node: Any
    """A read-only finger on the node, as that version left it."""


class Graph:
    """Holds versions, any two of which can be merged. Use it from one thread at a time, even to read.

    `seed` starts the random choices that balance the engine. They affect costs, never answers.
    """

    def __init__(self, seed: int = 0) -> None:
        self._random = Random(seed)
        self._recent_routes: dict[int, Route] = {}
        self._trunk = Chain(None, 0, 0)
        self._version_ids = count(1)
        self._serials = count(1)
        self._versions: list[Version] = []
        self._vertex_count = 0

    @property
    def vertex_count(self) -> int:
        """How many node states are stored, to which memory is proportional. O(1)."""
        return self._vertex_count

    @property
    def version_count(self) -> int:
        """How many updates have finished. O(1)."""
        return len(self._versions)

    def update(self, *parents: Version) -> Update:
        """Begin a version: of a new structure, as a branch of one parent, or as a merge of two.

        The parents of a merge may share nodes, or be the same; a shared node then becomes two.
        Use the result in a `with` block. Entering it takes O(log n) for n writes so far.
        """
        if len(parents) > 2:
            raise PersistenceError(f"an update has at most two parents, not {len(parents)}: merge in steps")
        for parent in parents:
            self._require(parent)
        first, second, *_ = *parents, None, None
        return Update(self, first, second)

    def root(self, version: Version) -> Any:
        """A read-only finger on the version's root, or None if it has none. O(1)."""
        self._require(version)
        root = version.root_link
        if isinstance(root, RoutedLink):
            return place(root.vertex, root.route, version, None)
        return root and place(root, None, version, None)

    def history(self, node: Node, *, all_branches: bool = False) -> list[State]:
        """The states through which a node reached the finger's version, oldest first.

        With `all_branches`, every state it has had in any version. The time taken depends on the
        length of the answer alone.
        """
        if not isinstance(node, Node):
            raise TypeError(f"expected a node, not {type(node).__name__}")
        if isinstance(node._state, Gone):
            raise PersistenceError(node._state.reason)
        if node._draft is not None:
            raise PersistenceError("this finger's update is still open: ask for the history after it ends")
        self._require(node._version)
        vertices: list[Vertex] = []
        vertex = node._vertex if node._vertex.written else node._vertex.previous
        while vertex is not None:
            vertices.append(vertex)
            vertex = vertex.previous
        vertices.reverse()
        if all_branches:
            del vertices[1:]
            while (vertex := vertices[-1].later) is not None:
                vertices.append(vertex)
            vertices.sort(key=lambda vertex: vertex.version.id)
        return [State(vertex.version, place(vertex, None, vertex.version, None)) for vertex in vertices]

    def check(self) -> None:
        """Raise AssertionError if an invariant of the engine fails. For tests: it reads every version."""
        from persistence.check import check_versions

        check_versions(self._versions)

    def _require(self, version: Version) -> None:
        if not isinstance(version, Version):
            raise TypeError(f"expected a version, as given by tx.version, not {type(version).__name__}")
        if version.graph is not self:
            raise PersistenceError(f"version {version.id} belongs to another graph")
