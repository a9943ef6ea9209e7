"""How wide text is on a terminal: the one rule for the screen, for rewrapping and for the command line.

Some terminals measure a cluster whole, and others add up its characters: 👍🏽 is 2 cells or 4.
A cluster is given the most that either kind takes, so that it has room in all.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

from editor.text.graphemes import PLAIN, clusters, is_plain

# Everyday Chinese, Japanese and Korean, which is two cells a character in every terminal.
_WIDE = "\u3001-\u3029\u3041-\u3096\u30a1-\u30ff\u4e00-\u9fa5\uac00-\ud7a3\uff01-\uff60"


@cache
def _disputed() -> re.Pattern[str]:
    return re.compile(f"[^{PLAIN}{_WIDE}]")


def is_undisputed(text: str) -> bool:
    """Whether all terminals are known to agree on its width. False for anything unusual."""
    return is_plain(text, 0, len(text)) or not _disputed().search(text)


def cell_count(text: str) -> int:
    """A control character counts one cell, as its placeholder does; expand tabs first."""
    if text.isascii() or is_plain(text, 0, len(text)):
        return len(text)
    return sum(cells for _, cells in measured(text))


def measured(text: str) -> Iterator[tuple[str, int]]:
    """Each cluster, with its cells."""
    pieces = text if is_undisputed(text) else (cluster for _, cluster in clusters(text, 0, len(text)))
    return ((cluster, cluster_cells(cluster)) for cluster in pieces)


def fitting(text: str, most_cells: int) -> str:
    """As many whole clusters from the start of `text` as fit."""
    length = 0
    for cluster, cells in measured(text):
        most_cells -= cells
        if most_cells < 0:
            break
        length += len(cluster)
    return text[:length]


@lru_cache(maxsize=8192)
def cluster_cells(cluster: str) -> int:
    if cluster.isascii() or is_plain(cluster, 0, len(cluster)):
        return len(cluster)
    if is_undisputed(cluster):
        return 2
    from wcwidth import wcswidth

    return max(wcswidth(cluster), sum(map(_character_cells, cluster)))


def _character_cells(character: str) -> int:
    """As the C library has it, which tmux and xterm follow."""
    from wcwidth import wcwidth

    if "\U0001f1e6" <= character <= "\U0001f1ff":  # half a flag
        return 1
    cells = abs(wcwidth(character))
    if not cells and unicodedata.category(character) in ("Mc", "Lm", "Sk"):
        return 2 if unicodedata.east_asian_width(character) == "W" else 1
    return cells
