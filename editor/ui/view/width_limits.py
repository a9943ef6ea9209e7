"""Showing how wide a format asks a line to be, as git does of a commit message."""

from editor.markup.scanned_text import LONGEST_STYLED_LINE, Highlight
from editor.text.cells import cell_count, fitting
from editor.ui.view.viewport import Viewport


def width_limits(viewport: Viewport, index: int, text: str, start: int, stop: int) -> list[Highlight]:
    """A decoration: all that runs over the limit, or else a guide in the first cell beyond it."""
    most_cells = viewport.markup.has_width_limits and viewport.scanned.line(index).most_cells
    if not most_cells:
        return []
    spare_cells = most_cells - cell_count(text[:LONGEST_STYLED_LINE].expandtabs(viewport.tab_size))
    if spare_cells < 0:
        return [(len(fitting(text[:LONGEST_STYLED_LINE], most_cells)), len(text), "too-long")]
    return [(len(text) + spare_cells, len(text) + spare_cells + 1, "guide")]
