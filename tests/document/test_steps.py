import threading

import pytest

from editor.steps import Findings, finish, in_thread, mapped
from tests.document.helpers import opened, replace


def quarters(log):
    try:
        yield from (0.25, 0.5, 1.0)
        return "done"
    finally:
        log.append("closed")


def test_finishing_reports_each_share_and_returns_the_result():
    log = []
    assert finish(quarters(log), log.append) == "done"
    assert log == [0.25, 0.5, 1.0, "closed"]


def test_a_callback_that_raises_gives_the_work_up():
    def interrupt(share):
        raise KeyboardInterrupt

    log = []
    steps = quarters(log)
    with pytest.raises(KeyboardInterrupt):
        finish(steps, interrupt)
    assert log == ["closed"]


def test_a_stage_is_a_part_of_the_whole_and_is_given_up_with_it():
    log = []
    assert finish(mapped(quarters(log), lambda share: share / 2), log.append) == "done"
    assert log == [0.125, 0.25, 0.5, "closed"]
    stage = quarters(log := [])
    whole = mapped(stage, float)
    next(whole)
    whole.close()
    assert log == ["closed"]


def test_work_in_a_thread_yields_rising_shares_until_it_ends():
    may_end = threading.Event()
    steps = in_thread(lambda: may_end.wait(10) and "done", expected_s=0.01)
    shares = [next(steps) for _ in range(3)]
    may_end.set()
    assert 0 < shares[0] < shares[1] < shares[2] < 1
    assert finish(steps) == "done"


def test_work_in_a_thread_raises_in_its_driver():
    with pytest.raises(ZeroDivisionError):
        finish(in_thread(lambda: 1 / 0, expected_s=1))


def test_findings_pause_at_each_share():
    findings = Findings(iter(["one", 0.5, "two", 1.0]))
    assert [(each, findings.share_done) for each in findings] == [
        ("one", 0),
        (None, 0.5),
        ("two", 0.5),
        (None, 1),
    ]


def test_a_merge_that_is_given_up_changes_nothing(tmp_path, monkeypatch):
    from editor.reconcile import merge

    may_end, merge_paragraphs = threading.Event(), merge.merge_paragraphs
    monkeypatch.setattr(
        merge,
        "merge_paragraphs",
        lambda *sides, **more: may_end.wait(10) and merge_paragraphs(*sides, **more),
    )
    with opened(tmp_path / "book.md", "The sea was calm.\n\nWe sailed on.\n") as doc:
        doc.fork("side")
        replace(doc, "calm", "wild")
        doc.open_fork("main")
        head = replace(doc, "sailed", "rowed")
        steps = doc.steps.merge("side")
        next(steps)
        steps.close()
        may_end.set()
        assert doc.commit() == head
        doc.merge("side")
        assert doc.text() == "The sea was wild.\n\nWe rowed on.\n"
