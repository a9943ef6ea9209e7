"""The baseline: a red-black rope made persistent by copying the path to each change.

Items are strings, and offsets count their characters. Cuts must fall between items.
"""

from __future__ import annotations

from collections.abc import Sequence


class Branch:
    __slots__ = ("black_height", "item", "left", "red", "right", "size")

    def __init__(self, left: Tree, item: str, right: Tree, red: bool, size: int | None = None) -> None:
        self.left, self.item, self.right, self.red = left, item, right, red
        self.black_height: int = _height(left) + (not red)
        self.size: int = length(left) + len(item) + length(right) if size is None else size


Tree = Branch | None


def length(tree: Tree) -> int:
    return 0 if tree is None else tree.size


def build(items: Sequence[str]) -> Tree:
    red_depth = (len(items) + 1).bit_length() - 1

    def subtree(start: int, stop: int, depth: int) -> Tree:
        if start == stop:
            return None
        middle = (start + stop) // 2
        left, right = subtree(start, middle, depth + 1), subtree(middle + 1, stop, depth + 1)
        return Branch(left, items[middle], right, depth == red_depth)

    return subtree(0, len(items), 0)


def find(tree: Tree, offset: int) -> str:
    while tree is not None:
        before = length(tree.left)
        if offset < before:
            tree = tree.left
        elif offset < before + len(tree.item):
            return tree.item
        else:
            offset -= before + len(tree.item)
            tree = tree.right
    raise IndexError(offset)


def replace(tree: Tree, offset: int, item: str) -> Branch:
    """The tree with another item in place of the one at `offset`."""
    if tree is None:
        raise IndexError(offset)
    left, own, right = tree.left, tree.item, tree.right
    before = length(left)
    if offset < before:
        left = replace(left, offset, item)
    elif offset < before + len(own):
        own = item
    else:
        right = replace(right, offset - before - len(own), item)
    size = length(left) + len(own) + length(right)
    # An unchanged sum keeps its int object, so that the baseline wastes no memory.
    return Branch(left, own, right, tree.red, tree.size if size == tree.size else size)


def before(tree: Tree, offset: int) -> Tree:
    if tree is None or offset == tree.size:
        return tree
    if offset <= length(tree.left):
        return before(tree.left, offset)
    return _join(tree.left, tree.item, before(tree.right, offset - length(tree.left) - len(tree.item)))


def after(tree: Tree, offset: int) -> Tree:
    if tree is None or offset == 0:
        return tree
    if offset <= length(tree.left):
        return _join(after(tree.left, offset), tree.item, tree.right)
    return after(tree.right, offset - length(tree.left) - len(tree.item))


def concat(left: Tree, right: Tree) -> Tree:
    if right is None:
        return left
    pivot = find(right, 0)
    return _join(left, pivot, after(right, len(pivot)))


def _height(tree: Tree) -> int:
    return 0 if tree is None else tree.black_height


def _black(tree: Tree) -> Tree:
    return Branch(tree.left, tree.item, tree.right, False) if tree is not None and tree.red else tree


def _join(left: Tree, item: str, right: Tree) -> Tree:
    left, right = _black(left), _black(right)
    hang = _hang_right if _height(left) > _height(right) else _hang_left
    return _black(hang(left, item, right))


def _hang_right(left: Tree, item: str, right: Tree) -> Branch:
    if left is None or (not left.red and left.black_height == _height(right)):
        return Branch(left, item, right, True)
    child = _hang_right(left.right, item, right)
    if not left.red and child.red and child.right is not None and child.right.red:
        return Branch(Branch(left.left, left.item, child.left, False), child.item, _black(child.right), True)
    return Branch(left.left, left.item, child, left.red)


def _hang_left(left: Tree, item: str, right: Tree) -> Branch:
    if right is None or (not right.red and right.black_height == _height(left)):
        return Branch(left, item, right, True)
    child = _hang_left(left, item, right.left)
    if not right.red and child.red and child.left is not None and child.left.red:
        return Branch(
            _black(child.left), child.item, Branch(child.right, right.item, right.right, False), True
        )
    return Branch(child, right.item, right.right, right.red)
