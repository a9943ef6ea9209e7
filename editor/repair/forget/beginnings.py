"""The half-typed beginnings of a string: what stood in its place while it was typed, or rubbed out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from os.path import commonprefix

from editor.history.change_place import changed_range
from editor.repair.check.audit import Audit
from editor.repair.forget.redact import Eraser, may_hold
from editor.rope.pieces import Piece
from editor.steps import Steps, between, for_each
from editor.store.packing import unpack

Range = tuple[int, int]

_FEWEST_LETTERS = 4
"""The beginnings of a shorter string tell nothing, and are as likely another word's."""
_FEWEST_IN_FALSE_START = 6
_LETTERS_PER_SLIP = 5


def without_beginnings(audit: Audit, heads: Iterable[int], eraser: Eraser) -> Steps[dict[Piece, str]]:
    """The new text of each piece that holds one. O(the log), plus O(tail) for each state of such a paragraph.

    Each occurrence is followed through the edits before and after it, for as long as the place holds any of
    it. So the same letters elsewhere stay. So does as much of the beginning as is text in its own right:
    what came from a file, or stands in one of the `heads`. A false start goes too, wherever it was made.
    """
    telling = eraser.unwanted[: max(_FEWEST_IN_FALSE_START, -(-len(eraser.unwanted) // 2))]
    ids = yield from between(0, 0.3, _paragraphs_with(audit, telling, eraser))
    typed, links = yield from between(0.3, 0.7, _edits_of(audit, ids))
    if not typed:
        return {}
    typed -= {piece for key in set(heads) for piece in audit.replay.all_pieces(key)}
    cuts: defaultdict[Piece, set[Range]] = defaultdict(set)
    visited: set[tuple[Piece, Range]] = set()

    def follow(whole: Piece) -> None:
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

    yield from between(0.7, 1, for_each(sorted(links), len(links), follow))
    return {piece: _without(piece.text, ranges) for piece, ranges in cuts.items()}


def _paragraphs_with(audit: Audit, telling: str, eraser: Eraser) -> Steps[set[int]]:
    """The ids of those that ever held the string, or its telling beginning."""
    log, ids = audit.inventory.log, set[int]()

    def look_in(number: int) -> None:
        if may_hold(unpack(log.row(number)), telling):
            for version in audit.replay.store.log.block(number).versions():
                pieces = (part for part in version.own_parts() if isinstance(part, Piece))
                ids.update(each.id for each in pieces if telling in each.text or eraser.finds(each.text))

    yield from for_each(log.blocks, len(log.blocks), look_in)
    return ids


def _edits_of(audit: Audit, ids: set[int]) -> Steps[tuple[set[Piece], dict[Piece, set[Piece]]]]:
    """The typed states of these paragraphs; and for each state, those one edit before or after it."""
    history, typed = audit.replay, set[Piece]()
    links: defaultdict[Piece, set[Piece]] = defaultdict(set)

    def look_in(number: int) -> None:
        for version in history.store.log.block(number).versions():
            for start, stop, parts in version.changes if version.kind == "edit" else ():
                for new in (part for part in parts if isinstance(part, Piece) and part.id in ids):
                    typed.add(new)
                    for old in history.pieces(version.parents[0], start, stop) if version.parents else ():
                        if old.id == new.id:
                            links[old].add(new)
                            links[new].add(old)

    mentions = (audit.inventory.rows("mentions", "block", "paragraph = ?", [each]) for each in ids)
    numbers = sorted(
        {number for rows in mentions for (number,) in rows}, key=audit.inventory.blocks.__getitem__
    )
    yield from for_each(numbers, len(numbers), look_in)
    return typed, dict(links)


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
