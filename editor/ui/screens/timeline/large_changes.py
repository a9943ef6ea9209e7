"""Finding the versions that stood just before much was changed."""

import time

from editor.steps import Steps
from editor.text.times import describe_time
from editor.types import Hunk, Row
from editor.ui.screens.timeline.captions import what
from editor.ui.screens.timeline.row_list import RowList

_LARGE_WORDS = 40
_PAUSE_S = 15 * 60


def hunks_in_scope(listed: RowList, shown: Row) -> list[Hunk]:
    """Those of a row's hunks that are in the section or paragraph to which the list is narrowed, if any."""
    hunks, ids = listed.detail(shown).summary.hunks, listed.only.paragraph_ids
    return [each for each in hunks if ids and not ids.isdisjoint(each.paragraph_ids)]


def next_stop(listed: RowList, start: int, direction: int) -> Steps[tuple[int, int] | None]:
    """The nearest large change below (1) or above (-1) a row: the indexes of the row before it, and its own.

    The rows of one sitting count as one change, unless they are unfolded.
    """
    index = start if direction > 0 else start - 2
    while index >= 0:
        yield from listed.read(index + 2)
        if index + 1 >= len(listed.rows) and direction > 0:
            break
        first = last = index
        while direction < 0 and first and _is_one_sitting(listed, first - 1):
            first -= 1
        while _is_one_sitting(listed, last):
            last += 1
            yield from listed.read(last + 2)
        size = 0
        for shown in listed.rows[first : last + 1]:
            size += _size(listed, shown) if size < _LARGE_WORDS else 0
            yield first / len(listed.rows)
        before = (yield from _row_before(listed, last)) if size >= _LARGE_WORDS else None
        if before is not None and (before - start) * direction > 0:
            return before, first
        index = last + 1 if direction > 0 else first - 1
    return None


def stop_caption(listed: RowList, before: int, change: int) -> str:
    shown, now_s = listed.rows[change], time.time()
    if before > change + 1:
        return f"Before the work of {describe_time(shown.entry.time_s, now_s)}"
    deed = shown.entry.note.get("subject") or ", ".join(what(shown, listed.telling(shown), now_s))
    return f"Before this change: {deed}"


def _is_one_sitting(listed: RowList, index: int) -> bool:
    """Whether a row and the one below it are."""
    if index + 1 >= len(listed.rows):
        return False
    later, earlier = listed.rows[index : index + 2]
    return (
        later.entry.kind == earlier.entry.kind == "edit"
        and (later.entry.written_on, later.entry.author) == (earlier.entry.written_on, earlier.entry.author)
        and later.began_s - earlier.entry.time_s < _PAUSE_S
        and not (earlier.entry.names or earlier.is_dead_end or later.is_dead_end)
        and not listed.only.unfolds(later.period[1])
    )


def _size(listed: RowList, shown: Row) -> int:
    detail = listed.detail(shown)
    if shown.is_dead_end or not shown.entry.parents:
        return 0
    if own := hunks_in_scope(listed, shown):
        return sum(_LARGE_WORDS if each.rewritten_count else each.words_changed for each in own)
    added, removed = detail.summary.words_added, detail.summary.words_removed
    if added is None or removed is None or detail.rewritten_count:
        return _LARGE_WORDS if detail.summary.hunks or detail.chapters else 0
    return added + removed


def _row_before(listed: RowList, index: int) -> Steps[int | None]:
    only, rows = listed.only, listed.rows
    if only.text or only.paragraph_ids is not None:  # the parent itself need not be listed
        return index + 1 if index + 1 < len(rows) else None
    parents = listed.document.entry(rows[index].oldest).parents
    return (yield from listed.find(lambda each: each.entry.id == parents[0])) if parents else None
