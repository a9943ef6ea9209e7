"""The members of `Document` that edit, read and count its text."""

from functools import cached_property
from typing import TYPE_CHECKING

from editor.document.file import DocumentFile
from editor.errors import require_str
from editor.markup.outline import outline_of
from editor.markup.sections import Section
from editor.rope.text import Text
from editor.steps import Progress, finish, until_known
from editor.store.records import id_of
from editor.text.encodings import Encoding
from editor.text.lines import Position

if TYPE_CHECKING:
    from editor.goals import Goal, Workday
    from editor.spelling import Misspelling
    from editor.spelling.speller import Speller


class DocumentText(DocumentFile):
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
