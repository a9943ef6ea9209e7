"""Finding that a sync has nothing to do, with one listing and without importing what a sync needs."""

import hashlib
from typing import NamedTuple

from editor.file.catching_up import catch_up
from editor.file.open_file import OpenFile
from editor.store.store import Store
from editor.store.sync_notes import KNOWN_NOTE, LEVEL_NOTE, LINK_NOTE, UNTOLD_NOTE, without_password
from editor.sync import Synced
from editor.sync.remotes import ENTRY, Unreachable, remote_at


class Link(NamedTuple):
    address: str
    through_git: bool
    entry: str
    name: str


class Glance(NamedTuple):
    done: Synced | None = None
    """The outcome, if there is nothing more to do."""
    listing: dict[str, str] | None = None
    """Or else the remote's, if that was asked for."""


def link_of(store: Store) -> Link | None:
    match store.labels.stored_note(LINK_NOTE):
        case [str(address), bool(through_git), str(entry), str(name)] if ENTRY.fullmatch(entry):
            return Link(address, through_git, entry, name)
    return None


def state_of(store: Store, fork: str, version: int) -> str:
    """It changes with every version, fact and label, and with what the file holds. O(labels)."""
    database, labels = store.writer.database, store.labels
    tables = ("blocks", "facts") if database.is_current_format() else ()
    ends = [database.value(f"SELECT max(rowid) FROM {table}") for table in tables]
    state = ends, sorted(labels.forks.items()), sorted(labels.names.items()), fork, version
    return hashlib.sha256(ascii(state).encode()).hexdigest()[:32]


def is_all_sent(store: Store, fork: str, version: int) -> bool:
    """Whether nothing has happened since the last sync. Seal all work and take in the file first."""
    labels = store.labels
    if not store.try_flush() or labels.stored_note(UNTOLD_NOTE):
        return False
    return state_of(store, fork, version) == str(labels.stored_note(LEVEL_NOTE))


def is_file_sent(file: OpenFile) -> bool:
    if file.history_error or file.path is None or not file.keeps_history:
        return False
    tracked = file.tracked
    catch_up(file.forks, tracked)
    is_agreed = tracked.held.stamp is not None and tracked.held.version == tracked.agreed.version
    return is_agreed and is_all_sent(file.versions.store, tracked.agreed.fork, tracked.agreed.version)


def glance(store: Store) -> Glance:
    """Whether the remote has changed, for a history that is all sent."""
    link, known = link_of(store), store.labels.stored_note(KNOWN_NOTE)
    if link is None or not isinstance(known, dict):
        return Glance()
    done = Synced(without_password(link.address), link.name)
    try:
        listing = remote_at(link.address, link.through_git).listing(link.entry)
    except Unreachable as error:
        return Glance(done._replace(offline=str(error)))
    stamps = {name: each[:1] for name, each in known.items() if isinstance(each, list)}
    return Glance(done if stamps == {name: [stamp] for name, stamp in listing.items()} else None, listing)
