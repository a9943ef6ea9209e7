"""Reading a rope whose untouched parts are still spans of stored text."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from operator import itemgetter

from editor.rope.pieces import NOTHING, PIECES, Piece, Span, Totals, minus, plus
from editor.rope.rope import Rope
from editor.text.lines import count_line_ends

TextRope = Rope[Piece | Span]
Extent = tuple[int, int, int]
"""(run key, start, stop): a span not yet measured."""

_DIMENSION = [itemgetter(dimension) for dimension in range(len(NOTHING))]


class Run:
    """An immutable stored sequence of pieces. Its parts may be spans of other runs, `height` deep."""

    __slots__ = ("before", "height", "parts")

    def __init__(self, parts: Sequence[Piece | Span], height: int = 0) -> None:
        self.parts = parts
        self.height = height
        self.before = list(accumulate([part.totals for part in parts], plus, initial=NOTHING))

    def part_index(self, dimension: int, offset: int) -> int:
        return bisect_right(self.before, offset, key=_DIMENSION[dimension]) - 1


class Runs:
    """The measure of a document's rope, and the way into its spans. Costs are O(log n) plus the answer."""

    zero: tuple[int, ...] = (0, 0, 0)

    def __init__(self, load: Callable[[int], Run]) -> None:
        self.load = load

    def size(self, item: Piece | Span) -> tuple[int, ...]:
        if isinstance(item, Span):
            return item.totals[:3]
        return 1, 1 if item.opens_paragraph else 0, count_line_ends(item.text)

    def split(self, item: Piece | Span, offset: int) -> tuple[Span, Span]:
        assert isinstance(item, Span), "a piece counts as one, so nothing falls inside it"
        head = self.span(item.key, item.start, item.start + offset)
        return head, Span(item.key, head.stop, item.stop, minus(item.totals, head.totals))

    def span(self, key: int, start: int, stop: int) -> Span:
        return Span(key, start, stop, minus(self._before(key, stop), self._before(key, start)))

    def walk(self, rope: TextRope, dimension: int, offset: int) -> tuple[tuple[int, ...], Iterator[Piece]]:
        """The size of all before the piece that holds `offset`, and the pieces from that one on."""
        before, items = rope.walk(dimension, offset)
        first = next(items)
        if isinstance(first, Piece):
            return before, chain((first,), self._unfold(items))
        inside = self._locate(first, dimension, offset - before[dimension])
        return (
            (before[0] + inside[0], before[1] + inside[1], before[2] + inside[2]),
            chain(self.pieces(first.key, first.start + inside[PIECES], first.stop), self._unfold(items)),
        )

    def pieces(self, key: int, start: int, stop: int) -> Iterator[Piece]:
        run = self.load(key)
        index = run.part_index(PIECES, start) if start else 0
        while (offset := run.before[index][PIECES]) < stop:
            part = run.parts[index]
            if isinstance(part, Piece):
                yield part
            else:
                shift = part.start - offset
                yield from self.pieces(part.key, max(part.start, start + shift), min(part.stop, stop + shift))
            index += 1

    def children(self, key: int, start: int, stop: int) -> Iterator[Span]:
        """A range of a run, one level down: its spans, trimmed, and its own pieces as spans of `key`."""
        run = self.load(key)
        index = run.part_index(PIECES, start)
        while start < stop:
            part, offset = run.parts[index], run.before[index][PIECES]
            if isinstance(part, Span):
                index += 1
                end = min(stop, run.before[index][PIECES])
                whole = end - start == part.totals[PIECES]
                shift = part.start - offset
                yield part if whole else self.span(part.key, start + shift, end + shift)
            else:
                first = index
                while run.before[index][PIECES] < stop and isinstance(run.parts[index], Piece):
                    index += 1
                end = run.before[index][PIECES]
                yield Span(key, start, end, minus(run.before[index], run.before[first]))
            start = end

    def texts(self, item: Piece | Span) -> Iterator[str]:
        """The item's text in bounded parts, not cut into paragraphs where that can be avoided."""
        if isinstance(item, Piece):
            yield item.text
        elif (text := self.uncut_text(item)) is not None:
            yield text
        else:
            for child in self.children(*item[:3]):
                if child.key == item.key:
                    yield from (piece.text for piece in self.pieces(*child[:3]))
                else:
                    yield from self.texts(child)

    def uncut_text(self, span: Span) -> str | None:
        """The span's text, if it is stored just so. A store that can tell overrides this."""
        return None

    def _unfold(self, items: Iterator[Piece | Span]) -> Iterator[Piece]:
        for item in items:
            if isinstance(item, Piece):
                yield item
            else:
                yield from self.pieces(item.key, item.start, item.stop)

    def _before(self, key: int, piece_index: int) -> Totals:
        if not piece_index:
            return NOTHING
        run = self.load(key)
        index = run.part_index(PIECES, piece_index)
        before = run.before[index]
        if before[PIECES] == piece_index:
            return before
        part = run.parts[index]
        assert isinstance(part, Span)
        return plus(before, self.span(part.key, part.start, part.start + piece_index - before[PIECES]).totals)

    def _locate(self, span: Span, dimension: int, offset: int) -> Totals:
        """The totals of the span's pieces before the one that holds `offset`."""
        run = self.load(span.key)
        skipped = self._before(span.key, span.start)
        offset += skipped[dimension]
        index = run.part_index(dimension, offset)
        before, part = run.before[index], run.parts[index]
        if isinstance(part, Span):
            before = plus(before, self._locate(part, dimension, offset - before[dimension]))
        return minus(before, skipped)
