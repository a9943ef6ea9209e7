"""Putting unsaved work in rescue files when the history fails, and taking it back when the history works."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.disk import catalog
from editor.errors import HistoryError, PlaitError
from editor.file.rescue import rescue_files, write_rescue_file
from editor.file.tracked_file import TrackedFile
from editor.history.rewrite import rewrite
from editor.store.store import Store
from editor.text.visible import visible


def read_back(database: Path, keys: Iterable[int]) -> None:
    """Raise unless these versions are on the disk: writes to a damaged database can seem to succeed."""
    with closing(Store(database)) as store:
        for key in keys:
            store.checkpoints.hold(key)


class RescuedWork:
    def __init__(self, forks: Forks, file: TrackedFile) -> None:
        self._forks, self._file = forks, file
        self._written: list[Path] = []
        self._has_looked_with = ""
        self._told_of: set[Path] = set()

    def write(self, buffers: list[Buffer], cause: HistoryError) -> None:
        """Give each buffer a rescue file, and raise the HistoryError that names them."""
        if not buffers:
            return
        file, places = self._file, []
        for buffer in buffers:
            follows_file = file.path is None or (
                buffer.fork == file.held.fork and file.held.version == file.agreed.version
            )
            mark, name = self._mark() if follows_file else "", file.path.name if file.path else "unnamed"
            if place := write_rescue_file(name, buffer.chunks(), file.path, mark, self._history_id()):
                places.append(place)
        self._written += places
        where = ", ".join(visible(str(place)) for place in places)
        raise HistoryError(f"{cause}; the unsaved text is in {where or 'no file: none can be written'}")

    def discard_written(self) -> None:
        """For when the history has turned out to hold all the work after all."""
        _delete(self._written)

    def take_in_when_due(self, failure: HistoryError | None) -> None:
        """For each poll: look everywhere once, and again when a history that failed works."""
        if self._has_looked_with not in ("success", "failure" if failure else "success"):
            self._has_looked_with = "failure" if failure else "success"
            self.take_in(failure, look_beside=True)

    def take_in(self, failure: HistoryError | None, *, look_beside: bool) -> None:
        """Make versions of earlier sittings' rescue files, and delete those once that is on the disk.

        While the history has a `failure`, the writer is only told where they are.
        """
        store, found = self._forks.versions.store, []
        for path in rescue_files(self._file.path, self._history_id(), look_beside=look_beside):
            # An unnamed text in a shared folder may be that of a plait with another home.
            is_ours = self._file.path or self._mark() in path.name or path.parent == catalog.home().resolve()
            if is_ours and path not in self._written:
                with suppress(OSError):
                    found.append((path.stat().st_mtime_ns, path))
        for time_ns, path in sorted(found, reverse=True):
            try:
                if failure:
                    raise failure
                key = self._record(path, time_ns // 1000)
                store.flush()
                assert store.path is not None
                read_back(store.path, [key])
            except (OSError, PlaitError) as error:
                if path not in self._told_of:
                    self._file.tell(f"The unsaved text in {visible(str(path))} is not yet taken in: {error}")
                self._told_of.add(path)
            else:
                _delete([path])

    def _record(self, path: Path, time_us: int) -> int:
        """It is the file's unsaved work only if neither the file nor its fork has changed since."""
        forks, file, versions = self._forks, self._file, self._forks.versions
        text = path.read_bytes().decode("utf-8", "surrogateescape")
        forks.commit_all()
        for key in file.agreed.version, *(fork.head for fork in forks.labels.forks.values()):
            if versions.text(key).text() == text:
                return key
        fork = file.agreed.fork
        head = versions[forks.state(fork).head]
        is_untouched = head.key == file.agreed.version or (file.path is not None and head.time_us <= time_us)
        is_next = is_untouched and self._mark() in path.name and file.held.version == file.agreed.version
        base = versions.text(head.key)
        change = rewrite(base, 0, base.piece_count, text, versions.identities)
        note = {"subject": "rescued"}
        key = versions.add((head.key,), "edit", head.fork_id, head.encoding, change, note=note)
        if is_next:
            forks.move(fork, key)
            file.tell("Your unsaved work is back from a rescue file. It is not in a file until you save.")
        else:
            file.tell(
                f"Unsaved work from a rescue file is kept as the fork '{forks.create_like('rescued', key)}'."
            )
        return key

    def _history_id(self) -> str:
        database = self._forks.versions.store.path
        return database.stem if database and self._file.path else ""

    def _mark(self) -> str:
        """Stands in a rescue file's name for what the file held at the time."""
        held = self._file.held
        state = (held.digest or held.stamp) if self._file.path else catalog.home()
        return f"on-{hashlib.sha256(os.fsencode(str(state))).hexdigest()[:10]}-"


def _delete(paths: list[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
