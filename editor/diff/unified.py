"""The unified diff, which `patch` applies. As in `patch`, only a line feed ends a line."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from editor.diff.alignment import Edit, find_edits

_FIRST_WINDOW_CHARS = 4096
_BACK_IN_STEP_CHARS = 512  # so much equal text after a change is taken to be no coincidence
_ESCAPES = {code: f"\\{code:03o}" for code in (*range(32), 127)} | {ord('"'): '\\"', ord("\\"): "\\\\"}


class _Hunk(NamedTuple):
    """Edits in character offsets, and the characters of the old text that are shown with them."""

    start: int
    stop: int
    edits: list[Edit]


def unified_diff(old: str, new: str, old_label: str, new_label: str, context_lines: int = 3) -> Iterator[str]:
    """The lines of the diff, each with its line feed; none if the texts are equal.

    Equal stretches are skipped at the speed of comparing memory, and only the rest is cut into lines.
    """
    if old == new:
        return
    yield f"--- {_quoted(old_label)}\n"
    yield f"+++ {_quoted(new_label)}\n"
    counted = lines_above = lines_gained = 0
    for hunk in _hunks(old, _line_edits(old, new), context_lines):
        lines_above += old.count("\n", counted, hunk.start)
        counted = at = hunk.start
        body = []
        for edit in hunk.edits:
            body += [" " + line for line in _lines(old[at : edit.old_start])]
            body += ["-" + line for line in _lines(old[edit.old_start : edit.old_stop])]
            body += ["+" + line for line in _lines(new[edit.new_start : edit.new_stop])]
            at = edit.old_stop
        body += [" " + line for line in _lines(old[at : hunk.stop])]
        old_count, new_count = (sum(line[0] != sign for line in body) for sign in "+-")
        yield f"@@ -{_span(lines_above, old_count)} +{_span(lines_above + lines_gained, new_count)} @@\n"
        lines_gained += new_count - old_count
        for line in body:
            yield from [line] if line.endswith("\n") else [line + "\n", "\\ No newline at end of file\n"]


def _quoted(label: str) -> str:
    escaped = label.translate(_ESCAPES)
    if escaped != label:
        return f'"{escaped}"'
    return label + "\t" if " " in label else label


def _span(lines_above: int, count: int) -> str:
    return str(lines_above + 1) if count == 1 else f"{lines_above + bool(count)},{count}"


def _lines(text: str) -> list[str]:
    *ended, last = text.split("\n")
    return [line + "\n" for line in ended] + ([last] if last else [])


def _hunks(old: str, edits: Iterator[Edit], context_lines: int) -> Iterator[_Hunk]:
    hunk = None
    for edit in edits:
        start, stop = edit.old_start, edit.old_stop
        for _ in range(context_lines):
            start = old.rfind("\n", 0, max(start - 1, 0)) + 1
            stop = _line_stop(old, stop)
        if hunk and start > hunk.stop:
            yield hunk
            hunk = None
        hunk = hunk._replace(stop=stop) if hunk else _Hunk(start, stop, [])
        hunk.edits.append(edit)
    if hunk:
        yield hunk


def _line_stop(text: str, offset: int) -> int:
    return text.find("\n", offset) + 1 or len(text)


def _line_edits(old: str, new: str) -> Iterator[Edit]:
    """Edits of whole lines, in character offsets: widen a window at each change until both are in step."""
    i = j = 0
    window = _FIRST_WINDOW_CHARS
    while True:
        skipped = max(old.rfind("\n", i, i + _equal_chars(old, i, new, j)) + 1 - i, 0)
        i, j = i + skipped, j + skipped
        old_stop, new_stop = _line_stop(old, i + window), _line_stop(new, j + window)
        edits = _edits_within(_lines(old[i:old_stop]), i, _lines(new[j:new_stop]), j)
        if (old_stop, new_stop) == (len(old), len(new)):
            yield from edits
            return
        next_starts = [*(edit.old_start for edit in edits[1:]), old_stop]
        while edits and next_starts.pop() - edits[-1].old_stop < _BACK_IN_STEP_CHARS:
            edits.pop()
        yield from edits
        if edits:
            i, j, window = edits[-1].old_stop, edits[-1].new_stop, _FIRST_WINDOW_CHARS
        else:
            window *= 4


def _edits_within(old_lines: list[str], i: int, new_lines: list[str], j: int) -> list[Edit]:
    old_at = list(accumulate(map(len, old_lines), initial=i))
    new_at = list(accumulate(map(len, new_lines), initial=j))
    return [
        Edit(old_at[a], old_at[b], new_at[c], new_at[d]) for a, b, c, d in find_edits(old_lines, new_lines)
    ]


def _equal_chars(old: str, i: int, new: str, j: int) -> int:
    equal, step = 0, 1 << 16
    limit = min(len(old) - i, len(new) - j)
    while step:
        if equal + step <= limit and new.startswith(old[i + equal : i + equal + step], j + equal):
            equal += step
        else:
            step //= 2
    return equal
