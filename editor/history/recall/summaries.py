"""What a row of the timeline changed, in a few words."""

from collections import Counter
from itertools import islice
from typing import NamedTuple

from editor.history.locating import place_of_changes
from editor.history.prose.word_diff import changed_words
from editor.history.versions import Versions
from editor.history.working import compose
from editor.store.records import Change, part_length
from editor.text.lines import Position

_COUNTED_PIECES = 400
_COMPARED_CHARS = 20_000
_EXCERPT_CHARS = 120
_MARKED_CHANGES = 200


class Summary(NamedTuple):
    words_added: int | None
    words_removed: int | None
    """Both None where too much changed to count at a glance."""
    excerpt: str
    """The longest run of new words; failing that, of removed ones."""
    excerpt_was_removed: bool
    place: tuple[Position, Position]
    """The first change, in the newer text."""
    changed_lines: list[tuple[int, int]]
    """The paragraphs of the newer text that were written or brought in."""


def summarise(versions: Versions, newest: int, oldest: int) -> Summary:
    """For a chain of edits, or one version of any kind. O(the chain) plus loading two versions."""
    first = versions[oldest]
    if not first.parents:
        opening = next(iter(versions.text(newest).chunks()), "")
        return Summary(None, None, _squeezed(opening), False, ((0, 0), (0, 0)), [])
    changes = _net_changes(versions, newest, oldest)
    old, new = versions.text(first.parents[0]), versions.text(newest)
    old_texts: list[str] = []
    new_texts: list[str] = []
    lines = []
    shift = 0
    for start, stop, parts in changes[:_MARKED_CHANGES]:
        new_start, new_stop = start + shift, start + shift + sum(map(part_length, parts))
        shift = new_stop - stop
        for texts, pieces in (
            (old_texts, old.pieces(start, stop)),
            (new_texts, new.pieces(new_start, new_stop)),
        ):
            texts += (piece.text for piece in islice(pieces, max(0, _COUNTED_PIECES - len(texts))))
        if new_start < new_stop and first.kind != "restore":
            end = new.first_line_of_piece(new_stop) if new_stop < new.piece_count else new.line_count
            lines.append((new.first_line_of_piece(new_start), end))
    is_whole = len(changes) <= _MARKED_CHANGES and max(len(old_texts), len(new_texts)) < _COUNTED_PIECES
    shared = Counter(old_texts) & Counter(new_texts)
    before, after = (" ".join((Counter(texts) - shared).elements()) for texts in (old_texts, new_texts))
    old_words, new_words = Counter(before.split()), Counter(after.split())
    added, removed = (
        ((new_words - old_words).total(), (old_words - new_words).total()) if is_whole else (None, None)
    )
    excerpt, was_removed = _excerpt(before[:_COMPARED_CHARS], after[:_COMPARED_CHARS])
    if not excerpt and first.kind in ("move", "splice"):
        excerpt = _squeezed("".join(new_texts[:2]))
    return Summary(added, removed, excerpt, was_removed, place_of_changes(old, new, changes), lines)


def _net_changes(versions: Versions, newest: int, oldest: int) -> list[Change]:
    chain = []
    for version in versions.first_parents(newest):
        chain.append(version)
        if version.key == oldest:
            break
    changes = list(chain.pop().changes)
    for version in reversed(chain):
        for change in reversed(version.changes):
            compose(changes, change)
    return changes


def _excerpt(before: str, after: str) -> tuple[str, bool]:
    if not before or not after:
        return _squeezed(before or after), bool(before)
    changes = changed_words(before, after)
    added = max((after[change.new.start : change.new.stop] for change in changes), key=len, default="")
    removed = max((before[change.old.start : change.old.stop] for change in changes), key=len, default="")
    return _squeezed(added or removed), bool(removed and not added)


def _squeezed(text: str) -> str:
    return " ".join(text[: 4 * _EXCERPT_CHARS].split())[:_EXCERPT_CHARS]
