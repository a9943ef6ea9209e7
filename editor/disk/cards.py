"""A history's card: which file it belongs to, and how to know that file after a move."""

import hashlib
import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from editor.disk.files import Stamp
from editor.disk.sighting import Sighting

Standing = Literal["attached", "displaced", "detached"]
"""A displaced history lost its name to another file, and may find its own again. A detached one was taken
from its file by the writer, and only the writer gives it another."""


class Card(NamedTuple):
    database: Path
    path: str
    """The real path of its file, or of the last that it had."""
    seen: Sighting = Sighting()
    standing: Standing = "attached"
    origin: str = ""
    """The path that it left on the evidence of text alone. Kept until that text changes."""
    likely: str = ""
    """The id of the history that its file resembled when this one began. Kept until the text changes."""
    news: str = ""
    """What the writer must be told at the next opening."""
    former_folder: str = ""
    """The folder that it last moved from, which is evidence for the files that were beside it."""
    earlier: str = ""
    """The digest of its text before another program last put a new file under the name."""
    is_complete: bool = True
    """False if only the opening of the text is described, as in format 1, or the card itself is lost."""

    @property
    def id(self) -> str:
        return self.database.stem


def read_card(database: Path) -> Card | None:
    """None if it is missing or damaged."""
    match fields := read_record(database.with_suffix(".json")):
        case {"path": str(path), "inode": int(inode), "digest": str(opening), "sketch": list(sketch)} if (
            "\0" not in path and all(isinstance(value, int) for value in sketch)
        ):
            seen = Sighting(Stamp(0, 0, 0, inode), opening=opening, sketch=tuple(sketch))
        case _:
            return None
    match fields:
        case {
            "stamp": None | [int(), int(), int(), int()] as stamp,
            "generation": int(generation),
            "device": int(device),
            "text": str(digest),
            "standing": "attached" | "displaced" | "detached" as standing,
            "origin": str(origin),
            "likely": str(likely),
            "news": str(news),
            "former_folder": str(former_folder),
            "earlier": str(earlier),
        }:
            seen = Sighting(
                Stamp(*stamp) if stamp else None, generation, device, digest, opening, seen.sketch
            )
            return Card(
                database,
                _local(path),
                seen,
                standing,
                _local(origin),
                likely,
                news,
                _local(former_folder),
                earlier,
            )
    return Card(database, _local(path), seen, is_complete=False)


def write_card(card: Card) -> None:
    """The first five fields are those of format 1, so that an older plait still finds the history."""
    seen = card.seen
    fields = {
        "path": _portable(card.path),
        "inode": seen.inode,
        "time": time.time(),
        "digest": seen.opening,
        "sketch": seen.sketch,
        "stamp": seen.stamp,
        "generation": seen.generation,
        "device": seen.device,
        "text": seen.digest,
        "standing": card.standing,
        "origin": _portable(card.origin),
        "likely": card.likely,
        "news": card.news,
        "former_folder": _portable(card.former_folder),
        "earlier": card.earlier,
    }
    write_record(card.database.with_suffix(".json"), fields)


def read_record(path: Path) -> object:
    """What `write_record` put there; None if it is missing or damaged."""
    with suppress(OSError, ValueError, RecursionError):
        match json.loads(path.read_bytes()):
            case {"check": check, **fields} if check == _checksum(fields):
                return fields
    return None


def write_record(path: Path, fields: dict[str, object]) -> None:
    """Replace the file atomically. The caller holds the catalog's lock, so one temporary name serves."""
    temporary = path.with_name("draft.tmp")
    with open(
        os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="ascii"
    ) as file:
        file.write(json.dumps({**fields, "check": _checksum(fields)}))
        file.flush()
        os.fsync(file.fileno())
    os.replace(temporary, path)


def _checksum(fields: object) -> str:
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:8]


def _portable(path: str) -> str:
    """As UTF-8 whatever the locale, so that the card names the same file in every locale."""
    return os.fsencode(path).decode("utf-8", "surrogateescape")


def _local(path: str) -> str:
    return os.fsdecode(path.encode("utf-8", "surrogateescape"))
