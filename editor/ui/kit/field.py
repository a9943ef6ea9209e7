"""One line of input, for dialogs, the find bar and any filter."""

from collections.abc import Callable

from textual.strip import Strip

from editor.text.cells import cell_count
from editor.text.graphemes import cluster_start, next_boundary, previous_boundary
from editor.text.visible import visible
from editor.text.words import next_word_end, previous_word_start
from editor.ui.kit.modes import Action, Outcome
from editor.ui.kit.surface import CARET, Tinted, cells, row
from editor.ui.kit.theme import Palette
from editor.ui.terminal.clipboard import clipboard


class Field:
    """A mode adds `actions()` to its own, passes on `type_text`, and draws it with `draw`.

    The opening `text` starts selected, so that typing replaces it. `on_change` follows each edit.
    """

    def __init__(
        self, text: str = "", on_change: Callable[[], Outcome] = lambda: None, *, placeholder: str = ""
    ) -> None:
        self.text, self.column, self.selected = text, len(text), bool(text)
        self._on_change, self._placeholder = on_change, placeholder

    def set(self, text: str) -> None:
        """Replace the text without calling `on_change`."""
        self.text, self.column, self.selected = text, len(text), False

    def actions(self) -> list[Action]:
        def move(target: Callable[[str, int], int]) -> None:
            self.column, self.selected = target(self.text, self.column), False

        def delete(target: Callable[[str, int], int]) -> Outcome:
            return self._replace(*sorted((self.column, target(self.text, self.column))), text="")

        def select_all() -> None:
            self.selected = bool(self.text)

        # Untitled, so that help does not list what every text field does.
        return [
            Action("left", "", lambda: move(previous_boundary)),
            Action("right", "", lambda: move(next_boundary)),
            Action("ctrl+left alt+left", "", lambda: move(previous_word_start)),
            Action("ctrl+right alt+right", "", lambda: move(next_word_end)),
            Action("home", "", lambda: move(lambda text, column: 0)),
            Action("end", "", lambda: move(lambda text, column: len(text))),
            Action("backspace shift+backspace", "", lambda: delete(previous_boundary)),
            Action("delete", "", lambda: delete(next_boundary)),
            Action("ctrl+w ctrl+backspace alt+backspace", "", lambda: delete(previous_word_start)),
            Action("ctrl+u", "", lambda: delete(lambda text, column: 0)),
            Action("ctrl+a", "", select_all),
            Action("ctrl+v", "", lambda: self.type_text(clipboard.read())),
        ]

    def type_text(self, text: str) -> Outcome:
        one_line = text.strip("\r\n").replace("\r\n", " ").replace("\r", " ").replace("\n", " ")
        return self._replace(self.column, self.column, text=one_line)

    def _replace(self, *columns: int, text: str) -> Outcome:
        start, stop = (0, len(self.text)) if self.selected else columns
        self.text, self.column, self.selected = (
            self.text[:start] + text + self.text[stop:],
            start + len(text),
            False,
        )
        return self._on_change()

    def draw(self, width: int, palette: Palette, *, focused: bool = True) -> Strip:
        text, after = self.text, next_boundary(self.text, self.column)
        start = cluster_start(text, self.column - width)
        while start < self.column and cell_count(visible(text[start : self.column])) > width - 3:
            start = next_boundary(text, start)
        tint = palette.roles["selection"] if self.selected and focused else None
        before: list[Tinted] = [(" ", None), (text[start : self.column], tint)]
        rest: list[Tinted] = [
            (text[self.column : after] or " ", palette.roles["cursor"] if focused else None),
            (text[after:], tint) if text else (self._placeholder, palette.faint),
        ]
        used = min(cells(before), width)
        caret = [CARET] if focused and used < width else []
        return Strip(
            [*row(used, palette.field, before), *caret, *row(width - used, palette.field, rest)], width
        )
