"""Having a closed history to oneself, and putting a rebuilt one in its place."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from editor.disk import files
from editor.disk.locks import presence
from editor.errors import CannotOpen
from editor.file import ownership
from editor.file.open_file import OpenFile
from editor.store.database import explain, remove_database, remove_journals
from editor.store.store import Store


def find_history(path: Path) -> Path | None:
    """The file's database, following a move if need be. It may not have been written yet."""
    card = ownership.find(path).card
    return card and card.database


def take_in_file(path: Path) -> None:
    """Record any outside edit."""
    if os.path.exists(path):
        with suppress(CannotOpen):
            OpenFile(path, history=True).close()


@contextmanager
def sole_use(database: Path) -> Iterator[None]:
    """Keep every other plait out. Whatever the system refuses meanwhile is a HistoryError."""
    try:
        with presence(database, alone=True):
            try:
                yield
            finally:
                remove_database(_successor_of(database))
    except OSError as error:
        raise explain(error) from error


@contextmanager
def successor(database: Path) -> Iterator[Store]:
    """An empty history beside the one that it is to replace, written out on leaving. Needs `sole_use`."""
    remove_database(_successor_of(database))
    with closing(Store(_successor_of(database))) as store, store.atomically():
        yield store
        store.flush()


def swap_in_successor(database: Path) -> None:
    """Make the closed successor the history, by one rename. The old journals must not be needed any more."""
    if os.path.exists(f"{_successor_of(database)}-wal"):
        raise OSError("the rebuilt history could not be written out")
    remove_journals(database)
    os.replace(_successor_of(database), database)
    files.sync_folder(database.parent)


def keep_original(database: Path) -> Path:
    """Give a damaged database and its journal a second name, which is returned."""
    import shutil

    number = 1
    while os.path.exists(kept := database.with_suffix(f".damaged-{number}")):
        number += 1
    for suffix in "", "-wal":
        if os.path.exists(f"{database}{suffix}"):
            try:
                os.link(f"{database}{suffix}", f"{kept}{suffix}")
            except OSError:
                shutil.copy(f"{database}{suffix}", f"{kept}{suffix}")
    return kept


def kept_originals(database: Path) -> list[Path]:
    """Every file that `keep_original` made."""
    return sorted(database.parent.glob(f"{database.stem}.damaged-*"))


def _successor_of(database: Path) -> Path:
    return database.with_suffix(".draft")
