"""The white space that belongs to a whole text and not to the paragraph that happens to be first or last."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from editor.diff.stand_in import StandIn
from editor.diff.tokens import breaks_line
from editor.text.lines import usual_line_end, with_line_ends
from editor.text.paragraphs import BLANK, split_spacing

Id = TypeVar("Id")

_OPENING = re.compile(r"\ufeff?(?:[ \t]*[\r\n])*")


class Frame(NamedTuple):
    """Blank lines before the first word, line ends after the last, and the line end in use."""

    opening: str
    ending: str
    line_end: str


def frame_of(paragraphs: Sequence[tuple[object, str]], otherwise: Frame) -> Frame:
    """The frame of a text. What a text has too little of to show is taken from `otherwise`."""
    whole = "".join([text for _, text in paragraphs])
    most = next((text for id_, text in paragraphs if isinstance(id_, StandIn)), whole)
    line_end = usual_line_end(most) if breaks_line(most) else otherwise.line_end
    if not whole.strip(BLANK):
        return otherwise._replace(line_end=line_end)
    return Frame(whole[: _opening_length(whole)], split_spacing(whole)[1], line_end)


def merge_frames(frames: list[Frame]) -> Frame:
    line_end = three_way(*(frame.line_end for frame in frames))
    edges = [
        [edge if frame.line_end == line_end else with_line_ends(edge, line_end) for edge in frame[:2]]
        for frame in frames
    ]
    opening, ending = (three_way(*versions) for versions in zip(*edges, strict=True))
    return Frame(opening, ending, line_end)


def three_way(base: str, ours: str, theirs: str) -> str:
    """For white space, which is never worth a conflict: if both sides changed it, ours stands."""
    return theirs if ours == base else ours


def unframed(paragraphs: Sequence[tuple[Id, str]], line_end: str) -> list[tuple[Id, str]]:
    """The paragraphs as they would stand in the middle of a text. A blank text has none."""
    bare = list(paragraphs)
    if len(bare) == 1 and not bare[0][1].strip(BLANK):
        return []
    if bare:
        bare[0] = bare[0][0], with_opening(bare[0][1], "")
        bare[-1] = bare[-1][0], with_ending(bare[-1][1], 2 * line_end)
    return bare


def with_opening(text: str, opening: str) -> str:
    return opening + text[_opening_length(text) :]


def with_ending(text: str, ending: str) -> str:
    return split_spacing(text)[0] + ending


def _opening_length(text: str) -> int:
    match = _OPENING.match(text)
    return match.end() if match else 0
