"""Where one undo step ends and the next begins while someone types."""

from editor.text.lines import Position

PAUSE_S = 2.0
LONG_PHRASE_CHARS = 60
_CLOSERS = "\"'’”)]}»*_"
_STOPS = ".,;:!?…—"
_WIDE_STOPS = "。、，；：！？"


class UndoStep:
    """The keystrokes since the last undo step ended."""

    __slots__ = ("_caret", "_length_chars", "_time_s")

    def __init__(self) -> None:
        self._caret: Position | None = None
        self._length_chars = 0
        self._time_s = 0.0

    def is_broken_by(self, start: Position, end: Position, now_s: float) -> bool:
        """A jump, a pause, or typing over a selection."""
        is_one_character = start[0] != end[0] or end[1] - start[1] <= 1
        return self._caret not in (start, end) or now_s - self._time_s > PAUSE_S or not is_one_character

    def ends_with(self, text: str, line_before: str, caret: Position, now_s: float) -> bool:
        """Take in a keystroke, given the end of the line before it, and say whether it closes the phrase."""
        self._caret, self._time_s = caret, now_s
        self._length_chars += max(1, len(text))
        if not text or not text[-1].isspace():
            return bool(text) and text[-1] in _WIDE_STOPS
        if "\n" in text or "\r" in text:
            return bool(line_before.strip())
        return self._length_chars >= LONG_PHRASE_CHARS or line_before.rstrip(_CLOSERS).endswith(tuple(_STOPS))
