"""Small structures and measuring tools that the engine's tests share."""

import sys

from persistence import Edge, Field, Node


class Cell(Node):
    value = Field()
    next = Edge()


def chain(graph, *values):
    with graph.update() as tx:
        for value in reversed(values):
            tx.root = tx.create(Cell, value=value, next=tx.root)
    return tx.version


def cells(cell):
    while cell is not None:
        yield cell
        cell = cell.next


def read(graph, version):
    return [cell.value for cell in cells(graph.root(version))]


def write(graph, version, position, value):
    with graph.update(version) as tx:
        list(cells(tx.root))[position].value = value
    return tx.version


def append(graph, one, other):
    with graph.update(one, other) as tx:
        first, second = tx.roots
        list(cells(first))[-1].next = second
    return tx.version


def lines_run(action):
    """How many lines of Python an action executes: work counted, whatever the machine's speed."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        count += event == "line"
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    finally:
        sys.settrace(previous)
    return count
