"""The two halves of the splice screen: each a text under a heading."""

from collections.abc import Callable
from typing import Any

from textual.containers import Vertical
from textual.strip import Strip

from editor.markup.markup import Markup
from editor.text.lines import Position
from editor.types import Text
from editor.ui.kit.surface import Surface, row
from editor.ui.view.text_view import TextView


class _Heading(Surface):
    def __init__(self) -> None:
        super().__init__(height=1)
        self.title = self.note = ""

    def draw(self, width: int, height: int) -> list[Strip]:
        palette = self.palette
        return [
            row(width, palette.notice, [(f"  {self.title}  ", palette.title), (self.note, palette.accent)])
        ]


class _PickedView(TextView):
    def __init__(
        self, text: Text, markup: Markup[Any], on_point: Callable[[Position, int, bool], None]
    ) -> None:
        super().__init__(text, markup)
        self._on_point = on_point

    def pick(self, position: Position, count: int, shift: bool) -> None:
        self._on_point(position, count, shift)

    def drag_to(self, position: Position) -> None:
        self._on_point(position, 1, True)


class Pane(Vertical):
    """`on_point` hears of clicks and drags: the position, the count of clicks, and whether to extend."""

    def __init__(
        self, text: Text, markup: Markup[Any], on_point: Callable[[Position, int, bool], None]
    ) -> None:
        self.heading, self.view = _Heading(), _PickedView(text, markup, on_point)
        super().__init__(self.heading, self.view)

    def reveal(self, first_line: int, stop_line: int) -> None:
        """Scroll to these lines unless they show already; if they are too many, to their start."""
        viewport = self.view.viewport
        last = viewport.clamp((stop_line, 0))
        if not self.view.outer_size.area or None in (viewport.row_of((first_line, 0)), viewport.row_of(last)):
            self.scroll_near((first_line, 0))

    def scroll_near(self, position: Position) -> None:
        self.view.scroll_to_line(*position, height_share=0.25)
