import random
import time
from contextlib import suppress

import pytest

from editor import Document, FileChanged
from editor.store.store import Store
from tests.document.helpers import opened, replace
from tests.durability.harness import TEXT, Child
from tests.repair.helpers import records, texts

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.mark.parametrize("seed", range(4))
def test_processes_that_write_one_document_at_once_all_keep_their_work(tmp_path, seed):
    path = tmp_path / "book.md"
    path.write_text(TEXT)

    def writer(number):
        def work(report):
            rng = random.Random(f"{seed} {number}")
            for sitting in range(4):
                with Document.open(path) as doc:
                    for step in range(12):
                        doc.edit((0, 0), (0, 0), f"<{number} {sitting} {step}>")
                        report("version", doc.commit(), doc.text())
                        choice = rng.random()
                        if choice < 0.25:
                            with suppress(FileChanged):
                                doc.save(overwrite=choice < 0.1)
                        elif choice < 0.35:
                            doc.name(f"name {number} {sitting} {step}")
                        elif choice < 0.45:
                            doc.flush()
                        doc.poll()
                        time.sleep(rng.uniform(0, 0.003))
                    assert doc.history_error is None

        return work

    children = [Child(tmp_path, str(number), writer(number)) for number in range(4)]
    written = {version: text for child in children for *_, version, text in child.finish()}
    assert len(written) == 4 * 4 * 12 and path.read_text() in written.values()
    assert Document.check(path).problems == []
    with Document.open(path) as doc:
        assert texts(doc).items() >= written.items()
        parents = {version.id: version.parents for version in records(doc)}
        assert sum(not each for each in parents.values()) == 1
        on_forks = {
            version.id
            for fork in doc.buffer._labels.forks.values()
            for version in doc.buffer._versions.first_parents(fork.tip)
        }
        assert on_forks >= written.keys()


def test_a_forked_process_does_not_reuse_its_parents_keys(tmp_path):
    log = Store(None).log
    ours = log.next_key()
    ((*_, theirs),) = Child(tmp_path, "child", lambda report: report("key", log.next_key())).finish()
    assert ours == log.next_key() != theirs


def test_a_fork_that_is_renamed_while_it_is_being_diverted_keeps_its_work(tmp_path):
    path = tmp_path / "book.md"
    with opened(path, TEXT) as one, Document.open(path) as two:
        replace(one, "few", "many")
        mine = replace(two, "few", "several")
        one.flush()
        two.flush()
        two.rename_fork("main", "mine")
        two.poll()
        assert two.resolve("mine") == two.commit() == mine
