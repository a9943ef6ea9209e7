"""The editor and what is docked around it, and which of them show."""

from typing import TYPE_CHECKING

from textual.containers import Horizontal
from textual.widget import Widget

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_TWO_PANELS_FROM_CELLS = 140


class Room:
    def __init__(self, app: "PlaitApp") -> None:
        self._app = app
        # The lists of chapters are there for the first paint.
        self.docked: list[Widget] = [desk.panel.add_class("left") for desk in app.desks if desk.panel]
        self.body = Horizontal(*self.docked, app.editor)
        self.fit_left()

    def dock(self, widget: Widget, side: str) -> None:
        self.docked.append(widget)
        if side == "below":
            self._app.screen.mount(widget, after=self.body)
        else:
            self.body.mount(widget, before=0 if side == "left" else None)
        widget.add_class(side)
        if side == "instead":
            self._fit()
        self.fit_left()

    def undock(self, widget: Widget) -> None:
        if widget in self.docked:
            self.docked.remove(widget)
            widget.display = False
            widget.remove()
        self._fit()

    def fit_left(self) -> None:
        """The left panel is a book's, and shows only beside that. If room is short, a right one wins."""
        has_room = not self._crowding() and not self._at("instead")
        desk = self._app.desk
        for widget in self._at("left"):
            widget.display = has_room and desk is not None and widget is desk.panel

    def clear_for_left(self) -> None:
        for widget in self._crowding():
            self.undock(widget)

    def _fit(self) -> None:
        """Whatever stands instead of the editor hides the panels beside it too."""
        for widget in self._app.editor, *self._at("right"):
            widget.display = not self._at("instead")
        self.fit_left()

    def _at(self, side: str) -> list[Widget]:
        return [widget for widget in self.docked if widget.has_class(side)]

    def _crowding(self) -> list[Widget]:
        right = self._at("right")
        return right if right and self._app.size.width < _TWO_PANELS_FROM_CELLS else []
