"""Turn a capture of a real terminal into a picture.

    tmux capture-pane -p -e -N | python scripts/screenshot.py picture.svg

A name that ends in .png needs rsvg-convert. Every character is placed in its own cell, so the picture
shows what the terminal held whatever the font.
"""

import argparse
import subprocess
import sys
from html import escape
from pathlib import Path

from rich.ansi import AnsiDecoder
from rich.cells import cell_len, split_graphemes
from rich.color import Color
from rich.console import Console
from rich.style import Style

CELL_WIDTH, CELL_HEIGHT, FONT_SIZE, BASELINE, MARGIN = 9, 19, 15, 14.5, 10
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"
# In a font these leave gaps between rows, so they are shapes: (x, y, width, height) in shares of a cell.
SHAPES = {"▐": (0.5, 0, 0.5, 1), "▌": (0, 0, 0.5, 1), "█": (0, 0, 1, 1), "│": (0.44, 0, 0.12, 1)}


def colour(chosen: Color | None, default: str) -> str:
    return default if chosen is None or chosen.is_default else chosen.get_truecolor().hex


def rectangle(x: float, y: float, width: float, height: float, fill: str) -> str:
    return (
        f'<rect x="{x * CELL_WIDTH:g}" y="{y * CELL_HEIGHT:g}" width="{width * CELL_WIDTH:g}" '
        f'height="{height * CELL_HEIGHT:g}" fill="{fill}" shape-rendering="crispEdges"/>'
    )


def letters(text: str, x: int, y: int, style: Style, ink: str) -> str:
    shapes, glyphs = [], []
    for start, stop, width in split_graphemes(text)[0]:
        glyph = text[start:stop]
        if glyph in SHAPES:
            left, top, *size = SHAPES[glyph]
            shapes.append(rectangle(x + left, y + top, *size, ink))
        elif glyph != " ":
            glyphs.append(f'<tspan x="{x * CELL_WIDTH}">{escape(glyph)}</tspan>')
        x += width
    looks = ' font-weight="bold"' * bool(style.bold) + ' font-style="italic"' * bool(style.italic)
    if glyphs:
        shapes.append(f'<text y="{y * CELL_HEIGHT + BASELINE}" fill="{ink}"{looks}>{"".join(glyphs)}</text>')
    return "".join(shapes)


def to_svg(capture: str, default_ink: str, default_paper: str) -> str:
    console = Console()
    lines = list(AnsiDecoder().decode(capture.removesuffix("\n")))
    grounds, marks = [], []
    for y, line in enumerate(lines):
        x = 0
        for text, style, _ in line.render(console):
            style, width = style or Style(), cell_len(text)
            ink, paper = colour(style.color, default_ink), colour(style.bgcolor, default_paper)
            if style.reverse:
                ink, paper = paper, ink
            if paper != default_paper:
                grounds.append(rectangle(x, y, width, 1, paper))
            marks.append(letters(text, x, y, style, ink))
            marks += [
                rectangle(x, y + at, width, 0.05, ink)
                for at, on in ((0.88, style.underline), (0.52, style.strike))
                if on
            ]
            x += width
    width = max(line.cell_len for line in lines) * CELL_WIDTH + 2 * MARGIN
    height = len(lines) * CELL_HEIGHT + 2 * MARGIN
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"',
            f'viewBox="0 0 {width} {height}">',
            f'<rect width="100%" height="100%" rx="6" fill="{default_paper}"/>',
            f'<g transform="translate({MARGIN} {MARGIN})" font-family="{FONTS}" font-size="{FONT_SIZE}">',
            *grounds,
            *filter(None, marks),
            "</g></svg>\n",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("picture", type=Path, help="the .svg or .png to write")
    parser.add_argument("--light", action="store_true", help="the terminal's own colours are dark on light")
    options = parser.parse_args()
    capture = sys.stdin.read()
    if not capture.strip():
        parser.error("no capture came on standard input")
    svg = to_svg(capture, *(("#2e2c29", "#fbf9f4") if options.light else ("#d8d4ca", "#1c1c1e")))
    if options.picture.suffix == ".png":
        subprocess.run(["rsvg-convert", "-o", options.picture], input=svg.encode(), check=True)
    else:
        options.picture.write_text(svg, encoding="utf-8")


if __name__ == "__main__":
    main()
