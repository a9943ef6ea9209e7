"""The names that a text uses often, which are taken to be spelt as the writer means."""

from collections import Counter
from collections.abc import Iterable
from unicodedata import normalize

import regex

from editor.steps import Steps

_LEAST_USES = 3
_SLICE_CHARS = 4000
_MOST_CHARS = 5_000_000
_LETTERS = regex.compile(r"[\p{L}\p{M}]+(?:['’](?![sS]\b)[\p{L}\p{M}]+)*")


def uses_in(lines: Iterable[str]) -> Steps[Counter[str]]:
    """How often each word is written, in markup or out of it. Of a huge text, only the beginning is read."""
    uses: Counter[str] = Counter()
    waiting, read_chars = "", 0
    for line in lines:
        for start in range(0, min(len(line), _MOST_CHARS) + 1, _SLICE_CHARS):
            waiting += line[start : start + _SLICE_CHARS]
            if len(waiting) >= _SLICE_CHARS:
                whole, _, waiting = waiting.rpartition(" ") if " " in waiting else (waiting, "", "")
                uses.update(_words(whole))
                yield 0.0
        waiting += " "
        if (read_chars := read_chars + len(line) + 1) > _MOST_CHARS:
            break
    uses.update(_words(waiting))
    return uses


def _words(text: str) -> list[str]:
    return _LETTERS.findall(normalize("NFC", text).replace("’", "'"))


def names_among(counts: Iterable[Counter[str]]) -> Steps[frozenset[str]]:
    """The words that are used often with a capital, and less often without."""
    uses: Counter[str] = Counter()
    for count in counts:
        for done, (word, times) in enumerate(count.items()):
            uses[word] += times
            if not done % 2000:
                yield 0.0
    names = set()
    for done, (word, times) in enumerate(uses.items()):
        if not done % 2000:
            yield 0.0
        # "THe" is a slip of the shift key, however often it is made.
        if word[0].isupper() and (
            word.isupper() or not word[:2].isupper() or word.removesuffix("s").isupper()
        ):
            times += 0 if word.isupper() else uses.get(word.upper(), 0)
            if times >= _LEAST_USES and times > uses.get(word.lower(), 0):
                names.add(word)
    return frozenset(names)
