"""One file's history, as sync sees it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Forks
from editor.errors import BadRequest, FileChanged, HistoryError
from editor.exchange.alignment import aligned, descends, has_overtaken
from editor.exchange.bundle.adoption import lone_start
from editor.exchange.moves import Holding
from editor.file.catching_up import catch_up
from editor.file.open_file import OpenFile
from editor.file.waiting_edit import are_alike
from editor.history.versions import Versions
from editor.reconcile.merge import merge_if_clean
from editor.repair.forget import follow_forgetting
from editor.shape.membership import synced_folder
from editor.steps import finish
from editor.store.labels import ForkState
from editor.store.records import BLOCK_SLOTS, Version
from editor.store.sync_notes import SENT_NOTES, remote_of
from editor.sync.remotes import Kind
from editor.sync.replica import Forgetter
from editor.sync.segment import ROOT, Share


def first_and_last_texts(versions: Versions, head: int) -> Iterator[str]:
    query = "SELECT block FROM blocks ORDER BY first_order LIMIT 1"
    for key in head, versions.store.writer.database.value(query) * BLOCK_SLOTS:
        yield versions.text(key).text()


class FileReplica:
    """`Replica` states each member's contract."""

    kind: Kind = "file"
    sent_note = SENT_NOTES["file"]

    def __init__(self, file: OpenFile) -> None:
        if file.history_error:
            raise file.history_error
        if file.path is None or not file.keeps_history:
            raise BadRequest("only a file that keeps a history can be synced")
        if remote_of(file.versions.store) is None and synced_folder(file.forks):
            raise BadRequest(
                f"{file.tracked.name} is a chapter of a book that has a remote; sync the book's folder"
            )
        self._file, self._tracked, self._versions = file, file.tracked, file.versions
        self.forks, self.name, self.folder = file.forks, file.path.name, file.path.parent
        self._database, self._has_met_copy = file.versions.store.path, False

    @contextmanager
    def turn(self) -> Iterator[None]:
        store = self._versions.store
        if store.path != self._database:
            raise HistoryError("the file was saved under another name, which has no remote")
        catch_up(self._file.forks, self._tracked)
        self._tracked.waiting.agree_to_merged()
        store.flush()
        with store.atomically(exclusive=True):
            yield
            store.flush()

    def is_blank(self) -> bool:
        version = self._versions[self._tracked.agreed.version]
        return not (version.parents or version.changes) and lone_start(self.forks) is not None

    def texts(self) -> Iterator[str]:
        return first_and_last_texts(self._versions, self._tracked.agreed.version)

    def members(self, *, only_changed: bool) -> list[str]:
        return [ROOT]

    def history(self, member: str) -> Forks | None:
        return self.forks if member == ROOT else None

    def forgetter(self, member: str) -> Forgetter:
        assert self._versions.store.path is not None
        return partial(follow_forgetting, self._file.path, self._versions.store.path)

    def enrol(self, shares: list[Share]) -> None:
        if any(share.member != ROOT for share in shares):
            raise BadRequest("the remote holds a book under this file's name; nothing was synced")

    def needs_of(self, version: Version) -> list[tuple[str, int]]:
        return []

    def holding(self) -> Holding | None:
        return Holding(self._tracked.agreed.fork, self._tracked.agreed.version)

    def merged(self, fork: str, ours: int, theirs: int, base: int | None) -> int | None:
        versions, before = self._versions, self.forks.labels.forks.get(fork)
        if versions[ours].kind == versions[theirs].kind == "merge" and are_alike(versions, ours, theirs):  # noqa: SIM102
            if set(versions[ours].parents) == set(versions[theirs].parents):
                return min(ours, theirs)  # both machines made the same merge
        mine, other = aligned(versions, ours, theirs, base)
        self._has_met_copy |= (mine, other) != (ours, theirs)
        if descends(versions, mine, other):
            return mine
        if descends(versions, other, mine):
            return other
        state = before or ForkState(versions[ours].fork_id, ours, ours)
        self.forks.labels.set_fork(fork, state._replace(head=mine, tip=mine))
        try:
            buffer = Buffer(versions, fork)
            return None if finish(merge_if_clean(versions, buffer, other)) else buffer.head_key
        finally:
            self.forks.labels.set_fork(fork, state)

    def has_overtaken(self, key: int, line: int, earlier: int) -> bool:
        return has_overtaken(self._versions, key, line, earlier)

    def set_fork(self, name: str, state: ForkState) -> None:
        self.forks.labels.set_fork(name, state)
        if (buffer := self.forks.buffers.get(name)) and buffer.head_key != state.head:
            buffer.catch_up()

    def drop_name(self, name: str) -> None:
        self.forks.labels.drop_name(name)

    def rename_fork(self, old: str, new: str) -> None:
        self.forks.rename(old, new)
        self._tracked.rename_fork(old, new)

    def hold(self, holding: Holding) -> None:
        tracked, fork = self._tracked, holding.fork
        version = holding.version or self.forks.state(fork).head
        if tracked.held.version != tracked.agreed.version:
            raise FileChanged(f"{tracked.name} has an outside edit that is still to be merged")
        was_current = self._file.current.fork == tracked.agreed.fork
        is_there = version == tracked.held.version or (
            self._has_met_copy and are_alike(self._versions, tracked.held.version, version)
        )
        if tracked.held.stamp and is_there:
            tracked.recognise(fork, version)
        else:
            tracked.save(Buffer(self._versions, fork, at=version), overwrite=False)
        if was_current:
            self._file.open_fork(fork)

    def before_settling(self) -> None:
        """A file that is gone is brought back. Its absence is no edit, to be sent to the other machines."""
        tracked = self._tracked
        version = self._versions[tracked.agreed.version]
        is_gone = tracked.held.stamp is None and version.kind == "outside"
        if is_gone and not self._versions.text(version.key).piece_count:  # noqa: SIM102
            if self.forks.state(tracked.agreed.fork).head == version.key:
                self.forks.move(tracked.agreed.fork, version.parents[0])
                tracked.follow_fork()
                tracked.tell(f"{tracked.name} was gone, and sync has written it again.")

    def after_settling(self) -> None:
        """Unsaved work that made way for another machine's file is no fork, if that was built on it."""
        labels = self.forks.labels
        head = labels.forks[self._tracked.agreed.fork].head
        for name, fork in list(labels.forks.items()) if self._has_met_copy else ():
            is_left = re.fullmatch(r"unsaved(-\d+)?", name) and name not in self.forks.buffers
            if is_left and descends(self._versions, head, fork.head):
                labels.drop_fork(name)
                self._tracked.notices = [each for each in self._tracked.notices if f"'{name}'" not in each]

    def note_sent(self, members: list[str]) -> None:
        pass
