"""Putting the spaces and line breaks back between merged words, so that a rewrap survives a merge."""

from itertools import chain, pairwise

from editor.diff.sentences import opens_entry
from editor.diff.tokens import Tokens, breaks_line, is_break, is_spaced_word

# An item's index in the base, ours and theirs; None where a version lacks it.
WordIndexes = tuple[int | None, int | None, int | None]

_SIDES = (1, 2)
_OVERLONG = 1.25  # of the width that a side wrapped to


def lay_out(places: list[WordIndexes], versions: tuple[Tokens, Tokens, Tokens]) -> str:
    """The text of the merged items. `places` opens with -1 and closes with each version's length."""
    spacing = _Spacing(versions)
    pieces: list[str] = []
    for run in spacing.runs(places):
        moved = spacing.moved_breaks(run)
        leader = max(_SIDES, key=moved.__getitem__)
        # Where both sides rewrapped, the one that did more is followed: a mix of both would be ragged.
        overrules = leader if all(moved.values()) else None
        gaps = [spacing.between(left, right, overrules) for left, right in run]
        items = [spacing.item(right) for _, right in run]
        if moved[leader]:
            spacing.fold_long_lines(run, gaps, items, leader)
        pieces += chain.from_iterable(zip(gaps, items, strict=True))
    return "".join(pieces)


def _width(tokens: Tokens) -> int:
    text = "".join(chain.from_iterable(zip(*reversed(tokens), strict=False)))
    return max(map(len, text.splitlines()), default=0)


def _fixed_gaps(tokens: Tokens) -> set[int]:
    """The gaps that carry meaning: before a list item or the like, and within or after a % comment."""
    items, gaps = tokens
    fixed = set()
    in_comment = False
    for index, item in enumerate(items):
        if in_comment or opens_entry(items, gaps, index):
            fixed.add(index)
        in_comment = in_comment and not breaks_line(gaps[index]) and not is_break(item)
        if item == "%" and (
            not index or gaps[index] or not (items[index - 1] == "\\" or items[index - 1][-1].isdigit())
        ):
            in_comment = True
    return fixed


class _Spacing:
    def __init__(self, versions: tuple[Tokens, Tokens, Tokens]) -> None:
        self._versions = versions
        self._fixed = [_fixed_gaps(version) for version in versions]
        self._widths = {side: _width(versions[side]) for side in _SIDES}
        self._borrowed: set[tuple[int, int]] = set()

    def item(self, place: WordIndexes) -> str:
        version, index = next((v, i) for v, i in zip(self._versions, place, strict=True) if i is not None)
        return version.items[index] if 0 <= index < len(version.items) else ""

    def runs(self, places: list[WordIndexes]) -> list[list[tuple[WordIndexes, WordIndexes]]]:
        """The pairs of neighbours, cut where both sides end a line."""
        runs: list[list[tuple[WordIndexes, WordIndexes]]] = [[]]
        for left, right in pairwise(self._without_empty_paragraphs(places)):
            runs[-1].append((left, right))
            _, ours, theirs = self._gaps(left, right)
            if (breaks_line(ours or "") and breaks_line(theirs or "")) or breaks_line(self.item(right)):
                runs.append([])
        return runs

    def _without_empty_paragraphs(self, places: list[WordIndexes]) -> list[WordIndexes]:
        kept = places[:1]
        for place in places[1:]:
            item = self.item(place)
            if not (item and is_break(item) and (len(kept) == 1 or is_break(self.item(kept[-1])))):
                kept.append(place)
        return kept

    def fold_long_lines(
        self, run: list[tuple[WordIndexes, WordIndexes]], gaps: list[str], items: list[str], side: int
    ) -> None:
        """Break a line that the other side's words made far longer than `side` wrapped its own."""
        known = (self._gaps(left, right)[side] or "" for left, right in run[:-1])
        line_break = next(filter(breaks_line, known), None)
        if line_break is None:
            return
        width = self._widths[side]
        column, last_fit = 0, None
        for at, (_, right) in enumerate(run):
            if breaks_line(gaps[at]):
                column, last_fit = 0, None
            is_fixed = any(index in fixed for index, fixed in zip(right, self._fixed, strict=True))
            if 0 < column <= width and gaps[at] == " " and items[at].isalpha() and not is_fixed:
                last_fit = at, column
            column += len(gaps[at].lstrip("\r\n")) + len(items[at].strip())
            if column > _OVERLONG * width and last_fit:
                gaps[last_fit[0]] = line_break
                column, last_fit = column - last_fit[1], None

    def moved_breaks(self, run: list[tuple[WordIndexes, WordIndexes]]) -> dict[int, int]:
        """How many line breaks each side put in or took out between unchanged words."""
        moved = dict.fromkeys(_SIDES, 0)
        for left, right in run:
            gaps = self._gaps(left, right)
            for side in _SIDES:
                old, new = gaps[0], gaps[side]
                moved[side] += old is not None and new is not None and breaks_line(old) != breaks_line(new)
        return moved

    def between(self, left: WordIndexes, right: WordIndexes, leader: int | None) -> str:
        base, ours, theirs = self._gaps(left, right)
        if ours is not None and theirs is not None:
            fixed = [index in gaps for index, gaps in zip(right, self._fixed, strict=True)]
            if not fixed[0] and fixed[1] != fixed[2]:
                return ours if fixed[1] else theirs
            if leader and breaks_line(ours) != breaks_line(theirs):
                return ours if leader == 1 else theirs
            return theirs if ours == base else ours
        if ours is not None:
            return self._beside_change(left, right, ours, 1, leader)
        if theirs is not None:
            return self._beside_change(left, right, theirs, 2, leader)
        return self._between_changes(left, right)

    def _gaps(self, left: WordIndexes, right: WordIndexes) -> list[str | None]:
        """What stands between the two items in each version where they are neighbours."""
        return [
            version.gaps[j] if i is not None and j is not None and j == i + 1 else None
            for version, i, j in zip(self._versions, left, right, strict=True)
        ]

    def _beside_change(
        self, left: WordIndexes, right: WordIndexes, gap: str, side: int, leader: int | None
    ) -> str:
        """At the edge of one side's change, the other may have moved a line break."""
        other = 3 - side
        if leader == side or right[side] in self._fixed[side]:
            return gap
        for place, offset in ((left, 1), (right, 0)):
            in_base, in_other = place[0], place[other]
            if in_base is None or in_other is None or (other, in_other + offset) in self._borrowed:
                continue
            old, new = self._versions[0].gaps[in_base + offset], self._versions[other].gaps[in_other + offset]
            if gap and new and old != new and (gap == old or leader == other):
                self._borrowed.add((other, in_other + offset))
                return new
        return gap

    def _between_changes(self, left: WordIndexes, right: WordIndexes) -> str:
        """A change of each side meets here, so the two items are neighbours in neither."""
        first, second = self.item(left), self.item(right)
        if not first or not second or is_break(second):
            return ""
        sides = [(self._versions[side], left[side], right[side]) for side in _SIDES]
        after = [v.gaps[i + 1] for v, i, _ in sides if i is not None and not _ends_paragraph(v, i + 1)]
        before = [v.gaps[j] for v, _, j in sides if j is not None and not _ends_paragraph(v, j - 1)]
        if is_break(first):
            return after[0] if after else ""
        if "" in after + before and not (is_spaced_word(first) and is_spaced_word(second)):
            return ""
        return max([" ", *after, *before], key=breaks_line)


def _ends_paragraph(version: Tokens, index: int) -> bool:
    return not 0 <= index < len(version.items) or is_break(version.items[index])
