import random
import shutil

import pytest

from editor import BadRequest, Document, HistoryError
from editor.repair.check.salvage import LOST_TEXT
from editor.repair.swap import find_history
from editor.store import checkpoints
from editor.store.database import PAGE_BYTES
from tests.document.helpers import opened, replace
from tests.repair.helpers import (
    BOOK,
    act_at_random,
    execute,
    files_under,
    heads,
    records,
    texts,
    texts_of,
    write_story,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.md"


def repaired(path):
    """Check a damaged history, and see that the original is kept and the new one is sound."""
    damaged = find_history(path).read_bytes()
    report = Document.check(path)
    assert report.problems and report.damaged_original.read_bytes() == damaged
    assert Document.check(path).is_sound
    return report


def test_a_sound_history_is_untouched(path, plait_home):
    versions = write_story(path)
    before = files_under(plait_home)
    report = Document.check(path)
    assert (report.is_sound, report.sound_versions, report.damaged_original) == (True, len(versions), None)
    assert files_under(plait_home) == before


@pytest.mark.parametrize("seed", range(4))
def test_whatever_the_editor_writes_is_sound(path, monkeypatch, seed):
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 5)
    monkeypatch.setattr(checkpoints, "PAGE_SPANS", 8)
    monkeypatch.setattr("editor.store.chunks.CHUNK_BYTES", 40)
    rng = random.Random(seed)
    words = ["word ", "é", "\n", "\r\n", "\r", "\n\n", "\udcff", " "]
    path.write_bytes(
        "".join(rng.choices(words, [9, 9, 2, 1, 1, 4, 1, 1], k=400)).encode(errors="surrogateescape")
    )
    with Document.open(path, encoding="utf-8") as doc:
        for _ in range(80):
            act_at_random(doc, rng, words)
        assert doc.export_bundle(path.with_suffix(".plait")) == len(records(doc))
    assert Document.check(path).problems == []


def test_refusals_leave_all_as_it_was(path, plait_home):
    path.write_text(BOOK)
    with pytest.raises(BadRequest, match="no history"):
        Document.check(path)
    with Document.open(path), pytest.raises(HistoryError, match="in use"):
        Document.check(path)
    execute(path, "PRAGMA user_version = 7")
    before = files_under(plait_home)
    with pytest.raises(HistoryError, match="format 7"):
        Document.check(path)
    assert files_under(plait_home) == before


@pytest.mark.parametrize(
    "harm",
    [
        "DELETE FROM pages",
        "UPDATE pages SET data = zeroblob(30)",
        "UPDATE checkpoints SET page = (SELECT min(page) FROM checkpoints)",
        "INSERT INTO checkpoints VALUES (5, -5)",
        "DELETE FROM mentions",
        "DROP TABLE chunk_mentions",
        "UPDATE blocks SET count = count + 1",
        "UPDATE blocks SET last_order = 'x'",
        "UPDATE forks SET head = head + 4096",
        "UPDATE saves SET version = 9",
        "UPDATE notes SET json = '[' WHERE key = 'file'",
        "DELETE FROM forks",
        "ALTER TABLE names RENAME COLUMN version TO verzion",
        "PRAGMA application_id = 3",
    ],
)
def test_what_is_derived_or_only_a_label_costs_no_version(path, harm):
    versions = write_story(path)
    execute(path, harm)
    report = repaired(path)
    assert (report.sound_versions, report.salvaged_versions) == (len(versions), 0)
    with Document.open(path) as doc:
        assert (texts(doc), doc.text(), doc.text(at="draft")) == (versions, path.read_text(), BOOK)


@pytest.mark.parametrize("destroyed_bytes", [16, 100, PAGE_BYTES])
def test_a_destroyed_header_or_schema_costs_nothing(path, destroyed_bytes):
    rng = random.Random(1)
    path.write_text("".join(f"{rng.random()}\n\n" for _ in range(3000)))
    with Document.open(path) as doc:
        for number in range(100):
            doc.fork(f"fork {number}")
            doc.edit((number, 0), (number, 0), "Word ")
        doc.name("last")
        before = texts(doc), heads(doc), doc.resolve("last")
    with open(find_history(path), "r+b") as database:
        database.write(rng.randbytes(destroyed_bytes))
    assert repaired(path).lost_versions == 0
    with Document.open(path) as doc:
        assert (texts(doc), heads(doc), doc.resolve("last")) == before


def test_no_flaw_in_the_header_outlasts_a_check(path):
    opened(path, BOOK).close()
    database = find_history(path)
    data = database.read_bytes()
    for offset in *range(16, 60), *range(64, 72), *range(92, 108):
        database.write_bytes(data[:offset] + bytes([data[offset] ^ 0x10]) + data[offset + 1 :])
        assert Document.check(path).sound_versions == 1, offset
        with Document.open(path) as doc:
            replace(doc, "First", "New")
            doc.flush()
            assert doc.keeps_history, offset


def test_a_journal_that_was_never_folded_in_is_salvaged_too(path):
    opened(path, BOOK).close()
    database = find_history(path)
    with Document.open(path) as doc:
        replace(doc, "First", "Late")
        doc.flush()
        image = {each: each.read_bytes() for each in (database, database.with_suffix(".db-wal"))}
    for each, data in image.items():
        each.write_bytes(data)
    assert Document.check(path).sound_versions == 2
    database.write_bytes(bytes(PAGE_BYTES) + image[database][PAGE_BYTES:])
    assert repaired(path).sound_versions == 2


def test_versions_after_a_lost_block_come_back_from_a_checkpoint(path, tmp_path):
    versions = write_story(path, 300)
    with Document.open(path) as doc:
        doc.export_bundle(tmp_path / "backup")
        replace(doc, "Second", "Unsaved")
        unsaved = doc.text()
    execute(path, "DELETE FROM blocks WHERE block = (SELECT block FROM blocks ORDER BY rowid LIMIT 1, 1)")
    report = repaired(path)
    assert report.sound_versions == 64 and 64 <= report.lost_versions < 128
    assert sum(report[2:4]) + 64 == len(versions) + 1
    with Document.open(path) as doc:
        for version in records(doc):
            assert doc.text(at=version.id) == versions.get(
                version.note.get("salvaged_from", version.id), unsaved
            )
        assert doc.text() == unsaved
        doc.import_bundle(tmp_path / "backup")
        assert texts(doc).items() >= versions.items()


def test_a_lost_chunk_costs_only_its_own_paragraphs(path):
    versions = write_story(path, 5)
    execute(path, "UPDATE chunks SET data = zeroblob(9)")
    report = repaired(path)
    assert (report.salvaged_versions, report.lost_versions, report.lost_paragraphs) == (len(versions), 0, 5)
    with Document.open(path) as doc:
        assert doc.text() == path.read_text() == list(versions.values())[-1]
        assert doc.text(at="bolder") == LOST_TEXT * 4 + "A bold matter.\n"


def test_with_nothing_left_the_history_begins_again(path):
    write_story(path, 1)
    find_history(path).write_bytes(b"rubbish" * 999)
    assert repaired(path).sound_versions == 0
    assert list(texts_of(path).values()) == [path.read_text()]


def test_any_damage_to_the_bytes_leaves_a_text_that_saves_and_a_history_that_can_be_repaired(
    path, plait_home
):
    versions = write_story(path)
    text, database = path.read_text(), find_history(path)
    shutil.copytree(plait_home, sound := plait_home.with_name("sound"))
    data, found = database.read_bytes(), 0
    used = [offset for offset, byte in enumerate(data) if byte and offset not in range(60, 64)]
    for seed in range(40):
        rng = random.Random(seed)
        shutil.rmtree(plait_home)
        shutil.copytree(sound, plait_home)
        path.write_text(text)
        damaged = bytearray(data[: rng.randrange(len(data))] if seed % 10 == 0 else data)
        for offset in rng.sample(used, rng.choice([1, 5, 30]) if seed % 10 else 0):
            damaged[offset] ^= 1 << rng.randrange(8)
        database.write_bytes(damaged)
        if seed % 2:
            with Document.open(path) as doc:
                doc.edit((0, 0), (0, 0), "Kept ")
                doc.poll()
                doc.save(overwrite=True)
                assert path.read_text() == doc.text(), seed
        found += not Document.check(path).is_sound
        assert Document.check(path).is_sound, seed
        with Document.open(path) as doc:
            assert doc.keeps_history, seed
            assert all(text == versions.get(version, text) for version, text in texts(doc).items()), seed
    assert found > 25
