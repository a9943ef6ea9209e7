import random
import time

import pytest

from editor import Document
from editor.file import open_file
from editor.store import writer
from tests.durability.harness import TEXT, Child, prepare, write_until_killed
from tests.repair.helpers import execute, texts_of, write_story

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def assert_survived(path, file_before, text_before, events, safe_until_s):
    """The file is the old or the new text, and the buffer is no older than the last save or that time."""
    files, buffers = [file_before], [text_before]
    for time_s, what, *text in events:
        if what == "saved":
            files, buffers = text, list(text)
        elif what == "saving":
            files = [files[0], *text]
        elif what == "text":
            buffers = text if time_s <= safe_until_s else [*buffers, *text]
    assert path.read_text() in files
    assert Document.check(path).problems == []
    with Document.open(path) as doc:
        assert doc.keeps_history and doc.text() in buffers
        assert [fork.name for fork in doc.forks()] == ["main", "source"]
        assert any("unsaved work" in notice for notice in doc.poll()) == doc.has_unsaved_work()
        return doc.text()


@pytest.mark.parametrize("seed", range(10))
def test_a_kill_at_any_moment_leaves_file_and_history_whole(tmp_path, monkeypatch, seed):
    """Twenty kills a seed. The clocks are wound up, so that most kills fall in some write."""
    monkeypatch.setattr(open_file, "SEAL_AFTER_S", 0.001)
    monkeypatch.setattr(writer, "GATHER_S", 0.001)
    rng, path, text = random.Random(seed), tmp_path / "book.md", TEXT
    prepare(path)
    for _ in range(20):
        file_before = path.read_text()
        child = Child(tmp_path, "writer", write_until_killed(path, rng.random(), poll_s=0.001, step_s=0))
        child.wait_for_report()
        time.sleep(rng.uniform(0, 0.06))
        text = assert_survived(path, file_before, text, child.kill(), safe_until_s=0)


def test_all_that_was_typed_a_second_before_a_kill_is_back(tmp_path):
    rng = random.Random(1)
    paths = [tmp_path / f"{number}.md" for number in range(5)]
    for path in paths:
        prepare(path)
    children = [
        Child(tmp_path, path.stem, write_until_killed(path, path.stem, 0.25, 0.02, may_save=False))
        for path in paths
    ]
    time.sleep(1.5)
    killed = []
    for child in children:
        time.sleep(rng.uniform(0, 0.25))
        killed.append((time.monotonic(), child.kill()))
    for path, (killed_s, events) in zip(paths, killed, strict=True):
        assert assert_survived(path, TEXT, TEXT, events, killed_s - 1) != TEXT


@pytest.mark.parametrize("task", ["forget", "check"])
def test_a_kill_during_a_rebuild_leaves_the_old_history_or_the_new(tmp_path, task):
    rng = random.Random(2)
    for number in range(12):
        path = tmp_path / f"{number}.md"
        before = write_story(path, 10)
        if task == "check":
            execute(path, "DELETE FROM mentions")

        def work(report, path=path):
            report("starting")
            Document.check(path) if task == "check" else Document.forget(path, "thoughts")

        child = Child(tmp_path, "upkeep", work)
        child.wait_for_report()
        time.sleep(rng.uniform(0, 0.04))
        child.kill()
        after = {version: text for version, text in texts_of(path).items() if version in before}
        assert after in (before, {version: text.replace("thoughts", "") for version, text in before.items()})
