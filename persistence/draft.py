"""The changes of an open update: edge overlays, the in-degree reduction, and publishing.

A node being changed has a list for its state, in which an edge that has been set is a finger. Its
vertex and its links are made once, by `publish`, so open updates do not see each other.
"""

from __future__ import annotations

from typing import Any, TypeVar

from persistence.errors import PersistenceError
from persistence.fingers import Gone, Node, Relay, follow, identity, link_to, place
from persistence.routes import Route, join
from persistence.senators import elect_senators
from persistence.versions import Version, withdraw
from persistence.vertices import Link, RoutedLink, Vertex, adopt, disown

Kind = TypeVar("Kind", bound=Node)

# The paper's Δ: edges beyond this many reach a node through relays.
MAX_IN_DEGREE = 4

_DELETED = Gone("this node was deleted")
_ABANDONED = Gone("this finger's update was abandoned: reach the node again from a version's root")


class Draft:
    """A version in the making. `fingers` holds the one finger on each node reached, by identity."""

    __slots__ = ("_added", "fingers", "touched", "version")

    def __init__(self, version: Version) -> None:
        self.version = version
        self.fingers: dict[int, Node] = {}
        self.touched: list[Node] = []  # the nodes that get a vertex in this version
        self._added: list[tuple[Vertex, Vertex]] = []  # each vertex published so far, after its parent

    def enter(self, root: Link | None, route: Route | None) -> Node | None:
        """The finger on a parent version's root, which arrives here by `route`."""
        if root is None:
            return None
        if isinstance(root, RoutedLink):
            root, route = root.vertex, join(root.route, route)
        finger = place(root, route, self.version, self)
        self.fingers[identity(finger)] = finger
        return finger

    def require(self, finger: object) -> Node:
        """Refuse anything but a finger of this update."""
        if not isinstance(finger, Node):
            raise TypeError(f"expected a node, not {type(finger).__name__}: values belong in a Field")
        if finger._draft is self:
            return finger
        if isinstance(finger._state, Gone):
            raise PersistenceError(finger._state.reason)
        if finger._version.graph is not self.version.graph:
            raise PersistenceError("this node belongs to another graph: create a copy of it in this one")
        raise PersistenceError(
            "this finger belongs to another update or version: "
            "make its version a parent of this update and reach the node from tx.roots"
        )

    def create(self, kind: type[Kind], state: list[object]) -> Kind:
        """A new node in a state without edges."""
        serial = next(self.version.graph._serials)
        finger = place(Vertex(kind, serial, self.version, None, True), None, self.version, self)
        finger._state = state
        self.fingers[serial] = finger
        self.touched.append(finger)
        return finger  # type: ignore[return-value]

    def touch(self, finger: Node) -> list[Any]:
        """See that the node gets a vertex in this version, and give the state that it will have."""
        state: list[Any] | tuple[Any, ...] = finger._state
        if isinstance(state, tuple):
            state = finger._state = [*state]
            finger._written = False
            self.touched.append(finger)
        return state

    def point(self, source: Node, index: int, target: Node | None) -> None:
        """Set an edge. This touches the source, the old target and the new one."""
        if self.touch(source)[index] is not None:
            self._disconnect(source, index)
        source._written = True
        if target is not None:
            self._connect(source, index, self._entrance(target))

    def delete(self, node: Node) -> None:
        """Clear every edge from and to a node, and make its finger unusable."""
        kind = type(node)
        for index in range(kind._first_edge, kind._first_inverse):
            if node._state[index] is not None:
                self.point(node, index, None)
        doomed = [node]
        for target in doomed:
            while len(target._state) > type(target)._first_inverse:
                source = follow(target, target._state[-1])
                self.point(source, self._edge_index(source, target), None)
                if type(source) is Relay:
                    doomed.append(source)
            del self.fingers[identity(target)]
            target._draft, target._state = None, _DELETED

    def publish(self, root: Node | None) -> int:
        """Add the new vertices to their trees, make all fingers read-only, and count the vertices."""
        senators = elect_senators(self)
        version = self.version
        changed = [finger for finger in self.touched if finger._draft is not None]
        for finger in changed:
            parent = finger._vertex
            if parent.version is not version:
                vertex = Vertex(parent.kind, identity(finger), version, finger._route, finger._written)
                finger._vertex, finger._route = vertex, None
                self._added.append((parent, vertex))
                adopt(parent, vertex)
        for finger in senators:
            finger._vertex.senator = True
        for finger in changed:
            self._seal(finger)
        version.root_link, version.ranks = None if root is None else link_to(root), None
        for finger in self.fingers.values():
            finger._draft = None
        return len(changed)

    def abandon(self) -> None:
        """Take back the version and anything published for it, and make all fingers unusable."""
        self.version.ranks = None
        for parent, vertex in reversed(self._added):
            disown(parent, vertex)
        withdraw(self.version)
        for finger in self.fingers.values():
            finger._draft, finger._state = None, _ABANDONED

    def _seal(self, finger: Node) -> None:
        """Give a new vertex its state, with each link as it must read from this version.

        Linking straight to each neighbour at hand serves the senators, and shortens descents. Any other
        link is the parent vertex's, and is carried along the route from there.
        """
        vertex, state = finger._vertex, finger._state
        route = vertex.route
        for index in range(vertex.kind._first_edge, len(state)):
            link = neighbour = state[index]
            if type(link) is Vertex or type(link) is RoutedLink:
                neighbour = self.fingers.get(
                    link.identity if route is None else link.identity ^ route.fingerprint
                )
                if neighbour is None and route is not None:
                    state[index] = self._carry(link, route)
            if neighbour is not None:
                state[index] = neighbour._vertex if neighbour._route is None else link_to(neighbour)
        finger._state = vertex.state = tuple(state)

    def _carry(self, link: Link, route: Route) -> RoutedLink:
        """The link as it must read once its holder has moved along `route` to this version."""
        if type(link) is Vertex:
            return RoutedLink(link, route)
        return RoutedLink(link.vertex, join(link.route, route, self.version.graph._recent_routes) or route)

    def _connect(self, source: Node, index: int, target: Node) -> None:
        """Set an empty edge of a touched node."""
        source._state[index] = target
        self.touch(target).append(source)

    def _disconnect(self, source: Node, index: int) -> None:
        """Clear an edge of a touched node."""
        target = follow(source, source._state[index])
        state, position = self.touch(target), target._vertex.kind._first_inverse
        while position + 1 < len(state) and follow(target, state[position]) is not source:
            position += 1
        del state[position]
        source._state[index] = None

    def _edge_index(self, source: Node, target: Node) -> int:
        """Which edge of `source` leads directly to `target`."""
        kind = type(source)
        edges = enumerate(source._state[kind._first_edge : kind._first_inverse], kind._first_edge)
        return next(index for index, link in edges if link is not None and follow(source, link) is target)

    def _entrance(self, target: Node) -> Node:
        """The target, or one of the relays that lead to it, with room for another incoming edge.

        Walking down the relays at random balances their tree with no counts to keep up, and fills
        the places of deleted edges: depth O(log in-degree) with high probability, for O(1) writes.
        """
        while len(target._state) - type(target)._first_inverse >= MAX_IN_DEGREE:
            choice = self.version.graph._random.randrange(MAX_IN_DEGREE)
            source = follow(target, target._state[-1 - choice])
            if type(source) is not Relay:
                relay, index = self.create(Relay, [None]), self._edge_index(source, target)
                self.touch(source)
                self._disconnect(source, index)
                self._connect(source, index, relay)
                self._connect(relay, 0, target)
                return relay
            target = source
        return target
