"""Judge `plait progress` by git's word diff, on recorded typing at its recorded times or on a file in git.

    python -m benchmarks.workdays [FILE_IN_GIT...]

Texts get a suffix with no markup. Each day's two ends go to `git diff --word-diff`, which counts a move
twice. The least that could have changed is what is left when like words cancel wherever they stand.
"""

import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path
from unittest import mock

from benchmarks import revised_novel
from benchmarks.figures import require
from benchmarks.traces import DATA
from editor import Document
from editor.goals import Workday

_HEADING = "| text | days | right totals | lower bound | plait | git |\n|---|--:|--:|--:|--:|--:|"
_PAUSE_S = 2
_VERSIONS = 100_000
_WORD = re.compile(r"[^\W_][^\s\u2012-\u2015]*")
_TRAILING = ".,;:!?…\"'“”‘’()[]«»*_"


def _git(*arguments: str | Path) -> str:
    return subprocess.run(["git", *arguments], capture_output=True, text=True, check=False).stdout


def _words(text: str) -> list[str]:
    return [each.rstrip(_TRAILING).casefold() for each in _WORD.findall(text.replace("--", " "))]


def _by_git(old: str, new: str, folder: Path) -> tuple[int, int]:
    """The words added and removed."""
    for name, text in ("old", old), ("new", new):
        (folder / name).write_text("".join(" ".join(_words(line)) + "\n" for line in text.split("\n")))
    options = "--no-index", "--word-diff=porcelain", "--minimal"
    lines = _git("diff", *options, folder / "old", folder / "new").split("\n")[4:]
    added, removed = (sum(len(line[1:].split()) for line in lines if line[:1] == sign) for sign in "+-")
    return added, removed


def _type(trace: Path, folder: Path) -> tuple[list[Workday], dict[date, str]]:
    """Replay a trace, with a version at each pause. Returns plait's days, and the text at the end of each."""
    recorded = json.loads(gzip.decompress(trace.read_bytes()))
    text, evenings = recorded["startContent"], {}
    times = [datetime.fromisoformat(each["time"]).timestamp() for each in recorded["txns"]]
    clock_s = [times[0] - 2 * 86_400]
    (path := folder / f"{trace.stem}.bare").write_text(text)
    with mock.patch("time.time_ns", lambda: int(clock_s[0] * 1e9)), Document.open(path) as doc:
        evenings[date.fromtimestamp(clock_s[0])] = text
        for time_s, transaction in zip(times, recorded["txns"], strict=True):
            time_s = max(time_s, clock_s[0])
            if time_s - clock_s[0] >= _PAUSE_S or date.fromtimestamp(time_s) not in evenings:
                doc.commit()
            clock_s[0] = time_s
            for offset, deleted, inserted in transaction["patches"]:
                start, end = (
                    (text.count("\n", 0, at), at - text.rfind("\n", 0, at) - 1)
                    for at in (offset, offset + deleted)
                )
                doc.edit(start, end, inserted)
                text = text[:offset] + inserted + text[offset + deleted :]
            evenings[date.fromtimestamp(time_s)] = text
        return doc.progress(), evenings


def _import(file: Path, folder: Path) -> tuple[list[Workday], dict[date, str]]:
    """The file's first-parent commits, made again at their own dates, by one author, under another name."""
    repository, evenings = Path(tempfile.mkdtemp(dir=folder)), {}
    _git("init", repository)
    _git("-C", repository, "config", "user.name", "Judge")
    _git("-C", repository, "config", "user.email", "judge@example.com")
    log = _git("-C", file.parent, "log", "--first-parent", "--reverse", "--format=%H %ct", "--", file.name)
    for commit, time_s in map(str.split, log.splitlines()):
        text = evenings[date.fromtimestamp(int(time_s))] = _git(
            "-C", file.parent, "show", f"{commit}:./{file.name}"
        )
        evenings.setdefault(date.min, text)
        (repository / "text.bare").write_text(text)
        _git("-C", repository, "add", ".")
        _git("-C", repository, "commit", "-m", commit, f"--date=@{time_s}")
    with Document.open(repository / "text.bare") as doc:
        doc.git_import()
        return doc.progress(), evenings


def _judge(name: str, days: list[Workday], evenings: dict[date, str], folder: Path) -> str:
    listed, judged = {each.day: each for each in days}, sorted(evenings)
    least, ours, gits, right_totals = [], [], [], 0
    for earlier, day in pairwise(judged):
        total = next((each.total for each in days if each.day <= day), 0)
        right_totals += total == len(_words(evenings[day]))
        old, new = (Counter(_words(evenings[each])) for each in (earlier, day))
        least.append(((new - old).total(), (old - new).total()))
        ours.append(listed[day][1:3] if day in listed else (0, 0))
        gits.append(_by_git(evenings[earlier], evenings[day], folder))
    sums = [
        f"+{sum(each[0] for each in side):,} −{sum(each[1] for each in side):,}"
        for side in (least, ours, gits)
    ]
    return f"| {name} | {len(ours)} | {right_totals} | {' | '.join(sums)} |"


def _time(folder: Path) -> str:
    rows = ["| versions | days | chart | CPU |", "|--:|--:|---|--:|"]
    revised_novel.place(_VERSIONS, path := folder / "novel.txt")
    for attempt in "first", "second":
        with Document.open(path) as doc:
            doc.author, began_s = "Herman", time.process_time()
            days = doc.progress()
            spent_s = time.process_time() - began_s
            require(days[0].total == doc.count() and days[0].added > 0, "progress")
        rows.append(f"| {_VERSIONS:,} | {len(days)} | {attempt} | {spent_s:.2f} s |")
    return "\n".join(rows)


def tables(folder: Path) -> dict[str, str]:
    """Those of docs/progress.md for which the data is at hand."""
    traces = sorted((DATA / "traces").glob("*.json.gz")) if shutil.which("git") else []
    rows = [_judge(each.name.partition(".")[0], *_type(each, folder), folder) for each in traces]
    made = {"traces": "\n".join([_HEADING, *rows])} if rows else {}
    return made | ({"speed": _time(folder)} if revised_novel.NOVEL.exists() else {})


def main() -> None:
    if not shutil.which("git"):
        raise SystemExit("this needs git")
    with tempfile.TemporaryDirectory(prefix="plait-bench-") as name:
        folder = Path(name)
        os.environ.update(PLAIT_HOME=f"{folder}/home", PLAIT_CONFIG=f"{folder}/config.toml")
        print(_HEADING if sys.argv[1:] else "\n\n".join(tables(folder).values()))
        for file in map(Path, sys.argv[1:]):
            print(_judge(file.name, *_import(file.resolve(), folder), folder), flush=True)


if __name__ == "__main__":
    main()
