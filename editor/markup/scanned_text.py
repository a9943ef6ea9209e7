"""What each line near the window is, kept up to date as the text is edited."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator
from functools import cached_property, lru_cache
from typing import Any, Protocol

from editor.markup.markup import BLANK_LINE, WORDED, Line, Markup, in_paragraphs
from editor.markup.reading import Reading

Highlight = tuple[int, int, str]
"""(start, stop, role) within one line. The column after the line's end stands for its line break."""

LOOK_BACK_LINES = 300
"""Until the text above has been read, scanning starts this far up, as if nothing were open there."""
# Longer lines and paragraphs are scanned only in part, or a key's cost would follow their length.
LONGEST_STYLED_LINE = 4000
_MOST_LINES = 100
_KEPT_PARAGRAPHS = 4000
_LINE_ROLES = {"heading": "heading", "comment": "comment", "syntax": "marker"}


class Scannable(Protocol):
    def iter_lines(self, start: int = 0) -> Iterator[str]: ...

    def state_above(self, line: int) -> tuple[int, Hashable] | None: ...


class _Paragraph:
    def __init__(self, markup: Markup[Any], texts: tuple[str, ...], state: Hashable) -> None:
        self.texts, self.state, self.reading = texts, state, Reading(markup, texts, state)

    @cached_property
    def styles(self) -> list[list[Highlight]]:
        texts, lines = self.texts, self.reading.lines
        styles: list[list[Highlight]] = [[] for _ in lines]
        for own, text, line in zip(styles, texts, lines, strict=True):
            if role := _LINE_ROLES.get(line.kind, line.role):
                own.append((0, len(text), role))
            if line.kind != "heading" and text[: line.start].strip():
                own.append((0, line.start, "marker"))
        for _, indexes, block in self.reading.blocks():
            if lines[indexes.start].kind not in WORDED or lines[indexes.start].kind == "heading":
                continue
            inlines = [each for each in self.reading.markup.inlines(block) if each.role]
            inlines.sort(key=lambda each: (each.start, -each.stop))
            offset = 0
            for index in indexes if inlines else ():
                first, stop = offset + lines[index].start, offset + len(texts[index])
                styles[index] += [
                    (max(start, first) - offset, min(end, stop) - offset, role)
                    for start, end, role, _ in inlines
                    if start < stop and end > first
                ]
                offset = stop + 1
        return styles


_paragraph = lru_cache(maxsize=512)(_Paragraph)


class ScannedText:
    """Reads only as far as it is asked to. A key that stays within its line costs one paragraph's scan."""

    def __init__(self, text: Scannable, markup: Markup[Any]) -> None:
        self._text, self.markup = text, markup
        self._paragraphs: list[_Paragraph] = []
        self._first_lines = [0]
        """Of each of those, and then of what is yet to be read."""
        self._state: Hashable = markup.start
        self._unread: Iterator[list[str]] | None = None
        self.is_guess = False
        """Whether scanning began without knowing what the text above leaves open."""

    def line(self, index: int) -> Line:
        """Blank for a line past the end."""
        paragraph, offset = self._find(index)
        return paragraph.reading.lines[offset] if paragraph else BLANK_LINE

    def state_above(self, index: int) -> tuple[int, Hashable]:
        """The first line of the paragraph that holds a line, and what is open there."""
        paragraph, offset = self._find(index)
        return index - offset, paragraph.state if paragraph else self._state

    def styles(self, index: int) -> list[Highlight]:
        """A later one lies on top of an earlier one."""
        paragraph, offset = self._find(index)
        is_whole = paragraph and len(paragraph.texts[offset]) < LONGEST_STYLED_LINE
        return paragraph.styles[offset] if paragraph and is_whole else []

    def reworded(self, index: int, text: str) -> None:
        """One line has changed within itself, and now is `text`."""
        at = bisect_right(self._first_lines, index) - 1
        if 0 <= at < len(self._paragraphs):
            old, offset = self._paragraphs[at], index - self._first_lines[at]
            if old.texts[offset].strip(" \t") and (text := text[:LONGEST_STYLED_LINE]).strip(" \t"):
                texts = (*old.texts[:offset], text, *old.texts[offset + 1 :])
                new = self._paragraphs[at] = _Paragraph(self.markup, texts, old.state)
                self._unread = None
                if new.reading.state_after == old.reading.state_after:
                    return
        self.forget_from(index)

    def forget_from(self, index: int) -> None:
        """This line, or any after it, has changed."""
        at = bisect_right(self._first_lines, index - 1) - 1  # it may have joined the paragraph above
        if at < 0:
            self._restart(0, self.markup.start, is_guess=False)
        elif at < len(self._paragraphs):
            self._state = self._paragraphs[at].state
            del self._paragraphs[at:], self._first_lines[at + 1 :]
        self._unread = None

    def _restart(self, line: int, state: Hashable, *, is_guess: bool) -> None:
        self._paragraphs, self._first_lines, self._state, self._unread = [], [line], state, None
        self.is_guess = is_guess

    def _find(self, index: int) -> tuple[_Paragraph | None, int]:
        is_near = self._first_lines[0] <= index < self._first_lines[-1] + LOOK_BACK_LINES
        if not is_near or len(self._paragraphs) > _KEPT_PARAGRAPHS:
            known = self._text.state_above(max(0, index - _MOST_LINES))
            line = max(0, index - LOOK_BACK_LINES)
            self._restart(*(known or (line, self.markup.start)), is_guess=not known and line > 0)
        while self._first_lines[-1] <= index:
            if self._unread is None:
                lines = self._text.iter_lines(self._first_lines[-1])
                self._unread = in_paragraphs((line[:LONGEST_STYLED_LINE] for line in lines), _MOST_LINES)
            if (texts := next(self._unread, None)) is None:
                return None, 0
            paragraph = _paragraph(self.markup, tuple(texts), self._state)
            self._paragraphs.append(paragraph)
            self._first_lines.append(self._first_lines[-1] + len(texts))
            self._state = paragraph.reading.state_after
        at = bisect_right(self._first_lines, index) - 1
        return self._paragraphs[at], index - self._first_lines[at]
