"""Opening, browsing and searching the novel after years of revisions."""

import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
from collections import defaultdict
from contextlib import closing
from itertools import product
from pathlib import Path

from benchmarks import revised_novel
from benchmarks.figures import Figure, in_new_process, require, say, timed_ms
from benchmarks.revised_novel import RARE_USES, RARE_WORD, SITTING_VERSIONS
from benchmarks.scale import sized
from benchmarks.screen import FLOOR, start_ms
from benchmarks.terminal import Terminal, peak_memory_mib
from editor import Document
from editor.store.database import MEMO_SUFFIX
from editor.store.packing import unpack

COUNTS = sized((10_000, 100_000), quick=(1_000, 10_000))
MILLION = 1_000_000
RUNS = sized(5, quick=1)
FRAME_MS = 1000 / 60

_PLAIT = sys.executable, "-m", "editor"
_PANEL = "\x14"
_NOTHING_KEPT = "at once, with nothing kept"
_RESTS_S = {_NOTHING_KEPT: 0, "after a rest": 3, "at once": 0}
"""In this order, since the rest is what keeps the rows' gists for the next start."""
_COPIES = sized(10, quick=2)


def measure(folder: Path, *, million: bool = False) -> list[Figure]:
    if not revised_novel.NOVEL.exists():
        say("the novel is absent")
        return []
    counts = (*COUNTS, MILLION) if million else COUNTS
    paths = {count: folder / f"novel{count}.txt" for count in counts}
    databases = {count: revised_novel.place(count, path) for count, path in paths.items()}
    return [
        *_opening(paths),
        *_panel(paths, databases),
        *(figure for count in counts[1:] for figure in _rare_word(count, paths[count], databases[count])),
        _beside_git(paths[COUNTS[-1]], folder),
        _commonest_letter(folder),
    ]


def _opening(paths: dict[int, Path]) -> list[Figure]:
    say("opening")
    times_ms = defaultdict(list)
    for _ in range(3 * RUNS):
        for count, path in paths.items():
            open_ms, doc = timed_ms(Document.open, path)
            with doc:
                require(doc.text() == path.read_bytes().decode("utf-8-sig"), "opening")
            times_ms[count].append(open_ms)
    ms = {count: statistics.median(each) for count, each in times_ms.items()}
    return [
        Figure(
            f"{count:,} versions: open", "ms", ms[count], f"{count // 10:,} versions", ms[count // 10], 1.5
        )
        for count in list(paths)[1:]
    ]


def _panel(paths: dict[int, Path], databases: dict[int, Path]) -> list[Figure]:
    say("the history panel")
    floor, times_ms = [], defaultdict(list)
    for _ in range(RUNS):
        floor.append(start_ms(FLOOR))
        for (when, rest_s), (count, path) in product(_RESTS_S.items(), paths.items()):
            memo = Path(f"{databases[count]}{MEMO_SUFFIX}")
            if when == _NOTHING_KEPT:
                memo.unlink(missing_ok=True)
            elif not rest_s:
                _rest_until_kept(path, memo)
            with Terminal([*_PLAIT, "+1", path]) as terminal:
                terminal.wait_for("Melville")
                terminal.idle(rest_s)
                pressed_ms = terminal.age_ms()
                terminal.send(_PANEL)
                terminal.wait_for("main as of")  # the caption comes with the last row
                times_ms[f"{count:,} versions: ctrl+t {when}"].append(terminal.age_ms() - pressed_ms)
    floor_ms = statistics.median(floor)
    return [
        Figure(work, "ms", statistics.median(each), "floor's start", floor_ms, 0.5)
        for work, each in times_ms.items()
    ]


def _rest_until_kept(path: Path, memo: Path) -> None:
    """On a busy machine, the timed rest may have been too short for that."""

    def are_kept() -> bool:
        return memo.exists() and b'"rows"' in unpack(memo.read_bytes())

    if not are_kept():
        with Terminal([*_PLAIT, "+1", path]) as terminal:
            while not are_kept():
                require(terminal.age_ms() < 60_000, "keeping the rows")
                terminal.idle(0.1)


def _rare_word(count: int, path: Path, database: Path) -> list[Figure]:
    say(f"searching {count:,} versions")
    scans, firsts, searches = [], [], []
    for _ in range(RUNS):
        scan_ms, uses = timed_ms(_scan_bytes, database)
        require(uses >= RARE_USES, "the scan")
        scans.append(scan_ms)
        with Document.open(path) as doc:
            firsts.append(timed_ms(lambda: next(filter(None, doc.scan(RARE_WORD, brief=True))))[0])
        searches.append(_search_ms(path))
    scan_ms, first_ms, search_ms = map(statistics.median, (scans, firsts, searches))
    return [
        Figure(f"{count:,} versions: search for a rare word", "ms", search_ms, "scan as bytes", scan_ms, 3),
        Figure(f"{count:,} versions: its first result", "ms", first_ms, "a frame", FRAME_MS, 2),
    ]


def _search_ms(path: Path) -> float:
    with Document.open(path) as doc:
        search_ms, found = timed_ms(doc.search, RARE_WORD)
    require(len(found) >= RARE_USES and all(RARE_WORD in each.text for each in found), "search")
    return search_ms


def _scan_bytes(database: Path) -> int:
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute("SELECT data FROM blocks UNION ALL SELECT data FROM chunks")
        return sum(unpack(packed).count(RARE_WORD.encode()) for (packed,) in rows)


def _beside_git(path: Path, folder: Path) -> Figure:
    """git gets only the last version of each sitting."""
    work, search_ms = f"{COUNTS[-1]:,} versions: `plait search`, start to end", []
    git, git_ms = ["git", "--git-dir", str(folder / "git")], []
    if has_git := shutil.which("git"):
        say("git")
        subprocess.run([*git, "init", "--quiet", "--bare", "--template="], check=True)
        with (
            Document.open(path) as doc,
            subprocess.Popen([*git, "fast-import", "--quiet"], stdin=subprocess.PIPE) as importer,
        ):
            for second, entry in enumerate(list(doc.log())[::SITTING_VERSIONS][::-1]):
                data = doc.text(entry.id).encode()
                header = f"commit refs/heads/main\ncommitter plait <> {second} +0000\ndata 0\n"
                importer.stdin.write(f"{header}M 644 inline text\ndata {len(data)}\n".encode() + data)
    for _ in range(RUNS):
        for command, times_ms in (
            ([*_PLAIT, "search", path, RARE_WORD], search_ms),
            *[([*git, "log", "--oneline", "-S", RARE_WORD, "main"], git_ms)] * bool(has_git),
        ):
            ms, output = timed_ms(subprocess.check_output, command)
            require(output, "a search")
            times_ms.append(ms)
    peer_ms = statistics.median(git_ms) if git_ms else None
    return Figure(work, "ms", statistics.median(search_ms), "`git log -S`", peer_ms, 1)


def _commonest_letter(folder: Path) -> Figure:
    say("searching for a letter")
    novel, peaks_mib = revised_novel.NOVEL.read_text("utf-8-sig"), []
    for copies in 1, _COPIES:
        path = folder / f"copies{copies}.txt"
        path.write_text("".join(novel.replace(" the ", f" the{copy} ") for copy in range(copies)))
        Document.open(path).close()
        peaks_mib.append(in_new_process(_peak_of_search_mib, path))
    work = f"{1.2 * _COPIES:g} MB: peak memory, search for “e”"
    return Figure(work, "MiB", peaks_mib[1], "1.2 MB", peaks_mib[0], 3)


def _peak_of_search_mib(path: Path) -> float:
    with Document.open(path) as doc:
        require(sum(1 for each in doc.scan("e") if each) > 1000, "search")
    return peak_memory_mib(os.getpid())
