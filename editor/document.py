"""The one front door, for the screen, the command line and other programs."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Fork
from editor.buffer.revisions import resolve
from editor.errors import BadRequest, require_str
from editor.file.open_file import OpenFile
from editor.history.rewrite import Rewrite
from editor.history.splice.plan import lines_of_paragraphs, plan_splice, require_room
from editor.markup.sections import Section, choose_section, find_sections
from editor.rope.rope import Borrowed
from editor.rope.text import Text
from editor.steps import Progress, finish
from editor.store.records import Change, id_of, key_of
from editor.text.encodings import Encoding
from editor.text.lines import Lines, Position

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from editor.document_steps import DocumentSteps
    from editor.exchange import Imported
    from editor.recall.entries import Entry
    from editor.recall.origins import Origins
    from editor.recall.passages import Passage
    from editor.recall.search import Scan
    from editor.recall.summaries import Summary
    from editor.recall.timeline import Filter, Row, Timeline
    from editor.reconcile.compare import Difference
    from editor.reconcile.merge import Choice, Conflict
    from editor.repair.check import CheckReport
    from editor.repair.forget import Forgotten


class Document(OpenFile):
    """A file and every version of it. Open one with `Document.open`.

    Lines, columns and paragraphs count from 0 and ranges are half-open. `at` takes any REV; without it, the
    current buffer is meant. A request that cannot be met raises a PlaitError and changes nothing.
    """

    def edit(self, start: Position, end: Position, text: str) -> Position:
        """Replace start..end, each (line, column) in code points. Returns where the new text ends."""
        if self._is_closed or type(text) is not str:  # tested here, as calls cost on the typing path
            self._require_open()
            require_str(text, "the text")
        return self._buffer.edit(start, end, text)

    def commit(self) -> str:
        """Seal pending edits as one version and return its id; with none pending, the latest id."""
        return self.buffer.commit()

    def undo(self) -> Position | None:
        """Step back. Returns where the text changed, or None if there is nothing to undo."""
        return self.buffer.undo()

    def redo(self) -> Position | None:
        return self.buffer.redo()

    def resolve(self, rev: str) -> str:
        """The id of the version that a REV means."""
        return id_of(self._key(rev))

    def view(self, at: str | None = None) -> Text:
        """A version, or the live buffer, to read by line and paragraph."""
        return self.buffer if at is None else self._versions.text(self._key(at))

    def text(self, at: str | None = None) -> str:
        return self.view(at).text()

    def lines(self, start: int, stop: int, at: str | None = None) -> list[str]:
        """Lines start..stop without their ends; fewer if the text ends sooner. O(log n) plus the answer."""
        return self.view(at).lines(start, stop)

    def encoding(self, at: str | None = None) -> Encoding:
        return self.buffer.encoding if at is None else self._versions[self._key(at)].encoding

    def sections(self, at: str | None = None) -> list[Section]:
        """O(text)."""
        return find_sections(self.view(at).iter_lines(), self.syntax)

    def forks(self) -> list[Fork]:
        return self._forks.all()

    def fork(self, name: str, at: str | None = None) -> Buffer:
        """Create a fork and make it the current buffer. O(1) at a loaded version."""
        self._forks.create(name, self._key(at))
        return self.open_fork(name)

    def open_fork(self, name: str) -> Buffer:
        """Make a fork the current buffer. The file is left as it is."""
        buffer = self._forks.open(name)
        if buffer is not self.buffer:
            self.buffer.commit()
            self._buffer = buffer
        return buffer

    def rename_fork(self, old: str, new: str) -> None:
        self._forks.rename(old, new)
        self._file.rename_fork(old, new)

    def archive_fork(self, name: str, archived: bool = True) -> None:
        """Put a fork out of the way, or bring it back. Its versions stay."""
        if archived and name == self._file.held.fork:
            raise BadRequest(f"the file holds '{name}'; save another fork before archiving it")
        self._forks.archive(name, archived)

    def name(self, name: str, at: str | None = None) -> str:
        """Give a version a name, and return its id."""
        key = self._key(at)
        self._forks.name_version(name, key)
        return id_of(key)

    def names(self) -> list[str]:
        """The names that versions have been given."""
        return sorted(self._forks.labels.names)

    def file_version(self) -> str:
        """The id of the version that the file holds."""
        self._require_open()
        self._file.look(closely=True)
        return id_of(self._file.held.version or self._file.agreed.version)

    def restore(self, rev: str) -> str:
        """Add a version with the text of `rev` to the current fork, and return its id. O(log n)."""
        require_str(rev, "a REV")
        key = self._key(rev)
        self.buffer.commit()
        pieces = self._versions.text(key).piece_count
        change = Change(0, self.buffer.piece_count, [Borrowed(0, pieces)] if pieces else [])
        encoding = self._versions[key].encoding
        return self.buffer.record("restore", Rewrite([change], []), source=key, encoding=encoding)

    def lines_of(
        self, *, section: str | None = None, paragraphs: tuple[int, int] | None = None, at: str | None = None
    ) -> Lines:
        """The lines of a section, by its title, or of a range of paragraphs: what `splice` takes."""
        if paragraphs is not None and section is None:
            return lines_of_paragraphs(self.view(at), *paragraphs)
        if section is not None and paragraphs is None:
            require_str(section, "a title")
            chosen = choose_section(self.sections(at), section)
            return chosen.first_line, chosen.stop_line
        raise BadRequest("give either a section or a range of paragraphs")

    def counterpart(self, rev: str, lines: Lines, *, other: "Document | None" = None) -> Lines:
        """The current buffer's lines that correspond to these of `rev`, in this document or another. O(text).

        Where they have been deleted, it is an empty range at the place where they stood.
        """
        from editor.history.splice.counterparts import counterpart

        return counterpart(self._origin(other).view(rev), lines, self.buffer, self.syntax)

    def splice(self, rev: str, lines: Lines, onto: Lines, *, other: "Document | None" = None) -> str:
        """Put lines of `rev` in place of the current buffer's lines `onto`, which may be an empty range.

        Makes one version with two parents and returns its id, in O(log n) however many the lines. From
        `other`, another document, the text is copied, and the version notes where it came from.
        """
        change, key = self._plan_splice(rev, lines, onto, other)
        if other is None or other is self:
            return self.buffer.record("splice", change, source=key, second_parent=key)
        note = {"from_file": str(other.path or "an unnamed buffer"), "from_version": id_of(key)}
        return self.buffer.record("splice", change, note=note)

    def preview_splice(self, rev: str, lines: Lines, onto: Lines, *, other: "Document | None" = None) -> Text:
        """The text that `splice` would give. Nothing is recorded."""
        change, key = self._plan_splice(rev, lines, onto, other)
        return self._versions.preview(self.buffer.head_key, change, key if other in (None, self) else None)

    def log(self) -> "Iterator[Entry]":
        """Every version, newest first, read as it is asked for."""
        from editor.recall.entries import Marks

        self._forks.commit_all()
        return map(Marks(self._store.labels).entry, self._store.log.newest_first())

    def entry(self, at: str | None = None) -> "Entry":
        from editor.recall.entries import Marks

        return Marks(self._forks.labels).entry(self._versions[self._key(at)])

    def timeline(self, only: "Filter | None" = None) -> "Timeline":
        """The history folded into rows with their lanes, lazily. None is a chance to pause a long scan."""
        from editor.recall.timeline import Filter, Timeline

        return Timeline(self._forks, only or Filter())

    def summary(self, row: "Row") -> "Summary":
        """What a row changed, and where."""
        from editor.recall.summaries import summarise

        return summarise(self._forks.versions, key_of(row.entry.id), key_of(row.oldest))

    def wordings(self, line: int, *, half_typed: bool = False) -> "list[Passage]":
        """Every distinct text of the paragraph at a line, on every fork, newest first."""
        from editor.recall.wordings import wordings

        self._forks.commit_all()
        return [
            each for each in wordings(self._forks, self.buffer, line) if half_typed or not each.half_typed
        ]

    def origins(self, wordings: "Sequence[Passage]") -> "Origins":
        """Tells which of these wordings each was made from."""
        from editor.recall.origins import Origins

        return Origins(self._versions, wordings)

    def search(
        self, words: str, *, deleted: bool = False, progress: Progress | None = None
    ) -> "list[Passage]":
        """Paragraphs that have ever held the words, in any case and spacing; or only those that lost them."""
        scan, found = self.scan(words, deleted=deleted), []
        for each in scan:
            if each is not None:
                found.append(each)
            if progress:
                progress(scan.share_done)
        return found

    def scan(self, words: str, *, deleted: bool = False, brief: bool = False) -> "Scan":
        """`search`, lazily. None is a chance to pause. `brief` drops near-repeats of a sentence."""
        from editor.recall.search import search

        require_str(words, "the words to find")
        self._forks.commit_all()
        return search(self._forks, words, self.view(self.buffer.head) if deleted else None, brief)

    def place_passage(self, passage: "Passage", line: int | None = None) -> tuple[Lines, Lines]:
        """The `lines` and `onto` with which `splice` brings a passage back.

        It replaces the paragraph at `line`; without one, its own later wording, or else goes where it stood.
        """
        from editor.recall.passages import place_passage

        return place_passage(self.view(passage.version), passage, self.buffer, line, self.syntax)

    def compare(self, old: str, new: str | None = None) -> "list[Difference]":
        """How two versions differ, a paragraph at a time."""
        return finish(self.steps.compare(old, new))

    def take(self, difference: "Difference") -> str:
        """Splice one difference into the current buffer, which must be one of the two versions compared."""
        return finish(self.steps.take(difference))

    def conflicts(self, rev: str) -> "list[Conflict]":
        """What merging `rev` into the current buffer would leave to be settled."""
        return finish(self.steps.conflicts(rev))

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> str:
        """Merge `rev` into the current buffer as a version with two parents, and return the head's id.

        Each conflict needs a choice: "mine", "theirs", "both" or ("edit", text). Without them,
        MergeConflicts is raised. If `rev` has nothing new, no version is made.
        """
        return finish(self.steps.merge(rev, choices))

    def export_bundle(self, bundle: str | os.PathLike[str]) -> int:
        """Write the whole history as one portable file. Returns the number of versions."""
        from editor.exchange.bundle.transfer import export_bundle

        return export_bundle(self._forks, self._file, Path(bundle))

    def import_bundle(self, bundle: str | os.PathLike[str]) -> "Imported":
        """Unite a bundle's history with this one. Work done on both sides appears as two forks."""
        from editor.exchange.bundle.transfer import import_bundle

        return import_bundle(self._forks, self._file, Path(bundle))

    def git_import(self, *, progress: Progress | None = None) -> "Imported":
        """Bring in the file's git history, or what is new in it since last time."""
        from editor.exchange.git.importer import git_import

        return finish(git_import(self._forks, self._file), progress)

    def git_export(self, repository: str | os.PathLike[str]) -> list[str]:
        """Write forks as new branches of a git repository, and return the branches' names."""
        from editor.exchange.git.exporter import git_export

        return git_export(self._forks, self._file, Path(repository))

    @staticmethod
    def check(path: str | os.PathLike[str]) -> "CheckReport":
        """Verify a closed document's history. A damaged one is kept aside, and what is sound is salvaged."""
        from editor.repair.check import check

        return check(Path(os.path.abspath(path)))

    @staticmethod
    def forget(path: str | os.PathLike[str], text: str | None = None) -> "Forgotten":
        """Erase a closed document's history, or one string from every version and from the file."""
        from editor.repair.forget import forget

        if text is not None:
            require_str(text, "the text to forget")
        return forget(Path(os.path.abspath(path)), text)

    @property
    def steps(self) -> "DocumentSteps":
        """The long requests as generators, for a screen that shows progress. Internal."""
        from editor.document_steps import DocumentSteps

        return DocumentSteps(self._versions, self.buffer, self._key, self.syntax)

    def _plan_splice(
        self, rev: str, lines: Lines, onto: Lines, other: "Document | None"
    ) -> tuple[Rewrite, int]:
        origin = self._origin(other)
        key = origin._key(rev)
        self.buffer.commit()
        if origin is not self:
            require_room(self._versions, self.buffer.head_key, onto, origin._versions, key, lines)
        source, identities = origin._versions.text(key), self._versions.identities
        return plan_splice(self.buffer, onto, source, lines, identities, carry=origin is not self), key

    def _origin(self, other: "Document | None") -> "Document":
        if not isinstance(other, Document | None):
            raise TypeError(f"other must be an open Document, not {type(other).__name__}")
        return other or self

    def _key(self, rev: str | None) -> int:
        buffer = self.buffer
        if rev is not None:
            require_str(rev, "a REV")
        if rev is None or rev.startswith("~"):
            buffer.commit()
        return buffer.head_key if rev is None else resolve(self._forks, rev, buffer.head_key)
