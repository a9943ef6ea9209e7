"""The invariants of local version trees, overlays and senators, checked the slow and obvious way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from persistence.draft import MAX_IN_DEGREE
from persistence.fingers import Node, follow, identity
from persistence.routes import Crossing, Route
from persistence.versions import Version
from persistence.vertices import Link, RoutedLink, Vertex, follows


def check_versions(versions: Iterable[Version]) -> None:
    """Raise AssertionError, naming the fault, unless all that is connected to these roots is sound."""
    checked: set[Vertex] = set()
    for version in versions:
        root = version.graph.root(version)
        if root is not None:
            _check_overlays(root, checked)


def _check_overlays(root: Node, checked: set[Vertex]) -> None:
    edges: Counter[tuple[int, int]] = Counter()
    inverse_edges: Counter[tuple[int, int]] = Counter()
    fingers, seen = [root], {identity(root)}
    for finger in fingers:
        vertex, kind = finger._vertex, type(finger)
        if vertex not in checked:
            checked.add(vertex)
            _check_vertex(vertex)
        for index, link in enumerate(vertex.state[kind._first_edge :], kind._first_edge):
            if link is None:
                continue
            neighbour = follow(finger, link)
            _require(neighbour._vertex is _descend(finger, link), "a descent ends at the wrong vertex")
            if index < kind._first_inverse:
                edges[identity(finger), identity(neighbour)] += 1
            else:
                inverse_edges[identity(neighbour), identity(finger)] += 1
            if identity(neighbour) not in seen:
                seen.add(identity(neighbour))
                fingers.append(neighbour)
    _require(edges == inverse_edges, "edges and inverse edges do not match")


def _check_vertex(vertex: Vertex) -> None:
    kind = vertex.kind
    _require(len(vertex.state) - kind._first_inverse <= MAX_IN_DEGREE, "a node has too many incoming edges")
    children = _children(vertex)
    for child in children:
        tags = 0 if child.route is None else child.route.fingerprint
        _require(child.identity == vertex.identity ^ tags, "a vertex is in another node's tree")
        _require(child.version.id > vertex.version.id, "a vertex is no newer than its parent")
    for earlier, later in pairwise(children):
        _require(follows(later, earlier.route, earlier.version), "a vertex's children are out of order")


def _descend(finger: Node, link: Link) -> Vertex:
    """Where a link leads, found by trying every child against the path written out in full."""
    vertex, route = (link.vertex, link.route) if isinstance(link, RoutedLink) else (link, None)
    path = _path(vertex.version, _crossings(route) + _crossings(finger._route), finger._version)
    while True:
        steps = [
            (child, _path(vertex.version, _crossings(child.route), child.version))
            for child in _children(vertex)
        ]
        on_path = [(child, step) for child, step in steps if path[: len(step)] == step]
        if not on_path:
            return vertex
        _require(len(on_path) == 1, "two children lie on one path")
        vertex, step = on_path[0]
        _require(not vertex.senator, "a link was not renewed when its target became a senator")
        del path[: len(step)]


def _path(start: Version, crossings: list[Crossing], end: Version) -> list[tuple[Version, bool]]:
    """Each version after `start` up to `end`, and whether it is entered from its second parent."""
    crossed = {crossing.id for crossing in crossings}
    path = []
    version: Version | None = end
    while version is not None and version.id > start.id:
        path.append((version, version.id in crossed))
        version = version.second if version.id in crossed else version.first
    _require(version is start, "a route does not lead back to its vertex")
    _require(sum(is_crossed for _, is_crossed in path) == len(crossings), "a route strays from its path")
    return path[::-1]


def _children(vertex: Vertex) -> list[Vertex]:
    return [vertex.children] if isinstance(vertex.children, Vertex) else list(vertex.children or ())


def _crossings(route: Route | None) -> list[Crossing]:
    return [] if route is None else [*_crossings(route.left), route.crossing, *_crossings(route.right)]


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)
