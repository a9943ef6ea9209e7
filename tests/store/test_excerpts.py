"""Excerpts only save time: the text is the same with them, without them, and when they are damaged."""

import random

import pytest

from editor import Document
from editor.store import checkpoints, excerpts
from editor.store.packing import pack, unpack
from tests.repair.helpers import execute

PARAGRAPHS = 40


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "SCATTERED_BLOCKS", 4)
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 4)
    monkeypatch.setattr(excerpts, "_ROW_RUNS", 6)
    path = tmp_path / "book.md"
    path.write_text("".join(f"Paragraph {number}.\n\n" for number in range(PARAGRAPHS)))
    revise(path, random.Random(0))
    return path


def revise(path, rng):
    with Document.open(path) as doc:
        for _ in range(30):
            line = 2 * rng.randrange(PARAGRAPHS)
            doc.edit((line, 0), (line, 0), rng.choice(["secret ", "é\udc80 ", "One.\n\nTwo "]))
            doc.commit()
            doc._versions.store.log.close_block()
        doc.save()


def stored(path):
    return execute(path, "SELECT key, data FROM pages WHERE key > 0")


def assert_reads_as_the_file(path):
    with Document.open(path) as doc:
        assert doc.keeps_history
        assert doc.text() == path.read_text(errors="surrogateescape")
        return sum(key > 0 for key in doc._versions.store.log._held)


def test_a_text_is_read_from_few_blocks_and_old_excerpts_do_not_pile_up(path):
    rng = random.Random(1)
    for _ in range(8):
        revise(path, rng)
        assert assert_reads_as_the_file(path) <= 8
        with Document.open(path) as doc:
            copied = sum(len(excerpts.lines_by_version(packed)) for _, packed in stored(path))
            assert 0 < copied <= 2 * doc.buffer.piece_count
    assert Document.check(path).problems == []


@pytest.mark.parametrize("damage", ["zeroblob(30)", "7", "substr(data, 1, 40)"])
def test_damaged_excerpts_are_passed_over_and_made_again(path, damage):
    execute(path, f"UPDATE pages SET data = {damage} WHERE key > 0")
    assert assert_reads_as_the_file(path) > 8
    assert assert_reads_as_the_file(path) <= 8
    assert Document.check(path).problems == []


def test_check_finds_an_excerpt_that_differs_from_the_log(path):
    key, packed = stored(path)[0]
    altered = pack(key, unpack(packed).replace(b"\\n", b"!\\n"))
    execute(path, "UPDATE pages SET data = ? WHERE key = ?", (altered, key))
    assert Document.check(path).problems == ["an excerpt disagrees with the log"]
    assert_reads_as_the_file(path)


def test_what_is_forgotten_leaves_the_excerpts(path):
    assert any(b"secret" in unpack(packed) for _, packed in stored(path))
    Document.forget(path, text="secret")
    assert_reads_as_the_file(path)
    assert not any(b"secret" in unpack(packed) for _, packed in stored(path))
