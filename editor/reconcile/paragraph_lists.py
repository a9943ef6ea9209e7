"""Versions as lists of (id, text) for `diff` to work on, and the way back from its answers to ropes."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from editor.history.identity import Identities
from editor.history.rewrite import Rewrite, kept_in_order
from editor.history.splice.assembly import Excerpt, Material, assemble
from editor.history.versions import Versions
from editor.rope.pieces import LINE_ENDS, PARAGRAPHS, PIECES, Piece, Span, cut
from editor.rope.text import Text
from editor.steps import Result, Steps, in_thread
from editor.text.lines import count_line_ends, usual_line_end

ABRIDGE_ABOVE_PIECES = 20_000
STAND_IN = "\ufdd1"
"""Opens the made-up paragraph that stands for a long stretch which all the versions share."""
_CHARS_PER_S = 5e6
"""Only for guessing the share done."""


class ParagraphList(NamedTuple):
    text: Text
    paragraphs: list[tuple[int, str]]
    first_pieces: list[int]
    first_lines: list[int]
    """Both with one more entry, for the end."""
    is_abridged: bool

    def lines(self, indexes: range) -> tuple[int, int]:
        return self.first_lines[indexes.start], self.first_lines[indexes.stop]


def paragraph_lists(versions: Versions, keys: Sequence[int], *, abridge: bool = True) -> list[ParagraphList]:
    """O(text); for big texts, O(stored stretches) plus what differs."""
    texts = [versions.text(key) for key in keys]
    leaves = [list(versions.store.checkpoints.leaves(key)) for key in keys]
    shared: set[Span] = set()
    if abridge and max(text.piece_count for text in texts) > ABRIDGE_ABOVE_PIECES:
        once = [{span for span, count in Counter(spans).items() if count == 1} for spans in leaves]
        shared = {span for span in set.intersection(*once) if span.totals[PIECES] == span.totals[PARAGRAPHS]}
        for spans in leaves:  # what borders on a difference is read, since it may be involved
            edges = zip([None, *spans], spans, [*spans[1:], None], strict=False)
            shared -= {span for above, span, below in edges if above not in shared or below not in shared}
    # A merge judges each side's line ends from what is listed, so stand-ins must end as the real text does.
    sample = next((texts[0].runs.pieces(*span[:3]) for span in leaves[0] if span in shared), ())
    line_end = usual_line_end("".join(piece.text for piece in sample))
    return [_paragraph_list(text, spans, shared, line_end) for text, spans in zip(texts, leaves, strict=True)]


def _paragraph_list(text: Text, leaves: list[Span], shared: set[Span], line_end: str) -> ParagraphList:
    listed = ParagraphList(text, [], [], [], bool(shared))
    parts: list[list[str]] = []
    ids = []
    piece_index = line = 0
    for span in leaves:
        stand_in = [Piece(span.key - span.start, f"{STAND_IN}{span.key}:{span.start}{line_end * 2}", True)]
        for piece in stand_in if span in shared else text.runs.pieces(*span[:3]):
            if piece.opens_paragraph or not parts:
                parts.append([])
                ids.append(piece.id)
                listed.first_pieces.append(piece_index)
                listed.first_lines.append(line)
            parts[-1].append(piece.text)
            piece_index += span.totals[PIECES] if span in shared else 1
            line += span.totals[LINE_ENDS] if span in shared else count_line_ends(piece.text)
    listed.paragraphs.extend(zip(ids, map("".join, parts), strict=True))
    listed.first_pieces.append(piece_index)
    listed.first_lines.append(line + 1)
    return listed


def worked_out(function: Callable[..., Result], *texts: Sequence[tuple[int, str]]) -> Steps[Result]:
    """`function(*texts)`, which must read nothing else, in a thread. Nearly all of the time goes here."""
    length_chars = sum(len(text) for each in texts for _, text in each)
    return in_thread(partial(function, *texts), (1 + length_chars) / _CHARS_PER_S)


class StandInInvolved(Exception):
    """The answer needs the text of an abridged stretch, so the work must be done again in full."""


def rebuild(
    paragraphs: Sequence[tuple[int | None, str]],
    ours: ParagraphList,
    theirs: ParagraphList,
    identities: Identities,
) -> Rewrite:
    """The changes that turn ours into these paragraphs, borrowing from theirs what it has just so."""
    theirs_places: dict[tuple[int | None, str], int] = {each: at for at, each in enumerate(theirs.paragraphs)}
    kept = {at: index for index, at in kept_in_order(ours.paragraphs, paragraphs)}
    materials: list[Material] = []
    for at, paragraph in enumerate(paragraphs):
        if at in kept or paragraph in theirs_places:
            listed, index = (ours, kept[at]) if at in kept else (theirs, theirs_places[paragraph])
            materials.append(Excerpt(listed.text, *listed.first_pieces[index : index + 2]))
            continue
        paragraph_id, text = paragraph
        if ours.is_abridged and STAND_IN in text:
            raise StandInInvolved
        for piece_text, opens in cut(text, True):
            materials.append(Piece(paragraph_id or identities.fresh(), piece_text, opens))
            paragraph_id = None
    return assemble(ours.text, materials, identities)
