import errno
import os
import random
import resource
import shutil
import signal
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from editor import Document, HistoryError, PlaitError
from editor.file.rescue import rescue_files
from editor.repair.swap import find_history
from editor.store.cache import Cache
from tests.document.helpers import opened, replace
from tests.durability.harness import TEXT, Child, prepare, take_step
from tests.repair.helpers import texts_of

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    return tmp_path / "book.md"


def write_through_failures(doc, rng, steps):
    """Each save either puts the new text in the file or says that it failed and leaves the old."""
    in_file = [doc.path.read_text()]

    def report(what, text):
        if what == "saved":
            in_file[0] = text

    for _ in range(steps):
        take_step(doc, rng, report)
        doc.poll()
        assert doc.path.read_text() == in_file[0]


@pytest.mark.parametrize("limit_bytes", [0, 300, 600, 5000, 33_000, 50_000, 90_000])
@pytest.mark.parametrize("recovers", [False, True])
def test_a_full_disk_loses_nothing(path, limit_bytes, recovers):
    prepare(path)

    def work(report):
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        doc, complaint = Document.open(path), ""
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, usual[1]))
        try:
            write_through_failures(doc, random.Random(limit_bytes), 120)
            doc.edit((0, 0), (0, 0), "Last ")
            text, was_told = doc.text(), doc.history_error is not None
            if recovers:
                resource.setrlimit(resource.RLIMIT_FSIZE, usual)
            doc.close()
        except HistoryError as error:
            complaint = str(error)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        report("done", text, was_told, complaint)

    ((*_, text, was_told, complaint),) = Child(path.parent, "writer", work).finish()
    assert was_told and Document.check(path).is_sound
    if recovers:
        assert not complaint and text in texts_of(path).values()
    elif limit_bytes < len(text):
        assert "none can be written" in complaint
    else:
        assert [each.read_text() for each in rescue_files(path)] == [text]


@pytest.mark.parametrize("seed", range(8))
def test_system_calls_that_fail_at_random_lose_nothing(path, monkeypatch, seed):
    prepare(path)
    rng = random.Random(seed)

    def failing(call):
        def perhaps(*arguments, **options):
            if rng.random() < 0.08:
                code = rng.choice([errno.EIO, errno.ENOSPC, errno.EDQUOT, errno.EMFILE, errno.EROFS])
                raise OSError(code, os.strerror(code))
            return call(*arguments, **options)

        return perhaps

    with Document.open(path) as doc:
        with monkeypatch.context() as patch:
            for name in (
                "open",
                "fsync",
                "replace",
                "pwrite",
                "ftruncate",
                "fchmod",
                "unlink",
                "listdir",
                "mkdir",
            ):
                patch.setattr(os, name, failing(getattr(os, name)))
            write_through_failures(doc, rng, 200)
        text = doc.text()
        doc.save()
    assert path.read_text() == text and Document.check(path).is_sound


@pytest.mark.parametrize("has_history", [False, True])
def test_a_read_only_home_stops_neither_opening_nor_saving(monkeypatch, has_history):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o777)
        path, home = folder / "book.md", folder / "home"
        monkeypatch.setenv("PLAIT_HOME", str(home))
        prepare(folder / "warm.md")  # imports all that is needed, while that is still allowed
        shutil.rmtree(home)

        def work(report):
            if os.geteuid() == 0:  # for whom nothing is read-only
                os.setuid(65534)
            path.write_text(TEXT)
            home.mkdir()
            if has_history:
                Document.open(path).close()
            for each in *home.rglob("*"), home:
                each.chmod(0o500 if each.is_dir() else 0o400)
            with Document.open(path) as doc:
                doc.edit((0, 0), (0, 0), "Still ")
                doc.save()
                report("told", doc.poll())

        ((*_, notices),) = Child(folder, "writer", work).finish()
        assert "No history is being kept" in notices[0] and path.read_text() == "Still " + TEXT


def forget_caches(doc):
    log = doc.buffer._versions.store.log
    log._blocks, log._runs = Cache(1), Cache(1)


def harm(how, database, home):
    if how == "deleted":
        database.unlink()
    elif how == "home deleted":
        shutil.rmtree(home)
    else:
        for each in database, Path(f"{database}-wal"):
            each.write_bytes(b"" if how == "emptied" else b"\x55" * each.stat().st_size)


@pytest.mark.parametrize("how", ["deleted", "home deleted", "emptied", "overwritten"])
@pytest.mark.parametrize("ending", ["save", "save as", "close"])
def test_the_open_text_outlives_its_history(path, plait_home, how, ending):
    long_text = "".join(f"Paragraph {number} of many.\n\n" for number in range(9000))
    with opened(path, long_text) as doc:
        doc.name("long")
        doc.edit((0, 0), doc.buffer.end, "Short.\n")
        doc.save()
    doc = Document.open(path)
    doc.restore("long")
    doc.poll()
    doc.flush()
    database = find_history(path)
    Child(path.parent, "vandal", lambda _: harm(how, database, plait_home)).finish()
    forget_caches(doc)
    replace(doc, "Paragraph 4000", "Changed")
    doc.poll()
    if ending == "close":
        with pytest.raises(HistoryError, match="plait-rescued"):
            doc.close()
        (kept,) = rescue_files(path)
    else:
        kept = path if ending == "save" else path.with_name("other.md")
        doc.save_as(kept)
        assert doc.path == kept and doc.is_saved()
        doc.close()
    assert kept.read_text() == long_text.replace("Paragraph 4000", "Changed")
    with suppress(PlaitError):
        Document.check(path)
    with Document.open(path) as doc:
        assert doc.keeps_history
