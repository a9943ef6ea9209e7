"""Which line ends of LaTeX prose stay. The same rules keep a rewrap from making new ones."""

import re

from editor.markup.formats.latex.vocabulary import BLOCKS, is_running

_FIRST = re.compile(r"\{?\\([A-Za-z@]+|[][\\])|\$\$|[%}]")
_LAST = re.compile(
    r"(?:\\\\\*?(?:\[[^][]*\])?|\\(?:[A-Za-z@]+|[][])|\\(?:begin|end)\{[^{}]*\}(?:\[[^][]*\])?"
    r"|\$\$|[\\{])$"
)
_PIECE = re.compile(r"\\[A-Za-z@]+\*?(?:<[^<>]*>)?|\\.|[^\\]")
_TAIL_CHARS = 40


def opens_block(text: str) -> bool:
    """Whether a line that begins so is never joined to the one above."""
    first = _FIRST.match(text)
    return first is not None and (not first[1] or first[1] in BLOCKS or first[1] in "[]\\")


def closes_block(text: str) -> bool:
    """Whether no line is joined to one that ends so.

    After a command's name TeX drops a space and a line end alike, but converters drop only the space.
    """
    return _LAST.search(text[-_TAIL_CHARS:]) is not None


def leading_command(text: str) -> str | None:
    """The name of what opens `text`, unless it belongs in a sentence. It is "" for a sign."""
    first = _FIRST.match(text)
    return None if first is None or is_running(first[1] or "") else first[1] or ""


def has_bare_text(text: str, *, in_first_word: bool = False) -> bool:
    """Whether anything stands outside the commands and their arguments, before any comment."""
    depth = 0
    for match in _PIECE.finditer(text):
        piece = match[0]
        if piece == "%" or (in_first_word and not depth and piece in " \t"):
            break
        if piece in "[{":
            depth += 1
        elif piece in "]}":
            depth = max(0, depth - 1)
        elif not depth and not piece.isspace() and (piece[0] != "\\" or is_running(piece[1:])):
            return True
    return False


def may_break(before: str, after: str) -> bool:
    if closes_block(before) or opens_block(after):
        return False
    return leading_command(after) is None or has_bare_text(after, in_first_word=True)
