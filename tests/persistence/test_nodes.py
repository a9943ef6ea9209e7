"""Declaring, comparing and deleting nodes, and asking for their history."""

import pytest

from persistence import Edge, Field, Graph, Node
from tests.persistence.shapes import Cell, append, cells, chain, lines_run, read, write


def test_fields_have_defaults_and_are_inherited_from_every_base():
    class Named(Node):
        name = Field("nobody")

    class Both(Named, Cell):
        weight = Field(1)

        def describe(self):
            return self.name, self.value, self.weight, self.next

    graph = Graph()
    with graph.update() as tx:
        tx.root = tx.create(Both, value=7)
    assert graph.root(tx.version).describe() == ("nobody", 7, 1, None)
    assert repr(graph.root(tx.version)) == "<Both value=7 name='nobody' weight=1 in version 1>"


def test_a_class_may_define_its_own_truth_and_equality():
    class Odd(Cell):
        def __len__(self):
            return 0

        def __eq__(self, other):
            return True

    graph = Graph()
    with graph.update() as tx:
        tx.root = tx.create(Odd, value=1, next=tx.create(Odd, value=2))
        tx.root.next = tx.create(Odd, value=3)
    assert read(graph, append(graph, tx.version, tx.version)) == [1, 3, 1, 3]


def test_fingers_are_equal_on_the_same_node_of_the_same_version():
    graph = Graph()
    one = chain(graph, 1, 1)
    with graph.update(one) as tx:
        held = {tx.root}
        tx.root.next.next = tx.root
        assert tx.root.next.next in held
    root = graph.root(tx.version)
    assert root.next.next == root
    assert root in held
    assert root != root.next
    assert root != graph.root(one)


def test_a_finished_finger_reads_the_new_version():
    graph = Graph()
    one = chain(graph, "a", "b", "c")
    with graph.update(one, one) as tx:
        first, second = tx.roots
        first.next = second
    write(graph, tx.version, 2, "later")
    assert [cell.value for cell in cells(first)] == ["a", "a", "b", "c"]


def test_a_version_may_have_no_root():
    graph = Graph()
    empty, one = chain(graph), chain(graph, 1)
    with graph.update(empty, one) as tx:
        assert tx.root is tx.roots[0] is None
        tx.root = tx.roots[1]
    assert (graph.root(empty), read(graph, tx.version)) == (None, [1])
    assert tx.version.parents == (empty, one)


def test_open_updates_do_not_see_each_other():
    graph = Graph()
    base = chain(graph, "a", "b")
    with graph.update(base) as outer:
        outer.root.next.value = "outer"
        inner = write(graph, base, 1, "inner")
        assert read(graph, base) == ["a", "b"]
    assert (read(graph, outer.version), read(graph, inner)) == (["a", "outer"], ["a", "inner"])
    graph.check()


def test_deleting_a_node_clears_the_edges_to_it_in_that_version_only():
    graph = Graph()
    base = chain(graph, "a", "b", "c")
    with graph.update(base) as middle:
        middle.delete(middle.root.next)
    with graph.update(base) as edge:
        del edge.root.next.next
    with graph.update(base) as root:
        root.delete(root.root)
    versions = middle.version, edge.version, root.version, base
    assert [read(graph, version) for version in versions] == [["a"], ["a", "b"], [], ["a", "b", "c"]]
    graph.check()


def test_writing_what_is_already_there_stores_nothing():
    graph = Graph()
    base = chain(graph, "a", "b")
    with graph.update(base) as tx:
        tx.root.value, tx.root.next = tx.root.value, tx.root.next
    assert graph.vertex_count == 2


def test_history_follows_the_node_through_a_merge_or_lists_all_branches():
    graph = Graph()
    base = chain(graph, "head", "first")
    ours, theirs = write(graph, base, 1, "ours"), write(graph, base, 1, "theirs")
    merged = append(graph, ours, theirs)
    last = write(graph, merged, 3, "last")
    node = list(cells(graph.root(last)))[3]

    def listed(**options):
        return [(version, past.value) for version, past in graph.history(node, **options)]

    assert listed() == [(base, "first"), (theirs, "theirs"), (last, "last")]
    assert listed(all_branches=True) == [
        (base, "first"),
        (ours, "ours"),
        (theirs, "theirs"),
        (merged, "ours"),  # Its edge was set.
        (last, "last"),
    ]


@pytest.mark.parametrize("all_branches", [False, True])
def test_history_costs_nothing_for_the_changes_of_neighbours(all_branches):
    def work(neighbour_changes):
        graph = Graph()
        version = write(graph, chain(graph, "a", "b"), 0, "A")
        for number in range(neighbour_changes):
            version = write(graph, version, 1, number)
        root = graph.root(version)
        assert [state.node.value for state in graph.history(root, all_branches=all_branches)] == ["a", "A"]
        return lines_run(lambda: graph.history(root, all_branches=all_branches))

    assert work(2000) == work(20)


def test_a_member_may_not_take_a_name_of_the_library():
    with pytest.raises(TypeError, match="_state"):

        class Clash(Node):
            _state = Edge()
