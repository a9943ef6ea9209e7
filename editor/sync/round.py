"""One sync: read what is new at the remote, settle the labels, send what it lacks, and compact it."""

import os
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from editor.config_file import configured_name
from editor.errors import MustForget, PlaitError
from editor.exchange.alignment import withdraw_copies
from editor.exchange.moves import HELD, LABEL, Holding, Moves, place_of
from editor.store.records import BLOCK_SLOTS
from editor.store.sync_notes import KNOWN_NOTE, LEVEL_NOTE, LINK_NOTE, without_password
from editor.sync import Errands, Result, Synced
from editor.sync.arrival import Arrival
from editor.sync.compaction import compact, segments_to_compact
from editor.sync.disputes import insist_on_own_records
from editor.sync.erasures import erasures_due
from editor.sync.kinship import require_kin
from editor.sync.level import Link, state_of
from editor.sync.outbox import Mark, is_unsent, mark_of, unsent
from editor.sync.remotes import Remote, Unreachable, remote_at
from editor.sync.replica import Replica
from editor.sync.segment import (
    ROOT,
    Segment,
    Share,
    decode_segment,
    encode_segment,
    name_of,
    short_name,
    united,
)
from editor.sync.settlement import Settlement
from editor.text.plurals import counted

UNREAD = "Sync could not take in"
_REFILLED = "The remote had nothing, so all was sent again. If it is on a stick, is that plugged in?"


class Known(NamedTuple):
    """A segment whose rows are all here."""

    stamp: str
    size_bytes: int


def _errand(call: Callable[[], Result]) -> Errands[Result]:
    result: Result = yield call
    return result


def run_errands(errands: Errands[Result]) -> Result:
    """Do it all on this thread."""
    try:
        call = next(errands)
        while True:
            try:
                result = call()
            except PlaitError as error:
                call = errands.throw(error)
            else:
                call = errands.send(result)
    except StopIteration as stop:
        done: Result = stop.value
        return done


class Round:
    """Progress is noted last. So a round that is cut short anywhere is only done again, in part."""

    def __init__(self, replica: Replica, link: Link) -> None:
        self._replica, self._link = replica, link
        self._store = replica.forks.versions.store
        self._remote: Remote = remote_at(link.address, link.through_git)
        self._is_new = self._store.labels.stored_note(LINK_NOTE) != list(link)
        self._known = {} if self._is_new else _known_from(self._store.labels.stored_note(KNOWN_NOTE))
        self._is_whole = not self._known
        """Whether all of the remote is read, because what it holds is not known."""
        self._listing: dict[str, str] = {}
        self._segments: dict[str, Segment | None] = {}
        self._sizes: dict[str, int] = {}
        self._level: str | None = None
        """The state of the history when all of it was taken to be sent, if nothing was left to do."""
        self._done = Synced(without_password(link.address), link.name)

    def errands(self, listing: dict[str, str] | None = None) -> Errands[Synced]:
        """A remote that is out of reach is an error only the first time."""
        try:
            yield from self._exchange(listing)
        except Unreachable as error:
            if self._is_new and self._store.labels.stored_note(LINK_NOTE) != list(self._link):
                raise
            return self._done._replace(offline=str(error))
        return self._done

    def _exchange(self, listing: dict[str, str] | None) -> Errands[None]:
        entry, replica = self._link.entry, self._replica
        self._listing = listing or (yield from _errand(partial(self._remote.listing, entry)))
        changed = [name for name, stamp in self._listing.items() if self._known.get(name, [""])[0] != stamp]
        if changed:
            yield partial(self._read, changed)
        while True:
            if self._is_whole and (rest := self._listing.keys() - self._segments.keys()):
                yield partial(self._read, rest)
            with replica.turn():
                arrival = self._judged()
                members = replica.members(only_changed=not self._is_whole)
                if self._is_whole or not self._has_lost_track(arrival, members):
                    shares, marks = self._settle(arrival, members)
                    break
            self._is_whole = True
        known = {
            name: each for name, each in self._known.items() if name in self._listing.keys() - self._segments
        }
        known |= {name: Known(self._listing[name], self._sizes[name]) for name in arrival.taken}
        # What we had read of these is here, and has just been sent again if no other segment has it.
        useless = {name for name in self._known if self._segments.get(name, True) is None}
        replaced = {name for each in arrival.taken.values() for name in each.replaces} | {
            *map(short_name, known)
        }
        useless |= {
            name for name, each in self._segments.items() if not each and short_name(name) in replaced
        }
        useless |= arrival.stale
        shares += [share for name in arrival.stale for share in arrival.taken[name].shares]
        if shares:
            name, each = yield from _errand(partial(self._write, Segment(united(shares))))
            known[name] = each
            useless.discard(name)
            if self._known and not self._listing:
                self._done = self._done._replace(warnings=(*self._done.warnings, _REFILLED))
        if useless := useless & self._listing.keys():
            yield partial(self._remote.delete, entry, useless)
        known = {name: each for name, each in known.items() if name not in useless}
        self._report_waiting(
            {name: why for name, why in arrival.waiting.items() if name not in (*useless, *known)}
        )
        self._note_progress(known, marks)
        if shares and (names := segments_to_compact({name: each.size_bytes for name, each in known.items()})):
            names, name, stamp, size_bytes = yield from _errand(partial(compact, self._remote, entry, names))
            if names:
                known = {each: known[each] for each in known if each not in names}
                self._note_progress(known | {name: Known(stamp, size_bytes)}, {})

    def _read(self, names: Iterable[str]) -> None:
        names = set(names)
        fetched = self._remote.fetch(self._link.entry, names)
        for name in names - fetched.keys():
            del self._listing[name]
        for name, data in fetched.items():
            self._segments[name], self._sizes[name] = decode_segment(name, data), len(data)

    def _write(self, segment: Segment) -> tuple[str, Known]:
        data = encode_segment(segment)
        name, stamp = self._remote.put(self._link.entry, name_of(data), data)
        return name, Known(stamp, len(data))

    def _judged(self) -> Arrival:
        replica = self._replica
        shares = [share for segment in self._segments.values() if segment for share in segment.shares]
        if self._is_new and shares and not replica.is_blank():
            require_kin(replica, shares, self._link)
        replica.enrol(shares)
        if erasures := erasures_due(replica, shares):
            raise MustForget(erasures)
        insist_on_own_records(replica, shares)
        arrival = Arrival(replica, self._segments)
        arrival.judge()
        return arrival

    def _has_lost_track(self, arrival: Arrival, members: list[str]) -> bool:
        """Whether the remote may lack something that it had. A missing file is never a deletion."""
        replaced = {name for segment in arrival.taken.values() for name in segment.replaces}
        for name in self._known:
            is_there = name in self._listing and name not in arrival.waiting
            if not is_there and short_name(name) not in replaced:
                return True
        histories = map(self._replica.history, members)
        return any(
            each and mark_of(each.versions.store, self._replica.sent_note) is None for each in histories
        )

    def _settle(self, arrival: Arrival, members: list[str]) -> tuple[list[Share], dict[str, Mark]]:
        replica, store = self._replica, self._store
        replica.before_settling()
        is_blank, before = replica.is_blank(), replica.holding()
        head = before and store.labels.forks[before.fork].head
        moves = Moves(store, configured_name("machine") or os.uname().nodename.partition(".")[0])
        if not is_blank:
            with store.atomically():
                moves.note(before)
                moves.write()
        arrival.take_in()
        if is_blank and before:
            self._give_way(before)
        settlement = Settlement(replica, moves)
        with store.atomically():
            settlement.settle_labels()
            moves.write()
            settlement.settle_file()
            replica.after_settling()
            if not replica.is_blank():
                moves.note(replica.holding())
            moves.write()
            store.flush()
        if head and arrival.version_count:
            self._withdraw(head, arrival.there.get(ROOT))
        self._done = self._done._replace(
            received_versions=arrival.version_count,
            merged=tuple(settlement.merged),
            parted=tuple(settlement.parted),
            warnings=tuple(settlement.warnings),
        )
        if replica.is_blank():
            return [], {}
        if (holding := replica.holding()) and settlement.is_done:
            self._level = state_of(store, *holding)
        if arrival.there:
            members = [*members, *arrival.there, *replica.members(only_changed=True)]
        return self._collect(arrival, sorted(set(members)))

    def _give_way(self, own: Holding) -> None:
        """The fork that opening made takes the name of the one that is held elsewhere."""
        for place in map(place_of, self._store.facts.current(HELD)[-1:]):
            if (
                isinstance(place, Holding)
                and place.fork not in self._store.labels
                and self._store.facts.get(LABEL, place.fork)
            ):
                self._replica.rename_fork(own.fork, place.fork)

    def _withdraw(self, old_head: int, there: Share | None) -> None:
        """A copy of what has now arrived need not stay in the log, if nobody else can have it."""
        mark, holding = mark_of(self._store, self._replica.sent_note), self._replica.holding()

        def may_go(key: int) -> bool:
            is_there = there is not None and key // BLOCK_SLOTS in there.blocks
            is_held = holding is not None and key == holding.version
            return mark is not None and not is_there and not is_held and is_unsent(self._store, key, mark)

        if self._replica.kind == "file" or not self._replica.forks.versions[old_head].parents:
            withdraw_copies(self._replica.forks.versions, old_head, may_go)

    def _collect(self, arrival: Arrival, members: list[str]) -> tuple[list[Share], dict[str, Mark]]:
        shares, marks, sent = [], {}, []
        for member in members:  # the root first: whatever it names is then in the members already
            if forks := self._replica.history(member):
                store = forks.versions.store
                store.flush()
                old = mark_of(store, self._replica.sent_note)
                start = Mark() if self._is_whole or old is None else old
                share, mark, version_count = unsent(store, member, start, arrival.there.get(member))
                if not share.is_empty:
                    shares.append(share)
                    self._done = self._done._replace(sent_versions=self._done.sent_versions + version_count)
                if mark != old:
                    marks[member] = mark
                elif share.is_empty:
                    sent.append(member)
        self._replica.note_sent(sent)
        return shares, marks

    def _report_waiting(self, waiting: dict[str, str]) -> None:
        counts = sorted(Counter(waiting.values()).items())
        lines = [f"{UNREAD} {counted(count, 'file')}: {why}." for why, count in counts]
        self._done = self._done._replace(waiting_files=len(waiting), warnings=(*self._done.warnings, *lines))

    def _note_progress(self, known: dict[str, Known], marks: dict[str, Mark]) -> None:
        """The segments are noted with the root's mark, and before the members' marks, which rely on them."""
        is_noted = self._store.labels.stored_note(LEVEL_NOTE) == self._level
        if known == self._known and is_noted and not marks and not self._is_new:
            return
        with self._replica.turn():
            with self._store.atomically():
                self._store.labels.set_note(LINK_NOTE, self._link)
                self._store.labels.set_note(KNOWN_NOTE, known)
                self._store.labels.set_note(LEVEL_NOTE, self._level)
                if ROOT in marks:
                    self._store.labels.set_note(self._replica.sent_note, marks.pop(ROOT))
                self._store.flush()
            sent = []
            for member, mark in marks.items():
                if forks := self._replica.history(member):
                    forks.labels.set_note(self._replica.sent_note, mark)
                    forks.versions.store.flush()
                    if unsent(forks.versions.store, member, mark, None)[0].is_empty:
                        sent.append(member)
            self._replica.note_sent(sent)
        self._known = known


def _known_from(note: object) -> dict[str, Known]:
    try:
        return {name: Known(str(stamp), int(size)) for name, (stamp, size) in dict(note or {}).items()}  # type: ignore[call-overload]
    except (TypeError, ValueError):
        return {}
