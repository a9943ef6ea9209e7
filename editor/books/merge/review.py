"""A review of a whole book: each chapter's changes, and those to the list of chapters."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from editor.books.changes import changes_between
from editor.books.merge.crossings import OURS
from editor.books.merge.plan import MergePlan
from editor.books.merge.shapes import woven
from editor.books.shelf import Shelf
from editor.errors import BadRequest
from editor.review.authors import turns_between
from editor.review.proposal import Decision
from editor.review.review import Review
from editor.review.sheet import ProposedChange, Sheet, change_id, sheet_of
from editor.shape.shape import Member, Shape
from editor.steps import Steps, mapped, part_of
from editor.store.records import key_of
from editor.text.visible import visible

_ORDER = "order"
_Step = tuple[str, str]
"""What is done, and to which member. For the order, to none."""


class ReviewPlan(MergePlan):
    def review(self, record: Callable[[], str]) -> Steps[Review]:
        """Call after `work_out`. When the review is finished, `record` must record this plan."""
        shelf, (base, ours, other) = self._shelf, self._shapes
        mine, members, others = self._outcome, ours.by_id(), other.by_id()
        theirs = (yield from self._merge(lambda _: "theirs")) if self.conflicts else mine
        sheets: dict[str, Sheet] = {}
        edited = [each for each in ours.members if each.id in theirs.paragraphs]
        for done, member in enumerate(edited):
            text = self._chapters[member.id].texts[OURS]
            outcomes = mine.paragraphs.get(member.id, text), theirs.paragraphs[member.id]
            keys = key_of(member.version), key_of(others.get(member.id, member).version)
            steps = sheet_of(member.path, shelf.history(member).versions, keys, text, outcomes)
            sheets[member.id] = yield from mapped(steps, part_of(done, len(edited)))
        keys = self._head, self._revision.key
        authors, safe = _authors(shelf, base, keys), _steps(ours, mine.shape)
        reshapings = {}
        for step, (file, old, new) in _steps(ours, theirs.shape).items():
            clashes, (kind, member_id) = safe.get(step) != (file, old, new), step
            if kind == "added":
                new = shelf.text(others[member_id]).text()
            elif kind == "removed":
                old = shelf.text(members[member_id]).text()
            kind = kind if kind == _ORDER else f"chapter {kind}"
            id_ = change_id(step, old, new, clashes)
            reshapings[step] = ProposedChange(id_, kind, old, new, authors.get(step, ()), clashes, file)

        def finish(decisions: Mapping[str, Decision]) -> str:
            taken = {step for step, change in reshapings.items() if decisions[change.id] == "accept"}
            shape = theirs.shape if len(taken) == len(reshapings) else _reshaped(ours, theirs.shape, taken)
            texts = theirs.paragraphs | {id_: sheet.settle(decisions) for id_, sheet in sheets.items()}
            self._outcome = theirs._replace(shape=shape, paragraphs=texts)
            return record()

        changes = [*reshapings.values(), *(each for sheet in sheets.values() for each in sheet.changes)]
        fork_id = shelf.book.forks.state(shelf.book.fork).id
        return Review(shelf.book.versions, keys, fork_id, changes, list(sheets.values()), finish)


def _steps(old: Shape, new: Shape) -> dict[_Step, tuple[str, str, str]]:
    """Each with its file, and what it says before and after."""
    found = {}
    for change in changes_between(old, new):
        for kind in change.kinds:
            if kind == "moved":
                before, after = ("\n".join(each.path for each in side.chapters) for side in (old, new))
                found[_ORDER, ""] = "", before, after
            elif kind != "edited":
                names = (change.old_path or "", change.path) if kind == "renamed" else ("", "")
                found[kind, change.chapter] = change.old_path or change.path, *names
    return found


def _authors(shelf: Shelf, base: Shape, keys: tuple[int, int]) -> dict[_Step, tuple[str, ...]]:
    turns = turns_between(shelf.book.versions, *keys)
    shapes = [base, *(shelf.book.at(key) for _, key in turns)]
    found: dict[_Step, tuple[str, ...]] = {}
    for (names, _), (old, new) in zip(turns, pairwise(shapes), strict=True):
        for step in _steps(old, new):
            found[step] = tuple(dict.fromkeys((*found.get(step, ()), *names)))
    return found


def _reshaped(ours: Shape, merged: Shape, taken: set[_Step]) -> Shape:
    mine, others = ours.by_id(), merged.by_id()
    members: dict[str, Member] = {}
    for id_, member in (others | mine).items():
        if ("renamed", id_) in taken:
            member = member._replace(path=others[id_].path)
        if {("excluded", id_), ("included", id_)} & taken:
            member = member._replace(is_aside=others[id_].is_aside)
        if ("removed", id_) not in taken and (id_ in mine or ("added", id_) in taken):
            if any(each.path == member.path for each in members.values()):
                raise BadRequest(
                    f"those decisions leave two chapters named {visible(member.path)}; change one of them"
                )
            members[id_] = member
    first, second = ([id_ for id_ in side if id_ in members] for side in (mine, others))
    is_reordered = (_ORDER, "") in taken
    order = woven(second, first, set()) if is_reordered else woven(first, second, set())
    is_listed = ours.is_listed or (merged.is_listed and bool(taken))
    return Shape((), is_listed).with_members(members[each] for each in order)
