"""The parts of a line that Markdown or LaTeX marks up. A line is judged without the text around it."""

import re
from functools import cache
from typing import Literal

from editor.markup.lists import prefix_of
from editor.markup.sections import Syntax, find_sections

Role = Literal["heading", "strong", "emphasis", "code", "link", "quote", "marker"]

# Longer lines stay unstyled: their cost would follow their length.
LONGEST_STYLED_LINE = 4000

_INLINE = {
    "markdown": r"""(?=[`*_\[\\])(?:
        \\.
        | (?P<code>`[^`]+`)
        | (?P<strong>\*\*[^*\s][^*]*\*\* | \b__[^_\s][^_]*__\b)
        | (?P<emphasis>\*[^*\s][^*]*(?<!\s)\* | \b_[^_\s][^_]*_\b)
        | (?P<link>\[[^][]+\])(?P<marker>\([^()]*\) | \[[^][]*\])
        )""",
    "latex": r"""(?=[\\%$])(?:
        \\[^a-zA-Z]
        | (?P<quote>%.*)
        | (?P<code>\$[^$]+\$)
        | \\(?:emph|textit)\{(?P<emphasis>[^{}]*)\}
        | \\textbf\{(?P<strong>[^{}]*)\}
        | (?P<link>\\[a-zA-Z]+\*?)
        )""",
}
_RULE_OR_FENCE = re.compile(r" {0,3}(?:```|~~~|[-=*_]{3,} *$)")
_ROLES: tuple[Role, ...] = ("code", "strong", "emphasis", "link", "quote", "marker")


@cache
def _inline(syntax: str) -> re.Pattern[str]:
    return re.compile(_INLINE[syntax], re.VERBOSE)


def hanging_length(line: str) -> int:
    """The length of the indent, bullet or quote sign under whose end a wrapped item lines up."""
    prefix = prefix_of(line[:80])
    return sum(map(len, prefix)) if prefix.marker or ">" in prefix.lead else 0


def marked_up(line: str, syntax: Syntax, line_above: str = "") -> list[tuple[int, int, Role]]:
    """(start, stop, role) for each styled part; a later one lies on top of an earlier one."""
    if not line or len(line) > LONGEST_STYLED_LINE:
        return []
    # In plain text, only the line above tells a heading from a sentence that wrapped before "Chapter".
    lines = [line_above[-LONGEST_STYLED_LINE:], line] if syntax == "plain" else [line]
    if any(section.first_line == len(lines) - 1 for section in find_sections(lines, syntax)):
        return [(0, len(line), "heading")]
    if syntax == "plain":
        return []
    parts: list[tuple[int, int, Role]] = []
    if syntax == "markdown":
        if _RULE_OR_FENCE.match(line):
            return [(0, len(line), "marker")]
        if line.lstrip().startswith(">"):
            parts.append((0, len(line), "quote"))
        if opening := hanging_length(line):
            parts.append((0, opening, "marker"))
    for match in _inline(syntax).finditer(line):
        found = match.groupdict()
        parts += [(*match.span(role), role) for role in _ROLES if found.get(role)]
    return parts
