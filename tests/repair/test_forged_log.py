import random
import shutil
from contextlib import closing, suppress

import pytest

from editor import Document, PlaitError
from editor.repair.swap import find_history
from editor.store.store import Store
from tests.repair.forging import forged, use_every_version, write_varied_history
from tests.repair.helpers import execute


@pytest.mark.parametrize("seed", range(3))
def test_a_forged_log_is_read_or_refused_and_is_sound_once_checked(tmp_path, plait_home, monkeypatch, seed):
    rng, path = random.Random(seed), tmp_path / "book.md"
    write_varied_history(path, rng, monkeypatch)
    text, sound = path.read_bytes(), shutil.copytree(plait_home, plait_home.with_name("sound"))
    for _ in range(25):
        shutil.rmtree(plait_home)
        shutil.copytree(sound, plait_home)
        path.write_bytes(text)
        table, column = rng.choice([("blocks", "block")] * 4 + [("chunks", "key"), ("pages", "key")])
        key, packed = rng.choice(execute(path, f"SELECT {column}, data FROM {table} ORDER BY rowid"))
        execute(path, f"UPDATE {table} SET data = ? WHERE {column} = ?", (forged(key, packed, rng), key))
        with Document.open(path) as doc:
            assert doc.path.read_bytes() == text
        with closing(Store(find_history(path))) as store:
            for key in store.log.all_keys():
                with suppress(PlaitError):
                    assert all(
                        piece.text
                        for span in store.checkpoints.spans(key)
                        for piece in store.runs.pieces(*span[:3])
                    )
                with suppress(PlaitError):
                    store.checkpoints.hold(key)
                    list(store.checkpoints.leaves(key))
        Document.check(path)
        assert Document.check(path).problems == []
        with Document.open(path) as doc:
            assert doc.keeps_history
            use_every_version(doc, exact_lines=False)
