"""What a document's rope holds: paragraphs, and spans that stand for many stored ones."""

from typing import NamedTuple

from editor.text.lines import count_line_ends

PIECES, PARAGRAPHS, LINE_ENDS, BYTES = range(4)
"""The dimensions of a size. The rope sums the first three, so typing within a line changes one node."""

Totals = tuple[int, int, int, int]
NOTHING: Totals = (0, 0, 0, 0)


class Piece(NamedTuple):
    """One paragraph, or one bounded part of a huge one. Never empty, never half a CRLF."""

    id: int
    text: str
    opens_paragraph: bool

    @property
    def totals(self) -> Totals:
        text = self.text
        length_bytes = len(text) if text.isascii() else len(text.encode("utf-8", "surrogatepass"))
        return 1, int(self.opens_paragraph), count_line_ends(text), length_bytes


class Span(NamedTuple):
    """Pieces start..stop of the stored run `key`, not read until someone looks inside."""

    key: int
    start: int
    stop: int
    totals: Totals


def plus(a: Totals, b: Totals) -> Totals:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


def minus(a: Totals, b: Totals) -> Totals:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]
