"""An update: the `with` block in which one new version is made."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self, TypeVar

from persistence.draft import Draft
from persistence.errors import PersistenceError
from persistence.fingers import Node, link_to
from persistence.routes import TAG_BITS, Crossing, Route
from persistence.versions import Version, withdraw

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
            self._root = draft.enter(first.root, None)
            self._roots = (self._root,)
        if second is not None:
            crossing = Crossing(version.id, second, graph._random.getrandbits(TAG_BITS))
            self._roots += (draft.enter(second.root, Route(None, crossing, None)),)
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        draft = self._open_draft()
        self._draft = None
        if error_type is not None:
            draft.abandon()
            withdraw(draft.version)
            return
        self._graph._vertex_count += draft.publish()
        draft.version.root = None if self._root is None else link_to(self._root)
        self._graph._versions.append(draft.version)
        self._version = draft.version

    @property
    def roots(self) -> tuple[Any, ...]:
        """A finger on each parent's root, or None for a parent that has no root."""
        if not self._entered:
            self._open_draft()
        return self._roots

    @property
    def root(self) -> Any:
        """The root of the new version, a node or None. It starts as the first parent's."""
        if not self._entered:
            self._open_draft()
        return self._root

    @root.setter
    def root(self, node: Node | None) -> None:
        draft = self._open_draft()
        if node is not None:
            draft.require(node)
        self._root = node

    @property
    def version(self) -> Version:
        """The version made, once the block has ended without an exception."""
        if self._version is None:
            raise PersistenceError("an update has a version only after its block ends without an exception")
        return self._version

    def create(self, kind: type[Kind], /, **values: object) -> Kind:
        """Make a node of class `kind`, with the fields and edges given. O(1) for each."""
        draft = self._open_draft()
        if not (isinstance(kind, type) and issubclass(kind, Node)):
            raise TypeError(f"expected a subclass of Node, not {kind!r}")
        if not values.keys() <= kind._members.keys():
            unknown = ", ".join(sorted(values.keys() - kind._members.keys()))
            raise TypeError(f"{kind.__name__} has no field or edge named {unknown}")
        node = draft.create(kind)
        try:
            for name, value in values.items():
                setattr(node, name, value)
        except (TypeError, PersistenceError):
            draft.delete(node)
            raise
        return node

    def delete(self, node: Node) -> None:
        """Remove a node, in time proportional to its edges. Edges to it become None, as does the root.

        It is enough to make a node unreachable; deleting also spares its neighbours some upkeep.
        """
        draft = self._open_draft()
        draft.require(node)
        draft.delete(node)
        if node is self._root:
            self._root = None

    def _open_draft(self) -> Draft:
        if self._draft is None:
            state = "has finished" if self._entered else "has not begun"
            raise PersistenceError(f"this update {state}: use it inside `with graph.update(...) as tx`")
        return self._draft
