"""A quick first look for a phrase, made on texts while they are still JSON strings in UTF-8."""

import json
import re
import struct
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import AnyStr
from unicodedata import normalize

from editor.find.phrase import Phrase
from editor.text.breaks import meet_unspaced

_MOST_LETTERS = 20
_LEAST_LETTERS = 4
_COMMONEST_FIRST = "etaoinsrhldcumwfgypb0123456789vkjxqz"
_ODD_CASES = {"İ": "i", "ı": "i", "ſ": "s", "\u212a": "k"}
"""All else that `re.IGNORECASE` takes for an ASCII letter."""
_MARKUP_BEGINS = r'[^a-z0-9\s"](?!(?<=\\)[nrt])'

_FOREIGN_LETTERS = re.compile(r"[^\W\x00-\x7fʼ]+")
_SIGNS_OF_PROSE = r"""(?:[\s,.;:!')-]|(?<!-)\?|\\["nrt])*+"""
"""No format takes these, on their own, for markup that reads as nothing."""
_MARKUP_FOLLOWS = rf'{_SIGNS_OF_PROSE}(?!")[!-~\xad]'
_LINE_ENDS = r"""[\s,.;:!')?-]*+\\[nrt]"""
_SPELT_OUT = {"&": r"#?\w+;", "\\": r"[\\u]"}
"""Entities, commands and JSON's own escapes, with which any letter can be spelt."""

_to_json = json.JSONEncoder(ensure_ascii=False).encode


class Sieve:
    """It passes every text that has the phrase, and few others."""

    def __init__(self, phrase: Phrase) -> None:
        self._words: list[_AsciiWord | _ForeignWord] = []
        if phrase.key_word and phrase.key_word.isascii():
            self._words.append(_AsciiWord(phrase.key_word.lower()))
        if foreign := max(_FOREIGN_LETTERS.findall(phrase.words), key=len, default=""):
            self._words.append(_ForeignWord(foreign[:_MOST_LETTERS]))

    def passes(self, text: str) -> bool:
        return bool(self.lines_passed(_to_json(text).encode("utf-8", "surrogatepass")))

    def lines_passed(self, lines: bytes) -> set[int]:
        """Of lines of JSON, the indexes of those in which a string may have the phrase. O(length)."""
        passed = {*self._words[0].lines_with(lines)} if self._words else {*range(lines.count(b"\n") + 1)}
        for word in self._words[1:] if passed else ():
            passed.intersection_update(word.lines_with(lines))
        return passed


sieve_for = lru_cache(maxsize=16)(Sieve)


class _AsciiWord:
    """`Phrase` wants its key word's letters in order, with nothing but unspaced markup between them."""

    def __init__(self, word: str) -> None:
        self._odd_cases = [(odd.encode(), own.encode()) for odd, own in _ODD_CASES.items() if own in word]
        self._whole = self._pattern(word)
        # `re` is quick only as far as the next copy of a pattern's first letter, so that had best be rare.
        starts = range(max(1, len(word) - _LEAST_LETTERS + 1))
        self._ending = self._pattern(word[max(starts, key=lambda at: _COMMONEST_FIRST.find(word[at])) :])

    def lines_with(self, lines: bytes) -> Iterator[int]:
        for odd, own in self._odd_cases:
            if odd[-1] in lines:
                lines = lines.replace(odd, own)
        return _lines_matching(lines.lower(), b"\n", self._ending, self._whole)

    @staticmethod
    def _pattern(word: str) -> re.Pattern[bytes]:
        rest = ""
        for at in reversed(range(1, len(word))):
            scattered = "".join(rf'(?:[^\s"{letter}]++|(?<=\\)")*+{letter}' for letter in word[at:])
            rest = f"(?:{word[at]}{rest}|{_MARKUP_BEGINS}{scattered})"
        return re.compile(f"{word[0]}{rest}".encode())


class _ForeignWord:
    """Its letters, or the first few and then anything that may be markup, a wrap or a separate accent."""

    def __init__(self, word: str) -> None:
        rest, accent = "", rf"(?:[^\x00-\x7f]|{_MARKUP_FOLLOWS})"
        for at in reversed(range(1, len(word))):
            ways = [word[at] + rest, _MARKUP_FOLLOWS]
            if (base := normalize("NFD", word[at])[0]) != word[at]:
                ways.append(base + accent)
            if meet_unspaced(word[:at], word[at:]):
                ways.append(_LINE_ENDS)
            rest = f"(?:{'|'.join(ways)})"
        sequels = dict.fromkeys(_cases(normalize("NFD", word)[0]), accent) | dict.fromkeys(
            _cases(word[0]), rest
        )
        # One pattern for each first letter, since `re` is slow to find any of several.
        self._patterns = {
            first: re.compile(f"{re.escape(first)}(?i:{sequel})")
            for first, sequel in (sequels | _SPELT_OUT).items()
        }

    def lines_with(self, lines: bytes) -> Iterator[int]:
        text = lines.decode("utf-8", "surrogatepass")
        for first, pattern in self._patterns.items():
            if first in text:
                yield from _lines_matching(text, "\n", pattern, pattern)


def _lines_matching(
    lines: AnyStr, line_end: AnyStr, quick: re.Pattern[AnyStr], exact: re.Pattern[AnyStr]
) -> Iterator[int]:
    index = counted = stop = 0
    while match := quick.search(lines, stop):
        start = lines.rfind(line_end, 0, match.start()) + 1
        stop = lines.find(line_end, match.start()) + 1 or len(lines)
        if exact is quick or exact.search(lines, start, stop):
            index, counted = index + lines.count(line_end, counted, start), start
            yield index


def _cases(letter: str) -> set[str]:
    usual = {each for each in (letter, letter.lower(), letter.upper(), letter.title()) if len(each) == 1}
    return usual.union(re.findall(letter, _oddly_cased(), re.IGNORECASE))


@cache
def _oddly_cased() -> str:
    """The stretches of Unicode that hold letters with more than one upper or lower case, such as ſ."""
    points = [*range(0x500), *range(0x1C80, 0x2200), 0xA64A, 0xA64B, 0xFB05, 0xFB06]
    return struct.pack(f"<{len(points)}H", *points).decode("utf-16-le")
