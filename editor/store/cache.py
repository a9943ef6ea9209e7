"""A cache bounded by weight, whose hits cost one dictionary lookup."""

from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_LEAST_ENTRIES = 4


class Cache(Generic[Key, Value]):
    """Keeps two generations; when the young one is full, the old one is dropped. All O(1)."""

    def __init__(self, generation_weight: int) -> None:
        self._capacity = generation_weight
        self._weight = 0
        self._young: dict[Key, tuple[Value, int]] = {}
        self._old: dict[Key, tuple[Value, int]] = {}

    def get(self, key: Key) -> Value | None:
        entry = self._young.get(key)
        if entry is None:
            entry = self._old.pop(key, None)
            if entry is None:
                return None
            self.put(key, *entry)
        return entry[0]

    def put(self, key: Key, value: Value, weight: int = 1) -> Value:
        if self._weight > self._capacity:
            self._old, self._young, self._weight = self._young, {}, 0
        self._young[key] = value, weight
        # Or two huge entries, used by turns, would each drive the other out.
        self._weight += min(weight, self._capacity // _LEAST_ENTRIES)
        return value
