"""What a sync costs as the history grows, with nothing new, and after a year of them."""

import os
import random
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from benchmarks.figures import Figure, folder_kb, require, say, timed_ms
from benchmarks.prose import write_prose
from benchmarks.scale import sized
from editor import Document
from editor.sync.compaction import MOST_SEGMENTS

SHORT, LONG = sized((1_000, 100_000), quick=(100, 1_000))
ROUNDS = sized(31, quick=3)
DAYS, PERIOD = sized((365, "a year"), quick=(7, "a week"))
VERSIONS_A_DAY = 40

_PLAIT = sys.executable, "-m", "editor"


class _Machine:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        self.home, self.path = folder / "home", folder / "novel.txt"

    def open(self) -> Document:
        os.environ["PLAIT_HOME"] = str(self.home)
        return Document.open(self.path)


def measure(folder: Path) -> list[Figure]:
    os.environ.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_NOSYSTEM="1")
    figures = _one_new_version(folder) + _year(folder / "year", through_git=False)
    if shutil.which("git"):
        figures += _nothing_new(folder / "idle") + _year(folder / "git year", through_git=True)
    return figures


def _revise(doc: Document, count: int, rng: random.Random) -> None:
    """A few phrases in one place, and then elsewhere."""
    line = 0
    for _ in range(count):
        while rng.random() < 0.05 or len(doc.lines(line, line + 1)[0]) < 20:
            line = rng.randrange(2, doc.buffer.line_count)
        doc.edit((line, 5), (line, 11), f"{rng.randrange(10**6):06}")
        doc.commit()
    doc.save()


def _one_new_version(folder: Path) -> list[Figure]:
    """Between two open documents, as in the editor, through a folder. The two lengths take turns."""
    rng, pairs = random.Random(1), {}
    for count in SHORT, LONG:
        say(f"writing and syncing {count:,} versions")
        machines = [_Machine(folder / f"{name} {count}") for name in ("desktop", "laptop")]
        write_prose(machines[0].path, 10**6)
        with machines[0].open() as doc:
            _revise(doc, count, rng)
        for machine in machines:
            with machine.open() as doc:
                doc.sync(folder / f"remote {count}")
        pairs[count] = machines
    opened = {count: [machine.open() for machine in pair] for count, pair in pairs.items()}
    samples: dict[tuple[int, int], list[float]] = {}
    for _ in range(ROUNDS):
        for count, docs in opened.items():
            os.environ["PLAIT_HOME"] = str(pairs[count][0].home)
            _revise(docs[0], 1, rng)
            for side, doc in enumerate(docs):
                os.environ["PLAIT_HOME"] = str(pairs[count][side].home)
                sync_ms, done = timed_ms(doc.sync)
                require((done.sent_versions, done.received_versions) == (1 - side, side), "sync")
                samples.setdefault((count, side), []).append(sync_ms)
    for count, docs in opened.items():
        require(len({machine.path.read_bytes() for machine in pairs[count]}) == 1, "the synced file")
        for doc in docs:
            doc.close()
    mean_ms = {key: statistics.mean(each) for key, each in samples.items()}
    return [
        Figure(
            f"{LONG:,} versions: {work}",
            "ms",
            mean_ms[LONG, side],
            f"{SHORT:,} versions",
            mean_ms[SHORT, side],
            2,
        )
        for side, work in enumerate(("send one more", "take in one more"))
    ]


def _nothing_new(folder: Path) -> list[Figure]:
    say("nothing new")
    machine, remote, clone = _Machine(folder), folder / "remote.git", folder / "clone"
    _run("git", "init", "-q", "--bare", remote)
    _run("git", "clone", "-q", remote, clone)
    _run(
        "git",
        "-C",
        clone,
        "-c",
        "user.name=a",
        "-c",
        "user.email=a@example.invalid",
        "commit",
        "--allow-empty",
        "-m",
        "a",
    )
    _run("git", "-C", clone, "push", "-q", "origin", "HEAD")
    write_prose(machine.path, 10**5)
    with machine.open() as doc:
        _revise(doc, SHORT, random.Random(1))
        doc.sync(remote)
    commands = (
        (*_PLAIT, "sync", machine.path),
        ("git", "-C", clone, "fetch"),
        (*_PLAIT, "forks", machine.path),
    )
    rounds = [[timed_ms(_run, *command)[0] for command in commands] for _ in range(ROUNDS)]
    ours, fetch, start = map(statistics.median, zip(*rounds, strict=True))
    return [
        Figure(
            "`plait sync` through git, nothing new",
            "ms",
            ours,
            "`git fetch` and plait's start",
            fetch + start,
            1,
        )
    ]


def _year(folder: Path, *, through_git: bool) -> list[Figure]:
    """Two machines write on alternate days. Each syncs before and after."""
    say(f"{PERIOD} through {'git' if through_git else 'a folder'}")
    machines, remote, rng = (
        [_Machine(folder / name) for name in ("desktop", "laptop")],
        folder / "remote",
        random.Random(1),
    )
    if through_git:
        _run("git", "init", "-q", "--bare", "--template=", remote)
    write_prose(machines[0].path, 3 * 10**5)
    most_files = 0
    for day in range(DAYS):
        with machines[day % 2].open() as doc:
            doc.sync(remote)
            _revise(doc, VERSIONS_A_DAY, rng)
            doc.sync()
            require([fork.name for fork in doc.forks()] == ["main"], "taking turns")
        most_files = max(most_files, len(list(remote.rglob("*.segment"))))
    with machines[0].open() as doc:
        doc.export_bundle(folder / "bundle")
    history_kb, bundle_kb = folder_kb(machines[0].home), (folder / "bundle").stat().st_size / 1000
    if not through_git:
        return [
            Figure(
                f"{PERIOD} of daily syncs: the folder", "KB", folder_kb(remote), "the history", history_kb, 2
            ),
            Figure("the same", "KB", folder_kb(remote), "its bundle", bundle_kb, 2),
            Figure("the same: most files on any day", "", most_files, "the bound", MOST_SEGMENTS, 1),
        ]
    loose_kb = folder_kb(remote)
    _run("git", "-C", remote, "gc", "-q", "--prune=now")
    return [
        Figure(f"{PERIOD} of daily syncs: the git repository", "KB", loose_kb, "the history", history_kb, 2),
        Figure("the same, after `git gc --prune=now`", "KB", folder_kb(remote), "the history", history_kb, 2),
    ]


def _run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
