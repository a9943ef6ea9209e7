"""The changes of an open update: edge overlays, the in-degree reduction, and publishing.

Nothing here alters an existing vertex before `publish`, so open updates do not see each other.
"""

from __future__ import annotations

from typing import TypeVar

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

    __slots__ = ("fingers", "touched", "version")

    def __init__(self, version: Version) -> None:
        self.version = version
        self.fingers: dict[int, Node] = {}
        # Each node with a new vertex, and that vertex's parent unless the node is new too.
        self.touched: list[tuple[Node, Vertex | None]] = []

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
        vertex = Vertex(kind, serial, self.version, None)
        vertex.written = True
        finger = self.fingers[serial] = place(vertex, None, self.version, self)
        finger._state = state
        self.touched.append((finger, None))
        return finger  # type: ignore[return-value]

    def touch(self, finger: Node) -> Vertex:
        """The node's vertex in this version, made if need be. The finger's state is then a list."""
        parent = finger._vertex
        if parent.version is self.version:
            return parent
        route = finger._route
        vertex = Vertex(parent.kind, identity(finger), self.version, route)
        state = list(parent.state)
        if route is not None:
            for index in range(parent.kind._first_edge, len(state)):
                if state[index] is not None:
                    state[index] = self._carry(state[index], route)
        finger._vertex, finger._route, finger._state = vertex, None, state
        self.touched.append((finger, parent))
        return vertex

    def point(self, source: Node, index: int, target: Node | None) -> None:
        """Set an edge. This touches the source, the old target and the new one."""
        self.touch(source).written = True
        if source._state[index] is not None:
            self._disconnect(source, index)
        if target is not None:
            self._connect(source, index, self._entrance(target))

    def delete(self, node: Node) -> None:
        """Clear every edge from and to a node, and make its finger unusable."""
        kind = type(node)
        for index in range(kind._first_edge, kind._first_inverse):
            if node._state[index] is not None:
                self._disconnect(node, index)
        doomed = [node]
        for target in doomed:
            while len(target._state) > type(target)._first_inverse:
                source = follow(target, target._state[-1])
                self.touch(source).written = True
                self._disconnect(source, self._edge_index(source, target))
                if type(source) is Relay:
                    doomed.append(source)
            del self.fingers[identity(target)]
            target._draft, target._state = None, _DELETED

    def publish(self, root: Node | None) -> int:
        """Add the new vertices to their trees, make all fingers read-only, and count the vertices."""
        elect_senators(self)
        fingers = self.fingers
        added = 0
        for finger, parent in self.touched:
            if finger._draft is None:
                continue
            vertex, state = finger._vertex, finger._state
            # Renewing the link to each neighbour at hand serves the senators, and shortens descents.
            for index in range(vertex.kind._first_edge, len(state)):
                if (link := state[index]) is not None and (known := fingers.get(link.identity)) is not None:
                    state[index] = link_to(known)
            finger._state = vertex.state = tuple(state)
            if parent is not None:
                adopt(parent, vertex)
            added += 1
        self.version.root_link = None if root is None else link_to(root)
        for finger in fingers.values():
            finger._draft = None
        return added

    def abandon(self) -> None:
        """Take back the version and anything published for it, and make all fingers unusable."""
        for finger, parent in reversed(self.touched):
            if parent is not None:
                disown(parent, finger._vertex)
        withdraw(self.version)
        for finger in self.fingers.values():
            finger._draft, finger._state = None, _ABANDONED

    def _carry(self, link: Link, route: Route) -> Link:
        """The link as it must read once its holder has moved along `route` to this version."""
        known = self.fingers.get(link.identity ^ route.fingerprint)
        if known is not None:
            return link_to(known)
        if isinstance(link, Vertex):
            return RoutedLink(link, route)
        return RoutedLink(link.vertex, join(link.route, route) or route)

    def _connect(self, source: Node, index: int, target: Node) -> None:
        source_vertex, target_vertex = self.touch(source), self.touch(target)
        source._state[index] = target_vertex
        target._state.append(source_vertex)

    def _disconnect(self, source: Node, index: int) -> None:
        source_identity = self.touch(source).identity
        target = follow(source, source._state[index])
        position = self.touch(target).kind._first_inverse
        while target._state[position].identity != source_identity:
            position += 1
        del target._state[position]
        source._state[index] = None

    def _edge_index(self, source: Node, target: Node) -> int:
        """Which edge of `source` leads directly to `target`."""
        kind, wanted = self.touch(source).kind, identity(target)
        edges = enumerate(source._state[kind._first_edge : kind._first_inverse], kind._first_edge)
        return next(index for index, link in edges if link is not None and link.identity == wanted)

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
                self._disconnect(source, index)
                self._connect(source, index, relay)
                self._connect(relay, 0, target)
                return relay
            target = source
        return target
