"""The one question that a file or a book with unsaved work asks before its tabs close."""

from typing import NamedTuple

from editor.text.plurals import counted
from editor.ui.kit.dialogs import Question
from editor.ui.tabs import Tab

_NUMBER_KEYS = "123456789"
_PATHS_SHOWN = 3


class Answer(NamedTuple):
    wording: str
    saves: Tab | None = None
    reverts: bool = False
    """Whether the file's fork goes back to the saved text."""
    fails: bool = False
    """Whether plait exits with a failing status."""


def at_stake(tabs: list[Tab]) -> list[Tab]:
    """The tabs that may not close unasked."""
    return [tab for tab in tabs if tab.has_unsaved_work and (tab.document.path or tab.buffer.end != (0, 0))]


class Farewell:
    """The answers for `closing`, the tabs of one file, while `shown` is on screen.

    `s` and Enter only ever write the fork that was changed last. An older one has a number of its own.
    """

    def __init__(self, shown: Tab, closing: list[Tab], *, is_quitting: bool, yes_no: bool) -> None:
        self._shown, self._document, self._yes_no = shown, shown.document, yes_no
        self._unsaved = at_stake(closing)
        # A history keeps every fork, so none but the file's is at stake; yet the one on screen may be meant.
        offered = dict.fromkeys([*self._unsaved, *[shown] * self._document.keeps_history])
        for tab in offered:
            tab.buffer.commit()
        self._newest_first = sorted(offered, key=lambda tab: tab.buffer.changed_s, reverse=True)
        self._in_file = self._document.file_buffer
        self._is_file_newer = (
            self._in_file.changed_s > self._newest_first[0].buffer.changed_s
            and self._document.file_fork is not None
        )
        self.answers = {**self._ways_to_save(), **self._ways_to_leave(is_quitting)}

    def _ways_to_save(self) -> dict[str, Answer]:
        newest, *older = self._newest_first
        if self._shown.desk and self._document.path:
            return {"s": Answer("Save every chapter", newest)}
        if self._is_file_newer:
            key = "s" if self._shown.buffer is self._in_file else "l"
            plain, older = (
                {key: Answer(f"Leave the file to “{self._in_file.fork}”, the newest")},
                [newest, *older],
            )
        elif newest.buffer.fork == "main" and not (older or self._document.keeps_history):
            plain = {"s": Answer("Save", newest)}
        else:
            wording = f"Save: the file will hold “{newest.buffer.fork}”" + ", the newest" * bool(older)
            plain = {"s": Answer(wording, newest)}
        return plain | {
            key: Answer(f"Save the older “{tab.buffer.fork}” instead", tab)
            for key, tab in zip(_NUMBER_KEYS, older, strict=False)
        }

    def _ways_to_leave(self, is_quitting: bool) -> dict[str, Answer]:
        if self._document.keeps_history:
            leaving = (
                "Leave the file as it was" if self._document.path else "Leave them: start empty next time"
            )
            if self._shown.desk:
                leaving = "Leave the files as they were"
            return {
                "k": Answer("Keep them for later: they are back next time"),
                "l": Answer(leaving, reverts=True),
            }
        reverts = any(tab.buffer is self._in_file for tab in self._unsaved)
        if is_quitting and self._shown.is_for_git:
            # Git would go on with the text as it offered it: a rebase, say, that nobody asked for.
            return {
                "d": Answer("Discard it and stop git: exit with a failing status", None, reverts, True),
                "g": Answer("Discard it, but let git go on with the file as it is", None, reverts),
            }
        aborting = {"a": Answer("Abort: discard it and exit with a failing status", None, reverts, True)}
        return {"d": Answer("Discard it", None, reverts), **(aborting if is_quitting else {})}

    def question(self) -> Question:
        document = self._document
        name = self._shown.file_name if document.path else "The unnamed buffer"
        forks = " and ".join(f"“{tab.buffer.fork}”" for tab in self._unsaved)
        has_rivals = len(self._newest_first) > 1 or self._is_file_newer
        where = f" in {forks}" * has_rivals
        if (desk := self._shown.desk) and document.path:
            paths = desk.book.unsaved()
            more = [counted(len(paths) - _PATHS_SHOWN, "more chapter")] * (len(paths) > _PATHS_SHOWN)
            text = f"There are changes that are not saved in {', '.join(paths[:_PATHS_SHOWN] + more)}."
            text += " Whichever you choose, they stay in the book's history."
        elif document.keeps_history:
            text = f"{name} has changes{where} that are not saved."
            text += " Whichever you choose, they stay in its history."
        else:
            text = f"{name} has text{where} that is not saved, and no history is keeping it."
            text += " A fork that the file does not hold is lost." * has_rivals
        options = {key: answer.wording for key, answer in self.answers.items()} | {"c": "Cancel"}
        aliases = {"y": "s", "n": "l" if document.keeps_history else "d"} if self._yes_no else {}
        first = "s" if "s" in options else "c"
        return Question("Save first?", text, options, first=first, aliases=aliases)
