"""Find and replace in a text of any size, a slice of lines at a time.

`Search` and `ReplaceAll` do a few milliseconds' work at each `step`, so that a screen can stay live and
cancel; the text must not change between steps. A slice sees `_LOOKAHEAD_CHARS` past its end, and further
only while a match runs on to the edge: a regular expression that needs to see more than that may miss.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

from editor.errors import BadRequest
from editor.text.lines import LineReader, Position
from editor.text.query import Query, Template, compile_query

__all__ = [
    "Match",
    "Query",
    "ReplaceAll",
    "Search",
    "find",
    "matches_in_line",
    "matches_in_lines",
    "replacement",
    "replacements",
]

Replacement = tuple[Position, Position, str]

_SLICE_CHARS = 64 * 1024
_LOOKAHEAD_CHARS = 16 * 1024
_LOOKBEHIND_LINES = 2
_MAX_MATCH_CHARS = 16 * 1024 * 1024
_MAX_BATCH_LINES = 512
_SEARCH_TIMEOUT_S = 1.0
_HIGHLIGHT_TIMEOUT_S = 0.05
_TIMEOUT_PER_CHAR_S = 1e-6


class Match(NamedTuple):
    start: Position
    end: Position


class Search:
    """The first match that starts at or after `origin`, or with `backwards` the last that starts before it.

    It wraps round the text's end. An empty match at `origin` comes last, so that repeating moves on.
    """

    def __init__(self, text: LineReader, query: Query, origin: Position, *, backwards: bool = False) -> None:
        self.match: Match | None = None
        self.wrapped = False
        self.progress = 0.0
        self._steps = self._run(text, compile_query(query), origin, backwards) if query.pattern else iter(())

    def step(self) -> bool:
        """Search one more slice; True once `match` is final. BadRequest if the pattern runs away."""
        return next(self._steps, True)

    def _run(
        self, text: LineReader, pattern: regex.Pattern[str], origin: Position, backwards: bool
    ) -> Iterator[bool]:
        top, bottom = (0, 0), (text.line_count, 0)
        if backwards:
            passes = [_scan_back(text, pattern, top, origin), _scan_back(text, pattern, origin, bottom)]
        else:
            just_past = (origin[0], origin[1] + 1)
            passes = [_scan(text, pattern, origin, bottom, 2), _scan(text, pattern, top, just_past, 1)]
        for slices in passes:
            for piece in slices:
                for hit in piece.hits[::-1] if backwards else piece.hits:
                    match = piece.locate(hit)
                    if self.wrapped or match != (origin, origin):
                        self.match, self.progress = match, 1.0
                        return
                self.progress = min(1.0, self.progress + piece.line_count / text.line_count)
                yield False
            self.wrapped = True


class ReplaceAll:
    """Gathers in `edits` the replacement of every match, ascending, as `Buffer.replace_many` takes them.

    Line breaks in a replacement are written as `newline`.
    """

    def __init__(self, text: LineReader, query: Query, template: str, newline: str = "\n") -> None:
        self.edits: list[Replacement] = []
        self.progress = 0.0
        self._line_count = text.line_count
        self._template = Template(query, template, newline)
        self._slices = _scan(text, compile_query(query), (0, 0), (text.line_count, 0))

    def step(self) -> bool:
        """Do one more slice; True once `edits` is complete. BadRequest if the pattern runs away."""
        piece = next(self._slices, None)
        if piece is None:
            return True
        self.edits += [(*piece.locate(hit), self._template.fill(hit)) for hit in piece.hits]
        self.progress = piece.stop_line / self._line_count
        return False


def find(text: LineReader, query: Query, origin: Position, *, backwards: bool = False) -> Match | None:
    """Run a `Search` to its end."""
    search = Search(text, query, origin, backwards=backwards)
    while not search.step():
        pass
    return search.match


def replacements(text: LineReader, query: Query, template: str, newline: str = "\n") -> list[Replacement]:
    """Run a `ReplaceAll` to its end."""
    job = ReplaceAll(text, query, template, newline)
    while not job.step():
        pass
    return job.edits


def replacement(
    text: LineReader, query: Query, match: Match, template: str, newline: str = "\n"
) -> str | None:
    """What to put in place of `match`, or None if the text there is not a match of `query`."""
    filler = Template(query, template, newline)
    line, column = match.start
    for piece in _scan(text, compile_query(query), match.start, (line, column + 1), 2):
        for hit in piece.hits:
            if piece.locate(hit) == match:
                return filler.fill(hit)
    return None


def matches_in_line(query: Query, line: str) -> list[tuple[int, int]]:
    """The column ranges to highlight. BadRequest if the pattern is faulty or too slow to paint with."""
    return matches_in_lines(query, [line])[0]


def matches_in_lines(query: Query, lines: Sequence[str]) -> list[list[tuple[int, int]]]:
    """`matches_in_line` for each of some adjacent lines, with the parts of matches that span them."""
    piece = _Slice(lines, 0, len(lines), 0)
    piece.gather(compile_query(query), 0, len(piece.string), None, _HIGHLIGHT_TIMEOUT_S)
    ranges: list[list[tuple[int, int]]] = [[] for _ in lines]
    for start, end in map(piece.locate, piece.hits):
        for line in range(start[0], end[0] + 1):
            first = start[1] if line == start[0] else 0
            stop = end[1] if line == end[0] else len(lines[line])
            if first < stop:
                ranges[line].append((first, stop))
    return ranges


class _Slice:
    """The lines `first_line` to `stop_line` in one string, amid their context from line `top_line` on."""

    def __init__(self, lines: Sequence[str], first_line: int, stop_line: int, top_line: int) -> None:
        self.string = "\n".join(lines)
        self.line_count = stop_line - first_line
        self.stop_line = stop_line
        self.hits: list[regex.Match[str]] = []
        self._lines = lines
        self._top_line = top_line
        self._mark = (0, top_line, 0)  # an offset, its line, and that line's offset

    def gather(
        self, pattern: regex.Pattern[str], start: int, stop: int, limit: int | None, timeout_s: float
    ) -> None:
        """Keep in `hits` the first `limit` matches that begin between two offsets."""
        timeout_s += len(self.string) * _TIMEOUT_PER_CHAR_S
        try:
            for hit in pattern.finditer(self.string, start, timeout=timeout_s):
                if hit.start() >= stop:
                    break
                self.hits.append(hit)
                if len(self.hits) == limit:
                    break
        except (TimeoutError, MemoryError):
            raise BadRequest("the pattern takes too long to match; make it simpler") from None

    def offset(self, position: Position) -> int:
        """A position past a line's end gives the start of the next line."""
        index = position[0] - self._top_line
        column = min(position[1], len(self._lines[index]) + 1) if index < len(self._lines) else 0
        return sum(map(len, self._lines[:index])) + index + column

    def locate(self, hit: regex.Match[str]) -> Match:
        return Match(self._position(hit.start()), self._position(hit.end()))

    def _position(self, offset: int) -> Position:
        """Counts on from the last answer, so ascending offsets cost one pass in all."""
        known, line, line_offset = self._mark if self._mark[0] <= offset else (0, self._top_line, 0)
        if breaks := self.string.count("\n", known, offset):
            line, line_offset = line + breaks, self.string.rindex("\n", known, offset) + 1
        self._mark = (offset, line, line_offset)
        return line, offset - line_offset


def _scan(
    text: LineReader, pattern: regex.Pattern[str], start: Position, stop: Position, limit: int | None = None
) -> Iterator[_Slice]:
    """Slices with the matches that begin in `start` to `stop`, at most `limit` in each, none overlapping."""
    while start < stop and start[0] < text.line_count:
        body = _lines_from(text, start[0], min(stop[0] + 1, text.line_count), _SLICE_CHARS)
        piece = _search_slice(text, pattern, body, start, stop, limit)
        yield piece
        start = (piece.stop_line, 0)
        if piece.hits:
            start = max(start, piece.locate(piece.hits[-1]).end)


def _scan_back(
    text: LineReader, pattern: regex.Pattern[str], start: Position, stop: Position
) -> Iterator[_Slice]:
    """The slices of the same range from last to first."""
    stop_line = min(stop[0] + 1, text.line_count)
    while stop_line > start[0]:
        body = _lines_before(text, start[0], stop_line, _SLICE_CHARS)
        stop_line -= len(body)
        yield _search_slice(text, pattern, body, max(start, (stop_line, 0)), stop, None)


def _search_slice(
    text: LineReader,
    pattern: regex.Pattern[str],
    body: list[str],
    start: Position,
    stop: Position,
    limit: int | None,
) -> _Slice:
    """Search `body`, the lines from that of `start` on, for matches that begin before `stop`."""
    top_line, stop_line = max(0, start[0] - _LOOKBEHIND_LINES), start[0] + len(body)
    before = text.lines(top_line, start[0])
    lookahead_chars = _LOOKAHEAD_CHARS + len(pattern.pattern)
    while lookahead_chars <= _MAX_MATCH_CHARS:
        after = _lines_from(text, stop_line, text.line_count, lookahead_chars)
        piece = _Slice(before + body + after, start[0], stop_line, top_line)
        first_offset, stop_offset = piece.offset(start), piece.offset(min(stop, (stop_line, 0)))
        if first_offset < stop_offset:
            piece.gather(pattern, first_offset, stop_offset, limit, _SEARCH_TIMEOUT_S)
        is_cut_short = piece.hits and piece.hits[-1].end() >= len(piece.string) - len("".join(after[-1:]))
        if not is_cut_short or stop_line + len(after) == text.line_count:
            return piece
        lookahead_chars *= 4
    raise BadRequest("a match runs on for millions of characters; make the pattern narrower")


def _lines_from(text: LineReader, start: int, stop: int, enough_chars: int) -> list[str]:
    """Lines from `start` on, in growing batches until they are long enough."""
    lines: list[str] = []
    while enough_chars > 0 and start < stop:
        batch = text.lines(start, min(stop, start + min(len(lines) + 1, _MAX_BATCH_LINES)))
        lines += batch
        start += len(batch)
        enough_chars -= sum(map(len, batch)) + len(batch)
    return lines


def _lines_before(text: LineReader, start: int, stop: int, enough_chars: int) -> list[str]:
    lines: list[str] = []
    while enough_chars > 0 and start < stop:
        batch = text.lines(max(start, stop - min(len(lines) + 1, _MAX_BATCH_LINES)), stop)
        lines[:0] = batch
        stop -= len(batch)
        enough_chars -= sum(map(len, batch)) + len(batch)
    return lines
