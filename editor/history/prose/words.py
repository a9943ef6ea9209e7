"""What counts as a word, in scripts with spaces and without."""

import re
from functools import cache
from itertools import pairwise

# Thai, Lao, Myanmar, Khmer, kana and Han put no space between words, so each character stands for one.
UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af"
)

Phrase = str | tuple[str, str]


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


@cache
def _word_pattern(ascii_only: bool) -> re.Pattern[str]:
    return re.compile(r"[a-z0-9]+" if ascii_only else rf"[^\W_{UNSPACED}]+|[{UNSPACED}]")
