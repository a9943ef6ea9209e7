"""The account of a writer's days across a book's chapters."""

from collections.abc import Hashable
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from editor.books.revisions import every_member
from editor.books.shelf import Shelf, file_of
from editor.disk import files
from editor.history.versions import Versions
from editor.shape.shape import Member, Shape
from editor.steps import Steps, at_share
from editor.store.records import key_of
from editor.workdays.ledger import Ledger
from editor.workdays.lineage import Evenings, Leg
from editor.workdays.source import Source, Stint, name_of


class _Account(NamedTuple):
    """A member as it was last read."""

    member: Member
    stamp: object
    source: Source
    head: int
    stints: list[Stint]
    arrivals: list[Leg]
    """Where text came in whole: its first versions, and splices from other files."""


class BookLedger(Ledger):
    """Work is dated by the chapters' own histories. The book's says only which files were chapters when."""

    def __init__(self, shelf: Shelf) -> None:
        super().__init__(shelf.book.versions, lambda: shelf.book.head or 0)
        self._shelf = shelf
        self._accounts: dict[str, _Account] = {}
        self._roles_at: dict[int, dict[str, bool]] = {}
        self._distinct_roles: dict[Hashable, dict[str, bool]] = {}

    def _read(self) -> Steps[list[Stint]]:
        book = self._shelf.book
        self._head = self._find_head()
        if not self._head:
            return []
        yield from at_share(self._own.read([self._head]), 0)
        self._evenings = Evenings(self._own.lineage, self._head)
        forks = [book.at(each.head).by_id() for each in book.labels.forks.values()]
        members, accounts = every_member(self._shelf), {}
        for done, member in enumerate(members):
            heads = [key_of(each[member.id].version) for each in forks if member.id in each]
            accounts[member.id] = yield from at_share(self._account(member, heads), done / len(members))
        self._accounts = accounts
        self._sources = {each.source.name: each.source for each in accounts.values()}
        return (yield from self._of_chapters([*self._written(), *self._arrived()]))

    def _account(self, member: Member, heads: list[int]) -> Steps[_Account]:
        shelf, head, stamp = self._shelf, key_of(member.version), None
        if (document := shelf.documents.get(member.id)) and not file_of(document).is_closed:
            head = document.buffer.head_key if document.buffer.fork == shelf.book.fork else head
        else:
            database = shelf.register.database(member.id)
            log = files.stamp(f"{database}-wal")  # an empty one only means that someone is reading
            stamp = member, heads, files.stamp(f"{database}"), log if log and log[0] else None
        known = self._accounts.get(member.id)
        if known and stamp and known.stamp == stamp:
            return known
        versions = partial(self._history_of, member)
        is_same = known and known.member.path == member.path and known.source.name == name_of(versions())
        source = known.source if known and is_same else Source(versions, self._memo)
        yield from source.read(each for each in (head, *heads) if each in versions().store.log)
        stints = yield from source.stints(self._is_own)
        arrivals = [leg for leg in source.legs() if leg.way == "carried" or not leg.parent]
        return _Account(member, stamp, source, head, stints, arrivals)

    def _history_of(self, member: Member) -> Versions:
        return self._shelf.history(member).versions

    def _written(self) -> list[Stint]:
        return [stint for account in self._accounts.values() for stint in account.stints]

    def _arrived(self) -> list[Stint]:
        """A chapter that a later commit began was written then. Other arrivals may be the end of a move."""
        arrivals = [(each, leg) for each in self._accounts.values() for leg in each.arrivals]
        first_commit_us = min((leg.time_us for _, leg in arrivals if leg.way == "git"), default=0)
        founders = self._shelf.book.at(min(self._own.legs(), key=lambda leg: leg.order).first).by_id()
        return [
            Stint(leg.day, each.source.name, leg.parent, leg.last, leg.way == "git" and self._is_own(leg))
            for each, leg in arrivals
            if leg.parent
            or (leg.time_us > first_commit_us if leg.way == "git" else each.member.id not in founders)
        ]

    def _of_chapters(self, stints: list[Stint]) -> Steps[list[Stint]]:
        """Without work in asides, and with the last text of each chapter that left on a working day."""
        members = {each.source.name: each.member for each in self._accounts.values()}
        roles: dict[date, dict[str, bool]] = {}
        left = []
        for day in sorted({stint.day for stint in stints}):
            yield 1.0
            before, roles[day] = self._roles(day - timedelta(1)), self._roles(day)
            for member_id in before.keys() - roles[day].keys():
                if not before[member_id] and (account := self._accounts.get(member_id)):
                    left.append(Stint(day, account.source.name, account.head, 0, False))
        return left + [
            stint
            for stint in stints
            if not roles[stint.day].get(members[stint.source].id, members[stint.source].is_aside)
        ]

    def _roles(self, day: date) -> dict[str, bool]:
        """Whether each member was an aside at the end of a day. Like days share one answer."""
        key = self._evenings.on(day) or 0
        if key not in self._roles_at:
            roles = {
                each.id: each.is_aside for each in (self._shelf.book.at(key) if key else Shape()).members
            }
            self._roles_at[key] = self._distinct_roles.setdefault(frozenset(roles.items()), roles)
        return self._roles_at[key]

    def _totals(self) -> Steps[dict[date, int]]:
        """A chapter that was written in before the book took it in counts from its own beginning."""
        if not self._head:
            return {}
        evenings = {id_: Evenings(each.source.lineage, each.head) for id_, each in self._accounts.items()}
        days = sorted({*self._evenings.days, *(day for each in evenings.values() for day in each.days)})
        coming = {each.id for each in self._shelf.book.present().chapters}
        counted: dict[str, tuple[int | None, int]] = {}
        totals = dict.fromkeys(days, 0)
        for done, day in enumerate(days):
            yield done / len(days)
            roles = self._roles(day)
            coming -= roles.keys()
            for member_id in evenings.keys() & {*coming, *(each for each in roles if not roles[each])}:
                key = evenings[member_id].on(day) or (
                    None if member_id in coming else evenings[member_id].first
                )
                if key and counted.get(member_id, (None,))[0] != key:
                    words = yield from at_share(
                        self._accounts[member_id].source.count(key, day), done / len(days)
                    )
                    counted[member_id] = key, words
                totals[day] += counted[member_id][1] if key else 0
        return totals
