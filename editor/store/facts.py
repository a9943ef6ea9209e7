"""Facts: small records that travel with a history, and on which all of its copies come to agree.

A fact says that a `key` within a `topic` has a `value`, and lists the facts that it replaces. Facts are
never changed, so two copies unite by taking each other's, in any order and any number of times, and no wall
clock decides anything.

    store.facts.put("comment", key, {"text": "Cut this?"})
    store.facts.get("comment", key)
    store.facts.values("comment")

Two machines that each `put` one key before meeting leave two current facts. `get` and `values` then choose
the same one everywhere, and `current` gives both. So whatever must not hide another, such as a reply, needs a
key of its own: use `new_key`.

`forget --text` erases its string from the strings of a value, and not from keys or the names of a value's
fields. So put no user's text in those, and refer to a version or a paragraph by its number.
"""

import heapq
import json
import re
import sqlite3
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from editor.errors import BadRequest, HistoryError
from editor.store.packing import pack, unpack, verified
from editor.store.records import random_number
from editor.store.validation import Unsound, is_number, require
from editor.store.writer import Writer

MAX_FACT_BYTES = 1 << 20

_TOPIC = re.compile(r"[a-z][a-z_]{0,31}")
_MAX_KEY_CHARS = 250
_MAX_CLOCK = 1 << 62


class Fact(NamedTuple):
    id: int
    topic: str
    key: str
    clock: int
    """Logical: above that of each fact that it replaces."""
    replaces: tuple[int, ...]
    value: Any
    """JSON. None says that the key has no value any more."""

    @property
    def rank(self) -> tuple[int, int]:
        """An order on which every copy agrees, and in which a fact follows those that it replaces."""
        return self.clock, self.id


def new_key() -> str:
    """A key that no other machine will draw."""
    return f"{random_number():014x}"


def fact_from(fields: object) -> Fact:
    """The fact with these fields, as JSON gave them. Raises Unsound for anything else."""
    match fields:
        case [int(number), str(topic), str(key), int(clock), list(replaces), value]:
            require(all(map(is_number, (number, clock, *replaces))), "a fact's numbers are malformed")
            require(clock < _MAX_CLOCK and _TOPIC.fullmatch(topic), "a fact is malformed")
            require(len(key) <= _MAX_KEY_CHARS and key.isprintable(), "a fact's key is malformed")
            return Fact(number, topic, key, clock, tuple(replaces), value)
    raise Unsound("a fact cannot be read")


def unpack_fact(number: int, packed: object) -> Fact:
    try:
        return fact_from([number, *json.loads(unpack(verified(number, packed)))])
    except (ValueError, TypeError, RecursionError) as error:
        raise HistoryError("the history is damaged: a fact cannot be read (try `plait check`)") from error


class Facts:
    """What was added is readable at once, written or not, and so is what other processes have written."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._unwritten: dict[int, Fact] = {}

    def put(self, topic: str, key: str, value: object, replaces: Iterable[Fact] | None = None) -> Fact:
        """Give a key a value, in place of these facts, or by default of all its current ones. O(log facts).

        BadRequest if the value is past 1 MB as JSON.
        """
        earlier = list(self.current(topic, key) if replaces is None else replaces)
        clock = max((fact.clock for fact in earlier), default=0) + 1
        fields = json.dumps([random_number(), topic, key, clock, [fact.id for fact in earlier], value])
        if len(fields) > MAX_FACT_BYTES:
            raise BadRequest("that is too long to keep in the history: the limit is 1 MB")
        fact = fact_from(json.loads(fields))
        self._submit(fact)
        return fact

    def get(self, topic: str, key: str) -> Any:
        """The key's value, or None. It may come from another machine, so check its shape. O(log facts)."""
        current = self.current(topic, key)
        return current[-1].value if current else None

    def values(self, topic: str) -> dict[str, Any]:
        """`get` for each key of a topic that has a value. O(those keys)."""
        latest = {fact.key: fact.value for fact in self.current(topic)}
        return {key: value for key, value in latest.items() if value is not None}

    def current(self, topic: str, key: str | None = None) -> list[Fact]:
        """The facts of a key, or of a whole topic, that none has replaced, by rank."""
        unwritten = list(self._unwritten.values())
        condition = "WHERE is_current AND topic = ?" + ("" if key is None else " AND key = ?")
        found = {each.id: each for each in self._stored(condition, (topic,) if key is None else (topic, key))}
        found |= {each.id: each for each in unwritten if each.topic == topic and key in (None, each.key)}
        replaced = {number for fact in (*unwritten, *found.values()) for number in fact.replaces}
        return sorted(
            (fact for fact in found.values() if fact.id not in replaced), key=lambda fact: fact.rank
        )

    def stamp(self, topics: Sequence[str]) -> Hashable:
        """What changes when these topics gain a fact, from any process; None if they have none."""
        database, marks = self._writer.database, ", ".join("?" * len(topics))
        unwritten = [fact.id for fact in list(self._unwritten.values()) if fact.topic in topics]
        query = f"SELECT max(rowid) FROM facts WHERE is_current AND topic IN ({marks})"
        last = database.value(query, tuple(topics)) if database.is_current_format() else None
        return (last, *unwritten) if last or unwritten else None

    def find(self, number: int) -> Fact | None:
        return self._unwritten.get(number) or next(iter(self._stored("WHERE id = ?", (number,))), None)

    def all(self) -> list[Fact]:
        """Replaced ones too, by rank."""
        found = dict(self._unwritten) | {fact.id: fact for fact in self._stored("")}
        return sorted(found.values(), key=lambda fact: fact.rank)

    def add(self, facts: Iterable[Fact]) -> list[Fact]:
        """Take facts from another copy, and return those that were new."""
        news = {fact.id: fact for fact in facts if self.find(fact.id) is None}
        for fact in sorted(news.values(), key=lambda fact: fact.rank):
            self._submit(fact)
        return list(news.values())

    def parting(self, ours: Iterable[Fact], theirs: Iterable[Fact]) -> tuple[Fact | None, list[Fact]]:
        """The latest fact that both sides are or have replaced, and those after it. O(the answer)."""
        sides = {fact.id: 1 for fact in ours}
        for fact in theirs:
            sides[fact.id] = sides.get(fact.id, 0) | 2
        waiting = sorted((-fact.clock, fact.id, fact) for fact in filter(None, map(self.find, sides)))
        since: list[Fact] = []
        while waiting:
            fact = heapq.heappop(waiting)[2]
            if sides[fact.id] == 1 | 2:
                return fact, since
            since.append(fact)
            for earlier in filter(None, map(self.find, fact.replaces)):
                if earlier.id not in sides:
                    heapq.heappush(waiting, (-earlier.clock, earlier.id, earlier))
                sides[earlier.id] = sides.get(earlier.id, 0) | sides[fact.id]
        return None, since

    def _stored(self, condition: str, parameters: tuple[object, ...] = ()) -> list[Fact]:
        database = self._writer.database
        if not database.is_current_format():
            return []
        rows = database.typed_rows(f"SELECT id, data FROM facts {condition}", (int, bytes), parameters)
        return [unpack_fact(*row) for row in rows]

    def _submit(self, fact: Fact) -> None:
        self._unwritten[fact.id] = fact
        self._writer.submit(("fact", fact.id), partial(self._write, fact))

    def _write(self, fact: Fact, connection: sqlite3.Connection) -> Callable[[], None]:
        content = json.dumps(fact[1:], separators=(",", ":")).encode()
        row = fact.id, fact.topic, fact.key, pack(fact.id, content)
        connection.execute("INSERT OR IGNORE INTO facts VALUES (?, ?, ?, 1, ?)", row)
        connection.executemany("UPDATE facts SET is_current = 0 WHERE id = ?", zip(fact.replaces))

        def written() -> None:
            self._unwritten.pop(fact.id, None)

        return written
