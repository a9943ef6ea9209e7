"""Checking, exporting, importing and forgetting, on the novel after years of revisions."""

import filecmp
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from benchmarks import revised_novel
from benchmarks.figures import Figure, require, say
from benchmarks.long_history import COUNTS, MILLION
from benchmarks.revised_novel import RARE_WORD
from editor import Document

MOST_MIB = 150

_PLAIT = sys.executable, "-m", "editor"
_FLOOR = """
import json, sqlite3, sys, zlib
rows = sqlite3.connect(sys.argv[1]).execute("SELECT data FROM blocks")
print(sum(bool(json.loads(line)) for (row,) in rows for line in zlib.decompress(row[5:]).split(b"\\n")))
"""
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""
"""A process inherits its parent's peak of memory, so each is started by a small one."""


class _Run(NamedTuple):
    output: str
    processor_s: float
    peak_mib: float


def measure(folder: Path, *, million: bool = False) -> list[Figure]:
    if not revised_novel.NOVEL.exists():
        say("the novel is absent")
        return []
    counts = (COUNTS[-1], MILLION) if million else COUNTS[-1:]
    return [figure for count in counts for figure in _upkeep(count, folder)]


def _upkeep(count: int, folder: Path) -> list[Figure]:
    path, copy, bundle = (folder / f"{name}{count}" for name in ("novel", "copy", "bundle"))
    floor = _run(sys.executable, "-c", _FLOOR, revised_novel.place(count, path))
    require(int(floor.output) == count + 1, "the floor")
    runs = {"check": _run(*_PLAIT, "check", path), "export": _run(*_PLAIT, "export", path, bundle)}
    with mock.patch.dict(os.environ, PLAIT_HOME=str(folder / f"other{count}")):
        runs["import"] = _run(*_PLAIT, "import", copy, bundle)
        require(all(f"{count + 1:,} versions" in each.output for each in runs.values()), "a command")
        require(filecmp.cmp(path, copy, shallow=False), "import")
        require(bool(Document.histories(holding=RARE_WORD)), "import")
        runs["forget --text"] = _run(*_PLAIT, "forget", copy, "--text", RARE_WORD, "--yes")
        require(not Document.histories(holding=RARE_WORD), "forget")
    return [
        figure
        for name, run in runs.items()
        for figure in (
            Figure(
                f"{count:,} versions: `{name}`", "s", run.processor_s, "parsing the log", floor.processor_s
            ),
            Figure(
                f"{count:,} versions: `{name}`, peak memory", "MiB", run.peak_mib, "the bound", MOST_MIB, 1
            ),
        )
    ]


def _run(*command: str | Path) -> _Run:
    say("the floor" if command[1] == "-c" else f"plait {command[3]}")
    *lines, used = subprocess.check_output(
        [sys.executable, "-c", _LAUNCHER, *command], text=True
    ).splitlines()
    return _Run("\n".join(lines), *map(float, used.split()))
