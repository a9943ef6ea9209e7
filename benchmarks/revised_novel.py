"""The novel with years of revisions behind it, built once and copied for each use.

    python -m benchmarks.revised_novel VERSIONS PATH

puts the novel at PATH, with its history in PLAIT_HOME. Histories are kept in the folder that
PLAIT_BENCH_HISTORIES names, or else built anew each time.
"""

import argparse
import gc
import os
import random
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks.figures import say
from benchmarks.traces import DATA
from editor import Document
from editor.history.rewrite import Rewrite
from editor.rope.pieces import Piece
from editor.store.records import Change

NOVEL = DATA / "moby-dick.txt"
KEPT_VARIABLE = "PLAIT_BENCH_HISTORIES"
RARE_WORD = "zyzzogeton"
RARE_USES = 10
"""So many revisions, evenly spread and the last of them in the last sitting, put the rare word in."""
SITTING_VERSIONS = 300
VERSIONS_PER_SAVE = 50

_WORD = re.compile(r"[A-Za-z]+")
_LEAST_CHARS = 100
_DAY_US = 86_400 * 10**6


def place(version_count: int, path: Path) -> Path:
    """Write the revised novel to `path`, with a copy of its history in PLAIT_HOME. Returns the database."""
    with tempfile.TemporaryDirectory(prefix="plait-bench-") as scratch:
        kept = Path(os.environ.get(KEPT_VARIABLE) or scratch) / str(version_count)
        if not kept.exists():
            _build(version_count, kept)
        shutil.copy(kept / "novel.txt", path)
        with Document.open(path) as doc:
            database = _database_of(doc)
        shutil.copy(kept / "history.db", database)
    Document.open(path).close()  # the history learns which file it now has
    return database


def revisions(pieces: list[Piece], count: int) -> Iterator[tuple[int, Piece]]:
    """Each revision's paragraph, by index, and new text: a word replaced, added or cut.

    The writer stays with a paragraph for 20 revisions on average. The words come from the novel.
    """
    rng, pieces = random.Random(1), list(pieces)
    words = _WORD.findall("".join(piece.text for piece in pieces))
    prose = [index for index, piece in enumerate(pieces) if len(piece.text) >= _LEAST_CHARS]
    rare = {count - 100 - use * (count // RARE_USES) for use in range(RARE_USES)}
    index = prose[0]
    for number in range(count):
        if rng.random() < 0.05:
            index = rng.choice(prose)
        text = new_text = pieces[index].text
        while new_text == text:
            space = text.find(" ", rng.randrange(len(text)))
            if word := _WORD.match(text, space + 1):
                new, way = RARE_WORD if number in rare else rng.choice(words), rng.random()
                if way < 0.2 and space >= 0 and number not in rare and len(text) > _LEAST_CHARS:
                    new_text = text[:space] + text[word.end() :] if text[word.end()] == " " else text
                elif way < 0.35:
                    new_text = f"{text[: word.start()]}{new} {text[word.start() :]}"
                else:
                    new_text = text[: word.start()] + new + text[word.end() :]
        pieces[index] = Piece(pieces[index].id, new_text, pieces[index].opens_paragraph)
        yield index, pieces[index]


def _database_of(doc: Document) -> Path:
    return Path(os.environ["PLAIT_HOME"], "documents", f"{doc.history_id}.db")


def _build(version_count: int, kept: Path) -> None:
    say(f"writing {version_count:,} versions")
    kept.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=kept.parent) as scratch,
        mock.patch.dict(os.environ, PLAIT_HOME=f"{scratch}/home"),
    ):
        (made := Path(scratch, "made")).mkdir()
        path = Path(shutil.copyfile(NOVEL, made / "novel.txt"))
        start_us = time.time_ns() // 1000 - (version_count // SITTING_VERSIONS + 1) * _DAY_US
        with mock.patch("time.time_ns", return_value=start_us * 1000):
            doc = Document.open(path)
        with doc:
            gc.disable()
            try:
                _revise(doc, version_count, start_us)
            finally:
                gc.enable()
            doc.save()
            database = _database_of(doc)
        database.rename(made / "history.db")
        made.rename(kept)


def _revise(doc: Document, count: int, start_us: int) -> None:
    """A sitting a day. This makes the versions that typing would, but spares the engine's work."""
    versions, buffer = doc._versions, doc.buffer
    store, key = versions.store, buffer.head_key
    fork_id = versions[key].fork_id
    pieces = [
        piece for extent in store.checkpoints.layout(key).extents for piece in store.runs.pieces(*extent)
    ]
    for number, (index, piece) in enumerate(revisions(pieces, count)):
        day, step = divmod(number, SITTING_VERSIONS)
        time_us = start_us + day * _DAY_US + (step + 1) * 7_654_321
        change = Rewrite([Change(index, index + 1, [piece])], [])
        key = versions.add((key,), "edit", fork_id, buffer.encoding, change, time_us=time_us, author="Herman")
        if number % VERSIONS_PER_SAVE == VERSIONS_PER_SAVE - 1:
            store.labels.add_save(key, time_us)
    buffer.go_to(key)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.revised_novel", description=__doc__)
    parser.add_argument("versions", type=int)
    parser.add_argument("path", type=Path)
    options = parser.parse_args()
    if "PLAIT_HOME" not in os.environ or options.path.exists():
        parser.error("set PLAIT_HOME to a scratch folder, and name a file that does not exist")
    print(place(options.versions, options.path))


if __name__ == "__main__":
    main()
