"""Every wording that a paragraph has had, on every fork."""

from collections.abc import Iterable

from editor.buffer.forks import Forks
from editor.errors import BadRequest
from editor.history.versions import Versions
from editor.recall.entries import Marks
from editor.recall.half_typed import ParagraphState, half_typed
from editor.recall.likeness import superseded
from editor.recall.passages import Passage, body_of, own_pieces, wording_key
from editor.rope.text import Text

MAX_PIECES = 64
_LATEST = 1 << 62
_BIRTHS_EXAMINED = 4
_DRAFTS_COMPARED = 8


def wordings(forks: Forks, text: Text, line: int) -> list[Passage]:
    """The distinct texts of the paragraph at a line, newest first, half-typed ones marked.

    Costs in proportion to the versions that touched it or the paragraphs that it came from, plus a
    bounded look around the place where each of those was first written.
    """
    paragraph = text.paragraph_at(line)
    pieces = text.pieces_of_lines(paragraph.first_line, paragraph.stop_line - 1)[2]
    if len(pieces) > MAX_PIECES:
        raise BadRequest("this paragraph is too long to list its wordings; compare two versions instead")
    states = states_of(forks.versions, [piece.id for piece in pieces], text)
    if len(pieces) > 1:
        states = [_whole(forks.versions, state) for state in {s.version.key: s for s in states}.values()]
    marks = Marks(forks.labels)
    marked = {state.version.key for state in states if state.version.key in marks.marked}
    unfinished = half_typed(states, marked | _built_on(states))
    found: dict[str, Passage] = {}
    for index, state in enumerate(states):
        version = state.version
        is_half_typed = index in unfinished
        key = wording_key(state.text)
        passage = found.get(key)
        if key and (passage is None or (passage.half_typed and not is_half_typed)):
            found.pop(key, None)
            passage = Passage(
                state.text,
                version.id,
                version.time_us / 1e6,
                [],
                state.piece_index,
                is_half_typed,
                version.author or None,
            )
            found[key] = passage
        fork = marks.fork_names.get(version.fork_id)
        if passage and fork and fork not in passage.forks and is_half_typed == passage.half_typed:
            passage.forks.append(fork)
    return list(reversed(found.values()))


def states_of(versions: Versions, paragraph_ids: Iterable[int], present: Text) -> list[ParagraphState]:
    """Oldest first. A paragraph that gave words to ours counts only up to when it gave them.

    One that ours was copied or redrafted from counts if `present` no longer has it.
    """
    states: dict[tuple[int, int], ParagraphState] = {}
    seen_until: dict[int, int] = {}
    wanted = [(paragraph_id, _LATEST) for paragraph_id in paragraph_ids]
    births_left = _BIRTHS_EXAMINED
    while wanted:
        paragraph_id, until_order = wanted.pop()
        if seen_until.get(paragraph_id, -1) >= until_order:
            continue
        seen_until[paragraph_id] = until_order
        own = []
        for version in versions.store.log.mentioning(paragraph_id):
            if version.order < until_order:
                for index, piece in own_pieces(versions, version, paragraph_id):
                    own.append(ParagraphState(version, paragraph_id, index, body_of(piece.text)))
                wanted += [(old, version.order) for new, old in version.kin if new == paragraph_id]
        states.update(((each.version.key, paragraph_id), each) for each in own)
        own.sort(key=lambda state: state.version.order)
        if own and own[0].version.parents and births_left and until_order == _LATEST:
            births_left -= 1
            drafts = [each.text for each in (own[0], *own[:: -1 - len(own) // _DRAFTS_COMPARED])]
            before = versions.text(own[0].version.parents[0])
            if (old_id := superseded(drafts, own[0].piece_index, before, present)) is not None:
                wanted.append((old_id, _LATEST))
    return sorted(states.values(), key=lambda state: state.version.order)


def _built_on(states: list[ParagraphState]) -> set[int]:
    """The versions that another fork went on from: the writer let those wordings stand."""
    fork_ids = {state.version.key: state.version.fork_id for state in states}
    return {
        parent
        for state in states
        for parent in state.version.parents
        if fork_ids.get(parent, state.version.fork_id) != state.version.fork_id
    }


def _whole(versions: Versions, state: ParagraphState) -> ParagraphState:
    text = versions.text(state.version.key)
    paragraph = text.paragraph_of_piece(state.piece_index)
    pieces = text.pieces_of_lines(paragraph.first_line, paragraph.stop_line - 1)[2]
    return state._replace(paragraph_id=paragraph.id, text=body_of("".join(piece.text for piece in pieces)))
