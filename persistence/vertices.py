"""Compressed local version trees, and the overlay entries that lead from one to another.

A node has a vertex for each version that changed it. A route and the version where it ends fix one
path down the version DAG, and the node's state at the end is that of the last vertex on the path.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias, final

from persistence.routes import Route, after, divide, first_difference
from persistence.versions import Version, is_ancestor, precedes

if TYPE_CHECKING:
    from persistence.fingers import Node
    from persistence.sorted_children import SortedChildren

# Up to about this many children, shifting a list's pointers costs less than `SortedChildren` does.
MAX_LISTED_CHILDREN = 16_384


@final
class Vertex:
    """A node as it is from `version` on, until one of the vertex's children takes over.

    state:    the fields, then a link or None for each edge, then a link for each inverse edge
    route:    from the parent vertex to this one
    children: None, one vertex, a list sorted by path, or `SortedChildren` once that list is full
    identity: the node's serial number, exclusive-or the tag of every merge crossed since it was
              created. It tells apart the two nodes that one becomes by entering a merge twice.
    senator:  whether the node's neighbours all link straight to this vertex, in its version
    written:  whether the caller changed the node here, as opposed to the engine's own upkeep
    previous: the nearest written vertex above
    later:    the next in a list of all the node's written vertices, which starts at its first
    """

    __slots__ = (
        "children",
        "identity",
        "kind",
        "later",
        "previous",
        "route",
        "senator",
        "state",
        "version",
        "written",
    )

    def __init__(
        self, kind: type[Node], identity: int, version: Version, route: Route | None, written: bool
    ) -> None:
        self.kind = kind
        self.identity = identity
        self.version = version
        self.route = route
        self.state: tuple[Any, ...] = ()
        self.children: Vertex | list[Vertex] | SortedChildren | None = None
        self.senator = False
        self.written = written
        self.previous: Vertex | None = None
        self.later: Vertex | None = None

    def __lt__(self, sibling: Vertex) -> bool:
        """Children of one vertex are ordered by the paths that lead to them."""
        return follows(sibling, self.route, self.version)


@final
class RoutedLink:
    """A vertex of a neighbour, and the route from there to whatever holds this link."""

    __slots__ = ("identity", "route", "vertex")

    def __init__(self, vertex: Vertex, route: Route) -> None:
        self.vertex = vertex
        self.route = route
        self.identity = vertex.identity ^ route.fingerprint


# An overlay entry. Nearly all routes are empty, and then the bare vertex serves.
Link: TypeAlias = Vertex | RoutedLink


def descend(vertex: Vertex, route: Route | None, version: Version) -> tuple[Vertex, Route | None]:
    """Go down to the last vertex on the path by `route` to `version`; give it and the route left."""
    while (child := vertex.children) is not None:
        if type(child) is not Vertex:
            if isinstance(child, list):
                rank = _rank(vertex, child, route, version)
                if rank == 0:
                    break
                child = child[rank - 1]
            elif (child := child.last_up_to(route, version)) is None:
                break
        if child.route is None:
            if not is_ancestor(child.version, version if route is None else route.first.source):
                break
        elif route is None or route.first is not child.route.first:
            break
        else:
            fingerprint, crossing = divide(route, child.version.id)
            if fingerprint != child.route.fingerprint:
                break
            if not is_ancestor(child.version, version if crossing is None else crossing.source):
                break
            route = after(route, child.version.id)
        vertex = child
    return vertex, route


def adopt(parent: Vertex, child: Vertex) -> None:
    """Add a vertex of the newest version to its node's tree."""
    children = parent.children
    if children is None:
        parent.children = child
    else:
        if type(children) is Vertex:
            children = parent.children = [children]
        if not isinstance(children, list):
            children.add(child)
        elif len(children) < MAX_LISTED_CHILDREN:
            children.insert(_rank(parent, children, child.route, child.version), child)
        else:
            from persistence.sorted_children import SortedChildren

            parent.children = SortedChildren([*children, child], child.version)
    previous = child.previous = parent if parent.written else parent.previous
    if child.written and previous is not None:
        child.later = previous.later
        previous.later = child


def disown(parent: Vertex, child: Vertex) -> None:
    """Undo as much of the latest `adopt` of this parent as was done."""
    children = parent.children
    if children is child:
        parent.children = None
    elif isinstance(children, list):
        rank = _rank(parent, children, child.route, child.version)
        if rank and children[rank - 1] is child:
            del children[rank - 1]
    elif children is not None and type(children) is not Vertex:
        children.discard_newest(child.version)
    if child.previous is not None and child.previous.later is child:
        child.previous.later = child.later


def follows(child: Vertex, route: Route | None, version: Version) -> bool:
    """Whether the path to `child` sorts strictly after the path by `route` to `version`.

    Paths from one vertex compare by where they part: first by the preorder of the versions at which
    they end or next cross, then by the merge entered. So a path's extensions come right after it.
    """
    theirs = None if child.route is None else child.route.first
    ours = None if route is None else route.first
    if theirs is ours:
        if ours is None:
            return precedes(version, child.version)
        theirs, ours = first_difference(child.route, route)
    their_exit = child.version if theirs is None else theirs.source
    our_exit = version if ours is None else ours.source
    if their_exit is not our_exit:
        return precedes(our_exit, their_exit)
    return theirs is not None and (ours is None or ours.id < theirs.id)


def _rank(parent: Vertex, children: list[Vertex], route: Route | None, version: Version) -> int:
    """How many children sort at or before a path. Only the last of those can lie on it.

    An update adds a vertex where its descent ended, so it keeps each answer until the list grows.
    """
    low, high = 0, len(children)
    if (ranks := version.ranks) is not None:
        question = parent, high, route
        if question in ranks:
            return ranks[question]
    while low < high:
        middle = (low + high) // 2
        if follows(children[middle], route, version):
            high = middle
        else:
            low = middle + 1
    if ranks is not None:
        ranks[question] = low
    return low
