"""The framed box in which dialogs appear."""

from typing import TYPE_CHECKING, Any

from textual.strip import Strip

from editor.ui.kit.modes import Outcome
from editor.ui.kit.surface import Surface, cells, row

if TYPE_CHECKING:
    from editor.ui.kit.dialogs import Dialog

_FRAME_CELLS = 2


class Overlay(Surface):
    """Shows the topmost dialog. It is always mounted, so a dialog opens between one key and the next.

    It blanks its rows from edge to edge, or the ends of lines would stand beside the box as stray letters.
    """

    def __init__(self) -> None:
        super().__init__(width=0, height=0)
        self.styles.layer = "dialogs"
        self.styles.position = "absolute"
        self.display = False
        self.dialog: Dialog[Any] | None = None
        self._box = (0, 0, 0, 0)

    def fit(self) -> None:
        """Take the dialog's size, in the upper middle of the screen."""
        self.display = self.dialog is not None
        if self.dialog is None:
            return
        screen_width, screen_height = self.app.size
        width = self._frame_cells(screen_width)
        room = max(1, screen_height - 2)
        height = min(room, self.dialog.height_rows(width - 2 * _FRAME_CELLS) + 2)
        box = (0, min((room - height + 1) // 2, room // 6), screen_width, height)
        if box != self._box:
            self._box = box
            self.styles.offset, self.styles.width, self.styles.height = box[:2], screen_width, height

    def _frame_cells(self, width: int) -> int:
        return min(width, self.dialog.width_cells + 2 * _FRAME_CELLS) if self.dialog else 0

    def draw(self, width: int, height: int) -> list[Strip]:
        palette, inner = self.palette, self._frame_cells(width) - 2 * _FRAME_CELLS
        if self.dialog is None or inner < 4 or height < 3:
            return []
        ground, frame = palette.dialog, palette.faint
        body = self.dialog.draw(inner, height - 2, palette)[: height - 2]
        body += [row(inner, ground)] * (height - 2 - len(body))
        title = [(f" {self.dialog.mode_title} ", palette.title)]
        heading = row(inner, ground, [*title, ("─" * (inner - cells(title)), frame)])

        def framed(left: str, middle: Strip, right: str) -> Strip:
            box = [row(2, ground, [(left, frame)]), middle, row(2, ground, [(right, frame)])]
            spare = width - self._frame_cells(width)
            return Strip.join([row(spare // 2, palette.text), *box, row(spare - spare // 2, palette.text)])

        return [
            framed("╭─", heading, "─╮"),
            *(framed("│ ", strip, " │") for strip in body),
            framed("╰─", row(inner, ground, [("─" * inner, frame)]), "─╯"),
        ]

    def click(self, x: int, y: int, count: int, shift: bool) -> Outcome:
        width = self.outer_size.width
        left = (width - self._frame_cells(width)) // 2
        if self.dialog and not left <= x < left + self._frame_cells(width):
            self.dialog.leave()
        elif self.dialog and 0 < y < self.outer_size.height - 1:
            self.dialog.click_row(y - 1)
        return None

    def wheel(self, rows: int) -> None:
        if self.dialog:
            self.dialog.step(rows)
