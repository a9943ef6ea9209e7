"""Starting and typing in a real terminal, beside a minimal Textual app, TextArea and Vim."""

import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.figures import Figure, percentile, require, say, timed_ms
from benchmarks.prose import OPENING, write_prose
from benchmarks.scale import sized
from benchmarks.terminal import Terminal

SIZES = sized({"100 KB": 10**5, "10 MB": 10**7, "100 MB": 10**8}, quick={"100 KB": 10**5})
START_TARGETS = {"100 KB": (1.5, 1.5), "100 MB": (2, 2.5)}
"""Never seen, and with history."""
MEMORY_TARGETS = {"100 MB": 2}
KEYS = sized(300, quick=20)
STARTS = sized(7, quick=2)

_PLAIT = sys.executable, "-m", "editor"
_PEERS = sys.executable, str(Path(__file__).with_name("textual_peers.py"))
FLOOR = (*_PEERS, "floor")
_SAVE, _PANEL, _BACK_TO_TEXT = "\x13", "\x14", "\t"


def measure(folder: Path) -> list[Figure]:
    figures = []
    for label, size_bytes in SIZES.items():
        path = folder / "prose.txt"
        lines = write_prose(path, size_bytes)
        figures += _starting(label, path, folder / "home")
        figures += _typing(label, path, lines)
        if size_bytes == min(SIZES.values()):
            figures.append(_subcommand(path))
        shutil.rmtree(folder / "home")
    return figures


def start_ms(command: Sequence[object], opening: str = OPENING, key: str = "Q") -> float:
    """From launch until the text is painted and a key typed after that has been shown."""
    with Terminal(command) as terminal:
        terminal.wait_for(opening)
        terminal.send(key)
        terminal.wait_for(key)
        return terminal.age_ms()


def _starting(label: str, path: Path, home: Path) -> list[Figure]:
    say(f"{label}: starting")
    os.environ["PLAIT_HOME"] = str(home)
    floor, first, again = [], [], []
    for _ in range(STARTS):
        shutil.rmtree(home, ignore_errors=True)
        floor.append(start_ms(FLOOR))
        first.append(start_ms([*_PLAIT, path]))
        again.append(start_ms([*_PLAIT, path]))
    shutil.rmtree(home)
    floor_ms, targets = statistics.median(floor), START_TARGETS.get(label, (None, None))
    return [
        Figure(
            f"{label}: first paint and key, {when}", "ms", statistics.median(times), "floor", floor_ms, target
        )
        for when, times, target in zip(("never seen", "with history"), (first, again), targets, strict=True)
    ]


def _typing(label: str, path: Path, lines: int) -> list[Figure]:
    """The worst of six runs, beside the floor measured between them."""
    medians, tails, floor, memory_mib = [], [], [], []
    for place, line in ("top", 2), ("middle", lines // 2), ("end", lines + 1):
        with Terminal(FLOOR) as terminal:
            terminal.wait_for(OPENING)
            floor += terminal.type_sentences(KEYS, line)[1]
        for has_panel in False, True:
            with Terminal([*_PLAIT, f"+{line}", path]) as terminal:
                terminal.wait_for("the ")
                if has_panel:
                    terminal.send(_PANEL)
                    terminal.wait_for("●")
                    terminal.send(_BACK_TO_TEXT)
                terminal.idle(0.3)
                typed, delays_ms = terminal.type_sentences(KEYS, line + has_panel)
                memory_mib.append(terminal.peak_memory_mib())
                written_ns = path.stat().st_mtime_ns
                terminal.send(_SAVE)
                while path.stat().st_mtime_ns == written_ns:
                    terminal.idle(0.1)
            require(typed.encode() in path.read_bytes(), "plait's typing")
            medians.append(statistics.median(delays_ms))
            tails.append(percentile(delays_ms, 99))
            say(f"{label}: {place}, panel {has_panel}: median {medians[-1]:.2f} ms, p99 {tails[-1]:.2f} ms")
    figures = [
        Figure(f"{label}: key to screen, median", "ms", max(medians), "floor", statistics.median(floor), 1.5),
        Figure(f"{label}: key to screen, p99", "ms", max(tails), "floor", percentile(floor, 99), 2),
        Figure(f"{label}: key to screen, median", "ms", max(medians), "TextArea", _text_area_ms(label, path)),
    ]
    if SIZES[label] == max(SIZES.values()):
        vim_mib, target = _vim_memory_mib(path), MEMORY_TARGETS.get(label)
        figures.append(Figure(f"{label}: peak memory", "MiB", max(memory_mib), "Vim", vim_mib, target))
    return figures


def _text_area_ms(label: str, path: Path) -> float | None:
    say(f"{label}: TextArea")
    try:
        with Terminal([*_PEERS, "textarea", path]) as terminal:
            terminal.wait_for(OPENING)
            return statistics.median(terminal.type_sentences(20, 0)[1])
    except TimeoutError:
        say("TextArea showed nothing for a minute, and is left out")
        return None


def _vim_memory_mib(path: Path) -> float | None:
    if not shutil.which("vim"):
        say("Vim is absent")
        return None
    with Terminal(["vim", "-Nnu", "NONE", "-i", "NONE", path]) as terminal:
        terminal.wait_for(OPENING)
        terminal.send("iQ")
        terminal.wait_for("Q")
        return terminal.peak_memory_mib()


def _subcommand(path: Path) -> Figure:
    floor, shows = [], []
    for _ in range(STARTS):
        floor.append(start_ms(FLOOR))
        show_ms, shown = timed_ms(subprocess.check_output, [*_PLAIT, "show", path])
        require(shown == path.read_bytes(), "plait show")
        shows.append(show_ms)
    return Figure(
        "`plait show`, start to end", "ms", statistics.median(shows), "floor", statistics.median(floor), 0.5
    )
