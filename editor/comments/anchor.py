"""Where a comment was made, and where those words are in another text."""

import re
import zlib
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.diff.moves import Trace, trace
from editor.diff.tokens import RUN_WORDS, is_word, plain_words, tokenize
from editor.rope.text import Text
from editor.text.lines import Position, count_line_ends, offset_of_line, position_after

_CONTEXT_CHARS = 40
_LEAST_KEPT = 0.3  # of a quote's letters; with fewer, what is left is there by chance


class Anchor(NamedTuple):
    """Only numbers, so that it holds nothing of a string that is later forgotten."""

    version: int
    paragraph: int
    start: int
    """In characters from the start of that paragraph."""
    length: int
    check: int
    """16 bits of the words, which find them if forgetting has shifted them."""


class Placement(NamedTuple):
    start: int
    stop: int
    is_adrift: bool = False


class Page:
    """A whole text by characters and by paragraphs. O(text) to make."""

    def __init__(self, text: Text) -> None:
        self.paragraphs: list[tuple[int, str]] = []
        for id_, words, opens in text.pieces():
            if opens or not self.paragraphs:
                self.paragraphs.append((id_, words))
            else:
                self.paragraphs[-1] = self.paragraphs[-1][0], self.paragraphs[-1][1] + words
        self.text = "".join([words for _, words in self.paragraphs])
        self.starts = [*accumulate((len(words) for _, words in self.paragraphs), initial=0)]
        self.index_of = {id_: at for at, (id_, _) in reversed(list(enumerate(self.paragraphs)))}

    @cached_property
    def _first_lines(self) -> list[int]:
        return [*accumulate((count_line_ends(words) for _, words in self.paragraphs), initial=0)]

    def index_at(self, offset: int) -> int:
        return max(0, min(bisect_right(self.starts, offset), len(self.paragraphs)) - 1)

    def position(self, offset: int) -> Position:
        at = self.index_at(offset)
        return position_after((self._first_lines[at], 0), self.text[self.starts[at] : offset])

    def offset(self, position: Position) -> int:
        at = max(0, min(bisect_right(self._first_lines, position[0]), len(self.paragraphs)) - 1)
        words = self.text[self.starts[at] : self.starts[at + 1]] if self.paragraphs else ""
        return self.starts[at] + offset_of_line(words, position[0] - self._first_lines[at]) + position[1]

    def anchor(self, version: int, start: int, stop: int) -> Anchor:
        at = self.index_at(start)
        paragraph = self.paragraphs[at][0] if self.paragraphs else 0
        return Anchor(
            version, paragraph, start - self.starts[at], stop - start, _check(self.text[start:stop])
        )

    def place_of(self, anchor: Anchor) -> Placement:
        """In the version that it was made in. If its words were forgotten, their whole paragraph."""
        if (at := self.index_of.get(anchor.paragraph)) is None:
            return Placement(0, 0, bool(anchor.length))
        first, stop = self.starts[at : at + 2]
        for start in range(min(first + anchor.start, stop), first - 1, -1):
            words = self.text[start : start + anchor.length]
            if _check(words) == anchor.check:
                return Placement(start, start + len(words))
        return Placement(first, first + len(self.paragraphs[at][1].rstrip()))


def _check(words: str) -> int:
    return zlib.crc32(words.encode("utf-8", "surrogatepass")) & 0xFFFF


class Follower:
    """Carries ranges from one text to another. They are compared only if a range's paragraph has changed."""

    def __init__(self, old: Page, new: Page) -> None:
        self._old, self._new = old, new

    def follow(self, start: int, stop: int, *, is_stranger: bool = False) -> Placement:
        """A stranger is another chapter, where only a paragraph's id or the very words count."""
        old, new = self._old, self._new
        if not old.paragraphs:
            return Placement(0, 0)
        first, last = old.index_at(start), old.index_at(max(start, stop - 1))
        at = new.index_of.get(old.paragraphs[first][0])
        if at is not None and new.paragraphs[at : at + last - first + 1] == old.paragraphs[first : last + 1]:
            shift = new.starts[at] - old.starts[first]
            return Placement(start + shift, stop + shift)
        if is_stranger and at is None:
            return self._moved(start, stop) or Placement(0, 0, True)
        found, kept_share = self._aligned(start, stop, first, last)
        if kept_share < 1 and (moved := self._moved(start, stop)):
            return moved
        return found if kept_share >= _LEAST_KEPT else Placement(found.start, found.start, True)

    @cached_property
    def _blocks(self) -> dict[int, Trace]:
        return {at: block for block in trace(self._old.paragraphs, self._new.paragraphs) for at in block.old}

    def _aligned(self, start: int, stop: int, first: int, last: int) -> tuple[Placement, float]:
        """From the first of its words that its paragraphs still have to the last, and the share of those."""
        blocks = list(dict.fromkeys(filter(None, map(self._blocks.get, range(first, last + 1)))))
        if not blocks:
            above = next(filter(None, map(self._blocks.get, range(first, -1, -1))), None)
            place = self._new.starts[above.new.stop if above else 0]
            return Placement(place, place), 0
        # Of paragraphs that have gone separate ways, it stays with the first.
        apart = (at for at in range(1, len(blocks)) if blocks[at].moved != blocks[0].moved)
        blocks = blocks[: next(apart, None)]
        pairs = [pair for block in blocks for pair in self._kept(block)]
        inside = [(a, b, length) for a, b, length in pairs if a < stop and start < a + length]
        if start == stop or not inside:
            ends = [b + length for a, b, length in pairs if a + length <= start]
            place = ends[-1] if ends else self._new.starts[blocks[0].new.start]
            return Placement(place, place), float(start == stop)
        (a, b, _), (y, z, length) = inside[0], inside[-1]
        text = self._old.text
        kept = [text[max(start, a) : min(stop, a + length)] for a, _, length in inside]
        share = _letters(kept) / (_letters(tokenize(text[start:stop]).items) or 1)
        found = sorted((b + max(0, start - a), z + min(length, stop - y)))
        return Placement(*found), share if is_word(text[start:stop]) else 1  # type: ignore[arg-type]

    def _kept(self, block: Trace) -> list[tuple[int, int, int]]:
        """The old place, new place and length of each word or sign that both sides have."""
        (old_items, old_starts), (new_items, new_starts) = (
            _items(page, span) for page, span in ((self._old, block.old), (self._new, block.new))
        )
        pairs, i, j = [], 0, 0
        for old_start, old_stop, _, new_stop in [
            *find_edits(old_items, new_items),
            (len(old_items), 0, 0, 0),
        ]:
            pairs += [
                (old_starts[at], new_starts[at - i + j], len(old_items[at])) for at in range(i, old_start)
            ]
            i, j = old_stop, new_stop
        return pairs

    @cached_property
    def _fresh(self) -> list[tuple[int, str]]:
        """The new text's paragraphs that the old one lacks, each after its offset."""
        known = {words for _, words in self._old.paragraphs}
        starts = zip(self._new.starts, self._new.paragraphs, strict=False)
        return [(start, words) for start, (_, words) in starts if words not in known]

    def _moved(self, start: int, stop: int) -> Placement | None:
        """Its very words, with enough of their neighbours to stand once in each text."""
        text = self._old.text
        quote = text[start:stop].strip()
        start += text[start:stop].index(quote)
        before, after = (
            text[max(0, start - _CONTEXT_CHARS) : start],
            text[start + len(quote) :][:_CONTEXT_CHARS],
        )
        for left, right in (3, 3), (2, 1), (1, 2), (3, 0), (0, 3), (0, 0):
            lead = re.search(rf"(?:\w+\W+){{{left}}}\w*\Z", before) if left else None
            trail = re.match(rf"\w*(?:\W+\w+){{{right}}}", after) if right else None
            parts = lead[0] if lead else "", quote, trail[0] if trail else ""
            if not quote or len(plain_words("".join(parts))) < RUN_WORDS:
                continue
            longest = max(quote.split(), key=len)
            if not (near := [each for each in self._fresh if longest in each[1]]):
                return None
            pattern = re.compile("{}({}){}".format(*map(_any_spacing, parts)))
            hits = [(at, hit) for at, words in near for hit in pattern.finditer(words)]
            if len(hits) == 1 and len(pattern.findall(text)) == 1:
                return Placement(hits[0][0] + hits[0][1].start(1), hits[0][0] + hits[0][1].end(1))
        return None


def _any_spacing(words: str) -> str:
    return r"\s+".join(map(re.escape, re.split(r"\s+", words)))


def _letters(items: Sequence[str]) -> int:
    return sum(len(item) for item in items if is_word(item))


def _items(page: Page, span: range) -> tuple[list[str], list[int]]:
    items, gaps = tokenize(page.text[page.starts[span.start] : page.starts[span.stop]].rstrip())
    lengths = chain.from_iterable(zip(map(len, gaps), map(len, items), strict=False))
    return items, [*accumulate(lengths, initial=page.starts[span.start])][1::2]
