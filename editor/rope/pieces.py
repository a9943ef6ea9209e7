"""What a document's rope holds: paragraphs, and spans that stand for many stored ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.text.lines import count_line_ends
from editor.text.paragraphs import BLANK, ends_with_blank_line, opens_with_blank_line, split_paragraphs

PIECES, PARAGRAPHS, LINE_ENDS, BYTES = range(4)
"""The dimensions of a size. The rope sums the first three, so typing within a line changes one node."""

Totals = tuple[int, int, int, int]
NOTHING: Totals = (0, 0, 0, 0)
PIECE_CHARS = 1 << 14
"""The most that an edit stores again. Twice this fits deflate's window, so rewordings compress well."""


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


def cut(text: str, opens_paragraph: bool, old_cuts: Sequence[int] = ()) -> list[tuple[str, bool]]:
    """(text, whether it opens a paragraph) for each piece. Huge paragraphs part at `old_cuts` by choice."""
    pieces = []
    offset = 0
    for paragraph in split_paragraphs(text):
        opens = opens_paragraph or offset > 0
        if len(paragraph) <= PIECE_CHARS:
            pieces.append((paragraph, opens))
        else:
            for part in _cut_huge(paragraph, [each - offset for each in old_cuts]):
                pieces.append((part, opens))
                opens = False
        offset += len(paragraph)
    return pieces


def are_apart(left: Piece, right: Piece) -> bool:
    """Whether the two, side by side, are two paragraphs just as they are."""
    return (
        right.opens_paragraph
        and ends_with_blank_line(left.text)
        and not opens_with_blank_line(right.text)
        and bool(left.text.strip(BLANK))
    )


def _cut_huge(paragraph: str, old_cuts: list[int]) -> Iterator[str]:
    # Words stay on both sides of each cut, so that a gap between paragraphs is seen whole in one piece.
    words_start, words_stop = len(paragraph) - len(paragraph.lstrip(BLANK)), len(paragraph.rstrip(BLANK))
    kept = [each for each in old_cuts if words_start < each < words_stop]
    start = 0
    for stop in (*(each for each in kept if paragraph[each - 1 : each + 1] != "\r\n"), len(paragraph)):
        while stop - start > PIECE_CHARS:
            low = start + PIECE_CHARS // 4
            high = start + PIECE_CHARS // 2
            end = _break_between(paragraph, low, high)
            yield paragraph[start:end]
            start = end
        if start < stop:
            yield paragraph[start:stop]
            start = stop


def _break_between(text: str, low: int, high: int) -> int:
    found = max(text.rfind("\n", low, high), text.rfind("\r", low, high))
    end = (found if found >= 0 else text.rfind(" ", low, high)) + 1 or high
    return end + (text[end - 1 : end + 1] == "\r\n")
