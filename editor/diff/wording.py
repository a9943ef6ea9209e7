"""Text cut into words, with what its markup makes of the space between them."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from editor.diff.alignment import common_ends
from editor.diff.moves import Paragraphs, text_of
from editor.diff.stand_in import StandIn, StateWanted
from editor.diff.tokens import is_break, tokenize
from editor.markup.markup import Line, Markup, in_paragraphs
from editor.markup.reading import Reading
from editor.text.lines import split_lines, with_line_ends
from editor.text.words import indent_length

SOFT, UNBROKEN = "", " "
"""As a gap's sense: any spacing would do there; any would do but a line end."""


class Setting(NamedTuple):
    """How the markup sets an item."""

    sense: str = SOFT
    """What the gap before it means. Unless it is SOFT or UNBROKEN, it is the spacing that must stay."""
    margin: str = ""
    """What opens the further lines of its block: an indent, or quote marks."""
    in_comment: bool = False


class _ScannedLine(NamedTuple):
    text: str
    length: int
    """With its line end."""
    line: Line
    margin: str
    comments: list[range]


class Wording:
    """Whole paragraphs as items and gaps, as in `Tokens`, each item with a setting. O(length).

    The quote marks that open a wrapped line are part of its gap. `state` is the markup's at the first line.
    """

    def __init__(self, text: str, markup: Markup[Any], state: Hashable) -> None:
        self.text, self.markup, self.state = text, markup, state
        self.items: list[str] = []
        self.gaps: list[str] = []
        self.offsets: list[int] = []
        self.settings: list[Setting] = []
        """Like the gaps, one more than there are items."""
        self.blocks: set[int] = set()
        """The items that open a paragraph, a list item, a row, a line of code or the like."""
        self.entries: set[int] = set()
        """The items that could not follow other words on a line."""
        self.rows: set[int] = set()
        """The blocks that are a table's rows."""
        self.bullets: set[int] = set()
        """Those that are items of a list without numbers."""
        self.marked: set[int] = set()
        """The items within a line's marker, such as "1.", and the first after it."""
        self._is_in_row = False
        self._set_items(_scanned_lines(text, markup, state))

    def source(self, start: int, stop: int) -> str:
        """The text from one item up to another, without the gaps around it."""
        if start >= stop:
            return ""
        return self.text[self.offsets[start] : self.offsets[stop - 1] + len(self.items[stop - 1])]

    def opens_paragraph(self, index: int) -> bool:
        return index == 0 or is_break(self.items[index - 1])

    def _set_items(self, lines: Iterator[_ScannedLine]) -> None:
        items, gaps = tokenize(self.text, self.markup.command)
        scanned, line_offset, offset, gap, opens_line = next(lines), 0, 0, "", True
        for item, space in zip(items, gaps, strict=False):
            gap, offset = gap + space, offset + len(space)
            while offset >= line_offset + scanned.length:
                line_offset, scanned, opens_line = line_offset + scanned.length, next(lines), True
            column = offset - line_offset
            if scanned.line.joins and self.markup.is_known and column < scanned.line.start:
                gap += item
            else:
                setting = Setting() if is_break(item) else self._setting(scanned, column, gap, opens_line)
                self.settings.append(setting)
                self.items.append(item)
                self.gaps.append(gap)
                self.offsets.append(offset)
                gap, opens_line = "", False
            offset += len(item)
        self.gaps.append(gap + gaps[-1])
        self.settings.append(Setting())

    def _setting(self, scanned: _ScannedLine, column: int, gap: str, opens_line: bool) -> Setting:
        line, index = scanned.line, len(self.items)
        in_comment = line.kind == "comment" or any(column in each for each in scanned.comments)
        if not opens_line:
            if column <= line.start:
                self.marked.add(index)
            if line.kind == "verbatim":
                sense = gap
            else:
                goes_on = in_comment and self.settings[-1].in_comment
                sense = UNBROKEN if line.kind != "prose" or goes_on or column <= line.start else SOFT
            return Setting(sense, scanned.margin, in_comment)
        is_row = _is_row(scanned, self.markup.cell_marks)
        ends_row, self._is_in_row = self._is_in_row, is_row
        if is_row:
            self.rows.add(index)
        elif line.joins and self.markup.is_known:
            return Setting(SOFT, scanned.margin, in_comment)
        if line.opens_item and not any(map(str.isalnum, scanned.text[: line.start])):
            self.bullets.add(index)
        if is_row or line.kind != "prose" or column < line.start:
            self.entries.add(index)
        if is_row or ends_row or line.kind == "verbatim" or column < line.start or not line.continues:
            self.blocks.add(index)
        indent = scanned.text[:column]
        sense = "\n" + indent if indent or not self.opens_paragraph(index) else SOFT
        return Setting(sense, scanned.margin, in_comment)


def respaced(old: Wording, old_index: int, new: Wording, new_index: int) -> bool:
    """Whether two gaps differ in a way that means something."""
    before, after = (with_line_ends(gap, "\n") for gap in (old.gaps[old_index], new.gaps[new_index]))
    senses = {old.settings[old_index].sense, new.settings[new_index].sense}
    return before != after and len(senses) > 1 and not (senses == {SOFT, UNBROKEN} and before and after)


def _is_row(scanned: _ScannedLine, cell_marks: str) -> bool:
    text = scanned.text[scanned.line.start :].strip()
    if scanned.line.kind == "fixed":
        return any(mark in text for mark in cell_marks)
    return scanned.line.kind == "prose" and len(text) > 2 and text[0] == text[-1] and text[0] in cell_marks


def _scanned_lines(text: str, markup: Markup[Any], state: Hashable) -> Iterator[_ScannedLine]:
    all_texts, all_ends = split_lines(text)
    ends = iter(all_ends)
    for texts in in_paragraphs(all_texts):
        reading = Reading(markup, texts, state)
        state = reading.state_after
        for each in zip(texts, reading.lines, _margins(reading), _comments(reading), strict=True):
            yield _ScannedLine(each[0], len(each[0]) + len(next(ends)), *each[1:])


def _margins(reading: Reading) -> list[str]:
    """Each line's margin: what opens all the lines that join its block. The first may have its own indent."""
    texts, lines = reading.texts, reading.lines
    starts = [index for index, line in enumerate(lines) if not index or not line.joins]
    margins: list[str] = []
    for start, stop in pairwise([*starts, len(lines)]):
        leads = [texts[at][: max(indent_length(texts[at]), lines[at].start)] for at in range(start + 1, stop)]
        own = lines[start].hang or texts[start][: indent_length(texts[start])]
        margin = leads[0][: min(common_ends(leads[0], lead)[0] for lead in leads)] if leads else own
        margins += [margin] * (stop - start)
    return margins


def _comments(reading: Reading) -> list[list[range]]:
    """The columns of each line that a comment within it takes."""
    comment = reading.markup.comment
    if not comment or comment[0] not in reading.source:
        return [[] for _ in reading.texts]
    spans = [inline for inline in reading.inlines() if inline.role == "comment"]
    offsets = accumulate((len(text) + 1 for text in reading.texts), initial=0)
    return [
        [
            range(each.start - at, each.stop - at)
            for each in spans
            if at < each.stop and each.start <= at + len(text)
        ]
        for text, at in zip(reading.texts, offsets, strict=False)
    ]


class Wordings:
    """The wordings within one version. It is scanned once, and only as far down as is asked for."""

    def __init__(self, paragraphs: Paragraphs, markup: Markup[Any], like: "Wordings | None" = None) -> None:
        """What `like` has scanned is not scanned again."""
        self.paragraphs, self._markup = paragraphs, markup
        self._states: list[Hashable] = [markup.start]
        self._known: dict[tuple[str, Hashable], Hashable] = like._known if like else {}

    def of(self, indexes: Sequence[int], text: str | None = None) -> Wording:
        """Some paragraphs, or another text in their place."""
        state = self._state_above(indexes[0] if indexes else 0)
        return Wording(text_of(self.paragraphs, indexes) if text is None else text, self._markup, state)

    def flows(self, indexes: Sequence[int]) -> bool:
        """Whether it is one paragraph of plain prose, in which every gap after the first word is SOFT.

        Several times quicker than asking its wording, and may say no where that would say yes.
        """
        markup, text = self._markup, self.paragraphs[indexes[0]][1]
        if len(indexes) > 1 or not markup.is_known or (markup.comment and markup.comment[0] in text):
            return False
        texts, state = split_lines(text)[0], self._state_above(indexes[0])
        if texts.pop():
            return False
        lines, self._known[text, state] = markup.scan(texts, state)
        return all(
            line.kind == "prose"
            and line.joins == bool(at)
            and not own[: line.start].strip()
            and own.lstrip()[:1] not in markup.cell_marks
            for at, (own, line) in enumerate(zip(texts, lines, strict=True))
            if own.strip()
        )

    def _state_above(self, first: int) -> Hashable:
        for id_, above in self.paragraphs[len(self._states) - 1 : first]:
            if isinstance(id_, StandIn):
                if id_.state_after is None:
                    raise StateWanted
                self._states += id_.state_after
                continue
            key = above, self._states[-1]
            if key not in self._known:
                self._known[key] = self._markup.scan(split_lines(above)[0][:-1], key[1])[1]
            self._states.append(self._known[key])
        return self._states[first]
