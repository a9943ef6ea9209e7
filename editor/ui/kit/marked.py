"""Passages with some of their words marked: making them, shortening them and breaking them into rows."""

import re
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from editor.diff.word_diff import Respacing, WordChange, changed_places, spacing_signs
from editor.markup.markup import Markup, in_paragraphs
from editor.text.cells import cell_count
from editor.text.lines import with_line_ends
from editor.text.plurals import counted
from editor.text.visible import visible
from editor.ui.view.wrapping import WrappedLine

MarkedWords = tuple[str, str]
"""Some text and its role: one of `Palette.roles`, the name of a tint, "struck", or "" for none."""
Marked = list[MarkedWords]

_GAP: MarkedWords = (" … ", "faint")
_LEAST_CONTEXT_CHARS = 24
_LONGEST_CUT_CHARS = 80
_LONGEST_WORD_CHARS = 20
_FULL_LINE_CHARS = 40  # a shorter line was hardly ended by wrapping


def plain(text: str) -> str:
    """A passage as it is shown: LF for every line end, spaces for tabs, no blank lines around it."""
    return with_line_ends(text, "\n").replace("\t", "    ").strip("\n").rstrip()


def with_marks(text: str, ranges: Iterable[range], role: str) -> Marked:
    """`text` with ascending ranges marked. An empty range still counts as a place that `excerpt` keeps."""
    runs, done = [], 0
    for marked in ranges:
        runs += [(text[done : marked.start], ""), (text[marked.start : marked.stop], role)]
        done = marked.stop
    return [*runs, (text[done:], "")]


def both_sides(
    old: str, new: str, markup: Markup[Any], *, must_differ: bool = False
) -> tuple[Marked, Marked]:
    """Each text with the words, and the spacing that means something, that the other lacks marked."""
    changes = changed_places(old, new, markup, must_differ=must_differ)

    def side(text: str, ranges: Iterable[range], role: str) -> Marked:
        runs = with_marks(text, ranges, role)
        runs[1::2] = map(_with_signs, runs[1::2], changes)
        return runs

    return (
        side(old, (change.old for change in changes), "removed-word"),
        side(new, (change.new for change in changes), "added-word"),
    )


def _with_signs(run: MarkedWords, change: WordChange) -> MarkedWords:
    return (spacing_signs(run[0]), run[1]) if isinstance(change, Respacing) else run


def tracked(
    old: str, new: str, markup: Markup[Any], *, show_replaced: bool = True, must_differ: bool = False
) -> Marked:
    """`new` with its new words marked, and the words that it lost struck out where they stood.

    Without `show_replaced` it reads as `new`: only words that left no successor show, and briefly.
    """
    runs, done = [], 0
    for change in changed_places(old, new, markup, must_differ=must_differ):
        gone, come = change
        runs.append((new[done : come.start], ""))
        if isinstance(change, Respacing):
            if gone and (show_replaced or not come):
                runs.append((spacing_signs(old[gone.start : gone.stop], in_one_line=True), "struck"))
        elif gone and (show_replaced or not come):
            words = old[gone.start : gone.stop]
            if not show_replaced and len(words) > _LONGEST_CUT_CHARS:
                words = _opening(words, _LONGEST_CUT_CHARS) + "…"
            if not come and come.start and old[gone.start - 1 : gone.start].isspace():
                runs.append((" ", ""))
            runs.append((words, "struck"))
            if come or not come.start:
                runs.append((" ", ""))
        if come:
            runs.append(_with_signs((new[come.start : come.stop], "added-word"), change))
        done = come.stop
    return [*runs, (new[done:], "")]


def excerpt(runs: Marked, room_chars: int) -> Marked:
    """Shorten the unmarked stretches until all fits the room, or only a few words of each are left."""
    if sum(len(text) for text, _ in runs) <= room_chars or not any(role for _, role in runs):
        return runs
    spare = room_chars - sum(len(text) for text, role in runs if role)
    stretches = sorted(len(text) for text, role in runs if not role)
    while len(stretches) > 1 and stretches[0] * len(stretches) <= spare:
        spare -= stretches.pop(0)
    share = max(2 * _LEAST_CONTEXT_CHARS, spare // max(1, len(stretches)))
    kept: Marked = []
    for index, (text, role) in enumerate(runs):
        if role or len(text) <= share + _LEAST_CONTEXT_CHARS:
            kept.append((text, role))
        elif index == 0:
            kept += [("… ", "faint"), (_ending(text, share), "")]
        elif index == len(runs) - 1:
            kept += [(_opening(text, share), ""), (" …", "faint")]
        else:
            kept += [(_opening(text, share // 2), ""), _GAP, (_ending(text, share // 2), "")]
    return kept


def _opening(text: str, chars: int) -> str:
    return re.sub(rf"\s+\S{{0,{_LONGEST_WORD_CHARS}}}\Z", "", text[:chars])


def _ending(text: str, chars: int) -> str:
    return re.sub(rf"\A\S{{0,{_LONGEST_WORD_CHARS}}}\s+", "", text[-chars:])


def rows_of(runs: Marked, width: int, *, reflow: Markup[Any] | None = None) -> list[Marked]:
    """Rows of at most `width` cells. Wrapped lines that do not fit are run together as `reflow` allows."""
    text = "".join(text for text, _ in runs)
    if reflow and (_GAP[0].strip() in text or any(len(line) > width for line in text.split("\n"))):
        text = _run_together(text, reflow)
    rows: list[Marked] = []
    roles = iter(runs)
    line_start = run_stop = 0
    role = ""
    for line in text.split("\n"):
        wrapped, stop = WrappedLine(line, max(2, width), 1), -1
        while stop < len(line):
            start, stop = wrapped.row_at(max(0, stop))
            rows.append([(" " * wrapped.hang, "")] if start and wrapped.hang else [])
            at, end = line_start + start, line_start + start + len(line[start:stop].rstrip(" "))
            while at < end:
                while run_stop <= at:
                    run_text, role = next(roles)
                    run_stop += len(run_text)
                rows[-1].append((text[at : min(end, run_stop)], role))
                at = min(end, run_stop)
        line_start += len(line) + 1
    return rows


def _run_together(text: str, markup: Markup[Any]) -> str:
    """As long as `text`, so that marks stay in place. A line that an excerpt cut is short only by chance."""
    pieces: list[str] = []
    above, state = "", markup.start
    for texts in in_paragraphs(text.split("\n")):
        lines, state = markup.scan(texts, state)
        for words, line in zip(texts, lines, strict=True):
            is_wrapped = (len(above) >= _FULL_LINE_CHARS or "… " in above) and not above.endswith("⏎")
            pieces += " " if is_wrapped and line.joins and not line.start else "\n", words
            above = words
    return "".join(pieces[1:])


def clipped(rows: list[Marked], most_rows: int) -> list[Marked]:
    """At most so many rows, the last of which tells of the rest."""
    if len(rows) <= most_rows:
        return rows
    kept = max(1, most_rows - 1)
    return [*rows[:kept], [(f"… {counted(len(rows) - kept, 'more line')}", "faint")]]


def beside(left: list[Marked], right: list[Marked], left_cells: int) -> list[Marked]:
    """Two columns with a rule between them."""
    rows = []
    for first, second in zip_longest(left, right):
        used = sum(cell_count(visible(text)) for text, _ in first or ())
        rows.append([*(first or ()), (" " * (left_cells - used), ""), (" │ ", "rule"), *(second or ())])
    return rows
