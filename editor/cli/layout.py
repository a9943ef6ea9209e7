"""Setting styled text in rows of a terminal's width."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from editor.cli.output import Styled
from editor.text.cells import cell_count, measured
from editor.text.visible import visible

_TAB = "    "


def wrap(spans: Iterable[Styled], width_cells: int | None) -> list[list[Styled]]:
    """Rows that break at line ends and, given a width, at spaces; or anywhere in a word wider than that."""
    rows: list[list[Styled]] = [[]]
    used_cells = 0
    for word in _words(spans):
        if word[0][0] == "\n":
            rows.append([])
            used_cells = 0
            continue
        word_cells = sum(cell_count(text) for text, _ in word)
        if width_cells is None or used_cells + word_cells <= width_cells:
            rows[-1] += word
            used_cells += word_cells
        elif word[0][0].isspace():
            used_cells = width_cells
        else:
            used_cells = width_cells if word_cells <= width_cells else used_cells
            for cluster, cells, style in ((*each, style) for text, style in word for each in measured(text)):
                if rows[-1] and used_cells + cells > width_cells:
                    rows.append([])
                    used_cells = 0
                rows[-1].append((cluster, style))
                used_cells += cells
    return [_joined(row) for row in rows]


def _words(spans: Iterable[Styled]) -> Iterator[list[Styled]]:
    """Line ends, runs of spaces, and words, which may change style part-way."""
    word: list[Styled] = []
    for text, style in spans:
        for token in re.findall(r"\r\n?|\n|[ \t]+|[^ \t\r\n]+", text):
            if token[0] not in " \t\r\n":
                word.append((visible(token), style))
                continue
            if word:
                yield word
                word = []
            yield [("\n" if token[0] in "\r\n" else token.replace("\t", _TAB), style)]
    if word:
        yield word


def _joined(row: list[Styled]) -> list[Styled]:
    return [("".join(text for text, _ in run), style) for style, run in groupby(row, lambda span: span[1])]
