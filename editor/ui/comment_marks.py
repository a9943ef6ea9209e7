"""The tint on words that have an open comment. It is worked out between keys, and then moves with edits."""

from collections.abc import Hashable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakSet

from editor.errors import PlaitError
from editor.markup.scanned_text import Highlight
from editor.steps import Steps
from editor.text.lines import Position

if TYPE_CHECKING:
    from editor.types import Buffer, Comment
    from editor.ui.app import PlaitApp
    from editor.ui.book.desk import Desk

_SLICE_S = 0.008


class _Mark(NamedTuple):
    start: Position
    end: Position
    comment: "Comment"


class CommentMarks:
    """A text without comments gets no decoration, and costs a key nothing."""

    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        self._buffer: Buffer | None = None
        self._change_count = 0
        self._by_line: dict[int, list[_Mark]] = {}
        """Each mark, under every line that it touches."""
        self._is_stale = True
        self._stamp: Hashable = None
        self._bare_desks: WeakSet[Desk] = WeakSet()
        """Books that have no comment at all. To learn that, every chapter's history is opened."""
        self._work: tuple[object, Steps[None]] | None = None

    def expire(self) -> None:
        """Call when a comment may have been added or changed."""
        self._is_stale, self._work = True, None
        self._bare_desks.clear()

    def at_cursor(self) -> "Comment | None":
        if not self._by_line or not self._catch_up():
            return None
        cursor = self._app.cursor
        here = [
            each
            for each in self._by_line.get(cursor[0], ())
            if each.start <= cursor <= max(each.end, (each.start[0], each.start[1] + 1))  # as it is tinted
        ]
        return max(here, key=lambda each: each.start).comment if here else None

    def work(self) -> bool:
        """Spend a moment on it. Returns whether more is to be done."""
        with suppress(PlaitError):  # The list of comments tells of it, and tints can be done without.
            return self._work_a_slice()
        return False

    def _work_a_slice(self) -> bool:
        buffer, stamp = self._app.buffer, self._app.document.steps.comments_stamp()
        if stamp != self._stamp:  # Another process may have received a draft.
            self._stamp = stamp
            self.expire()
        if (self._catch_up() and not self._is_stale) or buffer.has_pending_edits:
            return False
        if self._work is None or self._work[0] != (buffer, buffer.change_count):
            self._work = (buffer, buffer.change_count), self._find()
        steps, self._work, self._is_stale = self._work, None, False
        deadline_s = monotonic() + _SLICE_S
        for _ in steps[1]:
            if monotonic() > deadline_s:
                self._work, self._is_stale = steps, True
                return True
        return False

    def _find(self) -> Steps[None]:
        app, desk = self._app, self._app.desk
        if not self._catch_up():
            self._show([])
        own = (yield from app.document.steps.comments()) if self._stamp else []
        self._show(own)
        if desk and desk.chapters and desk not in self._bare_desks:
            # Words that came from another chapter have brought their comments.
            found = yield from desk.book.steps.comments_as_seen()
            if not found:
                self._bare_desks.add(desk)
            path, known = desk.chapters[desk.index].path, {each.id for each in own}
            self._show(own + [each for each in found if each.file == path and each.id not in known])

    def _show(self, comments: "list[Comment]") -> None:
        app = self._app
        self._buffer, self._change_count = app.buffer, app.buffer.change_count
        before = self._by_line
        self._index([_Mark(each.start, each.end, each) for each in comments if not each.resolved])
        if self._by_line and self._tints not in app.editor.decorations:
            app.editor.decorations.append(self._tints)
        if before != self._by_line:
            app.editor.repaint()
            app.status_line.repaint()

    def _index(self, marks: list[_Mark]) -> None:
        self._by_line = {}
        for mark in marks:
            for line in range(mark.start[0], mark.end[0] + 1):
                self._by_line.setdefault(line, []).append(mark)

    def _catch_up(self) -> bool:
        """Whether the marks are those of the text on screen."""
        buffer = self._buffer
        if buffer is not self._app.buffer or buffer is None:
            return False
        if (edits := buffer.edits_since(self._change_count)) is None:
            return False
        self._change_count = buffer.change_count
        for start, end, new_end in edits:
            is_in_line = start[0] == end[0] == new_end[0]
            # A comment's words may have gone, or have been pasted back.
            is_cut = start != end and any(line in self._by_line for line in range(start[0], end[0] + 1))
            is_pasted = new_end > (start[0] + 1, 0) or (is_in_line and new_end[1] > start[1] + 1)
            self._is_stale |= is_cut or (is_pasted and bool(self._by_line))
            if not self._by_line or (is_in_line and start[0] not in self._by_line):
                continue
            here = self._by_line.get(start[0], [])
            if is_in_line and all(each.start[0] == each.end[0] for each in here):
                here[:] = [_shifted(each, start, end, new_end) for each in here]
            else:
                marks = (
                    each for line, all_ in self._by_line.items() for each in all_ if each.start[0] == line
                )
                self._index([_shifted(each, start, end, new_end) for each in marks])
        return True

    def _tints(self, index: int, text: str, start: int, stop: int) -> list[Highlight]:
        if self._buffer is None or self._app.editor.viewport.text is not self._buffer:
            return []
        if self._change_count != self._buffer.change_count and not self._catch_up():
            return []
        tints = []
        for first, last, _ in self._by_line.get(index, ()):
            left, right = first[1] * (first[0] == index), last[1] if last[0] == index else len(text)
            tints.append((left, max(right, left + (first == last)), "commented"))
        return tints


def _shifted(mark: _Mark, start: Position, end: Position, new_end: Position) -> _Mark:
    """What is typed just before or after the words stays outside them."""

    def moved(position: Position) -> Position:
        if position[0] == end[0]:
            return new_end[0], new_end[1] + position[1] - end[1]
        return position[0] + new_end[0] - end[0], position[1]

    first = moved(mark.start) if mark.start >= end else min(mark.start, start)
    last = mark.end if mark.end <= start else moved(max(mark.end, end))
    return mark._replace(start=first, end=max(first, last))
