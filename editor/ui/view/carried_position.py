"""Where a position is once something else has changed the text: at the same word."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice

from editor.diff.alignment import find_edits
from editor.diff.tokens import is_break, squeeze, tokenize
from editor.text.lines import Position, offset_of_line, position_after
from editor.types import Text

_PHRASE_CHARS = 12
_RARE_WORD_CHARS = 4
_PIECES_TRIED = 3


class Carrier:
    """Carries positions from one text to a later one of its document. O(what differs) to make."""

    def __init__(self, old: Text, new: Text) -> None:
        self._old, self._new = old, new
        self._overlaps = old.overlaps(new)
        self._old_pieces, self._new_pieces = (
            text.pieces_outside(self._overlaps, side) for side, text in enumerate((old, new))
        )
        self._new_indexes = {piece: index for index, piece in self._new_pieces.items()}
        self._new_indexes_by_id = {piece.id: index for index, piece in self._new_pieces.items()}
        self._unchanged = self._new_indexes.keys() & set(self._old_pieces.values())

    def _shared_place(self, index: int) -> int:
        """Where a piece that both texts have stands in the new one."""
        old, new = self._overlaps[
            bisect_right(self._overlaps, index, key=lambda each: each.starts[0]) - 1
        ].starts
        return index - old + new

    def carry(self, position: Position) -> Position:
        """The same word, or the place where it stood. O(what changed)."""
        if not self._old.piece_count or not self._new.piece_count:
            return 0, 0
        index, offset = self._piece_at(position)
        piece = self._old_pieces.get(index)
        if piece is None:
            return self._position_of(self._shared_place(index), offset)
        if piece in self._unchanged:
            return self._position_of(self._new_indexes[piece], offset)
        successor = self._new_indexes_by_id.get(piece.id)
        near = self._place_of(index) if successor is None else successor
        for each in chain([] if successor is None else [successor], self._holding(piece.text, offset, near)):
            carried, is_sure = _carry_offset(piece.text, self._new_pieces[each].text, offset)
            if is_sure:
                return self._position_of(each, carried)
        if successor is not None:
            return self._position_of(near, _carry_offset(piece.text, self._new_pieces[near].text, offset)[0])
        return self._position_of(near, 0) if near < self._new.piece_count else self._new.end

    def _piece_at(self, position: Position) -> tuple[int, int]:
        line, column = min(position, self._old.end)
        index, first_line, pieces = self._old.pieces_of_lines(line, line)
        offset = offset_of_line("".join(piece.text for piece in pieces), line - first_line) + column
        for piece in pieces[:-1]:
            if offset < len(piece.text):
                break
            index, offset = index + 1, offset - len(piece.text)
        return index, offset

    def _position_of(self, index: int, offset: int) -> Position:
        line = self._new.first_line_of_piece(index)
        first, first_line, _ = self._new.pieces_of_lines(line, line)  # a long line may begin pieces earlier
        offset += sum(len(piece.text) for piece in self._new.pieces(first, index))
        texts = []
        for piece in self._new.pieces(first):
            texts.append(piece.text[:offset])
            if (offset := offset - len(piece.text)) <= 0:
                break
        return position_after((first_line, 0), "".join(texts))

    def _place_of(self, index: int) -> int:
        """Where a piece that is gone would stand: after the nearest one above it that is still there."""
        above = (
            self._new_indexes_by_id.get(self._old_pieces[at].id)
            if at in self._old_pieces
            else self._shared_place(at)
            for at in reversed(range(index))
        )
        return next((each + 1 for each in above if each is not None), 0)

    def _holding(self, text: str, offset: int, near: int) -> Iterator[int]:
        """The changed pieces that have the phrase around an offset, as after a split or a join."""
        before, after = squeeze(text[:offset])[-_PHRASE_CHARS:], squeeze(text[offset:])[:_PHRASE_CHARS]
        word = (
            re.split(r"\W", text[:offset][-_PHRASE_CHARS:])[-1]
            + re.split(r"\W", text[offset:], maxsplit=1)[0]
        )
        changed = [index for piece, index in self._new_indexes.items() if piece not in self._unchanged]
        changed.sort(key=lambda index: abs(index - near))
        for phrase in filter(None, (before + after, after, before, word)):
            found = (index for index in changed if phrase in squeeze(self._new_pieces[index].text))
            yield from islice(found, _PIECES_TRIED)


def _words(text: str) -> tuple[list[str], list[int]]:
    """The words and marks, and where each starts."""
    items, gaps = tokenize(text)
    words, starts, offset = [], [], 0
    for item, gap in zip(items, gaps, strict=False):
        if not is_break(item):
            words.append(item)
            starts.append(offset + len(gap))
        offset += len(gap) + len(item)
    return words, starts


def _carry_offset(old: str, new: str, offset: int) -> tuple[int, bool]:
    """The new offset, and whether the word is there and not by chance: it is rare, or has a neighbour."""
    (old_words, old_starts), (new_words, new_starts) = _words(old), _words(new)
    index = bisect_right(old_starts, offset) - 1
    new_starts.append(len(new))
    if index < 0:
        return min(offset, new_starts[0]), False
    within = offset - old_starts[index]
    past = within - len(old_words[index])
    shift = 0
    for edit in find_edits(old_words, new_words):
        if index < edit.old_start:
            break
        if index < edit.old_stop:
            if edit.new_start == edit.new_stop:
                return new_starts[edit.new_start], False
            is_last = index == edit.old_stop - 1
            shift = edit.new_stop - 1 - index if is_last else min(shift, edit.new_stop - 1 - index)
            break
        shift = edit.new_stop - edit.old_stop
    pairs = (slice(at, at + 2) for at in (index - 1, index) if min(at, at + shift) >= 0)
    is_sure = any(old_words[pair] == new_words[pair.start + shift : pair.stop + shift] for pair in pairs)
    word = old_words[index]
    is_rare = len(word) >= _RARE_WORD_CHARS and old_words.count(word) == new_words.count(word) == 1
    is_sure = is_sure or (is_rare and new_words[index + shift] == word)
    index += shift
    end = new_starts[index] + len(new_words[index])
    place = min(new_starts[index] + within, end) if past < 0 else min(end + past, new_starts[index + 1])
    return place - (new[place - 1 : place + 1] == "\r\n"), is_sure
