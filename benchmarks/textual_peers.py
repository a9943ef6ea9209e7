"""Two Textual apps to measure beside: `floor`, which repaints one row a key, and `textarea FILE`."""

import os
import sys

os.environ["TEXTUAL_FPS"] = "240"  # as plait sets it

from rich.segment import Segment
from textual import events
from textual.app import App, ComposeResult
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget


class OneRow(Widget):
    typed = "opening words "

    def render_line(self, y: int) -> Strip:
        return Strip([Segment("" if y else self.typed[-70:], self.rich_style)])


class Floor(App[None]):
    def compose(self) -> ComposeResult:
        self.row = OneRow()
        yield self.row

    def on_key(self, event: events.Key) -> None:
        self.row.typed += event.character or ""
        self.row.refresh(Region(0, 0, self.size.width, 1))


class InTextArea(App[None]):
    def compose(self) -> ComposeResult:
        from textual.widgets import TextArea

        with open(sys.argv[2], encoding="utf-8") as file:
            yield TextArea(file.read())


if __name__ == "__main__":
    (Floor() if sys.argv[1] == "floor" else InTextArea()).run()
