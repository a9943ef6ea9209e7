"""A conflict as marked words: the sentences that clash, apart from the changes that stand either way."""

from typing import Any

from editor.diff.word_diff import changed_words
from editor.markup.markup import Markup
from editor.types import Conflict
from editor.ui.kit.marked import Marked, both_sides, plain, tracked, with_marks

_NOTHING: Marked = [("(nothing here)", "faint")]
_CLASH_PLACE = "[your choice]", "faint"


class ConflictMarks:
    def __init__(self, conflict: Conflict, markup: Markup[Any]) -> None:
        self._conflict, self._markup = conflict, markup
        self._clashes = [[plain(text) for text in clash] for clash in conflict.clashes]

    def before(self) -> list[Marked]:
        """Each clash as it was before the forks parted. Nothing, if both only added."""
        if not any(base for base, _, _ in self._clashes):
            return []
        return self._numbered([self._as_it_was(*clash) if clash[0] else _NOTHING for clash in self._clashes])

    def side(self, option: str) -> list[Marked]:
        """Each clash as "mine" or "theirs" has it, with what that side changed."""
        own, other = (1, 2) if option == "mine" else (2, 1)
        return self._numbered([self._changed(each[0], each[own], each[other]) for each in self._clashes])

    def wording(self, text: str) -> list[Marked]:
        """The writer's own text for the whole paragraph."""
        return [self._changed(plain(self._conflict.base), plain(text), plain(self._conflict.mine))]

    def agreed(self) -> list[Marked]:
        """The paragraph with the changes that no choice touches. Nothing, if there are none."""
        base, agreed = plain(self._conflict.base), plain(self._conflict.agreed)
        runs = tracked(base, agreed, self._markup, show_replaced=False)
        if not any(role for _, role in runs):
            return []
        for old, _, _ in self._clashes:
            places = [at for at, (text, role) in enumerate(runs) if not role and old in text]
            if old and places and agreed.count(old) == 1:
                head, _, tail = runs[places[0]][0].partition(old)
                runs[places[0] : places[0] + 1] = (head, ""), _CLASH_PLACE, (tail, "")
        return [runs]

    def _as_it_was(self, base: str, mine: str, theirs: str) -> Marked:
        """With the words marked that either side changed, unless that side deleted it all."""
        sides = (changed_words(base, text) for text in (mine, theirs) if text)
        ranges: list[range] = []
        for each in sorted((change.old for side in sides for change in side), key=lambda old: old.start):
            if ranges and each.start <= ranges[-1].stop:
                each = range(ranges[-1].start, max(each.stop, ranges.pop().stop))
            ranges.append(each)
        return with_marks(base, ranges, "removed-word")

    def _changed(self, base: str, text: str, rival: str) -> Marked:
        if not text:
            return _NOTHING
        if not base:
            return both_sides(rival, text, self._markup)[1]
        return tracked(base, text, self._markup, show_replaced=False)

    def _numbered(self, passages: list[Marked]) -> list[Marked]:
        if len(passages) == 1:
            return passages
        return [[(f"{number}. ", "faint"), *runs] for number, runs in enumerate(passages, 1)]
