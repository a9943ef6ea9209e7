"""A review: a merge's changes, the writer's decisions so far, and the merge that it ends as."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from editor.buffer.buffer import Buffer
from editor.errors import BadRequest, MergeConflicts
from editor.history.versions import Versions
from editor.reconcile.ancestry import find_parting
from editor.reconcile.merge import plan_merge
from editor.reconcile.paragraph_lists import rebuild
from editor.review.companions import companions_of
from editor.review.proposal import Decision
from editor.review.sheet import ProposedChange, Sheet, settled, sheet_of
from editor.steps import Steps, mapped, part_of
from editor.text.plurals import counted

_NOTE = "review"
_REVIEWS_KEPT, _REJECTIONS_KEPT = 12, 10_000


class ReviewedWords(NamedTuple):
    """A stretch of the text under review."""

    old: str
    new: str
    change: str | None
    """The id of the change that decides between the two."""


class Review:
    """What merging a version would change, to be decided one change at a time. Get one from `review`.

    Nothing in the text changes before `finish`. Decisions are kept in the history as they are made, so a
    later review of the same fork starts with those whose words are still the same.

    `changes` is in the text's order. `lapsed` has the kept decisions that no longer apply.
    """

    def __init__(
        self,
        versions: Versions,
        keys: tuple[int, int],
        fork_id: int,
        changes: Sequence[ProposedChange],
        sheets: Sequence[Sheet],
        record: Callable[[Mapping[str, Decision]], str],
    ) -> None:
        self.changes = list(changes)
        self._by_id = {change.id: change for change in changes}
        self._sheets, self._record = {sheet.file: sheet for sheet in sheets}, record
        self._labels = versions.store.labels
        bases = find_parting(versions, keys[:1], keys[1:]).bases
        self._name = "-".join(f"{each:x}" for each in (fork_id, versions[keys[1]].fork_id, *bases))
        kept = {id_: _decision(each) for id_, each in self._stored("open", dict).get(self._name, {}).items()}
        refused = set(self._stored("rejected", list))
        rejected: dict[str, Decision | None] = {
            each.id: "reject" for each in changes if refused and not refused.isdisjoint(self._marks(each))
        }
        self._decisions = {
            id_: each for id_, each in (rejected | kept).items() if each and id_ in self._by_id
        }
        self.lapsed = [each for id_, each in kept.items() if each and id_ not in self._by_id]

    def decision(self, change: ProposedChange | str) -> Decision | None:
        """What has been decided about a change, which may be given by its id. O(1)."""
        return self._decisions.get(change if isinstance(change, str) else change.id)

    def undecided(self) -> list[ProposedChange]:
        """In order. O(changes)."""
        return [each for each in self.changes if each.id not in self._decisions]

    def companions(self, change: ProposedChange) -> list[ProposedChange]:
        """The other changes without which this one is half done, such as the text of a footnote's mark.

        `decide` does not add them. O(the changes' words) at first, then O(the answer).
        """
        return [each for each in self._groups.get(change.id, ()) if each.id != change.id]

    @cached_property
    def _groups(self) -> dict[str, list[ProposedChange]]:
        return companions_of(self.changes)

    def decide(self, changes: ProposedChange | Iterable[ProposedChange], decision: Decision | None) -> None:
        """Give one change, or several, "accept", "reject" or ("edit", text); or None to leave it open.

        O(decisions).
        """
        chosen = [changes] if isinstance(changes, ProposedChange) else list(changes)
        if decision is not None and _decision(decision) is None:
            raise BadRequest('a decision is "accept", "reject", ("edit", text) or None')
        for change in chosen:
            if change.id not in self._by_id:
                raise BadRequest("that change is not of this review")
            if decision not in (None, "accept", "reject") and not change.can_reword:
                raise BadRequest("that change has no words of its own to reword")
        for change in chosen:
            if decided := _decision(decision):
                self._decisions[change.id] = decided
            else:
                self._decisions.pop(change.id, None)
        reopened = {mark for each in chosen if decision != "reject" for mark in self._marks(each)}
        self._keep(each for each in self._stored("rejected", list) if each not in reopened)

    def finish(self) -> str:
        """Record the one merge, and return the head's id. It raises MergeConflicts while changes are open.

        BadRequest if the text has changed since the review began; the decisions are then kept. O(text).
        """
        if waiting := self.undecided():
            raise MergeConflicts(f"the review still needs a decision on {counted(len(waiting), 'change')}")
        head = self._record(self._decisions)
        declined = (each for each in self.changes if self._decisions[each.id] != "accept")
        rejected = [mark for each in declined for mark in self._marks(each)]
        self._keep([*self._stored("rejected", list), *rejected])
        return head

    # For a screen

    def passage_count(self, file: str) -> int:
        """Internal. A passage is about a paragraph, of either side."""
        return len(self._sheets[file].proposal.passages) if file in self._sheets else 0

    def passage_of(self, change: ProposedChange) -> int | None:
        """Internal. None for a change to a book's shape."""
        sheet = self._sheets.get(change.file)
        if sheet is None or change.id not in sheet.parts_of or not sheet.proposal.passages:
            return None
        passages = sheet.proposal.passages
        at = sheet.proposal.parts[sheet.parts_of[change.id][0]].passage
        whole = passages[at].whole
        if whole is not None and passages[at].old and passages[at].new:
            move = sheet.change_of[whole]
            if move != change.id and self.decision(move) == "reject":  # its paragraph stays where it was
                return next(i for i, each in enumerate(passages) if each.whole == whole and i != at)
        return at

    def lines_of(self, file: str, index: int) -> tuple[int, int]:
        """Internal. A passage's lines in the text as it is."""
        proposal = self._sheets[file].proposal
        passage = proposal.passages[index]
        span = passage.old or range(passage.at, passage.at)
        return proposal.first_lines[span.start], proposal.first_lines[span.stop]

    def words(self, file: str, index: int) -> Iterator[ReviewedWords]:
        """Internal. A passage as it is and as it would be. O(its length)."""
        sheet = self._sheets[file]
        passage = sheet.proposal.passages[index]
        parts = [*passage.within, *([] if passage.whole is None else [passage.whole])]
        shown = list(sheet.proposal.shown(passage, sheet.by_part(self._decisions, parts)))
        move = sheet.change_of[parts[-1]] if passage.state != "kept" and passage.old and passage.new else None
        is_home = (self.decision(move or "") == "reject") == (passage.state == "leaving")
        found = [
            ReviewedWords(*((old, "") if passage.state == "leaving" else ("", old)), move)
            if move and (part is None or not is_home)
            else ReviewedWords(old, new, None if part is None else sheet.change_of[part])
            for old, new, part in shown
        ]
        for change, same in groupby(found, key=lambda each: each.change):
            olds, news, _ = zip(*same, strict=True)
            yield ReviewedWords("".join(olds), "".join(news), change)

    def change(self, change_id: str) -> ProposedChange:
        """Internal."""
        return self._by_id[change_id]

    def _marks(self, change: ProposedChange) -> tuple[str, ...]:
        """By which a later review knows a change that was rejected or reworded."""
        sheet = self._sheets.get(change.file)
        return (
            (change.id, sheet.outcome_of(change.id))
            if sheet and change.id in sheet.parts_of
            else (change.id,)
        )

    def _stored(self, field: str, kind: type) -> Any:
        note = self._labels.note(_NOTE)
        value = note.get(field) if isinstance(note, dict) else None
        return value if isinstance(value, kind) else kind()

    def _keep(self, rejected: Iterable[str]) -> None:
        others = [each for each in self._stored("open", dict).items() if each[0] != self._name]
        reviews = dict([*others, (self._name, dict(self._decisions))][-_REVIEWS_KEPT:])
        rejected = list(dict.fromkeys(rejected))[-_REJECTIONS_KEPT:]
        self._labels.set_note(_NOTE, {"open": reviews, "rejected": rejected})


def _decision(value: object) -> Decision | None:
    match value:
        case "accept":
            return "accept"
        case "reject":
            return "reject"
        case ("edit", str(text)):
            return "edit", text
    return None


def review_of(versions: Versions, buffer: Buffer, theirs: int) -> Steps[Review]:
    """For a lone file."""
    buffer.commit()
    keys = buffer.head_key, theirs
    fork_id = versions.store.labels.forks[buffer.fork].id
    plan = yield from mapped(plan_merge(versions, *keys, abridge=False), part_of(0, 2))
    if plan is None:
        return Review(versions, keys, fork_id, [], [], lambda _: buffer.commit())
    outcomes = settled(plan.merge, "mine"), settled(plan.merge, "theirs")
    sheet = yield from mapped(sheet_of("", versions, keys, plan.ours.paragraphs, outcomes), part_of(1, 2))

    def record(decisions: Mapping[str, Decision]) -> str:
        buffer.commit()
        if buffer.head_key != keys[0]:
            raise BadRequest("the text has changed since the review began; review it again")
        change = rebuild(sheet.settle(decisions), plan.ours, plan.theirs, versions.identities)
        return buffer.record("merge", change, source=theirs, second_parent=theirs)

    return Review(versions, keys, fork_id, sheet.changes, [sheet], record)
