"""Telling a wording from a state that a paragraph only passed through while someone typed.

Folding needs evidence, in the text or in the pace of a hand. Speed alone is none, since a program can write
three finished wordings in a millisecond.
"""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from editor.buffer.undo_step import PAUSE_S
from editor.history.change_place import changed_range
from editor.store.records import Version

_THINKING_S = 300
_BY_HAND_S = 0.4
_CARET_SLACK_CHARS = 3
"""Where a change ends is ambiguous when it repeats the letters beside it."""
_SENTENCE_ENDS = tuple(".!?…。！？\"'”’)")
_CLAUSE_ENDS = (", ", "; ", ": ")
_HOLE = re.compile(r"\w  \w|\w [.,]\s|\w \.\Z")
"""What is left between taking a word out and typing the next."""


class ParagraphState(NamedTuple):
    version: Version
    paragraph_id: int
    piece_index: int
    text: str


def half_typed(states: Sequence[ParagraphState], marked_keys: Container[int]) -> set[int]:
    """The indexes of the half-typed among states that come oldest first. A marked version's never is."""
    earlier: dict[int, int] = {}
    latest: dict[tuple[int, int], int] = {}
    for index, state in enumerate(states):
        line_of_work = state.version.fork_id, state.paragraph_id
        if line_of_work in latest:
            earlier[index] = latest[line_of_work]
        latest[line_of_work] = index
    found: set[int] = set()
    words_when_finished: dict[int, int] = {}
    for next_index, index in reversed(earlier.items()):
        state, following = states[index], states[next_index]
        text, after = state.text, following.text
        gap_s = (following.version.time_us - state.version.time_us) / 1e6
        if gap_s >= _THINKING_S or not state.version.kind == following.version.kind == "edit":
            continue
        if not _is_finished(text) and _carries_on(text, after):
            words = len(after.split()) if _is_finished(after) else words_when_finished.get(next_index, 0)
            words_when_finished[index] = words
        if state.version.key in marked_keys:
            continue
        before = states[earlier[index]].text if index in earlier else ""
        breaks_off = index in words_when_finished and words_when_finished[index] > len(text.split())
        has_hole = len(_HOLE.findall(text)) > max(len(_HOLE.findall(each)) for each in (before, after))
        is_next = following.version.parents[:1] == (state.version.key,) and text != after
        # Only a hand, typing for a while, makes versions that continue one another.
        never_paused = following.version.continues or (state.version.continues and gap_s < PAUSE_S)
        if breaks_off or has_hole or (is_next and (never_paused or _types_on(before, text, after, gap_s))):
            found.add(index)
    return found


def _is_finished(text: str) -> bool:
    return text.rstrip().rstrip("*_").endswith((*_SENTENCE_ENDS, ":"))


def _carries_on(text: str, after: str) -> bool:
    """Whether `after` keeps most of `text`, rather than being a fresh attempt."""
    start, stop, _ = changed_range(text, after)
    return stop - start <= len(text) // 3


def _types_on(before: str, text: str, after: str, gap_s: float) -> bool:
    """Whether `after` only adds or rubs out at the caret, with `text` caught in the middle of a thought."""
    start, caret, _ = changed_range(text, before)
    next_start, next_stop, added_chars = changed_range(text, after)
    typed = text[:caret]
    if abs(next_stop - caret) > _CARET_SLACK_CHARS or (next_start < next_stop and added_chars):
        return False
    if start < caret and typed.endswith(_SENTENCE_ENDS):
        return False
    if gap_s < _BY_HAND_S:
        return typed.endswith(_CLAUSE_ENDS) or (caret == len(text) and text.endswith(" "))
    # A word that was typed into a whole sentence, looked at and then rubbed out, was a wording.
    was_tried = start < caret and not added_chars and gap_s > PAUSE_S and _is_finished(text)
    return not was_tried
