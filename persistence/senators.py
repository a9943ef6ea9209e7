"""Which vertices become senators.

A senator's neighbours each get a vertex that links straight to it, so no descent passes one.
Those vertices may be senators in turn. Electing by depth alone would let one version hold a long
cascade ready, to be paid for again by every fork of it. A fresh draw cannot be held ready.
"""

from collections.abc import Callable

# Vertices from one senator to the next, on average, for each link that the senator must renew.
# A new vertex so causes a quarter of another, and a cascade dies out at once.
SPACING_PER_LINK = 4
# Bad luck ends at this multiple of the average, which bounds a descent in the worst case.
PATIENCE = 4


def longest_gap(degree: int) -> int:
    """How far below a senator a vertex with so many links can be."""
    return PATIENCE * SPACING_PER_LINK * degree


def is_elected(gap: int, degree: int, draw: Callable[[], float]) -> bool:
    """Whether a new vertex, `gap` below a senator and with `degree` links, becomes one."""
    return draw() * SPACING_PER_LINK * degree < 1 or gap > longest_gap(degree)
