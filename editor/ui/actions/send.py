"""Sending a draft to an editor, and receiving it back into a review."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.errors import BadRequest
from editor.text.plurals import counted
from editor.types import Received
from editor.ui.actions.files import complete_path, short_path, typed_path
from editor.ui.kit.cards import CardList, ListCard
from editor.ui.kit.dialogs import Item, Picker, Prompt, Question
from editor.ui.kit.marked import plain
from editor.ui.kit.modes import Action
from editor.ui.screens.choices import Side, looked_up, typed_version
from editor.ui.screens.comments import comments_changed, show_comments
from editor.ui.screens.review.screen import review_fork

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_SENT = "sent "


def _home(app: "PlaitApp") -> Path:
    return app.desk.book.folder if app.desk else app.document.path or Path.cwd() / "draft"


def _offered(app: "PlaitApp") -> Path:
    """Beside the file or the book's folder, under a name that is free."""
    home, is_prose = _home(app), app.document.syntax in ("markdown", "plain") and app.document.markup.is_known
    suffix = ".docx" if is_prose else Path(app.tab.file_name).suffix
    names = (f"{home.stem}{f'-{number}' * (number > 1)}{suffix}" for number in range(1, 10_000))
    return next(path for name in names if not (path := home.with_name(name)).exists())


async def send(app: "PlaitApp") -> None:
    await app.take_in()
    whole, hint = app.whole, "A .docx for Word, an .html page, or by any other name a plain copy."
    if not (
        typed := await app.ask(
            Prompt("Send as", short_path(_offered(app)), hint=hint, complete=complete_path)
        )
    ):
        return
    out, since, with_comments = typed_path(typed), None, False
    if out.suffix.lower() in (".docx", ".html", ".htm") and (names := whole.names()):
        names.sort(key=lambda name: (not name.startswith(_SENT), -whole.entry(name).time_s))
        items = [
            Item(Side("", None), "No, send a clean text"),
            *(Item(Side(each, each), f"Since {each}") for each in names),
        ]
        if not (side := await app.ask(Picker("Mark the changes?", items, other=typed_version))):
            return
        since = looked_up(whole, side).rev
    if out.suffix.lower() == ".docx" and (
        comments := await app.work("Finding the comments", whole.steps.comments())
    ):
        options = {"y": "Send them, with their replies", "n": "Leave them out"}
        question = f"This text has {counted(len(comments), 'comment')}."
        if not (reply := await app.ask(Question("Send the comments?", question, options))):
            return
        with_comments = reply == "y"
    app.status_line.announce("Sending…", is_slow=True)
    sent = whole.send(out, since=since, comments=with_comments)
    app.tell(" ".join([f"Wrote {short_path(out)}. This version is named “{sent.name}”.", *sent.remarks]))


class _Losses(CardList):
    mode_title = "Not carried over"

    def __init__(self, app: "PlaitApp", received: Received) -> None:
        super().__init__(app)
        self._received = received

    def actions(self) -> Sequence[Action]:
        return [
            Action("enter", "Go on to the review", self.accept, "review"),
            Action("escape q", "Close; the fork is kept", self.close, "later"),
            *self.moving_actions("item"),
        ]

    def card_count(self) -> int:
        return len(self._received.losses)

    def header(self, width: int) -> list[Strip]:
        title = f"The returned file has {counted(self.card_count(), 'thing')} that the fork does not"
        return [self.bar(width, [(title, "warning")])]

    def card(self, index: int, width: int) -> ListCard:
        what, quote = self._received.losses[index]
        body = self.body([(plain(quote), "")], width, 3, most_rows=3) if quote.strip() else []
        return ListCard([(what[:1].upper() + what[1:], "title")], [], body)

    async def accept(self) -> None:
        app = self.plait
        self.close()
        await _go_on(app, self._received)


async def _go_on(app: "PlaitApp", received: Received) -> None:
    if (
        not await review_fork(app, Side(received.fork, app.whole.resolve(received.fork)))
        and received.comments
    ):
        await show_comments(app)


def _likely_return(app: "PlaitApp") -> str:
    """The newest .docx or copy beside the text whose name holds the text's, or that of a draft sent."""
    home, suffixes = _home(app), (".docx", Path(app.tab.file_name).suffix)
    sent = [Path(name.removeprefix(_SENT)).stem for name in app.whole.names() if name.startswith(_SENT)]
    with suppress(OSError, ValueError):
        near = [
            each
            for each in home.parent.glob("[!~.]*")
            if each != home and each.suffix in suffixes and each.is_file()
            if any(stem in each.stem for stem in (home.stem, *sent))
        ]
        return short_path(max(near, key=lambda each: each.stat().st_mtime))
    return ""


async def receive(app: "PlaitApp") -> None:
    def check(text: str) -> None:
        if not typed_path(text).is_file():
            raise BadRequest("There is no such file. Tab completes a name.")

    await app.take_in()
    offered = _likely_return(app)
    hint = "The edited .docx or plain copy. It becomes a fork, and your text is left alone."
    if not (
        typed := await app.ask(Prompt("Receive", offered, hint=hint, check=check, complete=complete_path))
    ):
        return
    path, author = typed_path(typed), ""
    if path.suffix.lower() != ".docx":
        hint = "A plain copy does not say. The name goes with these changes in the history."
        if (name := await app.ask(Prompt("Who edited it?", "", hint=hint))) is None:
            return
        author = name
    app.status_line.announce("Receiving…", is_slow=True)
    received = app.whole.receive(path, author=author)
    comments_changed(app)
    if not received.is_new:
        app.tell(f"This was received before, as “{received.fork}”.")
    if received.found_by == "text":
        base = looked_up(app.whole, Side("", received.base)).label
        app.warn(f"Judging by its text, it began from “{base}”.")
    for remark in received.remarks:
        app.warn(remark)
    if received.losses:
        _Losses(app, received).open(app)
    else:
        await _go_on(app, received)
