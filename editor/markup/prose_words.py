"""The words of a paragraph that are language, and not markup, code, maths or an address."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import regex

from editor.markup.markup import WORDED, Inline, Markup
from editor.markup.reading import Reading

Columns = tuple[int, int]

_LITERAL = "0"
"""Stands for code, a formula or an address. What touches it is no word, like the end of `$n$th`."""
_LONGEST_RUN = 200
# No dictionary can tell where the words of these scripts part.
_UNSPACED = "".join(
    rf"\p{{{script}}}"
    for script in ("Han", "Hiragana", "Katakana", "Hangul", "Bopomofo", "Thai", "Lao", "Khmer", "Myanmar")
)
_RUN = regex.compile(rf"[^\s\u200b\u2012-\u2015\u3000-\u30ff\uff00-\uffef{_UNSPACED}]+")
_ADDRESS = regex.compile(
    r"://|\w::\w|[@=\\]|^\W*(?:[#/]|--?\w+-)\w|\w\.\p{Ll}|^\W?\.\p{Ll}|[^\W_]_+[^\W_]|/.*/|\w\(\)|\w\+\w|^:\w+:"
)
_WORD = regex.compile(r"[\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:['’·\xad\u200c\u200d‐‑-][\p{L}\p{M}\p{N}]+)*")


class ProseWord(NamedTuple):
    text: str
    """As it reads. It may hold hyphens, digits and apostrophes."""
    line: int
    """Within its paragraph."""
    start: int
    places: tuple[Columns, ...] = ()
    """Where each character is written, if markup stands within the word."""
    is_left_open: bool = False
    """Whether a hyphen hangs after it, as in "pre- and post-war"."""

    def place_of(self, index: int) -> Columns:
        return self.places[index] if self.places else (self.start + index, self.start + index + 1)

    @property
    def stop(self) -> int:
        return self.place_of(len(self.text) - 1)[1]

    def part(self, start: int, stop: int) -> "ProseWord":
        return ProseWord(self.text[start:stop], self.line, self.place_of(start)[0], self.places[start:stop])


def is_prose(markup: Markup[Any]) -> bool:
    """Whether texts in this format are written in a language, as source code and patches are not."""
    return markup.is_known and markup.name not in ("diff", "rebase_list")


def prose_words(reading: Reading) -> Iterator[ProseWord]:
    """In order. O(length)."""
    source, worded = reading.source, [line.kind in WORDED for line in reading.lines]
    if not any(worded):
        return
    line_starts = [0, *accumulate(len(text) + 1 for text in reading.texts)]
    read = _Read(source, _unread(reading, source))
    for run in _RUN.finditer(read.text):
        for start, stop, is_left_open in _words_in(run[0]) if run.end() - run.start() <= _LONGEST_RUN else ():
            start, stop = run.start() + start, run.start() + stop
            first, last = read.place_of(start)[0], read.place_of(stop - 1)[1]
            if worded[line := bisect_right(line_starts, first) - 1]:
                text, left = read.text[start:stop], line_starts[line]
                places = () if source[first:last] == text else map(read.place_of, range(start, stop))
                columns = tuple([(a - left, b - left) for a, b in places])
                yield ProseWord(text, line, first - left, columns, is_left_open)


@lru_cache(maxsize=8192)
def _words_in(run: str) -> tuple[tuple[int, int, bool], ...]:
    if run.isalpha():
        return ((0, len(run), False),)
    if _ADDRESS.search(run.replace("...", "…")):
        return ()
    return tuple((*word.span(), run[word.end() :] in ("-", "-,")) for word in _WORD.finditer(run))


def _unread(reading: Reading, source: str) -> Iterator[Inline]:
    """In order, what does not read as it is written."""
    found = reading.inlines()
    if pattern := reading.markup.reference:
        found += [Inline(*each.span(), "link", each[0]) for each in re.finditer(pattern, source)]
        found.sort()
    until = 0
    for start, stop, role, reads in found:
        if start >= until and start < stop:
            written, reads = source[start:stop], reads or ""
            # A sign such as an accent reads as one letter. More than that, the writer did not spell.
            if len(reads) > 1 or (reads and role in ("code", "link")):
                reads = _LITERAL
            yield Inline(start, until := stop, role, " " if "\n" in written else reads)


class _Read:
    """A text as it reads, and the way back to where each character is written."""

    def __init__(self, source: str, inlines: Iterator[Inline]) -> None:
        parts: list[str] = []
        self._written: list[tuple[int, int | None]] = []
        at = 0
        for start, stop, _, reads in inlines:
            parts += source[at:start], reads or ""
            self._written += (at, None), (start, stop)
            at = stop
        self._written.append((at, None))
        self._starts = [0, *accumulate(map(len, parts))]
        self.text = "".join([*parts, source[at:]])

    def place_of(self, offset: int) -> Columns:
        index = bisect_right(self._starts, offset) - 1
        start, stop = self._written[index]
        start += offset - self._starts[index]
        return start, stop or start + 1
