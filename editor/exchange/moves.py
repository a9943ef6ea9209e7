"""Where the forks and names stand, and which fork the file holds, as facts.

Typing writes none. Before an exchange, each label that has left its place gets one fact, which replaces those
that the label was following. So of two places one is known to be the later, even if it is an undo, or else
both are known to be concurrent.
"""

from collections.abc import Iterable
from typing import NamedTuple

from editor.store.facts import Fact
from editor.store.labels import ForkState
from editor.store.store import Store
from editor.store.sync_notes import FOLLOWED_NOTE
from editor.store.validation import Unsound, is_label, is_number, require

LABEL, HELD = "label", "held"
CHAPTER_NAME = "chapter_name"
"""The topic of the names that a book's chapter was given alone."""
FORGETTING = "forgetting"
"""The topic of the facts by which other machines learn what to erase."""


class Holding(NamedTuple):
    fork: str
    version: int
    """0 for a book, whose files hold its fork's head."""


Place = ForkState | Holding | int | None
"""Of a fork, of the file, of a name, or of a label that is gone."""


def place_of(fact: Fact) -> Place:
    """Raises Unsound if the fact is none of this module's making."""
    require(fact.topic == HELD or is_label(fact.key), "a name is malformed")
    match fact.topic == HELD, fact.value:
        case False, None:
            return None
        case False, {"fork": [number, head, tip, bool(archived)]} if all(map(is_number, (number, head, tip))):
            return ForkState(number, head, tip, archived)
        case False, {"version": int(version)} if is_number(version):
            return version
        case True, {"fork": str(fork), "version": int(version)} if is_number(version):
            return Holding(fork, version)
    raise Unsound("a label is malformed")


def versions_at(place: Place) -> tuple[int, ...]:
    if isinstance(place, ForkState):
        return place.head, place.tip
    key = place.version if isinstance(place, Holding) else place
    return (key,) if key else ()


class Moves:
    """`followed` has, for each topic and key, the facts whose place the label here has taken. O(labels)."""

    def __init__(self, store: Store, machine: str = "") -> None:
        self._store, self._machine = store, machine
        current = {fact.id: fact for topic in (LABEL, HELD) for fact in store.facts.current(topic)}
        noted = store.labels.stored_note(FOLLOWED_NOTE)
        self._written = noted if isinstance(noted, list) and all(map(is_number, noted)) else None
        self.followed: dict[tuple[str, str], list[Fact]] = {}
        for number in current if self._written is None else self._written:
            if fact := current.get(number) or store.facts.find(number):
                self.followed.setdefault((fact.topic, fact.key), []).append(fact)

    def ids(self) -> list[int]:
        return sorted(fact.id for facts in self.followed.values() for fact in facts)

    def note(self, holding: Holding | None) -> None:
        """Make a fact of each move since last time."""
        labels = self._store.labels
        places: dict[tuple[str, str], Place] = {key: None for key in self.followed if key[0] == LABEL}
        places |= {(LABEL, name): place for name, place in (labels.names | labels.forks).items()}
        if holding:
            places[HELD, ""] = holding
        for (topic, key), place in places.items():
            followed = self.followed.get((topic, key), [])
            if {place_of(fact) for fact in followed} != {place}:
                self.put(topic, key, place, followed)

    def put(self, topic: str, key: str, place: Place, replaces: Iterable[Fact], parted: str = "") -> None:
        """`parted` names the fork that was made for a side which could not be merged."""
        value: dict[str, object] | None = None
        if isinstance(place, Holding):
            value = place._asdict()
        elif place is not None:
            value = {"fork" if isinstance(place, ForkState) else "version": place, "machine": self._machine}
            value |= {"parted": parted} if parted else {}
        self.follow([self._store.facts.put(topic, key, value, replaces)])

    def follow(self, facts: list[Fact]) -> None:
        """The label now stands where these facts, which are of one key, say."""
        self.followed[facts[0].topic, facts[0].key] = facts

    def write(self) -> None:
        """Queue what is followed. It must reach the disk with the facts, so call all within `atomically`."""
        if (ids := self.ids()) != self._written:
            self._written = ids
            self._store.labels.set_note(FOLLOWED_NOTE, ids)
