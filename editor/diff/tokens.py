"""What counts as a word, in scripts with spaces and without."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from editor.text.cells import cell_count
from editor.text.paragraphs import GAP_PATTERN

# Thai, Lao, Myanmar, Khmer, kana and Han put no space between words, so each character stands for one.
_UNSPACED = (
    r"\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af"
)
_COMBINING = r"\u0300-\u036f\u0e31\u0e34-\u0e3a\u0e47-\u0e4e\u3099\u309a\ufe00-\ufe0f"
_PUNCTUATION = (
    r"!-/:-@\[-`{-~¡«»¿\u060c\u061b\u061f\u0964\u0965\u2010-\u2027\u2030-\u205e\u3001-\u3003\u3008-\u301f"
    r"\uff01-\uff0f\uff1a-\uff1f"
)
# By exclusion, because \w leaves out combining marks, and would cut Hindi or an accented word apart.
_LETTER = rf"[^\s{_PUNCTUATION}{_UNSPACED}]"

RUN_WORDS = 4  # so many words in a row are taken for the same words wherever they stand

Phrase = str | tuple[str, str]
WordRun = tuple[str, ...]


class Tokens(NamedTuple):
    """A text as words, punctuation marks and paragraph breaks, with the spacing around them.

    `gaps[i]` stands before `items[i]`, and one more gap ends the text.
    """

    items: list[str]
    gaps: list[str]


def squeeze(text: str) -> str:
    """The text without its white space: what no rewrapping changes."""
    return "".join(text.split())


def plain_words(text: str) -> list[str]:
    """The words in lower case, without punctuation unless there is nothing else."""
    return _word_pattern(text.isascii()).findall(text.lower()) or text.split()


def phrases(text: str) -> set[Phrase]:
    """The words and the pairs of neighbouring words. Unrelated texts share words, but few pairs."""
    words = plain_words(text)
    return {*words, *pairwise(words)}


def word_runs(text: str) -> Iterator[WordRun]:
    words = plain_words(text)
    return zip(*(words[start:] for start in range(RUN_WORDS)), strict=False)


def tokenize(text: str, command: str = "") -> Tokens:
    """Cut a text up. A number, a URL or "don't" is one word, and what matches `command` is one item."""
    pieces = _token_pattern(command).split(text)
    return Tokens(pieces[1::2], pieces[::2])


def is_break(item: str) -> bool:
    return item[0] in "\r\n"


def is_word(item: str) -> bool:
    """Whether it holds letters, as a word or a command does."""
    return _word_pattern(False).search(item) is not None


def is_spaced_word(item: str) -> bool:
    """Whether the item would run into a neighbour of its kind with no space between them."""
    return re.match(_LETTER, item) is not None


def is_wide(item: str) -> bool:
    """Whether it is a Chinese or Japanese character or sign, beside which no space is set."""
    return cell_count(item[0]) > 1 and not (item[0].isalpha() and is_spaced_word(item))


def breaks_line(gap: str) -> bool:
    return "\n" in gap or "\r" in gap


@cache
def _word_pattern(ascii_only: bool) -> re.Pattern[str]:
    return re.compile(r"[a-z0-9]+" if ascii_only else rf"{_LETTER}+|[{_UNSPACED}]")


@cache
def _token_pattern(command: str) -> re.Pattern[str]:
    word = rf"{_LETTER}+(?:(?:[-.,:/_'’@=?&#+]|://){_LETTER}+)*"
    return re.compile(rf"({word}|{command or '(?!)'}|\S[{_COMBINING}]*|{GAP_PATTERN})")
