"""What `Document` and `Book` take and return, for their callers. Each is imported on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from editor.books.changes import ChapterChange
    from editor.books.chapter_file import ChapterFile
    from editor.books.crossings import Crossing
    from editor.books.measures import Chapter
    from editor.books.merge.dispute import BookConflict
    from editor.books.recall import BookEntry, BookPassage
    from editor.books.repair import Checked
    from editor.books.replace import ChapterReplacements, Replacement
    from editor.buffer.buffer import Buffer
    from editor.buffer.forks import Fork
    from editor.comments import Comment, Reply
    from editor.exchange import Imported
    from editor.exchange.drafts import Received, Sent
    from editor.file.head_start import HeadStart
    from editor.file.notice import Notice
    from editor.file.outside_merger import Clash
    from editor.goals import Goal, Workday
    from editor.history.splice.counterparts import Counterparts
    from editor.recall.ages import Ages, DatedSentence
    from editor.recall.entries import Entry
    from editor.recall.hunks import Hunk
    from editor.recall.lanes import NODE, Cell
    from editor.recall.passages import Passage
    from editor.recall.search import Scan
    from editor.recall.summaries import Summary
    from editor.recall.timeline import Filter, Period, Row
    from editor.reconcile.compare import Difference
    from editor.reconcile.merge import Choice, Conflict
    from editor.repair.check import CheckReport
    from editor.repair.forget import Forgotten
    from editor.repair.histories import History
    from editor.review.proposal import Decision
    from editor.review.review import Review
    from editor.review.sheet import ProposedChange
    from editor.rope.text import Text
    from editor.spelling import Misspelling
    from editor.sync import Errands, Synced
    from editor.workdays.ledger import Ledger

__all__ = [
    "NODE",
    "Ages",
    "BookConflict",
    "BookEntry",
    "BookPassage",
    "Buffer",
    "Cell",
    "Chapter",
    "ChapterChange",
    "ChapterFile",
    "ChapterReplacements",
    "CheckReport",
    "Checked",
    "Choice",
    "Clash",
    "Comment",
    "Conflict",
    "Counterparts",
    "Crossing",
    "DatedSentence",
    "Decision",
    "Difference",
    "Entry",
    "Errands",
    "Filter",
    "Forgotten",
    "Fork",
    "Goal",
    "HeadStart",
    "History",
    "Hunk",
    "Imported",
    "Ledger",
    "Misspelling",
    "Notice",
    "Passage",
    "Period",
    "ProposedChange",
    "Received",
    "Replacement",
    "Reply",
    "Review",
    "Row",
    "Scan",
    "Sent",
    "Summary",
    "Synced",
    "Text",
    "Workday",
]

_HOMES = {
    "CheckReport": "repair.check",
    "Forgotten": "repair.forget",
    "Checked": "books.repair",
    "ChapterFile": "books.chapter_file",
    "BookConflict": "books.merge.dispute",
    "BookEntry": "books.recall",
    "BookPassage": "books.recall",
    "Chapter": "books.measures",
    "ChapterChange": "books.changes",
    "ChapterReplacements": "books.replace",
    "Replacement": "books.replace",
    "Buffer": "buffer.buffer",
    "Cell": "recall.lanes",
    "NODE": "recall.lanes",
    "Choice": "reconcile.merge",
    "Clash": "file.outside_merger",
    "Conflict": "reconcile.merge",
    "Counterparts": "history.splice.counterparts",
    "Crossing": "books.crossings",
    "Difference": "reconcile.compare",
    "Ages": "recall.ages",
    "DatedSentence": "recall.ages",
    "Hunk": "recall.hunks",
    "Entry": "recall.entries",
    "Filter": "recall.timeline",
    "Fork": "buffer.forks",
    "History": "repair.histories",
    "Imported": "exchange",
    "Misspelling": "spelling",
    "HeadStart": "file.head_start",
    "Notice": "file.notice",
    "Passage": "recall.passages",
    "Period": "recall.timeline",
    "Received": "exchange.drafts",
    "Sent": "exchange.drafts",
    "Row": "recall.timeline",
    "Comment": "comments",
    "Reply": "comments",
    "Decision": "review.proposal",
    "ProposedChange": "review.sheet",
    "Review": "review.review",
    "Scan": "recall.search",
    "Summary": "recall.summaries",
    "Errands": "sync",
    "Synced": "sync",
    "Text": "rope.text",
    "Goal": "goals",
    "Workday": "goals",
    "Ledger": "workdays.ledger",
}

if not TYPE_CHECKING:  # or mypy would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"editor.{_HOMES[name]}"), name)
