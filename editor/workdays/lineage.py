"""A history in outline: which versions still lead somewhere, who made them, and on what day."""

import heapq
import zlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from editor.errors import HistoryError
from editor.store.log import Log
from editor.store.memo import Memo
from editor.store.records import SLOT_BITS, Version

_QUARTER_HOUR_US = 15 * 60 * 10**6
"""In every time zone a day begins on one of these, so legs are the same in all."""
_LAST_S = 253_402_000_000
"""Shortly before the year 10,000."""
_TYPED_KINDS = "edit", "move", "encoding"
_LEGS_A_STEP = 500


class Leg(NamedTuple):
    """Versions first..last of one block, each the child of the one before.

    Only typing makes a leg of more than one: by one author, within one quarter of an hour.
    """

    first: int
    last: int
    order: int
    """Of the first."""
    time_us: int
    """Of the last."""
    way: str
    """"typed", "outside", "git", "carried" from another file, "start", or "other"."""
    author: int
    """See `author_mark`."""
    parent: int
    """The first parent of the first; 0 if it has none."""
    others: Sequence[int]
    """Its second parent and its source."""

    @property
    def day(self) -> date:
        return date.fromtimestamp(min(max(self.time_us // 10**6, 0), _LAST_S))


def author_mark(name: str) -> int:
    """Stands for a name, in any case, where no text may be kept. It is 0 for nobody."""
    return zlib.crc32(name.casefold().encode("utf-8", "surrogatepass"))


def _way(version: Version) -> str:
    if version.kind in ("outside", "git", "start"):
        return version.kind
    if version.kind in _TYPED_KINDS:
        return "typed"
    return "carried" if "from_file" in version.note else "other"


def _legs_of(versions: Iterable[Version]) -> list[Leg]:
    legs: list[Leg] = []
    for version in versions:
        key, way, author = version.key, _way(version), author_mark(version.author)
        if (
            legs
            and way == (leg := legs[-1]).way == "typed"
            and version.parents == (leg.last,)
            and author == leg.author
            and version.time_us // _QUARTER_HOUR_US == leg.time_us // _QUARTER_HOUR_US
        ):
            legs[-1] = leg._replace(last=key, time_us=version.time_us)
        else:
            parent, *others = version.needs() or (0,)
            legs.append(Leg(key, key, version.order, version.time_us, way, author, parent, others))
    return legs


class Lineage:
    """Call `read`, then `trace`. Both can be repeated, and the first then costs only what is new."""

    def __init__(self, name: str, memo: Memo) -> None:
        self._name, self._memo = name, memo
        self._blocks: dict[int, list[Leg]] = {}
        self.strands: list[list[Leg]] = []
        """Lines of first parents, each oldest first. Every version that a head needs is in just one."""

    def unread(self, log: Log) -> list[tuple[int, int]]:
        """The blocks to `read`, with their lengths. O(blocks)."""
        return [
            (number, count)
            for number, count in log.block_counts().items()
            if number not in self._blocks or self._blocks[number][-1].last < (number << SLOT_BITS) + count - 1
        ]

    def read(self, log: Log, number: int, count: int) -> None:
        name, first = f"{self._name} block {number}", number << SLOT_BITS
        rows = self._memo.get(name, count) or self._memo.put(
            name, count, _legs_of(map(log.version, range(first, first + count)))
        )
        self._blocks[number] = [Leg(*row) for row in rows]

    def leg_to(self, key: int) -> Leg:
        """The leg that holds a version, as far as that version."""
        for leg in self._blocks.get(key >> SLOT_BITS, ()):
            if key <= leg.last:
                return leg if key == leg.last else leg._replace(last=key)
        raise HistoryError("the history is damaged: a part is missing (try `plait check`)")

    def back_from(self, key: int) -> Iterator[Leg]:
        """Along first parents."""
        while key:
            yield (leg := self.leg_to(key))
            key = leg.parent

    def trace(self, heads: Iterable[int]) -> Iterator[None]:
        """Find the strands, with chances to pause. O(legs).

        The newest end is followed first, so that no name, new fork or switch changes them.
        """
        waiting = sorted((-self.leg_to(key).order, -key) for key in set(heads))
        taken_until: dict[int, int] = {}
        strands = []
        while waiting:
            strand = []
            for leg in self.back_from(-heapq.heappop(waiting)[1]):
                if (taken := taken_until.get(leg.first)) is not None:
                    if taken < leg.last:
                        taken_until[leg.first] = leg.last
                        strand.append(leg._replace(first=taken + 1, parent=taken, others=()))
                    break
                taken_until[leg.first] = leg.last
                strand.append(leg)
                for key in leg.others:
                    heapq.heappush(waiting, (-self.leg_to(key).order, -key))
                if len(taken_until) % _LEGS_A_STEP == 0:
                    yield None
            if strand:
                strands.append(strand[::-1])
        self.strands = strands

    def leads_to(self, key: int, descendant: int) -> bool:
        """O(the legs between)."""
        wanted, waiting, seen = self.leg_to(key), [descendant], set()
        while waiting:
            leg = self.leg_to(waiting.pop())
            if leg.first == wanted.first and leg.last >= key:
                return True
            if leg.order > wanted.order and leg.first not in seen:
                seen.add(leg.first)
                waiting += filter(None, (leg.parent, *leg.others))
        return False


class Evenings:
    """The version at which a line of work stood at the end of each day. O(legs) to make."""

    def __init__(self, lineage: Lineage, head: int) -> None:
        # Before the line began there may be a past that was joined to it later, such as git's.
        ends: dict[date, int] = {}
        earliest = date.max
        for legs in (lineage.back_from(head), *map(reversed, lineage.strands)):
            for leg in legs:
                if (day := leg.day) < earliest:
                    ends[day], earliest = leg.last, day
        self.days = sorted(ends)
        self._keys = [ends[day] for day in self.days]

    def on(self, day: date) -> int | None:
        """None before the first."""
        index = bisect_right(self.days, day)
        return self._keys[index - 1] if index else None

    @property
    def first(self) -> int:
        return self._keys[0]
