"""Finding a file's history and opening it, or carrying on in memory when that fails."""

import os
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from editor.buffer.forks import Forks
from editor.disk import catalog
from editor.errors import HistoryError
from editor.file import ownership
from editor.file.tracked_file import WRITE_AT_ONCE_BELOW_BYTES, TrackedFile, read_contents
from editor.file.unnamed import open_free_store
from editor.history.versions import Versions
from editor.shape.membership import follow_book
from editor.store.store import Store
from editor.store.stored_runs import CONTRADICTIONS, disagreement
from editor.text import encodings


class OpenedHistory(NamedTuple):
    forks: Forks
    file: TrackedFile
    error: HistoryError | None
    """Why a history that was wanted lives only in memory."""


def open_history(
    path: Path | None, keep: bool, encoding: str | None, *, as_copy: bool = False
) -> OpenedHistory:
    """Raises CannotOpen or BadRequest for the file's own faults, and nothing for the history's.

    With `as_copy`, the history is read into memory, and the stored one gets nothing more.
    """
    read = cache(partial(read_contents, path))

    def find_store() -> Store:
        if path is None:
            return open_free_store()
        if catalog.entered_card(os.path.realpath(path)) is None:
            data = read()[0]
            # Whatever refuses the file must do so before it has been given a history.
            encodings.named(encoding, data) if encoding else encodings.detect(data)
        return Store(ownership.begin(path).database)

    def attach(store: Store, error: HistoryError | None) -> OpenedHistory:
        try:
            if as_copy and store.path:
                store.detach()
            forks = Forks(Versions(store))
            follow_book(forks)
            file = TrackedFile(forks, path, read, encoding)
            if file.held.fork not in store.labels.forks:
                file.rename_fork(file.held.fork, forks.create_like(file.held.fork, file.held.version))
            store.checkpoints.hold(forks.open(file.held.fork).head_key)
            if file.held.stamp is None or file.held.stamp.size < WRITE_AT_ONCE_BELOW_BYTES:
                store.try_flush()
            if path and store.path:
                file.notices[:0] = ownership.notices(store.path)
        except BaseException:
            store.close()
            raise
        return OpenedHistory(forks, file, error)

    try:
        return attach(find_store() if keep else Store(None), None)
    except HistoryError as error:
        return attach(Store(None), error)
    except CONTRADICTIONS:
        return attach(Store(None), disagreement())
