"""Keeping a frame's cells where plait put them, whatever the terminal makes of a cluster's width."""

import re

from editor.text.cells import cell_count, is_undisputed, measured

_PIECE = re.compile(r"\x1b\[\d+;(\d+)H|(\x1b\[[\d;]*m|\n)|([^\x1b\n]+)")


def pinned(frame: str) -> str:
    """A frame of moves, colours and text, with every cluster of disputed width held to its cells.

    They are blanked first, and the column is named afterwards, so a terminal that draws the cluster narrower
    leaves nothing old beside it and moves nothing after it.
    """
    if is_undisputed(frame.replace("\x1b", "").replace("\n", "")):
        return frame
    x = 0

    def pin(piece: re.Match[str]) -> str:
        nonlocal x
        column, _, text = piece.groups()
        if column:
            x = int(column) - 1
        if not text:
            return piece[0]
        if is_undisputed(text):
            x += cell_count(text)
            return text
        parts = []
        for cluster, cells in measured(text):
            if is_undisputed(cluster):
                parts.append(cluster)
            elif cells:
                parts.append(f"{' ' * cells}\x1b[{x + 1}G{cluster}\x1b[{x + cells + 1}G")
            x += cells
        return "".join(parts)

    return _PIECE.sub(pin, frame)
