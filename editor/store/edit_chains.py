"""Reading a block without decoding the versions that do nothing but carry on from the one before."""

import re
from collections.abc import Container, Iterator
from io import BytesIO
from typing import NamedTuple

from editor.store.blocks import Block, read_version
from editor.store.records import BLOCK_SLOTS, Version, make
from editor.store.validation import is_time, require

_ORDER_DIGITS = 16
_PLAIN_FIELDS = re.compile(
    rb',"edit",\d+,\["[^"]+",\w+\],\{("time":\d+,?)?(?:"continues":true,?)?(?:"author":"[^"\\]*")?\},'
)
"""What follows the order in an edit that has no source, no kin and no note."""
_PLAIN_LINE = re.compile(rb"\[\[(\d+)\],(\d+)" + _PLAIN_FIELDS.pattern)
_CONTINUES = b'"continues":true'


class EditChain(NamedTuple):
    """A version, and the plain edits after it in its block, each with the one before for its parent."""

    keys: range
    order: int
    parents: tuple[int, ...]
    continues: bool
    """These three are the first version's."""
    is_continued: bool
    """Whether the second `continues`."""
    first: Version | None
    """None if it is itself a plain edit, and was not chosen."""

    @classmethod
    def of(cls, first: Version, count: int = 1, is_continued: bool = False) -> "EditChain":
        keys = range(first.key, first.key + count)
        return cls(keys, first.order, first.parents, first.continues, is_continued, first)


def chains(number: int, content: bytes, chosen_slots: Container[int]) -> Iterator[EditChain]:
    """All of a block's versions. Each that is chosen begins a chain. Raises Unsound."""
    lines, first_key = BytesIO(content).readlines(), number * BLOCK_SLOTS
    require(0 < len(lines) <= BLOCK_SLOTS, "a block is malformed")
    starts = [0]
    seen_fields: tuple[bytes, ...] = ()
    for slot in range(1, len(lines)):
        line, parents = lines[slot], b"[[%d]," % (first_key + slot - 1)
        if slot in chosen_slots or not line.startswith(parents):
            starts.append(slot)
        elif not line.startswith(seen_fields, len(parents) + _ORDER_DIGITS):
            if not (fields := _PLAIN_FIELDS.match(line, len(parents) + _ORDER_DIGITS)):
                starts.append(slot)
            elif not fields[1]:
                seen_fields += (fields[0],)
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        line, keys = lines[start], range(first_key + start, first_key + stop)
        is_continued = len(keys) > 1 and _CONTINUES in lines[start + 1]
        if start not in chosen_slots and (plain := _PLAIN_LINE.match(line)):
            yield EditChain(keys, int(plain[2]), (int(plain[1]),), _CONTINUES in plain[0], is_continued, None)
        else:
            yield EditChain.of(read_version(keys.start, line), len(keys), is_continued)


def headers_of(block: Block, count: int) -> Iterator[Version]:
    """A block's first versions. Most lack their `changes`, which are the bulk of decoding. Raises Unsound."""
    lines, first_key = block.lines, block.key_of(0)
    from_kind_on: dict[bytes, tuple[object, ...]] = {}
    for slot in range(count):
        plain = _PLAIN_LINE.match(lines[slot]) if slot < len(lines) else None
        if plain is None or plain[3] or not is_time(order := int(plain[2])):
            yield block[slot]
        elif rest := from_kind_on.get(fields := plain[0][plain.end(2) :]):
            yield make(Version, (first_key + slot, (int(plain[1]),), order, order, *rest))
        else:
            from_kind_on[fields] = block[slot]._replace(changes=())[Version._fields.index("kind") :]
            yield block[slot]
