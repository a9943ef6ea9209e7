"""`python -m benchmarks --write` replaces the tables that it measured, and nothing else on the page."""

import os
import sys
from unittest.mock import patch

import pytest

from benchmarks import __main__ as command
from benchmarks.figures import Figure, table

FIGURES = [Figure("open", "µs", 1, "Vim", 4, 0.5)]
BEFORE = "# Speed\n\n## Screen\n\nThe method.\n\n"
AFTER = "\n## Growth\n\nAnother method.\n\n<!-- growth -->\n| kept |\n<!-- end -->\n"
REAL_PAGE = command.DOCS / "speed.md"


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "DOCS", tmp_path)
    return tmp_path / "speed.md"


def write(suite, *flags):
    with (
        patch(f"benchmarks.{command.SUITES[suite]}.measure", return_value=FIGURES),
        patch.object(sys, "argv", ["benchmarks", "--only", suite, "--write", *flags]),
        patch.dict(os.environ),
    ):
        command.main()


@pytest.mark.parametrize("old_table", ["", "\n", "| old |\n| rows |\n"])
def test_a_table_is_replaced_and_the_next_section_stays(page, old_table):
    page.write_text(f"{BEFORE}<!-- screen -->\n{old_table}<!-- end -->\n{AFTER}", encoding="utf-8")
    for _ in range(2):
        write("screen")
        expected = f"{BEFORE}<!-- screen -->\n{table(FIGURES)}\n<!-- end -->\n{AFTER}"
        assert page.read_text(encoding="utf-8") == expected


@pytest.mark.parametrize("marks", ["", "<!-- screen -->\n", "<!-- screen -->\n<!-- end -->\n" * 2])
def test_missing_or_repeated_marks_are_reported_and_nothing_is_written(page, marks):
    page.write_text(BEFORE + marks + AFTER, encoding="utf-8")
    with pytest.raises(SystemExit, match="needs one line <!-- screen -->"):
        write("screen")
    assert page.read_text(encoding="utf-8") == BEFORE + marks + AFTER


@pytest.mark.parametrize("suite", command.SUITES)
def test_the_real_page_has_a_place_for_every_suite(page, suite):
    page.write_bytes(REAL_PAGE.read_bytes())
    write(suite)
    assert table(FIGURES) in page.read_text(encoding="utf-8")


def test_the_quick_form_never_writes(page, capsys):
    page.write_text(text := f"{BEFORE}<!-- screen -->\n<!-- end -->\n", encoding="utf-8")
    with pytest.raises(SystemExit):
        write("screen", "--quick")
    assert "neither --write" in capsys.readouterr().err
    assert page.read_text(encoding="utf-8") == text
