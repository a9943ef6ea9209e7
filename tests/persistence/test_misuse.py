"""Misuse gets a clear error, and leaves the graph as it was."""

import pytest

from persistence import Graph, PersistenceError, draft
from tests.persistence.shapes import Cell, chain, read, write


@pytest.fixture
def graph():
    return Graph()


@pytest.fixture
def base(graph):
    """A version that every test must leave readable, with no state added to its nodes."""
    version = chain(graph, "a", "b")
    yield version
    assert read(graph, version) == ["a", "b"]
    for node in graph.root(version), graph.root(version).next:
        assert len(graph.history(node, all_branches=True)) == 1
    assert read(graph, write(graph, version, 1, "still works")) == ["a", "still works"]
    graph.check()


@pytest.mark.parametrize(("name", "value"), [("value", "x"), ("value", "a"), ("next", None)])
def test_writing_through_a_read_only_or_finished_finger(graph, base, name, value):
    with graph.update(base) as tx:
        finished = tx.root
    for finger in graph.root(base), finished, finished.next:
        with pytest.raises(PersistenceError, match="read-only"):
            setattr(finger, name, value)


def test_mixing_fingers_of_different_updates_or_graphs(graph, base):
    elsewhere = Graph()
    with graph.update(base) as tx, graph.update(base) as other, elsewhere.update() as foreign:
        strangers = [
            (other.root, "another update"),
            (graph.root(base), "another update or version"),
            (foreign.create(Cell), "another graph"),
        ]
        for stranger, cause in strangers:
            with pytest.raises(PersistenceError, match=cause):
                tx.root.next = stranger
            with pytest.raises(PersistenceError, match=cause):
                tx.root = stranger
            with pytest.raises(PersistenceError, match=cause):
                tx.create(Cell, next=stranger)
            with pytest.raises(PersistenceError, match=cause):
                tx.delete(stranger)
    assert read(graph, tx.version) == ["a", "b"]
    assert graph.vertex_count == 2


def test_versions_of_another_graph_or_too_many(graph, base):
    foreign = chain(Graph(), 1)
    for call in (
        lambda: graph.update(base, foreign),
        lambda: graph.root(foreign),
        lambda: graph.history(foreign.graph.root(foreign)),
    ):
        with pytest.raises(PersistenceError, match="another graph"):
            call()
    with pytest.raises(PersistenceError, match="at most two"):
        graph.update(base, base, base)
    with pytest.raises(TypeError, match="expected a version"):
        graph.root(1)


@pytest.mark.parametrize("parent_count", [0, 1, 2])
def test_an_exception_inside_an_update_leaves_no_trace(graph, base, parent_count):
    with pytest.raises(KeyError), graph.update(*[base] * parent_count) as tx:
        for root in tx.roots:
            root.next.value = "lost"
        finger = tx.root = tx.create(Cell, next=tx.root)
        raise KeyError
    assert (graph.vertex_count, graph.version_count) == (2, 1)
    with pytest.raises(PersistenceError, match="without an exception"):
        _ = tx.version
    with pytest.raises(PersistenceError, match="abandoned"):
        _ = finger.value
    with pytest.raises(PersistenceError, match="abandoned"):
        finger.value = 1


def test_an_interrupt_while_publishing_leaves_no_trace(graph, base, monkeypatch):
    adopt, adopted = draft.adopt, []

    def adopt_until_interrupted(parent, child):
        adopt(parent, child)
        adopted.append(child)
        if len(adopted) == 3:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(draft, "adopt", adopt_until_interrupted)
        with pytest.raises(KeyboardInterrupt), graph.update(base, base) as tx:
            for root in tx.roots:
                root.value = root.next.value = "lost"
    assert (graph.vertex_count, graph.version_count) == (2, 1)


def test_an_update_is_used_once_and_inside_its_block(graph, base):
    update = graph.update(base)
    with pytest.raises(PersistenceError, match="not begun"):
        _ = update.root
    with update, pytest.raises(PersistenceError, match="still open"):
        graph.history(update.root)
    with pytest.raises(PersistenceError, match="finished"):
        update.create(Cell)
    with pytest.raises(PersistenceError, match="finished"):
        update.root = None
    with pytest.raises(PersistenceError, match="only once"), update:
        pass


def test_using_a_deleted_node(graph, base):
    with graph.update(base) as tx:
        node = tx.create(Cell)
        tx.delete(node)
        for use in (
            lambda: node.value,
            lambda: setattr(node, "value", 1),
            lambda: setattr(tx.root, "next", node),
            lambda: tx.delete(node),
        ):
            with pytest.raises(PersistenceError, match="deleted"):
                use()


def test_values_and_nodes_in_the_wrong_place(graph, base):
    with graph.update(base) as tx:
        with pytest.raises(TypeError, match="expected a node, not int"):
            tx.root.next = 3
        with pytest.raises(PersistenceError, match="declare it as an Edge"):
            tx.root.value = tx.root
        with pytest.raises(PersistenceError, match="declare it as an Edge"):
            tx.create(Cell, value=tx.root)
        with pytest.raises(TypeError, match="no field or edge named valeu"):
            tx.create(Cell, next=tx.root, valeu=1)
        with pytest.raises(AttributeError, match="valeu"):
            tx.root.valeu = 1
        with pytest.raises(TypeError, match="subclass of Node"):
            tx.create(dict)
        with pytest.raises(PersistenceError, match=r"tx\.create\(Cell"):
            Cell(value=1)
    assert graph.vertex_count == 2
