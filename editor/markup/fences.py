"""Which lines stand inside a code fence or a verbatim environment, where markup means nothing."""

import re

from editor.text.lines import LineReader

LOOK_BACK_LINES = 2000
"""In a longer text, reading starts this far above the line asked about, as if no fence were open there."""

_SIGN_WITHIN_CHARS = 200
_SIGNS = re.compile(r"```|~~~|\\begin|\\end")
_FENCE = re.compile(r"[ \t]*(?:(?:[-+*]|\d+[.)]) +)?(`{3,}(?!.*`)|~{3,})(.*)")
_VERBATIM = re.compile(r"\s*\\begin(\{(?:[vV]erbatim|lstlisting|minted|alltt)\*?\})")


class Fences:
    """Reads only as far as it is asked to, and remembers that."""

    def __init__(self) -> None:
        self._first_line = 0
        self._closers = [""]
        """For each line from the first, what would end the fence that is open as the line begins."""

    def holds(self, text: LineReader, index: int, syntax: str) -> bool:
        """Whether a line is within a fence, and is neither of its ends."""
        if not 0 <= index - self._first_line < len(self._closers) + LOOK_BACK_LINES:
            self._first_line, self._closers = max(0, index - LOOK_BACK_LINES), [""]
        closers, offset = self._closers, index - self._first_line
        if (unread := offset + 2 - len(closers)) > 0:
            start = self._first_line + len(closers) - 1
            for line in text.lines(start, start + unread):
                closers.append(_closer_after(line, closers[-1], syntax) if _may_matter(line) else closers[-1])
        return bool(closers[offset] and closers[offset + 1])

    def edited(self, index: int, *wordings: str) -> None:
        """One line has changed within itself, between these wordings."""
        if any(map(_may_matter, wordings)):
            self.forget_from(index)

    def forget_from(self, index: int) -> None:
        del self._closers[max(0, index - self._first_line) + 1 :]
        self._first_line = min(self._first_line, index)


def _may_matter(line: str) -> bool:
    """Looks only at the start of a line, so that typing in a huge one stays quick."""
    return _SIGNS.search(line, 0, _SIGN_WITHIN_CHARS) is not None


def _closer_after(line: str, closer: str, syntax: str) -> str:
    if syntax == "latex":
        if not closer and (opening := _VERBATIM.match(line)):
            closer = "\\end" + opening[1]
        return "" if closer in line else closer
    fence = _FENCE.match(line)
    if not fence or not closer:
        return fence[1] if fence else closer
    return "" if fence[1].startswith(closer) and not fence[2].strip() else closer
