"""The heading above a place in a text, found without reading the text from its top."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from editor.history.versions import Versions
from editor.markup.markup import Markup
from editor.markup.reading import reading_of
from editor.rope.text import Text
from editor.text.paragraphs import split_paragraphs

_PIECES_SEARCHED = 400
_PIECES_PER_READ = 8
_COUNTED_AT_ONCE_PIECES = 1000


class Heading(NamedTuple):
    title: str
    piece_index: int


class MarkupStates:
    """What markup is open above a text's pieces. Until a big text has been counted, that is not known."""

    def __init__(self, text: Text, versions: Versions) -> None:
        self.text, self.markup = text, versions.markup
        self.is_known = text.piece_count <= _COUNTED_AT_ONCE_PIECES or versions.was_counted

    def above(self, piece_index: int) -> Hashable:
        """Where it is not known, none is taken to be open."""
        tally = self.text.tally_before(piece_index) if self.is_known else None
        self.is_known = tally is not None
        return tally.state if tally else self.markup.start


def heading_above(states: MarkupStates, piece_index: int) -> Heading:
    """That of the nearest section that begins at or above a piece; untitled if there is none nearby."""
    text, markup = states.text, states.markup
    stop = min(piece_index + 1, text.piece_count)
    for high in range(stop, max(0, stop - _PIECES_SEARCHED), -_PIECES_PER_READ):
        low = max(0, high - _PIECES_PER_READ)
        for index, piece in reversed(list(enumerate(text.pieces(low, high), low))):
            is_likely = piece.opens_paragraph and _title(markup, piece.text, markup.start)
            # It may only look like one, inside a code block.
            if is_likely and (title := _title(markup, piece.text, states.above(index))):
                return Heading(title, index)
    return Heading("", -1)


def title_in(markup: Markup[Any], paragraphs: str) -> str:
    """The title with which some paragraphs open, if they do."""
    return _title(markup, split_paragraphs(paragraphs)[0], markup.start)


@lru_cache(maxsize=4096)
def _title(markup: Markup[Any], paragraph: str, state: Hashable) -> str:
    titles = [line.title for line in reading_of(markup, paragraph, state).lines if line.level > 0]
    return titles[0] if titles else ""
