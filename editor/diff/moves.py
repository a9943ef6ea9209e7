"""Where each stretch of an old text went: the ground that comparing and merging share."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from editor.diff.alignment import longest_rise
from editor.diff.matching import match_identified
from editor.diff.stand_in import require_whole
from editor.diff.tokens import squeeze

Paragraphs = Sequence[tuple[Hashable, str]]


class Trace(NamedTuple):
    """The paragraphs `old` became the paragraphs `new`: one each, unless they were split or joined."""

    old: range
    new: range
    moved: bool = False


def trace(old: Paragraphs, new: Paragraphs) -> list[Trace]:
    """The blocks in the new text's order, as few as possible moved. What is in none was added or removed."""
    same, kin = match_identified(old, new)
    blocks = _join_kin(same, kin, len(old))
    still = set(longest_rise([block.old.start for block in blocks]))
    if len(still) == len(blocks):
        return blocks
    blocks = [block if at in still else block._replace(moved=True) for at, block in enumerate(blocks)]
    return _without_false_moves(blocks, old, new)


def _join_kin(same: list[int | None], kin: list[tuple[int, int]], old_count: int) -> list[Trace]:
    """Grow each matched pair over its kin, as long as no other pair stands in between."""
    blocks = {n: Trace(range(o, o + 1), range(n, n + 1)) for n, o in enumerate(same) if o is not None}
    new_owner: list[int | None] = [None if o is None else n for n, o in enumerate(same)]
    old_owner: list[int | None] = [None] * old_count
    for n, block in blocks.items():
        old_owner[block.old.start] = n
    for n, o in kin:
        owners = [owner for owner in (new_owner[n], old_owner[o]) if owner is not None]
        if not owners or new_owner[n] == old_owner[o]:
            continue
        first, last = blocks[min(owners)], blocks[max(owners)]
        olds = range(min(o, first.old.start), max(o + 1, last.old.stop))
        news = range(min(n, first.new.start), max(n + 1, last.new.stop))
        gained = [(old_owner, olds, first.old), (new_owner, news, first.new)]
        if first.old.start > last.old.start or any(
            owner[at] is not None and owner[at] not in owners
            for owner, span, held in gained
            for at in _outside(span, held)
        ):
            continue
        for owner, span, held in gained:
            for at in _outside(span, held):
                owner[at] = min(owners)
        if first is not last:
            del blocks[max(owners)]
        blocks[min(owners)] = Trace(olds, news)
    return list(blocks.values())


def _outside(span: range, held: range) -> chain[int]:
    return chain(range(span.start, held.start), range(held.stop, span.stop))


def _without_false_moves(blocks: list[Trace], old: Paragraphs, new: Paragraphs) -> list[Trace]:
    """A rule or a code fence, deleted here and typed there, did not move unless its id or company says so."""

    @cache
    def repeated_texts() -> set[str]:
        old_keys, new_keys = ([squeeze(text) for _, text in side] for side in (old, new))
        return {key for keys in (old_keys, new_keys) for key, count in Counter(keys).items() if count > 1}

    def is_believable(at: int, block: Trace) -> bool:
        (old_id, old_text), (new_id, new_text) = old[block.old.start], new[block.new.start]
        if (
            old_id == new_id
            or (at > 0 and blocks[at - 1].old.stop == block.old.start)
            or (at + 1 < len(blocks) and blocks[at + 1].old.start == block.old.stop)
        ):
            return True
        if is_unique := repeated_texts().isdisjoint((squeeze(old_text), squeeze(new_text))):
            require_whole(old)
        return is_unique

    return [block for at, block in enumerate(blocks) if not block.moved or is_believable(at, block)]


def text_of(paragraphs: Paragraphs, indexes: Sequence[int]) -> str:
    return "".join([paragraphs[index][1] for index in indexes])
