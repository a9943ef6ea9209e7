"""The five cases in which the paper cannot be followed to the letter."""

from persistence import Graph
from tests.persistence.shapes import append, cells, chain, lines_run, read, write


def test_two_merges_that_no_single_forest_can_hold():
    graph = Graph()
    v1, v2 = chain(graph, "a", "b"), chain(graph, "x", "y")
    v3, v4 = write(graph, v1, 1, "b3"), write(graph, v1, 1, "b4")
    v5, v6 = write(graph, v2, 1, "y5"), write(graph, v2, 1, "y6")
    v7, v8 = append(graph, v3, v5), append(graph, v4, v6)
    texts = [" ".join(read(graph, version)) for version in (v1, v2, v3, v4, v5, v6, v7, v8)]
    assert texts == ["a b", "x y", "a b3", "a b4", "x y5", "x y6", "a b3 x y5", "a b4 x y6"]
    graph.check()


def test_a_higher_id_does_not_make_a_descendant():
    graph = Graph()
    v2 = write(graph, chain(graph, "a", "b", "c"), 2, "c2")
    v3 = write(graph, v2, 2, "c3")
    v4 = write(graph, v2, 0, "a4")
    assert v4.id > v3.id
    assert read(graph, v4) == ["a4", "b", "c2"]


def test_an_ancestor_in_the_dag_is_not_seen_by_a_node_that_came_another_way():
    graph = Graph()
    base = chain(graph, "title", "heading", "old wording")
    rewritten = write(graph, base, 2, "new wording")
    other_fork = write(graph, base, 0, "other title")
    with graph.update(rewritten, other_fork) as tx:
        ours, theirs = tx.roots
        ours.next = theirs.next
    assert rewritten in tx.version.parents
    assert read(graph, tx.version) == ["title", "heading", "old wording"]
    assert read(graph, rewritten) == ["title", "heading", "new wording"]


def test_a_vertex_with_many_children_is_searched_in_logarithmic_work():
    def work_to_read(fork_count):
        graph = Graph()
        base = chain(graph, "a", "b")
        forks = [write(graph, base, 1, number) for number in range(fork_count)]
        assert all(read(graph, fork) == ["a", number] for number, fork in enumerate(forks))
        return max(lines_run(lambda fork=fork: read(graph, fork)) for fork in forks[:: fork_count // 20])

    assert work_to_read(4000) < 2.5 * work_to_read(40)


def test_a_node_that_enters_a_merge_from_both_sides_becomes_two():
    graph = Graph()
    base = chain(graph, "a", "b", "c")
    doubled = append(graph, base, base)
    assert len(set(cells(graph.root(doubled)))) == 6
    left, right = write(graph, doubled, 1, "left"), write(graph, doubled, 4, "right")
    assert read(graph, left) == ["a", "left", "c", "a", "b", "c"]
    assert read(graph, right) == ["a", "b", "c", "a", "right", "c"]
    assert read(graph, append(graph, right, left)) == read(graph, right) + read(graph, left)
    graph.check()
