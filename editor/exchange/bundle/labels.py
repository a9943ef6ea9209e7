"""Uniting another machine's forks, names and saves with ours."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping
from itertools import count

from editor.buffer.forks import Forks
from editor.history.versions import Versions
from editor.store.labels import ForkState, free_name
from editor.store.records import RANDOM_BITS, random_number

_FAMILY = 1 << RANDOM_BITS
"""The lines into which one fork has parted get ids that differ by multiples of this."""
_MAX_LINES = 127
_NUMBERED = re.compile(r"(.+)-[0-9]+")


def unite_forks(forks: Forks, theirs: Mapping[str, ForkState], news: Container[int]) -> list[str]:
    """Move our forks that are only behind, add the others, and return the names of both.

    A head that we had before moves nothing, so that importing again never takes back an undo.
    """
    ours = forks.labels.forks
    before = dict(ours)
    changed = []
    for name, fork in sorted(theirs.items(), key=lambda item: (item[0] not in before, item[0])):
        kin = [
            each for each, mine in before.items() if each == name or mine.id % _FAMILY == fork.id % _FAMILY
        ]
        if kin and fork.head not in news:
            continue
        kin.sort(key=lambda each: (each != name, -forks.versions[before[each].head].order))
        behind = (each for each in kin if descends(forks.versions, fork.head, before[each].head))
        if (target := next((each for each in behind if each not in changed), None)) is not None:
            forks.move(target, fork.head)
            mine = forks.state(target)
            forks.labels.set_fork(
                target, mine._replace(tip=fork.tip, archived=mine.archived and fork.archived)
            )
        else:
            target = free_name(name, forks.labels)
            forks.labels.set_fork(target, fork._replace(id=_free_id(fork.id, forks.labels.forks)))
        changed.append(target)
    return changed


def unite_names_and_saves(forks: Forks, names: Mapping[str, int], saves: Mapping[int, int]) -> None:
    """A name that means something else here gets a number, once however often it goes to and fro."""
    labels = forks.labels
    names_of = defaultdict(set)
    for name, key in labels.names.items():
        names_of[key].add(name)
    for name, key in sorted(names.items(), key=lambda item: item[0] in labels):
        is_numbered_twin = (numbered := _NUMBERED.fullmatch(name)) and numbered[1] in names_of[key]
        if not is_numbered_twin and not (name in labels and names_of[key]):
            labels.set_name(free_name(name, labels), key)
    ours = labels.saves()
    for key, time_us in saves.items():
        if key not in ours:
            labels.add_save(key, time_us)


def descends(versions: Versions, key: int, ancestor: int) -> bool:
    """Whether `key` has all the work of `ancestor`, which a splice from it does not. O(versions between)."""
    floor = versions[ancestor].order
    waiting, seen = [key], {key}
    while waiting and ancestor not in seen:
        version = versions[waiting.pop()]
        if version.order > floor:
            parents = set(version.parents[:1] if version.kind == "splice" else version.parents) - seen
            seen |= parents
            waiting += parents
    return ancestor in seen


def _free_id(wanted: int, ours: Mapping[str, ForkState]) -> int:
    taken = {fork.id for fork in ours.values()}
    if wanted not in taken:
        return wanted
    line = next(line for line in count() if wanted % _FAMILY + line * _FAMILY not in taken)
    return wanted % _FAMILY + line * _FAMILY if line <= _MAX_LINES else random_number()
