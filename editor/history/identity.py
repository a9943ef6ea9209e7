"""Paragraph identity: which new paragraph is which old one, and who descends from whom."""

from collections.abc import Sequence
from itertools import count

from editor.rope.pieces import Piece
from editor.store.records import random_number

_REMEMBERED_PARAGRAPHS = 20_000


class Identities:
    """Gives paragraphs their ids, and remembers those that lately vanished, for when they are pasted back."""

    def __init__(self) -> None:
        self._fresh = count(random_number())
        self._vanished: dict[int, int] = {}
        """Hash of the words -> paragraph id."""
        self._last_gap: tuple[int | None, int] | None = None
        """(id of the paragraph above, id of the one that vanished below it)."""

    def fresh(self) -> int:
        return next(self._fresh)

    def assign(
        self, old: Sequence[Piece], new: Sequence[tuple[str, bool]]
    ) -> tuple[list[Piece], list[tuple[int, int]]]:
        """Pieces for the cut text `new`, which replaces `old`, and their kin."""
        from editor.diff.matching import match_paragraphs

        ids = self._returning(old, new) if len(new) > len(old) and self._vanished else {}
        others = [index for index in range(len(new)) if index not in ids]
        matching = match_paragraphs([piece.text for piece in old], [new[index][0] for index in others])
        if len(others) == len(old):  # as many as before: those changed beyond recognition stayed in place
            taken = set(matching.same)
            matching.same[:] = [
                index if same is None and index not in taken else same
                for index, same in enumerate(matching.same)
            ]
        newcomers = []
        for index, same in zip(others, matching.same, strict=True):
            ids[index] = self.fresh() if same is None else old[same].id
            if same is None:
                newcomers.append(index)
        kin = [(ids[others[index]], old[source].id) for index, source in matching.kin]
        if self._last_gap and len(newcomers) == 1 and not kin:
            above, vanished = self._last_gap
            if ids.get(newcomers[0] - 1) == above:  # written where another was just struck out
                kin.append((ids[newcomers[0]], vanished))
        if newcomers:
            self._last_gap = None
        self._remember(old, {*matching.same, *(source for _, source in matching.kin)})
        pieces = [Piece(ids[index], text, opens) for index, (text, opens) in enumerate(new)]
        return pieces, [pair for pair in kin if pair[0] != pair[1]]

    def _returning(self, old: Sequence[Piece], new: Sequence[tuple[str, bool]]) -> dict[int, int]:
        present = {_words_hash(piece.text) for piece in old}
        hashes = (_words_hash(text) for text, _ in new)
        return {
            index: self._vanished.pop(words)
            for index, words in enumerate(hashes)
            if words in self._vanished and words not in present
        }

    def _remember(self, old: Sequence[Piece], survivors: set[int | None]) -> None:
        gone = [index for index in range(len(old)) if index not in survivors]
        if len(gone) == 1:
            self._last_gap = old[gone[0] - 1].id if gone[0] else None, old[gone[0]].id
        if len(self._vanished) > _REMEMBERED_PARAGRAPHS:
            self._vanished.clear()
        for index in gone[:_REMEMBERED_PARAGRAPHS]:
            self._vanished[_words_hash(old[index].text)] = old[index].id


def _words_hash(text: str) -> int:
    return hash(" ".join(text.split()))
