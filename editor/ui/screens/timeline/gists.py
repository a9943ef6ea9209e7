"""The little of a summary that a row of the history says. It is small enough to keep for the next sitting."""

from collections.abc import Sequence
from typing import NamedTuple

from editor.text.plurals import counted
from editor.types import Summary

EDITION = 1
"""Raise it when a gist's fields or wording change, so that those kept earlier are worked out again."""

_QUOTED_WORDS = 6
_QUOTED_CHARS = 36
_NOTABLE_WORDS = 10


class Gist(NamedTuple):
    section: str
    is_scattered: bool
    changes: Sequence[str]
    """Such as "rewrote 4 paragraphs" and "cut 210 words"."""
    otherwise: str
    """What to say if there is nothing else."""


def gist_of(summary: Summary, rewritten_count: int, *, may_quote: bool) -> Gist:
    uncounted = "too much changed to count" if summary.hunks else "changed"
    return Gist(
        summary.section,
        summary.is_scattered,
        [*filter(None, _changes(summary, rewritten_count, may_quote=may_quote))],
        uncounted if summary.words_added is None else "the same words",
    )


def gist_of_beginning(summary: Summary) -> Gist:
    return Gist(
        "", False, [], f"“{clipped(summary.excerpt, _QUOTED_CHARS)}”" if summary.excerpt else "an empty page"
    )


def _changes(summary: Summary, rewritten_count: int, *, may_quote: bool) -> list[str]:
    added, removed = summary.words_added or 0, summary.words_removed or 0
    moved = [f"moved {counted(len(summary.moved_lines), 'paragraph')}"] * bool(summary.moved_lines)
    if summary.words_added is None:
        return []
    if rewritten_count:
        net = f"{'added' if added > removed else 'cut'} {counted(abs(added - removed), 'word')}"
        is_notable = abs(added - removed) >= _NOTABLE_WORDS
        return [f"rewrote {counted(rewritten_count, 'paragraph')}", net * is_notable, *moved]
    is_one = may_quote and len(summary.changed_words) <= 1 and len(summary.hunks) == 1
    if is_one and summary.excerpt and 0 < max(added, removed) <= _QUOTED_WORDS:
        verb = "cut" if summary.excerpt_was_removed else "changed to" if removed else "added"
        return [f"{verb} “{clipped(summary.excerpt, _QUOTED_CHARS)}”", *moved]
    if added and removed:
        return [f"added {counted(added, 'word')}, cut {removed:,}", *moved]
    if added or removed:
        return [f"{'added' if added else 'cut'} {counted(added or removed, 'word')}", *moved]
    return moved or ["touched up"] * bool(summary.hunks and summary.excerpt and _has_new_words(summary))


def _has_new_words(summary: Summary) -> bool:
    """Whether more changed than spacing, and the quote marks that a rewrap moves."""
    return any(
        each.old.replace(">", " ").split() != each.new.replace(">", " ").split() for each in summary.hunks
    )


def clipped(words: str, most_chars: int) -> str:
    if len(words) <= most_chars:
        return words
    return (words[:most_chars].rpartition(" ")[0] or words[: most_chars - 1]).rstrip(".,:;") + "…"
