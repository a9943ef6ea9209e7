"""The version DAG, and the forest that links each version to its first parent.

The forest is stored by chains: one child of a version continues its chain, and any other child
starts a new one. Along a chain ids decide everything, so only chains enter the link-cut tree.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from persistence.linkcut import LinkCutNode

if TYPE_CHECKING:
    from persistence.graph import Graph
    from persistence.vertices import Link

# Forks of forks, up to this deep, are compared without the link-cut tree.
ADDRESSED_DEPTH = 16

# A new version takes over its parent's chain from a dead end of up to this many versions.
MAX_DEAD_END = 64


class Chain(LinkCutNode):
    """A line of versions, each the first parent of the next, up to `last`.

    It branches from the version `fork_id` of the chain `parent`, and was made along with the version
    `number`. Versions without a parent branch from the graph's trunk, a chain with no versions, which
    makes any two versions comparable. Its `address` spells the branches taken from the trunk, each as
    fork id and number, and is None where that would be long. Nothing branches from it after `last_fork_id`.
    """

    __slots__ = ("address", "asked", "fork_id", "last", "last_fork_id", "number", "parent", "reached_id")

    last: Version

    def __init__(self, parent: Chain | None, fork_id: int, number: int) -> None:
        super().__init__(parent)
        self.parent = parent
        self.fork_id = fork_id
        self.number = number
        self.last_fork_id = 0
        self.asked: Chain | None = None
        self.reached_id = 0
        self.address: tuple[int, ...] | None = () if parent is None else None
        if parent is not None:
            parent.last_fork_id = max(parent.last_fork_id, fork_id)
            above = parent.address
            if above is not None and len(above) < 2 * ADDRESSED_DEPTH:
                self.address = (*above, fork_id, number)

    def reach(self, other: Chain) -> int:
        """The id of the last version here that is an ancestor of another chain, or 0.

        The link-cut tree's latest answer is kept, since browsing one version asks the same again and again.
        """
        if other.number < self.number or other.parent is self.parent:
            return 0
        if (address := other.address) is not None:
            depth = len(address if self.address is None else self.address)
            return address[depth] if depth < len(address) and address[depth - 1] == self.number else 0
        if other is not self.asked:
            branch = self.child_towards(other)
            self.reached_id = 0 if branch is None else branch.fork_id
            self.asked = other
        return self.reached_id

    def make_way(self, fork: Version, number: int) -> bool:
        """Move the versions after `fork` to a branch of their own, if they are a short dead end. O(1).

        Work usually goes on from the newest version. Were that always the one to branch, each undo would
        leave all later versions a chain deeper. The new branch is the fork's last, so the preorder holds.
        """
        if self.last_fork_id > fork.id:
            return False
        dead_end: list[Version] = []
        version = self.last
        while version is not fork:
            if len(dead_end) == MAX_DEAD_END or version.first is None:
                return False
            dead_end.append(version)
            version = version.first
        branch = Chain(self, fork.id, number)
        branch.last = self.last
        try:
            for version in dead_end:
                version.chain = branch
            self.last = fork
        except BaseException:  # A ctrl+c must not leave the dead end on two chains.
            for version in dead_end:
                version.chain = self
            self.last = branch.last
            raise
        return True


class Version:
    """One immutable state of a structure. Its `id` is greater than those of its `parents`."""

    __slots__ = {
        "chain": "Internal: the chain that this version belongs to.",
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
        elif first.chain.last is first or first.chain.make_way(first, number):
            self.chain = first.chain
        else:
            self.chain = Chain(first.chain, first.id, number)
        self.chain.last = self

    @property
    def parents(self) -> tuple[Version, ...]:
        """The versions, none, one or two, from which this one was derived. O(1)."""
        return tuple(parent for parent in (self.first, self.second) if parent is not None)

    def __repr__(self) -> str:
        return f"<Version {self.id}>"


def withdraw(version: Version) -> None:
    """Take the version of an abandoned update out of the forest."""
    if version.first is not None and version.first.chain is version.chain:
        version.chain.last = version.first
    else:
        version.chain.cut()


def is_ancestor(older: Version, newer: Version) -> bool:
    """Whether first parents alone lead from `newer` to `older`, in no steps or more."""
    if older.id > newer.id:
        return False
    ours, theirs = older.chain, newer.chain
    return ours is theirs or older.id <= (theirs.fork_id if theirs.parent is ours else ours.reach(theirs))


def precedes(one: Version, other: Version) -> bool:
    """Whether `one` comes strictly first in the forest's preorder, which later versions never upset.

    A version is followed by the chains that branch from it, oldest first, then by the rest of its own.
    """
    ours, theirs = one.chain, other.chain
    if ours is theirs:
        return one.id < other.id
    if ours is theirs.parent:
        return one.id <= theirs.fork_id
    if theirs is ours.parent:
        return other.id > ours.fork_id
    if ours.parent is not theirs.parent:
        if ours.address is not None and theirs.address is not None:
            return (*ours.address, one.id) < (*theirs.address, other.id)
        if reached_id := ours.reach(theirs):
            return one.id <= reached_id
        if reached_id := theirs.reach(ours):
            return other.id > reached_id
        meeting = ours.lowest_common_ancestor(theirs)
        assert meeting is not None
        ours, theirs = meeting[1] or ours, meeting[2] or theirs
    return ours.number < theirs.number if ours.fork_id == theirs.fork_id else ours.fork_id < theirs.fork_id
