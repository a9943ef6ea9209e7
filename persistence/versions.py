"""The version DAG, and the forest that links each version to its first parent.

The forest is stored by chains: a version's first child continues its chain, and any other child
starts a new one. Along a chain ids decide everything, so only chains enter the link-cut tree.
That tree can answer every question. Addresses and ladders answer the usual ones in O(1) first.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from persistence.linkcut import LinkCutNode

if TYPE_CHECKING:
    from persistence.graph import Graph
    from persistence.vertices import Link

# Forks of forks, up to this deep, are compared by their addresses.
ADDRESSED_DEPTH = 16

# A climb takes up to this many steps, each to a parent or up a ladder, before the link-cut tree is asked.
MAX_CLIMB = 8


class Chain(LinkCutNode):
    """A line of versions, each the first child of the one before.

    It branches from the version `fork_id` of the chain `parent`. Versions without a parent branch
    from the graph's trunk, a chain with no versions, which makes any two versions comparable.

    address: the branches taken from the trunk, or None where that would be long
    ladder:  chains that each branch from the one before. This one is on it, or not far below one that is.
    rung:    its place on the ladder, if it is there; otherwise that of the chain which is as deep
    """

    __slots__ = ("address", "depth", "first_id", "fork_id", "ladder", "last_id", "parent", "rung")

    def __init__(self, parent: Chain | None, fork_id: int, first_id: int) -> None:
        super().__init__(parent)
        self.parent = parent
        self.fork_id = fork_id
        self.first_id = self.last_id = first_id
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.address: tuple[int, ...] | None = () if parent is None else None
        if parent is not None and parent.address is not None and self.depth <= ADDRESSED_DEPTH:
            self.address = (*parent.address, fork_id, first_id)
        self.ladder: list[Chain]
        self.rung: int
        self._join_ladder()

    def reach(self, other: Chain) -> int:
        """The id of the last version here that is an ancestor of another chain, or 0."""
        if other.depth <= self.depth:
            return 0
        if (address := other.address) is not None:
            return address[2 * self.depth] if address[2 * self.depth - 1] == self.first_id else 0
        if (ladder := self.ladder) is other.ladder and ladder[other.rung] is other:
            return ladder[self.rung + 1].fork_id if ladder[self.rung] is self else 0
        for _ in range(MAX_CLIMB):
            if other.depth == self.depth + 1:
                return other.fork_id if other.parent is self else 0
            other = other._climb(self.depth + 1)
        found = self.child_towards(other)
        return 0 if found is None else found.fork_id

    def partings(self, other: Chain) -> tuple[Chain, Chain]:
        """The two branches where the ways to two chains part. Neither may be above the other."""
        ours, theirs = self, other
        for _ in range(MAX_CLIMB):
            if ours.parent is theirs.parent:
                return ours, theirs
            if ours.depth < theirs.depth:
                theirs = theirs._climb(ours.depth)
            else:
                ours = ours._climb(theirs.depth)
        meeting = self.lowest_common_ancestor(other)
        assert meeting is not None
        return meeting[1] or self, meeting[2] or other

    def _climb(self, depth: int) -> Chain:
        """One step up: along the ladder as far as `depth` if that is possible, and else to the parent."""
        rungs = min(self.depth - depth, self.rung)
        if rungs > 0 and self.ladder[self.rung] is self:
            return self.ladder[self.rung - rungs]
        return self.parent or self

    def _join_ladder(self) -> None:
        """Share the parent's ladder, which follows its deepest branch; or start one, if that is far off.

        Every undo puts the work that goes on one chain deeper, so long paths of chains are the rule.
        """
        way: list[Chain] = [self]
        above = self.parent
        while above is not None and len(way) <= MAX_CLIMB // 2:
            if above.ladder[above.rung] is above:
                self.ladder, self.rung = above.ladder, above.rung + len(way)
                if self.rung == len(self.ladder):
                    self.ladder[above.rung + 1 :] = way[::-1]
                return
            way.append(above)
            above = above.parent
        self.ladder, self.rung = [self], 0


class Version:
    """One immutable state of a structure. Its `id` is greater than those of its `parents`."""

    __slots__ = {
        "chain": "Internal: the line of first children that this version belongs to.",
        "first": "Internal: the first parent, or None.",
        "graph": "The `Graph` that holds this version.",
        "id": "A number that is unique in the graph, and grows in the order in which updates begin.",
        "ranks": "Internal: while its update is open, where the version was found to sort among vertices.",
        "root_link": "Internal: the link to the root, or None.",
        "second": "Internal: the second parent, or None.",
    }

    def __init__(self, graph: Graph, number: int, first: Version | None, second: Version | None) -> None:
        self.graph = graph
        self.id = number
        self.first = first
        self.second = second
        self.root_link: Link | None = None
        self.ranks: dict[object, int] | None = {}
        self.chain: Chain
        if first is None:
            self.chain = Chain(graph._trunk, 0, number)
        elif first.chain.last_id == first.id:
            self.chain = first.chain
            self.chain.last_id = number
        else:
            self.chain = Chain(first.chain, first.id, number)

    @property
    def parents(self) -> tuple[Version, ...]:
        """The versions, none, one or two, from which this one was derived. O(1)."""
        return tuple(parent for parent in (self.first, self.second) if parent is not None)

    def __repr__(self) -> str:
        return f"<Version {self.id}>"


def withdraw(version: Version) -> None:
    """Take the version of an abandoned update out of the forest."""
    if version.first is not None and version.first.chain is version.chain:
        version.chain.last_id = version.first.id
    else:
        version.chain.cut()


def is_ancestor(older: Version, newer: Version) -> bool:
    """Whether first parents alone lead from `newer` to `older`, in no steps or more."""
    if older.id > newer.id:
        return False
    return older.chain is newer.chain or older.id <= older.chain.reach(newer.chain)


def precedes(one: Version, other: Version) -> bool:
    """Whether `one` comes strictly first in the forest's preorder, which later versions never upset.

    A version is followed by the chains that branch from it, oldest first, then by the rest of its own.
    """
    ours, theirs = one.chain, other.chain
    if ours is theirs:
        return one.id < other.id
    if ours.parent is not theirs.parent:
        if ours.address is not None and theirs.address is not None:
            return (*ours.address, one.id) < (*theirs.address, other.id)
        if ours.depth < theirs.depth:
            if reached_id := ours.reach(theirs):
                return one.id <= reached_id
        elif reached_id := theirs.reach(ours):
            return other.id > reached_id
        ours, theirs = ours.partings(theirs)
    return (ours.fork_id, ours.first_id) < (theirs.fork_id, theirs.first_id)
