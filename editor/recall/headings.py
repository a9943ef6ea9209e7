"""The heading above a place in a text, found without reading the text from its top."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from editor.markup.markup import Markup
from editor.markup.reading import reading_of
from editor.rope.text import Text
from editor.text.paragraphs import split_paragraphs

_PIECES_SEARCHED = 400
_PIECES_PER_READ = 20


def heading_above(text: Text, piece_index: int, markup: Markup[Any]) -> str:
    """The title of the nearest section that begins at or above a piece; "" if there is none nearby."""
    stop = min(piece_index + 1, text.piece_count)
    for high in range(stop, max(0, stop - _PIECES_SEARCHED), -_PIECES_PER_READ):
        low = max(0, high - _PIECES_PER_READ)
        for index, piece in reversed(list(enumerate(text.pieces(low, high), low))):
            if title := piece.opens_paragraph and _title(markup, piece.text, markup.start):
                tally = text.tally_before(index)  # it may only look like one, inside a code block
                if title := _title(markup, piece.text, tally.state) if tally else title:
                    return title
    return ""


def title_in(markup: Markup[Any], paragraphs: str) -> str:
    """The title with which some paragraphs open, if they do."""
    return _title(markup, split_paragraphs(paragraphs)[0], markup.start)


@lru_cache(maxsize=4096)
def _title(markup: Markup[Any], paragraph: str, state: Hashable) -> str:
    titles = [line.title for line in reading_of(markup, paragraph, state).lines if line.level > 0]
    return titles[0] if titles else ""
