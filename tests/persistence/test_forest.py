"""The link-cut tree, ancestry and preorder, each against walking up parent pointers."""

import random
import sys
from itertools import count

import pytest

from persistence import Graph
from persistence import versions as forest
from persistence.linkcut import LinkCutNode
from persistence.versions import is_ancestor, precedes
from tests.persistence.shapes import chain, lines_run, read, write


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


@pytest.mark.parametrize("max_dead_end", [0, 2, 64])
@pytest.mark.parametrize("seed", range(3))
def test_later_versions_never_upset_the_preorder(seed, max_dead_end, monkeypatch):
    """Updates stay open, and may be abandoned, while others move them from chain to chain."""
    monkeypatch.setattr(forest, "MAX_DEAD_END", max_dead_end)
    monkeypatch.setattr(forest, "ADDRESSED_DEPTH", 4**seed)
    rng, graph = random.Random(seed), Graph()
    order, finished, waiting = [], [grow(graph)], []
    for _ in range(100):
        waiting.append(graph.update(rng.choice(finished[-4:])).__enter__())
        newest = waiting[-1]._draft.version
        order.insert(sum(precedes(version, newest) for version in order), newest)
        while waiting and rng.random() < 0.7:
            update = waiting.pop(rng.randrange(len(waiting)))
            if rng.random() < 0.2:
                order.remove(update._draft.version)
                update.__exit__(KeyError)
            else:
                update.__exit__(None)
                finished.append(update.version)
        assert all(map(precedes, order, order[1:]))
    for version in order:
        above = set(lineage(version, lambda v: v.first))
        assert [is_ancestor(other, version) for other in order] == [other in above for other in order]


@pytest.mark.parametrize("undone", [1, 5, 40])
def test_undoing_leaves_the_work_that_goes_on_in_one_chain(undone):
    graph = Graph()
    first = version = grow(graph)
    for _ in range(30):
        dead_end = version
        for _ in range(undone):
            dead_end = grow(graph, dead_end)
        version = grow(graph, version)
        assert version.chain is first.chain is dead_end.chain.parent


def test_an_interrupt_at_any_line_of_moving_a_dead_end_leaves_the_forest_sound():
    def interrupted(line_number, action):
        lines = count()

        def trace(frame, event, argument):
            if event == "line" and next(lines) == line_number:
                raise KeyboardInterrupt
            return trace if frame.f_code.co_filename == forest.__file__ else None

        previous = sys.gettrace()
        sys.settrace(trace)
        try:
            action()
        except KeyboardInterrupt:
            return True
        finally:
            sys.settrace(previous)
        return False

    for line_number in count():
        graph = Graph()
        line = [chain(graph, "a", 0)]
        for number in range(1, 4):
            line.append(write(graph, line[-1], 1, number))
        if not interrupted(line_number, graph.update(line[0]).__enter__):
            break
        forks = [write(graph, version, 0, "fork") for version in line[::-1]]
        assert [read(graph, version)[1] for version in line + forks] == [0, 1, 2, 3, 3, 2, 1, 0]
        graph.check()
    assert line_number > 20
