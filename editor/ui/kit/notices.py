"""Messages above the status line."""

from time import monotonic
from typing import NamedTuple

from textual.strip import Strip

from editor.ui.kit.surface import Surface, row, wrap_words

_NOTICE_ROWS = 5
_SEEN_S = 3.0


class _Notice(NamedTuple):
    message: str
    is_warning: bool
    shown_s: float

    @property
    def expiry_s(self) -> float:
        return self.shown_s + (2.5 + len(self.message) / 20) * (3 if self.is_warning else 1)


class Notices(Surface):
    """Each stays long enough to read; a warning stays longer."""

    def __init__(self) -> None:
        super().__init__(height=0)
        self._notices: list[_Notice] = []

    @property
    def messages(self) -> list[str]:
        return [notice.message for notice in self._notices]

    def add(self, message: str, *, warning: bool) -> None:
        # Remarks replace one another, but nothing pushes a warning aside.
        self._notices = [each for each in self._notices if each.is_warning and each.message != message]
        self._notices.append(_Notice(message, warning, monotonic()))
        self.fit()

    def move_on(self) -> None:
        """A command is about to make old news stale. Only a warning too new to have been seen stays."""
        if self._notices:
            seen_s = monotonic() - _SEEN_S
            self._notices = [each for each in self._notices if each.is_warning and each.shown_s > seen_s]
            self.fit()

    def clear(self) -> None:
        self._notices = []
        self.fit()

    def fit(self) -> None:
        """Drop what has had its time, and take as many rows as the rest needs."""
        self._notices = [notice for notice in self._notices if notice.expiry_s > monotonic()]
        height = len(self._lines(self.app.size.width)) if self._notices else 0
        if self.styles.height is None or height != self.styles.height.value:
            self.styles.height = height
        self.repaint()

    def _lines(self, width: int) -> list[tuple[str, bool]]:
        lines = [
            (line, warning)
            for message, warning, _ in self._notices
            for line in wrap_words(message, width - 2)
        ]
        return lines[-_NOTICE_ROWS:]

    def draw(self, width: int, height: int) -> list[Strip]:
        palette = self.palette
        return [
            row(width, palette.notice, [(f" {line}", palette.warning if warning else None)])
            for line, warning in self._lines(width)
        ]

    def click(self, x: int, y: int, count: int, shift: bool) -> None:
        self.clear()
