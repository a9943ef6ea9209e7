"""What a merge would do to one text, as parts that can be taken or left one by one."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

from editor.diff.matching import match_paragraphs
from editor.diff.merge.frame import Frame, frame_of, unframed, with_ending, with_opening
from editor.diff.moves import Trace, text_of, trace
from editor.review.edits import TextEdit, edits_between, reworded
from editor.text.lines import count_line_ends, with_line_ends
from editor.text.paragraphs import BLANK, ends_with_blank_line, split_paragraphs

Paragraphs = Sequence[tuple[int | None, str]]
Decision = Literal["accept", "reject"] | tuple[Literal["edit"], str]
Decisions = Mapping[int, Decision]
"""By the index of a part. One that is missing is left as ours has it."""

ADDED, REMOVED, MOVED, RESPACED, FRAME = "added", "removed", "moved", "respaced", "line ends"


class Part(NamedTuple):
    kind: str
    passage: int
    """Where it shows."""
    old: range
    new: range
    """The paragraphs that it concerns."""
    edits: tuple[TextEdit, ...] = ()
    """For a part within paragraphs; counted from their start."""


class WovenPassage(NamedTuple):
    """Paragraphs in one place of the text, with both sides' woven together."""

    state: Literal["kept", "leaving", "coming"]
    old: range
    new: range
    at: int
    """The index of our paragraph at or after it."""
    whole: int | None = None
    """The part that adds, removes or moves it."""
    within: Sequence[int] = ()


class Shown(NamedTuple):
    """Words of a passage: as ours has them, as they would be, and the part that decides."""

    old: str
    new: str
    part: int | None = None


class Proposal:
    """Accepting every part gives `merged`, and rejecting every one gives `ours`. Near-linear to make."""

    def __init__(self, ours: Paragraphs, merged: Paragraphs) -> None:
        self._given = ours, merged
        own = frame_of(ours, frame_of(merged, Frame("", "\n", "\n")))
        self._frames = own, frame_of(merged, own)
        line_end = self._frames[1].line_end
        self._converts = line_end != own.line_end and all(
            with_line_ends(text, line_end) == text for _, text in merged
        )
        if self._converts:
            merged = [(id_, with_line_ends(text, own.line_end)) for id_, text in merged]
        self.old, self.new = unframed(ours, own.line_end), unframed(merged, own.line_end)
        self.first_lines = [*accumulate((count_line_ends(text) for _, text in ours), initial=0)]
        self.parts: list[Part] = []
        self.passages: list[WovenPassage] = []
        self._weave()
        if self._converts or own[:2] != self._frames[1][:2]:
            last = range(len(self.old), len(self.old))
            self.parts.append(Part(FRAME, max(0, len(self.passages) - 1), last, range(0)))

    def _weave(self) -> None:
        blocks = trace(self.old, self.new)
        leaving = {block.old.start: block for block in blocks if block.moved}
        coming = {block.new.start: block for block in blocks if block.moved}
        end = Trace(range(len(self.old), len(self.old)), range(len(self.new), len(self.new)))
        o = n = 0
        for still in [*(block for block in blocks if not block.moved), end]:
            while o < still.old.start:
                block = leaving.get(o) or Trace(range(o, o + 1), range(0))
                whole = None if block.moved else self._add(REMOVED, block)
                self.passages.append(WovenPassage("leaving", block.old, block.new, o, whole))
                o = block.old.stop
            while n < still.new.start:
                block = coming.get(n) or Trace(range(0), range(n, n + 1))
                whole = self._add(MOVED if block.moved else ADDED, block)
                self.passages.append(
                    WovenPassage("coming", block.old, block.new, o, whole, self._within(block))
                )
                n = block.new.stop
            if still is not end:
                self.passages.append(WovenPassage("kept", still.old, still.new, o, None, self._within(still)))
            o, n = still.old.stop, still.new.stop
        arrivals = {each.old: each for each in self.passages if each.state == "coming" and each.old}
        for at, each in enumerate(self.passages):
            if each.state == "leaving" and each.new:
                self.passages[at] = arrivals[each.old]._replace(state="leaving", at=each.at)

    def _add(self, kind: str, block: Trace, *edits: TextEdit) -> int:
        self.parts.append(Part(kind, len(self.passages), block.old, block.new, edits))
        return len(self.parts) - 1

    def _within(self, block: Trace) -> list[int]:
        old, new = text_of(self.old, block.old), text_of(self.new, block.new)
        if not old or old == new:
            return []
        kinds = [(_kind(old[edit.start : edit.stop], edit), edit) for edit in edits_between(old, new)]
        found = [self._add(kind, block, edit) for kind, edit in kinds if kind != RESPACED]
        spacing = [edit for kind, edit in kinds if kind == RESPACED]
        return [*found, self._add(RESPACED, block, *spacing)] if spacing else found

    def sides(self, part: Part) -> tuple[str, str]:
        """Its words before and after."""
        old, new = text_of(self.old, part.old), text_of(self.new, part.new)
        if part.edits and part.kind != RESPACED:
            old, new = old[part.edits[0].start : part.edits[0].stop], part.edits[0].new
            return old.strip(), new.strip()
        return old.rstrip(BLANK), (old if part.kind == MOVED else new).rstrip(BLANK)

    def line(self, part: Part) -> int:
        """Where it is, or would be, in ours."""
        if not part.edits:
            return self.first_lines[self.passages[part.passage].at if self.passages else 0]
        above = text_of(self.old, part.old)[: part.edits[0].start + 1]
        opening = self._frames[0].opening * (not part.old.start)
        return self.first_lines[part.old.start] + count_line_ends(opening + above)

    def shown(self, passage: WovenPassage, decisions: Decisions) -> Iterator[Shown]:
        """A passage's words, whether or not it is to stand. `new` follows a rewording."""
        old = text_of(self.old, passage.old)
        if not (passage.old and passage.new):
            new = text_of(self.new, passage.new)
            decision = decisions.get(-1 if passage.whole is None else passage.whole)
            yield Shown(old, self._typed(decision[1]) if isinstance(decision, tuple) else new, passage.whole)
            return
        done = 0
        for edit, index in sorted((edit, at) for at in passage.within for edit in self.parts[at].edits):
            decision, new = decisions.get(index), edit.new
            if isinstance(decision, tuple):
                new = reworded(old, edit, with_line_ends(decision[1], self._frames[0].line_end))
            yield Shown(old[done : edit.start], old[done : edit.start])
            yield Shown(old[edit.start : edit.stop], new, index)
            done = edit.stop
        yield Shown(old[done:], old[done:])

    def _typed(self, text: str) -> str:
        line_end = self._frames[0].line_end
        text = with_opening(with_line_ends(text, line_end), "")
        return with_ending(text, 2 * line_end) if text.strip(BLANK) else ""

    def settle(self, decisions: Decisions) -> list[tuple[int | None, str]]:
        """The paragraphs, with the ids of those that they continue. O(text)."""

        def is_taken(part: int | None) -> bool:
            return part is not None and decisions.get(part, "reject") != "reject"

        result: list[tuple[int | None, str]] = []
        for passage in self.passages:
            if passage.old and passage.new and is_taken(passage.whole) != (passage.state == "coming"):
                continue
            words = (each.new if is_taken(each.part) else each.old for each in self.shown(passage, decisions))
            result += self._identified("".join(words), passage)
        is_reframed = any(is_taken(at) for at, part in enumerate(self.parts) if part.kind == FRAME)
        if not result:
            blank = [given for given, bare in zip(self._given, (self.old, self.new), strict=True) if not bare]
            return list(blank[0]) if blank else []
        opening, ending, line_end = self._frames[is_reframed]
        if is_reframed and self._converts:
            result = [(id_, with_line_ends(text, line_end)) for id_, text in result]
        result[0] = result[0][0], with_opening(result[0][1], opening)
        result[-1] = result[-1][0], with_ending(result[-1][1], ending)
        return result

    def _identified(self, text: str, passage: WovenPassage) -> Paragraphs:
        sides = [
            [side[at] for at in span] for side, span in ((self.old, passage.old), (self.new, passage.new))
        ]
        for side in sides:
            if text == "".join(each for _, each in side):
                return side
        if not text.strip(BLANK):
            return []
        texts = split_paragraphs(text if ends_with_blank_line(text) else self._typed(text))
        known = sides[0] or sides[1]
        same = match_paragraphs([each for _, each in known], texts).same
        return [(None if at is None else known[at][0], each) for at, each in zip(same, texts, strict=True)]


def _kind(old: str, edit: TextEdit) -> str:
    if old.strip() or edit.new.strip():
        return "reworded" if old.strip() and edit.new.strip() else "cut" if old.strip() else "inserted"
    was, now = (len(split_paragraphs(f"a{gap}b")) for gap in (old, edit.new))
    return RESPACED if was == now else "split" if now > was else "joined"
