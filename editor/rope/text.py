"""Reading a text by line and paragraph."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from editor.errors import BadRequest
from editor.markup.markup import Markup
from editor.markup.reading import Tally, reading_of
from editor.rope.overlaps import Overlap, find_overlaps, gaps_between
from editor.rope.pieces import LINE_ENDS, PARAGRAPHS, PIECES, Piece
from editor.rope.runs import Extent, Runs, TextRope
from editor.steps import Steps
from editor.text.lines import Lines, Position, offset_of_line, split_lines, usual_line_end
from editor.text.paragraphs import BLANK

_SAMPLE_PIECES = 64


class Paragraph(NamedTuple):
    """A paragraph's place in a text, and the id that stays with it through edits."""

    index: int  # type: ignore[assignment]
    id: int
    first_line: int
    stop_line: int
    """Past its blank lines."""


class Text:
    """A version's text. Lines count from 0, and "a\\n" has the two lines "a" and "".

    Unless it says otherwise, each method costs O(log n) plus the length of its answer.
    """

    def __init__(self, rope: TextRope, runs: Runs) -> None:
        self._rope = rope
        self.runs = runs

    @property
    def rope(self) -> TextRope:
        """The tree that holds the text. Internal."""
        return self._rope

    @property
    def line_count(self) -> int:
        """One more than the number of line ends. O(1)."""
        return self._rope.size[LINE_ENDS] + 1

    @property
    def paragraph_count(self) -> int:
        """How many paragraphs there are; 0 for an empty text."""
        return self.rope.size[PARAGRAPHS]

    @property
    def piece_count(self) -> int:
        """How many pieces there are: one for each paragraph, and several for a huge one."""
        return self.rope.size[PIECES]

    @property
    def end(self) -> Position:
        """The position after the last character."""
        last = self.line_count - 1
        return last, len(self.line(last))

    def line(self, index: int) -> str:
        """One line without its end. Raises BadRequest if there is no such line."""
        if not 0 <= index < self.line_count:
            raise self._no_such_line(index)
        return next(self.iter_lines(index))

    def lines(self, start: int, stop: int) -> list[str]:
        """Lines start..stop without their ends; fewer if the text ends sooner."""
        return list(islice(self.iter_lines(start), max(0, stop - start)))

    def iter_lines(self, start: int = 0) -> Iterator[str]:
        """The lines from `start` on, without their ends, read as they are asked for."""
        if start < 0:
            raise self._no_such_line(start)
        return self._rope_lines(self._rope, start)

    def between(self, start: Position, end: Position) -> str:
        """The exact text from one position to a later one."""
        for line, _ in start, end:
            if not 0 <= line < self.line_count:
                raise self._no_such_line(line)
        _, first_line, pieces = self.pieces_of_lines(start[0], end[0])
        text = "".join(piece.text for piece in pieces)
        first, last = (offset_of_line(text, line - first_line) + column for line, column in (start, end))
        return text[first:last]

    def chunks(self) -> Iterator[str]:
        """The whole text, in bounded parts."""
        return chain.from_iterable(map(self.runs.texts, self.rope))

    def text(self) -> str:
        """The whole text, with its line ends as they are."""
        return "".join(self.chunks())

    def usual_line_end(self) -> str:
        """The commonest line end in the opening paragraphs."""
        return usual_line_end("".join(piece.text for piece in self.pieces(0, _SAMPLE_PIECES)))

    def paragraph(self, index: int) -> Paragraph:
        """The paragraph with that index, or BadRequest. An empty text has an empty paragraph 0."""
        rope = self.rope
        if index == 0 == rope.size[PARAGRAPHS]:
            return Paragraph(0, 0, 0, 1)
        if not 0 <= index < rope.size[PARAGRAPHS]:
            raise BadRequest(f"there is no paragraph {index + 1}: the text has {rope.size[PARAGRAPHS]}")
        before, pieces = self.runs.walk(rope, PARAGRAPHS, index)
        is_last = index + 1 == rope.size[PARAGRAPHS]
        stop_line = self.line_count if is_last else self.runs.walk(rope, PARAGRAPHS, index + 1)[0][LINE_ENDS]
        return Paragraph(index, next(pieces).id, before[LINE_ENDS], stop_line)

    def paragraph_at(self, line: int) -> Paragraph:
        """The paragraph that holds a line, or BadRequest. Blank lines belong to the paragraph above."""
        rope = self.rope
        if not 0 <= line < self.line_count:
            raise self._no_such_line(line)
        if not rope.size[PIECES]:
            return self.paragraph(0)
        before, pieces = self._walk_to_end_of(rope, line)
        return self.paragraph(before[PARAGRAPHS] - (not next(pieces).opens_paragraph))

    def paragraph_of_piece(self, index: int) -> Paragraph:
        """The paragraph that a piece belongs to."""
        return self.paragraph_at(self.first_line_of_piece(index))

    def body_lines(self, paragraph: Paragraph) -> Lines:
        """The paragraph's lines without the blank ones around it."""
        start, stop = paragraph.first_line, paragraph.stop_line
        while start < stop and not self.line(stop - 1).strip(BLANK):
            stop -= 1
        while start < stop and not self.line(start).strip(BLANK):
            start += 1
        return start, stop

    def body_text(self, paragraph: Paragraph) -> str:
        """Those lines, joined by LF."""
        return "\n".join(self.lines(*self.body_lines(paragraph)))

    def lines_of_paragraphs(self, start: int, stop: int) -> Lines:
        """The lines of paragraphs start..stop; for an empty range, the place before paragraph `start`."""
        count = self.paragraph_count
        if not 0 <= start <= stop <= count:
            asked = (
                f"is no paragraph {stop}"
                if stop - start in (0, 1)
                else f"are no paragraphs {start + 1}-{stop}"
            )
            raise BadRequest(f"there {asked}: the text has " + (f"paragraphs 1-{count}" if count else "none"))
        first, last = (
            self.paragraph(index).first_line if index < count else self.line_count for index in (start, stop)
        )
        return first, last

    def tally_before(self, piece_index: int) -> Tally | None:
        """Internal. None where the text is not stored, or while a big one is still being read."""
        return None

    def state_above(self, line: int) -> tuple[int, Hashable] | None:
        """Internal. Where the piece that holds a line begins, and the markup open there; or None likewise."""
        index, first_line, _ = self.pieces_of_lines(line, line - 1)
        tally = self.tally_before(index)
        return tally and (first_line, tally.state)

    def scan_above(self, piece_index: int, markup: Markup[Any]) -> Steps[Hashable]:
        """Internal. The markup that is open at a piece. O(the text above), unless that is indexed."""
        state: Hashable = markup.start
        for count, piece in enumerate(self.pieces(0, piece_index)):
            state = reading_of(markup, piece.text, state).state_after
            yield count / piece_index
        return state

    def stored(self, start: int, stop: int) -> Iterator[Extent | Piece]:
        """Internal. Where pieces start..stop are stored, or else the pieces themselves."""
        if start < stop:
            (index, *_), items = self.rope.walk(PIECES, start)
            for item in items:
                if isinstance(item, Piece):
                    yield item
                    index += 1
                else:
                    shift, index = item.start - index, index + item.totals[PIECES]
                    yield item.key, max(item.start, start + shift), min(item.stop, stop + shift)
                if index >= stop:
                    return

    def overlaps(self, *others: "Text") -> list[Overlap]:
        """Internal. Stretches that this text is known to share with all the others. O(what differs)."""
        if any(other.runs is not self.runs for other in others):
            return []
        return find_overlaps(self.runs, [text.stored(0, text.piece_count) for text in (self, *others)])

    def pieces_outside(self, overlaps: Sequence[Overlap], side: int) -> dict[int, Piece]:
        """Internal. By index. `side` is this text's place among those that overlap."""
        gaps = gaps_between(overlaps, side, self.piece_count)
        return {
            at: piece for gap in gaps for at, piece in enumerate(self.pieces(gap.start, gap.stop), gap.start)
        }

    def inner_paragraphs(self, overlaps: Iterable[Overlap], margin: int) -> list[Overlap]:
        """Internal. This text's `overlaps`, cut to whole paragraphs and less `margin` more at each end."""
        inner = []
        for starts, length in (each for each in overlaps if each.length > 2 * margin + 2):
            first = self.paragraphs_above(starts[0]) + margin
            last = self.paragraphs_above(starts[0] + length) - 1 - margin
            if first < last:
                start, stop = (self.runs.walk(self.rope, PARAGRAPHS, at)[0][PIECES] for at in (first, last))
                inner.append(Overlap(tuple(each + start - starts[0] for each in starts), stop - start))
        return inner

    def paragraphs_above(self, piece_index: int) -> int:
        """Internal. How many paragraphs begin above a piece."""
        if piece_index >= self.piece_count:
            return self.paragraph_count
        return self.runs.walk(self.rope, PIECES, piece_index)[0][PARAGRAPHS]

    def paragraph_ids(self, start_line: int, stop_line: int) -> frozenset[int]:
        """The identities of all that those lines hold."""
        return frozenset(piece.id for piece in self.pieces_of_lines(start_line, stop_line - 1)[2])

    def pieces(self, start: int = 0, stop: int | None = None) -> Iterator[Piece]:
        """Pieces start..stop, read as they are asked for."""
        rope = self.rope
        if start >= rope.size[PIECES]:
            return iter(())
        pieces = self.runs.walk(rope, PIECES, start)[1]
        return pieces if stop is None else islice(pieces, max(0, stop - start))

    def piece(self, index: int) -> Piece:
        """The piece with that index, which must exist."""
        return next(self.pieces(index))

    def first_line_of_piece(self, index: int) -> int:
        """The line in which a piece begins; past the last piece, the last line."""
        rope = self.rope
        if index >= rope.size[PIECES]:
            return rope.size[LINE_ENDS]
        return self.runs.walk(rope, PIECES, index)[0][LINE_ENDS]

    def pieces_of_lines(self, first: int, last: int) -> tuple[int, int, list[Piece]]:
        """The pieces that hold lines first to last inclusive, after the first one's index and line."""
        rope = self.rope
        if not rope.size[PIECES]:
            return 0, 0, []
        before, pieces = self._walk_to_start_of(rope, first)
        found = []
        line = before[LINE_ENDS]
        for piece in pieces:
            found.append(piece)
            line += self.runs.size(piece)[LINE_ENDS]
            if line > last:
                break
        return before[PIECES], before[LINE_ENDS], found

    def _rope_lines(self, rope: TextRope, start: int) -> Iterator[str]:
        if start > rope.size[LINE_ENDS]:
            return
        unended: list[str] = []
        if rope.size[PIECES]:
            before, pieces = self._walk_to_start_of(rope, start)
            skip = start - before[LINE_ENDS]
            for piece in pieces:
                lines = split_lines(piece.text)[0]
                if skip:
                    del lines[:skip]
                    skip = 0
                rest = lines.pop()
                if lines:
                    if unended:
                        lines[0] = "".join([*unended, lines[0]])
                        unended = []
                    yield from lines
                if rest:
                    unended.append(rest)
        yield "".join(unended)

    def _walk_to_end_of(self, rope: TextRope, line: int) -> tuple[tuple[int, ...], Iterator[Piece]]:
        if line < rope.size[LINE_ENDS]:
            return self.runs.walk(rope, LINE_ENDS, line)
        return self.runs.walk(rope, PIECES, rope.size[PIECES] - 1)

    def _walk_to_start_of(self, rope: TextRope, line: int) -> tuple[tuple[int, ...], Iterator[Piece]]:
        before, pieces = self._walk_to_end_of(rope, line)
        if before[LINE_ENDS] < line:
            return before, pieces
        first = next(pieces)
        if first.opens_paragraph:
            return before, chain((first,), pieces)
        # A long line may have begun in an earlier piece.
        return self.runs.walk(rope, LINE_ENDS, line - 1) if line else self.runs.walk(rope, PIECES, 0)

    def _no_such_line(self, line: int) -> BadRequest:
        return BadRequest(f"there is no line {line + 1}: the text has {self.line_count}")
