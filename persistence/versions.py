"""The version DAG, and the forest that links each version to its first parent.

The forest is stored by chains: a version's first child continues its chain, and any other child
starts a new one. Along a chain ids decide everything, so only chains enter the link-cut tree.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from persistence.linkcut import LinkCutNode

if TYPE_CHECKING:
    from persistence.graph import Graph
    from persistence.vertices import Link

# Forks of forks, up to this deep, are put in order without the link-cut tree.
ADDRESSED_DEPTH = 16


class Chain(LinkCutNode):
    """A line of versions, each the first child of the one before.

    It branches from the version `fork_id` of the chain `parent`. Versions without a parent branch
    from the graph's trunk, a chain with no versions, which makes any two versions comparable.
    Its `address` spells the branches taken from the trunk, and is None where that would be long.
    """

    __slots__ = ("address", "asked", "first_id", "fork_id", "last_id", "parent", "reached_id")

    def __init__(self, parent: Chain | None, fork_id: int, first_id: int) -> None:
        super().__init__()
        self.parent = parent
        self.fork_id = fork_id
        self.first_id = self.last_id = first_id
        self.asked: Chain | None = None
        self.reached_id = 0
        self.address: tuple[int, ...] | None = () if parent is None else None
        if parent is not None:
            self.link(parent)
            above = parent.address
            if above is not None and len(above) < 2 * ADDRESSED_DEPTH:
                self.address = (*above, fork_id, first_id)

    def reach(self, other: Chain) -> int:
        """The id of the last version here that is an ancestor of another chain, or 0.

        The latest answer is kept, since browsing one version asks the same thing again and again.
        """
        if other.parent is self:
            return other.fork_id
        if other.first_id < self.first_id or other.parent is self.parent:
            return 0
        if other is not self.asked:
            branch = self.child_towards(other)
            self.reached_id = 0 if branch is None else branch.fork_id
            self.asked = other
        return self.reached_id


class Version:
    """One immutable state of a structure. Its `id` is greater than those of its `parents`."""

    __slots__ = {
        "chain": "Internal: the line of first children that this version belongs to.",
        "first": "Internal: the first parent, or None.",
        "graph": "The `Graph` that holds this version.",
        "id": "A number that is unique in the graph, and grows in the order in which updates begin.",
        "root_link": "Internal: the link to the root, or None.",
        "second": "Internal: the second parent, or None.",
    }

    def __init__(self, graph: Graph, number: int, first: Version | None, second: Version | None) -> None:
        self.graph = graph
        self.id = number
        self.first = first
        self.second = second
        self.root_link: Link | None = None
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
    if ours.address is not None and theirs.address is not None:
        return (*ours.address, one.id) < (*theirs.address, other.id)
    if reached_id := ours.reach(theirs):
        return one.id <= reached_id
    if reached_id := theirs.reach(ours):
        return other.id > reached_id
    if ours.parent is not theirs.parent:
        meeting = ours.lowest_common_ancestor(theirs)
        assert meeting is not None
        ours, theirs = meeting[1] or ours, meeting[2] or theirs
    return (ours.fork_id, ours.first_id) < (theirs.fork_id, theirs.first_id)
