"""Copying a sound log into a successor, with some of its records rewritten."""

from collections.abc import Callable

from editor.repair.check.audit import Audit
from editor.repair.forget.redact import may_hold
from editor.steps import Steps, for_each
from editor.store.blocks import Block
from editor.store.records import BLOCK_SLOTS, Version
from editor.store.replay import Replay


def copy_log(
    audit: Audit, new: Replay, rewritten: Callable[[Version], Version], unwanted: str
) -> Steps[None]:
    """Parents first. A block is written only when all of it has been rewritten. Raises Unsound.

    One that stays as it was is not packed again, unless its bytes may hold the string all the same.
    """
    old, log = audit.replay, new.store.log
    begun: dict[int, tuple[Block, Block]] = {}

    def carry(version: Version) -> None:
        number, slot = divmod(version.key, BLOCK_SLOTS)
        if number not in begun:
            original = old.store.log.block(number)
            begun[number] = original, original.copy()
            log.stage_block(begun[number][1])
        original, copy = begun[number]
        copy[slot] = version = rewritten(version)
        new.admit(version)
        if new.sound.count_in(number) == len(copy):
            del begun[number]
            if copy.versions() == original.versions() and not may_hold(b"\n".join(original.lines), unwanted):
                copy.lines, copy.packed = original.lines, audit.inventory.log.row(number)
            log.add_block(copy)
            new.unburden_if_due()

    return for_each(old.sound.versions(), len(old.sound), carry)
