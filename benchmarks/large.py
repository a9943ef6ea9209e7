"""Merging and splicing in a long text, beside a tenth of it; and an outside edit of a huge one."""

import gc
import os
import shutil
import statistics
import sys
import textwrap
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from benchmarks.figures import Figure, require, say, timed_ms
from benchmarks.prose import OPENING, write_prose
from benchmarks.revised_novel import NOVEL
from benchmarks.scale import sized
from benchmarks.terminal import Terminal
from editor import Document

COPIES = {f"{1.2 * copies:g} MB": copies for copies in (1, sized(10, quick=2))}
RUNS = sized(7, quick=1)
HUGE_BYTES = sized(10**8, quick=3 * 10**7)
_HUGE = f"{HUGE_BYTES // 10**6} MB"
_SAME = "merge, the same paragraph changed"
_HEADING = "CHAPTER 100."

Work = Callable[[Document], bool]
"""Returns whether the answer was right."""


def measure(folder: Path) -> list[Figure]:
    os.environ["PLAIT_HOME"] = str(folder / "home")
    if not NOVEL.exists():
        say(f"there is no novel at {NOVEL}")
        return _outside_edit(folder)
    return [*_following(folder), _rewrapped(folder), *_outside_edit(folder)]


def _following(folder: Path) -> list[Figure]:
    """Each figure is the first such work after an opening."""
    times_ms: dict[tuple[str, str], list[float]] = defaultdict(list)
    works = {label: _forked(folder / f"{copies}.txt", copies) for label, copies in COPIES.items()}
    for _ in range(RUNS):
        for label, copies in COPIES.items():
            for name, work in works[label].items():
                with Document.open(folder / f"{copies}.txt") as doc:
                    doc.fork(f"trial {len(doc.forks())}", at="mine")
                    gc.collect()
                    work_ms, is_right = timed_ms(work, doc)
                require(is_right, name)
                times_ms[name, label].append(work_ms)
    small, big = COPIES
    median_ms = {key: statistics.median(each) for key, each in times_ms.items()}
    first_ms = {label: times_ms[_SAME, label][0] for label in COPIES}
    return [
        *(
            Figure(f"{big}: {name}", "ms", median_ms[name, big], small, median_ms[name, small], 3)
            for name in works[big]
        ),
        Figure(f"{big}: {_SAME}, the first time ever", "ms", first_ms[big], small, first_ms[small], 3),
    ]


def _forked(path: Path, copies: int) -> dict[str, Work]:
    """Forks that each change one paragraph of a chapter near the end."""
    say(f"forking {copies} × the novel")
    text = NOVEL.read_text(encoding="utf-8") * copies
    path.write_text(text, encoding="utf-8")
    with Document.open(path) as doc:
        chapter = [each for each in doc.sections() if each.title.startswith(_HEADING)][-1]
        top, bottom = chapter.first_line, chapter.stop_line
        paragraphs = map(doc.view().paragraph_at, range(top + 10, bottom))
        _, _, line, stop = next(each for each in paragraphs if each.stop_line - each.first_line > 8)
        edits = {
            "mine": (line, "Mine "),
            "apart": (stop, "Theirs "),
            "same": (stop - 2, "Theirs "),
            "longer": (bottom, "One more paragraph.\n\n"),
        }
        for fork, (at, words) in edits.items():
            doc.fork(fork, at="main").edit((at, 0), (at, 0), words)

    def merging(fork: str) -> Work:
        def work(doc: Document) -> bool:
            doc.merge(fork)
            return all(
                doc.lines(at, at + 1)[0].startswith(words) for at, words in (edits["mine"], edits[fork])
            )

        return work

    return {
        "merge, another paragraph changed": merging("apart"),
        _SAME: merging("same"),
        "a paragraph's counterpart": lambda doc: doc.counterpart("same", (line, stop)) == (line, stop),
        "a reworded section's counterpart": lambda doc: (
            doc.counterpart("same", (top, bottom)) == (top, bottom)
        ),
        "a longer section's counterpart": lambda doc: (
            doc.counterpart("longer", (top, bottom + 2)) == (top, bottom)
        ),
    }


def _rewrapped(folder: Path) -> Figure:
    say("comparing a rewrapped novel")
    path = folder / "rewrapped.txt"
    shutil.copy(NOVEL, path)
    Document.open(path).close()
    paragraphs = path.read_text(encoding="utf-8").split("\n\n")
    wrapped = (textwrap.fill(each, 50, break_on_hyphens=False, break_long_words=False) for each in paragraphs)
    path.write_text("\n\n".join(wrapped), encoding="utf-8")
    with Document.open(path) as doc:
        runs = [(timed_ms(doc.compare, "~1"), timed_ms(doc.sections)[0]) for _ in range(RUNS)]
    kinds = [each.kind for each in runs[0][0][1]]
    require(kinds.count("rewrapped") > 0.8 * len(kinds) > 0, "comparing")
    compare_ms, outline_ms = (
        statistics.median(ms for (ms, _), _ in runs),
        statistics.median(ms for _, ms in runs),
    )
    return Figure("1.2 MB: compare, wholly rewrapped", "ms", compare_ms, "its outline", outline_ms)


def _outside_edit(folder: Path) -> list[Figure]:
    """Typing goes on in the middle of the text, from before the edit until it has been merged."""
    say(f"{_HUGE}: an outside edit")
    path, beside, ends = folder / "huge.txt", folder / "huge.new", (b"A new top.\n\n", b"A new end.\n")
    line = write_prose(path, HUGE_BYTES) // 2
    beside.write_bytes(path.read_bytes().join(ends))
    with Terminal([sys.executable, "-m", "editor", f"+{line}", path]) as terminal:
        terminal.wait_for("the ")
        terminal.idle(sized(5, quick=2))
        typed, delays_ms = terminal.type_sentences(10, 0)[0], []
        began_s = time.perf_counter()
        beside.replace(path)
        while b"outside plait" not in terminal.shown:
            require(time.perf_counter() - began_s < 60, "taking in an outside edit")
            words, more_ms = terminal.type_sentences(1, len(typed))
            typed, delays_ms = typed + words, delays_ms + more_ms
        whole_ms = (time.perf_counter() - began_s) * 1000
        require(b"reading an outside edit" in terminal.shown, "the progress")
        written_ns = path.stat().st_mtime_ns
        terminal.send("\x13")
        while path.stat().st_mtime_ns == written_ns:
            require(time.perf_counter() - began_s < 120, "saving")
            terminal.idle(0.1)
        memory_mib = terminal.peak_memory_mib()
    saved = path.read_bytes()
    require(saved.startswith(ends[0] + OPENING.encode()) and saved.endswith(ends[1]), "the outside edit")
    require(typed.encode() in saved, "the typing")
    return [
        Figure(f"{_HUGE}, edited outside: peak memory", "MiB", memory_mib, "the file", HUGE_BYTES / 2**20, 3),
        Figure(
            "the same: key to screen, median", "ms", statistics.median(delays_ms), "a frame", 1000 / 60, 1
        ),
        Figure("the same: the slowest key", "ms", max(delays_ms), "until it is merged", whole_ms),
    ]
