"""What it costs to open a new file, as the number of known documents grows."""

import os
import random
import statistics
from pathlib import Path

from benchmarks.figures import Figure, require, say, timed_ms
from benchmarks.scale import sized
from editor import Document
from editor.disk import catalog
from editor.disk.cards import Card, write_card
from editor.disk.sighting import sight

FEW, MANY = 10, sized(10_000, quick=300)
OPENINGS = sized(60, quick=10)


def measure(folder: Path) -> list[Figure]:
    """The known files and the new ones all share a folder and a template, which is the index's worst case."""
    say(f"{MANY:,} documents")
    folder, rng, home = folder.resolve(), random.Random(1), os.environ["PLAIT_HOME"]

    def words(count: int) -> str:
        return " ".join(f"{rng.getrandbits(16):x}" for _ in range(count)) + "\n\n"

    template = words(300)
    for count in FEW, MANY:
        os.environ["PLAIT_HOME"] = str(folder / f"home-{count}")
        (folder / f"notes-{count}").mkdir()
        with catalog.locked() as listed:
            for number in range(count):
                (path := folder / f"notes-{count}" / f"{number}.md").write_text(template + words(60))
                write_card(Card(catalog.new_database(), str(path), sight(str(path))))
            listed.index.rebuild()
    times_ms: dict[int, list[float]] = {FEW: [], MANY: []}
    for number in range(OPENINGS):  # by turns, since a shared machine's speed drifts
        for count, found in times_ms.items():
            os.environ["PLAIT_HOME"] = str(folder / f"home-{count}")
            path = folder / f"notes-{count}" / f"{rng.randrange(count)}-{number}.md"
            path.write_text(template + words(60))
            open_ms, doc = timed_ms(Document.open, path)
            found.append(open_ms)
            with doc:
                require(doc.keeps_history and not doc.poll(), "opening a new file")
            Document.forget(path)
    os.environ["PLAIT_HOME"] = home
    few_ms, many_ms = map(statistics.median, times_ms.values())
    return [
        Figure(f"{MANY:,} known documents: open a new file", "ms", many_ms, f"{FEW} documents", few_ms, 2)
    ]
