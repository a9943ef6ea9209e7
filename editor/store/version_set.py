"""Some of a log's versions, at one bit each."""

from collections.abc import Iterator

from editor.store.log import Log
from editor.store.packed_log import oldest_first
from editor.store.records import BLOCK_SLOTS, SLOT_BITS, Version

_SLOT_MASK = BLOCK_SLOTS - 1


class VersionSet:
    """Its members are keys. The records stay in the log."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._slots: dict[int, int] = {}
        self._first_orders: dict[int, int] = {}

    def add(self, version: Version) -> None:
        number = version.key >> SLOT_BITS
        self._slots[number] = self._slots.get(number, 0) | 1 << (version.key & _SLOT_MASK)
        if version.order <= self._first_orders.get(number, version.order):
            self._first_orders[number] = version.order

    def __contains__(self, key: int) -> bool:
        return bool(self._slots.get(key >> SLOT_BITS, 0) >> (key & _SLOT_MASK) & 1)

    def __len__(self) -> int:
        """O(blocks)."""
        return sum(slots.bit_count() for slots in self._slots.values())

    def __getitem__(self, key: int) -> Version:
        return self._log.version(key)

    def count_in(self, number: int) -> int:
        """How many of a block's versions are here."""
        return self._slots.get(number, 0).bit_count()

    def versions(self) -> Iterator[Version]:
        """Oldest first, so parents before children. It holds only the blocks that it is passing through."""
        return oldest_first(((order, number) for number, order in self._first_orders.items()), self._in_block)

    def _in_block(self, number: int) -> list[Version]:
        slots = self._slots[number]
        block = self._log.block(number, slots.bit_length())
        if slots + 1 == 1 << len(block):
            return block.versions()
        return [block[slot] for slot in range(slots.bit_length()) if slots >> slot & 1]
