"""An update: the `with` block in which one new version is made."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self, TypeVar

from persistence.draft import Draft
from persistence.errors import PersistenceError
from persistence.fingers import Node, refuse_node
from persistence.routes import TAG_BITS, Crossing, Route
from persistence.versions import Version

if TYPE_CHECKING:
    from persistence.graph import Graph

Kind = TypeVar("Kind", bound=Node)


class Update:
    """Made by `Graph.update`. Leaving the block makes the version; an exception leaves no trace."""

    __slots__ = ("_draft", "_entered", "_first", "_graph", "_root", "_roots", "_second", "_version")

    def __init__(self, graph: Graph, first: Version | None, second: Version | None) -> None:
        self._graph = graph
        self._first = first
        self._second = second
        self._entered = False
        self._draft: Draft | None = None
        self._version: Version | None = None
        self._root: Node | None = None
        self._roots: tuple[Node | None, ...] = ()

    def __enter__(self) -> Self:
        if self._entered:
            raise PersistenceError("an update runs only once: call graph.update() again")
        self._entered = True
        graph, first, second = self._graph, self._first, self._second
        version = Version(graph, next(graph._version_ids), first, second)
        draft = self._draft = Draft(version)
        if first is not None:
            self._root = draft.enter(first.root_link, None)
            self._roots = (self._root,)
        if second is not None:
            crossing = Crossing(version.id, second, graph._random.getrandbits(TAG_BITS))
            self._roots += (draft.enter(second.root_link, Route(None, crossing, None)),)
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        draft = self._open_draft()
        self._draft = None
        if error_type is not None:
            draft.abandon()
            return
        try:
            added = draft.publish(self._root)
        except BaseException:  # Publishing a large update takes long enough to meet a ctrl+c.
            draft.abandon()
            raise
        self._graph._vertex_count += added
        self._graph._versions.append(draft.version)
        self._version = draft.version

    @property
    def roots(self) -> tuple[Any, ...]:
        """A finger on each parent's root, or None for a parent that has no root. O(1)."""
        if not self._entered:
            self._open_draft()
        return self._roots

    @property
    def root(self) -> Any:
        """The root of the new version, a node or None. It starts as the first parent's. O(1)."""
        if not self._entered:
            self._open_draft()
        return self._root

    @root.setter
    def root(self, node: Node | None) -> None:
        draft = self._open_draft()
        self._root = None if node is None else draft.require(node)

    @property
    def version(self) -> Version:
        """The version made, once the block has ended without an exception. O(1)."""
        if self._version is None:
            raise PersistenceError("an update has a version only after its block ends without an exception")
        return self._version

    def create(self, kind: type[Kind], /, **values: object) -> Kind:
        """Make a node of class `kind`, with the fields and edges given. O(1) for each."""
        draft = self._open_draft()
        if not (isinstance(kind, type) and issubclass(kind, Node)):
            raise TypeError(f"expected a subclass of Node, not {kind!r}")
        state, edges = list(kind._blank), []
        for name, value in values.items():
            member = kind._members.get(name)
            if member is None:
                raise TypeError(f"{kind.__name__} has no field or edge named {name}")
            if member.index < kind._first_edge:
                state[member.index] = refuse_node() if isinstance(value, Node) else value
            elif value is not None:
                edges.append((member.index, draft.require(value)))
        node = draft.create(kind, state)
        for index, target in edges:
            draft.point(node, index, target)
        return node

    def delete(self, node: Node) -> None:
        """Remove a node, in time proportional to its edges. Edges to it become None, as does the root.

        It is enough to make a node unreachable; deleting also spares its neighbours some upkeep.
        """
        draft = self._open_draft()
        draft.delete(draft.require(node))
        if node is self._root:
            self._root = None

    def _open_draft(self) -> Draft:
        if self._draft is None:
            state = "has finished" if self._entered else "has not begun"
            raise PersistenceError(f"this update {state}: use it inside `with graph.update(...) as tx`")
        return self._draft
