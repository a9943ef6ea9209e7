"""What other machines have forgotten and this one has not."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from editor.store.blocks import Block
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
            erase, settled = (
                replica.forgetter(member),
                _records([s for s in own if s.forgetting_ids == facts.keys()]),
            )
            erasures += [partial(erase, fact, settled if fact is news[-1] else {}) for fact in news]
    return erasures


def _records(shares: list[Share]) -> dict[int, Version]:
    records: dict[int, Version] = {}
    for number, (_, packed) in (block for share in shares for block in share.blocks.items()):
        with suppress(ValueError):
            records |= {version.key: version for version in Block(number, unpack(packed)).versions()}
    return records
