"""What a writer searches for, and what a match is replaced with."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import regex

from editor.errors import BadRequest
from editor.find.phrase import Phrase, Surroundings
from editor.find.rewording import Rewording, reworded
from editor.markup.markup import Markup

_MAX_REPEAT_COUNT = 100_000
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\"}


class Query(NamedTuple):
    """A search. Every kind of line end is `\\n` to it, and `^` and `$` match at each line.

    Unless it is a regular expression, it is a `Phrase`, and is found as the text reads.
    """

    pattern: str
    case_sensitive: bool = False
    whole_word: bool = False
    regex: bool = False


class Hit(NamedTuple):
    start: int
    stop: int
    groups: "regex.Match[str] | None" = None


class Matcher:
    """A query, ready to be tried on a text. BadRequest if its regular expression is faulty."""

    def __init__(self, query: Query, markup: Markup[Any]) -> None:
        self.query = query
        self.sought = (
            _compiled(query)
            if query.regex and query.pattern
            else Phrase(
                query.pattern, markup, case_sensitive=query.case_sensitive, whole_word=query.whole_word
            )
        )

    def hits(self, text: str, start: int, timeout_s: float) -> Iterator[Hit]:
        """An empty query matches nothing. BadRequest if a regular expression runs out of time."""
        if isinstance(self.sought, Phrase):
            yield from (Hit(each.start, each.stop) for each in self.sought.find_all(text, start))
            return
        try:
            yield from (
                Hit(*each.span(), each) for each in self.sought.finditer(text, start, timeout=timeout_s)
            )
        except (TimeoutError, MemoryError):
            raise BadRequest("the pattern takes too long to match; make it simpler") from None


matcher_for = lru_cache(maxsize=16)(Matcher)


def _compiled(query: Query) -> regex.Pattern[str]:
    flags = regex.MULTILINE | (0 if query.case_sensitive else regex.IGNORECASE)
    if _repeat_count(query.pattern) > _MAX_REPEAT_COUNT:
        raise BadRequest(f"the pattern repeats more than {_MAX_REPEAT_COUNT:,} times; use * or + instead")
    try:
        alone = regex.compile(query.pattern, flags)
        return regex.compile(rf"(?<!\w)(?:{query.pattern})(?!\w)", flags) if query.whole_word else alone
    except (regex.error, ValueError, LookupError, OverflowError, RecursionError) as error:
        raise BadRequest(f"not a valid regular expression: {' '.join(str(error).split())}") from None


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

    def __init__(self, matcher: Matcher, text: str) -> None:
        self._sought, self._text = matcher.sought, regex.sub(r"\r\n?", "\n", text)
        self._parts = [] if isinstance(self._sought, Phrase) else [*_parse_template(self._sought, self._text)]

    def fill(self, text: str, hits: Iterable[Hit]) -> Iterator[Rewording | None]:
        """The edit for each of some ascending hits in a text, or None where it would break markup."""
        around, edited_until = None, 0
        for start, stop, groups in hits:
            if not isinstance(self._sought, Phrase):
                assert groups is not None
                parts = (part if isinstance(part, str) else groups[part] or "" for part in self._parts)
                yield Rewording(start, stop, "".join(parts))
                continue
            if around is None or stop > around.stop:
                around = Surroundings(text, start, self._sought.markup)
            if start >= edited_until and around.is_bare(start - around.start, stop - around.start):
                yield Rewording(start, edited_until := stop, self._text)
                continue
            edit = reworded(
                self._sought, around, range(start - around.start, stop - around.start), self._text
            )
            if edit is None or around.start + edit.start < edited_until:
                yield None
                continue
            edited_until = around.start + edit.stop
            yield Rewording(around.start + edit.start, edited_until, edit.text)


def _parse_template(pattern: regex.Pattern[str], text: str) -> Iterable[str | int]:
    for token in regex.finditer(r"\\(?|([0-9]{1,2})|g<(\w{1,99})>)|\\([nt\\])|.", text, regex.DOTALL):
        if group := token[1]:
            number = int(group) if group.isdecimal() else pattern.groupindex.get(group)
            if number is None or number > pattern.groups:
                raise BadRequest(f"the replacement uses {token[0]}, but the pattern has no such group")
            yield number
        else:
            yield _ESCAPES[token[2]] if token[2] else token[0]
