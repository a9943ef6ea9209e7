"""Uniting another machine's forks, names and saves with ours."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Mapping
from itertools import count

from editor.buffer.forks import FIRST_FORK, Forks
from editor.exchange.alignment import after_undo, descends
from editor.exchange.bundle.format import Bundle
from editor.exchange.moves import LABEL, Moves, place_of
from editor.history.versions import Versions
from editor.store.facts import Fact
from editor.store.labels import ForkState, free_name
from editor.store.records import RANDOM_BITS, random_number

_FAMILY = 1 << RANDOM_BITS
"""The lines into which one fork has parted get ids that differ by multiples of this."""
_MAX_LINES = 127
_NUMBERED = re.compile(r"(.+)-[0-9]+")

Align = Callable[[int, int, int | None], tuple[int, int]]
"""`alignment.aligned`, for one file or for a book."""


def unite_forks(forks: Forks, bundle: Bundle, news: Container[int], moves: Moves, align: Align) -> list[str]:
    """Move our forks that are only behind, add the others, and return the names of both.

    A fork is behind if the facts say so, which lets an undo travel; or else if theirs has new work on it.
    """
    facts, before = forks.versions.store.facts, dict(forks.labels.forks)
    followed = followed_in(bundle)
    changed: list[str] = []
    for name, fork in sorted(bundle.forks.items(), key=lambda item: (item[0] not in before, item[0])):
        ours, theirs = moves.followed.get((LABEL, name), []), followed.get((LABEL, name), [])
        base = facts.parting(ours, theirs)[0]
        if base in theirs:
            continue
        if base in ours and name in before and name not in changed:
            if before[name] != fork:
                forks.move(name, fork.head)
                forks.labels.set_fork(name, fork._replace(id=before[name].id))
                changed.append(name)
        else:
            place = base and place_of(base)
            _unite(
                forks, name, fork, place.head if isinstance(place, ForkState) else None, news, changed, align
            )
        if theirs and name in forks.labels.forks and forks.state(name).head == fork.head:
            if place_of(theirs[0]) == forks.state(name) and (not ours or base in ours):
                moves.follow(theirs)
            else:
                moves.put(LABEL, name, forks.state(name), [*ours, *theirs])
    return changed


def followed_in(bundle: Bundle) -> dict[tuple[str, str], list[Fact]]:
    followed, ids = defaultdict(list), set(bundle.followed)
    for fact in bundle.facts:
        if fact.id in ids:
            followed[fact.topic, fact.key].append(fact)
    return followed


def _unite(
    forks: Forks,
    name: str,
    fork: ForkState,
    base: int | None,
    news: Container[int],
    changed: list[str],
    align: Align,
) -> None:
    """For a fork of theirs that moved while ours did, or of which the facts say nothing."""
    versions, ours = forks.versions, forks.labels.forks
    kin = [each for each, mine in ours.items() if mine.id % _FAMILY == fork.id % _FAMILY]
    if (
        name in ours
        and name not in kin
        and (fork.head in news or ours[name].head == fork.head or name == FIRST_FORK)
    ):
        kin.append(name)
    is_undo = base is not None and base != fork.head and descends(versions, base, fork.head)
    if kin and fork.head not in news:
        if (
            base is None
            or not is_undo
            or any(_has_text_of(versions, ours[each].head, fork.head) for each in kin)
        ):
            return
        head = after_undo(versions, fork.head, base)
        fork = fork._replace(head=head, tip=head)
    elif name in kin and name not in changed:
        mine, head = align(ours[name].head, fork.head, None)
        if mine != ours[name].head:
            forks.move(name, mine)
            changed.append(name)
        if head != fork.head:
            fork = fork._replace(head=head, tip=head)
        if descends(versions, mine, head):
            return
    kin.sort(key=lambda each: (each != name, -versions[ours[each].head].order))
    behind = (each for each in kin if descends(versions, fork.head, ours[each].head))
    if (target := next((each for each in behind if each == name or each not in changed), None)) is not None:
        forks.move(target, fork.head)
        state = forks.state(target)
        forks.labels.set_fork(target, state._replace(tip=fork.tip, archived=state.archived and fork.archived))
    else:
        target = free_name(name, forks.labels)
        forks.labels.set_fork(target, fork._replace(id=_free_id(fork.id, ours)))
    if target not in changed:
        changed.append(target)


def _has_text_of(versions: Versions, key: int, undone_to: int) -> bool:
    """Whether a head is that version, or what `after_undo` made of it."""
    return key == undone_to or (versions[key].parents[:1] == (undone_to,) and not versions[key].changes)


def unite_names(forks: Forks, names: Mapping[str, int]) -> None:
    """A name that means something else here gets a number, once however often it goes to and fro."""
    labels = forks.labels
    names_of = defaultdict(set)
    for name, key in labels.names.items():
        names_of[key].add(name)
    for name, key in sorted(names.items(), key=lambda item: item[0] in labels):
        is_numbered_twin = (numbered := _NUMBERED.fullmatch(name)) and numbered[1] in names_of[key]
        if not is_numbered_twin and not (name in labels and names_of[key]):
            labels.set_name(free_name(name, labels), key)


def unite_saves(forks: Forks, saves: Mapping[int, int]) -> None:
    ours = forks.labels.saves()
    for key, time_us in saves.items():
        if key not in ours:
            forks.labels.add_save(key, time_us)


def _free_id(wanted: int, ours: Mapping[str, ForkState]) -> int:
    taken = {fork.id for fork in ours.values()}
    if wanted not in taken:
        return wanted
    line = next(line for line in count() if wanted % _FAMILY + line * _FAMILY not in taken)
    return wanted % _FAMILY + line * _FAMILY if line <= _MAX_LINES else random_number()
