"""The members of `Document` for its versions and forks: making, recalling and reconciling them."""

from typing import TYPE_CHECKING

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Fork
from editor.document.text import DocumentText
from editor.errors import BadRequest, require_str
from editor.history.rewrite import Rewrite
from editor.history.splice.plan import plan_splice, require_room
from editor.markup.sections import choose_section
from editor.rope.rope import Borrowed
from editor.rope.text import Text
from editor.steps import Progress, finish
from editor.store.records import Change, id_of, key_of
from editor.text.lines import Lines

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from editor.document import Document
    from editor.recall.entries import Entry
    from editor.recall.origins import Origins
    from editor.recall.passages import Passage
    from editor.recall.search import Scan
    from editor.recall.summaries import Summary
    from editor.recall.timeline import Filter, Row, Timeline
    from editor.reconcile.compare import Difference
    from editor.reconcile.merge import Choice, Conflict


class DocumentPast(DocumentText):
    def forks(self) -> list[Fork]:
        """Every fork, archived ones too: "main" first, then the others by name. O(labels log labels)."""
        return self._forks.all()

    def fork(self, name: str, at: str | None = None) -> Buffer:
        """Create a fork and make it the current buffer. O(1) at a loaded version."""
        self._forks.create(name, self._key(at))
        return self.open_fork(name)

    def before_sitting(self) -> str:
        """The id of the version from which the current fork's latest sitting set out. O(its versions)."""
        from editor.recall.sittings import before_sitting

        return id_of(before_sitting(self._versions, self._key(None), self._forks.state(self.buffer.fork).id))

    def fork_since(self, name: str, rev: str) -> Buffer:
        """Make all that was done since `rev` a new fork, the current one, and put the old fork back at `rev`.

        The file is not written: if it holds any of that work, it now holds the new fork. O(versions since).
        """
        from editor.recall.sittings import require_earlier

        require_str(rev, "a REV")
        old, head, base, tracked = self.buffer.fork, self._key(None), self._key(rev), self._open.tracked
        require_earlier(self._versions, base, head)
        self._forks.create(name, head)
        if (saved := tracked.held.version) and self._versions[saved].order > self._versions[base].order:
            tracked.rename_fork(old, name)
        self._forks.move(old, base)
        return self.open_fork(name)

    def open_fork(self, name: str) -> Buffer:
        """Make a fork the current buffer. The file is left as it is. O(1)."""
        return self._open.open_fork(name)

    def rename_fork(self, old: str, new: str) -> None:
        """Give a fork a new name, which no fork or version may have already. O(1)."""
        self._forks.rename(old, new)
        self._open.tracked.rename_fork(old, new)

    def archive_fork(self, name: str, archived: bool = True) -> None:
        """Put a fork out of the way, or bring it back. Its versions stay. O(1)."""
        if archived and name == self._open.tracked.held.fork:
            raise BadRequest(f"the file holds '{name}'; save another fork before archiving it")
        self._forks.archive(name, archived)

    def name(self, name: str, at: str | None = None) -> str:
        """Give a version a name, and return its id. O(1)."""
        key = self._key(at)
        self._forks.name_version(name, key)
        return id_of(key)

    def names(self) -> list[str]:
        """The names that versions have been given. O(labels log labels)."""
        return sorted(self._forks.labels.names)

    def file_version(self) -> str:
        """The id of the version that the file holds. O(text), since it reads the file to be sure."""
        self._open.require_open()
        self._open.tracked.look(closely=True)
        return id_of(self._open.tracked.held.version or self._open.tracked.agreed.version)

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
        """The lines of a section, by its title, or of a range of paragraphs: what `splice` takes.

        O(text) for a section, and O(log n) for paragraphs.
        """
        if paragraphs is not None and section is None:
            return self.view(at).lines_of_paragraphs(*paragraphs)
        if section is not None and paragraphs is None:
            require_str(section, "a title")
            chosen = choose_section(self.sections(at), section)
            return chosen.first_line, chosen.stop_line
        raise BadRequest("give either a section or a range of paragraphs")

    def counterpart(self, rev: str, lines: Lines, *, other: "Document | None" = None) -> Lines:
        """The current buffer's lines that correspond to these of `rev`, in this document or another.

        Where they have been deleted, it is an empty range at the place where they stood. O(what differs)
        within one document, and else O(text).
        """
        from editor.history.splice.counterparts import counterpart

        return counterpart(self._origin(other).view(rev), lines, self.buffer, self.markup)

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
        """The text that `splice` would give. Nothing is recorded.

        O(log n), plus any text copied from `other`.
        """
        change, key = self._plan_splice(rev, lines, onto, other)
        return self._versions.preview(self.buffer.head_key, change, key if other in (None, self) else None)

    def log(self) -> "Iterator[Entry]":
        """Every version, newest first, read as it is asked for.

        O(labels + saves) to start, then about O(1) an entry.
        """
        from editor.recall.entries import Marks

        self._forks.commit_all()
        return map(Marks(self._versions.store.labels).entry, self._versions.store.log.newest_first())

    def entry(self, at: str | None = None) -> "Entry":
        """What `log` says of one version. O(labels + saves)."""
        from editor.recall.entries import Marks

        return Marks(self._forks.labels).entry(self._versions[self._key(at)])

    def timeline(self, only: "Filter | None" = None) -> "Timeline":
        """The history folded into rows with their lanes, lazily. None is a chance to pause a long scan.

        O(versions read).
        """
        from editor.recall.timeline import Filter, Timeline

        return Timeline(self._forks, only or Filter())

    def summary(self, row: "Row", *, brief: bool = False) -> "Summary":
        """What a row changed, and where. `brief` does not compare a large change word by word.

        O(the row's versions).
        """
        from editor.recall.summaries import summarise

        return summarise(self._forks.versions, key_of(row.entry.id), key_of(row.oldest), brief=brief)

    def wordings(self, line: int, *, half_typed: bool = False) -> "list[Passage]":
        """Every distinct text of the paragraph at a line, on every fork, newest first.

        O(versions that touched it, or the paragraphs that it came from).
        """
        from editor.recall.wordings import wordings

        self._forks.commit_all()
        return [
            each for each in wordings(self._forks, self.buffer, line) if half_typed or not each.half_typed
        ]

    def origins(self, wordings: "Sequence[Passage]") -> "Origins":
        """Tells which of these wordings each was made from. O(wordings) to make."""
        from editor.recall.origins import Origins

        return Origins(self._versions, wordings)

    def search(
        self, words: str, *, deleted: bool = False, progress: Progress | None = None
    ) -> "list[Passage]":
        """Paragraphs that have ever held the words, in any case and spacing; or only those that lost them.

        O(history).
        """
        scan, found = self.scan(words, deleted=deleted), []
        for each in scan:
            if each is not None:
                found.append(each)
            if progress:
                progress(scan.share_done)
        return found

    def scan(self, words: str, *, deleted: bool = False, brief: bool = False) -> "Scan":
        """`search`, lazily. None is a chance to pause. `brief` drops near-repeats of a sentence.

        O(history) in all.
        """
        from editor.recall.search import search

        require_str(words, "the words to find")
        self._forks.commit_all()
        return search(self._forks, words, self.view(self.buffer.head) if deleted else None, brief)

    def place_passage(self, passage: "Passage", line: int | None = None) -> tuple[Lines, Lines]:
        """The `lines` and `onto` with which `splice` brings a passage back.

        It replaces the paragraph at `line`; without one, its own later wording, or else goes where it stood.
        O(text) at worst.
        """
        from editor.recall.passages import place_passage

        return place_passage(self.view(passage.version), passage, self.buffer, line, self.markup)

    def compare(self, old: str, new: str | None = None) -> "list[Difference]":
        """How two versions differ, a paragraph at a time.

        About O(text); a big text costs only what differs.
        """
        return finish(self.steps.compare(old, new))

    def take(self, difference: "Difference") -> str:
        """Splice one difference into the current buffer, which must be one of the two versions compared.

        Returns the new version's id. It compares the two again, in about O(text).
        """
        return finish(self.steps.take(difference))

    def conflicts(self, rev: str) -> "list[Conflict]":
        """What merging `rev` into the current buffer would leave to be settled.

        About O(text + versions since they parted).
        """
        return finish(self.steps.conflicts(rev))

    def merge(self, rev: str, choices: "Sequence[Choice]" = ()) -> str:
        """Merge `rev` into the current buffer as a version with two parents, and return the head's id.

        Each conflict needs a choice: "mine", "theirs", "both" or ("edit", text). Without them, MergeConflicts
        is raised. If `rev` has nothing new, no version is made. About O(text + versions since they parted).
        """
        return finish(self.steps.merge(rev, choices))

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

    def _origin(self, other: "Document | None") -> "DocumentPast":
        if not isinstance(other, DocumentPast | None):
            raise TypeError(f"other must be an open Document, not {type(other).__name__}")
        return other or self
