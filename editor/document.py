"""The one front door, for the screen, the command line and other programs."""

import os
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from editor.buffer.buffer import Buffer
from editor.buffer.forks import Fork, Forks
from editor.buffer.revisions import resolve
from editor.disk import catalog, files
from editor.errors import BadRequest, CannotSave, HistoryError, PlaitError, require_str
from editor.file import ownership
from editor.file.fork_change import ForkChange
from editor.file.notice import Notice
from editor.file.open_file import OpenFile
from editor.history.rewrite import Rewrite
from editor.history.splice.plan import plan_splice, require_room
from editor.markup.markup import Markup
from editor.markup.outline import outline_of
from editor.markup.sections import Section, choose_section
from editor.rope.rope import Borrowed
from editor.rope.text import Text
from editor.steps import Progress, finish, until_known
from editor.store.records import Change, id_of, key_of
from editor.store.sync_notes import remote_of, unlink
from editor.text.encodings import Encoding
from editor.text.lines import Lines, Position

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from editor.comments import Comment
    from editor.comments.threads import Threads
    from editor.document_steps import DocumentSteps
    from editor.exchange import Imported
    from editor.exchange.drafts import Received, Sent
    from editor.file.outside_merger import Clash
    from editor.file.read_ahead import ReadAhead
    from editor.goals import Goal, Workday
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
    from editor.repair.histories import Attached, History
    from editor.review.review import Review
    from editor.spelling import Misspelling
    from editor.spelling.speller import Speller
    from editor.sync import Errands, Synced


class Document:
    """A file and every version of it. Open one with `Document.open`.

    Lines, columns and paragraphs count from 0 and ranges are half-open. `at` takes any REV; without it, the
    current buffer is meant. A request that cannot be met raises a PlaitError and changes nothing.

    In the costs, n is the number of paragraphs and "labels" the number of forks and names. They leave out
    finding a REV (see `resolve`) and the first visit to a version, which replays its changes since the
    nearest checkpoint. Properties take constant time.
    """

    def __init__(self, file: OpenFile) -> None:
        self._open = file
        self._versions = self._open.versions
        self._open.take_in_rescued()

    # The file

    @classmethod
    def open(
        cls, path: str | os.PathLike[str] | None, *, history: bool | None = None, encoding: str | None = None
    ) -> Self:
        """Open a file, which need not exist yet, or with None an unnamed buffer. O(text).

        An outside edit becomes a version. `history=False` writes no history; commit messages and secrets
        get none without `history=True`. Raises CannotOpen for what is not a text file. A history that
        fails does not stop the opening: see `history_error`.
        """
        return cls(OpenFile(None if path is None else Path(os.path.abspath(path)), history, encoding))

    @staticmethod
    def has_history(path: str | os.PathLike[str]) -> bool:
        """Whether plait has seen a file at this path, even one that is gone. No history is started.

        O(1) unless the file has changed or gone; then the folders near it are listed.
        """
        return ownership.known(Path(path)) is not None

    @staticmethod
    def recent_paths(most: int) -> list[Path]:
        """The files whose histories were used last, latest first."""
        return catalog.recent_paths(most)

    def __enter__(self) -> Self:
        self._open.require_open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def buffer(self) -> Buffer:
        """The current buffer: the live text of the fork that was opened last."""
        return self._open.buffer

    @property
    def path(self) -> Path | None:
        """The file, or None for an unnamed buffer."""
        return self._open.path

    @property
    def syntax(self) -> str:
        """The name of the markup, which the file's name decides."""
        return self.markup.name

    @property
    def markup(self) -> Markup[Any]:
        """What reads that markup. Internal."""
        return self._versions.markup

    @property
    def author(self) -> str:
        """The name that new versions record: the config's `author`, else git's, else the login name.

        Set it to record someone else's work.
        """
        return self._versions.author

    @author.setter
    def author(self, name: str) -> None:
        require_str(name, "an author")
        self._forks.commit_all()
        self._versions.author = name

    @property
    def read_only(self) -> bool:
        """Whether the file exists and may not be written."""
        return self._open.read_only

    @property
    def history_error(self) -> HistoryError | None:
        """Why the history is not reaching the disk, if it should be."""
        return self._open.history_error

    @property
    def keeps_history(self) -> bool:
        """Whether work that is not saved will be there on reopening."""
        return self._open.keeps_history

    @property
    def history_id(self) -> str | None:
        """Its id among `histories`; None if no history is on disk."""
        return self._open.history_id

    @property
    def likely_history(self) -> str | None:
        """The id of a lost file's history that may be this file's, on too little evidence. See `attach`."""
        return self._open.likely_history

    @property
    def file_fork(self) -> str | None:
        """The fork that the file holds; None if there is no file."""
        return self._open.file_fork

    @property
    def file_buffer(self) -> Buffer:
        """The buffer of the fork that was last read from the file or saved to it. Internal."""
        return self._forks.open(self._open.tracked.agreed.fork)

    @property
    def clash(self) -> "Clash | None":
        """The outside edit that `poll(merge=True)` could not merge. Give its `version` to `merge`."""
        return self._open.outside.clash

    @property
    def view_state(self) -> dict[str, Any]:
        """JSON that the screen keeps with the history: cursors and tabs."""
        return self._open.view_state

    @view_state.setter
    def view_state(self, state: dict[str, Any]) -> None:
        self._open.view_state = state

    def require_writable_history(self) -> None:
        """Raise HistoryError unless the history takes a write now, which only trying one can show.

        O(unwritten work).
        """
        self._open.require_writable_history()

    def is_saved(self, buffer: Buffer | None = None) -> bool:
        """Whether the file holds exactly this buffer's text. O(1)."""
        return self._open.is_saved(buffer)

    def has_unsaved_work(self, buffer: Buffer | None = None) -> bool:
        """Whether to ask before leaving. Forks that the file does not hold are just kept, if possible.

        O(1).
        """
        return self._open.has_unsaved_work(buffer)

    def save(self, *, overwrite: bool = False, merge: bool = False) -> None:
        """Make the file hold the current buffer, atomically and synced.

        Raises FileChanged, unless `overwrite`, over an outside edit that the buffer has not merged; that text
        is in the history either way. `merge` first merges it as `poll` would. Raises ReadOnlyFile,
        CannotEncode or CannotSave with the file untouched. O(text).
        """
        self._open.save(overwrite=overwrite, merge=merge)

    def save_as(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write another file and carry on there, with a copy of the history. FileChanged if it exists.

        O(text + history).
        """
        self._open.save_as(path, overwrite=overwrite)

    def reopen(self, encoding: str) -> None:
        """Read the file again in another encoding, as a new version. O(text)."""
        self._open.reopen(encoding)

    def set_aside(self) -> None:
        """Take the file's fork back to the saved text. The unsaved work stays in the history. O(1)."""
        self._open.set_aside()

    def resume_waiting_edit(self) -> None:
        """Just after opening: if an outside edit was left unmerged, go back to the work that it met. O(1).

        Internal.
        """
        self._open.resume_waiting_edit()

    def poll(self, *, merge: bool = False) -> list[Notice]:
        """Call four times a second: it sends typing to the disk, notices outside edits, and returns news.

        With `merge`, an outside edit that meets unsaved work is merged into it, as one undo step, once it has
        stood from one poll to the next. If that is not clean, nothing changes and `clash` says so.

        Each notice is a string with a `kind`, "warning" or "routine". It costs one look at the file's size
        and times, and O(text) if the file has changed.
        """
        return self._open.poll(merge=merge)

    def flush(self) -> None:
        """Seal and write everything now.

        If the history cannot take unsaved work, that goes to a rescue file, which the HistoryError names.
        O(unwritten work).
        """
        self._open.flush()

    def close(self) -> None:
        """Flush the history and let go of it. The file is not saved. Further use raises BadRequest.

        O(unwritten work), and O(text) to read unsaved work back.
        """
        self._open.close()

    def changing(self, fork: str | None = None) -> ForkChange:
        """A context in which to change a fork, by default the current one, which it makes current.

        If the file held the fork, it is saved on leaving; and if that fails, the fork goes back. O(text) if
        it saves.
        """
        return ForkChange(self._open, fork)

    def require_savable(self, text: Text, encoding: Encoding) -> None:
        """Raise now if a read-only file, a letter of `text` or the history would stop a save. O(text).

        Internal.
        """
        self._open.require_savable(text, encoding)

    @staticmethod
    def turn(path: str | os.PathLike[str]) -> AbstractContextManager[None]:
        """A context that waits for other commands on this file to leave theirs. Enter it before opening.

        Internal.
        """
        return catalog.command_turn(os.fspath(path))

    # Text, versions and forks

    def edit(self, start: Position, end: Position, text: str) -> Position:
        """Replace start..end, each (line, column) in code points. Returns where the new text ends.

        O(line) near the last edit and O(log n) elsewhere, plus the text put in and taken out.
        """
        if self._open.is_closed or type(text) is not str:  # tested here, as calls cost on the typing path
            self._open.require_open()
            require_str(text, "the text")
        return self._open.current.edit(start, end, text)

    def commit(self) -> str:
        """Seal pending edits as one version and return its id; with none pending, the latest id.

        O(log n) plus the paragraphs edited.
        """
        return self.buffer.commit()

    def undo(self) -> Position | None:
        """Step back. Returns where the text changed, or None if there is nothing to undo.

        O(versions in the step).
        """
        return self.buffer.undo()

    def redo(self) -> Position | None:
        """Step forward again. Returns where the text changed, or None if there is nothing to redo.

        O(versions undone) the first time, and then O(versions in the step).
        """
        return self.buffer.redo()

    def resolve(self, rev: str) -> str:
        """The id of the version that a REV means.

        O(1) for a name or a whole id, O(versions) for a prefix, and O(steps back) for `~N` or a time.
        """
        return id_of(self._key(rev))

    def view(self, at: str | None = None) -> Text:
        """A version, or the live buffer, to read by line and paragraph. O(1)."""
        return self.buffer if at is None else self._versions.text(self._key(at))

    def text(self, at: str | None = None) -> str:
        """The whole text, with its line ends as they are. O(text)."""
        return self.view(at).text()

    def lines(self, start: int, stop: int, at: str | None = None) -> list[str]:
        """Lines start..stop without their ends; fewer if the text ends sooner. O(log n) plus the answer."""
        return self.view(at).lines(start, stop)

    def encoding(self, at: str | None = None) -> Encoding:
        """The encoding in which a version is saved. O(1)."""
        return self.buffer.encoding if at is None else self._versions[self._key(at)].encoding

    def sections(self, at: str | None = None) -> list[Section]:
        """Every heading with the lines below it, in order. O(text)."""
        text = self.view(at)
        return finish(outline_of(text.iter_lines(), text.line_count, self.markup))

    def count(self, at: str | None = None) -> int:
        """The words as they read, without markup or comments. O(text) at first, then O(what has changed)."""
        text = self.view(at)
        return finish(until_known(lambda: text.tally_before(text.piece_count), 1)).words

    def spell(
        self, *, language: str | None = None, suggest: bool = True, progress: Progress | None = None
    ) -> "list[Misspelling]":
        """The misspelt words of the prose, in order. O(text), and a search for each word to `suggest` for."""
        source = self.path.name if self.path else "", self.markup, list(self.buffer.iter_lines())
        return finish(self.speller.misspellings([source], language, suggest), progress)

    @cached_property
    def speller(self) -> "Speller":
        """Its language and its lists of words. Internal."""
        from editor.spelling.speller import Speller

        return Speller(self)

    def progress(self) -> "list[Workday]":
        """The words that `author` added and removed on each local day, and the total, newest first.

        O(versions) the first time ever, and then little more than what is new.
        """
        self._forks.commit_all()
        return finish(self.steps.ledger().days())

    @property
    def goal(self) -> "Goal":
        """The daily goal and the target: as set here, which is kept in the history, or else the config's."""
        from editor.workdays.stored_goal import goal_of

        return goal_of(self._forks.versions.store, self.path)

    @goal.setter
    def goal(self, goal: "Goal") -> None:
        from editor.workdays.stored_goal import set_goal

        set_goal(self._forks.versions.store, self.path, goal)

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

    def send(
        self,
        out: str | os.PathLike[str],
        *,
        at: str | None = None,
        since: str | None = None,
        comments: bool = True,
    ) -> "Sent":
        """Write a version as a .docx, an .html page or a plain copy, by `out`'s suffix, and name the version.

        `since` marks what has changed from that version. A .docx has the comments, unless `comments` is
        False. A file at `out` is replaced only if it is as this wrote it. About O(text).
        """
        from editor.exchange.drafts.history import DraftHistory
        from editor.exchange.drafts.send import send

        old = None if since is None else self._key(since)
        return send(DraftHistory(self._forks, self.path), self._key(at), old, Path(out), comments)

    def receive(
        self,
        returned: str | os.PathLike[str],
        *,
        base: str | None = None,
        fork: str | None = None,
        author: str = "",
    ) -> "Received":
        """Make a fork of a returned .docx or plain copy, from the version that it began from.

        `author` names whoever made the edits that were not tracked.
        The file and the current buffer are left alone, and a second time nothing changes. Raises CannotOpen
        for what is damaged or unrelated. About O(text) for each author, and for each version tried as base.
        """
        from editor.exchange.drafts.history import DraftHistory
        from editor.exchange.drafts.receive import receive

        self.commit()
        key = None if base is None else self._key(base)
        return receive(DraftHistory(self._forks, self.path), Path(returned), key, fork, author)

    def review(self, rev: str) -> "Review":
        """The changes that merging `rev` would make, to decide one by one. A merge for each author."""
        return finish(self.steps.review(rev))

    def comments(self, at: str | None = None) -> "list[Comment]":
        """Every comment with its replies, in the text's order. O(text) for each version commented on."""
        return finish(self.steps.comments(at))

    def add_comment(self, start: Position, end: Position, text: str) -> str:
        """Comment on start..end of the current buffer, and return the comment's id. O(text)."""
        return self._threads.add(self._key(None), start, end, text)

    def answer_comment(self, comment_id: str, text: str) -> None:
        """Add a reply. O(replies in the history)."""
        self._threads.reply(comment_id, text)

    def resolve_comment(self, comment_id: str, resolved: bool = True) -> None:
        """Mark a comment as dealt with, or open it again. O(1)."""
        self._threads.resolve(comment_id, resolved)

    def export_bundle(self, bundle: str | os.PathLike[str], *, progress: Progress | None = None) -> int:
        """Write the whole history as one portable file. Returns the number of versions. O(history)."""
        from editor.exchange.bundle.transfer import export_bundle

        return finish(export_bundle(self._forks, self._open.tracked, Path(bundle)), progress)

    def import_bundle(
        self, bundle: str | os.PathLike[str], *, progress: Progress | None = None
    ) -> "Imported":
        """Unite a bundle's history with this one. Work done on both sides appears as two forks. O(bundle)."""
        from editor.exchange.bundle.transfer import import_bundle

        return finish(import_bundle(self._forks, self._open.tracked, bundle), progress)

    @staticmethod
    def require_importable(
        path: str | os.PathLike[str], bundle: str | os.PathLike[str], *, progress: Progress | None = None
    ) -> os.PathLike[str]:
        """Raise if a new file cannot be made from the bundle, so that it is not given an empty history.

        Internal. What it returns stands for the bundle, and spares `import_bundle` verifying it again.
        """
        from editor.exchange.bundle.transfer import read_verified

        if not files.is_writable(Path(path)) or not Path(path).parent.is_dir():
            raise CannotSave(f"cannot make '{path}': its folder is missing or read-only")
        return finish(read_verified(Path(bundle)), progress)

    def sync(
        self,
        remote: str | os.PathLike[str] | None = None,
        *,
        name: str | None = None,
        tell_later: bool = False,
    ) -> "Synced":
        """Exchange all that is new with a folder or a git repository, which is remembered. O(what is new).

        `name` is what the file is called there, by default its own name. Once a remote has been reached,
        being offline is no error. Buffers follow their forks, but if another machine has forgotten a string,
        the document is opened afresh and earlier buffers are stale. With `tell_later`, the next sync repeats
        this one's warnings.
        """
        from editor.sync.level import Glance, glance, is_file_sent

        is_sent = remote is None and name is None and is_file_sent(self._open)
        done, listing = glance(self._versions.store) if is_sent else Glance()
        if done:
            return done
        from editor.sync.file_replica import FileReplica
        from editor.sync.session import sync

        return sync(
            lambda: FileReplica(self._open), self._closed_meanwhile, remote, name, tell_later, listing
        )

    @property
    def remote(self) -> str | None:
        """What `sync` was last given. For a chapter, see `Book.remote`."""
        return remote_of(self._versions.store)

    def stop_syncing(self) -> None:
        """Forget the remote. Its files stay, and so does the history here. O(1)."""
        unlink(self._versions.store)

    @property
    def synced_path(self) -> Path | None:
        """The file if it has a remote, or else the folder of its book if that has. Internal."""
        from editor.shape.membership import synced_folder

        return self.path if self.remote else synced_folder(self._forks)

    def sync_errands(self) -> "Errands[Synced]":
        """`sync`, for a screen that must not wait for the remote. Internal."""
        from editor.sync.file_replica import FileReplica
        from editor.sync.session import errands

        return errands(FileReplica(self._open))

    def git_import(self, *, progress: Progress | None = None) -> "Imported":
        """Bring in the file's git history, or what is new in it since last time.

        O(commits), and O(text) for each new one.
        """
        from editor.exchange.git.importer import git_import

        return finish(git_import(self._forks, self._open.tracked), progress)

    def git_export(self, repository: str | os.PathLike[str]) -> list[str]:
        """Write forks as new branches of a git repository, and return the branches' names.

        O(history), and O(text) for each commit made.
        """
        from editor.exchange.git.exporter import git_export

        return git_export(self._forks, self._open.tracked, Path(repository))

    @staticmethod
    def histories(*, holding: str | None = None) -> "list[History]":
        """Every history, with a file or without. O(their number).

        With `holding`, those that have that string or cannot be read. O(all that they hold).
        """
        from editor.repair.histories import histories

        if holding is not None:
            require_str(holding, "the text to look for")
        return histories(holding)

    @staticmethod
    def attach(path: str | os.PathLike[str], history_id: str) -> "Attached":
        """Give a closed file the closed history with this id, or id prefix. The one that it had is kept.

        O(text).
        """
        from editor.repair.histories import attach

        require_str(history_id, "a history's id")
        return attach(Path(os.path.abspath(path)), history_id)

    @staticmethod
    def history_to_forget(path: str | os.PathLike[str], text: str | None = None) -> "History | None":
        """The history that `forget` would erase, or erase `text` from. It raises as that would.

        O(1) unless the file has changed or gone; then the folders near it are listed.
        """
        from editor.repair.forget import history_to_forget

        return history_to_forget(os.fspath(path), text)

    @staticmethod
    def check(path: str | os.PathLike[str], *, progress: Progress | None = None) -> "CheckReport":
        """Verify a closed document's history. A damaged one is kept aside, and what is sound is salvaged.

        O(history). If `progress` raises, all is left as it was.
        """
        from editor.repair.check import check

        return finish(check(Path(os.path.abspath(path))), progress)

    @staticmethod
    def forget(
        path: str | os.PathLike[str], text: str | None = None, *, progress: Progress | None = None
    ) -> "Forgotten":
        """Erase a closed document's history, or one string from every version and from the file.

        `path` may be a history's id. BadRequest if only a likeness of texts says whose history it is.
        Other histories are not touched: `histories(holding=text)` finds them. A file that has a remote is
        synced before and after a string is erased.

        O(history) for a string.
        """
        from editor.repair.forget import forget

        if text is not None:
            require_str(text, "the text to forget")
        if text:
            Document._sync_if_linked(path)  # what waits at the remote could not be read afterwards
        forgotten = finish(forget(os.fspath(path), text), progress)
        is_erased = forgotten.at_remote and Document._sync_if_linked(path)
        return forgotten._with_remote("erased") if is_erased else forgotten

    @staticmethod
    def _sync_if_linked(path: str | os.PathLike[str]) -> bool:
        """Whether the file has a remote, and is now level with all that is there."""
        from editor.sync.session import has_link

        card = ownership.find(Path(os.path.abspath(path)), adopt=False).card
        if card and has_link(card.database):
            with suppress(PlaitError), Document.open(path, history=True) as document:
                return document.sync(tell_later=True).is_complete
        return False

    @contextmanager
    def _closed_meanwhile(self) -> "Iterator[None]":
        path, fork = self.path, self.buffer.fork
        self.close()
        try:
            yield
        finally:
            self._open = OpenFile(path, True)
            self._versions = self._open.versions
            with suppress(BadRequest):
                self.open_fork(fork)

    @property
    def read_ahead(self) -> "ReadAhead":
        """What spares `poll` the long part of a big file's outside edit, for a screen. Internal."""
        return self._open.tracked.ahead

    @property
    def steps(self) -> "DocumentSteps":
        """The long requests as generators, for a screen that shows progress. Internal."""
        from editor.document_steps import DocumentSteps

        return DocumentSteps(self._versions, self.buffer, self._key, self.markup)

    @property
    def _forks(self) -> Forks:
        return self._open.forks

    @property
    def _threads(self) -> "Threads":
        from editor.comments.threads import Threads

        return Threads(self._forks.versions)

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
