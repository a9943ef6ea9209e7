"""An open fork: its text, and the versions that editing it makes."""

import time
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from editor.buffer.undo_step import UndoStep
from editor.buffer.working_text import WorkingText
from editor.errors import BadRequest, HistoryError
from editor.history.change_place import place_of_change
from editor.history.returns import VERSIONS_SEARCHED, with_returns
from editor.history.rewrite import Rewrite, rewrite_by_edits
from editor.history.splice.plan import plan_move
from editor.history.versions import Versions
from editor.history.word_count import words_between
from editor.markup.markup import Markup
from editor.markup.reading import Tally
from editor.rope.pieces import Piece
from editor.rope.runs import Extent
from editor.rope.text import Text
from editor.steps import Steps
from editor.store.labels import ForkState
from editor.store.records import NO_NOTE, id_of
from editor.text.encodings import Encoding
from editor.text.lines import Position

_FEW_EDITS = 64
_PHRASE_CONTEXT_CHARS = 8


class Buffer(WorkingText):
    """The live text of one fork. It reads as a `Text` does, pending edits included.

    `fork` is the fork's name, `encoding` is that of the next save, and `change_count` grows with each change.
    """

    def __init__(self, versions: Versions, fork: str, at: int | None = None) -> None:
        """`at` shows another version than the fork's head, which is only good for reading and saving."""
        self._versions = versions
        self._labels = versions.store.labels
        self._labels.claim(fork)
        self.fork = fork
        self.head_key = at or self._labels.forks[fork].head
        super().__init__(versions.rope(self.head_key), versions.store.runs, versions.identities)
        self.encoding = versions[self.head_key].encoding
        self._newline: str | None = None
        self._step: UndoStep | None = None
        self._is_mid_step = False
        self._seal_count = 0
        self._stepped: tuple[int, float] | None = None
        """The version that undo or redo last led to, and when."""
        self._redo_path: list[int] = []
        """From the fork's tip back to the child of its head, once redo has worked that out."""

    @property
    def head(self) -> str:
        """The id of the latest sealed version."""
        return id_of(self.head_key)

    @property
    def changed_s(self) -> float:
        """When the sealed text came to be as it is: the time of its version, or of an undo or redo to it."""
        if self._stepped and self._stepped[0] == self.head_key:
            return self._stepped[1]
        return self._versions[self.head_key].time_us / 1e6

    @property
    def newline(self) -> str:
        """What Enter should insert."""
        if self._newline is None:
            self._newline = self.usual_line_end()
        return self._newline

    def type(self, start: Position, end: Position, text: str, now_s: float | None = None) -> Position:
        """`edit` for a keystroke: it also ends the undo step at a jump, a pause or the end of a phrase."""
        now_s = time.monotonic() if now_s is None else now_s
        if self._step is None or self._step.is_broken_by(start, end, now_s):
            self.commit()
        step = self._step = self._step or UndoStep()
        caret = self.edit(start, end, text)
        line, column = start
        before = (
            self.line(line)[max(0, column - _PHRASE_CONTEXT_CHARS) : column] if text[-1:].isspace() else ""
        )
        if step.ends_with(text, before, caret, now_s):
            self.commit()
        return caret

    def snapshot(self) -> Text:
        """The text as it is now, which later changes leave alone. O(log n) plus the paragraph last edited."""
        return Text(self.rope, self.runs)

    def commit(self) -> str:
        """Seal pending edits as one version and end the undo step. Returns the head's id."""
        self.seal()
        self._step, self._is_mid_step = None, False
        return id_of(self.head_key)

    def seal(self) -> None:
        """Make pending edits a version, so that they reach the disk, but let the undo step go on."""
        pending = self._take_pending()
        if pending.changes:
            fork = self._labels.forks[self.fork]
            self._seal_count += 1
            if self._seal_count <= VERSIONS_SEARCHED:  # what was cut before opening is only in the log
                with suppress(HistoryError):
                    pending = with_returns(self._versions, self.head_key, pending)
            key = self._versions.add(
                (self.head_key,),
                "edit",
                fork.id,
                self.encoding,
                pending,
                continues=self._is_mid_step,
                rope=self._rope,
            )
            self._labels.set_fork(self.fork, ForkState(fork.id, key, key, fork.archived))
            self.head_key, self._rope, self._is_mid_step = key, self._versions.rope(key), True

    def record(
        self,
        kind: str,
        change: Rewrite,
        *,
        source: int | None = None,
        second_parent: int | None = None,
        encoding: Encoding | None = None,
        note: Mapping[str, str] = NO_NOTE,
        continues: bool = False,
        author: str | None = None,
    ) -> str:
        """Make one version, and one undo step, from changes planned against the committed head.

        One that `continues` is undone with the step before it. `author` is for someone else's work.
        """
        assert not self.has_pending_edits, "commit before planning a change"
        if source is not None:
            self._versions.require_within_limit(self.head_key, source, change.changes)
        parents = (self.head_key,) if second_parent is None else (self.head_key, second_parent)
        fork_id = self._labels.forks[self.fork].id
        key = self._versions.add(
            parents,
            kind,
            fork_id,
            encoding or self.encoding,
            change,
            source=source,
            note=note,
            continues=continues,
            author=author,
        )
        self.go_to(key)
        return self.head

    def go_to(self, key: int, *, keep_redo: bool = False) -> None:
        """Move the fork to another version. What it leaves stays in the history."""
        self.commit()
        self._show(key)
        fork = self._labels.forks[self.fork]
        self._labels.set_fork(self.fork, fork._replace(head=key, tip=fork.tip if keep_redo else key))

    def catch_up(self) -> None:
        """Show the version that the fork now names, after someone else moved it."""
        self._show(self._labels.forks[self.fork].head)

    def undo(self) -> Position | None:
        """Step back to the first parent. Returns where the text changed, or None at the beginning."""
        self.commit()
        step = next(each for each in self._versions.first_parents(self.head_key) if not each.continues)
        if not step.parents:
            return None
        place = place_of_change(self._versions, step.key, in_parent=True)[1]
        self.go_to(step.parents[0], keep_redo=True)
        self._stepped = self.head_key, time.time()
        return min(place, self.end)

    def redo(self) -> Position | None:
        """Step towards what was last undone. Returns where the text changed, or None."""
        self.commit()
        path = self._path_to_tip()
        if not path:
            return None
        key = path.pop()
        while path and self._versions[path[-1]].continues:
            key = path.pop()
        self.go_to(key, keep_redo=True)
        self._stepped = self.head_key, time.time()
        return min(place_of_change(self._versions, key)[1], self.end)

    def replace_many(self, edits: Iterable[tuple[Position, Position, str]]) -> int:
        """Make ascending edits that do not overlap, all placed before any is made, as one undo step."""
        edits = list(edits)
        places = [place for start, end, _ in edits for place in (start, end)]
        if places != sorted(places) or (places and not (0, 0) <= places[0] <= places[-1] <= self.end):
            raise BadRequest("the edits must ascend, without overlap, within the text")
        self.commit()
        if len(edits) <= _FEW_EDITS:
            for edit in reversed(edits):
                self.edit(*edit)
            self.commit()
        elif (change := rewrite_by_edits(self, edits, self._identities)).changes:
            self.record("edit", change)
        return len(edits)

    def move_lines(self, start: int, stop: int, to: int) -> int:
        """Move lines to before line `to`, keeping their paragraphs' identity. Returns their new start."""
        self.commit()
        change, first_line = plan_move(self, (start, stop), to, self._identities)
        if change.changes:
            self.record("move", change, source=self.head_key)
        return first_line

    def set_encoding(self, encoding: Encoding) -> None:
        """Choose the encoding of the next save. The choice is a version, so it can be undone."""
        self.commit()
        if encoding != self.encoding:
            self.record("encoding", Rewrite([], []), encoding=encoding)

    def word_count(self) -> int | None:
        """None while a big text is still being counted: each call counts for a few milliseconds."""
        tally = self.tally_before(self.piece_count)
        self._versions.was_counted |= tally is not None
        return tally and tally.words

    def words_between(self, start: Position, end: Position) -> int | None:
        """`word_count` for a range."""
        return words_between(self, self._versions.markup, start, end)

    def tally_before(self, piece_index: int) -> Tally | None:
        return self._versions.index.tally(self.stored(0, piece_index))

    def scan_above(self, piece_index: int, markup: Markup[Any]) -> Steps[Hashable]:
        return self._versions.index.state_above(self, piece_index, markup)

    def stored(self, start: int, stop: int) -> Iterator[Extent | Piece]:
        stop = min(stop, self.piece_count)  # which also settles the open paragraph
        return super().stored(start, stop) if start else self._parts(stop)

    def _parts(self, count: int) -> Iterator[Extent | Piece]:
        """The first `count` pieces: where the head stores them, or themselves if they are not sealed yet."""
        extents, kept_from = partial(self._versions.store.checkpoints.extents, self.head_key), 0
        for start, stop, parts in self._pending.changes:
            if count <= start - kept_from:
                break
            yield from extents(kept_from, start)
            count -= start - kept_from
            yield from (part for part in parts[:count] if isinstance(part, Piece))
            count, kept_from = count - len(parts), stop
        yield from extents(kept_from, kept_from + count)

    def _show(self, key: int) -> None:
        self._rope, self.encoding = self._versions.rope(key), self._versions[key].encoding
        self.head_key, self._newline, self._settled = key, None, None
        self.change_count += 1
        self._edits.clear()

    def _path_to_tip(self) -> list[int]:
        path, tip = self._redo_path, self._labels.forks[self.fork].tip
        if path and path[0] == tip and self._versions[path[-1]].parents[:1] == (self.head_key,):
            return path
        path = self._redo_path = []
        head_order = self._versions[self.head_key].order
        for version in self._versions.first_parents(tip):
            if version.order <= head_order:
                return path if version.key == self.head_key else []
            path.append(version.key)
        return []
