"""Finding inline markup by a table of what opens and closes it."""

import re
from functools import cached_property
from typing import Literal, NamedTuple

from editor.markup.markup import Inline

_MOST_NESTED = 4

Content = Literal["markup", "words", "literal", "nothing", "space"]
"""It may hold more markup; is plain words; stays as it is written; or reads as nothing, or as a space."""


class Rule(NamedTuple):
    """The patterns have no groups. With no closer, all that `opener` matches is the content."""

    opener: str
    closer: str = ""
    role: str = ""
    content: Content = "markup"
    sign_reads: str = ""
    """How the opener reads."""
    least_chars: int = 0


class InlineRules:
    """Where several rules open at one place, only the first is tried."""

    def __init__(self, hint: str, *rules: Rule) -> None:
        """`hint` matches wherever any opener does, and is quick to fail elsewhere."""
        self._hint, self._rules = hint, rules

    @cached_property
    def _opener(self) -> re.Pattern[str]:
        return re.compile(f"(?={self._hint})(?:{'|'.join(f'({rule.opener})' for rule in self._rules)})", re.S)

    def find(self, text: str, offset: int = 0, depth: int = 0) -> list[Inline]:
        """All in `text`, which stands at `offset`. O(length): no stretch is searched twice for one closer."""
        found: list[Inline] = []
        closers: dict[str, re.Match[str] | None] = {}
        at = 0
        while opener := self._opener.search(text, at):
            rule = self._rules[(opener.lastindex or 1) - 1]
            first, last = start, at = opener.span()
            if rule.closer:
                closer = closers.get(rule.closer)
                earliest = at + rule.least_chars
                if rule.closer not in closers or (closer and closer.start() < earliest):
                    closer = closers[rule.closer] = re.compile(rule.closer).search(text, earliest)
                if closer is None:
                    continue
                first, (last, at) = at, closer.span()
                sign_role = "marker" if rule.role == "link" else ""
                found.append(Inline(offset + start, offset + first, sign_role, rule.sign_reads))
                found += [Inline(offset + last, offset + at, sign_role, "")] * (last < at)
            if first < last:
                reads = {"literal": text[first:last], "nothing": "", "space": " "}.get(rule.content)
                found.append(Inline(offset + first, offset + last, rule.role, reads))
                if rule.content == "markup" and depth < _MOST_NESTED:
                    found += self.find(text[first:last], offset + first, depth + 1)
        return found

    def find_in_cells(self, row: str, bar: re.Pattern[str]) -> list[Inline]:
        """No markup reaches across a bar."""
        found: list[Inline] = []
        at = 0
        for start, stop in [*(each.span() for each in bar.finditer(row)), (len(row), len(row))]:
            found += self.find(row[at:start], at)
            found += [Inline(start, stop, "marker", " ")] * (start < stop)
            at = stop
        return found


def held(block: str, found: list[Inline], spans: list[tuple[int, int]]) -> list[Inline]:
    """What must be added to `found` so that no line is broken or joined within the spans."""
    if not spans:
        return []
    is_free = bytearray(len(block))
    for start, stop in spans:
        is_free[start:stop] = b"\1" * (stop - start)
    for start, stop, _, reads in found:
        if reads is not None:
            is_free[start:stop] = bytes(stop - start)
    return [Inline(*run.span(), "", block[run.start() : run.end()]) for run in re.finditer(b"\1+", is_free)]
