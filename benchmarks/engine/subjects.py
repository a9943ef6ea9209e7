"""The two ropes under measurement, behind one interface. Items are single characters unless said."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from benchmarks.engine import path_copying
from editor.rope.rope import Rope
from examples.strings import Characters
from persistence import Graph


class Subject(Protocol):
    def build(self, items: Sequence[str], /) -> Any: ...
    def find(self, rope: Any, offset: int, /) -> str: ...
    def replace(self, rope: Any, offset: int, item: str, /) -> Any: ...
    def before(self, rope: Any, offset: int, /) -> Any: ...
    def after(self, rope: Any, offset: int, /) -> Any: ...
    def concat(self, left: Any, right: Any, /) -> Any: ...


class Engine(NamedTuple):
    graph: Graph

    def build(self, items: Sequence[str]) -> Rope[str]:
        return Rope.build(self.graph, Characters(), items)

    def find(self, rope: Rope[str], offset: int) -> str:
        return rope.find(0, offset)[0]

    def replace(self, rope: Rope[str], offset: int, item: str) -> Rope[str]:
        return rope.replace([(offset, offset + 1, [item])])

    def before(self, rope: Rope[str], offset: int) -> Rope[str]:
        return rope.slice(0, offset)

    def after(self, rope: Rope[str], offset: int) -> Rope[str]:
        return rope.slice(offset, rope.size[0])

    def concat(self, left: Rope[str], right: Rope[str]) -> Rope[str]:
        return left.concat(right)


PATH_COPYING: Subject = path_copying
