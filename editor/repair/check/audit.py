"""Judging all of a closed history: rows, records, checkpoints, indexes and labels."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from editor.file.tracked_file import held_from
from editor.repair.check.inventory import Inventory
from editor.repair.check.stored_checkpoints import StoredCheckpoints
from editor.steps import Steps, between
from editor.store.blocks import index_rows
from editor.store.excerpts import lines_by_version
from editor.store.records import BLOCK_SLOTS, Version, encode_parts
from editor.store.replay import Replay

_IDS_AT_ONCE = 500
_INVENTORY_SHARE = 0.15


class Audit:
    """Nothing is written. Until it is closed, `replay` reads the history."""

    def __init__(self, database: Path) -> None:
        self.inventory = Inventory(database)
        self.replay = Replay()
        self.checkpoints = StoredCheckpoints(self.inventory, self.replay)
        self.faults: dict[int, str] = {}
        self.problems: list[str] = []
        """One line each, with none of the document's text."""
        self._is_indexed = self._are_excerpts_true = True
        self._excerpted: defaultdict[int, list[tuple[int, bytes]]] = defaultdict(list)
        """By block: the slots that excerpts repeat, with digests of what they say. Each goes when met."""

    def run(self) -> Steps[None]:
        """O(history) in time. In memory, O(blocks + saves + facts + unsound versions)."""
        inventory = self.inventory
        yield from between(0, _INVENTORY_SHARE, inventory.read())
        if not inventory.problems:
            self._read_excerpts()
        self.replay.offers = dict.fromkeys(inventory.checkpoints, self.checkpoints.page_if_true)
        admitting = self.replay.admit_lent(inventory.log, self.faults.__setitem__, self._compare_derived)
        yield from between(_INVENTORY_SHARE, 1, admitting)
        self.problems = [*inventory.problems, *self._faults_in_log(), *self._faults_in_labels()]

    def close(self) -> None:
        self.inventory.close()
        self.replay.store.close()

    def _faults_in_log(self) -> Iterator[str]:
        for fault, versions in Counter(self.faults.values()).items():
            yield f"{versions:,} {'version is' if versions == 1 else 'versions are each'} unsound: {fault}"
        if self.checkpoints.wrong_count:
            yield f"{self.checkpoints.wrong_count:,} of the checkpoints disagree with the log"
        if not self.faults and not self.inventory.problems:
            if not all(key in self.replay.sound for key in self.inventory.checkpoints):
                yield "a checkpoint is of a missing version"
            if not self._is_indexed or not self._are_blocks_listed():
                yield "the indexes disagree with the log"
            if not self._are_excerpts_true or self._excerpted:
                yield "an excerpt disagrees with the log"

    def _read_excerpts(self) -> None:
        try:
            for (packed,) in self.inventory.rows("pages", "data", "key >= 0"):
                for key, line in lines_by_version(packed).items():
                    self._excerpted[key // BLOCK_SLOTS].append((key % BLOCK_SLOTS, sha256(line).digest()))
        except (ValueError, RecursionError):
            self._are_excerpts_true = False

    def _compare_derived(self, number: int, versions: Sequence[Version]) -> None:
        """The excerpts and the indexes, with one block while it is at hand."""
        if self.faults or self.inventory.problems:
            return
        self._are_excerpts_true &= all(
            slot < len(versions) and digest == sha256(encode_parts(versions[slot].own_parts())).digest()
            for slot, digest in self._excerpted.pop(number, ())
        )
        rows, (paragraphs, id_ranges) = self.inventory.rows, index_rows(number, versions)
        for start in range(0, len(paragraphs), _IDS_AT_ONCE):
            ids = [each for each, _ in paragraphs[start : start + _IDS_AT_ONCE]]
            where = f"block = ? AND paragraph IN ({','.join('?' * len(ids))})"
            self._is_indexed &= [*rows("mentions", "count(*)", where, [number, *ids])] == [(len(ids),)]
        for row in {row[0]: row for row in id_ranges}.values():
            where = "first_paragraph = ? AND stop_paragraph = ? AND block = ?"
            self._is_indexed &= bool([*rows("chunk_mentions", "1", where, row)])

    def _are_blocks_listed(self) -> bool:
        rows, blocks = self.inventory.rows, self.inventory.blocks
        return all(
            tuple(columns) == blocks[number][:3]
            for number, *columns in rows("blocks", "block, first_order, last_order, count")
        ) and all(row[-1] in blocks for table in ("mentions", "chunk_mentions") for row in rows(table))

    def _faults_in_labels(self) -> Iterator[str]:
        inventory, sound = self.inventory, self.replay.sound
        for name, fork in inventory.forks.items():
            if fork.head not in sound or fork.tip not in sound:
                yield f"the fork '{name}' is at a version that is missing or unsound"
        for name, key in inventory.names.items():
            if key not in sound:
                yield f"the name '{name}' is of a version that is missing or unsound"
        if not all(key in sound for key in inventory.saves):
            yield "a saved version is missing or unsound"
        held = held_from(inventory.notes.get("file"))
        if "file" in inventory.notes and (held is None or held.version not in sound):
            yield "the record of which version the file holds is unsound"
        if "file" in inventory.notes and not inventory.forks:
            yield "the list of forks is missing"
