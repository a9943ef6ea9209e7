"""What opens a line before its words: indent, quote marks and a list marker."""

import re
from typing import NamedTuple

_PREFIX = re.compile(
    r"(?P<lead>[ \t]*(?:>[ \t]*)*)"
    r"(?:(?P<marker>[-+*•]|[0-9]{1,3}[.)]|\\item)(?P<gap>[ \t]+)(?P<box>\[[ xX]\](?:[ \t]+|$))?)?"
)
_RULE = re.compile(r"[ \t>]*([-*_])(?:[ \t]*\1){2,}[ \t]*")


class Prefix(NamedTuple):
    """Joined, these are the start of the line. Only `lead` is ever set outside a list item."""

    lead: str
    marker: str = ""
    gap: str = ""
    box: str = ""


def prefix_of(line: str) -> Prefix:
    match = _PREFIX.match(line)
    assert match is not None
    return Prefix(match["lead"]) if is_rule(line) else Prefix(*match.groups(""))


def is_rule(line: str) -> bool:
    """Whether the line is a scene break such as `* * *`."""
    return _RULE.fullmatch(line) is not None


def continue_line(line: str, column: int) -> tuple[int, str]:
    """What Enter at `column` should do: the column to cut the line back to, and the new line's prefix.

    The new line repeats the indent and quote marks, and takes the next list marker. Enter on an empty item
    or quote cuts its marker away instead, which ends the list.
    """
    prefix = prefix_of(line)
    width = sum(map(len, prefix))
    if column < width:
        return column, "" if prefix.marker and column > len(prefix.lead) else line[:column]
    if width < len(line):
        return column, prefix.lead + _next_marker(prefix.marker) + prefix.gap + ("[ ] " if prefix.box else "")
    if prefix.marker and ">" in prefix.lead:
        return len(prefix.lead.rstrip()), prefix.lead
    return 0, "" if prefix.marker or ">" in prefix.lead else prefix.lead


def _next_marker(marker: str) -> str:
    number = marker[:-1]
    return f"{int(number) + 1:0{len(number)}}{marker[-1]}" if number.isdigit() else marker
