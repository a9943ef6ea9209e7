"""Measure plait beside its peers, in one run, and print the ratios."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks import scale
from benchmarks.figures import Figure, plot, table
from benchmarks.page import write_tables
from benchmarks.traces import DATA

DOCS = Path(__file__).resolve().parents[1] / "docs"
SUITES = {
    "history": "history",
    "screen": "screen",
    "growth": "growth",
    "large": "large",
    "years": "long_history",
    "upkeep": "upkeep",
    "books": "books",
    "sync": "sync",
}
"""Each suite's module."""
PAGES = {"spelling": ("spelling", "speed_tables"), "progress": ("workdays", "tables")}
"""Suites whose tables stand on the page of that name: the module, and its function that makes them."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=[*SUITES, *PAGES], help="run one suite")
    parser.add_argument("--trace", type=Path, default=DATA / "traces" / "seph-blog1.json.gz")
    parser.add_argument("--million", action="store_true", help="add a history of a million versions")
    parser.add_argument("--write", action="store_true", help="put the tables and plot into docs/")
    parser.add_argument("--quick", action="store_true", help="smaller sizes and fewer rounds")
    options = parser.parse_args()
    if options.quick and (options.write or options.million or options.only in PAGES):
        parser.error(f"--quick runs only {', '.join(SUITES)}, and takes neither --write nor --million")
    scale.choose(quick=options.quick)
    arguments = {
        "history": {"trace_path": options.trace},
        **{name: {"million": options.million} for name in ("years", "upkeep")},
    }
    # An installed plait has its bytecode cached, and so have its peers.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    results: dict[str, list[Figure]] = {}
    for name in [options.only] if options.only else [*SUITES, *([] if options.quick else PAGES)]:
        print(name, file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="plait-bench-") as folder:
            os.environ.update(PLAIT_HOME=f"{folder}/home", PLAIT_CONFIG=f"{folder}/config.toml")
            if name in PAGES:
                tables = _function(*PAGES[name])(Path(folder))
                print("", *tables.values(), sep="\n\n", flush=True)
                if options.write:
                    write_tables(DOCS / f"{name}.md", tables)
            elif figures := _function(SUITES[name], "measure")(
                folder=Path(folder), **arguments.get(name, {})
            ):
                results[name] = figures
                print(f"\n{table(figures)}\n", flush=True)
        if options.write and name in results:  # at once, so that a later suite's failure loses nothing
            _write_page(results)


def _function(module: str, name: str) -> Callable[..., Any]:
    return getattr(import_module(f"benchmarks.{module}"), name)


def _write_page(results: dict[str, list[Figure]]) -> None:
    write_tables(DOCS / "speed.md", {name: table(figures) for name, figures in results.items()})
    if len(results) == len(SUITES):
        plot([figure for figures in results.values() for figure in figures], DOCS / "img" / "speed.png")


if __name__ == "__main__":
    main()
