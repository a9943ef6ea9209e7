"""Records that two machines worded differently, when each erased one string by what it knew of it.

The machine that erased more notes a forgetting of nothing. The others follow that as any other, and so take
its records.
"""

from collections.abc import Iterable
from contextlib import suppress

from editor.exchange.moves import FORGETTING
from editor.store.blocks import Block
from editor.store.packing import unpack
from editor.store.records import encode_version, id_of
from editor.store.store import Store
from editor.store.sync_notes import after_rebuilding
from editor.sync.replica import Replica
from editor.sync.segment import Share

_NOTHING = {"chars": 1, "sum": 0, "salt": 0, "digest": 0}
"""No string has this digest."""
_MOST_TRIES = 3
"""For one version. A record that differs in more than its words is never taken, however often it is sent."""


def insist_on_own_records(replica: Replica, shares: Iterable[Share]) -> None:
    """In each history whose dispute this machine wins. All of that history is then due to be sent again."""
    for share in (each for each in shares if each.forgettings):
        forks = replica.history(share.member)
        assert forks is not None
        store = forks.versions.store
        known = store.facts.current(FORGETTING)
        if share.forgetting_ids == {fact.id for fact in known} and (key := _won_version(store, share)):  # noqa: SIM102
            if sum(fact.key == id_of(key) for fact in known) < _MOST_TRIES:
                with store.atomically():
                    store.facts.put(FORGETTING, id_of(key), _NOTHING | {"number": len(known)}, ())
                    store.labels.set_note(replica.sent_note, after_rebuilding(replica.sent_note, None))
                    store.flush()


def _won_version(store: Store, share: Share) -> int | None:
    """The first version that the two have differently, if ours is the shorter. O(the share)."""
    for number, (_, packed) in sorted(share.blocks.items()):
        if store.writer.database.value("SELECT data != ? FROM blocks WHERE block = ?", (packed, number)):
            with suppress(ValueError):
                for version in Block(number, unpack(packed)).versions():
                    if version.key in store.log:
                        ours, theirs = map(encode_version, (store.log.version(version.key), version))
                        if ours != theirs:
                            return version.key if (len(ours), ours) < (len(theirs), theirs) else None
    return None
