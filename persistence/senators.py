"""Senators, which keep descents short: the paper's fractional cascading.

A senator's neighbours each get a vertex that links straight to it, so no descent passes one.
Those vertices may be senators in turn. Any rule by depth lets one version hold a long cascade ready,
to be paid for again by every fork of it. So senators are drawn by lot, which has no memory.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from persistence.fingers import Node, follow

if TYPE_CHECKING:
    from persistence.draft import Draft

# Vertices from one senator to the next, on average, for each link that the senator must renew.
# A new vertex so causes a quarter of another, and a cascade dies out at once.
SPACING_PER_LINK = 4


def elect_senators(draft: Draft) -> list[Node]:
    """Draw lots among the draft's touched nodes, touch each winner's neighbours, and list the winners."""
    draw = draft.version.graph._random.random
    senators = []
    for finger in draft.touched:  # The list grows as senators spread.
        lot = draw() * SPACING_PER_LINK
        # Most lots lose whatever the number of links. A new or deleted node has no descent to cut short.
        if lot >= 1 or finger._vertex.version is draft.version or finger._draft is None:
            continue
        links = [link for link in finger._state[finger._vertex.kind._first_edge :] if link is not None]
        if lot * len(links) < 1:
            senators.append(finger)
            for link in links:
                draft.touch(follow(finger, link))
    return senators
