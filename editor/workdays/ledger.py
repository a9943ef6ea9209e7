"""The account of a writer's days, for one file. `books/ledger.py` extends it to many."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import cached_property

from editor.config_file import configured_names
from editor.disk.author import git_name
from editor.goals import Workday
from editor.history.versions import Versions
from editor.steps import Steps, at_share, mapped, part_of
from editor.store.memo import Memo
from editor.workdays.lineage import Evenings, Leg, author_mark
from editor.workdays.netting import Trade, net, strike_moves
from editor.workdays.source import WRITING_WAYS, Source, Stint, name_of

_WORTH_SAVING_ENTRIES = 32
"""While someone types, the memo is written only when it has gained so many."""


class Ledger:
    """Keep it, and asking again costs only what is new. The writer may go on typing between steps."""

    def __init__(self, versions: Versions, head: Callable[[], int]) -> None:
        """`head` gives the version whose past has the totals."""
        self._find_head, self._head = head, 0
        self.others: list[str] = []
        """Those whose work `days` left out."""
        self._versions, self._memo = versions, Memo(versions.store)
        self._own = Source(lambda: versions, self._memo)
        self._sources: dict[str, Source] = {}
        self._netted: dict[tuple[Stint, ...], list[Trade]] = {}

    def days(self) -> Steps[list[Workday]]:
        """Newest first: each day on which words were written, or the total changed.

        The first time, O(versions), and for each day O(what changed). After that, O(legs).
        """
        try:
            return (yield from self._days())
        finally:  # also if it is given up, so that the next try gets further
            self._memo.save(1)

    def _days(self) -> Steps[list[Workday]]:
        stints = yield from mapped(self._stints(), part_of(0, 3))
        added: dict[date, int] = {}
        removed: dict[date, int] = {}
        for done, (day, last) in enumerate(zip(sorted(stints), [None, *sorted(stints)], strict=False)):
            work = self._figures(stints[day], stints[last] if last else [])
            added[day], removed[day], pasted = yield from at_share(work, (1 + done / len(stints)) / 3)
            if last:
                removed[last] -= pasted
        totals, days = (yield from mapped(self._totals(), part_of(2, 3))), []
        total: int | None = None
        for day in sorted({*added, *totals}):
            earlier, total = total, totals.get(day, total or 0)
            if total != earlier or added.get(day) or removed.get(day):
                days.append(Workday(day, added.get(day, 0), removed.get(day, 0), total))
        self.others = self._others()
        return days[::-1]

    def added_on(self, day: date) -> Steps[int]:
        """What `days` would say of one day, without reading the others."""
        stints = yield from self._stints()
        last = max((each for each in stints if each < day), default=None)
        figures = (
            (yield from self._figures(stints[day], stints[last] if last else [])) if day in stints else [0]
        )
        self._memo.save(_WORTH_SAVING_ENTRIES)
        return figures[0]

    def _read(self) -> Steps[list[Stint]]:
        """Bring the sources up to date, and return all their stints."""
        if self._own.name != name_of(self._versions):
            self._own = Source(lambda: self._versions, self._memo)
        self._sources = {self._own.name: self._own}
        self._head = self._find_head()
        yield from self._own.read([self._head])
        return (yield from self._own.stints(self._is_own))

    def _totals(self) -> Steps[dict[date, int]]:
        evenings, totals = Evenings(self._own.lineage, self._head), {}
        for done, day in enumerate(evenings.days):
            totals[day] = yield from at_share(
                self._own.count(evenings.on(day) or 0, day), done / len(evenings.days)
            )
        return totals

    def _stints(self) -> Steps[dict[date, list[Stint]]]:
        by_day = defaultdict(list)
        for stint in sorted((yield from self._read())):
            by_day[stint.day].append(stint)
        return dict(by_day)

    def _figures(self, stints: list[Stint], last_stints: list[Stint]) -> Steps[list[int]]:
        """The words added and removed, and those cut on the last working day that have now been pasted."""
        name, stamp = (
            f"day {stints[0].day}",
            hashlib.sha1(repr((stints, last_stints)).encode()).hexdigest()[:16],
        )
        if (figures := self._memo.get(name, stamp)) is None:
            earlier = yield from self._net(last_stints)
            trades = yield from self._net(stints)
            cut, written = [each.old.copy() for each in earlier], [each.new.copy() for each in trades]
            cut_count = sum(each.count for each in cut)
            yield from strike_moves(cut, written)
            added, removed = sum(each.count for each in written), sum(each.old.count for each in trades)
            figures = self._memo.put(
                name, stamp, [added, removed, cut_count - sum(each.count for each in cut)]
            )
        return list(figures)

    def _net(self, stints: list[Stint]) -> Steps[list[Trade]]:
        if (trades := self._netted.get(key := tuple(stints))) is None:
            trades = []
            for stint in stints:
                trades += yield from self._sources[stint.source].trades(stint)
            yield from net(trades)
        # Two are kept: the next question is about the day after, or about this day again.
        self._netted = dict(list(self._netted.items())[-1:]) | {key: trades}
        return trades

    @cached_property
    def _aliases(self) -> set[int]:
        return _marks(["", *configured_names("aliases")])

    @cached_property
    def _committers(self) -> set[int]:
        return _marks([git_name(self._versions.folder), os.environ.get("GIT_AUTHOR_NAME", "")])

    def _is_own(self, leg: Leg) -> bool:
        return (
            leg.author == author_mark(self._versions.author)
            or leg.author in self._aliases
            or (leg.way == "git" and leg.author in self._committers)
        )

    def _others(self) -> list[str]:
        legs = {
            leg.author: (source, leg)
            for source in self._sources.values()
            for leg in source.legs()
            if leg.way in WRITING_WAYS and not self._is_own(leg)
        }
        return sorted(source.author_of(leg) for source, leg in legs.values())


def _marks(names: Iterable[str]) -> set[int]:
    return set(map(author_mark, names))
