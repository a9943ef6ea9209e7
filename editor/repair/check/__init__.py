"""Verifying a history, and repairing it if it is damaged."""

import os
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from editor.errors import BadRequest
from editor.repair import swap
from editor.repair.check.audit import Audit
from editor.repair.check.salvage import Salvage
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


def check(path: Path) -> CheckReport:
    """O(history). BadRequest if there is no history, HistoryError if it is in use or in a newer format."""
    database = swap.find_history(path)
    if database is None or not os.path.exists(database):
        raise BadRequest(f"{visible(path.name)} has no history to check")
    report = check_database(database)
    if not report.is_sound:
        swap.take_in_file(path)
    return report


def check_database(database: Path) -> CheckReport:
    with swap.sole_use(database):
        audit = Audit(database)
        if not audit.problems:
            return CheckReport(len(audit.replay.sound), [])
        salvage = Salvage(audit)
        with closing(salvage.store):
            swap.write_draft(salvage.store, database)
        original = swap.keep_original(database)
        swap.swap_in_draft(database)
    return CheckReport(
        len(salvage.intact),
        audit.problems,
        len(salvage.keys) - len(salvage.intact),
        len(_known_versions(audit) - salvage.keys.keys()),
        len(salvage.lost_paragraphs),
        tuple(salvage.lost_labels),
        original,
    )


def _known_versions(audit: Audit) -> set[int]:
    """Every version of which some trace is left."""
    inventory = audit.inventory
    keys = {*audit.replay.sound, *audit.faults}
    for row in inventory.rows["blocks"]:
        match row:
            case (int(number), int(count), *_) if number not in inventory.blocks and count <= BLOCK_SLOTS:
                keys.update(range(number * BLOCK_SLOTS, number * BLOCK_SLOTS + count))
    for key in *(fork.head for fork in inventory.forks.values()), *audit.replay.missing:
        keys.update(range(key - key % BLOCK_SLOTS, key + 1))
    return keys
