"""Routes: which merges a path through the version DAG enters from their second parent.

A route is an immutable treap of crossings in ascending order, and None is the empty route. Each
crossing has a random 128-bit tag. Tags are the priorities, so equal routes have equal shapes, and
their exclusive or is the route's fingerprint. Operations take O(log length) expected time.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from persistence.versions import Version

TAG_BITS = 128

MAX_RECENT_ROUTES = 4096


class Crossing:
    """The step from the version `source` into the merge `id`, of which it is the second parent."""

    __slots__ = ("id", "source", "tag")

    def __init__(self, merge_id: int, source: Version, tag: int) -> None:
        self.id = merge_id
        self.source = source
        self.tag = tag


class Route:
    """The crossings of `left`, then `crossing`, then those of `right`."""

    __slots__ = ("crossing", "fingerprint", "first", "left", "right")

    def __init__(self, left: Route | None, crossing: Crossing, right: Route | None) -> None:
        self.left = left
        self.crossing = crossing
        self.right = right
        self.first: Crossing = crossing if left is None else left.first
        fingerprint = crossing.tag if left is None else crossing.tag ^ left.fingerprint
        self.fingerprint: int = fingerprint if right is None else fingerprint ^ right.fingerprint


def join(earlier: Route | None, later: Route | None, recent: dict[int, Route] | None = None) -> Route | None:
    """One route after the other. `recent` holds the routes that earlier calls made, by fingerprint.

    Neighbouring nodes cross much the same merges, so many parts of a route can be found there and shared.
    """
    if earlier is None:
        return later
    if later is None:
        return earlier
    if recent is None:
        recent = {}
    route = recent.get(earlier.fingerprint ^ later.fingerprint)
    if route is None:
        if earlier.crossing.tag > later.crossing.tag:
            route = Route(earlier.left, earlier.crossing, join(earlier.right, later, recent))
        else:
            route = Route(join(earlier, later.left, recent), later.crossing, later.right)
        if len(recent) >= MAX_RECENT_ROUTES:
            recent.clear()
        recent[route.fingerprint] = route
    return route


def after(route: Route | None, version_id: int) -> Route | None:
    """The crossings later than a version."""
    while route is not None and route.crossing.id <= version_id:
        route = route.right
    if route is None or route.first.id > version_id:
        return route
    return Route(after(route.left, version_id), route.crossing, route.right)


def divide(route: Route | None, version_id: int) -> tuple[int, Crossing | None]:
    """The fingerprint of the crossings up to and including a version, and the next crossing."""
    fingerprint, following = 0, None
    while route is not None:
        if route.first.id > version_id:
            return fingerprint, route.first
        if route.crossing.id > version_id:
            following = route.crossing
            route = route.left
        else:
            fingerprint ^= route.fingerprint
            route = route.right
            if route is not None:
                fingerprint ^= route.fingerprint
    return fingerprint, following


def first_difference(one: Route | None, other: Route | None) -> tuple[Crossing | None, Crossing | None]:
    """Each route's crossing after all that they begin with in common; None where a route ends there."""
    # The search narrows to a subtree of each, and remembers the crossing that comes after that subtree.
    after_one = after_other = None
    while one is not None and other is not None and one.first is other.first:
        if one.crossing is other.crossing:
            if (one.left and one.left.fingerprint) == (other.left and other.left.fingerprint):
                one, other = one.right, other.right
            else:
                after_one = after_other = one.crossing
                one, other = one.left, other.left
        # The root of higher priority would be the other's root too, if the other held it.
        elif one.crossing.tag > other.crossing.tag:
            after_one, one = one.crossing, one.left
        else:
            after_other, other = other.crossing, other.left
    return after_one if one is None else one.first, after_other if other is None else other.first
