"""Adding a comment, and the list in which comments are read, answered and resolved."""

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.text.plurals import counted
from editor.text.times import describe_time
from editor.text.words import word_at
from editor.types import Comment, Reply
from editor.ui.kit.cards import CardList, ListCard, as_command
from editor.ui.kit.dialogs import Prompt
from editor.ui.kit.marked import Marked, clipped, plain, rows_of
from editor.ui.kit.modes import Action

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_QUOTE_CHARS, _HINT_CHARS, _CONTEXT_CHARS = 30, 200, 28
_QUOTE_ROWS = 3


def _brief(text: str, most_chars: int) -> str:
    words = " ".join(text.split())
    return words if len(words) <= most_chars else words[: most_chars - 1] + "…"


def said_rows(comment: Comment, width: int, *, quoted: bool = False) -> list[Marked]:
    """A comment and its replies, each after its author."""
    about = f" on “{_brief(comment.quote, _QUOTE_CHARS)}”" if quoted and comment.quote else ""
    rows = rows_of([(comment.author, "accent"), (f"{about}: ", "faint"), (plain(comment.text), "")], width)
    for reply in comment.replies:
        runs = [(reply.author, "accent"), (": ", "faint"), (plain(reply.text), "")]
        rows += [[("  ", ""), *each] for each in rows_of(runs, width - 2)]
    return rows


def comments_changed(app: "PlaitApp") -> None:
    app.comment_marks.expire()
    app.comment_marks.work()


async def answer(app: "PlaitApp", comment: Comment) -> Comment | None:
    """Ask for a reply and keep it. Returns the comment as it then is."""
    last = comment.thread[-1]
    text = await app.ask(Prompt(f"Answer {last.author}", hint=_brief(last.text, _HINT_CHARS)))
    if not text or not text.strip():
        return None
    app.whole.answer_comment(comment.id, text)
    comments_changed(app)
    return comment._replace(replies=(*comment.replies, Reply(app.whole.author, text.strip(), time.time())))


class Comments(CardList):
    mode_title = "Comments"

    def __init__(self, app: "PlaitApp", comments: list[Comment]) -> None:
        super().__init__(app)
        self._all = comments
        self._file = app.desk.chapters[app.desk.index].path if app.desk and app.desk.chapters else ""
        self._shows_resolved = all(each.resolved for each in comments)
        self._shown = self._wanted()
        here = [at for at in range(len(self._shown)) if self._at(at).file == self._file]
        self.choose(next((at for at in here if self._at(at).end >= app.cursor), here[-1] if here else 0))

    def _wanted(self) -> list[int]:
        return [at for at, each in enumerate(self._all) if self._shows_resolved or not each.resolved]

    def _at(self, index: int) -> Comment:
        return self._all[self._shown[index]]

    def actions(self) -> Sequence[Action]:
        resolved = sum(each.resolved for each in self._all)
        hiding = "hide resolved" if self._shows_resolved else "show resolved"
        return [
            Action("enter", "Go to its words", self.accept, "go there"),
            Action("a", "Answer", self._answer, "answer"),
            Action(
                "r",
                "Resolve, or open again",
                self._resolve,
                "reopen" if self._at(self.index).resolved else "resolve",
            ),
            *[Action("h", "Show or hide the resolved", self._switch, hiding)]
            * (0 < resolved < len(self._all)),
            Action("escape q", "Close", self.close, "close"),
            as_command(self.plait, "comments", "", self.close),
            *self.moving_actions("comment"),
        ]

    def remark(self) -> str:
        return f"comment {self.index + 1:,} of {len(self._shown):,}"

    def card_count(self) -> int:
        return len(self._shown)

    def header(self, width: int) -> list[Strip]:
        resolved = sum(each.resolved for each in self._all)
        title = counted(len(self._all) - resolved, "open comment")
        return [self.bar(width, [(title, "title"), (f"  {resolved:,} resolved" * bool(resolved), "faint")])]

    def card(self, index: int, width: int) -> ListCard:
        comment = self._at(index)
        place = f"{comment.file}, line" if comment.file else "Line"
        when = "" if comment.time_s is None else f"  {describe_time(comment.time_s, time.time())}"
        note = [
            ("not in the text now" * comment.is_adrift, "warning"),
            ("  ✓ resolved" * comment.resolved, "good"),
        ]
        quote = clipped(rows_of(self._quote(comment), width - 2), _QUOTE_ROWS)
        body = [*([("│ ", "rule"), *each] for each in quote), *said_rows(comment, width)]
        return ListCard([(f"{place} {comment.start[0] + 1:,}", "title"), (when, "faint")], note, body)

    def _quote(self, comment: Comment) -> Marked:
        """With a few words on either side, if it is in the chapter on screen."""
        words = [(_brief(comment.quote, 5 * _HINT_CHARS), "struck" if comment.is_adrift else "commented")]
        buffer = self.plait.buffer
        if comment.file != self._file or comment.end[0] >= buffer.line_count:
            return words
        above, below = (
            buffer.line(comment.start[0])[: comment.start[1]],
            buffer.line(comment.end[0])[comment.end[1] :],
        )
        if len(above) > _CONTEXT_CHARS:
            above = "… " + above[-_CONTEXT_CHARS:].split(" ", 1)[-1]
        if len(below) > _CONTEXT_CHARS:
            below = below[:_CONTEXT_CHARS].rsplit(" ", 1)[0] + " …"
        return [
            (above + " " * (comment.is_adrift and above[-1:] not in " "), "faint"),
            *words,
            (below, "faint"),
        ]

    def accept(self) -> None:
        app, comment = self.plait, self._at(self.index)
        if app.desk and not app.desk.has(comment.file):
            app.tell(f"{comment.file} is no chapter now. The history still has it.")
            return
        self.close()
        if app.desk:
            app.desk.go_to(app, comment.file)
        app.buffer_changed(comment.start)

    async def _answer(self) -> None:
        if answered := await answer(self.plait, self._at(self.index)):
            self._all[self._shown[self.index]] = answered
            self.remake()

    def _resolve(self) -> None:
        """It stays in the list, so that the same key can take that back."""
        comment = self._at(self.index)
        self.plait.whole.resolve_comment(comment.id, not comment.resolved)
        self._all[self._shown[self.index]] = comment._replace(resolved=not comment.resolved)
        comments_changed(self.plait)
        self.remake()

    def _switch(self) -> None:
        chosen, self._shows_resolved = self._shown[self.index], not self._shows_resolved
        self._shown = self._wanted()
        self.remake(sum(at < chosen for at in self._shown))


async def show_comments(app: "PlaitApp") -> None:
    await app.take_in()
    if found := await app.work("Finding the comments", app.whole.steps.comments()):
        Comments(app, found).open(app)
    else:
        app.tell("There are no comments.")


async def comment_here(app: "PlaitApp") -> None:
    """On the selection, or else the word at the cursor. In words that have a comment, it opens that."""
    selection, (line, column) = app.tab.place.selection, app.cursor
    if not selection and app.comment_marks.at_cursor():
        await show_comments(app)
        return
    first, stop = word_at(app.buffer.line(line), column)
    start, end = selection or ((line, first), (line, stop))
    quote = _brief(app.buffer.between(start, end), _HINT_CHARS)
    hint = f"On “{quote}”. " * bool(quote) + "It is kept in the history, and never in the file."
    if not app.document.keeps_history:
        hint = "This text keeps no history, so the comment will be gone when you close it."
    if (text := await app.ask(Prompt("Comment", hint=hint))) and text.strip():
        app.document.add_comment(start, end, text)
        app.editor.move_cursor(end)
        comments_changed(app)
