"""The record of which history belongs to which file. `editor.file.ownership` decides that.

    documents/ID.db      a history
    documents/ID.json    its card
    paths/HASH.json      an entry: names the database of the file whose real path has that hash
    paths/index.sqlite   finds cards by name, inode or text

A known path costs two small reads. Card and entry are mended from each other, and the index from the cards.
"""

import fcntl
import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import islice
from pathlib import Path

from editor.disk.card_index import CardIndex
from editor.disk.cards import Card, read_card, read_record, write_card, write_record
from editor.disk.locks import lock
from editor.disk.names import is_same_name, natural_key
from editor.disk.sighting import Sighting
from editor.errors import HistoryError
from editor.text.visible import visible

_LOCK_WAIT_S = 10.0
_TURN_WAIT_S = 20.0


def home() -> Path:
    """The folder of all histories: PLAIT_HOME, or else the user's data directory. It may not exist yet."""
    if chosen := os.environ.get("PLAIT_HOME"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    from platformdirs import user_data_path

    return user_data_path("plait")


def is_empty() -> bool:
    return not os.path.isdir(home() / "documents")


def new_database() -> Path:
    return home() / "documents" / f"{os.urandom(12).hex()}.db"


def all_cards() -> Iterator[Card]:
    """O(n)."""
    for path in (home() / "documents").glob("*.json"):
        if card := read_card(path.with_suffix(".db")):
            yield card


def card_with_id(history_id: str) -> Card | None:
    is_id = re.fullmatch(r"[\w-]+", history_id)
    return read_card(home() / "documents" / f"{history_id}.db") if is_id else None


def entered_card(real: str) -> Card | None:
    """The card of the history that the entry for this real path names. It needs no lock."""
    if database := _entered_database(real):
        card = read_card(database) or Card(database, real, is_complete=False)
        # A card that says otherwise was written later.
        if card.standing == "attached" and is_same_name(card.path, real):
            return card
    return None


def recent_paths(most: int) -> list[Path]:
    """The existing files whose histories were written last, latest first. One stat for each history."""
    written_s: dict[str, float] = {}
    with suppress(OSError), os.scandir(home() / "documents") as entries:
        for entry in entries:
            with suppress(OSError):
                stem = entry.name.partition(".")[0]
                written_s[stem] = max(entry.stat().st_mtime, written_s.get(stem, 0))
    cards = filter(None, map(card_with_id, sorted(written_s, key=written_s.__getitem__, reverse=True)))
    paths = (Path(card.path) for card in cards if card.standing == "attached" and os.path.isfile(card.path))
    return list(islice(paths, most))


class Catalog:
    """The catalog while no other process can change it. Get one from `locked`."""

    def __init__(self) -> None:
        self.index = CardIndex(home() / "paths" / "index.sqlite", all_cards)
        self.change_count = 0

    def card_at(self, real: str) -> Card | None:
        """The history that has this name now, in this or another spelling."""
        if card := entered_card(real):
            return card
        for card in filter(None, map(card_with_id, self.index.named(real))):
            if card.standing == "attached" and is_same_name(card.path, real):
                return entered_card(card.path) or card
        return None

    def cards_like(self, real: str, seen: Sighting) -> list[Card]:
        """A bounded number of cards that have had this name, this inode, or some such text."""
        ids = dict.fromkeys([*self.index.named(real), *self.index.alike(real, seen)])
        return list(filter(None, map(card_with_id, ids)))

    def put(self, card: Card) -> None:
        """Store the card and, if it is attached, give it its name. Writes only what is news."""
        previous = read_card(card.database)
        if card != previous:
            self.change_count += 1
            self.index.replace(card, lambda: write_card(card))
        is_attached = card.standing == "attached"
        if is_attached and _entered_database(card.path) != card.database:
            write_record(_entry_path(card.path), {"database": card.database.name})
        if previous and (previous.path != card.path or not is_attached):
            _remove_entry(previous)

    def drop(self, card: Card) -> None:
        """Removing the database is the caller's job."""
        _remove_entry(card)
        card.database.with_suffix(".json").unlink(missing_ok=True)
        self.index.remove(card.id)


@contextmanager
def locked() -> Iterator[Catalog]:
    """Keep other processes from changing the catalog. Do not nest. Every failure is a HistoryError."""
    with _reporting_failure():
        descriptor = _open_lock("lock")
        try:
            if not lock(descriptor, fcntl.LOCK_EX, _LOCK_WAIT_S):
                raise HistoryError("another plait has locked the list of histories; close it and try again")
            catalog = Catalog()
            with closing(catalog.index):
                yield catalog
        finally:
            os.close(descriptor)


@contextmanager
def command_turn(path: Path | str) -> Iterator[None]:
    """Wait until no other process has this file's turn. Do not nest: leaving one turn ends them all.

    It only spares commands from forking off each other, so after a long wait or a failure they go ahead.
    """
    with ExitStack() as stack:
        with suppress(OSError):
            descriptor = _open_lock("commands")
            stack.callback(os.close, descriptor)
            # One byte of one empty file stands for each path, so that no path leaves a trace.
            offset = int(hashlib.sha256(natural_key(os.path.realpath(path))).hexdigest()[:7], 16)
            deadline_s = time.monotonic() + _TURN_WAIT_S
            while not _try_byte_lock(descriptor, offset) and time.monotonic() < deadline_s:
                time.sleep(0.005)
        yield


def _try_byte_lock(descriptor: int, offset: int) -> bool:
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, offset)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _entry_path(real: str) -> Path:
    return home() / "paths" / f"{hashlib.sha256(os.fsencode(real)).hexdigest()[:32]}.json"


def _entered_database(real: str) -> Path | None:
    match read_record(_entry_path(real)):
        case {"database": str(name)} if re.fullmatch(r"[\w-]+\.\w+", name):
            database = home() / "documents" / name
            if os.path.exists(database) or os.path.exists(database.with_suffix(".json")):
                return database
    return None


def _remove_entry(card: Card) -> None:
    if _entered_database(card.path) in (card.database, None):
        _entry_path(card.path).unlink(missing_ok=True)


def _open_lock(name: str) -> int:
    """Make the folders too."""
    root = home()
    for folder in (root, root / "paths", root / "documents"):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return os.open(root / "paths" / name, os.O_RDWR | os.O_CREAT, 0o600)


@contextmanager
def _reporting_failure() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HistoryError(
            f"cannot keep history in {visible(str(home()))}: {error.strerror}; "
            "set PLAIT_HOME to a folder that you can write"
        ) from error
