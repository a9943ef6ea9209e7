"""The one rule for widths, against wcwidth and against the C library that tmux and xterm ask."""

import ctypes
import locale
import re
import sys
import unicodedata
from pathlib import Path

import pytest
from wcwidth import wcswidth

import editor
from editor.text.cells import cell_count, fitting, is_undisputed


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("naïve", 5),
        ("e\u0301", 1),
        ("雨停了，한국어", 14),
        ("किताबों की दुनिया", 15),
        ("น้ำ", 2),
        ("❤️", 2),
        ("👍🏽", 4),
        ("🇫🇷", 2),
        ("\u200b", 0),
        ("\x1b\x85\udc80", 3),
    ],
)
def test_a_cluster_has_the_most_cells_that_any_terminal_gives_it(text, cells):
    assert cell_count(text) == cells


def test_the_characters_measured_without_wcwidth_agree_with_it():
    known = [each for each in map(chr, range(0x10000)) if is_undisputed(each)]
    assert len(known) > 30_000
    assert [each for each in known if cell_count(each) != wcswidth(each)] == []


@pytest.mark.skipif(sys.platform != "linux", reason="asks glibc")
def test_no_letter_or_mark_is_wider_in_the_c_library():
    before = locale.setlocale(locale.LC_CTYPE)
    locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
    try:
        c_cells = ctypes.CDLL(None).wcwidth
        letters = [each for each in map(chr, range(0x3100)) if unicodedata.category(each)[0] in "LM"]
        assert c_cells(ord("ि")) == 1
        assert [each for each in letters if cell_count("a" + each) < 1 + c_cells(ord(each))] == []
    finally:
        locale.setlocale(locale.LC_CTYPE, before)


def test_fitting_never_splits_a_cluster():
    assert [fitting("aकि雨", cells) for cells in range(6)] == ["", "a", "a", "aकि", "aकि", "aकि雨"]


def test_there_is_no_second_rule():
    other_rule = re.compile(r"rich\.cells|east_asian_width|wcwidth|cell_length\(|adjust_line_length")
    files = Path(editor.__file__).parent.rglob("*.py")
    assert [path.name for path in files if other_rule.search(path.read_text())] == ["cells.py"]
