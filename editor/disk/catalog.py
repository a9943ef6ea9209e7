"""Which history belongs to which file.

    paths/HASH.json     names the database of the file whose real path has that hash
    documents/ID.db     a history
    documents/ID.json   its card: the file's path, and a fingerprint by which to know it after a move

A known path costs a few small reads. The cards are searched only for a path that has no sound entry, so
either file can be rebuilt from the other.
"""

import fcntl
import hashlib
import json
import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from editor.disk.locks import lock
from editor.disk.moved_files import (
    MIN_LIKENESS,
    Fingerprint,
    digest_of,
    fingerprint_of,
    inode_of,
    likeness,
    new_name_in_folder,
    was_renamed,
)
from editor.errors import HistoryError
from editor.text.visible import visible

_LOCK_WAIT_S = 3.0
_TURN_WAIT_S = 20.0


class _Card(NamedTuple):
    database: Path
    path: str
    inode: int
    time_s: float
    fingerprint: Fingerprint


def home() -> Path:
    """The folder of all histories: PLAIT_HOME, or else the user's data directory. It may not exist yet."""
    if chosen := os.environ.get("PLAIT_HOME"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    from platformdirs import user_data_path

    return user_data_path("plait")


def locate(path: Path | str, data: bytes | None, create: bool = True) -> Path | None:
    """Where the history of the file at `path` is or will be. `data` is what it holds, None if it is absent.

    A path not seen before takes over the history of a file that has vanished, if it holds much the same
    text. Failing that it gets a new one, or None without `create`. A history whose file has been renamed
    goes after it first; without `create`, nothing else is written.
    """
    real = os.path.realpath(path)
    if _renames_from(real):
        with _reporting_failure(), _locked():
            for moved, new in _renames_from(real):
                _register(new, moved.database, moved.fingerprint)
    if database := _known_database(real):
        return database
    with _reporting_failure():
        if not create and _search_cards(real, data) is None:
            return None
        with _locked():
            if database := _known_database(real):
                return database
            card = _search_cards(real, data)
            database = card.database if card else home() / "documents" / f"{os.urandom(12).hex()}.db"
            _register(real, database, card.fingerprint if card else fingerprint_of(data or b""))
            return database


def remember(path: Path | str, database: Path, sample: bytes) -> None:
    """Record that `database` belongs to `path`, which now opens with `sample`. Writes only what is news."""
    real = os.path.realpath(path)
    card = _read_card(database)
    is_current = card and (card.path, card.inode, card.fingerprint.digest) == (
        real,
        inode_of(real),
        digest_of(sample),
    )
    if not is_current or _entered_database(real) != database:
        with _reporting_failure(), _locked():
            _register(real, database, fingerprint_of(sample))


def drop(path: Path | str) -> None:
    """Forget that `path` had a history. Removing the database is the caller's job."""
    real = os.path.realpath(path)
    with _reporting_failure():
        if not (home() / "paths").is_dir():
            return
        with _locked():
            for card in _cards():
                if card.path == real:
                    card.database.with_suffix(".json").unlink()
            _entry_path(real).unlink(missing_ok=True)


def recent_paths(most: int) -> list[Path]:
    """The existing files whose histories were written last, latest first. One stat for each history."""
    written_s: dict[str, float] = {}
    with suppress(OSError), os.scandir(home() / "documents") as entries:
        for entry in entries:
            with suppress(OSError):
                stem = entry.name.partition(".")[0]
                written_s[stem] = max(entry.stat().st_mtime, written_s.get(stem, 0))
    stems = sorted(written_s, key=written_s.__getitem__, reverse=True)
    cards = (_read_card(home() / "documents" / f"{stem}.db") for stem in stems)
    return list(islice((Path(card.path) for card in cards if card and os.path.isfile(card.path)), most))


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
            offset = int(_entry_path(os.path.realpath(path)).stem[:7], 16)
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


def _renames_from(real: str) -> list[tuple[_Card, str]]:
    """Where the file of `real` has gone, and that of the name it took, and so on, as in a renumbering.

    Empty unless that ends at a free name or comes full circle, so that no history is displaced.
    """
    renames: list[tuple[_Card, str]] = []
    path = real
    while (database := _entered_database(path)) and (card := _read_card(database)) and card.path == path:
        new = new_name_in_folder(path, card.inode, card.fingerprint)
        if new is None or any(new == taken for _, taken in renames):
            return []
        renames.append((card, new))
        if (path := new) == real:
            break
    return renames


def _known_database(real: str) -> Path | None:
    database = _entered_database(real)
    card = _read_card(database) if database else None
    # A card that names another path means the history has moved on with its document.
    return database if card is None or card.path == real else None


def _search_cards(real: str, data: bytes | None) -> _Card | None:
    """The card that names `real`, or else the best one for a file that has moved there."""
    cards = list(_cards())
    if own := [card for card in cards if card.path == real]:
        return max(own, key=lambda card: card.time_s)
    if not data or not cards:
        return None
    fingerprint, inode = fingerprint_of(data), inode_of(real)
    alike = [card for card in cards if likeness(card.fingerprint, fingerprint) >= MIN_LIKENESS]
    return max(
        (
            card
            for card in alike
            if _has_left(card.path, real) or was_renamed(card.path, real, card.inode, card.fingerprint)
        ),
        key=lambda card: (likeness(card.fingerprint, fingerprint), card.inode == inode, card.time_s),
        default=None,
    )


def _has_left(old: str, new: str) -> bool:
    """Whether the file once at `old` is surely no longer there in its own right."""
    try:
        # A link may have been left behind; and where names ignore case, the old spelling still works.
        is_respelt = old.casefold() == new.casefold() and os.path.samefile(old, new)
        return is_respelt or os.path.realpath(old, strict=True) == new
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)


def _register(real: str, database: Path, fingerprint: Fingerprint) -> None:
    previous = _read_card(database)
    # As UTF-8 whatever the locale, so that the card names the same file in every locale.
    path = os.fsencode(real).decode("utf-8", "surrogateescape")
    card = {"path": path, "inode": inode_of(real), "time": time.time(), **fingerprint._asdict()}
    _write_json(database.with_suffix(".json"), card)
    if _entered_database(real) != database:
        _write_json(_entry_path(real), {"database": database.name})
    if previous and previous.path != real and _entered_database(previous.path) == database:
        _entry_path(previous.path).unlink()


def _entry_path(real: str) -> Path:
    return home() / "paths" / f"{hashlib.sha256(os.fsencode(real)).hexdigest()[:32]}.json"


def _entered_database(real: str) -> Path | None:
    match _read_json(_entry_path(real)):
        case {"database": str(name)} if re.fullmatch(r"[\w-]+\.\w+", name):
            database = home() / "documents" / name
            if os.path.exists(database) or os.path.exists(database.with_suffix(".json")):
                return database
    return None


def _cards() -> Iterator[_Card]:
    for path in (home() / "documents").glob("*.json"):
        if card := _read_card(path.with_suffix(".db")):
            yield card


def _read_card(database: Path) -> _Card | None:
    match _read_json(database.with_suffix(".json")):
        case {
            "path": str(path),
            "inode": int(inode),
            "time": float(time_s),
            "digest": str(digest),
            "sketch": list(sketch),
        } if "\0" not in path and all(isinstance(value, int) for value in sketch):
            real = os.fsdecode(path.encode("utf-8", "surrogateescape"))
            return _Card(database, real, inode, time_s, Fingerprint(digest, sketch))
    return None


def _read_json(path: Path) -> object:
    """What `_write_json` put there; None if it is missing or damaged."""
    with suppress(OSError, ValueError, RecursionError):
        match json.loads(path.read_bytes()):
            case {"check": check, **fields} if check == _checksum(fields):
                return fields
    return None


def _write_json(path: Path, fields: dict[str, object]) -> None:
    """Replace the file atomically. The caller holds the lock, so one draft name serves."""
    draft = path.with_name("draft.tmp")
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="ascii") as file:
        json.dump({**fields, "check": _checksum(fields)}, file)
        file.flush()
        os.fsync(file.fileno())
    os.replace(draft, path)


def _checksum(fields: object) -> str:
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:8]


@contextmanager
def _locked() -> Iterator[None]:
    """Keep other processes from changing the catalog."""
    descriptor = _open_lock("lock")
    try:
        if not lock(descriptor, fcntl.LOCK_EX, _LOCK_WAIT_S):
            raise HistoryError("another plait has locked the list of histories; close it and try again")
        yield
    finally:
        os.close(descriptor)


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
