"""Cutting text into pieces: one a paragraph, several for a huge one."""

from collections.abc import Iterator, Sequence

from editor.rope.pieces import Piece
from editor.text.paragraphs import BLANK, ends_with_blank_line, opens_with_blank_line, split_paragraphs

PIECE_CHARS = 1 << 14
"""The most that an edit stores again. Twice this fits deflate's window, so rewordings compress well."""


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
