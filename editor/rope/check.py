"""The invariants of a rope's red-black tree."""

from editor.rope.balance import Branch
from editor.rope.measure import Item, Measure, Size, plus


def check_tree(root: Branch | None, measure: Measure[Item], black_height: int, size: Size) -> None:
    """Raise AssertionError, naming the fault, unless the tree is sound and of this height and size."""

    def survey(node: Branch | None, below_red: bool) -> tuple[int, Size]:
        if node is None:
            return 0, measure.zero
        _require(not (below_red and node.red), "a red node has a red child")
        _require(node.size == measure.size(node.item), "a node's size is not that of its item")
        _require(node.size[0] >= 1, "an item is empty")
        left_height, left_size = survey(node.left, node.red)
        right_height, right_size = survey(node.right, node.red)
        _require(left_height == right_height, "black heights differ")
        _require(node.through == plus(left_size, node.size), "a node's sum is wrong")
        return left_height + (not node.red), plus(node.through, right_size)

    _require(survey(root, False) == (black_height, size), "the rope's own height or size is wrong")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)
