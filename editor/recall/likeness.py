"""The paragraph that another was copied or redrafted from, when the log records no tie between them."""

from collections.abc import Sequence

from editor.diff.tokens import plain_words
from editor.rope.text import Text

_PIECES_EACH_WAY = 5000
_SHORT_WORD_CHARS = 3
_ALIKE = 0.4, 4
"""The share of their longer words that two paragraphs must have in common, and the fewest such words."""
_ALIKE_AS_NEIGHBOURS = 0.25, 2
_FEWEST_COPIED_WORDS = 3  # a rule or a bare "Yes." recurs without being the same paragraph


def superseded(drafts: Sequence[str], piece_index: int, before: Text, present: Text) -> int | None:
    """The id of the paragraph that a new one took over from, if any. Reads up to 30,000 pieces.

    `drafts` are wordings of the new one, which came to stand at `piece_index` of the text `before`. The
    other stood in that text too, has since left it, and is the most like one of the drafts.
    """
    low, high = max(0, piece_index - _PIECES_EACH_WAY), piece_index + _PIECES_EACH_WAY
    standing = {each.id for each in present.pieces(max(0, low - _PIECES_EACH_WAY), high + _PIECES_EACH_WAY)}
    own = [(words, _telling(words)) for words in map(plain_words, drafts)]
    best: tuple[float, int | None] = 0, None
    for index, piece in enumerate(before.pieces(low, high), low):
        if piece.id in standing:
            continue
        words = plain_words(piece.text)
        telling = _telling(words)
        least_share, least_count = _ALIKE_AS_NEIGHBOURS if 0 <= piece_index - index <= 1 else _ALIKE
        for draft, draft_telling in own:
            if draft == words and len(words) >= _FEWEST_COPIED_WORDS:
                return piece.id
            if (count := len(telling & draft_telling)) >= least_count:
                share = 2 * count / (len(telling) + len(draft_telling))
                if share >= least_share and share > best[0]:
                    best = share, piece.id
    return best[1]


def _telling(words: list[str]) -> set[str]:
    return {word for word in words if len(word) > _SHORT_WORD_CHARS or not word.isascii()}
