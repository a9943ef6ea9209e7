"""Turning one wrapped row and the marks on it into styled cells."""

from itertools import pairwise

from rich.segment import Segment
from rich.style import Style

from editor.markup.scanned_text import Highlight
from editor.text.graphemes import is_plain
from editor.ui.kit.theme import Palette
from editor.ui.view.wrapping import WrappedLine


def paint(
    line: WrappedLine, start: int, stop: int, spans: tuple[Highlight, ...], ground: Style, palette: Palette
) -> list[Segment]:
    """The segments of columns start..stop. `spans` count from `start`; later ones lie on top."""

    def style_at(offset: int, style: Style) -> Style:
        for first, end, role in spans:
            if first <= offset < end:
                style += palette.roles[role]
        return style

    text, length = line.text, stop - start
    segments: list[Segment] = []
    if is_plain(text, start, stop):
        cuts = sorted({0, length, *(min(edge, length) for span in spans for edge in span[:2])})
        segments = [Segment(text[start + a : start + b], style_at(a, ground)) for a, b in pairwise(cuts)]
    else:
        for column, shown, _ in line.glyphs(start, stop):
            stands_in = shown[0] != text[column] and text[column] != "\t"
            style = style_at(column - start, ground + palette.roles["control"] if stands_in else ground)
            if segments and segments[-1].style == style:
                shown = segments.pop().text + shown
            segments.append(Segment(shown, style))
    if stop == len(text):
        segments.append(Segment(" ", style_at(length, ground)))
        for first, _, role in spans:
            if role == "guide" and first > length:  # It alone may stand in the empty cells beyond the end.
                segments += (
                    Segment(" " * (first - length - 1), ground),
                    Segment(" ", ground + palette.roles[role]),
                )
    return segments
