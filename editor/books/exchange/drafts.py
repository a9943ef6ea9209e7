"""A book as sending and receiving see it."""

from pathlib import Path

from editor.books.comments import book_comments, threads_with
from editor.books.labels import require_free
from editor.books.shelf import Shelf
from editor.comments import Comment
from editor.comments.threads import Threads
from editor.exchange.drafts.history import RECEIVED, DraftFile, DraftHistory, add_received, source_in
from editor.steps import finish
from editor.store.records import id_of, key_of


class BookDrafts(DraftHistory):
    def __init__(self, shelf: Shelf) -> None:
        super().__init__(shelf.book.forks, None)
        self._shelf = shelf
        self._read: dict[tuple[str, str], DraftFile] = {}

    def files(self, key: int) -> list[tuple[str, str]]:
        return [(member.path, member.version) for member in self._shelf.book.at(key).chapters]

    def sources(self, key: int) -> list[DraftFile]:
        for member in self._shelf.book.at(key).chapters:
            if (member.path, member.version) not in self._read:
                source = source_in(self._shelf.history(member), key_of(member.version), member.path)
                self._read[member.path, member.version] = source
        return [self._read[each] for each in self.files(key)]

    def add(self, parent: int, texts: list[str], author: str, fork_id: int) -> int:
        shape, versions = self._shelf.book.at(parent), {}
        for member, source, text in zip(shape.chapters, self.sources(parent), texts, strict=True):
            if text != source.text:
                forks = self._shelf.history(member)
                versions[member.id] = id_of(
                    add_received(forks, key_of(member.version), text, author, fork_id)
                )
                forks.versions.store.flush()  # the book must never name a version that is not on disk
        return self._shelf.book.add(
            shape.with_versions(versions), (parent,), RECEIVED, fork_id, author=author
        )

    def comments(self, key: int) -> list[Comment]:
        return finish(book_comments(self._shelf, self._shelf.book.at(key)))

    def threads(self, key: int, file: str) -> Threads:
        member = next(each for each in self._shelf.book.at(key).members if each.path == file)
        return Threads(self._shelf.history(member).versions)

    def threads_with(self, comment_id: str) -> Threads:
        return threads_with(self._shelf, comment_id)

    def require_free(self, name: str) -> None:
        require_free(self._shelf, name)

    def own_files(self) -> list[Path]:
        return [self._shelf.folder / member.path for member in self._shelf.book.present().members]
