"""An open book's one tab, which shows a chapter at a time, and what the screen knows of the others."""

from collections.abc import Hashable
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from editor.book import Book
from editor.document import Document
from editor.errors import BadRequest, CannotOpen, PlaitError
from editor.steps import Steps
from editor.ui.book.panel import ChapterPanel
from editor.ui.tabs import Tab, remember_tabs
from editor.ui.view.viewport import Place

if TYPE_CHECKING:
    from editor.types import Chapter
    from editor.ui.app import PlaitApp

_READERS_KEPT = 4
_PROGRESS_EVERY_S = 0.1
_SURVEY_EVERY_S = 10.0
_SURVEY_SLICE_S = 0.008


class Desk:
    """The book follows the folder, and the tab follows the book: call `follow` after changing it."""

    def __init__(self, book: Book) -> None:
        self.book, self.editing = book, book.steps.editing()
        self.chapters: list[Chapter] = book.chapters()
        """As last listed. The chapter in the tab may have been typed in since."""
        self.index = 0
        """Of the chapter in the tab."""
        self.unsaved_elsewhere = 0
        """How many of the other chapters have work that is not in their files."""
        self._other_words: int | None = None
        self._readers: dict[str, Document] = {}
        self._listed_state: Hashable = None
        self._survey: Steps[object] | None = None
        self._surveyed_s = -_SURVEY_EVERY_S
        left = book.view_state.get("chapter")
        self.tab = self._tab_near(next((at for at, each in enumerate(self.chapters) if each.id == left), 0))
        self.panel = None if book.view_state.get("hides_chapters") else ChapterPanel(self)
        """The list of chapters, while it is open."""
        self.relist()

    @property
    def chapter(self) -> str | None:
        """The id of the chapter in the tab; None if the book has no chapters."""
        return self.editing.id_of(self.tab.document)

    @property
    def words(self) -> int | None:
        """Of the whole book, or None until all of it has been counted. O(1) beside the tab's own count."""
        own = self.tab.buffer.word_count()
        return None if own is None or self._other_words is None else own + self._other_words

    def chapter_at(self, path: Path) -> str | None:
        """The chapter that a file is."""
        real, folder = path.resolve(), self.book.folder
        name = real.relative_to(folder).as_posix() if real.is_relative_to(folder) else None
        return name if name in self.book.paths() else None

    def has(self, chapter: str) -> bool:
        return any(chapter in (each.id, each.path) for each in self.chapters)

    def relist(self) -> None:
        """O(chapters), and none is opened."""
        self.chapters, self._listed_state, own = self.book.chapters(), self.editing.state, self.chapter
        self.index = next((at for at, each in enumerate(self.chapters) if own == each.id), self.index)
        counts = [each.words for each in self.chapters if own is None or each.id != own]
        shown = self.chapters[self.index].path if self.index < len(self.chapters) else None
        self.unsaved_elsewhere = len(set(self.book.unsaved()) - {shown})
        self._other_words = None if None in counts else sum(filter(None, counts))

    # The tab

    def turn_to(self, chapter: str) -> None:
        """Put another chapter in the tab. The app must then be told: see `go_to`."""
        if (document := self.book.document(chapter, keep=True)) is not self.tab.document:
            self._put_away()
            self.tab = Tab(document, document.buffer, self)
        self.relist()

    def go_to(self, app: "PlaitApp", chapter: str) -> None:
        """Show a present chapter, by id or path, where it was left."""
        self.follow(app)
        old = self.tab
        self.turn_to(chapter)
        self._hand_over(app, old)
        app.switch_to(self.tab)

    def follow(self, app: "PlaitApp") -> bool:
        """Bring the tab and the list level with the book. Returns whether anything changed; if not, O(1)."""
        old, book = self.tab, self.book
        is_held = book.holds(old.document)
        if self._listed_state == self.editing.state and (
            old.document.buffer is old.buffer if is_held else not self.chapters
        ):
            return False
        self.relist()
        if self._other_words is None:
            self._surveyed_s = -_SURVEY_EVERY_S
        if not is_held or not self.has(self.chapter or ""):
            if self.chapters or old.document.path:
                self._put_away()
                self.tab = self._tab_near(self.index)
                if old.document.path:
                    app.tell(f"{old.file_name} is no longer in the book. Its text is in the book's history.")
        elif old.document.buffer is not old.buffer:
            remember_tabs(old.document, [old])
            self.tab = Tab(old.document, old.document.buffer, self)
            self.tab.place = Place(old.cursor, old.place.top)
        if self.tab is not old:
            self.relist()
            self._hand_over(app, old)
        return True

    def _tab_near(self, index: int) -> Tab:
        """The nearest chapter that can be opened, or else a blank page."""
        for at in sorted(range(len(self.chapters)), key=lambda at: abs(at - index)):
            with suppress(CannotOpen):  # the book says which files it passes over
                document = self.book.document(self.chapters[at].path, keep=True)
                return Tab(document, document.buffer, self)
        document = Document.open(None, history=False)
        return Tab(document, document.buffer, self)

    def _put_away(self) -> None:
        document = self.tab.document
        if self.book.holds(document):
            self.tab.buffer.commit()
            remember_tabs(document, [self.tab])
            self.book.release(document)

    def _hand_over(self, app: "PlaitApp", old: Tab) -> None:
        if self.tab is old:
            return
        app.tabs[app.tabs.index(old)] = self.tab
        if old.document.path is None and old.buffer.end != (0, 0):  # the blank page was written on
            old.desk = None
            app.tabs.append(old)
        elif old.document.path is None:
            old.document.close()
        if app.tab is old:
            app.switch_to(self.tab)

    def showing_progress(self, app: "PlaitApp", title: str) -> AbstractContextManager[None]:
        """Around a change to many files, during which the screen can do nothing else."""
        shown_s = monotonic()

        def show(share: float) -> None:
            nonlocal shown_s
            if monotonic() - shown_s > _PROGRESS_EVERY_S:
                app.status_line.announce(f"{title}… {share:.0%}", is_slow=True)
                shown_s = monotonic()

        return self.book.steps.watched(show)

    # The past

    def holder_of(self, chapter: str, version: str) -> Document:
        """A document in which to read a version of any chapter. It lasts until a few others are asked for."""
        if chapter == self.chapter:
            return self.tab.document
        if reader := self._readers.pop(chapter, None):
            try:
                reader.resolve(version)
            except BadRequest:  # it was copied before that version was written
                reader.close()
                reader = None
        self._readers[chapter] = reader or self.editing.reader(chapter)
        if len(self._readers) > _READERS_KEPT:
            self._readers.pop(next(iter(self._readers))).close()
        return self._readers[chapter]

    # Between keys

    def survey(self) -> bool:
        """Spend a moment on taking in the folder and counting words. Returns whether more is to be done."""
        if self._survey is None:
            if monotonic() - self._surveyed_s < _SURVEY_EVERY_S:
                return False
            self._survey = self.book.steps.measure()
        deadline_s = monotonic() + _SURVEY_SLICE_S
        try:
            for _ in self._survey:
                if monotonic() > deadline_s:
                    return True
        except PlaitError:
            self._survey, self._surveyed_s = None, monotonic()
            raise
        self._survey, self._surveyed_s, self._listed_state = None, monotonic(), None
        return False

    def remember(self) -> None:
        state = {**self.book.view_state, "chapter": self.chapter, "hides_chapters": self.panel is None}
        if state != self.book.view_state:
            self.book.view_state = state

    def set_aside(self) -> None:
        """`Document.set_aside` for every chapter."""
        for path in self.book.unsaved():
            self.book.document(path).set_aside()

    def flush(self) -> None:
        self.tab.document.flush()
        self.editing.flush()

    def close(self) -> None:
        self._survey = None
        try:
            self.book.close()
        finally:
            for document in (*self._readers.values(), self.tab.document):
                document.close()


def open_book(app: "PlaitApp", folder: Path) -> None:
    """Go to the tab of the book in a real folder, making one if there is none."""
    if desk := next((each for each in app.desks if each.book.folder == folder), None):
        app.switch_to(desk.tab)
        return
    if app.wants_history is False:
        raise BadRequest("A book always keeps a history, and plait was started without one.")
    chapters = set(Book.paths_in(folder))
    if not chapters:
        raise BadRequest("That folder has no chapters.")
    for tab in app.tabs:
        if tab.document.path and tab.document.path.resolve() in chapters:
            raise BadRequest(f"Close {tab.file_name} first, since it is one of the book's chapters.")
    with ExitStack() as opened:
        desk = Desk(opened.enter_context(Book.open(folder)))
        opened.pop_all()
    if desk.panel:
        app.dock(desk.panel, "left")
    app.add_tab(desk.tab)
