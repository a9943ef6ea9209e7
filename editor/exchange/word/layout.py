"""Setting paragraphs into a source: their markers, and what stands between them."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rapidfuzz.fuzz import ratio

from editor.exchange.word.manuscript import SourceBlock
from editor.exchange.word.story import BODY, ParagraphForm, StoryParagraph

_ITEMS = "bullet", "number"
_LIKE_PERCENT = 60
_LINE_END = re.compile(r"\r\n?|\n")


class Margins(NamedTuple):
    """What goes before a paragraph's words, before each further line, and after the words."""

    shape: ParagraphForm
    lead: str = ""
    hang: str = ""
    tail: str = ""
    is_html: bool = False


class Placed(NamedTuple):
    frame: Margins
    words: str
    slot: int | None
    """The old block in whose place it stands, if any."""

    @property
    def text(self) -> str:
        return self.frame.lead + self.words + self.frame.tail


_UNSENT = Placed(Margins(ParagraphForm()), "", None)


class SourceLayout:
    """For one run of blocks: a text's body, or a footnote. `cut` gives a range of the source."""

    def __init__(
        self, blocks: Sequence[SourceBlock], cut: Callable[[int, int], str], newline: str, is_markdown: bool
    ) -> None:
        self._blocks, self._cut, self._newline, self._is_markdown = blocks, cut, newline, is_markdown

    def frame_of(self, index: int) -> Margins:
        block = self._blocks[index]
        lead, tail = self._cut(block.first, block.start), self._cut(block.stop, block.last)
        return Margins(block.paragraph.shape, lead, block.hang, tail, block.is_html)

    def new_frame(self, paragraph: StoryParagraph, above: Sequence[Placed], next_slot: int) -> Margins:
        """In the manner of its neighbours."""
        shape = paragraph.shape
        kind, level = shape
        indent, like = "", None
        for each in reversed(above):
            other = each.frame.shape
            if other == shape and like is None:
                like = each.frame
            if other.kind in _ITEMS and other.level <= level - (kind in _ITEMS):
                indent = each.frame.hang
                break
            if kind not in (*_ITEMS, "continued") or other.kind in ("body", "heading", "rule"):
                break
        is_next = like is not None
        if (
            like is None
            and next_slot < len(self._blocks)
            and self._blocks[next_slot].paragraph.shape == shape
        ):
            like = self.frame_of(next_slot)
        if kind in _ITEMS:
            lead = like.lead if like else indent + ("- " if kind == "bullet" else "0. ")
            if is_next or not like:
                lead = re.sub(r"\d+", lambda number: str(int(number[0]) + 1), lead)
            lead = re.sub(r"\[[xX]\]", "[ ]", lead)
            return Margins(shape, lead, re.sub(r"[^>\t]", " ", re.sub(r"\[.*", "", lead)))
        if kind == "row":
            return (
                Margins(shape, like.lead, like.hang, " |" * ("|" in like.lead))
                if like
                else Margins(shape, "| ", "", " |")
            )
        if kind == "heading":
            return Margins(shape, "#" * level + " " if self._is_markdown else "")
        if kind == "code" and self._is_markdown:
            fence = "`" * max(3, 1 + max(map(len, re.findall("`+", paragraph.text)), default=0))
            return Margins(shape, fence + self._newline, "", self._newline + fence)
        if kind == "quote":
            return Margins(shape, like.hang, like.hang) if like and like.hang else Margins(shape, "> ", "> ")
        if kind == "body" and like and not self._is_markdown:
            return like._replace(tail="")
        return Margins(shape, indent, indent)

    def text(self, placed: Sequence[Placed], start: int, stop: int, remains: Mapping[int, str]) -> str:
        """start..stop of the source, with these in place of its blocks.

        All that is between the blocks stays, and so do the `remains` of those that are gone.
        """
        blocks, parts = self._blocks, []
        slots = [(at, each.slot) for at, each in enumerate(placed) if each.slot is not None]
        edges = [start, *(edge for block in blocks for edge in (block.first, block.last)), stop]
        at, slot = -1, -1
        for next_at, next_slot in [*slots, (len(placed), len(blocks))]:
            gaps = [self._cut(*edges[2 * each : 2 * each + 2]) for each in range(slot + 1, next_slot + 1)]
            above = placed[at] if at >= 0 else None
            below = placed[next_at] if next_at < len(placed) else None
            if len(gaps) == 1 and next_at == at + 1 and self._are_as_they_were(above, below):
                parts.append(gaps[0])
            else:
                for index in range(next_slot - 1, slot, -1):
                    if remains.get(index):
                        gaps.insert(index - slot, remains[index])
                parts.append(self._between(above, placed[at + 1 : next_at], below, gaps, slot))
            if below:
                parts.append(below.text)
            at, slot = next_at, next_slot
        return "".join(parts)

    def _are_as_they_were(self, *neighbours: Placed | None) -> bool:
        return all(
            each is None or each.slot is None or each.frame.shape == self._blocks[each.slot].paragraph.shape
            for each in neighbours
        )

    def _between(
        self,
        above: Placed | None,
        new: Sequence[Placed],
        below: Placed | None,
        gaps: list[str],
        slot: int,
    ) -> str:
        """What goes between two paragraphs that kept their places: new ones, and what the old gaps hold."""
        newline, blank = self._newline, self._newline * 2
        held = [gap for gap in gaps if gap.strip(" \t\r\n>")]
        ending = gaps[-1][len(gaps[-1].rstrip(None if gaps[-1] in held else " \t\r\n>")) :]
        text, last = "", above
        if above is None:
            text = gaps[0]
            held = held[1:] if held[:1] == gaps[:1] else held
            is_followed = new or held or (below and len(gaps) > 1 and not text.endswith(("\r", "\n")))
            if text.strip() and not _has_blank_line(text[len(text.rstrip()) :]) and is_followed:
                text = text.rstrip("\r\n") + blank
        # What stands apart under a heading is the section's, and not its first paragraph's.
        is_apart = held[:1] == gaps[:1] and _has_blank_line(gaps[0][len(gaps[0].rstrip()) :])
        if above and above.frame.shape.kind == "heading" and new and is_apart:
            text, last = held.pop(0).rstrip(), _UNSENT
        for each in new:
            text += (self._separator(last, each, slot) if last else "") + each.text
            last = each
        for gap in held:
            text += (blank if last else "") + gap.strip("\r\n")
            last = _UNSENT
        if last is None:
            return text
        if below is None:
            return text + (ending if len(gaps) > 1 or above else newline)
        is_like_above = above and last.frame == above.frame and last.frame.shape == BODY
        if is_like_above and len(gaps) == 1 and not held and self._are_as_they_were(above, below):
            return text + gaps[0]  # the second half of a paragraph ends as the whole did
        if above and not (held or new) and not "".join(gaps).strip():
            ending = max(
                reversed(gaps), key=lambda gap: len(_LINE_END.findall(gap))
            )  # it may part two scenes
        separator = self._separator(last, below, slot)
        return text + (ending if separator == blank and _has_blank_line(ending) else separator)

    def _separator(self, above: Placed, below: Placed, slot: int) -> str:
        one, other = above.frame, below.frame
        kinds = one.shape.kind, other.shape.kind
        if kinds == ("row", "row") and not _LINE_END.search(other.tail):
            return self._newline
        if kinds[0] in _ITEMS and kinds[1] in _ITEMS and self._is_tight(slot):
            return self._newline
        marks = re.match(r"[ >]*>", other.lead)
        if marks and one.hang.startswith(marks[0]):
            return self._newline + marks[0] + self._newline
        return self._newline * 2

    def _is_tight(self, slot: int) -> bool:
        """Whether the list that is nearest has no blank lines between its items."""
        for index in slot, slot - 1, slot + 1:
            pair = self._blocks[max(0, index) : index + 2]
            if len(pair) == 2 and all(each.paragraph.shape.kind in _ITEMS for each in pair):
                return not _has_blank_line(self._cut(pair[0].last, pair[1].first).replace(">", ""))
        return True

    def row_frame(self, frame: Margins, missing_cells: int | None, head_cells: int) -> Margins:
        """`missing_cells` is None for a row that is as wide as it was. Only a head has `head_cells`."""
        own, *rule = _LINE_END.split(frame.tail)
        if head_cells and rule and missing_cells is None:
            return frame
        if missing_cells is not None:
            own = " |" * (missing_cells + ("|" in frame.lead))
        new_rule = f"{self._newline}{frame.hang}|{' --- |' * head_cells}" if head_cells else ""
        return frame._replace(tail=own + new_rule)


def without_orphans(story: Sequence[StoryParagraph], old: Sequence[StoryParagraph]) -> list[StoryParagraph]:
    """Items that have lost the item above them move out. Left indented, Markdown would read them as code."""
    own = {each.text for each, shape in zip(old, _nested(old, set()), strict=True) if shape != each.shape}
    return [
        each if shape == each.shape else each._replace(shape=shape)
        for each, shape in zip(story, _nested(story, own), strict=True)
    ]


def _nested(story: Sequence[StoryParagraph], leaps: set[str]) -> Iterator[ParagraphForm]:
    """Each paragraph's shape, one level below the items that hold it. Those like `leaps` stay as deep."""
    holders: list[int] = []
    for paragraph in story:
        kind, level = shape = paragraph.shape
        if kind in (*_ITEMS, "continued"):
            holders = [each for each in holders if each < level + (kind == "continued")]
            if paragraph.text in leaps or any(ratio(paragraph.text, each) > _LIKE_PERCENT for each in leaps):
                holders = list(range(1, level + 1))
            elif kind in _ITEMS:
                holders.append(level)
            shape = ParagraphForm(kind, len(holders)) if holders else BODY
        elif kind in ("body", "heading", "rule"):
            holders = []
        yield shape


def _has_blank_line(gap: str) -> bool:
    return re.search(r"(?:\r\n?+|\n)[ \t]*[\r\n]", gap) is not None
