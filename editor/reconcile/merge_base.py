"""The text that a merge measures both sides against."""

from collections.abc import Iterator, Sequence
from functools import partial

from editor.diff.merge.paragraphs import merge_paragraphs
from editor.diff.moves import trace
from editor.history.versions import Versions
from editor.reconcile.ancestry import Parting, find_parting
from editor.reconcile.paragraph_lists import Lists, paragraph_lists, worked_out
from editor.steps import Steps
from editor.store.records import Version, part_length

_Paragraphs = list[tuple[int, str]]
_Carried = tuple[_Paragraphs, _Paragraphs, Iterator[tuple[int, str]]]
"""A change: before, after, and what stood above, upwards."""

_PHRASE_WORDS = 4


def versions_involved(versions: Versions, parting: Parting) -> Iterator[int]:
    """All whose texts `virtual_base` and `with_splices` read."""
    yield from _bases_involved(versions, parting)
    for source in {splice.source for splice in parting.splices if splice.source is not None}:
        yield source
        yield from _bases_involved(versions, find_parting(versions, parting.bases, [source]))


def _bases_involved(versions: Versions, parting: Parting) -> Iterator[int]:
    yield from parting.bases
    for earlier in _earlier_partings(versions, parting):
        yield from _bases_involved(versions, earlier)


def _earlier_partings(versions: Versions, parting: Parting) -> Iterator[Parting]:
    """Where each base but the first parted from those before it."""
    bases = parting.bases
    return (find_parting(versions, bases[:count], bases[count : count + 1]) for count in range(1, len(bases)))


def _paragraphs(versions: Versions, key: int, lists: Lists | None) -> _Paragraphs:
    return (lists[key] if lists else paragraph_lists(versions, [key], abridge=False)[0]).paragraphs


def virtual_base(versions: Versions, parting: Parting, lists: Lists | None = None) -> Steps[_Paragraphs]:
    """Several common ancestors merged into one text; nothing, if there is none."""
    texts = [_paragraphs(versions, key, lists) for key in parting.bases]
    merged = texts[0] if texts else []
    for other, earlier in zip(texts[1:], _earlier_partings(versions, parting), strict=True):
        base = yield from virtual_base(versions, earlier, lists)
        merge = partial(merge_paragraphs, markup=versions.markup)
        merged = (yield from worked_out(merge, base, merged, other)).virtual_base()
    return merged


def with_splices(
    base: _Paragraphs, versions: Versions, parting: Parting, lists: Lists | None = None
) -> Steps[_Paragraphs]:
    """The base with the changes that splices carried across: both sides have had those.

    Only whole changes count. Half of a split paragraph, say, would leave the base short of words that both
    sides still have, and a wording older than the base would undo later work in it.
    """
    if not parting.splices:
        return base
    places = {paragraph: index for index, paragraph in enumerate(base)}
    places_by_id = {paragraph_id: index for index, (paragraph_id, _) in enumerate(base)}
    replaced: dict[range, _Paragraphs] = {}
    added: dict[int, tuple[int, str]] = {}
    for splice in parting.splices:
        for old, new, above in (yield from _carried(versions, splice, parting.bases, lists)):
            if not old and new[0][0] not in places_by_id:
                place = next((places_by_id[each] + 1 for each, _ in above if each in places_by_id), 0)
                added[new[0][0]] = place, new[0][1]
            elif old and old[0] in places and base[(start := places[old[0]]) : start + len(old)] == old:
                stop = start + len(old)
                replaced = {at: each for at, each in replaced.items() if at.stop <= start or at.start >= stop}
                replaced[range(start, stop)] = new
    slots = [[paragraph] for paragraph in base] + [[]]
    for indexes, new in replaced.items():
        slots[indexes.start : indexes.stop] = [list(new), *([] for _ in indexes[1:])]
    taken = {paragraph_id for new in replaced.values() for paragraph_id, _ in new}
    for paragraph_id, (place, text) in reversed(added.items()):
        if paragraph_id not in taken:
            slots[place].insert(0, (paragraph_id, text))
    return [paragraph for slot in slots for paragraph in slot]


def _carried(
    versions: Versions, splice: Version, bases: Sequence[int], lists: Lists | None
) -> Steps[list[_Carried]]:
    """Each change of its source that a splice took whole."""
    assert splice.source is not None
    old = yield from virtual_base(versions, find_parting(versions, bases, [splice.source]), lists)
    new = _paragraphs(versions, splice.source, lists)
    brought = _brought(versions, splice)
    is_brought = [(paragraph_id, text.strip()) in brought for paragraph_id, text in new]
    unchanged = set(old)
    left_behind = _phrases(
        [each for at, each in enumerate(new) if each not in unchanged and not is_brought[at]]
    )
    is_new = [True] * len(new)
    carried: list[_Carried] = []
    for block in (yield from worked_out(trace, old, new)):
        after = slice(block.new.start, block.new.stop)
        is_new[after] = [False] * len(block.new)
        before = old[block.old.start : block.old.stop]
        is_carried = all(is_brought[after]) and before != new[after]
        if is_carried and left_behind.isdisjoint(_phrases(before) - _phrases(new[after])):
            carried.append((before, new[after], iter(())))
    for index, paragraph in enumerate(new):
        if is_new[index] and is_brought[index]:
            carried.append(([], [paragraph], map(new.__getitem__, reversed(range(index)))))
    return carried


def _phrases(paragraphs: _Paragraphs) -> set[tuple[str, ...]]:
    """Each run of a few words: enough to see that something went from one paragraph to another."""
    split = (text.split() for _, text in paragraphs)
    return {
        tuple(words[at : at + _PHRASE_WORDS])
        for words in split
        for at in range(len(words) - _PHRASE_WORDS + 1)
    }


def _brought(versions: Versions, splice: Version) -> set[tuple[int, str]]:
    result = versions.text(splice.key)
    brought = set()
    shift = 0
    for start, stop, parts in splice.changes:
        length = sum(map(part_length, parts))
        pieces = result.pieces(start + shift, start + shift + length)
        brought |= {(piece.id, piece.text.strip()) for piece in pieces}
        shift += length - (stop - start)
    return brought
