"""The few members that are open at one time, as documents or as bare histories."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from editor.books.register import Record, Register
from editor.buffer.forks import FIRST_FORK, Forks
from editor.document import Document
from editor.errors import CannotOpen, HistoryError
from editor.file.notice import Notice, NoticeKind
from editor.file.open_file import OpenFile
from editor.file.tracked_file import held_from
from editor.file.waiting_edit import OUTSIDE_FORK
from editor.history.versions import Versions
from editor.rope.text import Text
from editor.shape.membership import Membership, catch_up, membership_of, within
from editor.shape.shape import Member, new_member_id
from editor.shape.shape_history import ShapeHistory
from editor.steps import Progress
from editor.store.labels import ForkState
from editor.store.records import id_of, key_of, random_number
from editor.store.store import Store
from editor.text.encodings import encode
from editor.text.visible import visible

MOST_OPEN = 6
"""Of documents that nobody keeps, and again of bare histories."""


def file_of(document: Document) -> OpenFile:
    return document._open


def is_outside_fork(name: str) -> bool:
    """Such a fork lasts only until an outside edit is merged, and so is its chapter's own affair."""
    return name.rstrip("-0123456789") == OUTSIDE_FORK


class Shelf:
    """A book's folder, its history and its members. What was used longest ago is closed first."""

    def __init__(self, folder: Path, book: ShapeHistory) -> None:
        self.folder, self.book, self.register = folder, book, Register(book, folder)
        book.versions.folder = folder
        self.documents: dict[str, Document] = {}
        self.kept: set[str] = set()
        self.notices: list[Notice] = []
        self.progress: Progress = lambda _: None
        """Told how far a change to many files has come. It must not touch the book."""
        self._bare: dict[str, Forks] = {}
        self._followed: dict[str, str] = {}
        """The book's fork when each open document was last examined."""
        self._told: set[str] = set()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """The book's turn, outside which the register must not be changed. It may be nested."""
        is_nested = self.book.has_turn
        with self.book.turn():
            if not is_nested:
                self.register.refresh()
            yield

    def tell(self, text: str, kind: NoticeKind = "warning") -> None:
        self.notices.append(Notice(text, kind))

    def tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            self.tell(text)

    def open(self, path: str) -> str:
        """Open the file as a document, make it a member if it is none, and return the member's id."""
        member_id = self.register.id_at(path)
        if member_id and (document := self.documents.pop(member_id, None)):
            if not file_of(document).is_closed:
                self.documents[member_id] = document
                return member_id
            self.kept.discard(member_id)
        for each in [each for each in self.documents if each not in self.kept][: -MOST_OPEN + 1]:
            self.close(each)
        with within(self.book):
            document = Document.open(self.folder / path)
        try:
            document.resume_waiting_edit()  # or the whole book would follow this file to the fork `outside`
            member_id = self._join(document)
        except BaseException:
            with suppress(HistoryError):
                document.close()
            raise
        self.close(member_id)
        self.documents[member_id] = document
        self.examine(member_id)
        return member_id

    def unsaved(self) -> list[str]:
        """The paths of the members that have work which is not in their files."""
        fork = self.book.fork

        def has_work(member_id: str, record: Record) -> bool:
            if (document := self.documents.get(member_id)) is None:
                return record.heads.get(fork, record.held) != record.held
            if file_of(document).is_closed:  # by its user, so the record may be behind
                labels = self.history(Member(member_id, record.path, record.held)).labels
                held = held_from(labels.stored_note("file"))
                return bool(
                    held and held.fork in labels.forks and labels.forks[held.fork].head != held.version
                )
            return document.has_unsaved_work()

        return [each.path for id_, each in self.register.records.items() if each.path and has_work(id_, each)]

    def history(self, member: Member) -> Forks:
        """Any member's history, whether or not the folder holds its file. Use it before asking for others."""
        if (document := self.documents.get(member.id)) and not file_of(document).is_closed:
            return file_of(document).forks
        if (forks := self._bare.pop(member.id, None)) is None:
            if (database := self.register.database(member.id)) is None:
                raise HistoryError(
                    f"the history of {visible(member.path)} was erased, or is not on this machine"
                )
            for each in list(self._bare)[: -MOST_OPEN + 1]:
                self._close_bare(each)
            forks = Forks(Versions(Store(Path(database))))
        forks.versions.file_name, forks.versions.folder = os.path.basename(member.path), self.folder
        self._bare[member.id] = forks
        return forks

    @contextmanager
    def lent(self, member: Member) -> Iterator[Forks]:
        """A history of one's own to read, which stays open however many others are used meanwhile."""
        kept = self.history(member).versions
        kept.store.flush()
        with closing(Store(kept.store.path)) as store:
            forks = Forks(Versions(store))
            forks.versions.file_name = kept.file_name
            yield forks

    def text(self, member: Member) -> Text:
        return self.history(member).versions.text(key_of(member.version))

    def data(self, member: Member) -> bytes:
        """The bytes of the member's file at its version."""
        encoding = self.history(member).versions[key_of(member.version)].encoding
        return b"".join(encode(self.text(member).chunks(), encoding))

    def fork_id(self, forks: Forks, fork: str | None = None) -> int:
        """By which a member's history knows a fork of the book, by default the one that the folder holds."""
        fork = fork or self.book.fork
        state = forks.labels.forks.get(fork) or self.book.labels.forks.get(fork)
        return state.id if state else random_number()

    def examine(self, member_id: str) -> None:
        """Bring an open document level with the book, and its record level with the document."""
        file = file_of(self.documents[member_id])
        forks, tracked = file.forks, file.tracked
        for buffer in forks.buffers.values():
            buffer.seal()
        forks.labels.refresh()
        membership = membership_of(forks) or Membership(self.book.id, member_id, self.book.fork)
        # Another process may have brought the stored note up to date, but not this document.
        membership = membership._replace(fork=self._followed.get(member_id, membership.fork))
        self._followed[member_id] = self.book.fork
        held_fork = tracked.agreed.fork if is_outside_fork(tracked.held.fork) else tracked.held.fork
        if (fork := catch_up(forks, self.book, membership, held_fork)) != held_fork:
            self.recognise(file, fork)
        elif membership.fork != self.book.fork == fork:
            file.open_fork(fork)
        forks.versions.store.flush()  # the book must never name a version that is not on disk
        path = ""
        if file.path and file.path.is_relative_to(self.folder) and tracked.held.stamp:
            path = file.path.relative_to(self.folder).as_posix()
        self.record(member_id, forks, path, tracked.held.version or tracked.agreed.version, fork)

    def recognise(self, file: OpenFile, fork: str) -> None:
        """Take an unchanged file to hold another fork."""
        tracked = file.tracked
        if tracked.held.fork == tracked.agreed.fork and tracked.held.version == tracked.agreed.version:
            tracked.recognise(fork, tracked.held.version)
        else:  # an outside edit is still to be merged
            tracked.agreed = tracked.agreed._replace(fork=fork)
        file.open_fork(fork)

    def record(self, member_id: str, forks: Forks, path: str, held: int, held_fork: str) -> None:
        database = forks.versions.store.path
        assert database is not None
        old = self.register.records.get(member_id) or Record(database.stem)
        heads = {
            name: id_of(state.head)
            for name, state in forks.labels.forks.items()
            if name in (held_fork, *self.book.labels.forks) or not (state.archived or is_outside_fork(name))
        }
        moved = [name for name, head in heads.items() if old.heads.get(name) != head]
        names = {name: id_of(key) for name, key in forks.labels.names.items()}
        stray = "" if held_fork == self.book.fork else held_fork
        news = sorted({*old.news, *moved})
        has_past = old.has_past or any(forks.versions[key_of(head)].parents for head in heads.values())
        record = Record(
            database.stem, path, None, id_of(held), heads, names, news, stray, old.measure, has_past
        )
        self.register.put(member_id, record)

    def close(self, member_id: str) -> None:
        """Close a member, however it is open. Its unsaved work stays in its history."""
        self._close_bare(member_id)
        self.kept.discard(member_id)
        if (document := self.documents.get(member_id)) is None:
            return
        file = file_of(document)
        is_examined = False
        try:
            if not file.is_closed:
                with suppress(HistoryError):
                    file.forks.commit_all()
                    self.examine(member_id)
                    is_examined = True
                self.notices += file.tracked.notices
        finally:
            del self.documents[member_id]
            self._followed.pop(member_id, None)
            document.close()
        if is_examined and file.tracked.held.stamp:
            self.stamp(member_id, file.tracked.held.stamp)

    def stamp(self, member_id: str, file_stamp: tuple[int, ...]) -> None:
        """Note that a closed member's record is true, unless its file has changed again since that stamp."""
        record = self.register.records[member_id]
        if (stamps := self.register.stamps(record)) and tuple(stamps[:-1]) == file_stamp:
            self.register.put(member_id, record._replace(stamps=stamps))

    def close_all(self) -> None:
        """Every member is closed, even if one fails to."""
        errors = []
        for member_id in [*self.documents, *self._bare]:
            try:
                self.close(member_id)
            except HistoryError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def _close_bare(self, member_id: str) -> None:
        if forks := self._bare.pop(member_id, None):
            try:
                forks.versions.store.flush()
            finally:
                forks.versions.store.close()

    def _join(self, document: Document) -> str:
        file = file_of(document)
        forks, database, fork = file.forks, file.versions.store.path, self.book.fork
        if document.history_error:
            raise HistoryError(f"{file.tracked.name}: {document.history_error}")
        if database is None:
            raise CannotOpen("it looks like a secret, and so gets no history")
        membership = membership_of(forks)
        if membership and membership.book_id == self.book.id:
            record = self.register.records.get(membership.member_id)
            if record is None or record.history == database.stem:
                return membership.member_id
        member_id = self.register.id_of_history(database.stem) or new_member_id()
        if file.tracked.held.fork == FIRST_FORK and fork not in forks.labels:
            if list(forks.labels.forks) == [FIRST_FORK]:
                document.rename_fork(FIRST_FORK, fork)
            else:
                head = forks.state(FIRST_FORK).head
                forks.labels.set_fork(fork, ForkState(self.fork_id(forks), head, head))
                self.recognise(file, fork)
        forks.labels.set_note("book", Membership(self.book.id, member_id, fork))
        forks.versions.store.flush()
        return member_id
