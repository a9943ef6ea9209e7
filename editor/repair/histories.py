"""Every history in PLAIT_HOME: listing them, finding those that hold a string, and giving one to a file."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from editor.disk import catalog, files
from editor.disk.cards import Card, read_card
from editor.disk.sighting import sight
from editor.errors import BadRequest
from editor.file import ownership
from editor.file.ownership import past
from editor.repair import swap
from editor.rope.pieces import Piece
from editor.store.database import FAILURES
from editor.store.packing import chunk_data, unpack
from editor.store.records import decode_version
from editor.text import encodings
from editor.text.lines import split_lines
from editor.text.visible import visible

_SHORTEST_ID_DIGITS = 4


class History(NamedTuple):
    id: str
    path: Path | None
    """Its file, or the last that it had. None for an unnamed buffer's."""
    exists: bool
    """Whether that file is there, and this is its history."""
    versions: int | None
    """None if the history cannot be read."""
    size_bytes: int


class Attached(NamedTuple):
    history: History
    """As it was before."""
    replaced: History | None
    """The history that the file had. It is kept."""


def histories(holding: str | None = None) -> list[History]:
    """By path, after following every move. With `holding`, those that have that string or cannot be read."""
    if holding == "":
        raise BadRequest("give the text to look for; it cannot be empty")
    ownership.find_all()
    found = [describe(each) for each in _databases() if holding is None or _may_hold(each, holding)]
    return sorted(found, key=lambda each: (each.path is None, str(each.path), not each.exists, each.id))


def describe(database: Path) -> History:
    card = read_card(database)
    owner = card and catalog.entered_card(card.path)
    exists = bool(owner and owner.database == database and os.path.isfile(owner.path))
    versions = None
    with suppress(*FAILURES), _reading(database) as connection:
        versions = int(connection.execute("SELECT total(count) FROM blocks").fetchone()[0])
    stamps = filter(None, map(files.stamp, (str(database), f"{database}-wal")))
    return History(
        database.stem, card and Path(card.path), exists, versions, sum(each.size for each in stamps)
    )


def database_with_id(history_id: str) -> Path | None:
    """By its id, or by a beginning of that. BadRequest if several have it."""
    if len(history_id) < _SHORTEST_ID_DIGITS:
        return None
    found = [each for each in _databases() if each.stem.startswith(history_id.lower())]
    if len(found) > 1:
        raise BadRequest(f"several histories begin with {history_id}; give more of the id")
    return found[0] if found else None


def attach(path: Path, history_id: str) -> Attached:
    """Neither history loses a version. The file is left as it is, and becomes a version if it is news."""
    if os.path.isdir(path):
        raise BadRequest(f"{visible(str(path))} is a folder; name the chapter that should have the history")
    database = database_with_id(history_id)
    if database is None:
        raise BadRequest(f"there is no history '{visible(history_id)}'; `plait histories` lists them")
    if database.parent.name != "documents":
        raise BadRequest("that is the history of an unnamed buffer; run plait with no file, and save it")
    if contents := files.read_file(path):
        encodings.detect(contents[0])  # refuses what is no text
    real = os.path.realpath(path)
    own = ownership.find(path, adopt=False).card
    if own and (own.database == database or not own.database.exists()):
        own = None
    attached = Attached(describe(database), None)
    card = past.completed(read_card(database) or Card(database, real, is_complete=False))
    old = own and past.completed(own)
    with ExitStack() as stack:
        for each in filter(None, (card, old)):
            stack.enter_context(swap.sole_use(each.database))
        with catalog.locked() as listed:
            # From here the file is known as this history's, whatever its text and wherever else that is.
            listed.put(Card(database, real, sight(real) if contents else card.seen._replace(stamp=None)))
            if old:
                listed.put(old._replace(standing="detached", origin="", news=""))
                os.utime(old.database)  # a book looks again at a chapter only if its file or history changed
    swap.take_in_file(path)
    return attached._replace(replaced=old and describe(old.database))


def _databases() -> list[Path]:
    return [each for folder in ("documents", "unnamed") for each in (catalog.home() / folder).glob("*.db")]


@contextmanager
def _reading(database: Path) -> Iterator[sqlite3.Connection]:
    """Without the locks and files that opening a store takes. It never makes a database."""
    with closing(sqlite3.connect(f"{database.as_uri()}?mode=rw", uri=True)) as connection:
        connection.execute("PRAGMA query_only = ON")
        yield connection


def _may_hold(database: Path, text: str) -> bool:
    """Each line of the string is looked for alone, since a history stores each paragraph alone."""
    missing = {line for line in split_lines(text)[0] if line.strip()} or {text}
    try:
        with _reading(database) as connection:
            for stored in _stored_texts(connection, missing):
                missing -= {line for line in missing if line in stored}
                if not missing:
                    return True
    except (*FAILURES, ValueError, TypeError, LookupError):
        return True
    return False


def _stored_texts(connection: sqlite3.Connection, wanted: set[str]) -> Iterator[str]:
    """Every text of the history, except those of versions that plainly have none of the strings."""
    quoted = [json.dumps(each, ensure_ascii=False)[1:-1].encode("utf-8", "surrogatepass") for each in wanted]
    for (name,) in connection.execute("SELECT name FROM forks UNION SELECT name FROM names"):
        yield name
    if connection.execute("PRAGMA user_version").fetchone() != (1,):
        for (data,) in connection.execute("SELECT data FROM facts"):
            yield from _strings_in(json.loads(unpack(data))[-1])
    for (data,) in connection.execute("SELECT data FROM chunks"):
        yield chunk_data(unpack(data)).decode("utf-8", "surrogateescape")
    for (data,) in connection.execute("SELECT data FROM blocks"):
        for line in unpack(data).split(b"\n"):
            if any(each in line for each in quoted):
                version = decode_version(0, line)
                yield "".join(part.text for part in version.own_parts() if isinstance(part, Piece))
                yield from (*version.note.values(), version.author)


def _strings_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings_in(each)
