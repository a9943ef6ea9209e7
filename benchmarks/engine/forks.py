"""Fork one node a million times, and time further forks and reads beside a plain list of children."""

from __future__ import annotations

import argparse
import gc
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from statistics import median
from time import process_time
from unittest.mock import patch

from benchmarks.engine.structures import Knot
from benchmarks.page import write_tables
from persistence import Graph, Version, vertices

PAGE = Path(__file__).resolve().parents[2] / "docs" / "engine.md"
SIZES = [1000, 10_000, 100_000, 1_000_000]
STEM_LENGTH = 100
ROUNDS = 9
SAMPLES = 20

# Which versions of the stem a new fork may start from. That decides where it sorts among its siblings.
PLACES = {"first": slice(1), "anywhere": slice(None), "last": slice(-1, None)}


class Fan:
    """A stem of versions that leave one node alone, and forks from the stem that each write that node."""

    def __init__(self, size: int, max_listed_children: int) -> None:
        self._limit = patch.object(vertices, "MAX_LISTED_CHILDREN", max_listed_children)
        self._graph, self._rng = Graph(), Random(size)
        self._forks: list[Version] = []
        with self._graph.update() as tx:
            tx.root = tx.create(Knot, aim=tx.create(Knot))
        self._stem = []
        for _ in range(STEM_LENGTH):
            with self._graph.update(tx.version) as tx:
                pass
            self._stem.append(tx.version)
        # In this order each fork sorts last, so that the plain list too is quick to build.
        self._fork([self._stem[1 + number * (STEM_LENGTH - 1) // size] for number in range(size)])

    def fork_us(self, place: slice) -> float:
        return self._fork(self._rng.choices(self._stem[place], k=SAMPLES))

    def read_us(self) -> float:
        numbers = self._rng.choices(range(len(self._forks)), k=SAMPLES)
        started = process_time()
        values = [self._graph.root(self._forks[number]).aim.value for number in numbers]
        elapsed = process_time() - started
        if values != numbers:
            raise AssertionError("some forks do not read their own value")
        return elapsed * 1e6 / SAMPLES

    def _fork(self, parents: Sequence[Version]) -> float:
        with self._limit:
            started = process_time()
            for parent in parents:
                with self._graph.update(parent) as tx:
                    tx.root.aim.value = len(self._forks)
                self._forks.append(tx.version)
            return (process_time() - started) * 1e6 / len(parents)


def measure(size: int) -> dict[str, tuple[float, float]]:
    """Microseconds for each kind of work, as built and with a plain list. The two are timed by turns."""
    works: dict[str, Callable[[Fan], float]] = {
        **{f"a fork that sorts {name}": lambda fan, at=at: fan.fork_us(at) for name, at in PLACES.items()},
        "a read in a random fork": Fan.read_us,
    }
    fans = Fan(size, vertices.MAX_LISTED_CHILDREN), Fan(size, sys.maxsize)
    figures = {}
    for name, work in works.items():
        ours, listed = zip(*([work(fan) for fan in fans] for _ in range(ROUNDS)), strict=True)
        figures[name] = median(ours), median(listed)
    return figures


def table(results: dict[int, dict[str, tuple[float, float]]]) -> str:
    sizes = " / ".join(f"{size:,}" for size in results)
    rows = [f"| k = {sizes} | µs | µs with a plain list |", "| --- | --- | --- |"]
    for work in next(iter(results.values())):
        cells = (" / ".join(f"{each[work][side]:,.0f}" for each in results.values()) for side in (0, 1))
        rows.append(f"| {work} | {' | '.join(cells)} |")
    return "\n".join(rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engine.forks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="stop at 10,000 forks and leave the docs alone")
    quick = parser.parse_args().quick
    gc.disable()  # A collection's cost follows the heap, and would hide that of the insertion.
    results = {}
    for size in SIZES[:2] if quick else SIZES:
        print(f"k = {size:,}", file=sys.stderr)
        results[size] = measure(size)
        gc.collect()
    print(table(results))
    if not quick:
        write_tables(PAGE, {"forks": table(results)})


if __name__ == "__main__":
    main()
