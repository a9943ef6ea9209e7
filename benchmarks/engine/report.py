"""The measurements as Markdown tables and as plots."""

from __future__ import annotations

from math import log2
from pathlib import Path

from benchmarks.engine.meters import Figures
from benchmarks.engine.shapes import SHAPES

# For each case, its figures at each size.
Results = dict[str, dict[int, Figures]]

HISTORIES = [*SHAPES, "cascade"]


def tables(results: Results) -> str:
    sizes = " / ".join(f"{size:,}" for size in results["line"])

    def table(first_heading: str, cases: list[str], columns: dict[str, str]) -> str:
        rows = [[first_heading, *columns.values()], ["---"] * (len(columns) + 1)]
        rows += [[case, *(_cell(results, case, figure) for figure in columns)] for case in cases]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    steps = {
        "vertices_per_write": "vertices per write",
        "tests_per_edge": "ancestor tests and comparisons per edge",
        "most_tests": "the most on one edge",
        "rotations_per_edge": "link-cut rotations per edge",
    }
    times = {
        "update_us": "µs per operation",
        "copying_update_us": "path copying",
        "read_us": "µs per read",
        "copying_read_us": "path copying",
    }
    others = [
        ("bytes per typed version", "memory", "typed_bytes"),
        ("the same by path copying", "memory", "copying_typed_bytes"),
        ("bytes per version that changes an item's size", "memory", "resized_bytes"),
        ("the same by path copying", "memory", "copying_resized_bytes"),
        ("cascade with senators by depth: vertices per write", "cascade", "vertices_by_depth"),
        ("moving one edge: vertices per write", "edge moves", "vertices_per_write"),
        ("a node of in-degree n: vertices per write", "hub", "vertices_per_write"),
        ("a node of in-degree n: links followed to reach it", "hub", "links_per_edge"),
    ]
    other_rows = [f"| {label} | {_cell(results, case, figure)} |" for label, case, figure in others]
    return "\n\n".join(
        [
            f"Three figures in a cell are for n = {sizes}.",
            _targets(results),
            table("shape", HISTORIES, steps),
            table("shape", HISTORIES, times),
            "\n".join(["| case | figure |", "| --- | --- |", *other_rows]),
        ]
    )


def plot(results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    def lines(cases: list[str], figure: str, style: str = "-") -> list[tuple[str, str, str, str]]:
        return [(case, figure, f"C{HISTORIES.index(case)}o{style}", case * (style == "-")) for case in cases]

    timed = ["line", "comb", "recombine", "rotate"]
    panels = {
        "Vertices per write": [
            *lines(HISTORIES, "vertices_per_write"),
            ("edge moves", "vertices_per_write", "ko-", "edge moves"),
        ],
        "Tests and comparisons per edge": lines(HISTORIES, "tests_per_edge"),
        "Cascade: vertices per fork": [
            ("cascade", "vertices_by_depth", "ko:", "senators by depth"),
            ("cascade", "vertices_per_write", "C6o-", "senators by lot"),
        ],
        "Microseconds per operation": lines(timed, "update_us") + lines(timed, "copying_update_us", "--"),
        "Microseconds per read": lines(timed, "read_us") + lines(timed, "copying_read_us", "--"),
        "Bytes kept per version": [
            ("memory", "typed_bytes", "C0o-", "typing"),
            ("memory", "copying_typed_bytes", "C0o--", ""),
            ("memory", "resized_bytes", "C1o-", "changing a size"),
            ("memory", "copying_resized_bytes", "C1o--", ""),
        ],
    }
    page = Figure(figsize=(12, 7.5), layout="constrained")
    page.supxlabel("n: nodes, and operations on them. Solid lines are the engine, dashed ones path copying.")
    for axes, (title, curves) in zip(page.subplots(2, 3).flat, panels.items(), strict=True):
        for case, figure, style, label in curves:
            axes.plot(list(results[case]), _series(results, case, figure), style, label=label, markersize=4)
        axes.set(title=title, xscale="log")
        if title.startswith(("Cascade", "Microseconds")):
            axes.set_yscale("log")
        axes.margins(y=0.3)
        if axes.get_yscale() == "linear":
            axes.set_ylim(bottom=0)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8, ncols=3, loc="upper left", frameon=False)
    page.savefig(path, dpi=90)


def _targets(results: Results) -> str:
    def growth(case: str, figure: str) -> float:
        series = _series(results, case, figure)
        return series[-1] / series[0]

    def verdict(is_met: bool) -> str:
        return "met" if is_met else "**missed**"

    def against_copying(label: str, case: str, figure: str, most: int) -> tuple[str, str, str, str]:
        ratios = [each[figure] / each[f"copying_{figure}"] for each in results[case].values()]
        sizes = zip(results[case], ratios, strict=True)
        missed = " and ".join(f"{size:,}" for size, ratio in sizes if round(ratio, 1) > most)
        return (
            f"{label} ({case})",
            f"at most {most} times path copying",
            " / ".join(f"{ratio:.1f}" for ratio in ratios) + " times",
            verdict(not missed) + (missed and f" at n = {missed}"),
        )

    bounded = [*HISTORIES, "edge moves"]
    most = max(max(_series(results, case, "vertices_per_write")) for case in bounded)
    drift = max(growth(case, "vertices_per_write") for case in bounded)
    tests = max(
        figures["tests_per_edge"] / log2(size)
        for case in HISTORIES
        for size, figures in results[case].items()
    )
    typed = _series(results, "memory", "typed_bytes")[-1]
    copied = _series(results, "memory", "copying_typed_bytes")[-1]
    rows = [
        ("figure", "target", "measured", ""),
        ("---",) * 4,
        (
            "vertices per write",
            "at most 4, and flat",
            f"at most {most:.2f}; grows at most {drift:.2f} times",
            verdict(most <= 4 and drift < 1.2),
        ),
        (
            "tests and comparisons per edge",
            "logarithmic",
            f"at most {tests:.2f} log₂ n on average",
            verdict(tests <= 1),
        ),
        against_copying("time per read", "comb", "read_us", 25),
        against_copying("time per split and concatenate", "recombine", "update_us", 10),
        against_copying("time per split and concatenate", "rotate", "update_us", 10),
        *(
            (
                f"time per split and concatenate ({case})",
                "grows at most 4 times",
                f"{growth(case, 'update_us'):.1f} times; "
                f"{growth(case, 'uncollected_update_us'):.1f} without the garbage collector's share; "
                f"path copying {growth(case, 'copying_update_us'):.1f}",
                verdict(growth(case, "update_us") <= 4),
            )
            for case in ("recombine", "rotate")
        ),
        (
            "memory per typed version",
            "below path copying, and flat",
            f"{typed / copied:.2f} of path copying; grows {growth('memory', 'typed_bytes'):.2f} times",
            verdict(typed < copied and growth("memory", "typed_bytes") < 1.2),
        ),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _series(results: Results, case: str, figure: str) -> list[float]:
    return [figures[figure] for figures in results[case].values() if figure in figures]


def _cell(results: Results, case: str, figure: str) -> str:
    values = _series(results, case, figure)
    return " / ".join(f"{value:,.0f}" if max(values) >= 20 else f"{value:.1f}" for value in values)
