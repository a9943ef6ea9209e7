"""A source text as a story, with the map from what reads to where it is written."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

from editor.exchange.word.comment_mask import CommentMask, without_any_comments
from editor.exchange.word.segments import FORMULA, Cutter, SourceSegment, label_key, look_of
from editor.exchange.word.story import (
    BODY,
    CELL,
    NOTE,
    SCENE_BREAK,
    Note,
    ParagraphForm,
    StoryParagraph,
    StoryRun,
    legible,
    shape_of,
)
from editor.markup.markup import WORDED, Line, Markup, in_paragraphs
from editor.text.cells import cell_count
from editor.text.lines import split_lines

_NOTE_LEAD = re.compile(r"[ >]*\[\^([^]\s]+)\]:")
_DEFINITION = re.compile(r"[ >]*\[([^]^][^]]*)\]:\s*<?([^\s>]+)")
_RULE = re.compile(r"([-*_=~#^+])(?:[ \t]*\1){2,}[ \t]*")
_TABLE_RULE = re.compile(r"(?=.*\|)(?=.*-)[-:| \t]+")
_INCLUSION = re.compile(r"\{\{ *#\w+ [^{}]*\}\}")
_LEAST_CONTENTS_LINES = 4
_VERSE_CELLS = 50
_UNWRAPPED_CHARS = 130


class SourceBlock(NamedTuple):
    """Where a paragraph is written: its lead is first..start, its words start..stop, its tail stop..last."""

    paragraph: StoryParagraph
    segments: list[SourceSegment]
    first: int
    start: int
    stop: int
    last: int
    hang: str
    """What opens each of its further lines."""
    is_html: bool = False
    """Whether it is a block of HTML, in which Markdown's own signs mean nothing."""


class Manuscript:
    """What lies between the blocks is never sent: comments, front matter, definitions and such. O(text)."""

    def __init__(self, source: str, markup: Markup[Any]) -> None:
        self.source, self.markup = source, markup
        self.is_markdown = markup.name == "markdown"
        self.blocks: list[SourceBlock] = []
        self.notes: dict[str, list[SourceBlock]] = {}
        """The blocks of each footnote that is called, by its label."""
        self._texts, ends = split_lines(source)
        self._offsets = list(accumulate(map(len, map(str.__add__, self._texts, ends)), initial=0))
        self._lines: list[Line] = []
        state = markup.start
        for group in in_paragraphs(self._texts):
            scanned, state = markup.scan(group, state)
            self._lines += scanned
        self._addresses: dict[str, str] = {}
        self._defined: dict[str, list[SourceBlock]] = {}
        self._mask = CommentMask(source, self.is_markdown)
        if self.is_markdown and "]:" in source:
            self._find_definitions()
        if markup.is_known:
            self._read_blocks()
        else:
            self._read_unknown()
        if markup.name == "plain":
            self.blocks = list(_with_contents_as_text(self.blocks))
        self.blocks = [self._with_notes(block) for block in self.blocks]
        self.paragraphs = [block.paragraph for block in self.blocks]

    def line_at(self, offset: int) -> int:
        return bisect_left(self._offsets, offset + 1, hi=len(self._texts)) - 1

    def unread(self) -> str:
        """The letters and digits of the source that are neither read nor comments. O(text)."""
        blocks = [*self.blocks, *(block for note in self.notes.values() for block in note)]
        shown = [
            each[1:3] for block in blocks for each in block.segments if each.kind in ("words", "comment")
        ]
        shown += self._mask.ranges
        shown += [
            (self._begin(at), self._end(at)) for at, line in enumerate(self._lines) if line.kind == "comment"
        ]
        shown += [(block.first, block.start) for block in blocks]
        parts, at = [], 0
        for start, stop in sorted(shown):
            parts.append(self.source[at:start])
            at = max(at, stop)
        return re.sub(r"[\W_]+", "", "".join([*parts, self.source[at:]]))

    def doubtful_comments(self) -> list[tuple[int, int]]:
        """The first and last line, from 1, of each comment that may hide more than the writer meant."""
        found = [(self.line_at(start) + 1, self.line_at(stop) + 1) for start, stop in self._mask.overruns]
        filled = [index for index, text in enumerate(self._texts) if text.strip()]
        opener = self.source.find("<!--", self.source.rfind("-->") + 1) if self.is_markdown else -1
        if opener >= 0 and self._kind(self.line_at(opener)) == self._kind(filled[-1]) == "comment":
            found.append((self.line_at(opener) + 1, filled[-1] + 1))
        return found

    def _find_definitions(self) -> None:
        for index, (text, line) in enumerate(zip(self._texts, self._lines, strict=True)):
            if line.opens_item and (note := _NOTE_LEAD.match(text)):
                self._defined[note[1]] = []
            elif line.kind == "syntax" and (
                link := _DEFINITION.match(" ".join(self._texts[index : index + 2]))
            ):
                self._addresses.setdefault(label_key(link[1]), link[2])

    def _read_blocks(self) -> None:
        lines, index, into = self._lines, self._past_front_matter(), self.blocks
        while index < len(lines):
            line, stop = lines[index], index + 1
            if line.opens_item and self._defined and (note := _NOTE_LEAD.match(self._texts[index])):
                into = [] if self._defined[note[1]] else self._defined[note[1]]
            elif line.kind != "blank" and not line.depth:
                into = self.blocks
            if line.kind in WORDED:
                while stop < len(lines) and self._goes_on(line, lines[stop]):
                    stop += 1
                into += self._worded(index, stop, into is not self.blocks)
            elif line.kind in ("verbatim", "syntax") and self._offsets[index] >= self._mask.until:
                stop, block = self._unworded(index)
                into += [block] if block else []
            index = stop

    def _goes_on(self, first: Line, line: Line) -> bool:
        """Emphasis in LaTeX may run on past a heading or a list's end, but no paragraph does."""
        is_alike = (first.kind == "heading", first.depth) == (line.kind == "heading", line.depth)
        return line.continues and line.kind in WORDED and (is_alike or self.markup.name != "latex")

    def _read_unknown(self) -> None:
        """Line for line, without whatever some language would take for a comment."""
        shown = without_any_comments(self.source)
        segments: list[SourceSegment] = []
        for found in re.finditer(r"[^\0\r\n]+|\0+|(?P<end>\r\n?|\n)(?P<blank>\s*[\r\n])?|\Z", shown):
            if found["blank"] or not found[0]:
                if any(each.text.strip() for each in segments):
                    start, stop = segments[0].start, found.start()
                    lines = self.line_at(start), self.line_at(stop)
                    self.blocks.append(self._block(ParagraphForm("code"), segments, *lines, start, stop))
                segments = []
            elif found["end"]:
                segments.append(SourceSegment("\n", *found.span(), (), "break"))
            elif found[0][0] != "\0":
                segments.append(SourceSegment(legible(found[0]), *found.span()))

    def _past_front_matter(self) -> int:
        has_some = self._texts[0].rstrip() in ("---", "+++") and "".join(self._texts[1:2]).strip()
        if self.is_markdown and has_some and self._lines[1].kind == "syntax":
            for index, line in enumerate(self._lines[1:], 1):
                if line.kind not in ("syntax", "blank"):
                    return index
                if self._texts[index].rstrip() in ("---", "+++", "..."):
                    return index + 1
            return len(self._lines)
        return 0

    def _begin(self, index: int) -> int:
        return self._offsets[index] + min(self._lines[index].start, len(self._texts[index]))

    def _end(self, index: int) -> int:
        return self._offsets[index] + len(self._texts[index])

    def _words(self, index: int) -> str:
        return self._texts[index][self._lines[index].start :] if index < len(self._lines) else ""

    def _kind(self, index: int) -> str:
        return self._lines[index].kind if index < len(self._lines) else ""

    def _unworded(self, index: int) -> tuple[int, SourceBlock | None]:
        """Code, a formula or a scene break; and the line after it."""
        words, first, stop = self._words(index), index, index + 1
        is_fence = self.is_markdown and self._kind(index) == "syntax" and words.startswith(("```", "~~~"))
        if is_fence or self._kind(index) == "verbatim":
            first += is_fence
            while self._kind(stop) == "verbatim" or (
                not is_fence and self._kind(stop) == "blank" and self._kind(stop + 1) == "verbatim"
            ):
                stop += 1
            is_closed = (
                is_fence and self._kind(stop) == "syntax" and self._words(stop).lstrip()[:3] == words[:3]
            )
            return stop + is_closed, self._code(range(first, stop), index, stop + is_closed - 1)
        if self._opens_formula(index):
            while self._kind(stop) == "syntax" and (self._lines[stop].continues or not self.is_markdown):
                stop += 1
            is_closed = self.markup.name == "latex" and self._words(stop - 1).lstrip().startswith("\\end")
            is_closed = is_closed and not FORMULA.match(words.lstrip())
            return stop, self._code(range(first, stop - is_closed), index, stop - 1, is_formula=True)
        is_apart = (not index or self._kind(index - 1) == "blank") and (
            self.markup.name == "plain" or self._kind(stop) in ("blank", "")
        )
        if _RULE.fullmatch(words) and (self.is_markdown or is_apart):
            start, end = self._begin(index), self._end(index)
            segments = [SourceSegment(SCENE_BREAK, start, end, (), "whole")]
            return stop, self._block(ParagraphForm("rule"), segments, index, index, start, end)
        return stop, None

    def _opens_formula(self, index: int) -> bool:
        words = self._words(index).lstrip()
        if self.markup.name == "latex" and index and self._kind(index - 1) in WORDED:
            return bool(FORMULA.match(words) or FORMULA.search(self._words(index - 1)))
        return words.startswith("$") if self.markup.name == "typst" else bool(FORMULA.match(words))

    def _code(self, indexes: range, first: int, last: int, *, is_formula: bool = False) -> SourceBlock | None:
        filled = [index for index in indexes if self._words(index).strip()]
        if not filled:
            return None
        segments: list[SourceSegment] = []
        start = at = self._begin(filled[0])
        for index in range(filled[0], filled[-1] + 1):
            if index > filled[0]:
                segments.append(SourceSegment("\n", at, self._begin(index), (), "break"))
            words, at = self._words(index), self._end(index)
            if is_formula:
                words = re.sub(
                    r"(?<!:)//.*|/\*.*" if self.markup.name == "typst" else r"(?<!\\)%.*", "", words
                )
            words = words.rstrip(" \t") if index == filled[-1] else words
            cut = self._begin(index) + len(words)
            segments += _code_segments(words, self._begin(index))
            segments += [SourceSegment("", cut, at, (), "whole")] if cut < at else []
        hang = self.source[self._offsets[filled[0]] : start]
        block = self._block(ParagraphForm("code"), segments, first, last, start, at)
        return block._replace(hang=re.sub(r"[^>\t]", " ", hang))

    def _worded(self, first: int, stop: int, is_note: bool) -> Iterator[SourceBlock]:
        rules = [
            index
            for index in (range(first + 1, stop) if self.is_markdown and self._kind(first) == "fixed" else ())
            if _TABLE_RULE.fullmatch(self._words(index))
        ]
        head = rules[0] - 1 if rules else stop
        if first < head:
            is_after_comment = self._leave_comment_out_of_lead(first)
            segments = self._cut(self._begin(first), self._end(head - 1), range(first, head))
            if any(each.text for each in segments):
                shape, last = self._shape(first, is_note), head - 1
                is_underlined = self._kind(head) == "syntax" and re.fullmatch(r"=+ *|-+ *", self._words(head))
                has_hashes = "#" in self._texts[first][: self._lines[first].start]
                if is_underlined and not has_hashes and (shape.kind == "heading" or not self.is_markdown):
                    last, self._mask.until = head, max(self._mask.until, self._end(head))
                block = self._block(shape, segments, first, last, self._begin(first), self._end(head - 1))
                if is_after_comment:
                    own = shape if shape.kind != "quote" or self._lines[first].role else BODY
                    hang = self._lines[first].hang
                    block = block._replace(
                        paragraph=block.paragraph._replace(shape=own), first=block.start, hang=hang
                    )
                yield block
        for index in range(head, stop):
            if index != head + 1 and (row := self._row(index, index == head)):
                yield row

    def _leave_comment_out_of_lead(self, index: int) -> bool:
        """A lead is copied and deleted as markers are. True if it holds the end of a comment from above."""
        line = self._lines[index]
        lead = self._texts[index][: line.start] if self.is_markdown else ""
        opener, closer = lead.find("<!--"), lead.find("-->")
        if 0 <= opener < closer:
            self._lines[index] = line._replace(start=opener)
        return closer >= 0 and not 0 <= opener < closer

    def _shape(self, index: int, is_note: bool) -> ParagraphForm:
        line = self._lines[index]
        lead = self._texts[index][: line.start]
        if is_note:
            return BODY
        if line.kind == "heading":
            return ParagraphForm("heading", min(6, line.level if line.level > 0 else lead.count("#") or 2))
        if line.depth:
            level = min(
                9, line.depth if self.markup.name != "plain" else 1 + (line.depth > 2) + (line.depth > 6)
            )
            if line.opens_item:
                return ParagraphForm("number" if re.search(r"\d[.)]", lead) else "bullet", level)
            return ParagraphForm("continued", level)
        return (
            ParagraphForm("quote")
            if line.role == "quote" or (self.markup.has_quote_marks and ">" in lead)
            else BODY
        )

    def _row(self, index: int, is_head: bool) -> SourceBlock | None:
        words, begin = self._words(index), self._begin(index)
        masked = self._mask.masked(words, begin)[0]
        pipes = [
            -1,
            *(found.start() for found in re.finditer(r"\\.|\|", masked) if found[0] == "|"),
            len(words),
        ]
        segments: list[SourceSegment] = []
        cells, start, at = 0, -1, begin
        for left, right in pairwise(pipes):
            cell = words[left + 1 : right]
            if left < 0 and not cell.strip():
                continue
            first = begin + left + 1 + min(len(cell) - len(cell.lstrip()), len(cell) if cell.strip() else 1)
            last = first + len(cell.strip())
            if cells:
                segments.append(SourceSegment(CELL, at, first, (), "whole"))
            start = start if cells else first
            segments += self._cut(first, last, range(index, index + 1), masked[first - begin : last - begin])
            cells, at = cells + 1, last
        while segments and segments[-1].text in ("", CELL):
            at = segments.pop().start
        if not segments:
            return None
        while segments[-1].spans and self.source[at : at + 1] not in " |\r\n":  # its closers
            at += 1
        block = self._block(ParagraphForm("row"), segments, index, index + is_head, start, at)
        return block._replace(paragraph=block.paragraph._replace(ordinal=int(is_head)))

    def _cut(self, start: int, stop: int, indexes: range, masked: str | None = None) -> list[SourceSegment]:
        """The segments of start..stop, which lies in these lines."""
        block, at = "", start
        breaks = []
        is_verse = self.markup.name == "plain" and all(
            cell_count(self._texts[each][:_VERSE_CELLS]) < _VERSE_CELLS for each in indexes
        )
        for index in indexes[1:]:
            words, begin = self.source[at : self._end(index - 1)], self._begin(index)
            is_hard = is_verse or not self._lines[index].joins or self._ends_paragraph(words)
            kept = words.removesuffix("\\") if is_hard and self.is_markdown else words
            first = at + len(kept.rstrip(" \t"))
            breaks.append(SourceSegment("\n" if is_hard else " ", first - start, begin - start, (), "break"))
            block += words + "\n".ljust(begin - at - len(words))
            at = begin
        block += self.source[at:stop]
        if masked is None:
            block, comments = self._mask.masked(block, start)
        else:
            block = masked
            comments = [SourceSegment("", *each.span(), (), "comment") for each in re.finditer("\0+", masked)]
        cutter = Cutter(block, self.markup, self._addresses, self._defined)
        segments = cutter.cut([*comments, *breaks])
        written = self.source[start:stop]
        for span, opener, closer in cutter.delimiters():
            span.opener, span.closer = written[opener], written[closer]
        return [
            SourceSegment(text, first + start, last + start, spans, kind)
            for text, first, last, spans, kind in segments
        ]

    def _ends_paragraph(self, line: str) -> bool:
        """Plain text may have a paragraph on each line."""
        return self.markup.name == "plain" and len(line) > _UNWRAPPED_CHARS and line[-1] in '.!?"”’。'

    def _block(
        self,
        shape: ParagraphForm,
        segments: list[SourceSegment],
        first: int,
        last: int,
        start: int,
        stop: int,
    ) -> SourceBlock:
        runs: list[StoryRun] = []
        for text, _, _, spans, _ in segments:
            look = look_of(spans)
            if runs and look == runs[-1].look and not {text, runs[-1].text} & {NOTE, CELL}:
                runs[-1] = StoryRun(runs[-1].text + text, look)
            elif text:
                runs.append(StoryRun(text, look))
        lead = self.source[self._offsets[first] : start]
        number = re.search(r"(\d+)[.)]", lead) if shape.kind == "number" else None
        shape = shape_of(shape, runs[0].text) if len(runs) == 1 else shape
        box = re.search(r"\[([ xX])\]", lead) if shape.kind == "bullet" else None
        paragraph = StoryParagraph(
            shape, runs, ordinal=int(number[1]) if number else 1 + (box[1] != " ") if box else 0
        )
        hang = self._lines[first].hang or re.sub(r"[^>\t]", " ", lead if ">" in lead else "")
        is_html = self.is_markdown and self._kind(first) == "fixed" and shape.kind != "row"
        is_html = is_html and re.match(r"\s*<(?!!--)", self._words(first)) is not None
        return SourceBlock(
            paragraph, segments, self._offsets[first], start, stop, self._end(last), hang, is_html
        )

    def _with_notes(self, block: SourceBlock) -> SourceBlock:
        """Word calls a note once, and never from a note, so other calls read as they are written."""
        if not any(run.text == NOTE for run in block.paragraph.runs):
            return block
        calls = iter([index for index, each in enumerate(block.segments) if each.text == NOTE])
        runs = []
        for run in block.paragraph.runs:
            if run.text == NOTE:
                index = next(calls)
                run = self._call(block.segments[index], run)
                block.segments[index] = block.segments[index]._replace(text=run.text)
            runs.append(run)
        return block._replace(paragraph=block.paragraph._replace(runs=runs))

    def _call(self, segment: SourceSegment, run: StoryRun) -> StoryRun:
        start, stop = segment.start + 2, segment.stop - 1
        label = self.source[start:stop]
        if self.source[segment.start] == "^":
            lines, self._mask.until = range(self.line_at(start), self.line_at(stop) + 1), 0
            inline = self._block(BODY, self._cut(start, stop, lines), lines[0], lines[-1], start, stop)
            label, blocks = f"inline {len(self.notes)}", [inline._replace(first=start, last=stop)]
        else:
            blocks = self._defined[label]
        blocks = [self._as_in_note(each) for each in blocks if each.paragraph.runs]
        if label in self.notes or not blocks:
            return run._replace(text=legible(self.source[segment.start : segment.stop]))
        self.notes[label] = blocks
        return run._replace(note=Note(label, [each.paragraph for each in blocks]))

    def _as_in_note(self, block: SourceBlock) -> SourceBlock:
        """A footnote calls no other, and a table's row in it is a line of text."""
        signs = {NOTE: "[note]", CELL: "|"}
        runs = [run._replace(text=signs.get(run.text, run.text)) for run in block.paragraph.runs]
        segments = [each._replace(text=signs.get(each.text, each.text)) for each in block.segments]
        shape = BODY if block.paragraph.shape.kind == "row" else block.paragraph.shape
        return block._replace(paragraph=StoryParagraph(shape, runs), segments=segments)


def _with_contents_as_text(blocks: list[SourceBlock]) -> Iterator[SourceBlock]:
    """Plain text's headings are known by their words, which a table of contents has too."""
    for shape, group in groupby(blocks, lambda block: block.paragraph.shape):
        run = list(group)
        if shape.kind == "heading" and len(run) >= _LEAST_CONTENTS_LINES:
            count = len(run) - any(each.paragraph.text == run[-1].paragraph.text for each in run[:-1])
            run[:count] = [
                each._replace(paragraph=each.paragraph._replace(shape=BODY)) for each in run[:count]
            ]
        yield from run


def _code_segments(line: str, offset: int) -> Iterator[SourceSegment]:
    """mdBook puts a file in place of `{{#include path}}`, so that path is no part of the code."""
    at = 0
    for found in [*_INCLUSION.finditer(line), None]:
        if words := line[at : found.start() if found else None]:
            yield SourceSegment(legible(words), offset + at, offset + at + len(words))
        if found:
            yield SourceSegment("[File]", offset + found.start(), offset + found.end(), (), "whole")
            at = found.end()
