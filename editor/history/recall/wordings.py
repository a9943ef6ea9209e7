"""Every wording that a paragraph has had, on every fork."""

from collections.abc import Iterable
from typing import NamedTuple

from editor.errors import BadRequest
from editor.history.forks import Forks
from editor.history.locating import changed_range
from editor.history.reading import Text
from editor.history.recall.entries import Marks
from editor.history.recall.passages import Passage, body_of, own_pieces, paragraph_of
from editor.history.versions import Versions
from editor.store.records import Version
from editor.text.lines import with_line_ends

MAX_PIECES = 64
_THINKING_US = 5 * 60 * 10**6
_CARET_SLACK_CHARS = 3
"""Where a change ends is ambiguous when it repeats the letters beside it."""
_SENTENCE_ENDS = tuple(".!?…。！？\"'”’)")


class _State(NamedTuple):
    version: Version
    paragraph_id: int
    piece_index: int
    text: str


def wordings(forks: Forks, text: Text, line: int) -> list[Passage]:
    """The distinct texts of the paragraph at a line, newest first, half-typed ones marked.

    Costs in proportion to the versions that touched it or the paragraphs that it came from.
    """
    paragraph = text.paragraph_at(line)
    pieces = text.pieces_of_lines(paragraph.first_line, paragraph.stop_line - 1)[2]
    if len(pieces) > MAX_PIECES:
        raise BadRequest("this paragraph is too long to list its wordings; compare two versions instead")
    states = _states(forks.versions, [piece.id for piece in pieces])
    if len(pieces) > 1:
        states = [_whole(forks.versions, state) for state in {s.version.key: s for s in states}.values()]
    marks = Marks(forks.labels)
    unfinished = _half_typed(states, marks)
    found: dict[str, Passage] = {}
    for state in states:
        version = state.version
        is_half_typed = (version.key, state.paragraph_id) in unfinished
        key = with_line_ends(state.text, "\n").rstrip()
        passage = found.get(key)
        if key and (passage is None or (passage.half_typed and not is_half_typed)):
            found.pop(key, None)
            passage = Passage(
                state.text, version.id, version.time_us / 1e6, [], state.piece_index, is_half_typed
            )
            found[key] = passage
        fork = marks.fork_names.get(version.fork_id)
        if passage and fork and fork not in passage.forks and is_half_typed == passage.half_typed:
            passage.forks.append(fork)
    return list(reversed(found.values()))


def _states(versions: Versions, paragraph_ids: Iterable[int]) -> list[_State]:
    """Oldest first. A paragraph that gave words to ours counts only up to when it gave them."""
    states: dict[tuple[int, int], _State] = {}
    seen_until: dict[int, int] = {}
    wanted = [(paragraph_id, 1 << 62) for paragraph_id in paragraph_ids]
    while wanted:
        paragraph_id, until_order = wanted.pop()
        if seen_until.get(paragraph_id, -1) >= until_order:
            continue
        seen_until[paragraph_id] = until_order
        for version in versions.store.log.mentioning(paragraph_id):
            if version.order < until_order:
                for index, piece in own_pieces(versions, version, paragraph_id):
                    states[version.key, paragraph_id] = _State(
                        version, paragraph_id, index, body_of(piece.text)
                    )
                wanted += [(old, version.order) for new, old in version.kin if new == paragraph_id]
    return sorted(states.values(), key=lambda state: state.version.order)


def _whole(versions: Versions, state: _State) -> _State:
    text = versions.text(state.version.key)
    paragraph = paragraph_of(text, state.piece_index)
    pieces = text.pieces_of_lines(paragraph.first_line, paragraph.stop_line - 1)[2]
    return state._replace(paragraph_id=paragraph.id, text=body_of("".join(piece.text for piece in pieces)))


def _half_typed(states: list[_State], marks: Marks) -> set[tuple[int, int]]:
    """(version key, paragraph id) of each state that the very next version typed straight on from."""
    unfinished = set()
    by_place = {(state.version.key, state.paragraph_id): state for state in states}
    before: dict[tuple[int, int], str] = {}
    latest: dict[int, str] = {}
    for state in states:
        version, paragraph_id = state.version, state.paragraph_id
        place = (version.parents[0] if version.parents else 0), paragraph_id
        parent = by_place.get(place)
        before[version.key, paragraph_id] = parent.text if parent else latest.get(paragraph_id, "")
        latest[paragraph_id] = state.text
        if parent is None or place[0] in marks.marked or not parent.version.kind == version.kind == "edit":
            continue
        is_soon = version.time_us - parent.version.time_us < _THINKING_US
        if parent.text != state.text and (
            version.continues or (is_soon and _types_on(before.get(place, ""), parent.text, state.text))
        ):
            unfinished.add(place)
    return unfinished


def _types_on(before: str, text: str, after: str) -> bool:
    """Whether `after` only adds or rubs out at the caret, and `text` had not just finished a sentence."""
    start, caret, _ = changed_range(text, before)
    next_start, next_stop, added_chars = changed_range(text, after)
    is_replacement = next_start < next_stop and added_chars > 0
    has_finished = start < caret and text[:caret].endswith(_SENTENCE_ENDS)
    return abs(next_stop - caret) <= _CARET_SLACK_CHARS and not is_replacement and not has_finished
