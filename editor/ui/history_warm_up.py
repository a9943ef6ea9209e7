"""Working out the first page of a long history while the keys rest, so that the panel opens at once."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING
from weakref import WeakSet

from editor.document import Document
from editor.errors import PlaitError

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

LONG_VERSIONS = 1000
_MODULES = (
    "editor.recall.summaries",
    "rapidfuzz.distance",
    "editor.ui.screens.timeline.actions",
    "editor.ui.screens.timeline.panel",
)


class HistoryWarmUp:
    """Once for each file. It waits for the word count, on which the rows' own counts rely."""

    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._done: WeakSet[Document] = WeakSet()
        self._under_way: tuple[Document, Iterator[object]] | None = None

    def work(self) -> bool:
        """Do a little: at most, sum up one row. Returns whether there is more."""
        app, document = self._app, self._app.document
        if self._under_way and self._under_way[0] is not document:
            self._under_way = None
        if document in self._done or app.desk or app.modes or app.status_line.is_counting:
            return False
        self._under_way = self._under_way or (document, self._steps(document))
        with suppress(PlaitError, StopIteration):  # the panel will report what cannot be read
            next(self._under_way[1])
            return True
        self._done.add(document)
        self._under_way = None
        return False

    def _steps(self, document: Document) -> Iterator[object]:
        version_count = 0
        for row in document.timeline():
            if (version_count := version_count + (row.version_count if row else 0)) >= LONG_VERSIONS:
                break
            yield None
        else:
            return
        yield from map(import_module, _MODULES)
        from editor.ui.screens.timeline.row_list import EVERYTHING, RowList

        listed = RowList(document, EVERYTHING)
        for index in range(self._app.size.height // 2):
            yield from listed.read(index + 1)
            # Other kinds of version can be of any size, and would keep a key waiting.
            if index < len(listed.rows) and listed.rows[index].entry.kind == "edit":
                yield from listed.settle(listed.rows[index])
        listed.keep_gists()
        if listed.rows[0].entry.kind == "edit":
            yield listed.detail(listed.rows[0])
            yield listed.full_summary(listed.rows[0])  # the first comparison of words compiles its patterns
        # Reading old paragraphs has driven the newest blocks out of the cache.
        yield from RowList(document, EVERYTHING).read(len(listed.rows))
