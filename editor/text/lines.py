"""Lines end at LF, CRLF or a lone CR, and nowhere else: a form feed or U+2028 is just a character."""

import re
from typing import Protocol

Position = tuple[int, int]
"""(line, column), both from 0, the column in code points."""
Lines = tuple[int, int]
"""Lines start..stop. An empty range is a place to insert."""

_LINE_END = re.compile(r"(\r\n|\n|\r)")


class LineReader(Protocol):
    """A text that can be read by line."""

    @property
    def line_count(self) -> int: ...

    def lines(self, start: int, stop: int, /) -> list[str]: ...


def split_lines(text: str) -> tuple[list[str], list[str]]:
    """The lines and, beside them, their ends. The last line has the end "", and may be empty."""
    if "\r" not in text:
        lines = text.split("\n")
        ends = ["\n"] * len(lines)
        ends[-1] = ""
        return lines, ends
    parts = _LINE_END.split(text)
    return parts[::2], [*parts[1::2], ""]


def count_line_ends(text: str) -> int:
    if "\r" not in text:
        return text.count("\n")
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def usual_line_end(text: str) -> str:
    """The commonest line end; LF when there is none."""
    crlf = text.count("\r\n")
    counts = {"\n": text.count("\n") - crlf, "\r\n": crlf, "\r": text.count("\r") - crlf}
    return max(counts, key=counts.__getitem__)


def with_line_ends(text: str, line_end: str) -> str:
    return _LINE_END.sub(line_end, text)


def offset_of_line(text: str, line: int) -> int:
    """Where that line starts; the end of the text if it has fewer lines."""
    lines, ends = split_lines(text)
    return sum(map(len, lines[:line])) + sum(map(len, ends[:line]))


def position_after(start: Position, text: str) -> Position:
    """Where `text` ends if it begins at `start`."""
    line_ends = count_line_ends(text)
    if not line_ends:
        return start[0], start[1] + len(text)
    return start[0] + line_ends, len(text) - max(text.rfind("\n"), text.rfind("\r")) - 1
