"""Choosing the remote, and syncing to the end, which may mean closing the history to forget a string."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path

from editor.errors import BadRequest, HistoryError, MustForget
from editor.store.store import Store
from editor.store.sync_notes import UNTOLD_NOTE
from editor.sync import Errands, Synced
from editor.sync.level import Link, link_of
from editor.sync.remotes import ENTRY, Kind, Unreachable, address_of, entry_for, is_git, remote_at
from editor.sync.replica import Replica
from editor.sync.round import UNREAD, Round, run_errands
from editor.text.visible import visible

Address = str | os.PathLike[str]


def sync(
    replica_of: Callable[[], Replica],
    closed: Callable[[], AbstractContextManager[object]],
    remote: Address | None,
    name: str | None,
    tell_later: bool,
    listing: dict[str, str] | None = None,
) -> Synced:
    """`closed` gives a context in which the histories are closed, after which `replica_of` is asked again.

    `listing` is that of the remembered remote, if it has just been asked for.
    """
    replica = replica_of()
    link = _choose_link(replica, remote, name)
    has_forgotten = False
    while True:
        try:
            done = run_errands(Round(replica, link).errands(None if has_forgotten else listing))
        except MustForget as news:
            with closed():
                for erase in news.erasures:
                    erase()
            replica, has_forgotten = replica_of(), True
        else:
            told = ("A text that was forgotten on another machine has been erased here too.",) * has_forgotten
            return _with_untold(replica, done._replace(warnings=told + done.warnings), tell_later)


def errands(replica: Replica) -> Errands[Synced]:
    """One round with the remembered remote. It raises MustForget where `sync` would close the history."""
    done = yield from Round(replica, _choose_link(replica, None, None)).errands()
    return _with_untold(replica, done, tell_later=False)


def _with_untold(replica: Replica, done: Synced, tell_later: bool) -> Synced:
    """What is said of files that wait is not kept, since the next sync says it again if it is still so."""
    store = replica.forks.versions.store
    noted = store.labels.stored_note(UNTOLD_NOTE)
    earlier = [each for each in noted if isinstance(each, str)] if isinstance(noted, list) else []
    warnings = tuple(dict.fromkeys([*earlier, *done.warnings]))
    untold = [each for each in warnings if tell_later and not each.startswith(UNREAD)]
    if untold != earlier:
        store.labels.set_note(UNTOLD_NOTE, untold)
        store.try_flush()
    return done._replace(warnings=warnings)


def has_link(database: Path) -> bool:
    """Of a history that is closed, and could be had alone."""
    with suppress(HistoryError):
        if database.exists():
            with closing(Store(database, alone=True)) as store:
                return link_of(store) is not None
    return False


def entry_to_bring(remote: Address, name: str, kinds: tuple[Kind, ...]) -> str:
    """For a path with nothing in it yet: the entry of that name, or else the only one. BadRequest if none."""
    address = address_of(remote)
    entries = [each for each in remote_at(address, is_git(address)).entries() if each.startswith(kinds)]
    named = [entry for kind in kinds if (entry := entry_for(kind, name)) in entries]
    if not named and len(entries) != 1:
        held = ", ".join(match[2] for each in entries if (match := ENTRY.fullmatch(each)))
        advice = f"it holds {held}; choose one with --name" if held else "sync it first from where it is"
        raise BadRequest(f"the remote has nothing called {visible(name)}: {advice}")
    return (named or entries)[0]


def _choose_link(replica: Replica, remote: Address | None, name: str | None) -> Link:
    old = link_of(replica.forks.versions.store)
    if remote is None and old is None:
        raise BadRequest(
            f"{visible(replica.name)} has no remote yet; give one: a folder, or a git repository"
        )
    address = old.address if old and remote is None else address_of(remote or "", replica.folder)
    if old and name is None and address == old.address:
        return old
    if os.path.isabs(address) and not os.path.lexists(address):
        _make_folder(address)
    entry, shown = (
        (old.entry, old.name)
        if old and not name
        else (entry_for(replica.kind, name or replica.name), name or replica.name)
    )
    with replica.turn():
        is_blank = replica.is_blank()
    if is_blank and not name:
        with suppress(BadRequest):
            entry = entry_to_bring(address, replica.name, (replica.kind,))
            shown = shown if entry == entry_for(replica.kind, shown) else entry.partition("-")[2][:-9]
    return Link(address, is_git(address), entry, shown)


def _make_folder(address: str) -> None:
    if address.endswith(".git"):
        raise Unreachable(f"there is no repository {visible(address)}; `git init --bare` makes one")
    try:
        os.mkdir(address, 0o700)
    except OSError as error:
        raise Unreachable(f"cannot make the folder {visible(address)}: {error.strerror}") from error
