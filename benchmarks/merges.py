"""How real three-way merges of prose come out, against git's verdict and what the authors committed.

Run `python -m benchmarks.merges [FILE]`; `--show` prints each clean merge that differs from the authors'.
"""

import argparse
import json
import lzma
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from editor.diff.merge.markers import merge_texts
from editor.diff.unified import unified_diff
from editor.markup.registry import named

DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "merges.jsonl.xz"
OUTCOMES = ("equal", "same words", "different", "conflict")


def read_merges(path: Path) -> list[dict[str, str]]:
    with lzma.open(path, "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def judge(case: dict[str, str]) -> tuple[str, str]:
    """One of `OUTCOMES`, and the merged text."""
    text, conflict_count = merge_texts(case["base"], case["ours"], case["theirs"], markup=named("markdown"))
    if conflict_count:
        return "conflict", text
    if text == case["result"]:
        return "equal", text
    return "same words" if text.split() == case["result"].split() else "different", text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", nargs="?", type=Path, default=DEFAULT_DATA, help="merges, as JSON lines in xz"
    )
    parser.add_argument("--show", action="store_true", help="print how clean merges differ from the authors'")
    arguments = parser.parse_args()
    if not arguments.data.is_file():
        print(f"Skipped: there are no merges at {arguments.data}")
        return
    counts: Counter[tuple[str, str]] = Counter()
    seconds = []
    for case in read_merges(arguments.data):
        started = time.process_time()
        outcome, text = judge(case)
        seconds.append(time.process_time() - started)
        counts[case["git"], outcome] += 1
        if arguments.show and outcome in ("same words", "different"):
            labels = f"{case['id']} authors", f"{case['id']} plait ({outcome})"
            sys.stdout.writelines(unified_diff(case["result"], text, *labels, context_lines=1))
    print(f"{'git':10}" + "".join(f"{outcome:>12}" for outcome in OUTCOMES))
    for verdict in ("clean", "conflict"):
        print(f"{verdict:10}" + "".join(f"{counts[verdict, outcome]:12}" for outcome in OUTCOMES))
    median_ms, most_ms = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"Median {median_ms:.0f} ms of CPU a merge, at most {most_ms:.0f} ms.")


if __name__ == "__main__":
    main()
