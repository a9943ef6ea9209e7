"""Judging all of a closed history: rows, records, checkpoints, indexes and labels."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from editor.file.tracked_file import held_from
from editor.repair.check.inventory import Inventory
from editor.repair.check.stored_checkpoints import StoredCheckpoints
from editor.store.blocks import index_rows
from editor.store.excerpts import lines_by_version
from editor.store.records import encode_parts
from editor.store.replay import Replay


class Audit:
    """O(history), in time and in memory. Nothing is written."""

    def __init__(self, database: Path) -> None:
        self.inventory = Inventory(database)
        self.replay = Replay()
        self.faults = self.replay.admit_all(self.inventory.blocks.values(), self.inventory.chunks)
        self.checkpoints = StoredCheckpoints(self.inventory, self.replay)
        self.wrong_checkpoints = {
            key
            for key in self.inventory.checkpoints
            if key in self.replay.sound and not self.checkpoints.agrees_with_log(key)
        }
        self.problems = [*self.inventory.problems, *self._faults_in_log(), *self._faults_in_labels()]
        """One line each, with none of the document's text."""

    def _faults_in_log(self) -> Iterator[str]:
        for fault, versions in Counter(self.faults.values()).items():
            yield f"{versions:,} {'version is' if versions == 1 else 'versions are each'} unsound: {fault}"
        if self.wrong_checkpoints:
            yield f"{len(self.wrong_checkpoints):,} of the checkpoints disagree with the log"
        if not self.faults and not self.inventory.problems:
            if not self.inventory.checkpoints.keys() <= self.replay.sound.keys():
                yield "a checkpoint is of a missing version"
            if not self._is_indexed():
                yield "the indexes disagree with the log"
            if not all(map(self._is_true_excerpt, self.inventory.excerpts)):
                yield "an excerpt disagrees with the log"

    def _is_true_excerpt(self, packed: bytes) -> bool:
        log = self.replay.store.log
        try:
            return all(
                key in self.replay.sound and line == encode_parts(log.version(key).own_parts())
                for key, line in lines_by_version(packed).items()
            )
        except (ValueError, RecursionError):
            return False

    def _is_indexed(self) -> bool:
        rows = self.inventory.rows
        mentions, chunk_mentions = set(rows["mentions"]), set(rows["chunk_mentions"])
        for number, *columns, _ in rows["blocks"]:
            versions = self.inventory.blocks[number].versions()
            orders = [version.order for version in versions]
            paragraphs, id_ranges = index_rows(number, versions)
            latest_ranges = {row[0]: row for row in id_ranges}.values()
            if columns != [len(orders), min(orders), max(orders)] or not (
                mentions.issuperset(paragraphs) and chunk_mentions.issuperset(latest_ranges)
            ):
                return False
        return {row[-1] for row in mentions | chunk_mentions} <= self.inventory.blocks.keys()

    def _faults_in_labels(self) -> Iterator[str]:
        inventory, sound = self.inventory, self.replay.sound
        for name, fork in inventory.forks.items():
            if fork.head not in sound or fork.tip not in sound:
                yield f"the fork '{name}' is at a version that is missing or unsound"
        for name, key in inventory.names.items():
            if key not in sound:
                yield f"the name '{name}' is of a version that is missing or unsound"
        if not inventory.saves.keys() <= sound.keys():
            yield "a saved version is missing or unsound"
        held = held_from(inventory.notes.get("file"))
        if "file" in inventory.notes and (held is None or held.version not in sound):
            yield "the record of which version the file holds is unsound"
        if "file" in inventory.notes and not inventory.forks:
            yield "the list of forks is missing"
