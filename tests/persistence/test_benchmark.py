"""The benchmark runs, its counters count, and its baseline is a true red-black tree."""

import gc
import shutil
from itertools import islice
from random import Random

import pytest

from benchmarks.engine import __main__ as command
from benchmarks.engine import forks, histories, path_copying, report, structures
from benchmarks.engine.__main__ import CASES
from benchmarks.engine.shapes import recombine


def test_every_case_is_measured_and_reported(monkeypatch):
    monkeypatch.setattr(histories, "READS", 50)
    monkeypatch.setattr(histories, "COUNTED_ROPES", 10)
    monkeypatch.setattr(structures, "SAMPLES", 30)
    try:
        results = {case: {60: measure(60)} for case, measure in CASES.items()}
    finally:
        gc.unfreeze()
    assert all(results[case][60]["tests_per_edge"] > 0 for case in report.HISTORIES)
    assert results["cascade"][60]["vertices_by_depth"] == 60
    assert results["cascade"][60]["vertices_per_write"] == pytest.approx(1.3, abs=0.4)
    assert "| rotate |" in report.tables(results)


def test_naming_a_case_rewrites_its_rows_and_no_others(tmp_path, monkeypatch):
    before = command.load(command.RESULTS)
    page = (command.DOCS / "engine.md").read_text(encoding="utf-8")
    assert report.tables(before) in page
    (tmp_path / "engine.md").write_text(page, encoding="utf-8")
    monkeypatch.setattr(command, "DOCS", tmp_path)
    monkeypatch.setattr(command, "RESULTS", shutil.copyfile(command.RESULTS, tmp_path / "results.json"))
    slow = {
        size: {**each, "read_us": 300.0, "copying_read_us": 10.0} for size, each in before["comb"].items()
    }
    monkeypatch.setattr(command, "measure", lambda case, sizes: {"comb": slow}[case])
    monkeypatch.setattr(command, "find_spec", lambda name: name)
    monkeypatch.setattr(report, "plot", lambda results, path: None)
    monkeypatch.setattr("sys.argv", ["engine", "comb"])
    command.main()
    assert command.load(command.RESULTS) == {**before, "comb": slow}
    changed = set((tmp_path / "engine.md").read_text(encoding="utf-8").splitlines()) - set(page.splitlines())
    assert [row for row in changed if "comb" not in row] == []
    assert any("30.0 / 30.0 / 30.0 times | **missed**" in row for row in changed)


def test_forks_are_timed_in_both_forms(monkeypatch):
    monkeypatch.setattr("persistence.vertices.MAX_LISTED_CHILDREN", 10)
    monkeypatch.setattr(forks, "ROUNDS", 1)
    rows = forks.table({50: forks.measure(50)}).splitlines()
    assert [row.count("|") for row in rows] == [4] * 6


def test_the_baseline_stays_balanced():
    def black_height(node, below_red):
        if node is None:
            return 0
        assert not (below_red and node.red)
        height = black_height(node.left, node.red)
        assert black_height(node.right, node.red) == height
        return height + (not node.red)

    for rope in islice(recombine(path_copying, path_copying.build("x" * 100), 100, Random(0)), 200):
        assert (black_height(rope, False), rope.size) == (rope.black_height, 100)
