"""Costs, counted in vertices and in lines run, and structures too deep for recursion.

The depth tests use 30,000 versions and nodes; PLAIT_TEST_DEPTH=1000000 runs them at a million.
"""

import gc
import os
import random

import pytest

from examples import linked_list
from persistence import Edge, Graph
from tests.persistence.shapes import Cell, append, cells, chain, lines_run, read, write

DEPTH = int(os.environ.get("PLAIT_TEST_DEPTH", "30000"))


class Spoke(Cell):
    hub = Edge()


def wheel(graph, spoke_count):
    with graph.update() as tx:
        hub = tx.create(Cell, value="hub")
        for _ in range(spoke_count):
            tx.root = tx.create(Spoke, hub=hub, next=tx.root)
    return tx.version


def test_a_node_with_ten_thousand_incoming_edges_costs_logarithmic_work():
    def costs(spoke_count):
        graph = Graph()
        versions = [wheel(graph, spoke_count)]

        def change():
            for number in range(200):
                with graph.update(versions[-1]) as tx:
                    tx.root.hub.value = number
                    tx.root = tx.create(Spoke, hub=tx.root.hub, next=tx.root)
                versions.append(tx.version)

        before = graph.vertex_count
        changing = lines_run(change)
        spokes = list(cells(graph.root(versions[-1])))
        assert {spoke.hub for spoke in spokes} == {spokes[0].hub}
        assert [graph.root(version).hub.value for version in versions] == ["hub", *range(200)]
        reaching = max(lines_run(lambda spoke=spoke: spoke.hub) for spoke in spokes[:: len(spokes) // 50])
        return graph.vertex_count - before, changing, reaching

    for large, small in zip(costs(10_000), costs(100), strict=True):
        assert large < 3 * small


def test_edges_to_a_hub_can_be_merged_cleared_and_deleted():
    graph = Graph()
    base = wheel(graph, 60)
    doubled = append(graph, base, base)
    with graph.update(doubled) as tx:
        spokes = list(cells(tx.root))
        for spoke in spokes[:30]:
            spoke.hub = spokes[-1].hub
        tx.delete(spokes[30].hub)
    assert len({spoke.hub for spoke in cells(graph.root(doubled))}) == 2
    hubs = [spoke.hub for spoke in cells(graph.root(tx.version))]
    assert hubs == [hubs[0]] * 30 + [None] * 30 + [hubs[0]] * 60
    assert hubs[0].value == "hub"
    graph.check()


@pytest.mark.parametrize("rounds", [1, 3, 7, 15, 31])
def test_no_version_holds_a_cascade_of_senators_ready(rounds):
    """All nodes are equally deep in their trees, so a rule by depth would elect them all at once."""
    graph = Graph()
    version = linked_list.build(graph, range(200))
    for number in range(rounds):
        with graph.update(version) as tx:
            cell = tx.root
            for _ in range(201):
                cell.value, cell = -number - 1, cell.next
        version = tx.version
    before = graph.vertex_count
    for _ in range(300):
        with graph.update(version) as tx:
            tx.root.value = "fork"
    assert graph.vertex_count - before < 300 * 1.5


def test_senators_keep_a_much_changed_node_near():
    graph = Graph()
    versions = [chain(graph, "a", "b", "c")]
    for number in range(5000):
        versions.append(write(graph, versions[-1], 1, number))
    work = [lines_run(lambda version=version: graph.root(version).next) for version in versions[::10]]
    assert sum(work) / len(work) < 200
    assert max(work) < 1000


def test_moving_an_edge_adds_at_most_four_vertices_on_average():
    rng, graph = random.Random(0), Graph()
    version = linked_list.build(graph, range(50))
    before = graph.vertex_count
    for _ in range(2000):
        with graph.update(version) as tx:
            ring = [tx.root]
            for _ in range(50):
                ring.append(ring[-1].next)
            source, target = rng.sample(ring, 2)
            source.previous = target
    assert graph.vertex_count - before <= 2000 * 4


@pytest.mark.parametrize("shape", ["line", "comb", "merges"])
def test_deep_histories_need_no_recursion(shape):
    graph = Graph()
    first = version = chain(graph, "a", "b", "untouched")
    for number in range(DEPTH // 2):
        if shape == "merges":
            with graph.update(first, version) as tx:
                tx.root = tx.roots[1]
            version = tx.version
        elif shape == "line":
            version = write(graph, version, 1, "kept")
        else:
            write(graph, version, 1, "undone")
        version = write(graph, version, 0, number)
    assert read(graph, version)[::2] == [DEPTH // 2 - 1, "untouched"]
    assert read(graph, first) == ["a", "b", "untouched"]
    assert len(graph.history(graph.root(version))) == DEPTH // 2 + 1


def test_a_long_list_needs_no_recursion_to_build_read_or_free():
    graph = Graph()
    version = write(graph, chain(graph, *range(DEPTH)), -1, "end")
    assert read(graph, version) == [*range(DEPTH - 1), "end"]
    del graph, version
    assert gc.collect() > DEPTH
