"""What other machines have forgotten and this one has not."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial

from editor.exchange.moves import FORGETTING
from editor.store.blocks import Block
from editor.store.facts import Fact
from editor.store.packing import unpack
from editor.store.records import Version
from editor.sync.replica import Replica
from editor.sync.segment import ROOT, Share


def erasures_due(replica: Replica, shares: list[Share]) -> list[Callable[[], None]]:
    """To be called in order, with the histories closed. A history that is still empty only takes note."""
    by_member: dict[str, list[Share]] = {}
    for share in (each for each in shares if each.forgettings):
        by_member.setdefault(share.member, []).append(share)
    erasures: list[Callable[[], None]] = []
    for member, own in sorted(by_member.items(), key=lambda item: item[0] == ROOT):
        forks = replica.history(member)
        assert forks is not None
        store, facts = forks.versions.store, {fact.id: fact for share in own for fact in share.forgettings}
        news = [fact for fact in facts.values() if not store.facts.find(fact.id)]
        news.sort(key=lambda fact: (fact.value["number"], fact.id))
        if news and (replica.is_blank() or not store.log.block_counts()):
            store.facts.add(news)
            store.flush()
        elif news:
            # The records of a machine that lacks any forgetting, ours included, may still hold that string.
            every_id = facts.keys() | {fact.id for fact in store.facts.current(FORGETTING)}
            settled = _records([share for share in own if share.forgetting_ids == every_id])
            if member == ROOT:
                erasures += [each for fact in news for each in _in_other_members(replica, fact, by_member)]
            erase = replica.forgetter(member)
            erasures += [partial(erase, fact, settled if fact is news[-1] else {}) for fact in news]
    return erasures


def _in_other_members(
    replica: Replica, fact: Fact, shares: Mapping[str, list[Share]]
) -> Iterator[Callable[[], None]]:
    """What a whole book has forgotten goes also from the chapters that the other machine never had."""
    for member in replica.members(only_changed=False):
        arrived = (each.value for share in shares.get(member, ()) for each in share.forgettings)
        if not any(all(each[field] == fact.value[field] for field in ("chars", "sum")) for each in arrived):
            store = (forks := replica.history(member)) and forks.versions.store
            if store and store.log.block_counts() and not store.facts.find(fact.id):
                yield partial(replica.forgetter(member), fact, {})


def _records(shares: list[Share]) -> dict[int, Version]:
    records: dict[int, Version] = {}
    for number, (_, packed) in (block for share in shares for block in share.blocks.items()):
        with suppress(ValueError):
            records |= {version.key: version for version in Block(number, unpack(packed)).versions()}
    return records
