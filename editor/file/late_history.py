"""A history that could not be opened at first, as on a full disk: trying again, and joining work to it."""

import time
from contextlib import closing

from editor.buffer.forks import Forks
from editor.errors import CannotOpen, HistoryError
from editor.file.opened_history import OpenedHistory, open_history
from editor.file.tracked_file import TrackedFile
from editor.history.rewrite import rewrite

RETRY_AFTER_S = 1.0
_REST_PER_TRY = 30
"""A try costs O(text), or the wait for a lock. Resting so much longer leaves the time to the writer."""


class LateHistory:
    def __init__(self, forks: Forks, file: TrackedFile) -> None:
        self._forks, self._file = forks, file
        self._tried_s, self._cost_s = time.monotonic(), 0.0

    def retry(self, error: HistoryError, *, at_once: bool) -> HistoryError | None:
        """Move the work from memory into the file's history, if it is time. Returns what prevents it."""
        began_s = time.monotonic()
        is_due = at_once or began_s - self._tried_s >= max(RETRY_AFTER_S, self._cost_s * _REST_PER_TRY)
        if not is_due or "damaged" in str(error) or "newer" in str(error):
            return error
        try:
            return None if self._move_in() else error
        except (CannotOpen, HistoryError):
            return error
        finally:
            self._tried_s = time.monotonic()
            self._cost_s = self._tried_s - began_s

    def _move_in(self) -> bool:
        forks, file = self._forks, self._file
        file.look()
        forks.commit_all()
        file.waiting.agree_to_merged()
        if file.held.version != file.agreed.version:
            return False
        past = open_history(file.path, True, None)
        past.file.whereabouts.release()
        with closing(past.forks.versions.store) as store:
            is_same_file = file.path is None or past.file.held.stamp == file.held.stamp
            if past.error or not is_same_file or not store.try_flush():
                return False
            is_new = len(past.forks.labels.forks) == 1 and not any(
                version.parents for version in store.log.newest_first()
            )
        if (name := past.file.held.fork) not in forks.labels and file.path:
            ours = file.agreed.fork
            forks.rename(ours, name)
            file.rename_fork(ours, name)
        with forks.versions.store.atomically():
            forks.versions.store.move_to(store.path)
            self._join(past, is_new)
        file.notices += [notice for notice in past.file.notices if notice.kind != "routine"]
        return True

    def _join(self, past: OpenedHistory, is_new: bool) -> None:
        """The stored line goes on as the first parent, so that its paragraphs, undo and times lead here."""
        forks, file, versions = self._forks, self._file, self._forks.versions
        base, stored = past.file.held.version, past.forks.labels.forks[past.file.held.fork]
        forks.labels.refresh()
        for name in [name for name, fork in forks.labels.forks.items() if fork.id == stored.id]:
            if stored.head == base:
                forks.labels.drop_fork(name)
            else:
                file.tell(f"Your unsaved work from before is kept as the fork '{name}'.")
        if is_new or file.path is None:
            return
        buffer, old = forks.open(file.agreed.fork), versions.text(base)
        was_saved, head = buffer.head_key == file.held.version, base
        if versions[buffer.head_key].parents or not was_saved:
            change = rewrite(old, 0, old.piece_count, buffer.text(), versions.identities)
            fork_id = forks.state(buffer.fork).id
            head = versions.add((base, buffer.head_key), "merge", fork_id, buffer.encoding, change)
        buffer.go_to(head)
        file.recognise(buffer.fork, head if was_saved else base)
