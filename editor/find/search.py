"""Find and replace in a text of any size, a slice of lines at a time.

The text must not change between steps. A slice sees `_LOOKAHEAD_CHARS` past its end, and further only while a
match runs on to the edge: a regular expression that needs to see more than that may miss.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editor.errors import BadRequest
from editor.find.query import Hit, Matcher, Template
from editor.steps import Steps
from editor.text.lines import LineReader, Position

Replacement = tuple[Position, Position, str]

_SLICE_CHARS = 64 * 1024
_LOOKAHEAD_CHARS = 16 * 1024
_LOOKBEHIND_LINES = 2
_LOOKBEHIND_CHARS = 2000
"""Further back still, to take in markup that opened earlier in the paragraph."""
_MAX_MATCH_CHARS = 16 * 1024 * 1024
_MAX_BATCH_LINES = 512
_SEARCH_TIMEOUT_S = 1.0
_HIGHLIGHT_TIMEOUT_S = 0.05
_TIMEOUT_PER_CHAR_S = 1e-6


class Match(NamedTuple):
    start: Position
    end: Position


class Found(NamedTuple):
    match: Match
    has_wrapped: bool


class Replacements(NamedTuple):
    edits: list[Replacement]
    """Ascending, as `Buffer.replace_many` takes them."""
    skipped_count: int
    """The matches that cannot be replaced without breaking markup."""


def find(
    text: LineReader, matcher: Matcher, origin: Position, *, backwards: bool = False
) -> Steps[Found | None]:
    """The first match that starts at or after `origin`, or with `backwards` the last that starts before it.

    It wraps round the text's end. An empty match at `origin` comes last, so that repeating moves on.
    """
    top, bottom, read_count = (0, 0), (text.line_count, 0), 0
    if backwards:
        passes = [_scan_back(text, matcher, top, origin), _scan_back(text, matcher, origin, bottom)]
    else:
        just_past = (origin[0], origin[1] + 1)
        passes = [_scan(text, matcher, origin, bottom, 2), _scan(text, matcher, top, just_past, 1)]
    for has_wrapped, slices in zip((False, True), passes, strict=True):
        for piece in slices:
            for hit in piece.hits[::-1] if backwards else piece.hits:
                match = piece.locate(hit.start, hit.stop)
                if has_wrapped or match != (origin, origin):
                    return Found(match, has_wrapped)
            read_count += piece.line_count
            yield min(1.0, read_count / text.line_count)
    return None


def replacements(
    text: LineReader, matcher: Matcher, template: str, newline: str = "\n", only: Match | None = None
) -> Steps[Replacements]:
    """The edits that replace every match, or `only` one if it is a match. New line breaks are `newline`."""
    filler, edits, skipped_count = Template(matcher, template), [], 0
    start, stop = (only.start, (only.start[0], only.start[1] + 1)) if only else ((0, 0), (text.line_count, 0))
    for piece in _scan(text, matcher, start, stop, 2 if only else None):
        hits = [hit for hit in piece.hits if not only or piece.locate(hit.start, hit.stop) == only]
        for edit in filler.fill(piece.string, hits):
            if edit is None:
                skipped_count += 1
            else:
                edits.append((*piece.locate(edit.start, edit.stop), edit.text.replace("\n", newline)))
        yield piece.stop_line / text.line_count
    return Replacements(edits, skipped_count)


def every_match(text: LineReader, matcher: Matcher) -> Steps[list[Match]]:
    found: list[Match] = []
    for piece in _scan(text, matcher, (0, 0), (text.line_count, 0), None):
        found += [piece.locate(hit.start, hit.stop) for hit in piece.hits]
        yield piece.stop_line / text.line_count
    return found


def matches_in_line(matcher: Matcher, line: str) -> list[tuple[int, int]]:
    """The column ranges to highlight. BadRequest if the pattern is too slow to paint with."""
    hits = matcher.hits(line, 0, _HIGHLIGHT_TIMEOUT_S + len(line) * _TIMEOUT_PER_CHAR_S)
    return [(hit.start, hit.stop) for hit in hits if hit.start < hit.stop]


class _Slice:
    """The lines `first_line` to `stop_line` in one string, amid their context from line `top_line` on."""

    def __init__(self, lines: Sequence[str], first_line: int, stop_line: int, top_line: int) -> None:
        self.string = "\n".join(lines)
        self.line_count = stop_line - first_line
        self.stop_line = stop_line
        self.hits: list[Hit] = []
        self._lines = lines
        self._top_line = top_line
        self._mark = (0, top_line, 0)  # an offset, its line, and that line's offset

    def gather(self, matcher: Matcher, start: int, stop: int, limit: int | None) -> None:
        """Keep in `hits` the first `limit` matches that begin between two offsets."""
        for hit in matcher.hits(
            self.string, start, _SEARCH_TIMEOUT_S + len(self.string) * _TIMEOUT_PER_CHAR_S
        ):
            if hit.start >= stop:
                break
            self.hits.append(hit)
            if len(self.hits) == limit:
                break

    def offset(self, position: Position) -> int:
        """A position past a line's end gives the start of the next line."""
        index = position[0] - self._top_line
        column = min(position[1], len(self._lines[index]) + 1) if index < len(self._lines) else 0
        return sum(map(len, self._lines[:index])) + index + column

    def locate(self, start: int, stop: int) -> Match:
        return Match(self._position(start), self._position(stop))

    def _position(self, offset: int) -> Position:
        """Counts on from the last answer, so ascending offsets cost one pass in all."""
        known, line, line_offset = self._mark if self._mark[0] <= offset else (0, self._top_line, 0)
        if breaks := self.string.count("\n", known, offset):
            line, line_offset = line + breaks, self.string.rindex("\n", known, offset) + 1
        self._mark = (offset, line, line_offset)
        return line, offset - line_offset


def _scan(
    text: LineReader, matcher: Matcher, start: Position, stop: Position, limit: int | None = None
) -> Iterator[_Slice]:
    """Slices with the matches that begin in `start` to `stop`, at most `limit` in each, none overlapping."""
    while start < stop and start[0] < text.line_count:
        body = _lines_from(text, start[0], min(stop[0] + 1, text.line_count), _SLICE_CHARS)
        piece = _search_slice(text, matcher, body, start, stop, limit)
        yield piece
        start = (piece.stop_line, 0)
        if piece.hits:
            start = max(start, piece.locate(*piece.hits[-1][:2]).end)


def _scan_back(text: LineReader, matcher: Matcher, start: Position, stop: Position) -> Iterator[_Slice]:
    """The slices of the same range from last to first."""
    stop_line = min(stop[0] + 1, text.line_count)
    while stop_line > start[0]:
        body = _lines_before(text, start[0], stop_line, _SLICE_CHARS)
        stop_line -= len(body)
        yield _search_slice(text, matcher, body, max(start, (stop_line, 0)), stop, None)


def _search_slice(
    text: LineReader,
    matcher: Matcher,
    body: list[str],
    start: Position,
    stop: Position,
    limit: int | None,
) -> _Slice:
    """Search `body`, the lines from that of `start` on, for matches that begin before `stop`."""
    before = _lines_before(text, 0, max(0, start[0] - _LOOKBEHIND_LINES), _LOOKBEHIND_CHARS)
    before += text.lines(max(0, start[0] - _LOOKBEHIND_LINES), start[0])
    top_line, stop_line = start[0] - len(before), start[0] + len(body)
    lookahead_chars = _LOOKAHEAD_CHARS + len(matcher.query.pattern)
    while lookahead_chars <= _MAX_MATCH_CHARS:
        after = _lines_from(text, stop_line, text.line_count, lookahead_chars)
        piece = _Slice(before + body + after, start[0], stop_line, top_line)
        first_offset, stop_offset = piece.offset(start), piece.offset(min(stop, (stop_line, 0)))
        if first_offset < stop_offset:
            piece.gather(matcher, first_offset, stop_offset, limit)
        is_cut_short = piece.hits and piece.hits[-1].stop >= len(piece.string) - len("".join(after[-1:]))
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
