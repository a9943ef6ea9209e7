"""How a rope sizes its items."""

from operator import add, sub
from typing import Protocol, TypeVar

Item = TypeVar("Item")

# Positions count in dimension 0, in which every item measures at least 1.
Size = tuple[int, ...]


class Measure(Protocol[Item]):
    """Sizes and divides the items of a rope."""

    @property
    def zero(self) -> Size:
        """The size of nothing."""

    def size(self, item: Item, /) -> Size:
        """The item's extent in each dimension."""

    def split(self, item: Item, offset: int, /) -> tuple[Item, Item]:
        """The parts before and after `offset`, where 0 < offset < size(item)[0]."""


def plus(one: Size, other: Size) -> Size:
    return tuple(map(add, one, other))


def minus(one: Size, other: Size) -> Size:
    return tuple(map(sub, one, other))
