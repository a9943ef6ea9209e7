"""Bringing the labels to where the facts put them, and deciding where concurrent facts leave them.

Each decision is itself a fact that replaces the concurrent ones, so the other machines only follow it.
"""

from itertools import permutations

from editor.buffer.forks import FIRST_FORK, MAX_NAME_CHARS
from editor.errors import CannotSave
from editor.exchange.alignment import descends
from editor.exchange.moves import HELD, LABEL, Holding, Moves, Place, place_of, versions_at
from editor.file.waiting_edit import are_alike
from editor.reconcile.ancestry import find_parting
from editor.store.facts import Fact
from editor.store.labels import ForkState, free_name
from editor.store.records import random_number
from editor.sync.replica import Replica


class Settlement:
    def __init__(self, replica: Replica, moves: Moves) -> None:
        self._replica, self._moves = replica, moves
        self._versions, self._labels = replica.forks.versions, replica.forks.labels
        self._facts = self._versions.store.facts
        self.merged: list[str] = []
        self.parted: list[str] = []
        self.warnings: list[str] = []
        self._joined: dict[str, set[int]] = {}
        """By fork: the heads that have just been made one."""
        self._withdrawn: set[str] = set()
        self.is_done = True
        """False if a file could not be written, so that the next sync must try again."""

    def settle_labels(self) -> None:
        """O(labels), plus the merges."""
        before = {name: fork.id for name, fork in self._labels.forks.items()}
        current: dict[str, list[Fact]] = {}
        for fact in self._usable(LABEL):
            current.setdefault(fact.key, []).append(fact)
        news = {name: facts for name, facts in current.items() if not self._is_followed(facts)}
        agreed = {name: facts for name, facts in news.items() if len(set(map(place_of, facts))) == 1}
        self._follow_renames({name: place_of(facts[0]) for name, facts in agreed.items()})
        for name, facts in sorted(news.items(), key=lambda item: item[0] not in agreed):
            try:
                if name in agreed:
                    self._tell_of_partings(name, self._moves.followed.get((LABEL, name), []), facts)
                    self._place(name, place_of(facts[0]))
                    self._moves.follow(facts)
                else:
                    self._decide(name, facts)
            except CannotSave as error:
                self._tell_of_files(error)
        ids = {fork.id for fork in self._labels.forks.values()}
        self.warnings += [
            f"The fork '{name}' is gone. Nothing clashed: a file had only come ahead of its history."
            for name in sorted(before.keys() - self._labels.forks.keys())
            if before[name] not in ids and self._was_set_aside(name)
        ]

    def settle_file(self) -> None:
        facts, ours = self._usable(HELD), self._replica.holding()
        if not facts or ours is None or self._is_followed(facts):
            return
        places = [place for place in map(place_of, facts) if isinstance(place, Holding)]
        holding = places[0] if len(set(places)) == 1 else self._chosen_holding(facts, places, ours)
        if holding.fork not in self._labels.forks:
            holding = ours
        try:
            self._replica.hold(holding)
        except CannotSave as error:
            self._tell_of_files(error)
            return
        if set(places) == {holding}:
            self._moves.follow(facts)
        else:
            self._moves.put(HELD, "", holding, facts)

    def _usable(self, topic: str) -> list[Fact]:
        log = self._versions.store.log
        current = self._facts.current(topic)
        return [fact for fact in current if all(key in log for key in versions_at(place_of(fact)))]

    def _is_followed(self, facts: list[Fact]) -> bool:
        followed = self._moves.followed.get((facts[0].topic, facts[0].key), ())
        return {fact.id for fact in facts} == {fact.id for fact in followed}

    def _follow_renames(self, places: dict[str, Place]) -> None:
        """So that an open buffer, and the file, go with their fork."""
        new_names = {place.id: name for name, place in places.items() if isinstance(place, ForkState)}
        for old, fork in list(self._labels.forks.items()):
            new = new_names.get(fork.id)
            if new and new not in self._labels and old in places and places[old] is None:
                self._replica.rename_fork(old, new)

    def _place(self, name: str, place: Place) -> None:
        labels, holding = self._labels, self._replica.holding()
        if place == labels.forks.get(name, labels.names.get(name)):
            return
        if name in labels.names:
            self._replica.drop_name(name)
        if isinstance(place, ForkState):
            self._replica.set_fork(name, place)
            return
        if name in labels.forks:
            if name in self._replica.forks.buffers or (holding and holding.fork == name):
                return  # it is in use here, so it stays, and goes back to the others
            labels.drop_fork(name)
        if isinstance(place, int):
            self._versions.store.flush()
            labels.set_name(name, place)

    def _decide(self, name: str, facts: list[Fact]) -> None:
        own = self._moves.followed.get((LABEL, name), [])
        first, *others = sorted(facts, key=lambda fact: (fact in own, fact.rank), reverse=True)
        place, machine, past, parted_count = place_of(first), _machine(first), [first], len(self.parted)
        for other in others:
            base = self._facts.parting(past, [other])[0]
            place, machine = self._united(
                name, (place, machine), other, base and place_of(base), first in own
            )
            past.append(other)
        self._place(name, place)
        self._moves.put(LABEL, name, place, facts, "".join(self.parted[parted_count:][-1:]))
        self._tell_of_partings(name, own, [fact for fact in facts if fact not in own])

    def _united(
        self, name: str, side: tuple[Place, str], fact: Fact, base: Place, is_own: bool
    ) -> tuple[Place, str]:
        """The label's place, with the machine whose side that is. The other is kept under another name."""
        (ours, _), other = side, (theirs := place_of(fact), _machine(fact))
        if theirs in (ours, base, None) and not (theirs is None and ours == base):
            return side
        if ours in (base, None):
            return other
        if isinstance(ours, ForkState) and isinstance(theirs, ForkState):
            old = base if isinstance(base, ForkState) else None
            if state := self._one_line(name, ours, theirs, old):
                return state, side[1]
            is_aside, is_other_aside = (
                bool(self._aside_of(name, *pair)) for pair in ((ours, theirs), (theirs, ours))
            )
            is_stranger = not old and not find_parting(self._versions, [ours.head], [theirs.head]).bases
            yields = ours < theirs if is_aside and is_other_aside else is_aside or (is_own and is_stranger)
        else:
            yields = isinstance(theirs, ForkState)
        (winner, _), (loser, machine) = (other, side) if yields else (side, other)
        self._set_aside(name, winner, loser, machine)
        return other if yields else side

    def _one_line(
        self, name: str, ours: ForkState, theirs: ForkState, old: ForkState | None
    ) -> ForkState | None:
        archived = theirs.archived if old and ours.archived == old.archived else ours.archived
        base = old.head if old and old.head in self._versions.store.log else None
        if theirs.head in (ours.head, base):
            return ours._replace(archived=archived)
        if ours.head == base:
            return theirs._replace(archived=archived)
        if ours.id != theirs.id and not old and name != FIRST_FORK:
            return None  # two forks that only share a name
        # A line that left its past to another fork has not undone that past.
        is_left = any(each != name and fork.head == base for each, fork in self._labels.forks.items())
        if is_left or self._aside_of(name, ours, theirs) or self._aside_of(name, theirs, ours):
            base = None
        needless = [
            aside
            for aside, fork in self._labels.forks.items()
            if aside.startswith(f"{name}-") and not fork.archived
            if any(
                self._replica.has_overtaken(one, other, fork.head)
                for one, other in permutations((ours.head, theirs.head))
            )
        ]
        head = self._replica.merged(name, ours.head, theirs.head, base)
        if head is None:
            return None
        self._joined.setdefault(name, set()).update((ours.head, theirs.head))
        for aside in filter(self._was_set_aside, needless):
            self._place(aside, None)
            self._withdrawn.add(aside)
        if not any(
            head == each or are_alike(self._versions, head, each) for each in (theirs.head, ours.head)
        ):
            self.merged.append(name)
        side = ours if head == ours.head else theirs
        return side._replace(head=head, tip=side.tip if head == side.head else head, archived=archived)

    def _aside_of(self, name: str, line: ForkState, other: ForkState) -> str | None:
        """The fork on which an earlier part of this line was set aside, if the other still lacks that."""
        for each, fork in sorted(self._labels.forks.items()):
            is_candidate = each.startswith(f"{name}-") and not fork.archived
            if is_candidate and descends(self._versions, line.head, fork.head):  # noqa: SIM102
                if fork.head == line.head or not descends(self._versions, other.head, fork.head):
                    return each
        return None

    def _set_aside(self, name: str, winner: Place, loser: Place, machine: str) -> None:
        labels, aside = self._labels, free_name(f"{name[:MAX_NAME_CHARS]}-{machine}", self._labels)
        if isinstance(loser, int):
            if not any(
                each != name and each.startswith(name) and key == loser for each, key in labels.names.items()
            ):
                labels.set_name(aside, loser)
                self.warnings.append(
                    f"Two machines used the name '{name}'. The one from {machine} is now '{aside}'."
                )
            return
        assert isinstance(loser, ForkState)
        if isinstance(winner, ForkState) and (earlier := self._aside_of(name, loser, winner)):
            aside = earlier
        fork_id = labels.forks[aside].id if aside in labels.forks else random_number()
        self._replica.set_fork(aside, loser._replace(id=fork_id, archived=False))
        self._tell_of_parting(name, aside)

    def _was_set_aside(self, fork: str) -> bool:
        """Whether a sync made this fork. O(the moves of the fork that it is named after)."""
        origins = [fact for fact in self._facts.current(LABEL) if fork.startswith(f"{fact.key}-")]
        return any((fact.value or {}).get("parted") == fork for fact in self._facts.parting(origins, [])[1])

    def _tell_of_partings(self, name: str, own: list[Fact], news: list[Fact]) -> None:
        for fact in self._facts.parting(own, news)[1] if own else ():
            if isinstance(aside := (fact.value or {}).get("parted"), str) and fact not in own:
                is_there = aside.isprintable() and self._facts.get(LABEL, aside)
                if is_there and aside not in (*self.parted, *self._withdrawn):
                    self._tell_of_parting(name, aside)

    def _tell_of_parting(self, name: str, aside: str) -> None:
        self.parted.append(aside)
        self.warnings.append(
            f"Two machines changed '{name}' in ways that clash. One machine's side is set aside as "
            f"the fork '{aside}'; merge that to have both."
        )

    def _tell_of_files(self, error: CannotSave) -> None:
        self.is_done = False
        self.warnings.append(f"The other machine's work is in the history, but not yet in the file: {error}")

    def _chosen_holding(self, facts: list[Fact], places: list[Holding], ours: Holding) -> Holding:
        """A switch wins over a save. Of two saves, the later one if it has the other, or else their merge."""
        base = self._facts.parting(facts[:1], facts[1:])[0]
        old = base and place_of(base)
        left = old.fork if isinstance(old, Holding) else ours.fork
        forks = [place.fork for place in reversed(places) if place.fork in self._labels.forks] or [ours.fork]
        fork = next((each for each in forks if each != left), forks[0])
        if not ours.version:
            return Holding(fork, 0)
        versions, head = self._versions, self._labels.forks[fork].head
        if self._joined.get(fork) == {place.version for place in places}:
            return Holding(fork, head)
        saved = {
            place.version
            for place in places
            if place.fork == fork and place.version and descends(versions, head, place.version)
        }
        if len(saved) > 1 and isinstance(old, Holding) and old.version in versions.store.log:  # noqa: SIM102
            if not all(descends(versions, key, old.version) for key in saved):
                return Holding(fork, head)  # one saved an undo, which only the merge has
        latest = (key for key in saved if all(descends(versions, key, other) for other in saved))
        return Holding(fork, next(latest, head))


def _machine(fact: Fact) -> str:
    name = (fact.value or {}).get("machine")
    words = "".join(each if each.isalnum() else " " for each in name).split() if isinstance(name, str) else []
    return "-".join(words)[:40] or "elsewhere"
