"""Patching one run of blocks: which old paragraph each new one is, and the fragments of its words."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from rapidfuzz.fuzz import ratio

from editor.exchange.word.fragments import AS_TYPED, Fragment, source_of
from editor.exchange.word.layout import Margins, Placed, SourceLayout, without_orphans
from editor.exchange.word.manuscript import SourceBlock
from editor.exchange.word.pairing import KeptText, Pairing, note_text
from editor.exchange.word.segments import Delimiters, SourceSegment, look_of
from editor.exchange.word.story import (
    BODY,
    CELL,
    NOTE,
    PLAIN,
    IndexedRuns,
    StoryParagraph,
    StoryRun,
    address_key,
)
from editor.text.breaks import meet_unspaced

if TYPE_CHECKING:
    from editor.exchange.word.patch import PatchAttempt

_WRAP_CONTEXT_CHARS = 4


class StretchPatch:
    """The patching of one run of blocks: the body, or a footnote."""

    def __init__(
        self,
        patch: "PatchAttempt",
        blocks: Sequence[SourceBlock],
        story: Sequence[StoryParagraph],
        in_note: bool = False,
    ) -> None:
        self._patch, self._blocks, self._in_note = patch, blocks, in_note
        self._is_markdown = patch.sent.is_markdown
        self._layout = SourceLayout(blocks, patch.cut, patch.newline, self._is_markdown)
        self._old = [block.paragraph for block in blocks]
        self.story = self.returned = self._with_code_whole(story)
        if self._is_markdown:
            self.story = without_orphans(self.returned, self._old)
        self._pairing = Pairing(self._old, self.story)
        self._kept: dict[int, list[KeptText]] = {}
        self._hosts = dict(self._pairing.equal)
        """For each new paragraph, the old one whose place or markers it takes."""
        for group in self._pairing.groups:
            self._kept |= self._pairing.kept(group)
            self._find_hosts(*group)
        self._last_users = {part.old: j for j, parts in sorted(self._kept.items()) for part in parts}
        self._table_cells = 0
        self._starts: dict[int, list[int]] = {}
        """For an old paragraph, where each of its segments begins in its reading."""
        self._hidden: dict[int, list[tuple[int, SourceSegment]]] = {}
        self._used_wraps: set[int] = set()
        """Where the unspaced wraps that have been written stood in the source."""

    def _with_code_whole(self, story: Sequence[StoryParagraph]) -> list[StoryParagraph]:
        """Enter in a block of code begins a line, and not another block."""
        starts = {each.text.partition("\n")[0] for each in self._old if each.shape.kind == "code"}
        found: list[StoryParagraph] = []
        for each in story:
            is_more = found and found[-1].shape.kind == each.shape.kind == "code"
            if is_more and not self._begins_block(each, starts):
                found[-1] = found[-1]._replace(runs=[*found[-1].runs, StoryRun("\n"), *each.runs])
            elif each.shape.kind == "code":
                found.append(each._replace(runs=[run._replace(look=PLAIN) for run in each.runs]))
            else:
                found.append(each)
        return found

    def _begins_block(self, code: StoryParagraph, starts: set[str]) -> bool:
        return code.text.partition("\n")[0] in starts or any(
            one.shape.kind == other.shape.kind == "code" and ratio(other.text, code.text) > 60
            for one, other in zip(self._old, self._old[1:], strict=False)
        )

    def _find_hosts(self, olds: list[int], news: list[int]) -> None:
        """In order. A paragraph that kept no words takes a free place that is of its shape."""
        last = -1
        claims = {}
        for j in news:
            shares = Counter[int]()
            for part in self._kept[j]:
                shares[part.old] += part.length
            free = [i for i in shares if i > last]
            if free:
                last = claims[j] = next(
                    (i for i in free if self._old[i].shape == self.story[j].shape), free[0]
                )
        used = {part.old for j in news for part in self._kept[j]}
        last = -1
        for at, j in enumerate(news):
            if j not in claims:
                limit = next((claims[each] for each in news[at:] if each in claims), len(self._old))
                near = olds[bisect_left(olds, last + 1) : bisect_left(olds, limit)]
                host = next(
                    (i for i in near if i not in used and self._old[i].shape == self.story[j].shape), None
                )
                claims |= {} if host is None else {j: host}
            last = claims.get(j, last)
        self._hosts |= claims

    def text(self, start: int, stop: int) -> str:
        placed: list[Placed] = []
        next_slot = 0
        for j, paragraph in enumerate(self.story):
            host = self._hosts.get(j)
            frame = self._frame(j, host, placed, next_slot)
            if j in self._pairing.equal and host is not None:
                words = self._patch.cut(self._blocks[host].start, self._blocks[host].stop)
            else:
                fragments = list(self._fragments(j, frame))
                is_code = paragraph.shape.kind in ("code", "rule")
                words = source_of(
                    fragments,
                    self._patch.links,
                    is_markdown=self._is_markdown and not is_code,
                    care=self._patch.cares.get(paragraph.text, AS_TYPED),
                    is_html=frame.is_html,
                    is_row=paragraph.shape.kind == "row",
                )
            slot = None if j in self._pairing.moved else host
            next_slot = next_slot if slot is None else slot + 1
            placed.append(Placed(frame, words, slot))
        unused = set(range(len(self._blocks))) - set(self._hosts.values()) - set(self._last_users)
        remains = {
            i: "".join(fragment.written or "" for fragment in self._flush(i, is_gone=True)) for i in unused
        }
        return self._layout.text(placed, start, stop, remains)

    def _frame(self, j: int, host: int | None, above: list[Placed], next_slot: int) -> Margins:
        paragraph = self.story[j]
        is_own = host is not None and self._old[host].shape == paragraph.shape
        if self._in_note and (not is_own or bool(host) != bool(j)):
            return Margins(BODY, "    " * bool(j), "    ")
        if is_own and host is not None:
            frame = self._layout.frame_of(host)
        else:
            frame = self._layout.new_frame(paragraph, above, next_slot)
            if host is not None and self._old[host].shape.kind == paragraph.shape.kind == "heading":
                frame = frame._replace(lead=self._layout.frame_of(host).lead.partition("#")[0] + frame.lead)
        if paragraph.shape.kind == "row" and self._is_markdown:
            was = self._old[host] if is_own and host is not None else None
            follows_row = bool(above) and above[-1].frame.shape.kind == "row"
            begins_table = bool(was and was.ordinal and host and self._old[host - 1].shape.kind == "row")
            is_head, cells = begins_table or not follows_row, paragraph.text.count(CELL) + 1
            self._table_cells = cells if is_head else self._table_cells
            if was and host is not None and not was.ordinal and self._hosts.get(j - 1, -1) == host - 1:
                is_head = False  # its table's head is empty, and so was not sent
            is_as_wide = was is not None and was.text.count(CELL) + 1 == cells
            missing = None if is_as_wide else max(0, self._table_cells - cells)
            frame = self._layout.row_frame(frame, missing, cells * is_head)
        return frame

    def _fragments(self, j: int, frame: Margins) -> Iterator[Fragment]:
        runs, host = IndexedRuns(self.story[j].runs), self._hosts.get(j)
        at, before = 0, None if host is None else KeptText(0, 0, host, 0)
        deferred: list[Fragment] = []
        for part in [*self._kept[j], None]:
            stop = runs.length if part is None else part.start
            spans: tuple[Delimiters, ...] = ()
            if at < stop and before:
                end = before.old_start + before.length
                is_insertion = part is not None and (part.old, part.old_start) == (before.old, end)
                yield from self._flush(before.old, end - is_insertion)
                spans = self._spans_at(before.old, end, is_insertion)
            for run in runs.between(at, stop):
                yield from self._new(run, frame, spans)
            if part is None:
                break
            if before and before.old != part.old and self._last_users.get(before.old, j) == j:
                yield from self._flush(before.old)
            if not part.start and part.old_start:  # a comment that opened the line would make it HTML
                deferred += self._flush(part.old, part.old_start)
            follows_kept = before is not None and at == part.start
            yield from self._old_fragments(runs, part, frame, follows_kept)
            at, before = part.start + part.length, part
        if before:
            is_last = self._last_users.get(before.old, j) == j
            yield from self._flush(before.old, None if is_last else before.old_start + before.length + 1)
        yield from deferred

    def _spans_at(self, index: int, offset: int, is_insertion: bool) -> tuple[Delimiters, ...]:
        """Those that new words may join: the spans of the words replaced, or of both neighbours."""
        sides = [
            segment.spans
            for at, segment in self._read(index, offset - 1, offset + 1)
            for each in ((offset - 1, offset) if is_insertion else (offset,))
            if at <= each < at + len(segment.text)
        ]
        return tuple(span for span in sides[0] if span in sides[-1]) if len(sides) == 1 + is_insertion else ()

    def _read(
        self, index: int, start: int = 0, stop: int | None = None
    ) -> Iterator[tuple[int, SourceSegment]]:
        """The segments that touch start..stop of an old paragraph's reading, each with its offset."""
        segments = self._blocks[index].segments
        if index not in self._starts:
            self._starts[index] = list(accumulate([len(each.text) for each in segments], initial=0))
        starts = self._starts[index]
        first = max(0, bisect_left(starts, start) - 1)
        last = None if stop is None else bisect_right(starts, stop)
        return zip(starts[first:last], segments[first:last], strict=False)

    def _flush(
        self, index: int, until: int | None = None, *, source_stop: int | None = None, is_gone: bool = False
    ) -> list[Fragment]:
        """What is hidden in an old paragraph up to an offset of its reading or source. Each is given once."""
        if index not in self._hidden:
            self._hidden[index] = [
                (at, each) for at, each in self._read(index) if not (each.text or each.is_unspaced_wrap)
            ][::-1]
        waiting, fragments = self._hidden[index], []
        while waiting and (until is None or waiting[-1][0] <= until):
            if source_stop is not None and waiting[-1][1].stop > source_stop:
                break
            segment = waiting.pop()[1]
            if not is_gone or segment.kind in ("comment", "tag"):
                fragments.append(
                    Fragment("", self._patch.cut(segment.start, segment.stop), PLAIN, segment.spans)
                )
        return fragments

    def _old_fragments(
        self, new: IndexedRuns, part: KeptText, frame: Margins, follows_kept: bool
    ) -> Iterator[Fragment]:
        block = self._blocks[part.old]
        is_reframed = (frame.shape, frame.hang) != (block.paragraph.shape, block.hang)
        was_code, is_code = block.paragraph.shape.kind == "code", frame.shape.kind == "code"
        is_retyped = was_code != is_code or block.paragraph.shape.kind == "rule" != frame.shape.kind
        for at, segment in self._read(part.old, part.old_start, part.old_start + part.length):
            first, last = max(at, part.old_start), min(at + len(segment.text), part.old_start + part.length)
            shift = part.start - part.old_start
            # A cut between two wraps would leave both, and so a blank line.
            if (
                segment.is_unspaced_wrap
                and at == first == last
                and not (follows_kept and at == part.old_start)
            ):
                yield from self._wrap(part.old, segment, new, at + shift, frame, is_reframed)
            if first >= last:
                continue
            yield from self._flush(part.old, first)
            runs = list(new.between(first + shift, last + shift))
            if is_retyped or (segment.kind == "break" and is_reframed and segment.text == "\n"):
                yield from (fragment for run in runs for fragment in self._new(run, frame, ()))
            elif segment.kind == "words":
                offset = segment.start + first - at
                for run in runs:
                    written = self._patch.sent.source[offset : offset + len(run.text)]
                    yield Fragment(run.text, written, run.look, segment.spans)
                    offset += len(run.text)
            elif segment.kind == "break" and is_reframed:
                is_one_line = frame.shape.kind in ("heading", "row")
                yield Fragment(
                    " ", " " if is_one_line else self._patch.newline + frame.hang, runs[0].look, segment.spans
                )
            elif first == at:
                look = look_of(segment.spans) if segment.text in (NOTE, CELL) else runs[0].look
                yield Fragment(
                    segment.text, self._patch.cut(segment.start, segment.stop), look, segment.spans
                )

    def _wrap(
        self, old: int, wrap: SourceSegment, new: IndexedRuns, at: int, frame: Margins, is_reframed: bool
    ) -> Iterator[Fragment]:
        """Keep a line end within Chinese or Japanese, once, if it would still read as nothing."""
        before, after = (
            "".join(run.text for run in new.between(max(0, start), start + _WRAP_CONTEXT_CHARS))
            for start in (at - _WRAP_CONTEXT_CHARS, at)
        )
        if wrap.start in self._used_wraps or not meet_unspaced(before, after):
            return
        if is_reframed and frame.shape.kind in ("heading", "row", "code"):
            return
        self._used_wraps.add(wrap.start)
        yield from self._flush(old, source_stop=wrap.start)
        written = self._patch.newline + frame.hang if is_reframed else self._patch.cut(wrap.start, wrap.stop)
        yield Fragment("", written, PLAIN, wrap.spans)

    def _new(self, run: StoryRun, frame: Margins, spans: tuple[Delimiters, ...]) -> Iterator[Fragment]:
        patch, kind = self._patch, frame.shape.kind
        if run.note:
            call = patch.calls.get(run.note.label)
            mark = patch.cut(call.start, call.stop) if call else f"[^{run.note.label}]"
            yield Fragment(NOTE, mark if self._is_markdown else f" [{note_text(run.note)}]")
            return
        for text in filter(None, re.split(rf"(\n|{CELL}|\[Image[^]\n]*\])", run.text)):
            written = None
            if text == CELL:
                written = " | "
            elif text == "\n" and kind in ("heading", "row") and self._is_markdown:
                written = "<br>"
            elif text == "\n":
                is_bare = not self._is_markdown or kind == "code" or frame.is_html
                written = ("" if is_bare else "\\") + patch.newline + frame.hang
            elif picture := patch.pictures.get(text):
                written = patch.cut(picture.start, picture.stop)
            elif re.fullmatch(r"\[Image(: .*)?\]", text):
                patch.strays.append(("the picture that this stands for", text))
            if run.look.link.startswith("#") and address_key(run.look.link) not in patch.links:
                patch.strays.append(("a local link", run.text))
            yield Fragment(text, written, run.look, spans)
