import hashlib
import os
import random
import struct
import tracemalloc

import pytest

from editor import BadRequest, Document
from editor.disk import files
from editor.exchange.bundle import format as bundle_format
from editor.exchange.bundle.format import MAGIC
from editor.store.packing import pack
from tests.document.helpers import opened
from tests.repair.forging import forged, use_every_version, write_varied_history
from tests.repair.helpers import BOOK, heads, texts


def rows_of(data):
    offset, rows = len(MAGIC) + 12, []
    while offset < len(data) - 32:
        kind, key, size = struct.unpack_from(">cqI", data, offset)
        rows.append((kind, key, data[offset + 13 : offset + 13 + size]))
        offset += 13 + size
    return rows


def bundle_of(rows, version=2):
    body = b"".join(struct.pack(">cqI", kind, key, len(packed)) + packed for kind, key, packed in rows)
    data = MAGIC + struct.pack(">IQ", version, len(MAGIC) + 12 + len(body) + 32) + body
    return data + hashlib.sha256(data).digest()


@pytest.fixture
def sound(tmp_path, monkeypatch):
    write_varied_history(tmp_path / "source.md", random.Random(3), monkeypatch)
    with Document.open(tmp_path / "source.md") as doc:
        doc.export_bundle(tmp_path / "sound.plait")
    return (tmp_path / "sound.plait").read_bytes()


@pytest.fixture
def refuses(tmp_path):
    def refuses(data, cause):
        if data is not None:
            bundle.write_bytes(data)
        with pytest.raises(BadRequest, match=f"given.plait.*{cause}.*nothing was imported"):
            doc.import_bundle(bundle)
        assert (texts(doc), heads(doc), doc.path.read_text()) == before

    bundle = tmp_path / "given.plait"
    with opened(tmp_path / "target.md", BOOK) as doc:
        before = texts(doc), heads(doc), BOOK
        yield refuses


def test_the_documented_layout_is_the_real_one(sound):
    assert bundle_of(rows_of(sound)) == sound


def test_what_is_no_bundle_is_refused_by_name(refuses, sound, tmp_path):
    refuses(None, "cannot be read")
    os.mkfifo(tmp_path / "given.plait")
    refuses(None, "not a plait bundle")
    (tmp_path / "given.plait").unlink()
    for data in b"", BOOK.encode(), b"SQLite format 3\0" + bytes(200), sound.replace(b"\r\n", b"\n"):
        refuses(data, "not a plait bundle")
    refuses(bundle_of(rows_of(sound), version=3), "format 3, newer")
    refuses(sound + b"\n", "damaged")
    os.truncate(tmp_path / "given.plait", 3 * 10**9)
    refuses(None, "too large")


def test_every_truncation_and_any_flipped_bit_is_refused(refuses, sound):
    rng = random.Random(0)
    for length in *range(1, 60), *rng.sample(range(60, len(sound)), 60), len(sound) - 1:
        refuses(sound[:length], "truncated")
    for offset in *range(60), *rng.sample(range(len(sound)), 150):
        refuses(sound[:offset] + bytes([sound[offset] ^ 1 << rng.randrange(8)]) + sound[offset + 1 :], "")


def test_a_missing_or_doubled_part_is_refused(refuses, sound):
    rows = rows_of(sound)
    for index, row in enumerate(rows):
        refuses(bundle_of(rows[:index] + rows[index + 1 :]), "damaged")
        refuses(bundle_of([*rows, row]), "twice")


@pytest.mark.parametrize("kind, key", [(b"b", 7), (b"c", -7)])
def test_a_decompression_bomb_is_refused_without_being_unpacked(refuses, sound, monkeypatch, kind, key):
    monkeypatch.setattr(bundle_format, "MAX_BUNDLE_BYTES", 40 * 10**6)
    bomb = bundle_of([*rows_of(sound), (kind, key, pack(key, bytes(50 * 10**6)))])
    tracemalloc.start()
    refuses(bomb, "too large")
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 20 * 10**6


def test_a_text_that_borrows_its_way_past_the_limit_is_refused(refuses, tmp_path, monkeypatch):
    with monkeypatch.context() as patch, opened(tmp_path / "huge.md", BOOK) as doc:
        patch.setattr(files, "MAX_BYTES", 10**12)
        for _ in range(25):
            doc.splice("main", (0, doc.buffer.line_count), (0, 0))
        doc.export_bundle(tmp_path / "given.plait")
    refuses(None, "1 GB")


@pytest.mark.parametrize("seed", range(4))
def test_a_forged_bundle_is_refused_or_gives_a_sound_history(sound, tmp_path, seed):
    rng, bundle, path = random.Random(seed), tmp_path / "forged.plait", None
    accepted = 0
    for attempt in range(150):
        rows = rows_of(sound)
        index = rng.choice([index for index, row in enumerate(rows) for _ in range(8 if row[1] > 0 else 1)])
        kind, key, packed = rows[index]
        rows[index] = kind, key, forged(key, packed, rng)
        bundle.write_bytes(bundle_of(rows))
        if path is None:
            doc = Document.open(path := tmp_path / f"{attempt}.md")
        try:
            doc.import_bundle(bundle)
        except BadRequest:
            assert len(texts(doc)) == 1
            continue
        use_every_version(doc)
        doc.close()
        assert Document.check(path).problems == []
        accepted, path = accepted + 1, None
    doc.close()
    assert 0 < accepted < 50
