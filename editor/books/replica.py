"""A book as sync sees it. Its own labels travel, and those of its chapters follow them."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path

from editor.books import repair
from editor.books.exchange.alignment import (
    aliases_of,
    aligned_books,
    has_overtaken_book,
    identify_members,
    learn_aliases,
    paths_in,
)
from editor.books.intake import listing_of
from editor.books.labels import move_in_chapters, rename_fork
from editor.books.merge.plan import MergePlan
from editor.books.open_book import OpenBook
from editor.books.revise import enrol
from editor.books.revisions import Revision
from editor.books.transition import go_to
from editor.books.unsynced import changed_members, note_sent, stamps_of
from editor.buffer.forks import Forks
from editor.errors import BadRequest, HistoryError
from editor.exchange.alignment import descends
from editor.exchange.moves import CHAPTER_NAME, Holding
from editor.repair.forget import follow_forgetting
from editor.rope.pieces import Piece
from editor.shape.shape import Member, Shape, is_sound_piece
from editor.shape.shape_history import database_of
from editor.steps import finish
from editor.store.blocks import Block
from editor.store.labels import ForkState, free_name
from editor.store.packing import unpack
from editor.store.records import Version, id_of, key_of
from editor.store.sync_notes import SENT_NOTES
from editor.store.validation import is_label, is_number
from editor.sync.file_replica import first_and_last_texts
from editor.sync.kinship import texts_in
from editor.sync.remotes import Kind
from editor.sync.replica import Forgetter
from editor.sync.segment import ROOT, Share
from editor.text.visible import visible


class BookReplica:
    """`Replica` states each member's contract."""

    kind: Kind = "book"
    sent_note = SENT_NOTES["book"]

    def __init__(self, book: OpenBook) -> None:
        self._open, self._shelf, self._book = book, book.shelf, book.shelf.book
        self.forks, self.name, self.folder = self._book.forks, self._shelf.folder.name, self._shelf.folder
        self._records = self._shelf.register
        self._arrived: set[str] = set()
        self._before = "", Shape()

    def turn(self) -> AbstractContextManager[object]:
        return self._open.turn()

    def is_blank(self) -> bool:
        head = self._book.head
        return head is None or not (self._book.versions[head].parents or self._book.present().members)

    def texts(self) -> Iterator[str]:
        for member in self._book.present().members:
            yield from first_and_last_texts(self._shelf.history(member).versions, key_of(member.version))

    def members(self, *, only_changed: bool) -> list[str]:
        return [ROOT, *(changed_members(self._shelf) if only_changed else stamps_of(self._shelf))]

    def history(self, member: str) -> Forks | None:
        if member == ROOT:
            return self.forks
        if not self._records.database(member):
            return None
        return self._shelf.history(Member(member, self._records.records[member].path or "chapter.md", ""))

    def forgetter(self, member: str) -> Forgetter:
        if member == ROOT:
            present = {each.path for each in self._book.present().members}
            return partial(repair.follow_forgetting, database_of(self._book.id), present)
        path, database = self._records.records[member].path, self._records.database(member)
        return partial(follow_forgetting, self._shelf.folder / path if path else None, Path(database or ""))

    def enrol(self, shares: list[Share]) -> None:
        self._arrived = {share.member for share in shares} - {ROOT}
        if lacking := sorted(each for each in self._arrived if not self._records.database(each)):
            pasts = paths_in(_versions_of_book(shares))
            identify_members(
                self._shelf,
                {each: pasts.get(each, []) for each in self._arrived},
                lambda member: (text for each in shares if each.member == member for text in texts_in(each)),
            )
            for member in (each for each in lacking if not self._records.database(each)):
                enrol(self._shelf, member, pasts.get(member, [member])[-1])
            self._book.store.flush()

    def needs_of(self, version: Version) -> list[tuple[str, int]]:
        if not all(isinstance(part, Piece) and is_sound_piece(part) for part in version.own_parts()):
            raise HistoryError("a book's list of chapters is malformed")
        aliases = aliases_of(self._shelf)
        return [
            (aliases.get(each.id, each.id), key_of(each.version)) for each in self._book.written_by(version)
        ]

    def holding(self) -> Holding | None:
        """A book's files hold its fork's head, so only the fork is told."""
        return Holding(self._book.fork, 0)

    def merged(self, fork: str, ours: int, theirs: int, base: int | None) -> int | None:
        book, versions = self._book, self._book.versions
        mine, other = aligned_books(self._shelf, ours, theirs, base)
        if descends(versions, mine, other):
            return mine
        if descends(versions, other, mine):
            return other
        state = book.labels.forks.get(fork) or ForkState(versions[ours].fork_id, ours, ours)
        self.set_fork(fork, state._replace(head=mine, tip=mine))
        plan = MergePlan(self._shelf, Revision(id_of(other), other, book.at(other)), fork)
        if finish(plan.work_out()):
            self.set_fork(fork, state)
            return None
        plan.record(listing_of(self.folder))  # this sync may have renamed files already
        return book.forks.state(fork).head

    def has_overtaken(self, key: int, line: int, earlier: int) -> bool:
        return has_overtaken_book(self._shelf, key, line, earlier)

    def set_fork(self, name: str, state: ForkState) -> None:
        book = self._book
        learn_aliases(self._shelf)
        if name == book.fork:
            go_to(self._shelf, name, state)
            return
        book.labels.set_fork(name, state)
        move_in_chapters(self._shelf, [name])

    def drop_name(self, name: str) -> None:
        for member, record in list(self._records.records.items()):
            if name in record.names and (forks := self.history(member)):
                if name in forks.labels.names:
                    forks.labels.drop_name(name)
                    forks.versions.store.flush()
                names = {each: key for each, key in record.names.items() if each != name}
                self._records.put(member, record._replace(names=names))
        self._book.labels.drop_name(name)

    def rename_fork(self, old: str, new: str) -> None:
        with suppress(BadRequest):  # a chapter has that name already, so both forks stay
            rename_fork(self._shelf, old, new)

    def hold(self, holding: Holding) -> None:
        if holding.fork != self._book.fork:
            learn_aliases(self._shelf)
            go_to(self._shelf, holding.fork, self.forks.state(holding.fork), saving=True)

    def before_settling(self) -> None:
        """A folder that is found empty is filled again: that is no edit, to be sent to the other machines."""
        book = self._book
        if book.head and not book.present().members and book.versions[book.head].kind == "outside":
            state, parent = book.forks.state(book.fork), book.versions[book.head].parents[0]
            go_to(self._shelf, book.fork, state._replace(head=parent, tip=parent))
            self._shelf.tell("The book's files were gone, and sync has written them again.")
        self._before = book.fork, book.present()
        for member in self.members(only_changed=True)[1:]:
            if (forks := self.history(member)) and (names := forks.labels.names.keys() - book.labels.names):
                facts = forks.versions.store.facts
                noted = {(fact.key, fact.value) for fact in facts.current(CHAPTER_NAME)}
                for name in names:
                    if not any(name.startswith(key) and forks.labels.names[name] == at for key, at in noted):
                        facts.put(CHAPTER_NAME, name, forks.labels.names[name], ())

    def after_settling(self) -> None:
        learn_aliases(self._shelf)
        (fork, before), present = self._before, self._book.present().by_id()
        gone = [visible(each.path) for each in before.members if each.id not in present]
        if gone and fork == self._book.fork:
            self._shelf.tell(
                f"Left the book on another machine, but still in its history: {', '.join(gone)}."
            )
        for member in sorted(self._arrived):
            forks = self.history(member)
            assert forks is not None
            labels, store = forks.labels, forks.versions.store
            for _, _, name, _, _, key in store.facts.current(CHAPTER_NAME):
                is_named = any(each.startswith(name) and at == key for each, at in labels.names.items())
                if is_label(name) and is_number(key) and key in store.log and not is_named:
                    labels.set_name(free_name(name, labels), key)
            store.flush()

    def note_sent(self, members: list[str]) -> None:
        note_sent(self._shelf, members)


def _versions_of_book(shares: list[Share]) -> list[Version]:
    """What is unsound is judged later."""
    versions: list[Version] = []
    for number, (_, packed) in (
        block for each in shares if each.member == ROOT for block in each.blocks.items()
    ):
        with suppress(ValueError):
            versions += Block(number, unpack(packed)).versions()
    return versions
