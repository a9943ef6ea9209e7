"""Lists: what opens an item's line, what Enter continues it with, and which lines an item holds."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from editor.markup.markup import Line, Markup

_RULE = re.compile(r"[ \t>]*([-*_])(?:[ \t]*\1){2,}[ \t]*")
_PREFIX_WITHIN_CHARS = 80


class Prefix(NamedTuple):
    """Joined, these are the start of the line. Only `lead` is ever set outside a list item."""

    lead: str
    marker: str = ""
    gap: str = ""
    box: str = ""


@cache
def _prefix(markup: Markup[Any]) -> re.Pattern[str]:
    lead = r"[ \t]*(?:>[ \t]*)*" if markup.has_quote_marks else r"[ \t]*"
    return re.compile(rf"({lead})(?:({markup.item_marker})([ \t]+)(\[[ xX]\](?:[ \t]+|$))?)?")


def prefix_of(line: str, markup: Markup[Any]) -> Prefix:
    """The indent, quote marks and list marker, judged by this line alone."""
    match = _prefix(markup).match(line)
    assert match is not None
    return Prefix(match[1]) if match[2] and _RULE.fullmatch(line) else Prefix(*match.groups(""))


def hanging_length(line: str, markup: Markup[Any]) -> int:
    """The length of the indent, bullet or quote sign under whose end a wrapped item lines up."""
    prefix = prefix_of(line[:_PREFIX_WITHIN_CHARS], markup)
    return sum(map(len, prefix)) if prefix.marker or ">" in prefix.lead else 0


def continue_line(line: str, column: int, markup: Markup[Any], scanned: Line) -> tuple[int, str]:
    """What Enter at `column` should do: the column to cut the line back to, and the new line's prefix.

    The new line repeats the indent and quote marks, and takes the next list marker. Enter on an empty item
    or quote cuts its marker away instead, which ends the list. Code and headings have no markers.
    """
    prefix = prefix_of(line, markup)
    if scanned.kind == "heading" and not scanned.opens_item and not prefix.lead:
        prefix = Prefix("")
    elif scanned.kind == "verbatim" and not scanned.opens_item:
        prefix = Prefix(line[: len(line) - len(line[scanned.start :].lstrip(" \t"))])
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


def nested_marker(marker: str, lead: str, above: Iterable[str], markup: Markup[Any]) -> str:
    """The marker for an item that is indented to `lead`, given the lines above it from the nearest.

    A nested list must begin at 1, or Markdown takes it for more words of the item above.
    """
    if not marker[:1].isdigit():
        return marker
    for line in filter(str.strip, above):
        prefix = prefix_of(line, markup)
        if prefix.lead == lead and prefix.marker[:1].isdigit():
            return _next_marker(prefix.marker)
        if len(prefix.lead) < len(lead):
            break
    return "1" + marker[-1]


def item_at(line_at: Callable[[int], Line], line_count: int, index: int, depth: int) -> range | None:
    """The lines of the item at `depth` that holds a line, with all nested in it but no last blank lines."""

    def is_outside(line: Line) -> bool:
        return line.kind != "blank" and line.depth < depth

    def opens(line: Line) -> bool:
        return line.opens_item and line.depth == depth

    if not depth or not 0 <= index < line_count:
        return None
    first = index
    while not opens(line := line_at(first)):
        if is_outside(line) or not first:
            return None
        first -= 1
    last = first
    for below in range(first + 1, line_count):
        if is_outside(line := line_at(below)) or opens(line):
            break
        last = last if line.kind == "blank" else below
    return range(first, last + 1)


def with_numbers_of(old: Sequence[str], new: Sequence[str], markup: Markup[Any]) -> list[str]:
    """`new` holds the items of `old` in another order. Their numbers stay in order, if the widths allow."""
    lead = prefix_of(old[0], markup).lead

    def numbers(lines: Sequence[str]) -> dict[int, str]:
        prefixes = enumerate(prefix_of(line, markup) for line in lines)
        return {at: each.marker for at, each in prefixes if each.lead == lead and each.marker[:1].isdigit()}

    markers, renumbered = numbers(old).values(), list(new)
    if len(set(map(len, markers))) == 1:
        for at, marker in zip(numbers(new), markers, strict=True):
            renumbered[at] = lead + marker + new[at][len(lead + marker) :]
    return renumbered
