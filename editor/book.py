"""The front door to a folder of chapters, beside `Document`."""

import os
from collections.abc import Container, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from editor.books import whereabouts
from editor.books.intake import listing_of
from editor.books.open_book import OpenBook
from editor.books.revisions import every_member, revision_of
from editor.books.shelf import Shelf, file_of
from editor.buffer.forks import Fork
from editor.document import Document
from editor.errors import BadRequest, PlaitError, require_str
from editor.file.notice import Notice
from editor.steps import Findings, Progress, finish
from editor.store.records import id_of, key_of
from editor.store.sync_notes import remote_of, unlink
from editor.text.lines import Lines, Position
from editor.text.visible import visible

if TYPE_CHECKING:
    from editor.book_steps import BookSteps
    from editor.books.changes import ChapterChange
    from editor.books.chapter_file import ChapterFile
    from editor.books.measures import Chapter
    from editor.books.merge.dispute import BookConflict
    from editor.books.recall import BookEntry, BookPassage
    from editor.books.repair import Checked
    from editor.books.replace import ChapterReplacements
    from editor.books.reshape import Reshaping
    from editor.comments import Comment
    from editor.exchange import Imported
    from editor.exchange.drafts import Received, Sent
    from editor.find.query import Query
    from editor.goals import Goal, Workday
    from editor.recall.entries import Entry
    from editor.recall.timeline import Filter, Row, Timeline
    from editor.reconcile.merge import Choice
    from editor.repair.forget import Forgotten
    from editor.review.review import Review
    from editor.rope.text import Text
    from editor.spelling import Misspelling
    from editor.spelling.speller import Speller
    from editor.sync import Errands, Synced

_VERSIONS_SEARCHED = 16


class Book:
    """A folder of chapters with one history. Open one with `Book.open`.

    Each chapter is an ordinary file with a history of its own. A version of the book says which chapters
    there are, in what order, and at which of their versions. The folder always holds one fork of the book,
    so whatever changes that fork also writes the files: all of them, or on any error none.

    A `chapter` is given by its path within the folder, or by its id. `at` takes a REV of the book, or the id
    of any chapter's version, which means the book as it stood then. Unless it says that it opens nothing,
    each method first does `commit`, whose cost comes on top. n is the number of chapters.
    """

    def __init__(self, folder: Path) -> None:
        self._open = OpenBook(folder)

    # The folder

    @classmethod
    def open(cls, folder: str | os.PathLike[str]) -> Self:
        """Open a folder. It is listed, in O(n), and no chapter is opened.

        A change that a kill interrupted is finished. Raises CannotOpen for a folder that is plainly no book,
        and HistoryError if no history can be kept.
        """
        return cls(Path(folder))

    @staticmethod
    def has_history(folder: str | os.PathLike[str]) -> bool:
        """Whether this folder has been opened as a book. No history is started. O(1)."""
        return whereabouts.book_at(os.path.realpath(folder)) is not None

    @staticmethod
    def paths_in(folder: str | os.PathLike[str]) -> list[Path]:
        """The files that would be a folder's chapters, in order. No history is started. O(n)."""
        real = Path(os.path.realpath(folder))
        return [real / path for path in listing_of(real).order.chapters]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def folder(self) -> Path:
        """The folder's real path."""
        return self._shelf.folder

    @property
    def file_fork(self) -> str:
        """The fork that the folder holds."""
        return self._shelf.book.fork

    @property
    def author(self) -> str:
        """Who is writing here, as `Document.author` finds it."""
        return self._shelf.book.versions.author

    def turn(self) -> AbstractContextManager[None]:
        """A context for one command: no other changes the book, and one look at it serves. Internal."""
        return self._open.command()

    def file_version(self) -> str:
        """The id of the book as its files have it, without unsaved work. O(n)."""
        with self._open.turn() as shelf:
            book, held = shelf.book, {each: record.held for each, record in shelf.register.records.items()}
            state, on_disk = book.forks.state(book.fork), book.present().with_versions(held)
            recent = islice(book.versions.first_parents(state.head), _VERSIONS_SEARCHED)
            same = next((each.key for each in recent if book.at(each.key) == on_disk), None)
            return id_of(same or book.add(on_disk, (state.head,), "restore", state.id))

    @property
    def view_state(self) -> dict[str, Any]:
        """JSON that the screen keeps with the book, such as the chapter that was open."""
        state = self._shelf.book.labels.note("view")
        return state if isinstance(state, dict) else {}

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._shelf.book.labels.set_note("view", state)

    def poll(self, *, merge: bool = False) -> list[Notice]:
        """Call four times a second. It polls the open chapters, except those that are kept, and returns news.

        Now and then it makes their typing a version of the book. It opens nothing, and does not look at the
        folder: `commit` does. O(open chapters).
        """
        return self._open.poll(merge)

    def commit(self, *, progress: Progress | None = None) -> str:
        """Take in all that has happened, here or elsewhere, and return the id of the book's version.

        O(n) looks at sizes and times, plus opening each chapter that changed: the first time, every one.
        """
        return finish(self.steps.commit(), progress)

    def unsaved(self) -> list[str]:
        """The chapters with work that is not in their files. It opens nothing. O(n)."""
        shelf, fork = self._shelf, self.file_fork
        return [
            record.path
            for member_id, record in shelf.register.records.items()
            if record.path
            and (
                document.has_unsaved_work()
                if (document := shelf.documents.get(member_id))
                else record.heads.get(fork, record.held) != record.held
            )
        ]

    def save(self) -> None:
        """Write every chapter that has unsaved work. It raises as `Document.save` does. O(those)."""
        with self._open.turn():
            for path in self.unsaved():
                self.document(path).save()

    def close(self) -> None:
        """Close every open chapter. No file is saved, and unsaved work stays in the history. O(n)."""
        self._open.close()

    # Chapters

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
        from editor.books.replace import replace

        with self._open.turn() as shelf:
            return replace(shelf, previewed)

    def undo(self) -> bool:
        """Take back the book's last version in every chapter. False at the beginning. O(what it changed)."""
        from editor.books.labels import undo

        with self._open.turn() as shelf:
            return undo(shelf)

    def redo(self) -> bool:
        """Make again what was last undone. False if there is nothing. O(what it changed)."""
        from editor.books.labels import redo

        with self._open.turn() as shelf:
            return redo(shelf)

    # Versions and forks

    def resolve(self, rev: str) -> str:
        """The id that a REV means. O(1) for the book's labels and ids; O(n) openings for a chapter's."""
        require_str(rev, "a REV")
        self.commit()
        return revision_of(self._shelf, rev).id

    def forks(self) -> list[Fork]:
        """Every fork, archived ones too: "main" first, then the others by name. O(labels log labels)."""
        self.commit()
        return self._shelf.book.forks.all()

    def fork(self, name: str, at: str | None = None, *, switch: bool = True) -> str:
        """Start a fork of the whole book, switch to it unless told not to, and return its id.

        Unsaved work goes along, and stays unsaved. O(1), and at another version what `switch` costs.
        """
        from editor.books.labels import create_fork
        from editor.books.transition import go_to

        with self._open.turn() as shelf:
            key = create_fork(shelf, name, revision_of(shelf, at))
            if switch:
                go_to(shelf, name, shelf.book.forks.state(name))
        return id_of(key)

    def switch(self, fork: str) -> str:
        """Make the folder hold a fork, and return its id. Unsaved work stays on the fork that it leaves.

        Raises CannotSave, with every file as it was, if one cannot be written. O(chapters that differ).
        """
        from editor.books.transition import go_to

        with self._open.turn() as shelf:
            go_to(shelf, fork, shelf.book.forks.state(fork)._replace(archived=False), saving=True)
        return self._head

    def rename_fork(self, old: str, new: str) -> None:
        """Give a fork a new name, in every chapter. O(n) openings."""
        from editor.books.labels import rename_fork

        with self._open.turn() as shelf:
            rename_fork(shelf, old, new)

    def archive_fork(self, name: str, archived: bool = True) -> None:
        """Put a fork out of the way, or bring it back. Its versions stay. O(1)."""
        with self._open.turn() as shelf:
            if archived and name == shelf.book.fork:
                raise BadRequest(f"the folder holds '{name}'; switch to another fork before archiving it")
            shelf.book.forks.archive(name, archived)

    def name(self, name: str, at: str | None = None) -> str:
        """Give a version of the whole book a name, and return its id. O(1)."""
        from editor.books.labels import give_name

        with self._open.turn() as shelf:
            return id_of(give_name(shelf, name, revision_of(shelf, at)))

    def names(self) -> list[str]:
        """The names of the book's versions, and those that chapters were given alone. O(n + labels)."""
        self.commit()
        own = (name for record in self._shelf.register.records.values() for name in record.names)
        return sorted({*self._shelf.book.labels.names, *own})

    def restore(self, rev: str) -> str:
        """Add a version with the chapters and text of `rev`, and return its id. O(chapters that differ)."""
        require_str(rev, "a REV")
        with self._reshaping() as shape:
            revision = revision_of(self._shelf, rev)
            shape.restore(revision.shape, revision.key)
        return self._head

    def splice(self, chapter: str, onto: Lines, source: str, rev: str, lines: Lines) -> str:
        """Put lines of the chapter `source`, as `rev` has it, in place of lines `onto` of a present chapter.

        It is an edit of that chapter, unsaved, and returns the id of the chapter's version. O(the lines), and
        from another chapter O(its history).
        """
        self.commit()
        target, origin = self._open.present_member(chapter), revision_of(self._shelf, rev).shape
        member = next((each for each in origin.members if source in each[:2]), None)
        if member is None:
            raise BadRequest(f"the book has no chapter {visible(source)} at '{visible(rev)}'")
        if member.id == target.id:
            return self.document(chapter).splice(member.version, lines, onto)
        with self.reader(member.id, rev) as other:
            return self.document(chapter).splice(member.version, lines, onto, other=other)

    # The past

    def log(self, most: int | None = None) -> "list[BookEntry]":
        """The versions of the book and of every chapter that it has ever had, newest first. O(history)."""
        from editor.books.recall import log

        self.commit()
        return log(self._shelf, most)

    def entry(self, at: str | None = None) -> "Entry":
        """What `log` says of one of the book's versions. O(labels).

        Besides a document's kinds there are add, rename, reorder, split, join, remove, exclude and replace.
        """
        from editor.recall.entries import Marks

        self.commit()
        book = self._shelf.book
        return Marks(book.labels).entry(book.versions[revision_of(self._shelf, at).key])

    def timeline(self, only: "Filter | None" = None) -> "Timeline":
        """The book's versions folded into rows with their lanes, lazily. O(versions read).

        `changes` says what a row did. A filter's text finds names and chapters' paths. To narrow the timeline
        to one chapter, ask its `document` or `reader`: the ids there are REVs of the book too.
        """
        from editor.recall.timeline import Filter, Timeline

        self.commit()
        return Timeline(self._shelf.book.forks, only or Filter())

    def changes(self, row: "Row") -> "list[ChapterChange]":
        """What a row of the timeline did to each chapter. It opens nothing. O(n)."""
        from editor.books.changes import changes_between
        from editor.shape.shape import Shape

        book = self._shelf.book
        parents = book.versions[key_of(row.oldest)].parents
        return changes_between(book.at(parents[0]) if parents else Shape(), book.at(key_of(row.entry.id)))

    def wordings(self, chapter: str, line: int, *, half_typed: bool = False) -> "list[BookPassage]":
        """Every text of the paragraph at a line, here and in the chapters that it came from, newest first.

        O(versions that touched it), plus a look at the chapters that changed about when it arrived.
        """
        from editor.books.recall import book_wordings

        self.commit()
        found = book_wordings(self._shelf, self._open.present_member(chapter), line)
        return [each for each in found if half_typed or not each.passage.half_typed]

    def search(
        self, words: str, *, deleted: bool = False, progress: Progress | None = None
    ) -> "list[BookPassage]":
        """`Document.search` in every chapter that there has ever been, in the book's order. O(history)."""
        scan, found = self.scan(words, deleted=deleted), []
        for each in scan:
            if each is not None:
                found.append(each)
            if progress:
                progress(scan.share_done)
        return found

    def scan(self, words: str, *, deleted: bool = False, brief: bool = False) -> "Findings[BookPassage]":
        """`search`, lazily. None is a chance to pause. O(history) in all."""
        from editor.books.recall import scan

        require_str(words, "the words to find")
        self.commit()
        return Findings(scan(self._shelf, words, deleted, brief))

    def compare(self, old: str, new: str | None = None) -> "list[ChapterChange]":
        """How two versions differ, by chapter and then by paragraph. O(n + the chapters that differ)."""
        return finish(self.steps.compare(old, new))

    def conflicts(self, rev: str) -> "list[BookConflict]":
        """What merging `rev` would leave to be settled. O(n + the chapters that differ)."""
        return finish(self.steps.conflicts(rev))

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> str:
        """Merge `rev` into the book's fork, write the files, and return the book's id.

        Each conflict needs a choice, as in `Document.merge`. O(n + the chapters that differ).
        """
        return finish(self.steps.merge(rev, choices))

    def review(self, rev: str) -> "Review":
        """`Document.review` for every chapter, and for the list of chapters. Finishing writes the files."""
        return finish(self.steps.review(rev))

    # Comments

    def comments(self, at: str | None = None) -> "list[Comment]":
        """Every comment, in the chapter that has its words, in the book's order. O(n) openings."""
        return finish(self.steps.comments(at))

    def add_comment(self, chapter: str, start: Position, end: Position, text: str) -> str:
        """Comment on start..end of a present chapter, and return the comment's id. O(its text)."""
        self.commit()
        return self.document(chapter).add_comment(start, end, text)

    def answer_comment(self, comment_id: str, text: str) -> None:
        """Add a reply. O(n) openings."""
        from editor.books.comments import threads_with

        with self._open.turn() as shelf:
            threads_with(shelf, comment_id).reply(comment_id, text)

    def resolve_comment(self, comment_id: str, resolved: bool = True) -> None:
        """Mark a comment as dealt with, or open it again. O(n) openings."""
        from editor.books.comments import threads_with

        with self._open.turn() as shelf:
            threads_with(shelf, comment_id).resolve(comment_id, resolved)

    # Exchange and repair

    def send(
        self,
        out: str | os.PathLike[str],
        *,
        at: str | None = None,
        since: str | None = None,
        comments: bool = True,
    ) -> "Sent":
        """`Document.send` for all the chapters as one file, each on a new page. About O(text)."""
        from editor.books.exchange.drafts import BookDrafts
        from editor.books.revisions import as_version
        from editor.exchange.drafts.send import send

        with self._open.turn() as shelf:
            old = None if since is None else as_version(shelf, revision_of(shelf, since), 0)
            key = as_version(shelf, revision_of(shelf, at), 0)
            return send(BookDrafts(shelf), key, old, Path(out), comments)

    def receive(
        self, returned: str | os.PathLike[str], *, base: str | None = None, fork: str | None = None
    ) -> "Received":
        """`Document.receive`, which makes a fork of the whole book. The folder is left alone."""
        from editor.books.exchange.drafts import BookDrafts
        from editor.books.revisions import as_version
        from editor.exchange.drafts.receive import receive

        with self._open.turn() as shelf:
            key = None if base is None else as_version(shelf, revision_of(shelf, base), 0)
            return receive(BookDrafts(shelf), Path(returned), key, fork)

    def export_bundle(self, bundle: str | os.PathLike[str]) -> int:
        """Write the whole history, every chapter's too, as one file. Returns the versions. O(history)."""
        from editor.books.exchange.bundle import export_bundle

        with self._open.turn() as shelf:
            return export_bundle(shelf, Path(bundle))

    def import_bundle(self, bundle: str | os.PathLike[str]) -> "Imported":
        """Unite a book's bundle with this one. Work done on both sides appears as two forks. O(bundle)."""
        from editor.books.exchange.bundle import import_bundle, read_arrival

        arrival = read_arrival(Path(bundle))
        with self._open.turn() as shelf:
            return import_bundle(shelf, arrival)

    @staticmethod
    def is_bundle(bundle: str | os.PathLike[str]) -> bool:
        """Whether the file is a book's bundle. BadRequest if it is one that is unsound. Internal."""
        from editor.books.exchange.bundle import read_arrival
        from editor.exchange.bundle.format import BOOK_MAGIC, is_bundle

        return (
            os.path.isfile(bundle)
            and is_bundle(Path(bundle), BOOK_MAGIC)
            and bool(read_arrival(Path(bundle)))
        )

    def git_import(self, *, progress: Progress | None = None) -> "Imported":
        """Bring in the folder's git history, or what is new in it: a commit is a version of the book.

        O(commits x n), and O(text) for each new version of a chapter.
        """
        from editor.books.exchange.git_import import git_import

        with self._open.turn() as shelf:
            return finish(git_import(shelf), progress)

    def git_export(self, repository: str | os.PathLike[str]) -> list[str]:
        """Write forks as new branches of a git repository, and return the branches' names. O(history)."""
        from editor.books.exchange.git_export import git_export

        self.commit()
        return git_export(self._shelf, Path(repository))

    def sync(
        self,
        remote: str | os.PathLike[str] | None = None,
        *,
        name: str | None = None,
        tell_later: bool = False,
    ) -> "Synced":
        """`Document.sync` for the book and every chapter that it has ever had. O(n + what is new)."""
        from editor.books.unsynced import is_book_sent
        from editor.sync.level import Glance, glance

        is_sent = remote is None and name is None and is_book_sent(self._open)
        done, listing = glance(self._shelf.book.store) if is_sent else Glance()
        if done:
            return done
        from editor.books.replica import BookReplica
        from editor.sync.session import sync

        return sync(
            lambda: BookReplica(self._open), self._closed_meanwhile, remote, name, tell_later, listing
        )

    @property
    def remote(self) -> str | None:
        """What `sync` was last given."""
        return remote_of(self._shelf.book.store)

    def stop_syncing(self) -> None:
        """Forget the remote. Its files stay, and so does the history here. O(1)."""
        unlink(self._shelf.book.store)

    @property
    def synced_path(self) -> Path | None:
        """The folder, if it has a remote. Internal."""
        return self.folder if self.remote else None

    def sync_errands(self) -> "Errands[Synced]":
        """`sync`, for a screen that must not wait for the remote. Internal."""
        from editor.books.replica import BookReplica
        from editor.sync.session import errands

        return errands(BookReplica(self._open))

    @staticmethod
    def is_book_at(remote: str, name: str) -> bool:
        """Whether what a sync of that name would bring from a remote is a book, and not a file. Internal."""
        from editor.sync.session import entry_to_bring

        return entry_to_bring(remote, name, ("file", "book")).startswith("book")

    @staticmethod
    def check(folder: str | os.PathLike[str]) -> "list[Checked]":
        """`Document.check` for a closed book's own history, and then for each chapter's. O(history)."""
        from editor.books.repair import check

        return check(Path(os.path.realpath(folder)))

    @staticmethod
    def forget(folder: str | os.PathLike[str], text: str | None = None) -> "Forgotten":
        """`Document.forget` for a closed book and every chapter that it has ever had. O(history).

        A string stays in the names of the files that the folder holds.
        """
        from editor.books.repair import forget_book

        if text is not None:
            require_str(text, "the text to forget")
        if text:
            Book._sync_if_linked(folder)  # what waits at the remote could not be read afterwards
        forgotten = forget_book(Path(os.path.realpath(folder)), text)
        is_erased = forgotten.at_remote and Book._sync_if_linked(folder)
        return forgotten._with_remote("erased") if is_erased else forgotten

    @staticmethod
    def _sync_if_linked(folder: str | os.PathLike[str]) -> bool:
        if Book.has_history(folder):
            with suppress(PlaitError), Book.open(folder) as book:
                return book.remote is not None and book.sync(tell_later=True).is_complete
        return False

    @contextmanager
    def _closed_meanwhile(self) -> Iterator[None]:
        folder = self.folder
        self.close()
        try:
            yield
        finally:
            self._open = OpenBook(folder)

    @property
    def steps(self) -> "BookSteps":
        """The long requests as generators, for a screen that shows progress. Internal."""
        from editor.book_steps import BookSteps

        return BookSteps(self._open)

    @property
    def _shelf(self) -> Shelf:
        return self._open.shelf

    @property
    def _head(self) -> str:
        return id_of(self._shelf.book.head or 0)

    @contextmanager
    def _reshaping(self) -> "Iterator[Reshaping]":
        from editor.books.reshape import Reshaping

        with self._open.turn() as shelf:
            yield Reshaping(shelf, self._open.listing)
