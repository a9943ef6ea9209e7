"""Judging segments against the histories here, at a cost that follows what is new, and taking them in."""

from collections.abc import Mapping
from typing import NamedTuple

from editor.disk import files
from editor.errors import HistoryError
from editor.exchange.bundle.verified_bundle import add_versions
from editor.exchange.moves import FORGETTING, HELD, LABEL, place_of, versions_at
from editor.store.blocks import Block
from editor.store.packing import unpack
from editor.store.records import BLOCK_SLOTS, Version, encode_version
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.stored_runs import CONTRADICTIONS
from editor.store.validation import Unsound, require
from editor.sync.replica import Replica
from editor.sync.segment import ROOT, Segment, Share, united

_INCOMPLETE = "incomplete, damaged, or waiting for others to arrive"
_STALE = "from a machine that has yet to forget a text, and must sync first"
_DIFFERENT = "at odds with this history about a version that both have"


class _Verdict(NamedTuple):
    share: Share
    blocks: list[Block]
    chunks: Mapping[int, bytes]
    news: dict[int, Version]
    """Parents first."""


class Arrival:
    """A segment is taken in whole or not at all. One that must wait holds up only those that need it."""

    def __init__(self, replica: Replica, segments: Mapping[str, Segment | None]) -> None:
        self._replica = replica
        self.waiting = {name: _INCOMPLETE for name, segment in segments.items() if segment is None}
        """Why each of these was not taken in."""
        self.taken = {name: segment for name, segment in segments.items() if segment is not None}
        self.stale: set[str] = set()
        """Those that were written before a forgetting, and have nothing that is not here."""
        self.there: dict[str, Share] = {}
        """By member: the rows that the remote has, in the form that this machine has them."""
        self.version_count = 0
        self._verdicts: dict[str, _Verdict] = {}

    def judge(self) -> None:
        self._set_stale_apart()
        while faulty := self._faulty():
            for name, fault in faulty.items():
                self.waiting[name] = fault
                del self.taken[name]
        self.stale &= self.taken.keys()

    def take_in(self) -> None:
        """The root comes last, so that a kill never leaves it naming what a member lacks."""
        for member, (share, blocks, chunks, news) in sorted(self._verdicts.items(), reverse=True):
            store = self._store(member)
            with store.atomically():
                add_versions(store, blocks, chunks, news)
                store.facts.add(share.facts.values())
                for key, time_us in share.saves.items():
                    query = "SELECT 1 FROM saves WHERE version = ?"
                    if key in store.log and not store.writer.database.rows(query, (key,)):
                        store.labels.add_save(key, time_us)
                store.flush()
            self.version_count += len(news)

    def _store(self, member: str) -> Store:
        forks = self._replica.history(member)
        assert forks is not None
        return forks.versions.store

    def _set_stale_apart(self) -> None:
        """Their records may hold a forgotten string, so none is ever taken in."""
        named = [(share, name) for name, segment in self.taken.items() for share in segment.shares]
        fresh: dict[str, list[Share]] = {name: [] for name in self.taken}
        unread = set()
        for share, name in sorted(named, key=lambda each: each[0].member):
            store = self._store(share.member)
            if share.forgetting_ids == {fact.id for fact in store.facts.current(FORGETTING)}:
                fresh[name].append(share)
                continue
            self.stale.add(name)
            last_keys = (number * BLOCK_SLOTS + count - 1 for number, (count, _) in share.blocks.items())
            if not (all(key in store.log for key in last_keys) and all(map(store.facts.find, share.facts))):
                unread.add(name)
        self.waiting |= dict.fromkeys(unread, _STALE)
        self.taken = {
            name: segment._replace(shares=fresh[name])
            for name, segment in self.taken.items()
            if name not in unread
        }

    def _faulty(self) -> dict[str, str]:
        """Judge all that is still taken, as one, and name the segments that brought a fault."""
        self.there = {
            each.member: each for each in united(s for each in self.taken.values() for s in each.shares)
        }
        self._verdicts, faulty = {}, {}
        for member in sorted(self.there, reverse=True):
            bad_blocks, bad_facts = self._judge(self.there[member])
            for name, segment in self.taken.items():
                for share in (each for each in segment.shares if each.member == member):
                    if not bad_facts.isdisjoint(share.facts):
                        faulty[name] = _INCOMPLETE
                    for number in bad_blocks.keys() & share.blocks.keys():
                        if share.blocks[number] == self.there[member].blocks[number]:
                            faulty[name] = bad_blocks[number]
        return faulty

    def _judge(self, share: Share) -> tuple[dict[int, str], set[int]]:
        store, blocks, bad_blocks = self._store(share.member), [], {}
        for number, (count, packed) in share.blocks.items():
            try:
                if block := _with_news(store, number, count, packed):
                    blocks.append(block)
            except _Different:
                bad_blocks[number] = _DIFFERENT
            except ValueError:
                bad_blocks[number] = _INCOMPLETE
        replay = Replay(files.MAX_BYTES, over=store)
        chunks = {key: packed for key, packed in share.chunks.items() if not store.log.has_run(key)}
        faults = set(replay.admit_all(blocks, chunks))
        news = {version.key: version for version in replay.sound.versions()}
        faults.update(key for key, version in news.items() if not _has_sound_seams(replay, version))
        bad_facts = set()
        for fact in share.facts.values():
            if not all(each in share.facts or store.facts.find(each) for each in fact.replaces):
                bad_facts.add(fact.id)
        replaced = {each for fact in share.facts.values() for each in fact.replaces}
        for fact in share.facts.values():
            if fact.topic in (LABEL, HELD) and fact.id not in replaced and not store.facts.find(fact.id):
                keys = versions_at(place_of(fact))
                if share.member == ROOT and not all(key in news or key in store.log for key in keys):
                    bad_facts.add(fact.id)
        self._verdicts[share.member] = _Verdict(share, blocks, chunks, news)
        if share.member == ROOT:
            faults.update(key for key, version in news.items() if not self._has_members_of(version))
        return dict.fromkeys((key // BLOCK_SLOTS for key in faults), _INCOMPLETE) | bad_blocks, bad_facts

    def _has_members_of(self, version: Version) -> bool:
        try:
            needs = self._replica.needs_of(version)
        except HistoryError:
            return False
        for member, key in needs:
            if member not in self._verdicts or key not in self._verdicts[member].news:
                forks = self._replica.history(member)  # None if it was erased, which a book can live with
                if forks and key not in forks.versions.store.log:
                    return False
        return True


class _Different(Unsound):
    pass


def _with_news(store: Store, number: int, count: int, packed: bytes) -> Block | None:
    """The block, if it is longer than ours. Raises if it is malformed, or if the two differ."""
    stored = store.writer.database.value("SELECT data FROM blocks WHERE block = ?", (number,))
    if stored == packed:
        return None
    content = unpack(packed)
    block = Block(number, content)
    require(len(block) == count, "a block is miscounted")
    ours = store.log.block(number, len(unpack(stored).split(b"\n"))).versions() if stored else []
    if any(
        encode_version(block[slot]) != encode_version(version) for slot, version in enumerate(ours[:count])
    ):
        raise _Different
    return block if count > len(ours) else None


def _has_sound_seams(replay: Replay, version: Version) -> bool:
    try:
        return replay.has_sound_seams(version)
    except (*CONTRADICTIONS, HistoryError):
        return False
