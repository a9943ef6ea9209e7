"""The Open dialog: recent files, then those under the working folder, narrowed by a few letters."""

import os
import re
from collections.abc import Callable, Sequence

from editor.errors import PlaitError
from editor.text.fuzzy import folded, ranked
from editor.ui.kit.dialogs import Item, Picker
from editor.ui.kit.modes import Action
from editor.ui.nearby_files import names_in

_LONGEST_LABEL_CHARS = 58


def _item(path: str, note: str = "") -> Item[str]:
    """A long path loses its start, since its end is what tells files apart."""
    fits = len(path) <= _LONGEST_LABEL_CHARS
    return Item(path, path if fits else "…" + path[1 - _LONGEST_LABEL_CHARS :], note)


class FilePicker(Picker[str]):
    """Calls `open_path` with the path chosen; if that raises a PlaitError, the dialog shows it and stays.

    `notes` has every path on offer, in order. What is typed can always be opened as it stands, and text that
    begins like a path (`/`, `~`, `./`, `../`) lists that folder instead.
    """

    def __init__(self, notes: dict[str, str], open_path: Callable[[str], None], *, hint: str = "") -> None:
        self._offered = [_item(path, note) for path, note in notes.items()]
        super().__init__(
            "Open", self._offered, placeholder="letters of a name, a path, or a new name", hint=hint
        )
        self._folded = [folded(path) for path in notes]
        self._open_path = open_path

    def actions(self) -> Sequence[Action]:
        return [
            Action("tab", "Complete", self._complete, "complete"),
            Action("ctrl+b", "Open this row's folder as a book", self._open_book, "book"),
            *super().actions(),
        ]

    def matching(self, typed: str) -> list[Item[str]]:
        if not typed.strip():
            return self._offered
        if "\0" in typed:  # which no path can hold
            return []
        is_path = re.match(r"/|~|\.\.?(/|$)", typed)
        folder, start = os.path.split(typed)
        items = [] if is_path else [self._offered[index] for index in ranked(typed, self._folded)]
        if not items:
            names = names_in(os.path.expanduser(folder), hidden=start.startswith("."))
            items = [_item(os.path.join(folder, names[at])) for at in ranked(start, list(map(folded, names)))]
        if not start:
            return items
        is_there = os.path.lexists(os.path.expanduser(typed))
        is_folder = os.path.isdir(os.path.expanduser(typed))
        own = next(
            (item for item in items if item.value == typed),
            _item(typed, "a book" if is_folder else "" if is_there else "new file"),
        )
        others = [item for item in items if item is not own]
        # A whole name means that file, even a new one: `ch3.md` is no way to ask for ch13.md.
        is_meant = is_there and (is_path or not os.path.isdir(typed))
        if os.path.splitext(start)[1] and not any(f"/{typed}" in f"/{item.value}" for item in others):
            is_meant = True
        return [own, *others] if is_meant else [*others, own]

    def _complete(self) -> None:
        if self.chosen:
            self._type_over(self.chosen.value)

    def _open_book(self) -> None:
        """The folder that is highlighted, or else the one that has the highlighted file."""
        path = self.chosen.value if self.chosen else self.field.text
        folder = path if os.path.isdir(os.path.expanduser(path)) else os.path.dirname(path)
        self.accept(os.path.normpath(folder))

    def _type_over(self, text: str) -> None:
        self.field.set("")
        self.field.type_text(text)

    def accept(self, value: str) -> None:
        if value.endswith("/"):
            self._type_over(value if value.startswith(("/", "~", ".")) else f"./{value}")
            return
        try:
            self._open_path(value)
        except PlaitError as error:
            self.error = str(error)
        else:
            self.answer(value)
