"""A much-forked vertex: the change from a list to sorted children, and a ctrl+c at any point of it."""

import random
import subprocess
import sys
from itertools import count

import pytest
from sortedcontainers import SortedList

from persistence import Graph, senators, vertices
from persistence.sorted_children import SortedChildren
from tests.persistence.shapes import chain, lines_run, read, write

LIMIT = 4


@pytest.fixture(autouse=True)
def tiny_lists(monkeypatch):
    monkeypatch.setattr(vertices, "MAX_LISTED_CHILDREN", LIMIT)
    monkeypatch.setattr(SortedList, "DEFAULT_LOAD_FACTOR", 4)
    monkeypatch.setattr(senators, "SPACING_PER_LINK", 10**9)


def fan(fork_count):
    """A graph, a stem of versions that leave the second cell alone, and forks of it that each write it."""
    graph, rng = Graph(), random.Random(0)
    stem = [chain(graph, "a", "b")]
    for _ in range(8):
        stem.append(write(graph, stem[-1], 0, "a"))
    return graph, stem, [write(graph, rng.choice(stem), 1, number) for number in range(fork_count)]


def children(graph, stem):
    return graph.root(stem[0]).next._vertex.children


def verify(graph, stem, forks):
    assert [read(graph, version)[1] for version in stem + forks] == ["b"] * len(stem) + [*range(len(forks))]
    assert sorted(child.version.id for child in children(graph, stem)) == [fork.id for fork in forks]


@pytest.mark.parametrize(
    ("fork_count", "form"), [(LIMIT, list), (LIMIT + 1, SortedChildren), (100, SortedChildren)]
)
def test_children_leave_the_list_once_it_is_full(fork_count, form):
    graph, stem, forks = fan(fork_count)
    assert type(children(graph, stem)) is form
    verify(graph, stem, forks)
    graph.check()


@pytest.mark.parametrize("abandon", [False, True])
def test_a_fork_and_a_read_take_logarithmic_work(abandon):
    def work(fork_count):
        graph, stem, forks = fan(fork_count)

        def fork_and_read():
            update = graph.update(stem[3]).__enter__()
            update.root.next.value = "new"
            update.__exit__(KeyError if abandon else None)
            read(graph, forks[0])

        return lines_run(fork_and_read)

    assert work(2000) < 2.5 * work(40)


def interrupt(line_number, action):
    """Raise KeyboardInterrupt at that line, of those run inside `adopt`. False if there are fewer."""
    lines = count()

    def trace_lines(frame, event, argument):
        if event == "line" and next(lines) == line_number:
            raise KeyboardInterrupt
        return trace_lines

    def trace_calls(frame, event, argument):
        changes_children = frame.f_code.co_filename.endswith(("sorted_children.py", "sortedlist.py"))
        return trace_lines if changes_children or frame.f_code is vertices.adopt.__code__ else None

    previous = sys.gettrace()
    sys.settrace(trace_calls)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False


# The update adds two children. Between them these counts meet the change of form at the first and at the
# second, and the split of a full part of the SortedList.
@pytest.mark.parametrize("fork_count", [LIMIT - 1, LIMIT, *range(8, 14)])
def test_an_interrupt_at_any_line_of_an_insertion_leaves_no_trace(fork_count):
    def write_twice():
        with graph.update(stem[1], stem[0]) as tx:
            for root in tx.roots:
                root.next.value = "lost"

    for line_number in count():
        graph, stem, forks = fan(fork_count)
        if not interrupt(line_number, write_twice):
            break
        verify(graph, stem, forks)
        verify(graph, stem, [*forks, write(graph, stem[1], 1, fork_count)])
    assert line_number > 20


def test_few_children_do_not_import_sortedcontainers():
    program = """
import sys
from persistence import Graph
from tests.persistence.shapes import chain, write
graph = Graph()
base = chain(graph, "a", "b")
for number in range(100):
    write(graph, base, 1, number)
print("sortedcontainers" in sys.modules)
"""
    root = vertices.__file__.removesuffix("persistence/vertices.py")
    assert subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True) == "False\n"
