"""The checker notices each kind of corruption."""

import pytest

from persistence import Graph, draft, senators
from persistence.vertices import RoutedLink
from tests.persistence.shapes import Cell, append, chain, write


@pytest.fixture
def sound(monkeypatch):
    """A graph without senators, and the first vertices of its two nodes."""
    graph = Graph()
    base = chain(graph, "a", "b")
    with monkeypatch.context() as patch:
        patch.setattr(senators, "SPACING_PER_LINK", 10**9)
        forks = [write(graph, base, 1, number) for number in range(3)]
    append(graph, forks[0], forks[1])
    graph.check()
    return graph, graph.root(base)._vertex, graph.root(base).next._vertex


def lose_an_inverse_edge(head, tail):
    tail.state = tail.state[:-1]


def double_an_inverse_edge(head, tail):
    tail.state += tail.state[-1:]


def elect_without_telling_neighbours(head, tail):
    tail.children[0].senator = True


def shuffle_children(head, tail):
    tail.children[:2] = tail.children[1::-1]


def graft_a_foreign_vertex(head, tail):
    tail.children[0].identity = head.identity


def link_to_another_branch(head, tail):
    head.state = (head.state[0], tail.children[0])


def invent_a_crossing(head, tail):
    head.state = (head.state[0], RoutedLink(tail, head.children.route))


@pytest.mark.parametrize(
    ("corrupt", "fault"),
    [
        (lose_an_inverse_edge, "do not match"),
        (double_an_inverse_edge, "do not match"),
        (elect_without_telling_neighbours, "senator"),
        (shuffle_children, "out of order"),
        (graft_a_foreign_vertex, "another node's tree"),
        (link_to_another_branch, "does not lead back"),
        (invent_a_crossing, "strays"),
    ],
)
def test_corruption_is_named(sound, corrupt, fault):
    graph, head, tail = sound
    corrupt(head, tail)
    with pytest.raises(AssertionError, match=fault):
        graph.check()


def test_an_unreduced_in_degree_is_noticed(monkeypatch):
    monkeypatch.setattr(draft.Draft, "_entrance", lambda self, target: target)
    graph = Graph()
    with graph.update() as tx:
        tx.root = tx.create(Cell)
        for _ in range(draft.MAX_IN_DEGREE + 1):
            tx.create(Cell, next=tx.root)
    with pytest.raises(AssertionError, match="too many incoming"):
        graph.check()
