"""Taking one string out of a text, a name or a note."""

import re
from typing import Any

from editor.text.lines import split_lines

_ANY_LINE_END = r"(?:\r\n|\n|\r)"


class Eraser:
    """A line end in the string stands for any line end."""

    def __init__(self, unwanted: str) -> None:
        lines = split_lines(unwanted)[0]
        self._pattern = re.compile(_ANY_LINE_END.join(map(re.escape, lines)))
        self.reach_chars = sum(map(len, lines)) + 2 * (len(lines) - 1)
        """The length of the longest match."""

    def finds(self, text: str) -> bool:
        return self._pattern.search(text) is not None

    def erase(self, text: str) -> str:
        """Again and again, since removing one occurrence can close up another around it."""
        removed = 1
        while removed:
            text, removed = self._pattern.subn("", text)
        return text

    def erase_in_json(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self.erase(key): self.erase_in_json(each) for key, each in value.items()}
        if isinstance(value, list):
            return [self.erase_in_json(each) for each in value]
        return self.erase(value) if isinstance(value, str) else value
