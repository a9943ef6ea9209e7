"""What a writer searches for, and what a match is replaced with."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import regex

from editor.errors import BadRequest

_MAX_REPEAT_COUNT = 100_000
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\"}


class Query(NamedTuple):
    """A search. Every kind of line end is `\\n` to it, and `^` and `$` match at each line.

    In plain text, a space between words also matches a line break, so a phrase is found wherever it was
    wrapped; and an apostrophe inside a word also matches a typographic one.
    """

    pattern: str
    case_sensitive: bool = False
    whole_word: bool = False
    regex: bool = False


@lru_cache(maxsize=16)
def compile_query(query: Query) -> regex.Pattern[str]:
    """BadRequest if the regular expression is faulty. An empty pattern matches nothing."""
    flags = regex.MULTILINE | (0 if query.case_sensitive else regex.IGNORECASE)
    if not query.pattern:
        return regex.compile(r"\A(?!)")
    if not query.regex:
        return regex.compile(_plain_source(query), flags)
    if _repeat_count(query.pattern) > _MAX_REPEAT_COUNT:
        raise BadRequest(f"the pattern repeats more than {_MAX_REPEAT_COUNT:,} times; use * or + instead")
    try:
        alone = regex.compile(query.pattern, flags)
        return regex.compile(rf"(?<!\w)(?:{query.pattern})(?!\w)", flags) if query.whole_word else alone
    except (regex.error, ValueError, LookupError, OverflowError, RecursionError) as error:
        raise BadRequest(f"not a valid regular expression: {' '.join(str(error).split())}") from None


def _plain_source(query: Query) -> str:
    special = {" ": r"(?: |[ \t]*\n[ \t]*)", "'": "['’]"}
    parts = regex.split(r"((?<=\S) (?=\S)|(?<=\w)'(?=\w))", regex.sub(r"\r\n?", "\n", query.pattern))
    source = "".join(special[part] if index % 2 else regex.escape(part) for index, part in enumerate(parts))
    if query.whole_word and regex.match(r"\w", query.pattern[0]):
        source = rf"\b{source}"
    if query.whole_word and regex.match(r"\w", query.pattern[-1]):
        source = rf"{source}\b"
    return source


def _repeat_count(pattern: str) -> int:
    """The most copies of anything that nested `{N}` ask for. Compiling makes them all, with no timeout."""
    largest = [1]  # for each open group
    last = 1  # for the item that a count here would apply to
    for token in regex.finditer(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{(\d+)|.", pattern, regex.DOTALL):
        if token[1]:
            last *= int(token[1][:12])
        elif token[0] == "(":
            largest.append(1)
        else:
            last = largest.pop() if token[0] == ")" and len(largest) > 1 else 1
        largest[-1] = max(largest[-1], last)
    return max(largest)


class Template:
    r"""A replacement: literal text, or for a regular expression with `\1`, `\g<name>`, `\n`, `\t` and `\\`.

    Any other backslash stands for itself, so that `\emph{\1}` works. BadRequest for an unknown group.
    """

    def __init__(self, query: Query, text: str, newline: str) -> None:
        self._newline = newline
        text = regex.sub(r"\r\n?", "\n", text)
        self._parts = list(_parse_template(compile_query(query), text)) if query.regex else [text]

    def fill(self, match: regex.Match[str]) -> str:
        text = "".join(part if isinstance(part, str) else match[part] or "" for part in self._parts)
        return text.replace("\n", self._newline)


def _parse_template(pattern: regex.Pattern[str], text: str) -> Iterable[str | int]:
    for token in regex.finditer(r"\\(?|([0-9]{1,2})|g<(\w{1,99})>)|\\([nt\\])|.", text, regex.DOTALL):
        if group := token[1]:
            number = int(group) if group.isdecimal() else pattern.groupindex.get(group)
            if number is None or number > pattern.groups:
                raise BadRequest(f"the replacement uses {token[0]}, but the pattern has no such group")
            yield number
        else:
            yield _ESCAPES[token[2]] if token[2] else token[0]
