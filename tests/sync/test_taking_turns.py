"""One machine writes at a time, and the files travel beside their history, before it or after."""

import os
import random

import pytest

from tests.document.helpers import replace
from tests.sync.machines import sync_all

SEED_COUNT = int(os.environ.get("PLAIT_SYNC_SEEDS", "3")) // 3


def write(machine, day, rng):
    with machine.writing(rng.choice(["1.md", "2.md"]) if machine.path.is_dir() else None) as document:
        days = [line for line in document.text().split("\n") if line.startswith("Day")]
        luck = rng.random()
        if days and luck < 0.3:
            replace(document, rng.choice(days) + "\n\n", "")
        elif luck < 0.45 and document.entry().kind == "edit":
            document.undo()
        else:
            document.edit((2, 0), (2, 0), f"Day {day} was long, and number {rng.random()} sailed.\n\n")


@pytest.mark.parametrize("seed", range(SEED_COUNT))
@pytest.mark.parametrize("kind", ["pair", "book_pair"])
def test_there_is_never_a_fork_and_the_last_writer_has_the_last_word(request, kind, seed):
    rng, (writer, reader) = random.Random(seed), request.getfixturevalue(kind)
    for day in range(8):
        write(writer, day, rng)
        text, order = writer.text, rng.choice(["history first", "files first", "history a day late"])
        if order != "history a day late":
            writer.sync()
        if order == "history first":
            reader.sync()
        writer.copy_files_to(reader)
        reader.sync()
        assert reader.text == text, (day, order)
        if order == "history a day late":
            write(reader, f"{day}b", rng)
            reader.copy_files_to(writer)
            text = reader.text
            sync_all(writer, reader)
            assert reader.text == writer.text == text, (day, order)
        writer, reader = reader, writer
    sync_all(writer, reader)
    assert list(writer.forks()) == list(reader.forks()) == ["main"] and writer.text == reader.text == text
