"""Verifying a history, and repairing it if it is damaged."""

import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from editor.errors import BadRequest
from editor.repair import swap
from editor.repair.check.audit import Audit
from editor.repair.check.salvage import Salvage
from editor.steps import Steps
from editor.store.records import BLOCK_SLOTS
from editor.text.visible import visible


class CheckReport(NamedTuple):
    """What `Document.check` found, and what it could salvage."""

    sound_versions: int
    """How many versions stand as they were, ids and all."""
    problems: list[str]
    """One line each; none if the history is sound."""
    salvaged_versions: int = 0
    """How many more were remade from what was left, under new ids."""
    lost_versions: int = 0
    """At least this many are gone."""
    lost_paragraphs: int = 0
    """How many paragraphs of the remade versions are only a note that says they were lost."""
    lost_labels: tuple[str, ...] = ()
    """The forks and names whose versions are gone."""
    damaged_original: Path | None = None
    """Where the history is kept as it was found, if it was replaced."""

    @property
    def is_sound(self) -> bool:
        """Whether no problem was found."""
        return not self.problems


def check(path: Path) -> Steps[CheckReport]:
    """O(history). BadRequest if there is no history, HistoryError if it is in use or in a newer format."""
    database = swap.find_history(path)
    if database is None or not os.path.exists(database):
        raise BadRequest(f"{visible(path.name)} has no history to check")
    report = yield from check_database(database)
    if not report.is_sound:
        swap.take_in_file(path)
    return report


def check_database(database: Path) -> Steps[CheckReport]:
    """The share done starts again if there is damage to repair. Given up, it changes nothing."""
    with swap.sole_use(database):
        with closing(Audit(database)) as audit:
            yield from audit.run()
            if not audit.problems:
                return CheckReport(len(audit.replay.sound), [])
            with swap.successor(database) as successor:
                salvage = Salvage(audit, successor)
                yield from salvage.run()
            report = CheckReport(
                sum(salvage.intact_counts.values()),
                audit.problems,
                len(salvage.remade),
                sum(salvage.new_key(key) is None for key in _lost_or_remade(audit, salvage)),
                len(salvage.lost_paragraphs),
                tuple(salvage.lost_labels),
            )
        original = swap.keep_original(database)
        swap.swap_in_successor(database)
    return report._replace(damaged_original=original)


def _lost_or_remade(audit: Audit, salvage: Salvage) -> Iterator[int]:
    """Every version of which some trace is left, but which is not intact."""
    inventory = audit.inventory
    counts = {number: each.version_count for number, each in inventory.blocks.items()} | {
        number: count for number, count in inventory.lost_blocks.items() if number not in inventory.blocks
    }
    for key in *(fork.head for fork in inventory.forks.values()), *audit.replay.missing:
        number, slot = divmod(key, BLOCK_SLOTS)
        counts[number] = max(counts.get(number, 0), slot + 1)
    for number, count in counts.items():
        yield from range(
            number * BLOCK_SLOTS + salvage.intact_counts.get(number, 0), number * BLOCK_SLOTS + count
        )
