"""Word's comments as plain values, and their anchors in a story and in its source."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.exchange.word.manuscript import Manuscript, SourceBlock
from editor.exchange.word.story import StoryParagraph, StoryRun, with_notes


class DraftReply(NamedTuple):
    author: str
    text: str
    time: str = ""
    """As Word writes it, 2025-03-01T09:30:00Z, or "" if unknown."""


class DraftComment(NamedTuple):
    """A comment on characters start..stop of a version's text, counted in code points from its top."""

    author: str
    text: str
    time: str = ""
    resolved: bool = False
    replies: tuple[DraftReply, ...] = ()
    start: int = 0
    stop: int = 0
    version: str = ""
    """For one that was received: the id of the last received version that still has its words."""
    file: str = ""
    """In a book: its chapter."""


def with_anchors(manuscript: Manuscript, comments: Mapping[str, DraftComment]) -> list[StoryParagraph]:
    """The story with two anchors for each comment. One on text that is not sent goes to the next word."""
    paragraphs, blocks = list(manuscript.paragraphs), manuscript.blocks
    stops = [block.stop for block in blocks]
    for key, comment in comments.items() if blocks else ():
        first = min(bisect_right(stops, comment.start), len(blocks) - 1)
        last = max(first, bisect_right(blocks, comment.stop - 1, key=lambda block: block.start) - 1)
        for index, offset in (first, comment.start), (last, comment.stop):
            runs = _anchored(paragraphs[index].runs, _reading_offset(blocks[index], offset), key)
            paragraphs[index] = paragraphs[index]._replace(runs=list(runs))
    return paragraphs


def _reading_offset(block: SourceBlock, offset: int) -> int:
    return sum(
        min(len(each.text), offset - each.start) if each.kind == "words" else len(each.text)
        for each in block.segments
        if each.start < offset
    )


def _anchored(runs: Sequence[StoryRun], offset: int, key: str) -> Iterator[StoryRun]:
    for run in runs:
        if 0 <= offset < len(run.text):
            yield from [run._replace(text=run.text[:offset])] if offset else []
            yield StoryRun("", anchor=key)
            yield run._replace(text=run.text[offset:])
        else:
            yield run
        offset -= len(run.text)
    if offset >= 0:
        yield StoryRun("", anchor=key)


def anchored_ranges(story: Sequence[StoryParagraph], manuscript: Manuscript) -> dict[str, tuple[int, int]]:
    """Where each comment of a story stands in a source that reads as that story does, or nearly."""
    paragraphs = list(with_notes(story))
    if not any(run.anchor for paragraph in paragraphs for run in paragraph.runs):
        return {}
    blocks = []
    for block in manuscript.blocks:
        blocks.append(block)
        blocks += [
            each for run in block.paragraph.runs if run.note for each in manuscript.notes[run.note.label]
        ]
    places = list(range(len(paragraphs)))
    for edit in find_edits([each.text for each in paragraphs], [each.paragraph.text for each in blocks]):
        here = [min(edit.new_start + step, edit.new_stop) for step in range(edit.old_stop - edit.old_start)]
        places[edit.old_start :] = [
            *here,
            *range(edit.new_stop, edit.new_stop + len(paragraphs) - edit.old_stop),
        ]
    ranges: dict[str, tuple[int, int]] = {}
    for paragraph, place in zip(paragraphs, places, strict=True) if blocks else ():
        block = blocks[min(place, len(blocks) - 1)]
        for run, offset in zip(
            paragraph.runs, accumulate(len(run.text) for run in paragraph.runs), strict=True
        ):
            if run.anchor:
                at = _source_offset(block, offset, is_end=run.anchor in ranges)
                start = ranges.get(run.anchor, (at, at))[0]
                ranges[run.anchor] = start, max(start, at)
    return ranges


def _source_offset(block: SourceBlock, offset: int, *, is_end: bool) -> int:
    for text, start, stop, _, kind in block.segments:
        if text and offset < len(text) + is_end:
            return start + offset if kind == "words" else stop if is_end and offset else start
        offset -= len(text)
    return block.stop
