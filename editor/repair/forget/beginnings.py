"""The half-typed beginnings of a string: what stood in its place while it was typed, or rubbed out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from os.path import commonprefix

from editor.history.change_place import changed_range
from editor.repair.forget.redact import Eraser
from editor.rope.pieces import Piece
from editor.store.replay import Replay

Range = tuple[int, int]

_FEWEST_LETTERS = 4
"""The beginnings of a shorter string tell nothing, and are as likely another word's."""
_FEWEST_IN_FALSE_START = 6
_LETTERS_PER_SLIP = 5


def without_beginnings(history: Replay, heads: Iterable[int], eraser: Eraser) -> dict[Piece, str]:
    """The new text of each piece that holds one. O(the log), plus O(tail) for each state of such a paragraph.

    Each occurrence is followed through the edits before and after it, for as long as the place holds any of
    it. So the same letters elsewhere stay. So does as much of the beginning as is text in its own right:
    what came from a file, or stands in one of the `heads`. A false start goes too, wherever it was made.
    """
    own = [
        (version, part)
        for version in history.sound.values()
        for part in version.own_parts()
        if isinstance(part, Piece)
    ]
    telling = eraser.unwanted[: max(_FEWEST_IN_FALSE_START, -(-len(eraser.unwanted) // 2))]
    ids = {piece.id for _, piece in own if telling in piece.text or eraser.finds(piece.text)}
    typed = {piece for version, piece in own if piece.id in ids and version.kind == "edit"}
    if not typed:
        return {}
    links = _links(history, ids)
    typed -= {piece for key in set(heads) for piece in history.pieces(key, 0, history.piece_counts[key])}
    cuts: defaultdict[Piece, set[Range]] = defaultdict(set)
    visited: set[tuple[Piece, Range]] = set()
    for whole in sorted(links):
        for place in eraser.places(whole.text):
            if len("".join(whole.text[slice(*place)].split())) < _FEWEST_LETTERS:
                continue
            states = list(_states(links, whole, place, eraser, visited))
            kept_chars = max((chars for piece, _, chars in states if piece not in typed), default=0)
            for piece, (start, stop), chars in states:
                if chars > kept_chars:
                    cuts[piece].add((start, stop))
            slips = list(_slips(links, whole, place, eraser))
            for piece, slip in slips if all(piece in typed for piece, _ in slips) else ():
                cuts[piece].add(slip)
        for piece, place in _false_starts(links, whole, telling, eraser.unwanted, typed):
            cuts[piece].add(place)
    return {piece: _without(piece.text, ranges) for piece, ranges in cuts.items()}


def _links(history: Replay, ids: set[int]) -> dict[Piece, set[Piece]]:
    """For each state of these paragraphs, those that are one edit before or after it."""
    links: defaultdict[Piece, set[Piece]] = defaultdict(set)
    for version in history.sound.values():
        for start, stop, parts in version.changes if version.parents and version.kind == "edit" else ():
            for new in parts:
                if isinstance(new, Piece) and new.id in ids:
                    for old in history.pieces(version.parents[0], start, stop):
                        if old.id == new.id:
                            links[old].add(new)
                            links[new].add(old)
    return dict(links)


def _states(
    links: dict[Piece, set[Piece]],
    whole: Piece,
    place: Range,
    eraser: Eraser,
    visited: set[tuple[Piece, Range]],
) -> Iterator[tuple[Piece, Range, int]]:
    """Each state that has a part of the string at this place: what to cut, and how much of it that is."""
    wanted = whole.text[slice(*place)]
    waiting = [(whole, place)]
    while waiting:
        piece, place = waiting.pop()
        if piece.text.startswith(wanted, place[0], place[1]):
            place = place[0], place[0] + len(wanted)
        if (piece, place) in visited:
            continue
        visited.add((piece, place))
        held = piece.text[slice(*place)]
        chars = len(commonprefix([held, wanted]))  # noqa: RUF071 (by character is what we want)
        if chars and not eraser.finds(held):
            # A slip of the finger goes too, with what was typed after it, unless it is rather another word.
            yield piece, (place[0], place[1] if 2 * chars > len(held) else place[0] + chars), chars
        if chars:
            waiting += [(each, _place_in(each.text, piece.text, place)) for each in sorted(links[piece])]


def _slips(
    links: dict[Piece, set[Piece]], whole: Piece, place: Range, eraser: Eraser
) -> Iterator[tuple[Piece, Range]]:
    """The states in which it was mistyped too early on to pass for a beginning, as with a wrong capital."""
    wanted = whole.text[slice(*place)]
    waiting, reached = [(whole, place)], {whole}
    while waiting:
        piece, place = waiting.pop()
        for other in sorted(links[piece] - reached):
            there = _place_in(other.text, piece.text, place)
            held = other.text[slice(*there)]
            is_beginning = 2 * len(commonprefix([held, wanted])) > len(held)  # noqa: RUF071
            if not is_beginning and not eraser.finds(held) and _is_slip(held, wanted):
                reached.add(other)
                waiting.append((other, there))
                yield other, there


def _is_slip(held: str, wanted: str) -> bool:
    from rapidfuzz.distance import OSA

    most = len(held) // _LETTERS_PER_SLIP
    lengths = range(len(held) - min(most, 2), len(held) + min(most, 2) + 1)
    return most > 0 and any(OSA.distance(held, wanted[:each], score_cutoff=most) <= most for each in lengths)


def _false_starts(
    links: dict[Piece, set[Piece]], piece: Piece, telling: str, wanted: str, typed: set[Piece]
) -> Iterator[tuple[Piece, Range]]:
    """Half of the string or more, typed up to this state and then only rubbed out or undone."""
    for match in re.finditer(re.escape(telling), piece.text) if piece in typed else ():
        start = match.start()
        chars = len(commonprefix([piece.text[start : start + len(wanted)], wanted]))  # noqa: RUF071
        if chars == len(wanted):
            continue
        before, after = piece.text[:start], piece.text[start + chars :]
        states = [piece._replace(text=before + wanted[:each] + after) for each in range(chars + 1)]
        if links[piece] <= set(states):
            stood = [(each, state) for each, state in enumerate(states) if state in links]
            kept_chars = max((each for each, state in stood if state not in typed), default=0)
            yield from ((state, (start, start + each)) for each, state in stood if each > kept_chars)


def _place_in(other: str, text: str, place: Range) -> Range:
    """Where `other`, one edit away, has what `text` has at `place`."""
    start, stop = place
    first, last, added_chars = changed_range(text, other)
    shift = len(other) - len(text)
    if other.startswith(text[:start]) and other.endswith(text[stop:]) and start <= stop + shift:
        return start, stop + shift
    if last <= start:
        return start + shift, stop + shift
    if first >= stop:
        return place
    return (start, first + added_chars if last >= stop else stop + shift) if first > start else (0, 0)


def _without(text: str, ranges: set[Range]) -> str:
    kept, reached = [], 0
    for start, stop in sorted(ranges):
        kept.append(text[reached:start])
        reached = max(reached, stop)
    return "".join(kept) + text[reached:]
