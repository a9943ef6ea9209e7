"""The rows of the history that have been read so far, and what each of them changed."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from editor.document import Document
from editor.errors import HistoryError
from editor.steps import Steps
from editor.types import Entry, Filter, Row, Summary

if TYPE_CHECKING:
    from editor.book import Book
    from editor.types import ChapterChange

_DETAILS_KEPT = 500
_CHAPTERS_COUNTED = 8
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


_details: "WeakKeyDictionary[Book | Document, dict[tuple[str, str, str], Detail]]" = WeakKeyDictionary()
"""By a row's newest and oldest versions, and the markup. They outlast the panel."""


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
        syntax = self.document.syntax if isinstance(self.document, Document) else ""
        key, entry = (row.entry.id, row.oldest, syntax), row.entry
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
