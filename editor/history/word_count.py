"""Counting the words of a text, or of a range in it, as they read."""

from typing import Any

from editor.markup.markup import Markup
from editor.markup.reading import reading_of
from editor.rope.text import Text
from editor.text.lines import Position, offset_of_line, with_line_ends
from editor.text.words import count_words


def words_between(text: Text, markup: Markup[Any], start: Position, end: Position) -> int | None:
    """None while a big text is still being read. Once it has been, O(the paragraphs at the two ends)."""
    if not text.piece_count:
        return 0
    (first, first_offset), (last, last_offset) = _place(text, start), _place(text, end)
    if not (above := text.tally_before(first)) or not (below := text.tally_before(last)):
        return None
    opening = reading_of(markup, text.piece(first).text, above.state)
    if first == last:
        return count_words(opening.text(first_offset, last_offset, counted=True))
    closing = reading_of(markup, text.piece(last).text, below.state)
    ends = opening.text(first_offset, counted=True) + " " + closing.text(0, last_offset, counted=True)
    return below.words - above.words - opening.word_count() + count_words(ends)


def _place(text: Text, position: Position) -> tuple[int, int]:
    """The piece that holds a position, and the offset in it, with each line end as one character."""
    index, first_line, pieces = text.pieces_of_lines(position[0], position[0])
    texts = [with_line_ends(piece.text, "\n") for piece in pieces]
    offset = offset_of_line("".join(texts), position[0] - first_line) + position[1]
    for each in texts[:-1]:
        if offset < len(each):
            break
        index, offset = index + 1, offset - len(each)
    return index, offset
