"""Recording real typing, then opening, travelling and forking its history."""

import gc
import os
import random
import statistics
from pathlib import Path

from benchmarks import peers
from benchmarks.figures import Figure, folder_kb, require, say, timed_ms
from benchmarks.peers import SCREEN_LINES, Visits
from benchmarks.scale import sized
from benchmarks.traces import Trace, load_trace
from editor import Document

VISITS = sized(200, quick=20)
REPLAYS = sized(7, quick=1)
MOST_BURSTS = sized(None, quick=2_000)


def measure(trace_path: Path, folder: Path) -> list[Figure]:
    if not trace_path.exists():
        say(f"the trace {trace_path.name} is absent; give one with --trace")
        return []
    say(f"reading {trace_path.name}")
    whole = load_trace(trace_path)
    trace = whole._replace(bursts=whole.bursts[:MOST_BURSTS])
    chosen = random.Random(1).sample(range(len(trace.bursts)), min(VISITS, len(trace.bursts)))
    visits: Visits = dict.fromkeys(chosen, [])  # noqa: RUF024 (each is replaced)
    final_text = trace.start_text
    for index, final_text in enumerate(trace.texts()):
        if index in visits:
            visits[index] = final_text.split("\n")[:SCREEN_LINES]
    gc.freeze()  # the trace is the harness's own, and should not slow anyone's garbage collection
    say("replaying")
    replays_ms: list[tuple[float, float]] = []
    for attempt in range(REPLAYS):  # by turns, since a shared machine's speed drifts
        os.environ["PLAIT_HOME"] = str(home := folder / f"home{attempt}")
        our_ms, ids = timed_ms(replay, trace, folder / "trace.md")
        gc.collect()
        loro_ms, frontiers = timed_ms(peers.replay_in_loro, trace, folder)
        replays_ms.append((our_ms, loro_ms))
    keystrokes = sum(map(len, trace.bursts))
    our_us, loro_us = (statistics.median(each) * 1000 / keystrokes for each in zip(*replays_ms, strict=True))
    ours = {"disk_kb": folder_kb(home)} | _measure_plait(folder / "trace.md", ids, visits, final_text)
    loro = peers.measure_loro(frontiers, visits, final_text, folder)
    vim = peers.measure_vim(trace, visits, folder)
    git = peers.measure_git(trace, final_text, folder)
    gc.unfreeze()
    figures = [
        Figure(
            "jump to a loaded version, read 40 lines", "ms", ours["jump_ms"], "Vim", vim.get("jump_ms"), 0.5
        ),
        Figure("the same, first visit", "ms", ours["visit_ms"], "Loro", loro.get("visit_ms"), 0.5),
        Figure("fork at a loaded version", "ms", ours["fork_ms"], "Loro", loro.get("fork_ms"), 0.02),
        Figure("open with the history", "ms", ours["open_ms"], "Vim", vim.get("open_ms"), 0.25),
        Figure("history on disk", "KB", ours["disk_kb"], "Loro", loro.get("disk_kb"), 3),
        Figure("history on disk", "KB", ours["disk_kb"], "git", git.get("disk_kb")),
        Figure("history on disk", "KB", ours["disk_kb"], "Vim", vim.get("disk_kb")),
        Figure("replay, a keystroke", "µs", our_us, "Loro", loro_us if loro else None, 10),
    ]
    part = "" if trace == whole else f"first {len(trace.bursts):,} bursts: "
    return [each._replace(work=part + each.work) for each in figures]


def replay(trace: Trace, path: Path) -> list[str]:
    """Type the trace into a file, one version a burst, and return the versions' ids."""
    path.write_bytes(trace.start_text.encode())
    ids = []
    with Document.open(path) as doc:
        for burst in trace.bursts:
            for _, _, inserted, start, end in burst:
                doc.edit(start, end, inserted)
            ids.append(doc.commit())
        doc.save()
    return ids


def _measure_plait(path: Path, ids: list[str], visits: Visits, final_text: str) -> dict[str, float]:
    say("plait")
    found = {}
    opens = []
    for _ in range(5):
        open_ms, doc = timed_ms(Document.open, path)
        with doc:
            require(doc.text() == final_text, "plait's replay")
        opens.append(open_ms)
    with Document.open(path) as doc:
        for name in "visit_ms", "jump_ms":
            reads = [timed_ms(doc.lines, 0, SCREEN_LINES, ids[index]) for index in visits]
            require([screen for _, screen in reads] == list(visits.values()), "plait's travel")
            found[name] = statistics.median(ms for ms, _ in reads)
        forks = [timed_ms(doc.fork, f"fork{index}", ids[index]) for index in visits]
        require([fork.lines(0, SCREEN_LINES) for _, fork in forks] == list(visits.values()), "plait's fork")
    return found | {"open_ms": statistics.median(opens), "fork_ms": statistics.median(ms for ms, _ in forks)}
