"""The members of `Book` that read its chapters and change its shape."""

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from editor.book.folder import BookFolder
from editor.books.revisions import every_member, revision_of
from editor.books.shelf import file_of
from editor.document import Document
from editor.errors import BadRequest, require_str
from editor.steps import Progress, finish
from editor.text.lines import Lines
from editor.text.visible import visible

if TYPE_CHECKING:
    from editor.books.chapter_file import ChapterFile
    from editor.books.measures import Chapter
    from editor.books.replace import ChapterReplacements
    from editor.find.query import Query
    from editor.goals import Goal, Workday
    from editor.rope.text import Text
    from editor.spelling import Misspelling
    from editor.spelling.speller import Speller


class BookChapters(BookFolder):
    def paths(self) -> list[str]:
        """The chapters in order, as the folder was last seen. It opens nothing. O(n)."""
        return list(self._open.paths)

    def chapters(self) -> "list[Chapter]":
        """`paths` with titles and counts, as far as they are known: see `measure`. It opens nothing. O(n)."""
        from editor.books.measures import as_known

        shelf, fork = self._shelf, self.file_fork
        return [as_known(shelf, path, fork) for path in self._open.paths]

    def measure(self, at: str | None = None) -> "list[Chapter]":
        """Any version's chapters, each with its title, count, id and version. O(text not yet counted)."""
        return finish(self.steps.measure(at))

    def count(self, at: str | None = None) -> int:
        """The words of all the chapters as they read. O(text not yet counted)."""
        return sum(chapter.words or 0 for chapter in self.measure(at))

    def spell(
        self, *, language: str | None = None, suggest: bool = True, progress: Progress | None = None
    ) -> "list[Misspelling]":
        """`Document.spell` for all the chapters, with the book's language, words and names. O(text)."""
        from editor.spelling.speller import source_of

        sources = [source_of(path, text) for path, text in self.texts()]
        return finish(self.speller.misspellings(sources, language, suggest), progress)

    @cached_property
    def speller(self) -> "Speller":
        """Its language and its lists of words. Internal."""
        from editor.spelling.speller import Speller

        return Speller(self.folder, lambda: [self.folder / path for path in self.paths()])

    def progress(self) -> "list[Workday]":
        """`Document.progress` for all the chapters. What was moved between them is not counted."""
        self.commit()
        return finish(self.steps.ledger().days())

    @property
    def goal(self) -> "Goal":
        """`Document.goal` for the book as a whole."""
        from editor.workdays.stored_goal import goal_of

        return goal_of(self._shelf.book.store, self.folder)

    @goal.setter
    def goal(self, goal: "Goal") -> None:
        from editor.workdays.stored_goal import set_goal

        with self._shelf.turn():
            set_goal(self._shelf.book.store, self.folder, goal)

    def other_files(self) -> list[str]:
        """The folder's text files that are no chapters, which `add` would take. O(n)."""
        self.commit()
        return sorted(set(self._open.listing.found) - set(self._open.paths))

    def document(self, chapter: str, *, keep: bool = False) -> Document:
        """A present chapter, opened on the book's fork. It opens no other. O(its text).

        The book closes it once a few others have been used, unless asked to `keep` it; then the caller polls
        it, until `release`. An open document follows every change to the book, a new name included. It is
        closed if its chapter leaves the folder, which `holds` tells.
        """
        require_str(chapter, "a chapter")
        shelf = self._shelf
        record = shelf.register.records.get(chapter)
        path = record.path if record else chapter
        if path not in self._open.paths and not (path and shelf.register.id_at(path)):
            raise BadRequest(f"the book has no chapter {visible(chapter)}")
        with shelf.turn():
            member_id = shelf.open(path)
        if keep:
            shelf.kept.add(member_id)
        return shelf.documents[member_id]

    def save(self) -> None:
        """Write every chapter that has unsaved work. It raises as `Document.save` does. O(those)."""
        with self._open.turn():
            for path in self.unsaved():
                self.document(path).save()

    def release(self, document: Document) -> None:
        """Let the book close a document that was kept. It opens nothing. O(open chapters)."""
        shelf = self._shelf
        shelf.kept -= {member_id for member_id, each in shelf.documents.items() if each is document}

    def holds(self, document: Document) -> bool:
        """Whether this is an open chapter of the book. It opens nothing. O(open chapters)."""
        return document in self._shelf.documents.values() and not file_of(document).is_closed

    def reader(self, chapter: str, at: str | None = None) -> Document:
        """A copy in memory of any chapter that there has ever been, with its whole history. O(that).

        Its buffer is the chapter at that version of the book, or else as it last was. It has no file, and
        changes to it are not kept. Close it after use.
        """
        from editor.books.reader import reader_of

        self.commit()
        shape = revision_of(self._shelf, at).shape
        member = next((each for each in shape.members if chapter in each[:2]), None)
        return reader_of(self._shelf, member or self._open.member(chapter))

    def every_chapter(self) -> list[tuple[str, str]]:
        """The id and last path of each chapter that there has ever been, present ones first. O(history)."""
        self.commit()
        return [member[:2] for member in every_member(self._shelf)]

    def view(self, chapter: str, at: str | None = None) -> "Text":
        """A chapter at a version of the book, to be read before other chapters are used. O(n)."""
        self.commit()
        shape = revision_of(self._shelf, at).shape
        if member := next((each for each in shape.members if chapter in each[:2]), None):
            return self._shelf.text(member)
        raise BadRequest(f"the book has no chapter {visible(chapter)}" + " at that version" * bool(at))

    def files(self, at: str | None = None, *, only: Container[str] | None = None) -> "Iterator[ChapterFile]":
        """Each chapter's path, text and encoding; or `only` these files', excluded or not. O(text)."""
        from editor.books.chapter_file import file_at

        self.commit()
        shape = revision_of(self._shelf, at).shape
        members = shape.chapters if only is None else [each for each in shape.members if each.path in only]
        return (file_at(self._shelf, member) for member in members)

    def texts(self, at: str | None = None) -> Iterator[tuple[str, str]]:
        """Each chapter's path and text, in order, read as it is asked for. O(text)."""
        return ((file.path, file.text) for file in self.files(at))

    def text(self, at: str | None = None) -> str:
        """The whole manuscript. A chapter that does not end in a blank line is given one. O(text)."""
        from editor.text.manuscript import manuscript

        return "".join(manuscript(text for _, text in self.texts(at)))

    # The shape. Each of these is one version of the book, which `undo` takes back.

    def add(self, path: str, text: str = "", *, index: int | None = None) -> str:
        """Make a chapter, or take in one of `other_files`, and return the book's new id. O(n + text).

        Without `index` it goes where its name sorts, or last if the order is listed. Here and below,
        `plait.toml` is written only if the folder would otherwise give another order.
        """
        with self._reshaping() as shape:
            shape.add(path, text, index)
        return self._head

    def rename(self, chapter: str, path: str) -> str:
        """Give a chapter's file another name. It keeps its place and its history. O(n + its text)."""
        with self._reshaping() as shape:
            shape.rename(self._open.present_member(chapter), path)
        return self._head

    def move(self, chapter: str, index: int) -> str:
        """Put a chapter at that place in the order, counted from 0. O(n)."""
        with self._reshaping() as shape:
            shape.move(self._open.present_member(chapter), index)
        return self._head

    def split(self, chapter: str, line: int, path: str) -> str:
        """Make the lines from `line` on a new chapter, just after this one. O(n + its text)."""
        with self._reshaping() as shape:
            shape.split(self._open.present_member(chapter), line, path)
        return self._head

    def join(self, first: str, second: str) -> str:
        """Put the second chapter's text at the end of the first, and remove the second. O(n + their text)."""
        with self._reshaping() as shape:
            shape.join(self._open.present_member(first), self._open.present_member(second))
        return self._head

    def move_lines(self, chapter: str, lines: Lines, target: str, line: int) -> str:
        """Move lines to before a line of another chapter. O(n + their text)."""
        with self._reshaping() as shape:
            shape.move_lines(
                self._open.present_member(chapter), lines, self._open.present_member(target), line
            )
        return self._head

    def remove(self, chapter: str) -> str:
        """Delete a chapter's file. Its text and its history stay in the book's past. O(n + its text)."""
        with self._reshaping() as shape:
            shape.remove(self._open.present_member(chapter))
        return self._head

    def exclude(self, chapter: str) -> str:
        """Leave a chapter out of the manuscript. Its file stays, and still forks with the book. O(n)."""
        with self._reshaping() as shape:
            shape.exclude(self._open.present_member(chapter))
        return self._head

    def preview_replace(self, query: "Query | str", template: str) -> "list[ChapterReplacements]":
        """Every match in the chapters, with what would replace it. A string is found as it reads. O(text)."""
        from editor.find.query import Query

        return finish(self.steps.preview_replace(Query(query) if isinstance(query, str) else query, template))

    def replace(self, previewed: "Sequence[ChapterReplacements]") -> int:
        """Make the replacements of a preview, or some of them, and return how many. O(those chapters)."""
        return finish(self.steps.replace(previewed))

    def undo(self) -> bool:
        """Take back the book's last version in every chapter. False at the beginning. O(what it changed)."""
        from editor.books.walks import undo

        with self._open.turn() as shelf:
            return undo(shelf)

    def redo(self) -> bool:
        """Make again what was last undone. False if there is nothing. O(what it changed)."""
        from editor.books.walks import redo

        with self._open.turn() as shelf:
            return redo(shelf)
