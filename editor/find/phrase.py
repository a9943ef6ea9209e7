"""Words to find as a reader would: through markup, line wraps, and any spelling of a quote or accent."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property, lru_cache
from heapq import merge
from typing import Any
from unicodedata import category, normalize

from editor.errors import BadRequest
from editor.markup.markup import Inline, Markup
from editor.markup.reading import Reading
from editor.text.breaks import meet_unspaced
from editor.text.graphemes import cluster_start, clusters, is_plain

_ANY_SPACE = r"[ \xa0\u1680\u2000-\u200a\u202f\u205f\u3000]"
_WRAP = r"[^\S\n]*\n[^\S\n]*"
_GAP = rf"(?:{_WRAP}|[^\S\n]+)"
_QUOTES = "'‘’‚‹›ʼ", '"“”„«»'
_INSIDE_WORD = r"(?:[^\w\s]\S{0,200}?|_+)?"
"""Whatever markup might stand between two letters of a word."""
_PARAGRAPH_REACH_CHARS = 4000
_BLANK_LINE = re.compile(r"\n[ \t]*\n")
_FORMULA = "\ufffc"


class Surroundings:
    """The paragraph of a longer text that holds some offset. It is read as if it opened a document."""

    def __init__(self, text: str, offset: int, markup: Markup[Any]) -> None:
        low, high = max(0, offset - _PARAGRAPH_REACH_CHARS), offset + _PARAGRAPH_REACH_CHARS
        gaps = _BLANK_LINE.finditer(text, max(low, text.rfind("\n\n", low, offset)), offset)
        self.start = max([low, *(gap.end() for gap in gaps)])
        gap = _BLANK_LINE.search(text, offset, high)
        self.stop = gap.start() + 1 if gap else min(len(text), high)
        self.is_cut_short = not gap and high < len(text)
        self.source = text[self.start : self.stop]
        self._markup = markup
        self.hidden: list[Inline] = []
        """The markup that does not read as it is written."""
        self.references: list[tuple[int, int]] = []
        self.is_ruled = False
        if re.search(markup.marks, source := self.source):
            self.hidden = [
                each for each in self.reading.inlines() if each.reads != source[each.start : each.stop]
            ]
            if markup.reference:
                self.references = [each.span() for each in re.finditer(markup.reference, source)]
            self.is_ruled = bool(markup.ruler and re.search(rf"(?m)^ *(?:{markup.ruler}) *$", source))

    @cached_property
    def reading(self) -> Reading:
        return Reading(self._markup, self.source.split("\n"), self._markup.start)

    def is_bare(self, start: int, stop: int) -> bool:
        """Whether source[start:stop] is within one line, and neither touches markup nor is lined up."""
        if self.is_ruled or self.references or self.source.find("\n", start, stop) >= 0:
            return False
        return not self.hidden or not any(each.start <= stop and each.stop >= start for each in self.hidden)


class Phrase:
    """Finds the words both as they are written and as they read. A match never splits a letter."""

    def __init__(
        self, words: str, markup: Markup[Any], *, case_sensitive: bool = False, whole_word: bool = False
    ) -> None:
        self.words, self.markup = normalize("NFC", re.sub(r"\r\n?", "\n", words)), markup
        flags = 0 if case_sensitive else re.IGNORECASE
        self._has_letters = any(map(str.isalnum, words))
        self._pattern = re.compile(self._source(whole_word), flags)
        # Reading a paragraph is slow, so first look for the longest word, with room for markup inside it.
        longest = max(
            re.findall("[A-Za-z0-9]+", self.words) or re.findall(r"\w", self.words) or [""], key=len
        )
        self.key_word = longest[:20]
        sign = _INSIDE_WORD.join(self.key_word) if longest.isascii() else _spellings(longest)
        self._sign = re.compile(sign, flags)
        # Where the whole phrase is one word and is written out, there is no need to read.
        is_one_word = longest == self.words and longest.isascii() and 0 < len(longest) <= 20
        unless_whole = f"{sign[0]}(?!{longest[1:]}){sign[1:]}" if is_one_word else sign
        self._sign_to_read = re.compile(unless_whole, flags)

    def find_all(self, text: str, start: int = 0) -> Iterator[range]:
        """The matches from `start` on, none overlapping. O(text), and slower in paragraphs that may match."""
        if not self.words or not self._sign.search(text, start):
            return
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        written = (match.span() for match in self._pattern.finditer(text, start))
        is_mark = category(self.words[0])[0] == "M"
        for first, stop in merge(written, self._as_read(text, start) if self._has_letters else ()):
            if first >= start and (
                is_mark
                or is_plain(text, max(0, first - 1), stop + 1)
                or (cluster_start(text, first), cluster_start(text, stop)) == (first, stop)
            ):
                start = stop
                yield range(first, stop)

    def is_in(self, text: str) -> bool:
        return any(self.find_all(text))

    def _source(self, whole_word: bool) -> str:
        """Signs or spaces on their own are sought just as they are, so that they can be told apart."""
        words, parts = self.words.replace("...", "…") if self._has_letters else self.words, []
        for at, letter in clusters(words, 0, len(words)):
            quotes = next((each for each in _QUOTES if letter in each and self._has_letters), "")
            if letter.isspace() and letter not in "\t\n":
                is_between_words = words[at - 1 : at].strip() and words[at + 1 : at + 2].strip()
                parts.append(_GAP if is_between_words else _ANY_SPACE if letter == " " else letter)
                continue
            if meet_unspaced(words[:at], words[at:]):
                parts.append(f"(?:{_WRAP})?")
            if letter == "…" and self._has_letters:
                parts.append(r"(?:…|\.\.\.)")
            else:
                is_inside_word = words[at - 1 : at].isalpha() and letter.isalpha()
                parts.append("\xad?" * is_inside_word)  # a soft hyphen
                parts.append(f"[{quotes}]" if quotes else _spellings(letter))
        edges = [r"\b" * (whole_word and bool(re.match(r"\w", end))) for end in (words[:1], words[-1:])]
        return "".join([edges[0], *parts, edges[1]])

    def _as_read(self, text: str, start: int) -> Iterator[tuple[int, int]]:
        while sign := self._sign_to_read.search(text, start):
            around = Surroundings(text, sign.start(), self.markup)
            if around.hidden:
                for first, stop in self._in_paragraph(around.source, around.hidden):
                    yield around.start + first, around.start + stop
            start = around.stop - _PARAGRAPH_REACH_CHARS // 4 * around.is_cut_short

    def _in_paragraph(self, source: str, hidden: list[Inline]) -> Iterator[tuple[int, int]]:
        parts: list[str] = []
        origins: list[tuple[int, int, int | None]] = []
        """For each part: where it begins as read, where as written, and where it ends if it is markup."""
        length = written = 0
        for start, stop, role, reads in *hidden, Inline(len(source), len(source), "", ""):
            stand_in = _FORMULA if role == "code" and reads == " " else reads or ""
            for part, first, last in (source[written:start], written, None), (stand_in, start, stop):
                if part:
                    parts.append(part)
                    origins.append((length, first, last))
                    length += len(part)
            written = stop

        def as_written(offset: int, *, is_end: bool) -> int:
            read_start, start, stop = origins[
                bisect_right(origins, offset - is_end, key=lambda each: each[0]) - 1
            ]
            return start + offset - read_start if stop is None else stop if is_end else start

        for match in self._pattern.finditer("".join(parts)):
            yield as_written(match.start(), is_end=False), as_written(match.end(), is_end=True)


def _spellings(letter: str) -> str:
    decomposed = normalize("NFD", letter)
    return re.escape(letter) if decomposed == letter else f"(?:{re.escape(letter)}|{re.escape(decomposed)})"


@lru_cache(maxsize=16)
def phrase_for(words: str, markup: Markup[Any]) -> Phrase:
    """What a search of the past looks for: the words in any case, however they are spaced."""
    if not words.strip():
        raise BadRequest("give some words to search for")
    return Phrase(" ".join(words.split()), markup)
