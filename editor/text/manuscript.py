"""Chapters one after another, as one text."""

from collections.abc import Iterable, Iterator

from editor.text.lines import usual_line_end
from editor.text.paragraphs import ends_with_blank_line


def manuscript(texts: Iterable[str]) -> Iterator[str]:
    """Each text as it is, with line ends added only where two chapters would run into one paragraph."""
    gap = ""
    for text in filter(None, texts):
        yield gap + text
        missing = 0 if ends_with_blank_line(text) else 1 if text[-1] in "\r\n" else 2
        gap = usual_line_end(text) * missing
