import random
import re
import sqlite3
from contextlib import closing, suppress

import pytest

from editor import BadRequest, Document, HistoryError, PlaitError
from editor.file.rescue import write_rescue_file
from editor.repair.swap import find_history
from editor.rope import pieces
from editor.store import checkpoints, chunks
from editor.store.packing import unpack
from tests.document.helpers import assert_reads_as, opened, paragraph_ids, replace
from tests.repair.helpers import (
    BOOK,
    act_at_random,
    execute,
    files_under,
    records,
    texts,
    texts_of,
    write_story,
)

SECRET = "xyzzy-4471"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.md"


def all_bytes(home):
    """Every file under the home, and every stored row unpacked."""
    found = list(files_under(home).values())
    for database in home.rglob("*.db"):
        with closing(sqlite3.connect(database)) as connection:
            for table in "blocks", "chunks", "pages":
                found += [unpack(data) for (data,) in connection.execute(f"SELECT data FROM {table}")]
    return b"\0".join(found)


def without(text, unwanted):
    pattern = re.sub(r"\\?\n", r"(?:\\r\\n|\\n|\\r)", re.escape(unwanted))
    while re.search(pattern, text):
        text = re.sub(pattern, "", text)
    return text


def test_the_whole_history_goes_and_the_file_stays(path, plait_home, tmp_path):
    count = len(write_story(path, 3))
    execute(path, "DELETE FROM mentions")
    assert Document.check(path).damaged_original.exists()
    write_rescue_file(path.name, ["unsaved"], path)
    namesake = write_rescue_file(path.name, ["another's"], tmp_path / "elsewhere" / path.name)
    text = path.read_text()
    forgotten = Document.forget(path)
    assert (forgotten.version_count, forgotten.copy_count) == (count, 2)
    assert set(files_under(plait_home)) == {plait_home / "paths" / "lock", namesake}
    with pytest.raises(BadRequest, match="no history"):
        Document.forget(path)
    assert list(texts_of(path).values()) == [text]


@pytest.mark.parametrize("harm", [b"rubbish" * 999, b""])
def test_a_history_that_cannot_be_read_can_still_be_forgotten(path, plait_home, harm):
    write_story(path, 1)
    find_history(path).write_bytes(harm)
    Document.forget(path)
    assert not list((plait_home / "documents").iterdir())


@pytest.mark.parametrize("text", [None, "words"])
def test_an_open_history_is_left_alone(path, text):
    with opened(path, BOOK) as doc:
        with pytest.raises(HistoryError, match="in use"):
            Document.forget(path, text)
        replace(doc, "First", "Still")
    assert list(texts_of(path).values()) == [BOOK, BOOK.replace("First", "Still")]


def test_a_string_goes_from_text_names_notes_copies_and_the_file(path, plait_home, tmp_path):
    with (
        opened(path, BOOK.replace("words", SECRET)) as doc,
        opened(tmp_path / f"{SECRET}.md", "Hi\n") as other,
    ):
        doc.fork(SECRET)
        doc.name(f"main{SECRET}")
        doc.splice("main", (0, 1), (0, 0), other=other)
        replace(doc, "third", f"{SECRET[:4]}{SECRET}{SECRET[4:]}third")
        doc.view_state = {SECRET: [f"find {SECRET}", 3]}
        doc.save()
        before = [(each.key, each.parents, each.time_us, each.kind) for each in records(doc)]
        old_texts, ids = texts(doc), paragraph_ids(doc.buffer)
    Document.forget(tmp_path / f"{SECRET}.md")
    execute(path, "DELETE FROM mentions")
    Document.check(path)
    rescued = write_rescue_file(path.name, [f"Unsaved {SECRET}."], path)
    assert SECRET.encode() in all_bytes(plait_home)

    assert Document.forget(path, SECRET) == (3, 2, True, 2)
    assert SECRET.encode() not in all_bytes(plait_home) + path.read_bytes()
    assert rescued.read_text() == "Unsaved ."
    rescued.unlink()  # or the next opening would make a version of it
    assert Document.check(path).is_sound
    with Document.open(path) as doc:
        assert [(each.key, each.parents, each.time_us, each.kind) for each in records(doc)] == before
        assert texts(doc) == {key: without(text, SECRET) for key, text in old_texts.items()}
        assert (doc.poll(), doc.file_fork, doc.text()) == ([], "unnamed", path.read_text())
        assert (paragraph_ids(doc.buffer), doc.view_state) == (ids, {"": ["find ", 3]})
        assert doc.text(at="main-2") == doc.text(at="main")


@pytest.mark.parametrize("codec", ["utf-16", "cp1252"])
def test_the_file_keeps_its_encoding_and_line_ends(path, codec):
    path.write_bytes("Café crème, très bon.\r\n\r\nkey one\r\nkey two\r\n\r\nVoilà.\r\n".encode(codec))
    Document.open(path).close()
    Document.forget(path, "key one\nkey two")
    assert path.read_bytes() == "Café crème, très bon.\r\n\r\n\r\n\r\nVoilà.\r\n".encode(codec)
    assert len(texts_of(path)) == 1


def test_an_outside_edit_is_taken_in_first_and_a_missing_file_is_not_made(path):
    opened(path, BOOK).close()
    path.write_text(f"New {SECRET}.\n")
    Document.forget(path, SECRET)
    assert list(texts_of(path).values()) == [BOOK, "New .\n"]
    path.unlink()
    assert not Document.forget(path, "First ").file_changed
    assert not path.exists()


def test_a_refusal_changes_nothing(path, plait_home):
    opened(path, BOOK).close()
    path.chmod(0o444)
    with pytest.raises(PlaitError, match="read-only"):
        Document.forget(path, "words")
    with pytest.raises(BadRequest, match="empty"):
        Document.forget(path, "")
    assert list(texts_of(path).values()) == [BOOK] == [path.read_text()]
    assert not list(plait_home.rglob("*.draft*"))
    execute(path, "DELETE FROM chunks")
    with pytest.raises(HistoryError, match="plait check"):
        Document.forget(path, "words")


def test_a_big_text_stays_in_chunks_with_its_identities(path):
    with opened(path, "".join(f"Paragraph {n} has the key.\n\n" for n in range(5000))) as doc:
        ids = paragraph_ids(doc.buffer)
    Document.forget(path, " the key")
    with Document.open(path) as doc:
        assert paragraph_ids(doc.buffer) == ids
        assert len(records(doc)[0].own_parts()) == len(records(doc)[0].chunk_keys()) < 10


@pytest.mark.parametrize("seed", range(24))
def test_every_version_equals_the_naive_removal(path, monkeypatch, seed):
    rng = random.Random(seed)
    is_small = seed % 3 == 0
    if is_small:
        monkeypatch.setattr(pieces, "PIECE_CHARS", 16)
        monkeypatch.setattr(chunks, "CHUNK_BYTES", 24)
    monkeypatch.setattr(checkpoints, "MAX_TAIL", 6)
    # No end of these is also their beginning, so the order of removal does not matter.
    unwanted = rng.choice(["ab", "a", "a\n\nb", "aab", "a\nb", "a\n\nc\n\nb", "a b"])
    newline = rng.choice(["\n", "\r\n"])
    words = ["a", "b", "ab", "c", " ", "\n", "\n\n", "a\n\n", "\n\nb", "c\n\n", unwanted]
    words = [word.replace("\n", newline) for word in words]
    with opened(path, "".join(rng.choices(words, k=50))) as doc:
        for _ in range(60):
            with suppress(BadRequest):
                act_at_random(doc, rng, words)
        before = texts(doc)
    Document.forget(path, unwanted)
    assert Document.check(path).is_sound
    with Document.open(path) as doc:
        assert list(texts(doc)) == list(before)
        assert doc.export_bundle(path.with_suffix(".plait")) == len(before)
        for version, text in before.items():
            assert_reads_as(doc.view(version), without(text, unwanted), paragraphs=not is_small)
