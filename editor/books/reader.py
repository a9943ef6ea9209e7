"""Any chapter that a book has ever had, as a document to read."""

import json
from pathlib import Path

from editor.books.shelf import Shelf
from editor.buffer.forks import Forks
from editor.document import Document
from editor.file.open_file import OpenFile
from editor.file.opened_history import OpenedHistory
from editor.file.tracked_file import Held, TrackedFile, digest_of
from editor.history.versions import Versions
from editor.shape.shape import Member
from editor.store.records import key_of
from editor.store.store import Store


def reader_of(shelf: Shelf, member: Member) -> Document:
    """A copy in memory, with no file, whose buffer is at the member's version. O(history)."""
    kept = shelf.history(member).versions.store
    kept.flush()
    assert kept.path is not None
    store = Store(Path(kept.path))
    store.move_to(None)
    forks, key = Forks(Versions(store)), key_of(member.version)
    at_version = (name for name, state in forks.labels.forks.items() if state.head == key)
    fork = next(at_version, None) or forks.create_like("past", key)
    held = Held(fork, key, None, digest_of(b""))
    with store.writer.database.transaction() as connection:  # a history in memory runs none of its writes
        connection.execute("INSERT INTO notes VALUES ('file', ?)", (json.dumps(held),))
    file = TrackedFile(forks, None, lambda: (b"", None), None)
    forks.versions.file_name = member.path.rpartition("/")[2]
    return Document(OpenFile(None, False, opened=OpenedHistory(forks, file, None)))
