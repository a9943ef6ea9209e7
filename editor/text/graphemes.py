"""Grapheme clusters: what a reader takes for one character, and so one step of the cursor.

Every function looks only near the column that it is given, so a long line costs no more than a short one.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import regex

# Characters that fill one cell and never join a neighbour of the same kind. Most prose has no others,
# and then the `regex` package, which is slow to import, is not needed.
PLAIN = (
    " -~\xa0-\xac\xae-\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff"
    "\u2010-\u2027\u2030-\u205e\u20a0-\u20bf\u2100-\u22ff\u2400-\u2426\u2500-\u25fc★✓✕"
)
_find_intricate = re.compile(f"[^{PLAIN}]").search
_find_joiner = re.compile(f"[^{PLAIN}\\t\\n]").search

# A pile of combining marks longer than this is taken in several steps.
LONGEST_CLUSTER = 128
_FLAG_LETTERS = "".join(map(chr, range(0x1F1E6, 0x1F200)))


@cache
def _cluster() -> "regex.Pattern[str]":
    import regex

    return regex.compile(r"\X")


def is_plain(line: str, start: int, stop: int) -> bool:
    """Whether each character of line[start:stop] is a cluster of its own, one cell wide."""
    return _find_intricate(line, start, stop) is None


def next_boundary(line: str, column: int) -> int:
    """The end of the cluster that starts at `column`; the line's length at its end."""
    if column >= len(line):
        return len(line)
    if is_plain(line, column, column + 2):
        return column + 1
    match = _cluster().match(line, column, column + LONGEST_CLUSTER)
    return match.end() if match else column + 1


def cluster_start(line: str, column: int) -> int:
    """The start of the cluster that holds `column`; the line's length at or past its end."""
    if column >= len(line):
        return len(line)
    if column <= 0 or not _find_joiner(line, column - 1, column + 1):
        return max(column, 0)
    start = max(0, column - LONGEST_CLUSTER)
    if line[start] in _FLAG_LETTERS:
        # Flags pair up from the start of their run, which may lie further back.
        start -= (start - len(line[:start].rstrip(_FLAG_LETTERS))) % 2
    while (stop := next_boundary(line, start)) <= column:
        start = stop
    return start


def previous_boundary(line: str, column: int) -> int:
    """The start of the cluster before `column`; 0 at the line's start."""
    return cluster_start(line, min(column, len(line)) - 1)


def clusters(line: str, start: int, stop: int) -> Iterator[tuple[int, str]]:
    """Each cluster that starts in start..stop, with its column. `start` must be a boundary."""
    stop = min(stop, len(line))
    while start < stop:
        end = next_boundary(line, start)
        yield start, line[start:end]
        start = end
