"""What a merge gives: paragraphs, conflicts, and the ways to settle those."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

from editor.diff.matching import match_paragraphs
from editor.diff.merge.disagreement import DISPUTED, Disagreement, Reason
from editor.diff.merge.frame import Frame, with_ending, with_opening
from editor.diff.merge.line_up import Stretch
from editor.diff.moves import text_of
from editor.text.lines import with_line_ends
from editor.text.paragraphs import BLANK, ends_with_blank_line, split_paragraphs

Id = TypeVar("Id", bound=Hashable)


class Merged(NamedTuple, Generic[Id]):
    """A paragraph of the result. `ours` and `theirs` index the one with just this id and text, if any.

    The id is None for a paragraph that continues none of either side's.
    """

    id: Id | None
    text: str
    ours: int | None
    theirs: int | None


class ParagraphConflict(NamedTuple, Generic[Id]):
    """Paragraphs that someone must choose between, as (id, text), just as each version has them."""

    reason: Reason
    base: list[tuple[Id, str]]
    mine: list[tuple[Id, str]]
    theirs: list[tuple[Id, str]]
    disagreement: Disagreement


class Edited(NamedTuple):
    """Settles a conflict with new text, of any number of paragraphs."""

    text: str


Settlement = Literal["mine", "theirs", "both"] | Edited
"""The first three decide only what clashes; a text stands for the whole of the paragraphs."""


class Sides(NamedTuple, Generic[Id]):
    base: Sequence[tuple[Id, str]]
    ours: Sequence[tuple[Id, str]]
    theirs: Sequence[tuple[Id, str]]


class Merge(Generic[Id]):
    """The outcome of `merge_paragraphs`. `parts` is the merged text in order, `conflicts` among it."""

    def __init__(
        self,
        given: Sides[Id],
        unframed: Sides[Id],
        frame: Frame,
        outcomes: Iterable[tuple[Stretch, str | Disagreement]],
    ) -> None:
        self._given, self._unframed, self.frame = given, unframed, frame
        self._outcomes: list[Merged[Id] | tuple[Stretch, Disagreement]] = []
        for stretch, outcome in outcomes:
            self._outcomes += (
                self._identify(outcome, stretch) if isinstance(outcome, str) else [(stretch, outcome)]
            )
        self.parts: list[Merged[Id] | ParagraphConflict[Id]] = [
            self._finish(outcome, at, len(self._outcomes))
            if isinstance(outcome, Merged)
            else self._conflict(*outcome)
            for at, outcome in enumerate(self._outcomes)
        ] or [*self._blank()]
        self.conflicts: list[ParagraphConflict[Id]] = [
            part for part in self.parts if isinstance(part, ParagraphConflict)
        ]

    def settle(self, choices: Sequence[Settlement] = ()) -> list[Merged[Id]]:
        """The merged paragraphs, given one choice for each conflict. They are rightly separated."""
        if len(choices) != len(self.conflicts):
            raise ValueError(f"{len(self.conflicts)} conflicts need as many choices, not {len(choices)}")
        remaining = iter(choices)
        outcomes: list[Merged[Id]] = []
        for outcome in self._outcomes:
            outcomes += [outcome] if isinstance(outcome, Merged) else self._choose(*outcome, next(remaining))
        return [
            self._finish(outcome, at, len(outcomes)) for at, outcome in enumerate(outcomes)
        ] or self._blank()

    def virtual_base(self) -> list[tuple[Id, str]]:
        """This merge of two common ancestors, as the base (or a side) of another merge. It never fails.

        Conflicting paragraphs are marked in their text. Where the later merge meets the mark, it is clean
        only if both its sides settled the matter alike.
        """
        paragraphs: list[Merged[Id]] = []
        for outcome in self._outcomes:
            if isinstance(outcome, Merged):
                paragraphs.append(outcome)
                continue
            rivals: dict[Id, str] = {}
            for version, indexes in zip(
                self._unframed, (outcome[0].base, outcome[0].ours, outcome[0].theirs), strict=True
            ):
                rivals = dict(version[index] for index in indexes) | rivals
            paragraphs += [
                Merged(id_, DISPUTED + text.removeprefix(DISPUTED), None, None)
                for id_, text in rivals.items()
            ]
        finished = (self._finish(outcome, at, len(paragraphs)) for at, outcome in enumerate(paragraphs))
        spare = [id_ for version in self._given for id_, _ in version[:1]]
        # Ids may repeat, and a repeated one is matched by text: any will do for a paragraph that has none.
        return [(spare[0] if merged.id is None else merged.id, merged.text) for merged in finished]

    def _conflict(self, stretch: Stretch, disagreement: Disagreement) -> ParagraphConflict[Id]:
        base, ours, theirs = self._given
        return ParagraphConflict(
            disagreement.reason,
            [(base[index][0], base[index][1].replace(DISPUTED, "", 1)) for index in stretch.base],
            [ours[index] for index in stretch.ours],
            [theirs[index] for index in stretch.theirs],
            disagreement,
        )

    def _choose(self, stretch: Stretch, disagreement: Disagreement, choice: Settlement) -> list[Merged[Id]]:
        line_end = self.frame.line_end
        if isinstance(choice, Edited):
            text = with_opening(with_line_ends(choice.text, line_end), "")
        elif choice in ("mine", "theirs", "both"):
            text = getattr(disagreement, choice)
        else:
            raise ValueError(f"{choice!r} is not mine, theirs, both or an Edited text")
        if not text.strip(BLANK):
            return []
        return self._identify(
            text if ends_with_blank_line(text) else with_ending(text, 2 * line_end), stretch
        )

    def _identify(self, text: str, stretch: Stretch) -> list[Merged[Id]]:
        """Cut a text into paragraphs, each with the id and the index of those that it continues."""
        _, ours, theirs = self._unframed
        if len(stretch.ours) == len(stretch.theirs) == 1 and text == ours[stretch.ours[0]][1]:
            return [Merged(*ours[stretch.ours[0]], stretch.ours[0], stretch.theirs[0])]
        texts = split_paragraphs(text)
        in_ours, in_theirs = (
            [
                None if at is None else indexes[at]
                for at in match_paragraphs([side[i][1] for i in indexes], texts).same
            ]
            for side, indexes in ((ours, stretch.ours), (theirs, stretch.theirs))
        )
        paragraphs = []
        for piece, i, j in zip(texts, in_ours, in_theirs, strict=True):
            sources = [side[index] for side, index in ((ours, i), (theirs, j)) if index is not None]
            sources.sort(key=lambda source: source[1] != piece)
            paragraphs.append(Merged(sources[0][0] if sources else None, piece, i, j))
        return paragraphs

    def _finish(self, outcome: Merged[Id], at: int, count: int) -> Merged[Id]:
        """Frame the first and the last, and keep only the indexes of exact copies."""
        id_, text, i, j = outcome
        if at == 0:
            text = with_opening(text, self.frame.opening)
        if at == count - 1:
            text = with_ending(text, self.frame.ending)
        _, ours, theirs = self._given
        return Merged(
            id_,
            text,
            i if i is not None and ours[i] == (id_, text) else None,
            j if j is not None and theirs[j] == (id_, text) else None,
        )

    def _blank(self) -> list[Merged[Id]]:
        """No words are left: the result is the white space, if any, of a side that has none either."""
        base, ours, theirs = (text_of(version, range(len(version))) for version in self._given)
        if not self._unframed.theirs and (self._unframed.ours or ours == base):
            return [Merged(*self._given.theirs[0], None, 0)] if theirs else []
        return [Merged(*self._given.ours[0], 0, None)] if ours and not self._unframed.ours else []
