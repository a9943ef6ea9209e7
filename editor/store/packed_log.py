"""A whole log that lies elsewhere, in a database or a bundle, and is read a row at a time."""

import heapq
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from editor.store.blocks import Block
from editor.store.records import Version
from editor.store.validation import Unsound

Lender = Callable[[int], bytes | None]
"""Gives the packed row of a block's number or of a chunk's or page's key, if it has one."""

_ORDER = re.compile(rb"\[\[[0-9,]{0,40}\],([0-9]{1,19}),")


class BlockSummary(NamedTuple):
    """The orders are true if all of the block's records are well formed, and otherwise still bound those."""

    first_order: int
    last_order: int
    version_count: int
    size_bytes: int
    """Unpacked."""


class PackedLog(NamedTuple):
    """It takes memory for each block and chunk, but none for their contents."""

    blocks: Mapping[int, BlockSummary]
    chunks: Collection[int]
    read: Lender

    @property
    def version_count(self) -> int:
        return sum(each.version_count for each in self.blocks.values())

    def first_orders(self) -> Iterator[tuple[int, int]]:
        """For `oldest_first`."""
        return ((each.first_order, number) for number, each in self.blocks.items())

    def row(self, key: int) -> bytes:
        packed = self.read(key)
        assert packed is not None
        return packed


def summary_of(number: int, content: bytes) -> BlockSummary:
    """It decodes only records that are oddly written. Raises ValueError if this is no block."""
    block, orders = Block(number, content), []
    if not block:
        raise Unsound("a block is empty")
    for slot, found in enumerate(map(_ORDER.match, block.lines)):
        if found:
            orders.append(int(found[1]))
        else:
            with suppress(Unsound):
                orders.append(block[slot].order)
    return BlockSummary(min(orders, default=0), max(orders, default=0), len(block), block.size_chars)


def oldest_first(
    first_orders: Iterable[tuple[int, int]], versions_in: Callable[[int], Iterable[Version]]
) -> Iterator[Version]:
    """By order, and then by key. Given (first order, number) of each block, it reads those as needed."""
    waiting: list[tuple[int, int, Version]] = []
    for first_order, number in sorted(first_orders):
        while waiting and waiting[0][0] < first_order:
            yield heapq.heappop(waiting)[2]
        waiting += [(version.order, version.key, version) for version in versions_in(number)]
        heapq.heapify(waiting)
    while waiting:
        yield heapq.heappop(waiting)[2]
