"""What a row of the timeline changed, in a few words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from editor.buffer.working_text import compose
from editor.diff.word_diff import WordChange, changed_words
from editor.history.change_place import place_of_changes
from editor.history.versions import Versions
from editor.markup.reading import reading_of
from editor.recall.headings import MarkupStates, heading_above, title_in
from editor.recall.hunks import Hunk, Touched, hunks_between, start_of_piece, word_differences
from editor.rope.text import Text
from editor.store.records import Change, part_length
from editor.text.lines import Position, position_after
from editor.text.paragraphs import split_paragraphs
from editor.text.words import words_in

_READ_PIECES = 5000
_COMPARED_CHARS = 20_000
_EXCERPT_CHARS = 120
_MARKED_CHANGES = 200
_FEW_WORDS = 10
_PUNCTUATION = ".,;:!?…\"'“”‘’()"


class Summary(NamedTuple):
    """What one row of the timeline changed, and where."""

    words_added: int | None
    words_removed: int | None
    """Both None where too much changed to count at a glance."""
    excerpt: str
    """The longest run of new words; failing that, of removed ones."""
    excerpt_was_removed: bool
    place: tuple[Position, Position]
    """Where the excerpt stands or stood in the newer text; failing that, the first change."""
    changed_lines: list[tuple[int, int]]
    """The paragraphs of the newer text that were written or brought in."""
    changed_words: list[tuple[Position, Position]]
    """The new words within those. An empty range is where words were removed."""
    gap_lines: list[int]
    """The lines of the newer text above which whole paragraphs were removed."""
    hunks: Sequence[Hunk] = ()
    """What gave way to what, in order. Where the words are not counted, only the first of them."""
    moved_lines: Sequence[tuple[int, int]] = ()
    """The paragraphs of the newer text that only changed places."""
    section: str = ""
    """The title above the largest hunk."""
    is_scattered: bool = False
    """Whether other sections changed too."""
    is_rough: bool = False
    """Whether it was made before the markup open above some place was known, and took none to be."""


def summarise(versions: Versions, newest: int, oldest: int, *, brief: bool = False) -> Summary:
    """For a chain of edits, or one version of any kind. O(the chain) plus loading two versions.

    If `brief`, a change of many words is not compared word by word: it has no `changed_words`, and no excerpt
    or place but a rough one.
    """
    first, new = versions[oldest], versions.text(newest)
    new_states = MarkupStates(new, versions)
    if not first.parents:
        return Summary(
            None,
            None,
            _squeezed("".join(piece.text for piece in new.pieces(0, 1))),
            False,
            ((0, 0), (0, 0)),
            [],
            [],
            [],
            section=heading_above(new_states, 0).title,
        )
    changes, old = _net_changes(versions, newest, oldest), versions.text(first.parents[0])
    old_ranges = [(change.start, change.stop) for change in changes[:_MARKED_CHANGES]]
    new_ranges = list(_new_ranges(changes[:_MARKED_CHANGES]))
    olds, news = _read(old, old_ranges), _read(new, new_ranges)
    is_whole = len(changes) <= _MARKED_CHANGES and max(len(olds), len(news)) < _READ_PIECES
    gone, fresh = _lacking(olds, news), _lacking(news, olds)
    before, after = "".join(each.text for each in gone), "".join(each.text for each in fresh)
    sides = (MarkupStates(old, versions), gone), (new_states, fresh)
    added, removed = _word_counts(*sides) if is_whole else (None, None)

    is_compared = before and after and not (brief and max(added or 0, removed or 0) > _FEW_WORDS)
    edits = changed_words(before[:_COMPARED_CHARS], after[:_COMPARED_CHARS]) if is_compared else []
    places = _places(new, fresh, edits)
    shown = fresh[:_MARKED_CHANGES] or (news[:_MARKED_CHANGES] if first.kind in ("move", "splice") else [])
    lines = [_lines_of(new, each) for each in shown]
    emptied = {each.change for each in gone} - {each.change for each in fresh}
    gap_lines = [new.first_line_of_piece(new_ranges[change][0]) for change in sorted(emptied)]

    if edits:
        longest = max(edits, key=lambda edit: (len(edit.new), len(edit.old)))
        was_removed, place = not longest.new, places[edits.index(longest)]
        words = longest.new or longest.old
        excerpt = (after if longest.new else before)[words.start : words.stop]
        excerpt = excerpt.lstrip(".,;: ") or excerpt
    else:
        was_removed, place = bool(before and not after), place_of_changes(old, new, changes)
        excerpt = "" if before and after else before or "".join(each.text for each in shown[:2])
        if lines and not before:
            place = (lines[0][0], 0), (lines[0][0], 0)
    hunks, moved = hunks_between(olds, news, (gone, fresh), [start for start, _ in new_ranges], new)
    if max(len(olds), len(news)) >= _READ_PIECES:
        del hunks[-1:]  # the two sides were cut short at different places
    return Summary(
        *(added, removed, _squeezed(excerpt), was_removed, place, lines, places, gap_lines),
        hunks,
        [_lines_of(new, each) for each in moved[:_MARKED_CHANGES]],
        *_whereabouts(new_states, hunks, moved),
        is_rough=not all(states.is_known for states, _ in sides),
    )


def _whereabouts(states: MarkupStates, hunks: list[Hunk], moved: list[Touched]) -> tuple[str, bool]:
    if not hunks:
        return heading_above(states, moved[0].piece_index).title if moved else "", False
    chief = max(hunks, key=lambda each: each.words_changed)
    place, first, last = (max(0, each.piece_index - (not each.new)) for each in (chief, hunks[0], hunks[-1]))
    last += max(0, len(split_paragraphs(hunks[-1].new)) - 1)
    heading = heading_above(states, place)
    is_scattered = heading.piece_index > first or any(
        heading_above(states, index) != heading for index in {first, last} - {place}
    )
    if not chief.new and (cut := title_in(states.markup, chief.old)):
        return cut, len(hunks) > 1 and is_scattered
    return heading.title, is_scattered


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


def _new_ranges(changes: list[Change]) -> Iterator[tuple[int, int]]:
    shift = 0
    for start, stop, parts in changes:
        new_stop = start + shift + sum(map(part_length, parts))
        yield start + shift, new_stop
        shift = new_stop - stop


def _read(text: Text, ranges: list[tuple[int, int]]) -> list[Touched]:
    passages = (
        Touched(change, index, piece.text, piece.id)
        for change, (start, stop) in enumerate(ranges)
        for index, piece in enumerate(text.pieces(start, stop), start)
    )
    return list(islice(passages, _READ_PIECES))


def _lacking(passages: list[Touched], others: list[Touched]) -> list[Touched]:
    """The passages that the others have no copy of, whatever the blank lines around them."""
    copies = Counter(other.text.strip() for other in others)
    lacking = []
    for passage in passages:
        words = passage.text.strip()
        copies[words] -= 1
        if copies[words] < 0:
            lacking.append(passage)
    return lacking


def _word_counts(*sides: tuple[MarkupStates, list[Touched]]) -> tuple[int, int]:
    old_words, new_words = (Counter(_words(*side)) for side in sides)
    added, removed = word_differences(old_words, new_words)
    return added.total(), removed.total()


def _words(states: MarkupStates, passages: list[Touched]) -> list[str]:
    """As the status line counts them."""
    markup, words = states.markup, []
    state, next_index = markup.start, 0
    for passage in passages:
        if passage.piece_index != next_index:
            state = states.above(passage.piece_index)
        reading = reading_of(markup, passage.text, state)
        state, next_index = reading.state_after, passage.piece_index + 1
        words += [word.rstrip(_PUNCTUATION) for word in words_in(reading.text(counted=True))]
    return words


def _lines_of(text: Text, passage: Touched) -> tuple[int, int]:
    first_line = text.first_line_of_piece(passage.piece_index)
    return first_line, position_after((first_line, 0), passage.text.rstrip())[0] + 1


def _places(text: Text, passages: list[Touched], edits: list[WordChange]) -> list[tuple[Position, Position]]:
    """Where the edits, which count characters through the passages joined, stand in the text."""
    stops = list(accumulate(len(passage.text) for passage in passages))
    origins: dict[int, Position] = {}
    index = 0

    def position(offset: int, *, is_start: bool) -> Position:
        nonlocal index
        while index + 1 < len(stops) and offset + is_start > stops[index]:
            index += 1
        passage = passages[index]
        if index not in origins:
            origins[index] = start_of_piece(text, passage.piece_index)
        return position_after(origins[index], passage.text[: offset - stops[index] + len(passage.text)])

    return [
        (position(edit.new.start, is_start=bool(edit.new)), position(edit.new.stop, is_start=False))
        for edit in edits
    ]


def _squeezed(text: str) -> str:
    return " ".join(text[: 4 * _EXCERPT_CHARS].split())[:_EXCERPT_CHARS]
