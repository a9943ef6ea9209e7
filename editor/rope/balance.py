"""The nodes of a red-black tree, and the textbook repairs that keep it balanced.

This is ordinary mutable pointer code. Nodes have no parent pointers, so a repair is given a path:
the nodes from the root down. Within one update a node has one finger, so `is` compares nodes.
"""

from __future__ import annotations

from typing import Any

from editor.rope.measure import Size, minus, plus
from persistence import Edge, Field, Node


class Branch(Node):
    """One item. `through` sums the left subtree and the item, so a search reads only its own path."""

    item: Field[Any] = Field()
    size: Field[Size] = Field()
    through: Field[Size] = Field()
    red: Field[bool] = Field(default=False)
    left: Edge[Branch] = Edge()
    right: Edge[Branch] = Edge()


class RedBlack:
    """A root, which may be red, and the number of black nodes on every way down from it."""

    __slots__ = ("black_height", "root")

    def __init__(self, root: Branch | None, black_height: int) -> None:
        self.root = root
        self.black_height = black_height

    def blacken_root(self) -> None:
        if self.root is not None and self.root.red:
            self.root.red = False
            self.black_height += 1

    def redden_root(self) -> None:
        """Lower the black height by one, if that takes no more than the root's colour."""
        root = self.root
        if root is not None and not any(
            node is not None and node.red for node in (root, root.left, root.right)
        ):
            root.red = True
            self.black_height -= 1

    def substitute(self, parent: Branch | None, old: Branch, new: Branch | None) -> None:
        """Put `new` where `old` hangs from `parent`, or at the root."""
        if parent is None:
            self.root = new
        elif parent.left is old:
            parent.left = new
        else:
            parent.right = new

    def repair_red(self, path: list[Branch], node: Branch) -> None:
        """Restore the colours after the red `node` was hung below the end of `path`."""
        while path and path[-1].red:
            parent = path.pop()
            if not path:
                self.blacken_root()
                return
            grandparent = path.pop()
            on_left = grandparent.left is parent
            uncle = grandparent.right if on_left else grandparent.left
            grandparent.red = True
            if uncle is not None and uncle.red:
                parent.red = uncle.red = False
                node = grandparent
                continue
            if (parent.left is node) != on_left:
                self._lift(node, parent, grandparent)
                parent = node
            parent.red = False
            self._lift(parent, grandparent, path[-1] if path else None)
            return

    def repair_black(self, path: list[Branch], node: Branch | None) -> None:
        """Restore the colours when the subtree `node`, below the end of `path`, lacks a black node."""
        while path and (node is None or not node.red):
            parent = path.pop()
            above = path[-1] if path else None
            on_left = parent.left is node
            sibling = parent.right if on_left else parent.left
            assert sibling is not None
            if sibling.red:
                sibling.red, parent.red = False, True
                self._lift(sibling, parent, above)
                path += (sibling, parent)
                continue
            near, far = (sibling.left, sibling.right) if on_left else (sibling.right, sibling.left)
            if far is not None and far.red:
                far.red = False
            elif near is not None and near.red:
                self._lift(near, sibling, parent)
                sibling = near
            else:
                sibling.red = True
                node = parent
                continue
            sibling.red, parent.red = parent.red, False
            self._lift(sibling, parent, above)
            return
        if node is not None and node.red:
            node.red = False
        else:
            self.black_height -= 1

    def _lift(self, node: Branch, parent: Branch, above: Branch | None) -> None:
        """Rotate `node` into the place of its parent."""
        if parent.left is node:
            parent.left = node.right
            node.right = parent
            parent.through = minus(parent.through, node.through)
        else:
            parent.right = node.left
            node.left = parent
            node.through = plus(node.through, parent.through)
        self.substitute(above, parent, node)
