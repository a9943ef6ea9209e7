"""A history and a bundle of each released format must always open. The fixtures are never made again."""

import hashlib
import json
import re
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from editor import Document
from editor.file import ownership
from editor.repair.check.raw_pages import carve
from editor.store.database import FORMAT_VERSION
from tests.repair.helpers import records

FIXTURES = Path(__file__).parents[1] / "fixtures"


def expected_of(format_version):
    return json.loads((FIXTURES / f"format-{format_version}" / "expected.json").read_text())


def summary(kind, codec, text):
    return f"{kind} {codec} {hashlib.sha256(text.encode()).hexdigest()[:16]}"


@pytest.fixture
def database(tmp_path):
    return Path(shutil.copy(FIXTURES / "format-1" / "history.sqlite", tmp_path))


@pytest.mark.parametrize("format_version", range(1, FORMAT_VERSION + 1))
@pytest.mark.parametrize("source", ["history.sqlite", "history.plait"])
def test_a_released_format_opens_whole(tmp_path, format_version, source):
    expected, path = expected_of(format_version), tmp_path / "ferry.md"
    fixture = FIXTURES / f"format-{format_version}" / source
    if source == "history.sqlite":
        path.write_bytes(expected["file"].encode())
        shutil.copy(fixture, ownership.begin(path).database)
    else:
        with Document.open(path) as doc:
            doc.import_bundle(fixture)
    assert Document.check(path).problems == []
    with Document.open(path) as doc:
        assert (doc.poll(), doc.text(), path.read_bytes().decode()) == (
            [],
            expected["file"],
            expected["file"],
        )
        assert {fork.name: [fork.head, fork.archived] for fork in doc.forks()} == expected["forks"]
        assert {name: doc.resolve(name) for name in expected["names"]} == expected["names"]
        assert {each.id: each.author for each in doc.log() if each.author} == expected.get("authors", {})
        assert doc.buffer._versions.store.facts.values("example") == expected.get("facts", {})
        assert expected["versions"] == {
            each.id: summary(each.kind, each.encoding.codec, doc.text(at=each.id)) for each in records(doc)
        }


def test_a_reader_written_from_the_manual_gets_every_version(database):
    def content(key, data):
        assert int.from_bytes(data[:4]) == zlib.crc32(key.to_bytes(8, signed=True) + data[4:])
        return zlib.decompress(data[5:]) if data[4:5] == b"z" else data[5:]

    with closing(sqlite3.connect(database)) as connection:
        chunks = {key: content(key, data) for key, data in connection.execute("SELECT key, data FROM chunks")}
        versions = {
            block * 64 + slot: json.loads(line.decode("utf-8", "surrogatepass"))
            for block, data in connection.execute("SELECT block, data FROM blocks")
            for slot, line in enumerate(content(block, data).split(b"\n"))
        }

    def pieces_of(part, source):
        if len(part) == 4:
            header, _, data = chunks[part[0]].partition(b"\n")
            return re.split(r"(?<=\r\n\r\n)", data.decode("utf-8", json.loads(header)[2]))
        return [part[1]] if len(part) == 3 else pieces[source][part[0] : part[1]]

    pieces, found = {}, {}
    for key, (parents, _, kind, _, encoding, rare, changes) in sorted(
        versions.items(), key=lambda item: item[1][1]
    ):
        new = list(pieces[parents[0]]) if parents else []
        for start, stop, parts in reversed(changes):
            new[start:stop] = [piece for part in parts for piece in pieces_of(part, rare.get("source"))]
        pieces[key] = new
        found[f"{key * 0x9E3779B97F4A7C15 % 2**64:016x}"] = summary(kind, encoding[0], "".join(new))
    assert found == expected_of(1)["versions"]


def test_carving_finds_each_row_that_sqlite_does(database):
    carved = set(carve(database))
    with closing(sqlite3.connect(database)) as connection:
        for table in "blocks", "chunks", "pages", "forks", "names", "saves", "notes", "checkpoints":
            rows = connection.execute(f"SELECT * FROM {table}").fetchall()
            assert rows and carved >= {
                ("runs" if table in ("chunks", "pages") else table, row) for row in rows
            }
