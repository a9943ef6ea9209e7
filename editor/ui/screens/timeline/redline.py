"""A version on show with what its row changed: new words tinted, and removed ones put back, struck out."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from editor.diff.word_diff import changed_words
from editor.find.phrase import Phrase, phrase_for
from editor.text.lines import Position, position_after, with_line_ends
from editor.types import Hunk, Summary, Text
from editor.ui.view.text_view import TextView

_COMPARED_CHARS = 100_000
"""Hunks beyond this much show whole, the old above the new."""
_MARKED_LINES = 4000
_PASSAGE_CHARS = 160
"""A longer run gets a paler tint, which is easier to read through."""

_Mark = tuple[Position, Position, str]


class _Edit(NamedTuple):
    """At `start` of the version, `added` stands where `cut` did. `cut` comes with its spacing."""

    start: Position
    cut: str
    added: str
    hunk: Hunk


class Redline(Text):
    """A text with the removed words back in it, to read by line only. It costs the hunks, not the text."""

    def __init__(self, text: Text, summary: Summary) -> None:
        super().__init__(text.rope, text.runs)
        self._text, self._summary = text, summary
        self._edits = list(_edits(text, summary.hunks))
        self._cuts: dict[int, list[tuple[int, str]]] = {}
        self._sources: list[Position] = [(0, 0)]
        self._targets: list[Position] = [(0, 0)]
        """From each source position on, the text runs unchanged from the target position."""
        self._starts: list[Position] = []
        for edit in self._edits:
            self._starts.append(start := self._shown(edit.start))
            if edit.cut:
                self._cuts.setdefault(edit.start[0], []).append((edit.start[1], edit.cut))
                self._sources.append(edit.start)
                self._targets.append(position_after(start, edit.cut))
        self._stop = -1

    @property
    def line_count(self) -> int:
        return self._text.line_count + self._targets[-1][0] - self._sources[-1][0]

    def iter_lines(self, start: int = 0) -> Iterator[str]:
        first = self._source_line(start)
        lines = (
            shown
            for index, line in enumerate(self._text.iter_lines(first), first)
            for shown in self._with_cuts(index, line)
        )
        return islice(lines, start - self._first_shown_line(first), None)

    def state_above(self, line: int) -> tuple[int, Hashable] | None:
        known = self._text.state_above(self._source_line(line))
        return known and (self._first_shown_line(known[0]), known[1])

    def show(self, view: TextView, sought: str = "", chief: Sequence[Hunk] = ()) -> None:
        """Mark the changes and any `sought` words in them. Scroll to the largest, if possible of `chief`."""
        matches = list(self._matches(phrase_for(sought, view.viewport.markup))) if sought else []
        moved = [
            (self._shown((first, 0))[0], self._first_shown_line(stop), "moved")
            for first, stop in self._summary.moved_lines
        ]
        view.mark(moved, [*islice(self._marks(), _MARKED_LINES), *matches])
        ranks = [(each.hunk in chief, len(each.cut) + len(each.added)) for each in self._edits]
        self._stop = ranks.index(max(ranks)) if ranks else -1
        place = self._starts[self._stop] if ranks else self._summary.place[0]
        view.scroll_to_line(*(matches[0][0] if matches else place))

    def go_to_next(self, view: TextView) -> None:
        """Scroll to the next hunk, or from the last to the first."""
        if self._edits:
            here = self._edits[self._stop].hunk
            later = range(self._stop, len(self._edits))
            self._stop = next((at for at in later if self._edits[at].hunk is not here), 0)
            view.scroll_to_line(*self._starts[self._stop])

    def _marks(self) -> Iterator[_Mark]:
        for edit, start in zip(self._edits, self._starts, strict=True):
            for words, role in (edit.cut, "removed"), (edit.added, "added"):
                role += "-passage" if len(words) > _PASSAGE_CHARS else "-word"
                for index, line in enumerate(words.split("\n"), start[0]):
                    column = start[1] if index == start[0] else 0
                    if line.strip():
                        indent = len(line) - len(line.lstrip())
                        yield (index, column + indent), (index, column + len(line.rstrip())), role
                start = position_after(start, words)

    def _matches(self, phrase: Phrase) -> Iterator[_Mark]:
        for first, stop in self._summary.changed_lines:
            paragraph = "\n".join(self._text.lines(first, stop))
            for match in phrase.find_all(paragraph):
                start = position_after((first, 0), paragraph[: match.start])
                end = position_after(start, paragraph[match.start : match.stop])
                yield self._shown(start), self._shown(end, before_cuts=True), "match"

    def _with_cuts(self, index: int, line: str) -> list[str]:
        if index not in self._cuts:
            return [line]
        parts, at = [], 0
        for column, cut in self._cuts[index]:
            parts += [line[at:column], cut]
            at = column
        return "".join([*parts, line[at:]]).split("\n")

    def _shown(self, position: Position, *, before_cuts: bool = False) -> Position:
        at = max(0, (bisect_left if before_cuts else bisect_right)(self._sources, position) - 1)
        (line, column), (shown_line, shown_column) = self._sources[at], self._targets[at]
        if position[0] == line:
            return shown_line, shown_column + position[1] - column
        return shown_line + position[0] - line, position[1]

    def _first_shown_line(self, line: int) -> int:
        return self._shown((line, 0), before_cuts=True)[0]

    def _source_line(self, shown_line: int) -> int:
        return bisect_right(range(self._text.line_count), shown_line, key=self._first_shown_line) - 1


def _edits(text: Text, hunks: Sequence[Hunk]) -> Iterator[_Edit]:
    room_chars = _COMPARED_CHARS
    for hunk in hunks:
        old, new, start = with_line_ends(hunk.old, "\n"), with_line_ends(hunk.new, "\n"), hunk.start
        if not (old and new) or len(old) + len(new) > room_chars:
            is_last = not new and hunk.piece_index >= text.piece_count > 0
            gap = "\n\n" if start[1] else "\n" * bool(is_last and text.line(max(0, start[0] - 1)).strip())
            yield _Edit(
                start, gap * is_last + old + "\n\n" * bool(new and old and old[-1] != "\n"), new, hunk
            )
            continue
        room_chars -= len(old) + len(new)
        at = 0
        for gone, come in changed_words(old, new):
            start, at = position_after(start, new[at : come.start]), come.start
            yield _Edit(start, _spaced(old, gone, come), new[come.start : come.stop], hunk)


def _spaced(old: str, gone: range, come: range) -> str:
    """Removed words with the space that parts them from their neighbours on the page."""
    if not gone:
        return ""
    start, stop = gone.start, gone.stop
    if come:
        return old[start:stop] + " "
    while come.start and start and old[start - 1].isspace():
        start -= 1
    while not come.start and stop < len(old) and old[stop].isspace():
        stop += 1
    return old[start:stop]
