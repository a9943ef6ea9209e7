"""A paragraph as it reads, beside how it is written."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from editor.markup.markup import WORDED, Inline, Markup
from editor.text.lines import split_lines
from editor.text.words import count_words


class Tally(NamedTuple):
    """How a text stands at some point: the words so far, and the markup that is open."""

    words: int
    state: Hashable


class Reading:
    """One paragraph, scanned. Offsets count through `source`, which is its lines joined by LF. O(length)."""

    def __init__(self, markup: Markup[Any], lines: Sequence[str], state: Hashable) -> None:
        self.markup, self.texts = markup, lines
        self.lines, self.state_after = markup.scan(lines, state)

    @property
    def source(self) -> str:
        return "\n".join(self.texts)

    def blocks(self) -> Iterator[tuple[int, range, str]]:
        """Each run of lines that continue one another: its offset, its lines, and what `inlines` takes."""
        lines, first, offset = self.lines, 0, 0
        for stop in range(1, len(lines) + 1):
            if stop == len(lines) or not (
                lines[stop].continues and lines[stop].kind in WORDED and lines[first].kind in WORDED
            ):
                block = "\n".join(
                    [
                        text[line.start :].rjust(len(text)) if line.start else text
                        for text, line in zip(self.texts[first:stop], lines[first:stop], strict=True)
                    ]
                )
                yield offset, range(first, stop), block
                first, offset = stop, offset + len(block) + 1

    def inlines(self, *, counted: bool = False) -> list[Inline]:
        """All that has a `reads`, in order: inline markup, lines' prefixes and whole lines.

        If `counted`, what the format does not count is not read either.
        """
        found = []
        reads_code = self.markup.counts_verbatim or not counted
        for offset, indexes, block in self.blocks():
            kind = self.lines[indexes.start].kind
            is_read = kind in WORDED or (kind == "verbatim" and reads_code)
            if not is_read or (counted and not self.lines[indexes.start].is_counted):
                if block:
                    found.append(Inline(offset, offset + len(block), "", " "))
                continue
            own = [] if kind == "verbatim" else [*self.markup.inlines(block)]
            line_offset = 0
            for index in indexes:
                if start := min(self.lines[index].start, len(self.texts[index])):
                    own.append(Inline(line_offset, line_offset + start, "", " "))
                line_offset += len(self.texts[index]) + 1
            read_until = 0
            for start, stop, role, reads in sorted(own, key=lambda each: (each.start, -each.stop)):
                if reads is not None and start >= read_until:
                    reads = reads if reads_code or role != "code" else " "
                    found.append(Inline(offset + start, offset + stop, role, reads))
                    read_until = stop
        return found

    def text(self, start: int = 0, stop: int | None = None, *, counted: bool = False) -> str:
        """How source[start:stop] reads."""
        source = self.source
        stop = len(source) if stop is None else stop
        parts: list[str] = []
        for first, last, _, reads in self.inlines(counted=counted):
            if first < stop and last > start:
                if reads == source[first:last]:
                    continue
                parts += source[start:first], reads or ""
                start = last
        text, partings = "".join([*parts, source[start:stop]]), self.markup.word_partings
        return re.sub(partings, " ", text) if counted and partings else text

    def word_count(self) -> int:
        return count_words(self.text(counted=True))


def reading_of(markup: Markup[Any], paragraph: str, state: Hashable) -> Reading:
    """For a paragraph as it is stored, with its line ends."""
    lines = split_lines(paragraph)[0]
    return Reading(markup, lines if lines[-1] else lines[:-1], state)
