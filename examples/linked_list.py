"""A doubly linked list whose every version lasts, and which concatenates in O(1) writes.

Path copying cannot do this: each cell reaches every other, so one change would copy them all.
Run it with `python -m examples.linked_list`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from persistence import Edge, Field, Graph, Node, Version


class Cell(Node):
    """The cells form a ring with one more, the root, which holds no value."""

    value: Field[object] = Field()
    previous: Edge[Cell] = Edge()
    next: Edge[Cell] = Edge()


def link(left: Cell, right: Cell) -> None:
    left.next = right
    right.previous = left


def build(graph: Graph, values: Iterable[object]) -> Version:
    with graph.update() as tx:
        last = tx.root = tx.create(Cell)
        for value in values:
            cell = tx.create(Cell, value=value)
            link(last, cell)
            last = cell
        link(last, tx.root)
    return tx.version


def concatenate(graph: Graph, one: Version, other: Version) -> Version:
    """One list, then the other, which may be the same list or any version of it."""
    with graph.update(one, other) as tx:
        ring, spare = tx.roots
        if spare.next != spare:
            link(ring.previous, spare.next)
            link(spare.previous, ring)
        tx.delete(spare)
    return tx.version


def values(graph: Graph, version: Version, *, backwards: bool = False) -> Iterator[object]:
    cell = ring = graph.root(version)
    while (cell := cell.previous if backwards else cell.next) != ring:
        yield cell.value


def main() -> None:
    graph = Graph()
    word, numbers = build(graph, "plait"), build(graph, range(10_000))
    twice = concatenate(graph, word, word)
    print("joined to itself:", *values(graph, twice))
    print("read backwards:  ", *values(graph, twice, backwards=True))
    print("the original:    ", *values(graph, word))
    before = graph.vertex_count
    concatenate(graph, numbers, numbers)
    print(f"joining two lists of 10,000 cells stored {graph.vertex_count - before} node states")


if __name__ == "__main__":
    main()
