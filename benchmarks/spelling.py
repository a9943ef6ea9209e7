"""Spelling beside the `hunspell` program, and typing with the underlines on beside typing with them off.

Run `python -m benchmarks.spelling` with the `bench` extra, `hunspell` and its en_US dictionary. The
misspellings are the list of the codespell project (CC BY-SA 3.0), read from its installed package.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from benchmarks.figures import percentile, require, say
from benchmarks.page import write_tables
from benchmarks.screen import start_ms
from benchmarks.terminal import Terminal
from benchmarks.traces import DATA
from editor import Document

PAGE = Path(__file__).resolve().parents[1] / "docs" / "spelling.md"
HUNSPELL = "hunspell", "-d", "en_US", "-i", "utf-8"
KEYS = 100
KEY_GAP_S = 0.1
"""A quick typist's, which leaves the checker time to start work between keys."""
ROUNDS = 5

Answers = dict[str, list[str]]
"""The suggestions for each word that was flagged."""


def misspellings(count: int, seed: int) -> dict[str, str]:
    """Of those that are one lower-case word, and have one such correction."""
    lines = (files("codespell_lib") / "data" / "dictionary.txt").read_text("utf-8").splitlines()
    pairs = [line.split("->") for line in lines]
    plain = [pair for pair in pairs if all(each.isalpha() and each.islower() for each in pair)]
    return dict(random.Random(seed).sample(plain, count))


def by_hunspell(words: list[str]) -> Answers:
    said = subprocess.check_output([*HUNSPELL, "-a"], input="\n".join(words), encoding="utf-8")
    flagged = [line for line in said.splitlines() if line.startswith(("&", "#"))]
    return {line.split()[1]: line.partition(": ")[2].split(", ") for line in flagged}


def by_plait(words: list[str]) -> Answers:
    with Document.open(None, history=False) as document:
        document.edit((0, 0), (0, 0), "\n".join(words))
        return {each.word: each.suggestions for each in document.spell()}


def _row(name: str, rights: dict[str, str], answers: Answers, alarms: list[str]) -> str:
    def share(places: int) -> str:
        hits = sum(right in answers.get(word, [])[:places] for word, right in rights.items())
        return f"{hits / len(rights):.1%}"

    caught = len(answers) / len(rights)
    return f"| {name} | {caught:.1%} | {share(1)} | {share(3)} | {len(alarms):,} | {len(set(alarms)):,} |"


def accuracy(novel: Path, rights: dict[str, str]) -> str:
    rows = [
        "| checker | flagged | right word first | in the top three | alarms in the novel | different words |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    say("hunspell")
    alarms = subprocess.check_output([*HUNSPELL, "-l", novel], encoding="utf-8").split()
    require(bool(alarms), "hunspell")
    rows.append(_row("`hunspell`", rights, by_hunspell([*rights]), alarms))
    for name, folder in (("the system's", ""), ("its own", str(files("hunspell") / "dictionaries"))):
        say(f"plait, with {name} dictionary")
        os.environ["DICPATH"] = folder
        with Document.open(novel, history=False) as document:
            alarms = [each.word for each in document.spell(suggest=False)]
        rows.append(_row(f"plait, with {name} dictionary", rights, by_plait([*rights]), alarms))
    return "\n".join(rows)


def speed(novel: Path, folder: Path) -> str:
    """In turns, so that both meet the same load."""
    starts: dict[str, list[float]] = {"on": [], "off": []}
    keys: dict[str, list[float]] = {"on": [], "off": []}
    for turn in range(ROUNDS):
        say(f"typing, round {turn + 1}")
        for switch in sorted(starts, reverse=bool(turn % 2)):
            path = folder / f"{switch}-{turn}.txt"
            path.write_bytes(novel.read_bytes())
            os.environ["PLAIT_NO_SPELLING"] = "1" * (switch == "off")
            command = sys.executable, "-m", "editor", f"+{3000 * (turn + 1)}", path
            starts[switch].append(start_ms(command, "the "))
            with Terminal(command) as terminal:
                terminal.wait_for("the ")
                terminal.idle(3)
                keys[switch] += terminal.type_sentences(KEYS, turn, KEY_GAP_S)[1]
    del os.environ["PLAIT_NO_SPELLING"]
    rows = ["| underlines | first paint and key | key to screen, median | p99 |", "|---|--:|--:|--:|"]
    for switch, delays_ms in keys.items():
        rows.append(
            f"| {switch} | {statistics.median(starts[switch]):.0f} ms | {statistics.median(delays_ms):.1f} ms"
            f" | {percentile(delays_ms, 99):.1f} ms |"
        )
    return "\n".join(rows)


def speed_tables(folder: Path) -> dict[str, str]:
    """For `python -m benchmarks`: the table that depends on the machine, if the novel is at hand."""
    novel = DATA / "moby-dick.txt"
    return {"speed": speed(novel, folder)} if novel.exists() else {}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.spelling", description=__doc__)
    parser.add_argument("--only", choices=("accuracy", "speed"))
    parser.add_argument("--novel", type=Path, default=DATA / "moby-dick.txt")
    parser.add_argument("--words", type=int, default=1000, help="how many misspellings to draw")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--write", action="store_true", help="put the tables into docs/spelling.md")
    options, tables = parser.parse_args(), {}
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory(prefix="plait-bench-") as folder:
        os.environ.update(PLAIT_HOME=f"{folder}/home", PLAIT_CONFIG=f"{folder}/config.toml")
        if options.only != "speed":
            tables["accuracy"] = accuracy(options.novel, misspellings(options.words, options.seed))
        if options.only != "accuracy":
            tables["speed"] = speed(options.novel, Path(folder))
    print("\n\n".join(tables.values()))
    if options.write:
        write_tables(PAGE, tables)


if __name__ == "__main__":
    main()
