"""Clusters, words, markup and wrapping, against naive models."""

import random
from types import SimpleNamespace

import pytest
import regex
from rich.cells import cell_len

from editor.markup.registry import named
from editor.markup.scanned_text import ScannedText
from editor.text import graphemes
from editor.text.words import next_word_end, previous_word_start, word_at
from editor.ui.view import wrapping
from editor.ui.view.wrapping import WrappedLine

PIECES = [
    "a",
    "word",
    " ",
    " ",
    "  ",
    "\t",
    "—",
    "é",
    "e\u0301",
    "日本",
    "。",
    "🇫🇷",
    "👩‍👩‍👧",
    "❤️",
    "น้ำ",
    "हिन्दी",
]
PIECES += ["\x1b", "\udcff", "\u200b", "\u0301", "x" * 30, "©", "- "]


def random_line(rng, pieces):
    return "".join(rng.choices(PIECES[: rng.choice([5, len(PIECES)])], k=rng.randrange(pieces)))


def boundaries(line):
    return [0, *(match.end() for match in regex.finditer(r"\X", line))]


def all_rows(line):
    rows = [line.row_at(0)]
    while rows[-1][1] < len(line.text):
        rows.append(line.row_at(rows[-1][1]))
    return rows


def test_plain_characters_stand_alone_in_one_cell():
    plain = "".join(c for c in map(chr, range(0x3000)) if graphemes.is_plain(c, 0, 1))
    assert "é" in plain
    assert regex.findall(r"\X", plain) == list(plain)
    assert {cell_len(character) for character in plain} == {1}


def test_steps_agree_with_unicode_segmentation():
    rng = random.Random(1)
    for line in [*(random_line(rng, 80) for _ in range(60)), "a" + "🇫🇷" * 200]:
        stops = boundaries(line)
        assert [graphemes.next_boundary(line, stop) for stop in stops[:-1]] == stops[1:]
        assert [graphemes.previous_boundary(line, stop) for stop in stops[1:]] == stops[:-1]


@pytest.mark.parametrize("seed", range(4))
def test_rows_tile_the_line_fit_the_width_and_survive_edits(seed, monkeypatch):
    monkeypatch.setattr(wrapping, "BLOCK_CHARS", 200)
    rng = random.Random(seed)
    for _ in range(40):
        width = rng.choice([2, 7, 20, 60])
        line = WrappedLine(random_line(rng, 200), width, 4)
        rows, stops = all_rows(line), set(boundaries(line.text))
        assert [start for start, _ in rows] == [0, *(stop for _, stop in rows[:-1])]
        for start, stop in rows:
            glyphs = list(line.glyphs(start, stop))
            assert start in stops
            used = sum(cells for _, _, cells in glyphs) - line.text.endswith(" ", start, stop)
            assert used + (line.hang if start else 0) <= width or len(glyphs) == 1
            assert all(line.column_at(start, line.cell_of(column)) == column for column, _, _ in glyphs)
        column = rng.choice(sorted(stops))
        text = line.text[:column] + random_line(rng, 3) + line.text[column + rng.choice([0, 1, 50]) :]
        assert all_rows(line.edited(text, column)) == all_rows(WrappedLine(text, width, 4))


def test_words_wrap_whole_and_the_space_hangs():
    line = WrappedLine("call me Ishmael some years", 7, 4)
    assert [line.text[a:b] for a, b in all_rows(line)] == ["call me ", "Ishmael ", "some ", "years"]


def test_word_steps_keep_apostrophes_and_accents():
    line = "don’t  cafe\u0301, 'go'"
    stops = [0]
    while stops[-1] < len(line):
        stops.append(next_word_end(line, stops[-1]))
    assert stops == [0, 5, 12, 13, 15, 17, 18]
    assert previous_word_start(line, 12) == 7
    assert previous_word_start(line, 7) == 0
    assert word_at(line, 9) == (7, 12)


@pytest.mark.parametrize(
    ("line", "syntax", "parts"),
    [
        ("## Loomings", "markdown", {("## Loomings", "heading")}),
        (
            "a **b** *c* `*d*` e_f_g 2 * 3 * 4",
            "markdown",
            {("**b**", "strong"), ("*c*", "emphasis"), ("`", "code"), ("*d*", "code")},
        ),
        ("- [a](b)", "markdown", {("- ", "marker"), ("[", "marker"), ("a", "link"), ("](b)", "marker")}),
        (r"\cite $x$ 5\% % note", "latex", {(r"\cite", "link"), ("$x$", "code"), ("% note", "comment")}),
        ("CHAPTER 1. Loomings.", "plain", {("CHAPTER 1. Loomings.", "heading")}),
        ("# *not* markdown", "plain", set()),
    ],
)
def test_markup(line, syntax, parts):
    styles = ScannedText(SimpleNamespace(iter_lines=lambda start: iter([line])), named(syntax)).styles(0)
    assert {(line[start:stop], role) for start, stop, role in styles} == parts
