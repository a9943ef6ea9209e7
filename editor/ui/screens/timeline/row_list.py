"""The rows of the history that have been read so far, and what each of them changed."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from editor.document import Document
from editor.errors import HistoryError
from editor.steps import Steps
from editor.types import Entry, Filter, Row, Summary
from editor.ui.screens.timeline.gists import EDITION, Gist, gist_of, gist_of_beginning

if TYPE_CHECKING:
    from editor.book import Book
    from editor.types import ChapterChange

EVERYTHING = Filter(folds_saves=True)
_DETAILS_KEPT = 500
_CHAPTERS_COUNTED = 8
_GISTS_KEPT = 40
_GISTS_WORTH_KEEPING = 3
_MOST_TRIES = 50
UNREADABLE_GIST = Gist("", False, (), "cannot be read")
UNCHANGED = Summary(None, None, "", False, ((0, 0), (0, 0)), [], [], [])
UNREADABLE = Summary(None, None, "cannot be read", True, ((0, 0), (0, 0)), [], [], [])


class Detail(NamedTuple):
    summary: Summary
    source: Entry | None
    """The version that it took text from."""
    chapters: "Sequence[ChapterChange]" = ()
    """What a row of a book changed. The summary's words and places are the first's, its counts of all."""
    rewritten_count: int = 0
    """How many paragraphs were rewritten."""


class Telling(NamedTuple):
    """As much of a detail as the row itself shows."""

    gist: Gist
    source: Entry | None = None
    chapters: "Sequence[ChapterChange]" = ()


_gists: "WeakKeyDictionary[Document, dict[str, Gist]]" = WeakKeyDictionary()
"""Those that are kept beside the history, by `_name_of` their rows."""
_details: "WeakKeyDictionary[Book | Document, dict[str, Detail]]" = WeakKeyDictionary()
"""By `_name_of` their rows. They outlast the panel."""


class RowList:
    """Reads the timeline only as far as it is asked to."""

    def __init__(self, document: "Book | Document", only: Filter) -> None:
        self.document, self.only = document, only
        self.rows: list[Row] = []
        self.is_complete = False
        self._timeline = document.timeline(only)
        self._summaries = _details.setdefault(document, {})
        self._sources: dict[str, Entry] = {}

    def refold(self, index: int, only: Filter) -> None:
        """Read again from a row on, under a filter that unfolds otherwise there."""
        if only.paragraph_ids is not None:
            index = 0  # what belongs to a section is learnt on the way down
        self._timeline = self._timeline.refolded(self.rows[index], only)
        self.only, self.rows, self.is_complete = only, self.rows[:index], False

    def read_until(self, is_enough: Callable[[], bool]) -> Steps[None]:
        """Yields the share of the history read. It can be given up, and taken up again later."""
        while not self.is_complete and not is_enough():
            try:
                row = next(self._timeline)
            except StopIteration:
                self.is_complete = True
                return
            if row is not None:
                self.rows.append(row)
            yield self._timeline.share_read

    def read(self, count: int) -> Steps[None]:
        return self.read_until(lambda: len(self.rows) >= count)

    def find(self, is_wanted: Callable[[Row], bool]) -> Steps[int | None]:
        """The index of the first row that is wanted."""
        for index, row in enumerate(self.rows):
            if is_wanted(row):
                return index
        yield from self.read_until(lambda: bool(self.rows) and is_wanted(self.rows[-1]))
        return len(self.rows) - 1 if self.rows and is_wanted(self.rows[-1]) else None

    def detail(self, row: Row) -> Detail:
        """A document's summary is brief."""
        key, entry = self._name_of(row), row.entry
        source = entry.source or (entry.parents[1] if len(entry.parents) > 1 else None)
        try:
            if key not in self._summaries:
                if len(self._summaries) >= _DETAILS_KEPT:
                    del self._summaries[next(iter(self._summaries))]
                self._summaries[key] = (
                    _document_detail(self.document.summary(row, brief=True))
                    if isinstance(self.document, Document)
                    else _book_detail(self.document, row)
                )
            if source is not None and source not in self._sources:
                self._sources[source] = self.document.entry(source)
        except HistoryError:
            return Detail(UNREADABLE, None)
        return self._summaries[key]._replace(source=self._sources[source] if source else None)

    def telling(self, row: Row) -> Telling:
        """It reads no text if the row's gist was kept."""
        if gist := self._kept_gists().get(self._name_of(row)):
            return Telling(gist)
        summary, source, chapters, rewritten_count = self.detail(row)
        if summary is UNREADABLE:
            return Telling(UNREADABLE_GIST)
        if not row.entry.parents and not chapters:
            return Telling(gist_of_beginning(summary))
        return Telling(gist_of(summary, rewritten_count, may_quote=len(chapters) <= 1), source, chapters)

    def settle(self, row: Row) -> Iterator[None]:
        """Sum a row up until its summary is not rough, unless its gist was kept. Each try is one step."""
        name = self._name_of(row)
        for _ in range(0 if name in self._kept_gists() else _MOST_TRIES):
            if name in self._summaries and self._summaries[name].summary.is_rough:
                del self._summaries[name]
            is_rough = self.detail(row).summary.is_rough
            yield
            if not is_rough:
                return

    def keep_gists(self) -> None:
        """Store those of the first rows that are known exactly, in place of any others, if several are new.

        A gist can quote the text. So only typing has one kept, which nothing but `forget` takes out of a
        history; and a book has none, since a chapter's `forget` leaves the book's history alone.
        """
        if not isinstance(self.document, Document) or self.only != EVERYTHING:
            return
        kept = self._kept_gists()
        new = {
            name: self.telling(row).gist
            for row in self.rows[:_GISTS_KEPT]
            if row.entry.kind == "edit" and row.entry.parents and (name := self._name_of(row)) not in kept
            if name in self._summaries and not self._summaries[name].summary.is_rough
        }
        if len(new) >= _GISTS_WORTH_KEEPING:
            listed = {name: kept[name] for name in map(self._name_of, self.rows) if name in kept}
            _gists[self.document] = dict(islice((new | listed | kept).items(), _GISTS_KEPT))
            self._timeline.keep_notes(EDITION, _gists[self.document])

    def _kept_gists(self) -> dict[str, Gist]:
        if not isinstance(self.document, Document):
            return {}
        if self.document not in _gists:
            notes = self._timeline.kept_notes(EDITION)
            _gists[self.document] = {name: Gist(*fields) for name, fields in notes.items()}
        return _gists[self.document]

    def _name_of(self, row: Row) -> str:
        """Its newest and oldest versions, and the markup."""
        syntax = self.document.syntax if isinstance(self.document, Document) else ""
        return f"{row.entry.id} {row.oldest} {syntax}"

    def full_summary(self, row: Row) -> Summary:
        summary = self.detail(row).summary
        if isinstance(self.document, Document) and summary is not UNREADABLE:
            return self.document.summary(row)
        return summary


def _rewritten_count(*summaries: Summary) -> int:
    return sum(hunk.rewritten_count for summary in summaries for hunk in summary.hunks)


def _document_detail(summary: Summary) -> Detail:
    return Detail(summary, None, (), _rewritten_count(summary))


def _book_detail(book: "Book", row: Row) -> Detail:
    changes = book.changes(row)
    is_counted = len(changes) <= _CHAPTERS_COUNTED and row.entry.kind != "start"
    summaries = [
        book.steps.editing().summary(each) or UNCHANGED for each in changes[: None if is_counted else 1]
    ]
    if not is_counted or not changes:
        return Detail(
            next(iter(summaries), UNCHANGED)._replace(words_added=None, words_removed=None), None, changes
        )
    # A merge also makes a version of each chapter whose changes had all been spliced in before.
    felt = [
        pair
        for pair in zip(changes, summaries, strict=True)
        if pair[0].kinds != ("edited",) or pair[1].excerpt
    ]
    changes, summaries = ([*side] for side in zip(*felt, strict=True)) if felt else (changes, summaries)
    sizes = [(each.words_added or 0, each.words_removed or 0) for each in summaries]
    chief = max(range(len(changes)), key=lambda at: (sum(sizes[at]), changes[at].new_version is not None))
    added, removed = map(sum, zip(*sizes, strict=True))
    summary = summaries[chief]._replace(words_added=added, words_removed=removed)
    in_order = [changes[chief], *changes[:chief], *changes[chief + 1 :]]
    return Detail(summary, None, in_order, _rewritten_count(*summaries))
