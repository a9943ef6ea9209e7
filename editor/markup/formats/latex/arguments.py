"""Where the arguments of a LaTeX command end."""

import re
from functools import cached_property

LITERAL = (
    r"\\(?:[vV]erb\*?[ ]*|lstinline(?:\[[^][\n]*\])?|mintinline\{\w*\})"
    r"(?:(?P<fence>[^\sA-Za-z{\[]).*?(?:(?P=fence)|$)|\{(?:[^{}\n]|\{[^{}\n]*\})*+\})"
    r"|\\(?:url|nolinkurl|path|href)\{[^{}\n]*\}"
)
"""A pattern for a command in whose argument `%` and `\\` are ordinary. It needs MULTILINE."""

_BRACKET = re.compile(rf"{LITERAL}|\\.|%.*|[][{{}}]", re.MULTILINE)
_OPENING = re.compile(r"\*?(?:<[^<>\n]{0,40}>)?(?:\s|%.*)*+(?=[\[{])")


class Arguments:
    """The groups of a text, paired in one pass when first asked for."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def stops(self) -> dict[int, int]:
        """For each `{` or `[` that is closed, the offset past its closer."""
        stops: dict[int, int] = {}
        opened: list[int] = []
        text = self.text
        for token in _BRACKET.finditer(text):
            if token[0] in "[{":
                opened.append(token.start())
            elif token[0] == "]":
                if opened and text[opened[-1]] == "[":
                    stops[opened.pop()] = token.end()
            elif token[0] == "}":
                while opened and text[opened[-1]] == "[":
                    opened.pop()
                if opened:
                    stops[opened.pop()] = token.end()
        return stops

    def next_group(self, at: int) -> tuple[int, int] | None:
        """The span of the braced argument or option that comes next."""
        opening = _OPENING.match(self.text, at, at + 200)
        stop = opening and self.stops.get(opening.end())
        return (opening.end(), stop) if opening and stop else None

    def skip(self, at: int, count: int) -> int:
        """The offset past `count` braced arguments and the options before them, or as many as there are."""
        while count and (group := self.next_group(at)):
            count -= self.text[group[0]] == "{"
            at = group[1]
        return at

    def skip_options(self, at: int) -> int:
        """The offset past the options that begin right here."""
        while self.text.startswith("[", at) and at in self.stops:
            at = self.stops[at]
        return at

    def first_braced(self, at: int) -> tuple[int, int] | None:
        """The span of the first argument that is not an option."""
        while (group := self.next_group(at)) and self.text[group[0]] == "[":
            at = group[1]
        return group
