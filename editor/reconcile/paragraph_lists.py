"""Versions as lists of (id, text) for `diff` to work on, and the way back from its answers to ropes."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations, zip_longest
from typing import NamedTuple

from editor.diff.stand_in import MARK, StandIn, StandInInvolved, StateWanted
from editor.history.identity import Identities
from editor.history.rewrite import Rewrite, kept_in_order
from editor.history.splice.assembly import Excerpt, Material, assemble
from editor.history.versions import Versions
from editor.rope.overlaps import Overlap, gaps_between
from editor.rope.pieces import Piece, cut
from editor.rope.text import Text
from editor.steps import Result, Steps, in_thread
from editor.text.lines import count_line_ends, usual_line_end

ABRIDGE_ABOVE_PIECES = 500
_MARGIN_PARAGRAPHS = 3
"""So many are read on each side of a difference, since they may be involved."""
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


Lists = dict[int, ParagraphList]
"""By version."""


def paragraph_lists(versions: Versions, keys: Sequence[int], *, abridge: bool = True) -> list[ParagraphList]:
    """Abridged, they cost O(what differs x log n), and have a stand-in for each stretch that all share."""
    texts = [versions.text(key) for key in keys]
    hidden = _hidden(texts) if abridge else []
    sample = texts[0].pieces(hidden[0].starts[0], hidden[0].starts[0] + 64) if hidden else ()
    ending = 2 * usual_line_end("".join(piece.text for piece in sample))
    stand_ins = [(StandIn(-number), f"{MARK}{number}{ending}") for number in range(1, len(hidden) + 1)]
    return [
        _paragraph_list(text, gaps_between(hidden, side, text.piece_count), stand_ins)
        for side, text in enumerate(texts)
    ]


def with_lists(
    versions: Versions, keys: Iterable[int], work: Callable[[Lists], Steps[Result]], *, abridge: bool = True
) -> Steps[Result]:
    """What `work` makes of the whole texts. It is tried on abridged ones first, so it may run again."""
    keys = list(dict.fromkeys(keys))
    lists = dict(zip(keys, paragraph_lists(versions, keys, abridge=abridge), strict=True))
    try:
        try:
            return (yield from work(lists))
        except StateWanted:
            yield from _look_up_states(versions, lists)
            return (yield from work(lists))
    except StandInInvolved:
        whole = paragraph_lists(versions, keys, abridge=False)
        return (yield from work(dict(zip(keys, whole, strict=True))))


def _hidden(texts: list[Text]) -> list[Overlap]:
    """The stretches to leave unread: most of each text, or else none."""
    longest = max(text.piece_count for text in texts)
    overlaps = texts[0].overlaps(*texts[1:]) if longest > ABRIDGE_ABOVE_PIECES else []
    if 2 * sum(each.length for each in overlaps) <= longest:
        return []
    # A stretch must still outnumber all that may have moved past it, or it would seem to have moved itself.
    places = [
        {
            (number, piece.id)
            for number, gap in enumerate(gaps_between(overlaps, side, text.piece_count))
            for piece in (text.pieces(gap.start, gap.stop) if gap else ())
        }
        for side, text in enumerate(texts)
    ]
    crossing = max((min(len(a - b), len(b - a)) for a, b in combinations(places, 2)), default=0)
    hidden = texts[0].inner_paragraphs(overlaps, _MARGIN_PARAGRAPHS + crossing // 2)
    return hidden if 2 * sum(each.length for each in hidden) > longest else []


def _paragraph_list(text: Text, gaps: list[range], stand_ins: Sequence[tuple[int, str]]) -> ParagraphList:
    listed = ParagraphList(text, [], [], [], bool(stand_ins))
    parts: list[list[str]] = []
    ids = []

    def begin(paragraph_id: int, piece_index: int, line: int) -> None:
        parts.append([])
        ids.append(paragraph_id)
        listed.first_pieces.append(piece_index)
        listed.first_lines.append(line)

    for gap, stand_in in zip_longest(gaps, stand_ins):
        line = text.first_line_of_piece(gap.start)
        for index, piece in enumerate(text.pieces(gap.start, gap.stop), gap.start):
            if piece.opens_paragraph or not parts:
                begin(piece.id, index, line)
            parts[-1].append(piece.text)
            line += count_line_ends(piece.text)
        if stand_in:
            begin(stand_in[0], gap.stop, line)
            parts[-1].append(stand_in[1])
    listed.paragraphs.extend(zip(ids, map("".join, parts), strict=True))
    listed.first_pieces.append(text.piece_count)
    listed.first_lines.append(text.line_count)
    return listed


def _look_up_states(versions: Versions, lists: Lists) -> Steps[None]:
    """For each stand-in that has a difference below it."""
    places = [
        [(at, id_) for at, (id_, _) in enumerate(listed.paragraphs) if isinstance(id_, StandIn)]
        for listed in lists.values()
    ]
    tails = {
        tuple(listed.paragraphs[own[-1][0] :]) for listed, own in zip(lists.values(), places, strict=True)
    }
    for listed, own in zip(lists.values(), places, strict=True):
        state, reached = versions.markup.start, 0
        for at, stand_in in own[:-1] if len(tails) == 1 else own:
            below = listed.first_pieces[at + 1]
            state = yield from versions.index.state_after(listed.text.stored(reached, below), state)
            if stand_in.state_after not in (None, (state,)):
                raise StandInInvolved
            stand_in.state_after, reached = (state,), below


def worked_out(function: Callable[..., Result], *texts: Sequence[tuple[int, str]]) -> Steps[Result]:
    """`function(*texts)`, which must read nothing else, in a thread. Nearly all of the time goes here."""
    length_chars = sum(len(text) for each in texts for _, text in each)
    return in_thread(partial(function, *texts), (1 + length_chars) / _CHARS_PER_S)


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
        if ours.is_abridged and MARK in text:
            raise StandInInvolved
        for piece_text, opens in cut(text, True):
            materials.append(Piece(paragraph_id or identities.fresh(), piece_text, opens))
            paragraph_id = None
    return assemble(ours.text, materials, identities)
