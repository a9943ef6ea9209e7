"""What is done otherwise for a big file, tried on small ones with the thresholds lowered."""

import os
import random

import pytest

from editor import Document
from editor.diff.tokens import squeeze
from editor.file import head_start, read_ahead, tracked_file
from editor.file.waiting_edit import are_alike
from editor.history import changed_regions, versions
from editor.store import chunks
from editor.text.paragraphs import split_paragraphs
from editor.types import HeadStart
from tests.document.helpers import assert_reads_as, opened, paragraph_ids, replace

TEXT = "".join(f"Paragraph <{number}> has “some” words\nand then a few more.\n\n" for number in range(200))


@pytest.fixture(autouse=True)
def all_is_big(monkeypatch):
    monkeypatch.setattr(versions, "COMPARE_AS_BYTES_FROM", 0)
    monkeypatch.setattr(read_ahead, "BIG_BYTES", 0)
    monkeypatch.setattr(read_ahead, "STILL_S", 0)
    monkeypatch.setattr(read_ahead, "_SLICE_S", 0.0001)
    monkeypatch.setattr(tracked_file, "DIGEST_BELOW_BYTES", 20_000)
    monkeypatch.setattr(head_start, "HUGE_BYTES", 0)
    monkeypatch.setattr(changed_regions, "_NEAR_BYTES", 600)
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 256)
    monkeypatch.setattr(chunks, "_TAIL_BYTES", 20)


def mangled(data, rng):
    for _ in range(rng.randint(1, 5)):
        start = rng.choice([0, len(data), *(rng.randrange(len(data) + 1) for _ in range(4))])
        stop = start + rng.choice([0, 1, 2, 60, 1500])
        taken, data = data[start:stop], data[:start] + data[stop:]
        at = rng.choice([start, rng.randrange(len(data) + 1)])
        data = (
            data[:at] + rng.choice([taken, taken * 2, b"", b"\n", b"\n\n", b"\r", b" ", b"new"]) + data[at:]
        )
    return data


@pytest.mark.parametrize("seed", range(int(os.environ.get("PLAIT_SEEDS", "4"))))
def test_any_outside_edit_is_read_exactly_and_untouched_paragraphs_keep_their_ids(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "big.txt"
    with opened(path, (TEXT + TEXT.upper()).replace("\n", rng.choice(["\n", "\r\n"]))) as doc:
        for _ in range(6):
            old, old_ids, old_key = (
                split_paragraphs(doc.text()),
                paragraph_ids(doc.view()),
                doc.buffer.head_key,
            )
            path.write_bytes(data := mangled(path.read_bytes(), rng))
            while seed % 2 and doc.read_ahead.work():
                pass
            doc.file_version()
            assert_reads_as(doc.view(), text := data.decode("utf-8", "surrogateescape"))
            new, new_ids = split_paragraphs(text), paragraph_ids(doc.view())
            assert len(set(new_ids)) == len(new_ids)
            before, after = [*map(squeeze, old)], [*map(squeeze, new)]
            for each, paragraph_id in zip(before, old_ids, strict=True):
                if before.count(each) == after.count(each) == 1:
                    assert new_ids[after.index(each)] == paragraph_id
            assert are_alike(doc._versions, old_key, doc.buffer.head_key) == (old == new)


def test_an_edit_at_both_ends_and_a_long_move_leave_the_rest_unread(tmp_path, monkeypatch):
    with opened(path := tmp_path / "big.txt", TEXT * 5) as doc:
        read, split = [], chunks.split_paragraphs
        monkeypatch.setattr(chunks, "split_paragraphs", lambda text: read.append(text) or split(text))
        path.write_text(text := f"Top.\n\n{TEXT[-2000:]}{TEXT * 4}{TEXT[:-2000]}End.\n")
        doc.poll()
        assert 0 < sum(map(len, read)) < len(text) / 4
        assert doc.text() == text


def begun(doc, text):
    doc.path.write_text(text)
    assert doc.read_ahead.work()
    assert doc.poll(merge=True) == []


def test_what_is_typed_while_an_edit_is_read_is_merged_with_it(tmp_path):
    with opened(tmp_path / "big.txt", TEXT * 3) as doc:
        begun(doc, f"Top.\n\n{TEXT * 3}End.\n")
        shares = []
        while doc.read_ahead.work():
            doc.edit((300, 0), (300, 0), "x")
            shares.append(doc.read_ahead.share_done)
        assert shares == sorted(shares)
        assert shares[0] < shares[-1] < 1
        doc.poll(merge=True)
        while doc.read_ahead.work():
            pass
        doc.poll(merge=True)
        doc.save()
    typed = (TEXT * 3).replace("Paragraph <100>", "x" * len(shares) + "Paragraph <100>", 1)
    assert (tmp_path / "big.txt").read_text() == f"Top.\n\n{typed}End.\n"


@pytest.mark.parametrize("again", ["", "Later.\n"])
def test_a_save_meanwhile_overwrites_nothing_unseen(tmp_path, again):
    with opened(path := tmp_path / "big.txt", TEXT) as doc:
        begun(doc, f"Top.\n\n{TEXT}")
        if again:
            path.write_text(f"Top.\n\n{TEXT}{again}")
        replace(doc, "<100>", "<mine>")
        doc.save(merge=True)
    assert path.read_text() == f"Top.\n\n{TEXT}{again}".replace("<100>", "<mine>")


@pytest.mark.parametrize(
    "later", [TEXT, TEXT * 3 + "End.\n", "\ufeff" + TEXT * 3], ids=["cut", "longer", "marked"]
)
def test_a_file_that_changes_while_it_is_read_is_read_again(tmp_path, later):
    with opened(path := tmp_path / "big.txt", TEXT * 3) as doc:
        begun(doc, f"Top.\n\n{TEXT * 3}")
        while not doc.read_ahead.share_done:
            assert doc.read_ahead.work()
        path.write_text(later)
        while doc.read_ahead.work():
            pass
        doc.poll()
        assert (doc.text(), doc.encoding().bom) == (later.lstrip("\ufeff"), later[0] == "\ufeff")
        assert len(list(doc.log())) == 2


def test_no_poll_scans_the_text_above_a_paragraph_that_both_changed(tmp_path, monkeypatch):
    with opened(tmp_path / "big.txt", text := TEXT * 3 + "One here. Two here.\n") as doc:
        replace(doc, "One here", "One there")
        begun(doc, text.replace("Two here", "Two too"))
        scans, scan = [], type(doc.markup).scan
        for _ in range(2):
            while doc.read_ahead.work():
                pass
            with monkeypatch.context() as patch:
                patch.setattr(type(doc.markup), "scan", lambda *each: scans.append(each) or scan(*each))
                doc.poll(merge=True)
        assert doc.text().endswith("One there. Two too.\n")
        assert 0 < len(scans) < 100


def test_closing_meanwhile_keeps_both_texts(tmp_path):
    with opened(path := tmp_path / "big.txt", TEXT) as doc:
        begun(doc, f"Top.\n\n{TEXT}")
        replace(doc, "<100>", "<mine>")
    with Document.open(path) as doc:
        assert (doc.text(), doc.text("unsaved")) == (f"Top.\n\n{TEXT}", TEXT.replace("<100>", "<mine>"))


def test_a_file_that_cannot_be_read_is_told_of(tmp_path):
    with opened(path := tmp_path / "big.txt", TEXT) as doc:
        path.write_bytes(b"\x89PNG\r\n" + bytes(999))
        while doc.read_ahead.work():
            pass
        assert "could not be taken in" in doc.poll()[0]
        assert doc.text() == TEXT


@pytest.mark.parametrize("mishap", [None, "changed", "no fork", "child dies"])
def test_a_head_start_changes_no_text(tmp_path, monkeypatch, mishap):
    (path := tmp_path / "big.txt").write_text(text := TEXT)
    parent, measure, counted_here = os.getpid(), chunks.measure_chunks, []

    def measuring(*arguments):
        if mishap == "child dies" and os.getpid() != parent:
            raise MemoryError
        counted_here.append(True)
        return measure(*arguments)

    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(chunks, "measure_chunks", measuring)
    monkeypatch.setattr(head_start.threading, "active_count", lambda: 1)
    if mishap == "no fork":
        monkeypatch.setattr(os, "fork", refuse)
    with HeadStart([path]):
        if mishap == "changed":
            path.write_text(text := f"Top.\n\n{TEXT}")
        doc = Document.open(path)
    with doc:
        assert_reads_as(doc.view(), text)
    assert bool(counted_here) == bool(mishap)
    assert not head_start.read_early
    assert not chunks.foreseen
