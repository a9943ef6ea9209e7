"""The last step of a transition: each history learns what the folder now holds."""

from pathlib import Path

from editor.books.intent import Intent
from editor.books.shelf import Shelf, file_of
from editor.buffer.forks import Forks
from editor.disk import catalog, files
from editor.disk.cards import Card, read_card
from editor.file import ownership
from editor.file.tracked_file import Held, digest_of, held_from
from editor.shape.membership import Membership
from editor.shape.shape import Member
from editor.steps import Steps
from editor.store.labels import ForkState
from editor.store.records import key_of


def conclude(shelf: Shelf, intent: Intent) -> Steps[None]:
    """Not to be given up."""
    book, register = shelf.book, shelf.register
    for done, move in enumerate(sorted(intent.moves, key=lambda move: move.new is not None)):
        yield done / len(intent.moves)
        if move.new is None:
            _let_go(shelf, move.member)
        else:
            _settle(shelf, intent, move.new)
    with book.store.atomically():
        for move in intent.moves:
            record = register.records[move.member.id]
            news = [name for name in record.news if name != intent.fork]
            register.put(move.member.id, record._replace(news=news, stray=""))
        book.labels.set_fork(intent.fork, intent.state)
        book.labels.set_note("intent", None)
        book.hold(intent.fork)
    for member_id in shelf.documents:
        shelf.examine(member_id)


def _let_go(shelf: Shelf, member: Member) -> None:
    """A file that later gets this name is another chapter, with a history of its own."""
    shelf.close(member.id)
    record = shelf.register.records[member.id]
    shelf.register.put(member.id, record._replace(path="", stamps=None))
    if database := shelf.register.database(member.id):
        detach(Path(database), shelf.folder / member.path)


def detach(database: Path, path: Path) -> None:
    with catalog.locked() as listed:
        listed.put((read_card(database) or Card(database, str(path)))._replace(standing="detached", news=""))


def _settle(shelf: Shelf, intent: Intent, member: Member) -> None:
    forks, key, path = shelf.history(member), key_of(member.version), shelf.folder / member.path
    store, saving = forks.versions.store, held_from(forks.labels.stored_note("saving"))
    digest = saving.digest if saving and saving.version == key else digest_of(shelf.data(member))
    contents = files.read_file(path)
    is_there = contents and (
        digest_of(contents[0]) == digest if digest else contents[0] == shelf.data(member)
    )
    stamp = contents[1] if contents and is_there else files.Stamp(0, 0, 0, 0)
    assert store.path is not None
    ownership.remember(path, store.path, files.stamp(path))
    with store.atomically():
        _place_fork(forks, intent, key)
        forks.labels.set_note("book", Membership(shelf.book.id, member.id, intent.fork, intent.id))
        if document := shelf.documents.get(member.id):
            file_of(document).tracked.adopt(document.open_fork(intent.fork), path, stamp)
        else:
            forks.labels.set_note("file", Held(intent.fork, key, stamp, digest))
            forks.labels.set_note("saving", None)
        store.flush()
    shelf.record(member.id, forks, member.path, key, intent.fork)
    if document is None:
        shelf.close(member.id)
        shelf.stamp(member.id, stamp)


def _place_fork(forks: Forks, intent: Intent, key: int) -> None:
    forks.labels.refresh()
    if (state := forks.labels.forks.get(intent.fork)) is None:
        forks.labels.set_fork(intent.fork, ForkState(intent.state.id, key, key))
    elif state.head != key:
        forks.move(intent.fork, key)
