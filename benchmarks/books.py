"""A book in the editor, beside the floor and one file; and forking and switching it, beside git."""

import os
import re
import shutil
import statistics
import subprocess
import sys
import threading
from pathlib import Path

from benchmarks.figures import Figure, percentile, require, say, timed_ms
from benchmarks.scale import sized
from benchmarks.screen import FLOOR, KEYS, STARTS, start_ms
from benchmarks.terminal import Terminal
from benchmarks.traces import DATA
from editor import Book

NOVEL = DATA / "moby-dick.txt"
NOVEL_CHAPTERS = 135
CHAPTERS = sized(NOVEL_CHAPTERS, quick=20)
COPIES = sized((1, 10), quick=(1, 2))
ROUNDS = sized(9, quick=2)
TYPING_RUNS = sized(3, quick=1)
SAME_WITHIN = 1.1
"""The same typing, measured twice, differs by about that much."""
START_TARGETS = dict(zip(COPIES, (1.5, 2), strict=True))

_PLAIT = sys.executable, "-m", "editor"
_OPENING = "Call me Ishmael"
_ENDING = "\nAnother ending.\n"


def write_book(folder: Path, copies: int) -> list[Path]:
    """The novel, a chapter to a file, so many times over. Each copy has its own headings."""
    chapters = re.split(r"^(?=CHAPTER \d+\. )", NOVEL.read_text("utf-8"), flags=re.MULTILINE)
    chapters = chapters[-NOVEL_CHAPTERS:][:CHAPTERS]
    folder.mkdir()
    paths = [folder / f"chapter-{number}.txt" for number in range(1, CHAPTERS * copies + 1)]
    for number, path in enumerate(paths):
        path.write_text(re.sub(r"\d+", str(number + 1), chapters[number % CHAPTERS], count=1), "utf-8")
    return paths


def measure(folder: Path) -> list[Figure]:
    if not NOVEL.exists() or not shutil.which("git"):
        return []
    figures, loads = [], []
    for copies in COPIES:
        label = f"{CHAPTERS * copies:,} chapters"
        say(label)
        ours, theirs = (write_book(folder / f"{name}-{copies}", copies) for name in ("plait", "git"))
        first_ms = timed_ms(_run, *_PLAIT, "snapshot", ours[0].parent)[0]
        git_ms = timed_ms(_commit, theirs[0].parent)[0]
        figures.append(Figure(f"{label}: first snapshot", "ms", first_ms, "`git add` and `commit`", git_ms))
        figures += _fork_and_switch(label, ours, theirs)
        figures += _starting(label, ours[0].parent, START_TARGETS[copies])
        figures += _typing(label, ours[0])
        loads.append(_most_load(ours[0].parent))
    for what, few, many in zip(("open files", "threads"), *loads, strict=True):
        figures.append(Figure(f"{label}: most {what}", "", many, f"{CHAPTERS} chapters", few, 1))
    return figures


def _starting(label: str, book: Path, target: float) -> list[Figure]:
    say(f"{label}: starting")
    home, empty_home = os.environ["PLAIT_HOME"], book.with_name("empty-home")
    floor, first, again = [], [], []
    for _ in range(STARTS):
        floor.append(start_ms(FLOOR))
        for times_ms, each in (first, empty_home), (again, home):
            os.environ["PLAIT_HOME"] = str(each)
            times_ms.append(start_ms([*_PLAIT, "+5", book], _OPENING, "§"))
        shutil.rmtree(empty_home)
    floor_ms = statistics.median(floor)
    return [
        Figure(
            f"{label}: first paint and key, {when}", "ms", statistics.median(times), "floor", floor_ms, target
        )
        for when, times in (("never seen", first), ("with history", again))
    ]


def _typing(label: str, chapter: Path) -> list[Figure]:
    """With the list of chapters open, beside a copy of the chapter opened alone, by turns."""
    say(f"{label}: typing")
    alone = Path(shutil.copy(chapter, chapter.parent.with_name(f"{chapter.parent.name}-alone.txt")))
    delays_ms: dict[Path, list[float]] = {alone: [], chapter.parent: []}
    for seed in range(TYPING_RUNS):
        for path, delays in delays_ms.items():
            with Terminal([*_PLAIT, "+3", path]) as terminal:
                terminal.wait_for("words" if path == alone else label)
                terminal.idle(0.3)
                delays += terminal.type_sentences(KEYS // 2, seed)[1]
    one, many = delays_ms.values()
    return [
        Figure(
            f"{label}: key to screen, {name}",
            "ms",
            percentile(many, percent),
            "one file",
            percentile(one, percent),
            SAME_WITHIN,
        )
        for name, percent in (("median", 50), ("p99", 99))
    ]


def _most_load(folder: Path) -> tuple[int, int]:
    """The most open files and threads while every chapter is searched, and then opened."""
    loads = set()

    def look(_share: float) -> None:
        loads.add((len(os.listdir("/dev/fd")), threading.active_count()))

    with Book.open(folder) as book:
        require(bool(book.search("Call me Ishmael", progress=look)), "search")
        for path in book.paths():
            book.document(path)
            look(1)
    return max(files for files, _ in loads), max(threads for _, threads in loads)


def _run(*command: object) -> None:
    environment = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=environment)


def _commit(folder: Path) -> None:
    if not (folder / ".git").exists():
        _run("git", "init", "-b", "main", folder)
    _run("git", "-C", folder, "add", "-A")
    _run(
        "git",
        "-C",
        folder,
        "-c",
        "user.name=Writer",
        "-c",
        "user.email=w@example.invalid",
        "commit",
        "-m",
        "Write",
    )


def _fork_and_switch(label: str, ours: list[Path], theirs: list[Path]) -> list[Figure]:
    """plait's own start is a command that only lists the forks of one short file."""
    book, git = ours[0].parent, ("git", "-C", theirs[0].parent)
    (note := book.with_name(f"{book.name}.txt")).write_text("A note.\n")
    _run(*_PLAIT, "snapshot", note)
    _run(*_PLAIT, "fork", book, "ending")
    _run(*_PLAIT, "switch", book, "ending")
    _run(*git, "switch", "-c", "ending")
    for path in *ours[-3:], *theirs[-3:]:
        path.write_text(path.read_text("utf-8") + _ENDING, "utf-8")
    _run(*_PLAIT, "snapshot", book)
    _commit(theirs[0].parent)
    times_ms: dict[str, list[float]] = {}
    for number in range(ROUNDS):  # by turns, since a shared machine's speed drifts
        target = "ending" if number % 2 else "main"
        for work, command in {
            "start": (*_PLAIT, "forks", note),
            "fork": (*_PLAIT, "fork", book, f"fork-{number}"),
            "git switch -c": (*git, "switch", "-c", f"fork-{number}"),
            "switch": (*_PLAIT, "switch", book, target),
            "git switch": (*git, "switch", target),
        }.items():
            times_ms.setdefault(work, []).append(timed_ms(_run, *command)[0])
        are_same = all(
            one.read_bytes() == other.read_bytes() for one, other in zip(ours, theirs, strict=True)
        )
        require(are_same and ours[-1].read_text("utf-8").endswith(_ENDING) == bool(number % 2), "switching")
    median_ms = {work: statistics.median(times) for work, times in times_ms.items()}
    return [
        Figure(
            f"{label}: `{work}`",
            "ms",
            median_ms[work],
            f"`{peer}` and plait's start",
            median_ms[peer] + median_ms["start"],
            1,
        )
        for work, peer in (("fork", "git switch -c"), ("switch", "git switch"))
    ]
