"""The paragraphs being typed in, held as plain lines until the writer moves on."""

from editor.history.identity import Identities
from editor.history.rewrite import Rewrite, rewrite
from editor.rope import pieces
from editor.rope.pieces import Piece
from editor.rope.text import Text
from editor.store.records import Change
from editor.text.lines import Position, split_lines
from editor.text.paragraphs import ends_with_blank_line, opens_with_blank_line, split_paragraphs


class OpenParagraph:
    """Whole lines, from `first_line`, that stand in for `replaced_lines` of the rope's."""

    __slots__ = (
        "_after",
        "_before",
        "_ends",
        "_first_piece",
        "_is_last",
        "_pieces",
        "first_line",
        "lines",
        "replaced_lines",
    )

    def __init__(self, base: Text, first_line: int, last_line: int) -> None:
        self._first_piece, self.first_line, held = base.pieces_of_lines(first_line, last_line)
        self._pieces = held
        self._is_last = self._first_piece + len(held) == base.piece_count
        lines, ends = split_lines(held[0].text if len(held) == 1 else "".join(p.text for p in held))
        # Pieces of a huge paragraph can begin or end inside a line that is not ours to edit.
        self._before = self._after = ""
        if self.first_line < first_line and not held[0].opens_paragraph:
            self._before = lines.pop(0) + ends.pop(0)
            self.first_line += 1
        if not self._is_last:
            self._after = lines.pop() + ends.pop()
        self.lines, self._ends = lines, ends
        self.replaced_lines = len(lines)

    def covers(self, first_line: int, last_line: int) -> bool:
        return self.first_line <= first_line and last_line < self.first_line + len(self.lines)

    def replace(self, start: Position, end: Position, text: str) -> bool:
        """O(the lines touched). False if an LF now begins a line that may follow a CR, making one CRLF."""
        first, last = start[0] - self.first_line, end[0] - self.first_line
        joined = self.lines[first][: start[1]] + text + self.lines[last][end[1] :] + self._ends[last]
        lines, ends = split_lines(joined)
        if self._ends[last]:
            del lines[-1], ends[-1]
        self.lines[first : last + 1], self._ends[first : last + 1] = lines, ends
        return not joined.startswith("\n") or (first > 0 and self._ends[first - 1] != "\r")

    def text(self) -> str:
        return self._before + "".join(map(str.__add__, self.lines, self._ends)) + self._after

    def as_rewording(self) -> list[Change] | None:
        """The change, if it only rewords one paragraph. Then this stands for the new one from now on."""
        if len(self._pieces) != 1 or not self._is_still_one_paragraph(text := self.text()):
            return None
        old, start = self._pieces[0], self._first_piece
        self._pieces, self.replaced_lines = [Piece(old.id, text, True)], len(self.lines)
        return [] if text == old.text else [Change(start, start + 1, self._pieces)]

    def as_rewrite(self, base: Text, identities: Identities) -> Rewrite:
        start = self._first_piece
        return rewrite(base, start, start + len(self._pieces), self.text(), identities)

    def _is_still_one_paragraph(self, text: str) -> bool:
        old = self._pieces[0]
        return (
            old.opens_paragraph
            and len(text) <= pieces.PIECE_CHARS
            and not opens_with_blank_line(text)
            and not (self._before or self._after)
            and (self._is_last or (ends_with_blank_line(text) and ends_with_blank_line(old.text)))
            and len(split_paragraphs(text)) == 1
        )
