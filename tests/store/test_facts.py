import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from editor import BadRequest, Document
from editor.file import ownership
from editor.store.store import Store
from tests.document.helpers import opened
from tests.repair.helpers import execute
from tests.store.test_formats import FIXTURES, expected_of


def facts_of(doc):
    return doc.buffer._versions.store.facts


@pytest.mark.parametrize("seed", range(3))
def test_copies_agree_with_a_model_and_in_the_end_with_each_other(tmp_path, seed):
    rng = random.Random(seed)
    stores = [Store(None), Store(tmp_path / "a.db"), Store(tmp_path / "b.db")]
    hidden_by = {}
    for step in range(120):
        store, other = rng.sample(stores, 2)
        if rng.random() < 0.6:
            key = rng.choice("abc")
            hidden_by[step] = {fact.value for fact in store.facts.all() if fact.key == key}
            store.facts.put("comment", key, step)
            assert store.facts.get("comment", key) == step
        else:
            store.facts.add(rng.sample(other.facts.all(), k=len(other.facts.all())))
        if rng.random() < 0.2:
            store.flush()
        known = {fact.value for fact in store.facts.all()}
        current = known.difference(*(hidden_by[each] for each in known))
        assert {fact.value for fact in store.facts.current("comment")} == current
    for store in stores:
        store.facts.add(fact for other in stores for fact in other.facts.all())
    assert len({str(sorted(store.facts.values("comment").items())) for store in stores}) == 1
    for store in stores:
        store.close()


def test_facts_survive_bundles_save_as_and_repair_and_forget_a_string(tmp_path):
    with opened(tmp_path / "a.md", "Words.\n") as doc:
        facts_of(doc).put("comment", "1", {"text": "a text of old"})
        facts_of(doc).put("comment", "1", {"text": "the text is wrong"})
        facts_of(doc).put("comment", "2", "gone")
        facts_of(doc).put("comment", "2", None)
        with pytest.raises(BadRequest):
            facts_of(doc).put("comment", "3", "x" * 2_000_000)
        doc.export_bundle(tmp_path / "a.plait")
        doc.save_as(tmp_path / "b.md")
    with Document.open(tmp_path / "c.md") as doc:
        doc.import_bundle(tmp_path / "a.plait")
    execute(tmp_path / "a.md", "UPDATE facts SET is_current = 1")
    assert Document.check(tmp_path / "a.md").problems == ["the index of facts disagrees with them"]
    for name in "abc":
        assert Document.check(tmp_path / f"{name}.md").is_sound
        with Document.open(tmp_path / f"{name}.md") as doc:
            assert facts_of(doc).values("comment") == {"1": {"text": "the text is wrong"}}
    assert len(Document.histories(holding="text of")) == 3
    Document.forget(tmp_path / "a.md", "text")
    assert len(Document.histories(holding="text of")) == 2
    with Document.open(tmp_path / "a.md") as doc:
        assert facts_of(doc).values("comment") == {"1": {"text": "the  is wrong"}}


KILLED_WRITE = """
import os, pathlib, sys
from editor.store.store import Store
store = Store(pathlib.Path(sys.argv[1]))
store.writer.database._writing.set_trace_callback(lambda statement: sys.argv[2] in statement and os._exit(9))
store.facts.put("comment", "1", "new")
store.flush()
os._exit(0)
"""


@pytest.mark.parametrize("killed_at", ["CREATE INDEX", "user_version = 2", "COMMIT", "never"])
def test_migration_is_all_or_nothing_and_keeps_every_id(tmp_path, killed_at):
    path, expected = tmp_path / "ferry.md", expected_of(1)
    path.write_bytes(expected["file"].encode())
    database = shutil.copy(FIXTURES / "format-1" / "history.sqlite", ownership.begin(path).database)
    status = subprocess.run([sys.executable, "-c", KILLED_WRITE, database, killed_at], check=False).returncode
    with closing(sqlite3.connect(database)) as connection:
        (format_version,) = connection.execute("PRAGMA user_version").fetchone()
    assert (status, format_version) == ((0, 2) if killed_at == "never" else (9, 1))
    assert Document.check(path).problems == []
    with Document.open(path) as doc:
        assert {entry.id: entry.author for entry in doc.log()} == dict.fromkeys(expected["versions"])
        assert facts_of(doc).get("comment", "1") == (None if status else "new")
