"""The rows of the chapter list: each chapter, and the sections of those that are unfolded."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.errors import PlaitError

if TYPE_CHECKING:
    from editor.types import Chapter
    from editor.ui.book.desk import Desk

_MOST_LINES = 50_000
"""A longer chapter's sections are left to the outline, which shows its progress."""


class ContentsLine(NamedTuple):
    """A chapter, or one of its sections."""

    chapter_index: int
    title: str
    words: int | None
    depth: int = 0
    line: int | None = None
    """Where a section begins."""


class Contents:
    """The chapter in the tab is unfolded unless it was folded, and the others are folded unless unfolded."""

    def __init__(self, desk: "Desk") -> None:
        self._desk = desk
        self._unfolded: dict[str, bool] = {}
        self._sections: dict[str, tuple[Hashable, list[ContentsLine]]] = {}
        self._rows: tuple[object, list[ContentsLine]] = None, []

    @property
    def rows(self) -> list[ContentsLine]:
        """With the sections as last `read`. O(chapters) after a change, and otherwise O(1)."""
        chapters = self._desk.chapters
        if self._rows[0] is not chapters:
            rows = []
            for index, chapter in enumerate(chapters):
                rows.append(ContentsLine(index, chapter.title, chapter.words))
                if chapter.path in self._sections and self.is_unfolded(index):
                    rows += [each._replace(chapter_index=index) for each in self._sections[chapter.path][1]]
            self._rows = chapters, rows
        return self._rows[1]

    def row_of(self, chapter_index: int) -> int:
        return next((at for at, each in enumerate(self.rows) if each.chapter_index == chapter_index), 0)

    def is_unfolded(self, index: int) -> bool:
        return self._unfolded.get(self._desk.chapters[index].path, index == self._desk.index)

    def unfold(self, index: int, is_unfolded: bool) -> None:
        self._unfolded[self._desk.chapters[index].path] = is_unfolded
        self._rows = None, []
        self.read()

    def read(self) -> bool:
        """Find the sections of the unfolded chapters that have changed. Returns whether there were any."""
        desk, has_read = self._desk, False
        wanted = {path for path, is_unfolded in self._unfolded.items() if is_unfolded}
        shown = [at for at, each in enumerate(desk.chapters) if each.path in wanted] if wanted else []
        for index in {*shown, desk.index} if desk.chapters else ():
            chapter = desk.chapters[index]
            buffer = desk.tab.buffer
            stamp = (buffer, buffer.change_count) if index == desk.index else chapter.version
            if chapter.path not in self._sections or self._sections[chapter.path][0] != stamp:
                self._sections[chapter.path], has_read = (stamp, self._sections_of(chapter)), True
        if has_read:
            desk.relist()
        return has_read

    def _sections_of(self, chapter: "Chapter") -> list[ContentsLine]:
        try:
            return sections_in(self._desk.book.document(chapter.path))
        except PlaitError:  # going to the chapter says why
            return []


def sections_in(document: Document) -> list[ContentsLine]:
    """Without the first heading, which is the chapter's title."""
    buffer = document.buffer
    sections = document.sections()[1:] if buffer.line_count <= _MOST_LINES else []
    outermost = min((each.level for each in sections), default=0)
    return [
        ContentsLine(
            0,
            each.title,
            buffer.words_between((each.first_line, 0), min((each.stop_line, 0), buffer.end)),
            each.level - outermost + 1,
            each.first_line,
        )
        for each in sections
    ]
