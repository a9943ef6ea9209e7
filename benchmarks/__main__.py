"""Measure plait beside its peers, in one run, and print the ratios."""

import argparse
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import books, growth, history, large, screen, spelling, sync, workdays
from benchmarks import long_history as years
from benchmarks.figures import Figure, plot, table
from benchmarks.page import write_tables
from benchmarks.traces import DATA

DOCS = Path(__file__).resolve().parents[1] / "docs"
SUITES = "history", "screen", "growth", "large", "years", "books", "sync"
PAGES = {"spelling": spelling.speed_tables, "progress": workdays.tables}
"""Suites whose tables stand on the page of that name."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=[*SUITES, *PAGES], help="run one suite")
    parser.add_argument("--trace", type=Path, default=DATA / "traces" / "seph-blog1.json.gz")
    parser.add_argument("--million", action="store_true", help="add a history of a million versions")
    parser.add_argument("--write", action="store_true", help="put the tables and plot into docs/")
    options = parser.parse_args()
    suites = dict(
        zip(
            SUITES,
            (
                partial(history.measure, options.trace),
                screen.measure,
                growth.measure,
                large.measure,
                partial(years.measure, million=options.million),
                books.measure,
                sync.measure,
            ),
            strict=True,
        )
    )
    # An installed plait has its bytecode cached, and so have its peers.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    results: dict[str, list[Figure]] = {}
    for name in [options.only] if options.only else [*SUITES, *PAGES]:
        print(name, file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="plait-bench-") as folder:
            os.environ.update(PLAIT_HOME=f"{folder}/home", PLAIT_CONFIG=f"{folder}/config.toml")
            if name in PAGES:
                tables = PAGES[name](Path(folder))
                print("", *tables.values(), sep="\n\n", flush=True)
                if options.write:
                    write_tables(DOCS / f"{name}.md", tables)
            elif figures := suites[name](Path(folder)):
                results[name] = figures
                print(f"\n{table(figures)}\n", flush=True)
        if options.write and name in results:  # at once, so that a later suite's failure loses nothing
            _write_page(results)


def _write_page(results: dict[str, list[Figure]]) -> None:
    write_tables(DOCS / "speed.md", {name: table(figures) for name, figures in results.items()})
    if len(results) == len(SUITES):
        plot([figure for figures in results.values() for figure in figures], DOCS / "img" / "speed.png")


if __name__ == "__main__":
    main()
