"""Stepping through a fork's changes, and deciding each."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.types import Comment, Decision, ProposedChange, Review
from editor.ui.commands import key_label
from editor.ui.kit.cards import CardList, ListCard
from editor.ui.kit.dialogs import Item, Picker, Prompt, Question
from editor.ui.kit.marked import Marked, plain
from editor.ui.kit.modes import Action
from editor.ui.kit.surface import row
from editor.ui.outside_edits import carry_place, keeping_places
from editor.ui.screens.choices import Side, looked_up, other_forks, typed_version
from editor.ui.screens.comments import answer, comments_changed
from editor.ui.screens.merge.own_wording import OwnWording
from editor.ui.screens.phrases import undo_hint
from editor.ui.screens.review.pages import Pages
from editor.ui.terminal.clipboard import clipboard

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_PROMPT_CHARS = 56
_STATES = {
    None: ("", ""),
    "accept": ("✓ accepted", "good"),
    "reject": ("✗ rejected", "warning"),
    "edit": ("✓ in your words", "good"),
}


def _state(decision: Decision | None) -> str | None:
    return decision[0] if isinstance(decision, tuple) else decision


def _by(change: ProposedChange) -> str:
    return ", ".join(change.authors) or "An unknown author"


class _Sides(CardList):
    """A change's two wordings, to look at below one's own."""

    def __init__(self, app: "PlaitApp", change: ProposedChange) -> None:
        super().__init__(app)
        self._sides = [each for each in (("Now", change.old), (_by(change), change.new)) if each[1]]

    def card_count(self) -> int:
        return len(self._sides)

    def is_chosen(self, index: int) -> bool:
        return False

    def header(self, width: int) -> list[Strip]:
        return []

    def card(self, index: int, width: int) -> ListCard:
        title, text = self._sides[index]
        rows = max(1, self.room_rows // len(self._sides) - 2)
        return ListCard([(title, "title")], [], self.body([(plain(text), "")], width, rows, most_rows=rows))


class Reviewing(Pages):
    mode_title = "Review"

    def __init__(self, app: "PlaitApp", side: Side, review: Review, comments: list[Comment]) -> None:
        super().__init__(app, review, comments)
        self._side, self._head = side, app.whole.commit()
        self._undoable: list[tuple[int, list[tuple[ProposedChange, Decision | None]]]] = []
        self._go_on(-1)

    def actions(self) -> Sequence[Action]:
        is_done = not self.review.undecided()
        merging = Action("enter", "Finish: make the merge", self._finish, "merge" if is_done else "finish")
        rewording = Action("e", "Reword this change", self._reword, "reword" * self.change.can_reword)
        answering = Action("c", "Answer a comment on this paragraph", self._answer, "answer")
        return [
            *[merging] * is_done,
            Action("a", "Accept this change", partial(self._decide, "accept"), "accept"),
            Action("r", "Reject this change", partial(self._decide, "reject"), "reject"),
            rewording,
            Action("m", "Decide many: all by one author, or in one section", self._decide_many, "many"),
            Action("escape q", "Stop for now; the decisions are kept", self._stop, "later"),
            *[answering] * bool(self._comments_here),
            Action("u ctrl+z", "Undo the last decision", self._undo, "undo" * bool(self._undoable)),
            *[merging] * (not is_done),
            Action("backspace delete", "Leave this change open again", partial(self._decide, None)),
            Action("tab", "Next open change", lambda: self._go_on(self.index)),
            Action("right", "", partial(self.step, 1)),
            Action("left shift+tab", "", partial(self.step, -1)),
            *self.moving_actions("change"),
        ]

    def file_name(self) -> str:
        desk = self.plait.desk
        return (self.change.file or desk.book.folder.name) if desk else ""

    def remark(self) -> str:
        total = len(self.review.changes)
        done = total - len(self.review.undecided())
        if done == total:
            return f"{self._tally()}; Enter merges"
        return f"{done:,} of {total:,} decided; the text changes when you finish"

    def header(self, width: int) -> list[Strip]:
        change = self.change
        place = " › ".join(filter(None, (change.file, *(each.title for each in change.sections[-1:]))))
        title: Marked = [(f"Reviewing {self._side.label}", "title"), (f"  {place}", "faint")]
        about: Marked = [(_by(change), "accent"), (f"  {change.kind}", "")]
        about.append(("  clashes: accepting replaces your own change" * change.clashes, "bad"))
        if numbers := [f"{self.review.changes.index(each) + 1:,}" for each in self.review.companions(change)]:
            about.append((f"  goes with change{'s' * (len(numbers) > 1)} {', '.join(numbers)}", "warning"))
        return [
            self.bar(width, title, [(f" change {self.index + 1:,} of {self.card_count():,}", "")]),
            self.bar(width, about, [_STATES[_state(self.review.decision(change))]]),
            row(width, self.palette.text),
        ]

    def _tally(self) -> str:
        counts = Counter(_state(self.review.decision(each)) for each in self.review.changes)
        names = {"accept": "accepted", "edit": "reworded", "reject": "rejected"}
        return ", ".join(f"{counts[state]:,} {name}" for state, name in names.items() if counts[state])

    # Deciding

    def _go_on(self, after: int) -> None:
        """To the next open change, round the end if need be."""
        changes = self.review.changes
        order = (*range(after + 1, len(changes)), *range(after + 1))
        self.choose(next((at for at in order if not self.review.decision(changes[at])), self.index))

    def _decide(self, decision: Decision | None, changes: Sequence[ProposedChange] | None = None) -> None:
        changes = [self.change] if changes is None else changes
        if not isinstance(decision, tuple):
            changes = self._with_companions(changes)
        self._undoable.append((self.index, [(each, self.review.decision(each)) for each in changes]))
        self.review.decide(changes, decision)
        self.redline.forget()
        if decision and self.review.decision(self.change):
            self._go_on(self.index)

    def _with_companions(self, changes: Sequence[ProposedChange]) -> list[ProposedChange]:
        """Those in the writer's own words stay as they are."""
        review = self.review
        others = (each for change in changes for each in review.companions(change))
        unworded = (each for each in others if _state(review.decision(each)) != "edit")
        return list({each.id: each for each in (*changes, *unworded)}.values())

    def _undo(self) -> None:
        if not self._undoable:
            self.plait.tell("There is no decision to undo. Backspace leaves a change open again.")
            return
        index, earlier = self._undoable.pop()
        for decision in {decision for _, decision in earlier}:
            self.review.decide([change for change, was in earlier if was == decision], decision)
        self.redline.forget()
        self.choose(index)

    async def _reword(self) -> None:
        app, change, decision = self.plait, self.change, self.review.decision(self.change)
        if not change.can_reword:
            app.tell(
                "This change has no words of its own. Accept or reject it, and edit the text afterwards."
            )
            return
        text = decision[1] if isinstance(decision, tuple) else change.new or change.old
        if len(text) > _PROMPT_CHARS or "\n" in text or change.kind in ("added", "removed"):
            self.display, app.editor.display = False, True
            keep = lambda typed: self.review.decide(change, ("edit", typed))  # noqa: E731
            OwnWording(app, text, _Sides(app, change), keep, partial(self._reworded, decision)).open()
        else:
            hint = f"In place of “{' '.join(change.old.split())[:200]}”" if change.old else "Added"
            hint += f" in: {self.redline.surroundings(change)}"
            self._reworded(decision, await app.ask(Prompt("Your wording", text, hint=hint)))

    def _reworded(self, before: Decision | None, text: str | None) -> None:
        self.display, self.plait.editor.display = True, False
        self.review.decide(self.change, before)
        if text is not None:
            self._decide(("edit", text))

    async def _decide_many(self) -> None:
        app, change, waiting = self.plait, self.change, self.review.undecided()
        here = [each for each in waiting if each.file == change.file]
        groups = [
            (f"by {name}", [each for each in waiting if _by(each) == name])
            for name in dict.fromkeys(map(_by, (change, *waiting)))
        ]
        groups += [
            (f"in “{section.title}”", [each for each in here if section in each.sections])
            for section in reversed(change.sections)
        ]
        groups += [*[(f"in {change.file}", here)] * bool(change.file), ("that are still open", waiting)]
        items = [
            Item((decision, chosen), f"{decision.title()} all {words}", counted(len(chosen), "change"))
            for decision in ("accept", "reject")
            for words, group in groups
            if (chosen := [each for each in group if decision == "reject" or not each.clashes])
        ]
        clashes = sum(each.clashes for each in waiting)
        hint = f"Accepting many passes over {counted(clashes, 'change')} to words that you changed too."
        if not items:
            app.tell("Every change is decided. Enter merges.")
        elif picked := await app.ask(Picker("Decide many", items, hint=hint * bool(clashes))):
            self._decide("accept" if picked[0] == "accept" else "reject", picked[1])

    @property
    def _comments_here(self) -> list[Comment]:
        return self.redline.comments_at(self.redline.passage_of(self.change) or 0)

    async def _answer(self) -> None:
        app, here = self.plait, self._comments_here
        items = [Item(each, " ".join(each.text.split()), each.author) for each in here]
        picker = Picker("Answer which comment?", items)
        chosen = here[0] if len(here) == 1 else await app.ask(picker)
        if chosen and (answered := await answer(app, chosen)):
            for listed in self.comments, self.redline.comments:
                listed[listed.index(chosen)] = answered
            self.redline.forget()

    # Ending

    def _stop(self) -> None:
        self.close()
        self.plait.tell(f"Your decisions are kept. Review {self._side.label} again to go on.")

    def leave(self) -> None:
        self._stop()

    async def _finish(self) -> None:
        app = self.plait
        if waiting := self.review.undecided():
            options = {"k": "Keep reviewing", "a": "Accept them and merge", "r": "Reject them and merge"}
            if any(each.clashes for each in waiting):
                options["a"] = "Accept them, but for those that clash"
            question = f"You have not decided on {counted(len(waiting), 'change')}."
            reply = await app.ask(Question("Finish the review?", question, options))
            if reply == "a":
                self._decide("accept", [each for each in waiting if not each.clashes])
            elif reply == "r":
                self._decide("reject", waiting)
            if self.review.undecided():
                return
        if app.whole.commit() != self._head:
            self.close()
            app.warn("The text changed meanwhile, so look again. Decisions on unchanged words are kept.")
            await review_fork(app, self._side)
            return
        before = app.buffer.snapshot()
        with keeping_places(app):
            self.review.finish()
        if app.desk:
            app.desk.follow(app)
        else:
            carry_place(app.tab, before)
        self.close()
        app.buffer_changed()
        comments_changed(app)
        app.tell(f"Merged {self._side.label}: {self._tally()}. {undo_hint(app)}")
        if count := sum(not each.resolved for each in self.comments):
            keys = app.keymap.keys_for("comments")
            app.tell(
                f"{key_label(keys[0]) if keys else 'The palette'} lists {counted(count, 'open comment')}."
            )


async def review_fork(app: "PlaitApp", side: Side) -> bool:
    """Returns whether there is anything to review."""
    whole = app.whole
    review = await app.work("Finding the changes", whole.steps.review(side.rev or whole.commit()))
    if not review.changes:
        app.tell(f"There is nothing to review: {side.label} would change nothing here.")
        return False
    comments = await app.work("Finding the comments", whole.steps.comments())
    Reviewing(app, side, review, comments).open(app)
    if decided := len(review.changes) - len(review.undecided()):
        app.tell(f"You decided on {counted(decided, 'change')} before.")
    if review.lapsed:
        wordings = [each[1] for each in review.lapsed if isinstance(each, tuple)]
        if wordings:
            clipboard.write("\n\n".join(wordings), app.copy_to_clipboard)
        app.warn(
            f"The words have changed since {len(review.lapsed):,} of your decisions, so those are dropped."
            + " What you typed for them is on the clipboard." * bool(wordings)
        )
    return True


async def start_review(app: "PlaitApp") -> None:
    await app.take_in()
    if not (forks := other_forks(app)):
        app.tell("There is no other fork to review.")
        return
    forks.sort(key=lambda item: -app.whole.entry(item.value.rev).time_s)
    if side := await app.ask(Picker(f"Review changes to {app.buffer.fork}", forks, other=typed_version)):
        await review_fork(app, looked_up(app.whole, side))
