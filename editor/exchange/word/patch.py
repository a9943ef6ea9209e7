"""Making a source read as a returned story does, by changing no more of it than the editor did."""

import re
from bisect import bisect_left
from collections.abc import Hashable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.exchange.word.fragments import AS_TYPED, ESCAPED, TAGGED
from editor.exchange.word.manuscript import Manuscript, SourceBlock
from editor.exchange.word.pairing import with_labels_of
from editor.exchange.word.story import (
    BODY,
    NOTE,
    Note,
    StoryParagraph,
    StoryRun,
    address_key,
    key_of,
    notes_of,
    with_notes,
)
from editor.exchange.word.stretch_patch import StretchPatch
from editor.text.lines import usual_line_end


class Patched(NamedTuple):
    manuscript: Manuscript
    misses: list[tuple[StoryParagraph, StoryParagraph | None]]
    """Each paragraph that does not read as it was returned, and how it does read."""
    strays: list[tuple[str, str]]
    """Pictures and local links that came from another file, and their words."""


def patched(sent: Manuscript, story: Sequence[StoryParagraph]) -> Patched:
    """The result is read back, and what reads wrongly is written again with more care. About O(text)."""
    taken = set(re.findall(r"\[\^([0-9]+)\]", sent.source))
    story = with_labels_of(sent.paragraphs, story, taken)
    pairs = zip_longest(with_notes(story), with_notes(sent.paragraphs))
    if all(one and other and key_of(one) == key_of(other) for one, other in pairs):
        return Patched(sent, [], [])
    cares: dict[str, int] = {}
    best = None
    for care in (AS_TYPED, ESCAPED, TAGGED) if sent.is_markdown else (AS_TYPED,):
        patch = PatchAttempt(sent, cares)
        source = patch.source(story)
        result = sent if source == sent.source else Manuscript(source, sent.markup)
        misses = _misses(patch.expected, result)
        if best is None or len(misses) < len(best.misses):
            best = Patched(result, misses, list(dict.fromkeys(patch.strays)))
        if not misses:
            break
        cares |= {paragraph.text: care + 1 for paragraph, _ in misses}
    assert best is not None
    return best


def _misses(
    story: Sequence[StoryParagraph], result: Manuscript
) -> list[tuple[StoryParagraph, StoryParagraph | None]]:
    def key(paragraph: StoryParagraph) -> Hashable:
        if not result.is_markdown:  # where a line ends in plain text, it may or may not be a break
            paragraph = paragraph._replace(
                runs=[run._replace(text=run.text.replace("\n", " ")) for run in paragraph.runs]
            )
        shape, text, looks = key_of(
            paragraph._replace(runs=[run._replace(note=None) for run in paragraph.runs])
        )
        return shape, re.sub("  +", " ", text) if "  " in text else text, looks

    wanted, read = list(with_notes(story)), list(with_notes(result.paragraphs))
    return [
        (wanted[index], read[at] if (at := index - edit.old_start + edit.new_start) < edit.new_stop else None)
        for edit in find_edits(list(map(key, wanted)), list(map(key, read)))
        for index in range(edit.old_start, edit.old_stop)
    ]


class PatchAttempt:
    """One attempt. `cares` says how carefully to write the paragraphs with those texts."""

    def __init__(self, sent: Manuscript, cares: dict[str, int]) -> None:
        self.sent, self.cares = sent, cares
        self.newline = usual_line_end(sent.source)
        segments = [
            each
            for blocks in (sent.blocks, *sent.notes.values())
            for block in blocks
            for each in block.segments
        ]
        self.links = {address_key(span.link): span for each in segments for span in each.spans if span.link}
        self.pictures = {
            each.text: each for each in segments if each.kind == "whole" and each.text.startswith("[Image")
        }
        self.calls = {
            note.label: call
            for block in sent.blocks
            for note, call in zip(
                notes_of([block.paragraph]),
                (each for each in block.segments if each.text == NOTE),
                strict=True,
            )
        }
        self.strays: list[tuple[str, str]] = []
        self.expected: Sequence[StoryParagraph] = ()
        self._edits: list[tuple[int, int, str]] = []

    def source(self, story: Sequence[StoryParagraph]) -> str:
        sent, added = self.sent, []
        notes = {note.label: note for note in notes_of(story)}
        edits = [self._note_edit(blocks, notes.get(label)) for label, blocks in sent.notes.items()]
        self._edits = sorted(edit for edit in edits if edit)
        body = StretchPatch(self, sent.blocks, story)
        text, self.expected = body.text(0, len(sent.source)), body.returned
        for label, note in notes.items():
            if label not in sent.notes and sent.is_markdown:
                added.append(
                    f"[^{label}]: {StretchPatch(self, [], note.paragraphs, in_note=True).text(0, 0)}".rstrip()
                )
        if added:
            words = text.rstrip("\r\n")
            text = (self.newline * 2).join([words, *added]) + text[len(words) :]
        return text

    def cut(self, start: int, stop: int) -> str:
        """A range of the source, with the footnotes in it as they are now."""
        source = self.sent.source
        parts: list[str] = []
        for first, last, text in self._edits[bisect_left(self._edits, (start,)) :] if start < stop else ():
            if first >= stop:
                break
            parts += source[start:first], text
            start = max(start, last)
        return "".join([*parts, source[start:stop]])

    def _note_edit(self, blocks: list[SourceBlock], note: Note | None) -> tuple[int, int, str] | None:
        source, first, last = self.sent.source, blocks[0].first, blocks[-1].last
        is_inline = first == blocks[0].start and source[first - 2 : first] == "^["
        if note is not None and note.paragraphs:
            paragraphs = note.paragraphs
            if is_inline:
                paragraphs = [
                    StoryParagraph(
                        BODY, [run for each in paragraphs for run in (StoryRun(" "), *each.runs)][1:]
                    )
                ]
            own = [blocks[0]._replace(first=blocks[0].start), *blocks[1:]]
            text = StretchPatch(self, own, paragraphs, in_note=True).text(own[0].first, last)
            return None if text == source[own[0].first : last] else (own[0].first, last, text)
        label = source[first : blocks[0].start].strip(" >:")
        if is_inline or source.count(label) > 2:  # it is called elsewhere too
            return None
        if comments := [
            source[each.start : each.stop]
            for block in blocks
            for each in block.segments
            if each.kind == "comment"
        ]:
            return first, last, " ".join(comments)
        following = source[last:].lstrip("\r\n")
        if following.startswith("[^") or (following and source[:first].endswith(self.newline * 2)):
            return first, len(source) - len(following), ""
        return len(source[:first].rstrip("\r\n")), last, ""
