"""Which words of a text are misspelt, and what they might be."""

import re
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from editor.markup.markup import Markup, in_paragraphs
from editor.markup.prose_words import ProseWord, prose_words
from editor.markup.reading import Reading
from editor.spelling.dictionary import Dictionary
from editor.steps import Steps

_MOST_LINES = 100
_BATCH_WORDS = 2000
_STEP_WORDS = 100
_MOST_SUGGESTIONS = 8
_PLAIN = str.maketrans("’‐‑", "'--", "\xad")
_PART = re.compile(r"[^‐‑-]+")
_ELIDED = re.compile(r"^(?:[cdjlmnst]|\w*qu)'", re.IGNORECASE)


@lru_cache(maxsize=8192)
def plain(word: str) -> str:
    """As dictionaries and lists write it."""
    return word if word.isascii() else normalize("NFC", word.translate(_PLAIN))


def stem(word: str) -> str:
    """Without the ends of "Ahab's" and "d'Achab"."""
    return _ELIDED.sub("", plain(word).removesuffix("'s").removesuffix("'S"))


class Checker:
    """A dictionary, with the words that are accepted beside it."""

    def __init__(self, dictionary: Dictionary, words: Iterable[str]) -> None:
        self._dictionary = dictionary
        self._listed = {plain(word) for word in words}
        self._accepted = {form for word in self._listed for form in _cases(word)}
        self.names: frozenset[str] = frozenset()
        self._shouted_names: set[str] = set()
        self.has_names = False
        self.words_read = self.words_foreign = 0

    def accept_names(self, names: frozenset[str]) -> None:
        self.names, self._shouted_names = names, {name.upper() for name in names}
        self.has_names = True

    def is_accepted(self, word: str) -> bool:
        return any(
            each in self._accepted or each in self.names or each in self._shouted_names
            for each in (plain(word), stem(word))
        )

    def misspelt(
        self, lines: Iterable[str], markup: Markup[Any], first_line: int, state: Hashable
    ) -> Iterator[ProseWord | float]:
        """In order, from a paragraph's first line on. A float is the line reached, and a chance to pause."""
        batch: list[tuple[int, ProseWord]] = []
        for texts in in_paragraphs(lines, _MOST_LINES):
            reading = Reading(markup, texts, state)
            yield float(first_line)
            for count, word in enumerate(prose_words(reading), 1):
                batch.append((first_line, word))
                if not count % _STEP_WORDS:
                    yield float(first_line)
                if len(batch) == _BATCH_WORDS:
                    yield from self._judged(batch)
                    batch = []
            first_line, state = first_line + len(texts), reading.state_after
        yield from self._judged(batch)

    def _judged(self, batch: list[tuple[int, ProseWord]]) -> Iterator[ProseWord | float]:
        for step in self._judge(batch) if batch else ():
            yield step if isinstance(step, ProseWord) else float(batch[-1][0])

    def _judge(self, batch: list[tuple[int, ProseWord]]) -> Iterator[ProseWord | float]:
        verdicts = self._dictionary.verdicts
        yield from self._dictionary.check(plain(word.text) for _, word in batch)
        doubted = [each for each in batch if verdicts[plain(each[1].text)] != "right"]
        self.words_read += len(batch)
        self.words_foreign += sum(
            verdicts[plain(word.text)] == "foreign" and word.text.isalpha() for _, word in doubted
        )
        yield 0.0
        parts = [(line, part) for line, word in doubted for part in self._parts(word)]
        yield from self._dictionary.check(form for _, part in parts for form in _forms(part))
        for line, part in parts:
            if all(verdicts[form] == "wrong" for form in _forms(part)) and not self.is_accepted(part.text):
                yield part._replace(line=line + part.line)

    def _parts(self, word: ProseWord) -> list[ProseWord]:
        """Between the hyphens. Single letters and what holds a digit are no words."""
        parts = [word.part(*each.span()) for each in _PART.finditer(word.text)]
        if len(parts) > 1 and self.is_accepted(word.text):
            return []
        # Before a hyphen, a word may take a form that it has nowhere else.
        parts = [each._replace(is_left_open=word.is_left_open or each is not parts[-1]) for each in parts]
        return [each for each in parts if len(stem(each.text)) > 1 and not any(map(str.isnumeric, each.text))]

    def suggest(self, word: str) -> Steps[list[str]]:
        """The likeliest first: a name or a listed word that is one slip away, and then Hunspell's."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        bare, own = stem(word), sorted(self.names | self._listed)
        near = process.extract(bare, own, scorer=OSA.distance, processor=str.lower, score_cutoff=1)
        close = [each for each, *_ in near if len(each) > 3 and (bare.isupper() or not each.isupper())]
        yield from self._dictionary.check(close)
        found = [
            plain(word).replace(bare, _cased_like(bare, each))
            for each in close
            if self._dictionary.verdicts[each] == "wrong"
        ]
        found = [*found[:2], *map(plain, (yield from self._dictionary.suggest(plain(word))))]
        others = [each for each in dict.fromkeys(found) if each[:1] not in "-" and each != plain(word)]
        return [each.replace("'", "’") if "’" in word else each for each in others[:_MOST_SUGGESTIONS]]


def _forms(word: ProseWord) -> list[str]:
    text = plain(word.text)
    # Dictionaries list only some possessives, and not "fishermen's".
    return [text, text.removesuffix("'s"), *[f"{text}-"] * word.is_left_open]


def _cases(word: str) -> tuple[str, ...]:
    return word, word[:1].upper() + word[1:], word.upper()


def _cased_like(model: str, word: str) -> str:
    return _cases(word)[2 if model.isupper() else model[0].isupper()]


def corrections(word: ProseWord, right: str) -> list[tuple[int, int, str]]:
    """The columns to replace, in order, and with what. Markup within the word stays."""
    if not word.places:
        return [(word.start, word.stop, right)]
    from rapidfuzz.distance import Levenshtein

    edits = []
    for edit in Levenshtein.editops(word.text, right):
        kind, at, right_at = edit.tag, edit.src_pos, edit.dest_pos
        start, stop = word.place_of(at) if at < len(word.text) else (word.stop, word.stop)
        edits.append(
            (start, start if kind == "insert" else stop, "" if kind == "delete" else right[right_at])
        )
    return edits
