"""Measure the engine, print the tables, and renew them and the plots in docs/engine.md.

Name some cases to measure only those. The other rows then keep their figures, from results.json.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from benchmarks.engine import report
from benchmarks.engine.histories import measure_memory, measure_shape
from benchmarks.engine.meters import Figures
from benchmarks.engine.shapes import SHAPES
from benchmarks.engine.structures import measure_cascade, measure_edge_moves, measure_hub
from benchmarks.page import write_tables

DOCS = Path(__file__).resolve().parents[2] / "docs"
RESULTS = Path(__file__).with_name("results.json")
SIZES = [1000, 10_000, 100_000]

CASES: dict[str, Callable[[int], Figures]] = {
    **{name: partial(measure_shape, name) for name in SHAPES},
    "cascade": measure_cascade,
    "edge moves": measure_edge_moves,
    "hub": measure_hub,
    "memory": measure_memory,
}


def measure(case: str, sizes: list[int]) -> dict[int, Figures]:
    """Each run has a process, and so a heap, of its own.

    The smallest size runs before and after each of the others, to meet the same load on the machine.
    """
    smallest, *larger = sizes
    runs: dict[int, list[Figures]] = {size: [] for size in sizes}
    for size in [smallest, *(size for large in larger for size in (large, smallest))]:
        print(f"{case}, n = {size:,}", file=sys.stderr)
        with ProcessPoolExecutor(1) as process:
            runs[size].append(process.submit(CASES[case], size).result())
    return {size: {name: median(run[name] for run in runs[size]) for name in runs[size][0]} for size in sizes}


def load(path: Path) -> report.Results:
    cases = json.loads(path.read_text(encoding="utf-8"))
    return {case: {int(size): figures for size, figures in sizes.items()} for case, sizes in cases.items()}


def save(results: report.Results, path: Path) -> None:
    """Write a line for each case, with five significant digits."""
    lines = []
    for case, sizes in results.items():
        rounded = json.loads(json.dumps(sizes), parse_float=lambda digits: float(f"{float(digits):.5g}"))
        lines.append(f"{json.dumps(case)}: {json.dumps(rounded)}")
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engine", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="case", help=f"any of: {', '.join(CASES)}")
    parser.add_argument("--quick", action="store_true", help="stop at n = 10,000 and leave the docs alone")
    arguments = parser.parse_args()
    if unknown := [case for case in arguments.cases if case not in CASES]:
        parser.error(f"there is no case {unknown[0]!r}: choose from {', '.join(CASES)}")
    if not arguments.quick and find_spec("matplotlib") is None:
        parser.error("the plots need matplotlib: install the `bench` extra, or pass --quick")
    sizes = SIZES[:2] if arguments.quick else SIZES
    measured = {case: measure(case, sizes) for case in arguments.cases or CASES}
    kept = load(RESULTS) if arguments.cases else {}
    if arguments.quick:
        if arguments.cases:
            print(f"Measured now: {', '.join(measured)}. The other rows are from {RESULTS.name}.\n")
        print(report.tables({case: {size: kept[case][size] for size in sizes} for case in kept} | measured))
        return
    save(kept | measured, RESULTS)
    results = load(RESULTS)
    tables = report.tables(results)
    print(tables)
    write_tables(DOCS / "engine.md", {"measured": tables})
    report.plot(results, DOCS / "img" / "engine.png")


if __name__ == "__main__":
    main()
