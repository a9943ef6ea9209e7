"""A mutable red-black tree of measured items: edit, split and join, each in O(log n) steps.

It knows nothing of versions. It runs inside an update, which it needs only to create nodes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from editor.rope.balance import Branch, RedBlack
from editor.rope.measure import Item, Measure, Size, minus, plus
from persistence import Update

# Up to this many items, editing one at a time is cheaper than splitting and joining.
_FEW_ITEMS = 6


class Tree(RedBlack, Generic[Item]):
    """Offsets count in dimension 0 and must lie within the tree. A tree passed in is used up."""

    __slots__ = ("measure", "size", "update")

    def __init__(
        self, update: Update, measure: Measure[Item], root: Branch | None, black_height: int, size: Size
    ) -> None:
        self.update = update
        self.measure = measure
        self.root = root
        self.black_height = black_height
        self.size = size

    def built_from(self, items: Sequence[Item]) -> Tree[Item]:
        """A new tree of these items, in O(n)."""
        black_height = (len(items) + 1).bit_length() - 1
        create = self.update.create

        def build(start: int, stop: int, depth: int) -> tuple[Branch | None, Size]:
            if start == stop:
                return None, self.measure.zero
            middle = (start + stop) // 2
            left, left_size = build(start, middle, depth + 1)
            right, right_size = build(middle + 1, stop, depth + 1)
            item, red = items[middle], depth == black_height
            size = self._size_of(item)
            through = plus(left_size, size)
            node = create(Branch, item=item, size=size, through=through, red=red, left=left, right=right)
            return node, plus(through, right_size)

        root, size = build(0, len(items), 0)
        return Tree(self.update, self.measure, root, black_height, size)

    def replace(self, start: int, stop: int, items: Sequence[Item]) -> None:
        """Put items in the place of a range, reusing the nodes that are there when they are few."""
        if len(items) > _FEW_ITEMS:
            self.splice(start, stop, self.built_from(items))
            return
        waiting = list(reversed(items))
        length = stop - start
        if not length:
            self._cut(start)
        removals = 0
        while length:
            if removals == _FEW_ITEMS:
                self.splice(start, start + length, self._empty())
                break
            path, counting, inside = self._locate(start)
            node = path[-1]
            old_length = node.size[0]
            if inside:
                self._cut(start)
            elif old_length > length:
                self._overwrite(node, counting, self.measure.split(node.item, length)[1])
                break
            elif waiting:
                self._overwrite(node, counting, waiting.pop())
                start += node.size[0]
                length -= old_length
            else:
                self._remove(path, counting)
                length -= old_length
                removals += 1
        for item in waiting:
            self._insert(start, item)

    def splice(self, start: int, stop: int, middle: Tree[Item]) -> None:
        """Put another tree in the place of a range."""
        tail = self.split_off(stop)
        self.keep_before(start)
        self.extend(middle)
        self.extend(tail)

    def split_off(self, offset: int) -> Tree[Item]:
        """Keep what lies before `offset`, and return the rest."""
        before, after = self._split(offset, True, True)
        self._become(before)
        return after

    def keep_before(self, offset: int) -> None:
        self._become(self._split(offset, True, False)[0])

    def keep_after(self, offset: int) -> None:
        self._become(self._split(offset, False, True)[1])

    def extend(self, other: Tree[Item]) -> None:
        """Append another tree."""
        if self.root is None:
            self._become(other)
        elif other.root is not None:
            # The last item makes the cheapest pivot, since no other node's sum counts it.
            path, counting, _ = self._locate(self.size[0] - 1)
            self._become(self._join(self._remove(path, counting), other))

    def _empty(self) -> Tree[Item]:
        return Tree(self.update, self.measure, None, 0, self.measure.zero)

    def _become(self, other: Tree[Item]) -> None:
        self.root, self.black_height, self.size = other.root, other.black_height, other.size

    def _size_of(self, item: Item) -> Size:
        size = self.measure.size(item)
        if size[0] < 1:
            raise ValueError(f"an item must measure at least 1 in dimension 0, not {size[0]}")
        return size

    def _locate(self, offset: int) -> tuple[list[Branch], list[Branch], int]:
        """The path to the item at `offset`, those on it whose sums count it, and the offset inside it."""
        path, counting = [], []
        node = self.root
        while node is not None:
            path.append(node)
            offset_after = offset - node.through[0]
            if offset_after >= 0:
                offset = offset_after
                node = node.right
                continue
            counting.append(node)
            inside = offset_after + node.size[0]
            if inside >= 0:
                return path, counting, inside
            node = node.left
        raise IndexError("offset beyond the end of the tree")

    def _grow(self, counting: list[Branch], growth: Size) -> None:
        for node in counting:
            node.through = plus(node.through, growth)
        self.size = plus(self.size, growth)

    def _overwrite(self, node: Branch, counting: list[Branch], item: Item) -> None:
        node.item = item
        size = self._size_of(item)
        if size != node.size:
            self._grow(counting, minus(size, node.size))
            node.size = size

    def _cut(self, offset: int) -> None:
        """See that no item straddles `offset`."""
        if 0 < offset < self.size[0]:
            path, counting, inside = self._locate(offset)
            if inside:
                head, tail = self.measure.split(path[-1].item, inside)
                self._overwrite(path[-1], counting, head)
                self._insert(offset, tail)

    def _insert(self, offset: int, item: Item) -> None:
        """Add a leaf at `offset`, which no item may straddle."""
        size = self._size_of(item)
        leaf = self.update.create(Branch, item=item, size=size, through=size, red=True)
        path, counting = [], []
        node = self.root
        while node is not None:
            path.append(node)
            through = node.through[0]
            if offset < through:
                counting.append(node)
                node = node.left
            else:
                offset -= through
                node = node.right
        self._grow(counting, size)
        if not path:
            self.root = leaf
        elif counting and counting[-1] is path[-1]:
            path[-1].left = leaf
        else:
            path[-1].right = leaf
        self.repair_red(path, leaf)

    def _remove(self, path: list[Branch], counting: list[Branch]) -> Branch:
        """Remove the item at the end of a path. Return the node that this frees, without its edges."""
        node = path[-1]
        if node.left is not None and (successor := node.right) is not None:
            # The next item moves up into this node, and its own node is the one to go.
            depth = len(path)
            while successor is not None:
                path.append(successor)
                successor = successor.left
            self._overwrite(node, counting, path[-1].item)
            node = path[-1]
            counting = counting[:-1] + path[depth:]
        path.pop()
        self._grow(counting[:-1], minus(self.measure.zero, node.size))
        child = node.left or node.right
        node.left = node.right = None
        self.substitute(path[-1] if path else None, node, child)
        if not node.red:
            self.repair_black(path, child)
        return node

    def _join(self, pivot: Branch, right: Tree[Item]) -> Tree[Item]:
        """This tree, the pivot's item and `right` as one, in time proportional to their gap in height."""
        through = plus(self.size, pivot.size)
        size = plus(through, right.size)
        left_is_taller = self.black_height > right.black_height
        taller, shorter = (self, right) if left_is_taller else (right, self)
        if taller.black_height > shorter.black_height:
            shorter.blacken_root()
        if taller.black_height == shorter.black_height + 1:
            taller.redden_root()
        if taller.black_height == shorter.black_height:
            # In a split the pivot often has these children already, and then no edge is written.
            pivot.through, pivot.red, pivot.left, pivot.right = through, False, self.root, right.root
            self.root, self.black_height, self.size = pivot, self.black_height + 1, size
            return self
        path = []
        node, black_height = taller.root, taller.black_height
        while node is not None and (node.red or black_height > shorter.black_height):
            path.append(node)
            black_height -= not node.red
            if left_is_taller:
                through = minus(through, node.through)
                node = node.right
            else:
                node.through = plus(node.through, through)
                node = node.left
        pivot.through, pivot.red = through, True
        pivot.left, pivot.right = (node, shorter.root) if left_is_taller else (shorter.root, node)
        if left_is_taller:
            path[-1].right = pivot
        else:
            path[-1].left = pivot
        taller.size = size
        taller.repair_red(path, pivot)
        return taller

    def _split(self, offset: int, want_before: bool, want_after: bool) -> tuple[Tree[Item], Tree[Item]]:
        """The trees before and after `offset`. One that is not wanted may be left incomplete."""
        steps = []
        node, black_height, size, inside = self.root, self.black_height, self.size, offset
        while node is not None and 0 < inside < size[0]:
            black_height -= not node.red
            through = node.through
            if inside >= through[0]:
                steps.append((node, True, black_height, size))
                node, size, inside = node.right, minus(size, through), inside - through[0]
            elif inside <= (left_size := minus(through, node.size))[0]:
                steps.append((node, False, black_height, size))
                node, size = node.left, left_size
            else:
                self._cut(offset)
                return self._split(offset, want_before, want_after)
        whole = self._subtree(node, black_height, size)
        before, after = (whole, self._empty()) if inside else (self._empty(), whole)
        # A node that is dropped lets go of a child that is kept, whose in-degree would otherwise grow.
        child_is_kept = want_before if inside else want_after
        for pivot, goes_before, black_height, size in reversed(steps):
            is_kept = want_before if goes_before else want_after
            if is_kept and goes_before:
                left = self._subtree(pivot.left, black_height, minus(pivot.through, pivot.size))
                before = left._join(pivot, before)
            elif is_kept:
                right = self._subtree(pivot.right, black_height, minus(size, pivot.through))
                after = after._join(pivot, right)
            elif child_is_kept and goes_before:
                pivot.right = None
            elif child_is_kept:
                pivot.left = None
            child_is_kept = is_kept
        return before, after

    def _subtree(self, root: Branch | None, black_height: int, size: Size) -> Tree[Item]:
        return Tree(self.update, self.measure, root, black_height, size)
