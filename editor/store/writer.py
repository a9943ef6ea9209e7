"""Writes to the history, gathered and made off the typing path."""

import sqlite3
import threading
from collections.abc import Callable, Hashable

from editor.errors import HistoryError
from editor.store.database import Database

Job = Callable[[sqlite3.Connection], Callable[[], None] | None]
"""Runs in a transaction, perhaps more than once, and may return what to do once that has committed."""

GATHER_S = 0.1
RETRY_S = 1.0


class Writer:
    """Runs all waiting jobs in one transaction. Jobs that fail wait and are tried again; none is dropped.

    While the database has no path, jobs only wait, or if it is scratch they wait for a flush.
    """

    def __init__(self, database: Database) -> None:
        self.database = database
        self.error: HistoryError | None = None
        """Why the latest attempt failed."""
        self.pause = threading.RLock()
        """Held while writing; hold it to be sure that no job is running."""
        self._jobs: dict[Hashable, Job] = {}
        self._jobs_lock = threading.Lock()
        self._work = threading.Event()
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    def submit(self, subject: Hashable, job: Job) -> None:
        """Queue a job, in place of any that waits on the same subject. Submit data before what names it."""
        with self._jobs_lock:
            self._jobs[subject] = job
        if not self._work.is_set() and self.database.path is not None:
            self._work.set()
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="plait history", daemon=True)
                self._thread.start()

    def cancel(self, subject: Hashable) -> None:
        with self._jobs_lock:
            self._jobs.pop(subject, None)

    def flush(self) -> bool:
        """Write now, on this thread. False if that failed, with the reason in `error`."""
        with self.pause:
            if self.database.path is None and not self.database.is_scratch:
                return True
            with self._jobs_lock:
                jobs = dict(self._jobs)
            if not jobs:
                return True
            try:
                with self.database.transaction() as connection:
                    sequels = [job(connection) for job in jobs.values()]
            except HistoryError as error:
                self.error = error
                return False
            self.error = None
            with self._jobs_lock:
                self._jobs = {
                    subject: job for subject, job in self._jobs.items() if jobs.get(subject) is not job
                }
            for sequel in filter(None, sequels):
                sequel()
            return True

    def stop(self) -> None:
        """End the thread. Whatever was not flushed stays unwritten."""
        self._closing.set()
        self._work.set()
        if self._thread is not None:
            self._thread.join()

    def _run(self) -> None:
        while self._work.wait() and not self._closing.wait(RETRY_S if self.error else GATHER_S):
            self._work.clear()
            if not self.flush() or self._closing.is_set():
                self._work.set()


class DiscardingWriter(Writer):
    """For a successor over another store's database: what is added stays in memory, and is never written."""

    def submit(self, subject: Hashable, job: Job) -> None:
        pass
