"""Small dialogs, for `answer = await app.ask(dialog)`. Esc answers None. All text is shown literally."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from textual.strip import Strip

from editor.errors import PlaitError
from editor.ui.kit.field import Field
from editor.ui.kit.modes import Action, Mode, Outcome
from editor.ui.kit.surface import row, wrap_words
from editor.ui.kit.theme import Palette

Value = TypeVar("Value")


class Dialog(Mode, Generic[Value]):
    """A mode drawn in a framed box. Subclasses write `height_rows` and `draw`, and call `answer` once."""

    width_cells = 64
    answer: Callable[[Value | None], None]
    """Closes the dialog. `app.ask` sets it."""

    def __init__(self, title: str) -> None:
        self.mode_title = title

    def height_rows(self, width: int) -> int:
        raise NotImplementedError

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        raise NotImplementedError

    def actions(self) -> Sequence[Action]:
        return [Action("escape ctrl+c ctrl+q", "Cancel", self.leave, "cancel")]

    def allows(self, command_id: str) -> bool:
        return False

    def leave(self) -> None:
        self.answer(None)

    def click_row(self, y: int) -> None:
        """A click in row `y` of the box."""

    def step(self, rows: int) -> None:
        """An arrow key or the wheel."""


class Prompt(Dialog[str]):
    """Asks for a line of text.

    `check` sees the text on Enter; if it raises a PlaitError, that is shown and the prompt stays.
    `complete` turns the text into (a longer text, a hint) on Tab.
    """

    def __init__(
        self,
        title: str,
        text: str = "",
        *,
        hint: str = "",
        check: Callable[[str], object] = lambda text: None,
        complete: Callable[[str], tuple[str, str]] | None = None,
    ) -> None:
        super().__init__(title)
        self.field = Field(text, self._forget_error)
        self._hint, self._check, self._complete, self._error = hint, check, complete, ""

    def actions(self) -> Sequence[Action]:
        completing = [Action("tab", "Complete", self._tab, "complete")] if self._complete else []
        return [
            Action("enter ctrl+j", "Accept", self._accept, "accept"),
            *completing,
            *super().actions(),
            *self.field.actions(),
        ]

    def type_text(self, text: str) -> Outcome:
        return self.field.type_text(text)

    def _forget_error(self) -> None:
        self._error = ""

    def _tab(self) -> None:
        if self._complete:
            text, self._hint = self._complete(self.field.text)
            self.field.set(text)
            self._error = ""

    def _accept(self) -> None:
        try:
            self._check(self.field.text)
        except PlaitError as error:
            self._error = str(error)
        else:
            self.answer(self.field.text)

    def _note(self, width: int) -> list[str]:
        note = self._error or self._hint
        return wrap_words(note, width) if note else []

    def height_rows(self, width: int) -> int:
        return 1 + len(self._note(width))

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        tint = palette.bad if self._error else palette.faint
        return [
            self.field.draw(width, palette),
            *(row(width, palette.dialog, [(line, tint)]) for line in self._note(width)),
        ]


class Question(Dialog[str]):
    """Asks a question. `options` maps a letter to its answer's wording; the letter chosen is returned.

    Enter takes the highlighted answer, which starts as `first`, or else the top one. `aliases` are
    further letters, not shown, for some of the answers.
    """

    def __init__(
        self,
        title: str,
        question: str,
        options: dict[str, str],
        *,
        first: str = "",
        aliases: dict[str, str] | None = None,
    ) -> None:
        super().__init__(title)
        self._keys = {key: key for key in options} | (aliases or {})
        self._question, self._options, self._index, self._first_y = question, options, 0, 0
        if first:
            self._index = list(options).index(first)

    def actions(self) -> Sequence[Action]:
        letters = list(self._options)
        return [
            Action("enter ctrl+j", "Choose", lambda: self.answer(letters[self._index]), "choose"),
            Action("up left shift+tab", "Previous", lambda: self.step(-1)),
            Action("down right tab", "Next", lambda: self.step(1)),
            *(
                Action(f"{key} {key.upper()}", self._options[letter], partial(self.answer, letter))
                for key, letter in self._keys.items()
                if letter in self._options
            ),
            *super().actions(),
        ]

    def step(self, rows: int) -> None:
        self._index = (self._index + (1 if rows > 0 else -1)) % len(self._options)

    def click_row(self, y: int) -> None:
        if 0 <= y - self._first_y < len(self._options):
            self.answer(list(self._options)[y - self._first_y])

    def height_rows(self, width: int) -> int:
        return len(wrap_words(self._question, width)) + 1 + len(self._options)

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        lines = [*wrap_words(self._question, width), ""][: max(0, height - len(self._options))]
        self._first_y = len(lines)
        return [row(width, palette.dialog, [(line, None)]) for line in lines] + [
            row(
                width,
                palette.chosen if index == self._index else palette.dialog,
                [(f" {key}  ", palette.key), (wording, None)],
            )
            for index, (key, wording) in enumerate(self._options.items())
        ]


class Item(NamedTuple, Generic[Value]):
    """A row of a `Picker`: what choosing it answers, its words, and a fainter note set flush right."""

    value: Value
    label: str
    note: str = ""


class Picker(Dialog[Value]):
    """A list that narrows to the rows holding every word typed.

    `other` may turn what was typed into one more item, for answers that the list does not hold. A
    subclass may change what is `matching`, and what it is to `accept` a value.
    """

    width_cells = 70
    most_rows = 14

    def __init__(
        self,
        title: str,
        items: Sequence[Item[Value]],
        *,
        index: int = 0,
        text: str = "",
        other: Callable[[str], Item[Value] | None] = lambda text: None,
        placeholder: str = "type to narrow the list",
        hint: str = "",
    ) -> None:
        super().__init__(title)
        self.field = Field("", self._filter, placeholder=placeholder)
        self._hint, self.error, self._room = hint, "", self.most_rows
        self._items, self._other = items, other
        self.shown = list(items)
        self._index, self._first = index, max(0, index - self.most_rows // 2)
        if text:
            self.field.type_text(text)

    def actions(self) -> Sequence[Action]:
        return [
            Action("enter ctrl+j", "Choose", lambda: self._choose(self._index), "choose"),
            Action("up shift+tab", "Previous", lambda: self.step(-1), "previous"),
            Action("down tab", "Next", lambda: self.step(1), "next"),
            Action("pageup", "Previous page", lambda: self.step(-self.most_rows)),
            Action("pagedown", "Next page", lambda: self.step(self.most_rows)),
            *super().actions(),
            *self.field.actions(),
        ]

    def type_text(self, text: str) -> Outcome:
        return self.field.type_text(text)

    def step(self, rows: int) -> None:
        self._index = max(0, min(self._index + rows, len(self.shown) - 1))

    def click_row(self, y: int) -> None:
        if 0 < y <= self._room:
            self._choose(self._first + y - 1)

    @property
    def chosen(self) -> Item[Value] | None:
        return self.shown[self._index] if self._index < len(self.shown) else None

    def accept(self, value: Value) -> None:
        self.answer(value)

    def _choose(self, index: int) -> None:
        if index < len(self.shown):
            self.accept(self.shown[index].value)

    def _filter(self) -> None:
        self.shown, self.error = self.matching(self.field.text), ""
        self._index = self._first = 0

    def matching(self, typed: str) -> list[Item[Value]]:
        wanted = typed.casefold().strip()
        shown = list(self._items)
        for word in wanted.split():
            shown = [item for item in shown if word in f"{item.label} {item.note}".casefold()]

        def rank(item: Item[Value]) -> tuple[bool, bool, bool]:
            label = item.label.casefold().strip()
            return label != wanted, not label.startswith(wanted), wanted not in label

        other = self._other(typed.strip()) if wanted else None
        return (sorted(shown, key=rank) if wanted else shown) + ([other] if other else [])

    def _note(self, width: int) -> list[str]:
        note = self.error or self._hint
        return wrap_words(note, width - 1) if note else []

    def height_rows(self, width: int) -> int:
        return 1 + max(1, min(len(self.shown), self.most_rows)) + len(self._note(width))

    def draw(self, width: int, height: int, palette: Palette) -> list[Strip]:
        room = self._room = max(1, height - 1 - len(self._note(width)))
        self._first = max(0, min(self._first, self._index, len(self.shown) - room), self._index - room + 1)
        rows = [self.field.draw(width, palette)]
        for index, item in enumerate(self.shown[self._first : self._first + room], self._first):
            chosen = index == self._index
            note = [(f"  {item.note} ", None if chosen else palette.faint)] if item.note else []
            rows.append(
                row(width, palette.chosen if chosen else palette.dialog, [(f" {item.label}", None)], note)
            )
        tint = palette.bad if self.error else palette.faint
        lines = ["Nothing matches."] * (not self.shown) + self._note(width)
        return rows + [row(width, palette.dialog, [(f" {line}", tint)]) for line in lines]
