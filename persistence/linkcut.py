"""Sleator and Tarjan's link-cut trees. Every operation takes O(log n) amortized time.

Each tree is divided into paths, and each path is a splay tree ordered from top to bottom.
Queries rearrange both, so even reading is for one thread at a time.
"""

from __future__ import annotations

from typing import Self


class LinkCutNode:
    """A node of a rooted forest, at first a leaf below `parent`, or a tree of its own."""

    __slots__ = ("_left", "_right", "_up")

    def __init__(self, parent: Self | None = None) -> None:
        self._left: Self | None = None
        self._right: Self | None = None
        # The parent in the splay tree; at its root, the node from which the whole path hangs.
        # A new leaf needs no splaying: it raises the potential of all its ancestors by O(log n) in sum.
        self._up: Self | None = parent

    def link(self, parent: Self) -> None:
        """Hang this node, which must be a root, below a node of another tree."""
        self._expose()
        parent._expose()
        self._up = parent

    def cut(self) -> None:
        """Part this node from its parent, if it has one."""
        self._expose()
        if self._left is not None:
            self._left._up = None
            self._left = None

    def lowest_common_ancestor(self, other: Self) -> tuple[Self, Self | None, Self | None] | None:
        """The deepest node above or at both, and its children on the way to this node and to `other`.

        A child is None where the ancestor is that node itself. Nodes of different trees give None.
        """
        if other is self:
            return self, None, None
        self._expose()
        common = other._expose()
        if self._up is None:
            return None
        towards_self = None
        if common is not self:
            self._splay()
            towards_self = self._topmost()
        common._splay()
        return common, towards_self, None if common._right is None else common._right._topmost()

    def child_towards(self, descendant: Self) -> Self | None:
        """The child on the way down to `descendant`, or None if that is not strictly below."""
        descendant._expose()
        self._splay()
        return None if descendant._up is None or self._right is None else self._right._topmost()

    def _topmost(self) -> Self:
        """The highest node of the stretch of path that this splay subtree holds."""
        node = self
        while node._left is not None:
            node = node._left
        node._splay()
        return node

    def _expose(self) -> Self:
        """Make one path from the root to this node. Return where it joined the root's old path."""
        self._splay()
        self._right = None
        joint = self
        while (above := self._up) is not None:
            above._splay()
            above._right = self
            self._rotate(above)
            joint = above
        return joint

    def _splay(self) -> None:
        while (parent := self._up) is not None and (parent._left is self or parent._right is self):
            above = parent._up
            if above is None or (above._left is not parent and above._right is not parent):
                self._rotate(parent)
            elif (above._left is parent) == (parent._left is self):
                parent._rotate(above)
                self._rotate(parent)
            else:
                self._rotate(parent)
                self._rotate(above)

    def _rotate(self, parent: Self) -> None:
        above = parent._up
        if parent._left is self:
            moved = parent._left = self._right
            self._right = parent
        else:
            moved = parent._right = self._left
            self._left = parent
        if moved is not None:
            moved._up = parent
        parent._up = self
        self._up = above
        if above is not None:
            if above._left is parent:
                above._left = self
            elif above._right is parent:
                above._right = self
