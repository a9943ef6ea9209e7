"""Ways to measure: counted steps, processor time, and memory kept."""

from __future__ import annotations

import gc
import tracemalloc
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import process_time
from typing import Any, NamedTuple, TypeVar
from unittest.mock import patch

from persistence import Edge, Field, Node, Update, fingers, vertices
from persistence.draft import Draft
from persistence.linkcut import LinkCutNode

Result = TypeVar("Result")
Figures = dict[str, float]


@contextmanager
def counted_steps() -> Iterator[Counter[str]]:
    """Count the engine's steps by wrapping its functions. A write that changes nothing is not counted."""
    steps: Counter[str] = Counter()

    def counting(original: Callable[..., Any], step: str, matters: Callable[..., bool]) -> Any:
        def wrapper(*arguments: Any, **options: Any) -> Any:
            steps[step] += matters(*arguments)
            return original(*arguments, **options)

        return wrapper

    def always(*arguments: object) -> bool:
        return True

    def changes(field: Field[object], finger: Node, value: object) -> bool:
        return field.__get__(finger, Node) is not value

    def is_set(edge: Edge[Node], finger: Node | None, owner: type) -> bool:
        return finger is not None and finger._state[edge.index] is not None

    def descend(*arguments: Any) -> Any:
        tests_before = steps["tests"]
        reached = vertices.descend(*arguments)
        steps["most tests"] = max(steps["most tests"], steps["tests"] - tests_before)
        return reached

    wrapped: list[tuple[object, str, str, Callable[..., bool]]] = [
        (Field, "__set__", "writes", changes),
        (Draft, "point", "writes", always),
        (Update, "create", "writes", always),
        (Edge, "__get__", "edges", is_set),
        (vertices, "is_ancestor", "tests", always),
        (vertices, "follows", "tests", always),
        (LinkCutNode, "_rotate", "rotations", always),
    ]
    with ExitStack() as patches:
        patches.enter_context(patch.object(fingers, "descend", descend))
        for owner, name, step, matters in wrapped:
            patches.enter_context(patch.object(owner, name, counting(getattr(owner, name), step, matters)))
        yield steps


def per_edge(steps: Counter[str]) -> Figures:
    return {
        "tests_per_edge": steps["tests"] / steps["edges"],
        "most_tests": steps["most tests"],
        "rotations_per_edge": steps["rotations"] / steps["edges"],
    }


class Timing(NamedTuple):
    """Processor time, and how much of it Python's garbage collector took."""

    total_us: float
    collector_us: float


def timed(action: Callable[[], Result]) -> tuple[Result, Timing]:
    marks: list[float] = []
    gc.collect()
    gc.callbacks.append(lambda phase, details: marks.append(process_time()))
    started = process_time()
    result = action()
    elapsed = process_time() - started
    gc.callbacks.pop()
    return result, Timing(elapsed * 1e6, (sum(marks[1::2]) - sum(marks[::2])) * 1e6)


def bytes_kept(action: Callable[[], object]) -> int:
    """The memory that an action leaves allocated while its result is alive."""
    tracemalloc.start()
    result = action()
    gc.collect()
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del result
    return kept
