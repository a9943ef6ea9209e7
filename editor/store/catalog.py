"""Which history belongs to which file.

    paths/HASH.json     names the database of the file whose real path has that hash
    documents/ID.db     a history
    documents/ID.json   its card: the file's path, and a fingerprint by which to know it after a move

A known path costs two small reads. The cards are searched only for a path that has no sound entry, so
either file can be rebuilt from the other.
"""

import fcntl
import hashlib
import json
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from editor.errors import HistoryError
from editor.store.files import stamp
from editor.store.likeness import SAMPLE_BYTES, Fingerprint, digest_of, fingerprint_of, likeness
from editor.text.visible import visible

__all__ = ["SAMPLE_BYTES", "drop", "home", "locate", "remember", "wants_history"]

_MIN_LIKENESS = 0.5
_LOCK_WAIT_S = 3.0
_PASSING_FILES = (
    r"(COMMIT|TAG|NOTES|PULLREQ|ISSUE)_EDITMSG|(MERGE|SQUASH)_MSG|EDIT_DESCRIPTION|git-rebase-todo"
    r"|addp-hunk-edit\.diff|ADD_EDIT\.patch|svn-(commit|prop)(\.\d+)?\.tmp|hg-editor-.*|.*\.jjdescription"
    r"|bzr_log\..*|kubectl-edit-.*"
)
# Where pass, passage, gopass and ansible-vault put a decrypted secret.
_SECRET_FOLDERS = (
    r"/(tmp|shm|run|var/folders)/(.*/)?(pass|passage)\.\w+/|/(pass|passage)\.\w{13}/"
    r"|/gopass-(edit)?\d+/|/ansible-local-[^/]+/"
)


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


def wants_history(path: Path | str) -> bool:
    """False for what other programs hand to an editor for a moment: commit messages, decrypted secrets."""
    real = os.path.realpath(path)
    is_message = "/.git/" in real or re.fullmatch(_PASSING_FILES, os.path.basename(real))
    return not (is_message or re.search(_SECRET_FOLDERS, real))


def locate(path: Path | str, data: bytes | None, create: bool = True) -> Path | None:
    """Where the history of the file at `path` is or will be. `data` is what it holds, None if it is absent.

    A path not seen before takes over the history of a file that has vanished, if it holds much the same
    text. Failing that it gets a new one, or None without `create`, and then nothing is written.
    """
    real = os.path.realpath(path)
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
        _inode(real),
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
    fingerprint, inode = fingerprint_of(data), _inode(real)
    alike = [card for card in cards if likeness(card.fingerprint, fingerprint) >= _MIN_LIKENESS]
    return max(
        (card for card in alike if _has_left(card.path, real)),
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
    card = {"path": real, "inode": _inode(real), "time": time.time(), **fingerprint._asdict()}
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
            return _Card(database, path, inode, time_s, Fingerprint(digest, sketch))
    return None


def _inode(real: str) -> int:
    found = stamp(real)
    return found.inode if found else 0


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
    """Make the folders, and keep other processes from changing the catalog."""
    root = home()
    for folder in (root, root / "paths", root / "documents"):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor = os.open(root / "paths" / "lock", os.O_RDWR | os.O_CREAT, 0o600)
    try:
        deadline_s = time.monotonic() + _LOCK_WAIT_S
        while not _try_lock(descriptor):
            if time.monotonic() > deadline_s:
                raise HistoryError("another plait has locked the list of histories; close it and try again")
            time.sleep(0.005)
        yield
    finally:
        os.close(descriptor)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def _reporting_failure() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HistoryError(
            f"cannot keep history in {visible(str(home()))}: {error.strerror}; "
            "set PLAIT_HOME to a folder that you can write"
        ) from error
