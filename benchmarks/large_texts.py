"""Merging and splicing in a long text, beside a tenth of it; and an outside edit of a huge one."""

import gc
import os
import shutil
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from benchmarks.figures import Figure, require, say, timed_ms
from benchmarks.revised_novel import NOVEL
from editor import Document

COPIES = {"1.2 MB": 1, "12 MB": 10}
RUNS = 7
_HEADING = "CHAPTER 100. Leg and Arm."

Work = Callable[[Document], bool]
"""Returns whether the answer was right."""


def measure(folder: Path) -> list[Figure]:
    os.environ["PLAIT_HOME"] = str(folder / "home")
    if not NOVEL.exists():
        say(f"there is no novel at {NOVEL}")
        return []
    return [*_following(folder), _rewrapped(folder)]


def _following(folder: Path) -> list[Figure]:
    """Each figure is the first such work after an opening."""
    times_ms: dict[tuple[str, str], list[float]] = defaultdict(list)
    works = {label: _forked(folder / f"{copies}.txt", copies) for label, copies in COPIES.items()}
    for run in range(RUNS + 1):
        for label, copies in COPIES.items():
            for name, work in works[label].items():
                with Document.open(folder / f"{copies}.txt") as doc:
                    doc.fork(f"trial {len(doc.forks())}", at="mine")
                    gc.collect()
                    work_ms, is_right = timed_ms(work, doc)
                require(is_right, name)
                times_ms[name, label] += [work_ms] if run else []
    small, big = COPIES
    median_ms = {key: statistics.median(each) for key, each in times_ms.items()}
    return [
        Figure(f"{big}: {name}", "ms", median_ms[name, big], small, median_ms[name, small], 3)
        for name in works[big]
    ]


def _forked(path: Path, copies: int) -> dict[str, Work]:
    """Forks that each change one paragraph of a chapter near the end."""
    say(f"forking {copies} × the novel")
    text = NOVEL.read_text(encoding="utf-8") * copies
    path.write_text(text, encoding="utf-8")
    with Document.open(path) as doc:
        chapter = [each for each in doc.sections() if each.title.startswith(_HEADING[:12])][-1]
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
        "merge, the same paragraph changed": merging("same"),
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
        runs = [timed_ms(doc.compare, "~1") for _ in range(RUNS)]
    kinds = [each.kind for each in runs[0][1]]
    require(kinds.count("rewrapped") > 0.8 * len(kinds) > 0, "comparing")
    return Figure(
        "1.2 MB: compare, wholly rewrapped", "ms", statistics.median(ms for ms, _ in runs), "", None
    )
