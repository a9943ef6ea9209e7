"""How costs grow with the size of a splice, the length of a history and the number of documents."""

import gc
import os
import random
import sqlite3
import statistics
import time
from contextlib import closing
from pathlib import Path

from benchmarks import known_documents
from benchmarks.figures import Figure, in_new_process, require, say, timed_ms
from benchmarks.prose import OPENING, write_prose
from benchmarks.scale import sized
from benchmarks.terminal import peak_memory_mib
from editor import Document
from editor.ui import gc_policy

SHORT, LONG = sized((10_000, 100_000), quick=(200, 2_000))
WORDINGS = 20
SPLICES = sized(50, quick=10)
MOST_SPLICED = sized(100_000, quick=10_000)


def measure(folder: Path) -> list[Figure]:
    os.environ["PLAIT_HOME"] = str(folder / "home")
    few, many = (_splicing(folder, count) for count in (10, MOST_SPLICED))
    short, long = (in_new_process(_history, folder, count) for count in (SHORT, LONG))
    beside = f"{SHORT:,} versions"
    return [
        Figure(f"splice {MOST_SPLICED:,} paragraphs", "ms", many[0], "10 paragraphs", few[0], 3),
        Figure("the same, bytes added to the log", "B", many[1], "10 paragraphs", few[1], 1),
        *(
            Figure(f"{LONG:,} versions: {work}", unit, long[work], beside, short[work], target)
            for work, unit, target in (
                ("a paragraph's wordings", "ms", 2),
                ("peak memory, visiting them all", "MiB", None),
                ("longest pause while writing them", "ms", None),
            )
        ),
        *known_documents.measure(folder),
    ]


def _log_bytes() -> int:
    total = 0
    for database in Path(os.environ["PLAIT_HOME"]).glob("documents/*.db"):
        with closing(sqlite3.connect(database)) as connection:
            for table in "blocks", "chunks", "pages":
                total += connection.execute(f"SELECT total(length(data)) FROM {table}").fetchone()[0]
    return total


def _splicing(folder: Path, count: int) -> tuple[float, float]:
    """Milliseconds and bytes for one splice of `count` paragraphs, each between other places."""
    say(f"splicing {count:,} paragraphs")
    path = folder / f"splice{count}.txt"
    path.write_text("".join(f"Paragraph {number}.\n\n" for number in range(3 * MOST_SPLICED)))
    Document.open(path).close()
    before, rng, times_ms = _log_bytes(), random.Random(1), []

    def splice(start: int, after: int) -> None:
        lines = doc.lines_of(paragraphs=(start, start + count), at="main")
        doc.splice("main", lines, doc.lines_of(paragraphs=(after, after)))

    with Document.open(path) as doc:
        for attempt in range(SPLICES):
            doc.fork(f"fork{attempt}", at="main")
            start, after = (rng.randrange(MOST_SPLICED, 2 * MOST_SPLICED) for _ in range(2))
            times_ms.append(timed_ms(splice, start, after)[0])
            last = 2 * (after + count - 1)
            require(doc.lines(last, last + 1) == [f"Paragraph {start + count - 1}."], "a splice")
    return statistics.median(times_ms), (_log_bytes() - before) / SPLICES


def _history(folder: Path, count: int) -> dict[str, float]:
    path = folder / f"history{count}.txt"
    found = {"longest pause while writing them": in_new_process(_write_history, path, count)}
    times_ms = []
    for _ in range(7):
        with Document.open(path) as doc:
            wordings_ms, wordings = timed_ms(doc.wordings, 0)
        require(len(wordings) == WORDINGS + 1, "the wordings")
        times_ms.append(wordings_ms)
        gc.collect()
    say(f"visiting {count:,} versions")
    with Document.open(path) as doc:
        visited = sum(doc.lines(0, 40, at=entry.id)[0].startswith(OPENING) for entry in doc.log())
    require(visited == count + 1, "travel")
    found["peak memory, visiting them all"] = peak_memory_mib(os.getpid())
    return found | {"a paragraph's wordings": statistics.median(times_ms)}


def _write_history(path: Path, count: int) -> float:
    """Revise a 1 MB book, a few phrases in one place and then elsewhere. Returns the longest step in ms."""
    say(f"writing {count:,} versions")
    lines, rng = write_prose(path, 10**6), random.Random(1)
    line, longest_s = 2, 0.0
    gc_policy.take_over()  # as the editor does
    with Document.open(path) as doc:
        for number in range(count):
            start_s = time.perf_counter()
            if number % (count // WORDINGS) == 0:
                doc.edit((0, 0), (0, len(doc.lines(0, 1)[0])), f"{OPENING}, wording {number}.")
            else:
                while rng.random() < 0.05 or len(doc.lines(line, line + 1)[0]) < 20:
                    line = rng.randrange(2, lines)
                doc.edit((line, 5), (line, 11), f"{number:06}")
            doc.commit()
            longest_s = max(longest_s, time.perf_counter() - start_s)
        doc.save()
    return longest_s * 1000
