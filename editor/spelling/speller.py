"""The spelling of one document or book."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from editor.disk import files
from editor.errors import BadRequest, CannotOpen, CannotSpell
from editor.markup.markup import Markup
from editor.markup.prose_words import ProseWord, is_prose
from editor.markup.registry import markup_of
from editor.spelling import Misspelling
from editor.spelling.checker import Checker
from editor.spelling.choices import Choices, Remembering
from editor.spelling.dictionary import dictionary_at
from editor.spelling.languages import NO_LANGUAGE, dictionary_path
from editor.spelling.names import names_among, uses_in
from editor.steps import Steps, mapped
from editor.text import encodings
from editor.text.lines import split_lines

Source = tuple[str, Markup[Any], Sequence[str]]
"""A file's name, its format and its lines."""

_LARGEST_CHAPTER_BYTES = 5_000_000


def source_of(path: str, text: str) -> Source:
    return path, markup_of(path.rpartition("/")[2]), split_lines(text)[0]


class Speller:
    """It keeps what has been worked out, for as long as the writer's choices stand."""

    def __init__(self, owner: Path | Remembering, chapters: Callable[[], list[Path]] = list) -> None:
        self.choices, self._chapters = Choices(owner), chapters
        self._checker: tuple[object, Checker | None] = None, None
        self._uses: dict[Path, tuple[files.Stamp | None, Counter[str]]] = {}

    def checker(self) -> Checker | None:
        """None if the language is "none". It is the same one until a choice changes."""
        if (stamp := self.choices.stamp()) != self._checker[0]:
            old, new = self._checker[1], self._checker_for(self.choices.language())
            if old and old.has_names and new:
                new.accept_names(old.names)
            self._checker = stamp, new
        return self._checker[1]

    def _checker_for(self, language: str) -> Checker | None:
        if language == NO_LANGUAGE:
            return None
        return Checker(dictionary_at(dictionary_path(language)), self.choices.words())

    def names(self, path: Path | None, lines: Iterable[str]) -> Steps[frozenset[str]]:
        """Of a text being edited, and the other chapters' files. O(it, and the files that changed)."""
        counts = [(yield from uses_in(lines))]
        yield 0.0
        for other in self._chapters():
            yield 0.0
            if other != path:
                stamp = files.stamp(other)
                if other not in self._uses or self._uses[other][0] != stamp:
                    self._uses[other] = stamp, (yield from uses_in([_text_of(other, stamp)]))
                counts.append(self._uses[other][1])
        return (yield from names_among(counts))

    def misspellings(
        self, sources: Sequence[Source], language: str | None, suggest: bool
    ) -> Steps[list[Misspelling]]:
        is_asked_for, language = bool(language), language or self.choices.language()
        if (checker := self._checker_for(language)) is None:
            raise BadRequest(f"the language is '{NO_LANGUAGE}', so there is nothing to check the spelling by")
        if len(sources) == 1 and not is_prose(sources[0][1]):
            raise BadRequest("only prose is checked, and the file's name gives no format that holds prose")
        counts = []
        for _, _, lines in sources:
            counts.append((yield from uses_in(lines)))
        checker.accept_names((yield from names_among(counts)))
        found: list[tuple[str, ProseWord]] = []
        for file, markup, lines in sources:
            for step in checker.misspelt(lines, markup, 0, markup.start) if is_prose(markup) else ():
                if isinstance(step, ProseWord):
                    found.append((file, step))
                else:
                    yield 0.0
        if checker.words_foreign * 2 > checker.words_read and not is_asked_for:
            raise CannotSpell(f"most of the words are not in the script of {language}; choose their language")
        answers = []
        for done, (file, word) in enumerate(found):
            share = done / len(found)
            rights = (yield from mapped(checker.suggest(word.text), lambda _: share)) if suggest else []  # noqa: B023
            answers.append(Misspelling(file, word.line, word.start, word.stop, word.text, rights))
        return answers


def _text_of(path: Path, stamp: files.Stamp | None) -> str:
    with suppress(CannotOpen):
        if stamp and stamp[0] <= _LARGEST_CHAPTER_BYTES and (contents := files.read_file(path)):
            return encodings.decode(contents[0], encodings.detect(contents[0]))
    return ""
