"""A paragraph is a run of non-blank lines with the blank lines after it.

A blank line holds only spaces and tabs. Blank lines that open a text go with its first paragraph.
Stored histories depend on this rule (see `store/chunks.py`), so changing it changes the format.
"""

import re

from editor.text.lines import split_lines

BLANK = " \t\r\n"

GAP_PATTERN = r"(?:\r\n|\n|\r(?!\n))(?:[ \t]*(?:\r\n|\n|\r(?!\n)))+"
"""A line end and the blank lines after it."""
LF_GAP_PATTERN = r"\n[ \t]*\n(?:[ \t]*\n)*"
"""The same for text without CR. Its literal first character makes the search several times faster."""

_GAP = re.compile(GAP_PATTERN)
_LF_GAP = re.compile(LF_GAP_PATTERN)


def split_paragraphs(text: str) -> list[str]:
    """The paragraphs, which joined give the text exactly. O(length)."""
    gaps = _GAP if "\r" in text else _LF_GAP
    paragraphs = []
    start = 0
    for gap in gaps.finditer(text, len(text) - len(text.lstrip(BLANK)), len(text.rstrip(BLANK))):
        paragraphs.append(text[start : gap.end()])
        start = gap.end()
    if text:
        paragraphs.append(text[start:])
    return paragraphs


def opens_with_blank_line(text: str) -> bool:
    return text.lstrip(" \t")[:1] in ("", "\r", "\n")


def ends_with_blank_line(text: str) -> bool:
    """Whether a non-blank line put after `text` would begin a new paragraph."""
    if text.endswith("\r\n"):
        text = text[:-2]
    elif text.endswith(("\n", "\r")):
        text = text[:-1]
    else:
        return False
    return text.rstrip(" \t").endswith(("\n", "\r"))


def split_spacing(paragraph: str) -> tuple[str, str]:
    """The paragraph up to the end of its last non-blank line, and the line ends and blank lines after."""
    words = paragraph.rstrip(BLANK)
    length = len(words) + len(split_lines(paragraph[len(words) :])[0][0])
    return paragraph[:length], paragraph[length:]
