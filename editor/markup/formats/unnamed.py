"""Prose whose format cannot be told, as when git hands a merge three files with made-up names.

It is read as Markdown, but a line end is soft only if no other usual format might give it a meaning.
"""

import re
from collections.abc import Hashable, Iterable, Sequence

from editor.markup.markup import Inline, Line, Markup
from editor.markup.registry import named

# A command, directive, field, heading or comment of another format; a rule; a speaker's cue.
_STANDS_ALONE = re.compile(
    r"//|#[+a-z]|\.\. |:\S[^:]*:(?:\s|$)|=+ |\\(?:begin|end)\b|\\\w+\{.*\}$"
    r"|([!-/:-@\[-`{-~])\1+$|[{}\]]$|\\[\[\]]|[A-Z ]{3,}$"
)
_OPENS_LINE = re.compile(r"%|\\item\b")
_ENDS_LINE = re.compile(r"(?<!\\)%|\s// |\s\+$|::$")
_COMMENT = re.compile(r"(?<![\\\d])%(?![0-9A-F]{2}).*")


class Unnamed(Markup[Hashable]):
    name = "plain"
    comment = "%", ""
    has_quote_marks = True

    def __init__(self) -> None:
        self._markdown = named("markdown")
        self.start = self._markdown.start

    def scan(self, lines: Sequence[str], state: Hashable) -> tuple[list[Line], Hashable]:
        scanned, state = self._markdown.scan(lines, state)
        scanned = list(scanned)
        for index, line in enumerate(scanned):
            if line.joins:
                above, words = lines[index - 1][scanned[index - 1].start :], lines[index][line.start :]
                is_own = _STANDS_ALONE.match(words) or _OPENS_LINE.match(words) or _STANDS_ALONE.match(above)
                if is_own or _ENDS_LINE.search(above) or line.start != scanned[index - 1].start:
                    scanned[index] = line._replace(joins=False, continues=not is_own)
        return scanned, state

    def inlines(self, block: str) -> Iterable[Inline]:
        return [Inline(*match.span(), "comment", " ") for match in _COMMENT.finditer(block)]

    def may_break(self, before: str, after: str) -> bool:
        return after[:1].isalpha() and self._markdown.may_break(before, after)


MARKUP = Unnamed()
