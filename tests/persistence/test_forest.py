"""The link-cut tree, ancestry and preorder, each against walking up parent pointers."""

import random

import pytest

from persistence import Graph
from persistence.linkcut import LinkCutNode
from persistence.versions import is_ancestor, precedes
from tests.persistence.shapes import lines_run


def lineage(node, parent_of):
    nodes = []
    while node is not None:
        nodes.append(node)
        node = parent_of(node)
    return nodes


@pytest.mark.parametrize("seed", range(5))
def test_link_cut_tree_agrees_with_a_naive_forest(seed):
    rng = random.Random(seed)
    nodes, parents = [LinkCutNode() for _ in range(40)], {}

    def child_among(candidates, parent):
        return next((node for node in candidates if parents.get(node) is parent), None)

    for _ in range(4000):
        one, other = rng.choices(nodes, k=2)
        above_one, above_other = lineage(one, parents.get), lineage(other, parents.get)
        choice = rng.random()
        if choice < 0.1:
            one.cut()
            parents.pop(one, None)
        elif choice < 0.4 and above_one[-1] is not above_other[-1]:
            above_one[-1].link(other)
            parents[above_one[-1]] = other
        elif choice < 0.7:
            common = next((node for node in above_one if node in above_other), None)
            meeting = common and (common, child_among(above_one, common), child_among(above_other, common))
            assert one.lowest_common_ancestor(other) == meeting
        else:
            assert one.child_towards(other) is child_among(above_other, one)


def test_queries_on_a_deep_tree_take_logarithmic_amortized_work():
    def work_per_query(depth):
        rng, nodes = random.Random(0), [LinkCutNode()]
        for _ in range(depth):
            nodes.append(LinkCutNode())
            nodes[-1].link(nodes[-2])

        def query():
            for _ in range(depth):
                rng.choice(nodes).lowest_common_ancestor(rng.choice(nodes))

        return lines_run(query) / depth

    assert work_per_query(3000) < 4 * work_per_query(30)


@pytest.mark.parametrize("addressed_depth", [0, 3, 100])
@pytest.mark.parametrize("seed", range(3))
def test_ancestry_and_preorder_agree_with_first_parents(seed, addressed_depth, monkeypatch):
    monkeypatch.setattr("persistence.versions.ADDRESSED_DEPTH", addressed_depth)
    rng, graph, versions = random.Random(seed), Graph(), []
    for _ in range(120):
        parent_count = rng.choice([0, 1, 1, 1, 1, 1, 1, 2]) if versions else 0
        with graph.update(*rng.choices(versions[-rng.choice([2, 99]) :], k=parent_count)) as tx:
            pass
        versions.append(tx.version)
    order = sorted(versions, key=lambda version: sum(precedes(other, version) for other in versions))
    above = {version: set(lineage(version, lambda v: v.first)) for version in versions}
    for position, version in enumerate(order):
        assert [precedes(other, version) for other in order] == [i < position for i in range(len(order))]
        descendants = [other for other in order if version in above[other]]
        assert descendants == order[position : position + len(descendants)]
        assert descendants == [other for other in order if is_ancestor(version, other)]


def grow(graph, *parents):
    with graph.update(*parents) as tx:
        pass
    return tx.version


@pytest.mark.parametrize("max_climb", [0, 2, 4, 8])
@pytest.mark.parametrize("seed", range(3))
def test_ladders_agree_with_first_parents(seed, max_climb, monkeypatch):
    """Three lines of work go deep by turns, with dead ends and abandoned updates."""
    monkeypatch.setattr("persistence.versions.ADDRESSED_DEPTH", seed)
    monkeypatch.setattr("persistence.versions.MAX_CLIMB", max_climb)
    rng, graph = random.Random(seed), Graph()
    versions = [grow(graph)]
    lines = [versions[:] for _ in range(3)]
    for _ in range(400):
        line = rng.choice(lines)
        parent = rng.choice(line[-rng.choice([2, 2, 4]) :])
        if rng.random() < 0.1:
            graph.update(parent).__enter__().__exit__(KeyError)
        else:
            line.append(grow(graph, parent))
            versions.append(line[-1])
    children = {version: [] for version in versions}
    for version in versions[1:]:
        children[version.first].append(version)

    def preorder(version):
        yield version
        for child in sorted(children[version], key=lambda child: child.chain is version.chain):
            yield from preorder(child)

    position = {version: index for index, version in enumerate(preorder(versions[0]))}
    assert max(version.chain.depth for version in versions) > 12
    for _ in range(2000):
        one, other = rng.choices(versions, k=2)
        assert precedes(one, other) == (position[one] < position[other])
        assert is_ancestor(one, other) == (one in lineage(other, lambda v: v.first))


# Each step derives a version from an earlier one of the round, and the work goes on from the one named.
@pytest.mark.parametrize(
    ("steps", "goes_on"),
    [
        ([0, 0], 2),
        ([0, 0], 1),
        ([0, 0, 0], 2),
        ([0, 1, 1, 0], 4),
        ([0, 0, 2, 2, 1, 1], 4),
        ([*range(30), 0], 31),
    ],
)
def test_a_line_of_work_with_dead_ends_needs_no_link_cut_tree(steps, goes_on, monkeypatch):
    rng, graph = random.Random(0), Graph()
    versions = [tip := grow(graph)]
    for _ in range(60):
        made = [tip]
        for parent in steps:
            made.append(grow(graph, made[parent]))
        versions += made[1:]
        tip = made[goes_on]
    monkeypatch.delattr(LinkCutNode, "_expose")
    for _ in range(300):
        one, other = rng.sample(versions, 2)
        assert precedes(one, other) != precedes(other, one)
        assert is_ancestor(one, other) == (one in lineage(other, lambda v: v.first))
