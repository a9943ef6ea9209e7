"""Cases aimed at one part of the engine each: senators, inverse edges, and relays."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from unittest.mock import patch

from benchmarks.engine.meters import Figures, counted_steps, per_edge, timed
from persistence import Edge, Field, Graph, Node, Update, Version, draft, fingers

SPACING_BY_DEPTH = 4
SAMPLES = 1000


class Knot(Node):
    """A node of a complete binary tree, with one more edge that may point anywhere."""

    value: Field[int] = Field()
    left: Edge[Knot] = Edge()
    right: Edge[Knot] = Edge()
    aim: Edge[Knot] = Edge()


def plant(tx: Update, size: int) -> list[Knot]:
    knots = [tx.create(Knot) for _ in range(size)]
    for number in range(2, size + 1):
        setattr(knots[number // 2 - 1], "right" if number % 2 else "left", knots[number - 1])
    tx.root = knots[0]
    return knots


def reach(root: Knot, number: int) -> Knot:
    """The knot of that number, counting from 1 by levels."""
    for bit in f"{number:b}"[1:]:
        root = getattr(root, "right" if bit == "1" else "left")
    return root


def write(graph: Graph, version: Version, number: int) -> Version:
    with graph.update(version) as tx:
        reach(tx.root, number).value = -graph.version_count
    return tx.version


def worst_fork(size: int, trials: int) -> tuple[Graph, Version, int]:
    """The version and the knot whose write cascaded furthest, in a tree made ripe for it.

    Every knot is first written until it is one step short of a senator by depth.
    """
    graph, rng = Graph(), Random(size)
    with graph.update() as tx:
        plant(tx, size)
    for value in range(SPACING_BY_DEPTH - 1):
        with graph.update(tx.version) as tx:
            knots = [tx.root]
            for knot in knots:
                knot.value = value
                knots += filter(None, (knot.left, knot.right))
    version, cascades = tx.version, []
    for _ in range(trials):
        number, vertices_before = rng.randint(1, size), graph.vertex_count
        parent, version = version, write(graph, version, number)
        cascades.append((graph.vertex_count - vertices_before, parent, number))
    _, parent, number = max(cascades, key=lambda cascade: cascade[0])
    return graph, parent, number


def by_depth() -> Callable[[draft.Draft], list[Node]]:
    """The paper's rule, to stand in for the engine's: every fourth vertex down a tree is a senator."""
    depths: dict[tuple[Version, int], int] = {}  # of each vertex, by its version and its node's identity

    def elect(update: draft.Draft) -> list[Node]:
        senators = []
        for finger in update.touched:
            parent = finger._vertex
            if parent.version is not update.version:
                depth = depths.get((parent.version, parent.identity), 0) + 1
                depths[update.version, fingers.identity(finger)] = depth
                if depth % SPACING_BY_DEPTH == 0:
                    senators.append(finger)
                    for link in filter(None, finger._state[parent.kind._first_edge :]):
                        update.touch(fingers.follow(finger, link))
        return senators

    return elect


def measure_cascade(size: int) -> Figures:
    with patch.object(draft, "elect_senators", by_depth()):
        graph, parent, number = worst_fork(size, trials=1)
        vertices_before = graph.vertex_count
        write(graph, parent, number)  # One fork is enough: this rule repeats itself exactly.
        vertices_by_depth = graph.vertex_count - vertices_before
    graph, parent, number = worst_fork(size, trials=SAMPLES)
    vertices_before = graph.vertex_count
    forks, updating = timed(lambda: [write(graph, parent, number) for _ in range(size)])
    with counted_steps() as reading:
        values = {reach(graph.root(fork), number).value for fork in Random(0).sample(forks, SAMPLES)}
    if len(values) != SAMPLES:
        raise AssertionError("some forks do not read their own value")
    return {
        "vertices_per_write": (graph.vertex_count - vertices_before) / size,
        "vertices_by_depth": vertices_by_depth,
        **per_edge(reading),
        "update_us": updating.total_us / size,
    }


def measure_edge_moves(size: int) -> Figures:
    """The dearest write: an edge moved alone, which touches its source and both of its targets."""
    graph, rng = Graph(), Random(size)
    with graph.update() as tx:
        knots = plant(tx, size)
        for source, target in zip(knots, rng.sample(knots, size), strict=True):
            source.aim = target
    vertices_before = graph.vertex_count
    for _ in range(size):
        with graph.update(tx.version) as tx:
            reach(tx.root, rng.randint(1, size)).aim = reach(tx.root, rng.randint(1, size))
    return {"vertices_per_write": (graph.vertex_count - vertices_before) / size}


def measure_hub(size: int) -> Figures:
    """One node to which `size` others point."""
    graph, rng = Graph(), Random(size)
    with graph.update() as tx:
        hub = tx.create(Knot)
        for knot in plant(tx, size):
            knot.aim = hub
    vertices_before = graph.vertex_count
    for value in range(SAMPLES):
        with graph.update(tx.version) as tx:
            tx.root.aim.value = value
    sources = [reach(graph.root(tx.version), rng.randint(1, size)) for _ in range(SAMPLES)]
    with patch.object(fingers, "follow", wraps=fingers.follow) as follow:
        hubs = {source.aim for source in sources}
    if [reached and reached.value for reached in hubs] != [SAMPLES - 1]:
        raise AssertionError("some edges do not reach the hub as it was last written")
    return {
        "vertices_per_write": (graph.vertex_count - vertices_before) / SAMPLES,
        "links_per_edge": follow.call_count / SAMPLES,
    }
