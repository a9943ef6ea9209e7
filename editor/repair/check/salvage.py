"""A new history from what is left of a damaged one.

An id always means one record, so a version whose record cannot stand as it was comes back under a new id.
A bundle from before the damage can then still be imported.
"""

from collections.abc import Iterator
from contextlib import suppress

from editor.buffer.forks import FIRST_FORK
from editor.errors import HistoryError
from editor.exchange.moves import HELD, LABEL
from editor.file.tracked_file import Held, held_from
from editor.history.rewrite import changes_between
from editor.repair.check.audit import Audit
from editor.rope.pieces import PARAGRAPHS, PIECES, Piece, Span
from editor.steps import Steps, between, for_each
from editor.store.blocks import Block
from editor.store.labels import ForkState, free_name
from editor.store.packed_log import oldest_first
from editor.store.records import BLOCK_SLOTS, Change, Part, Version, random_number
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.sync_notes import after_rebuilding
from editor.store.validation import Unsound

LOST_TEXT = "[This paragraph was lost from a damaged history.]\n\n"

_MAX_RUN_PIECES = 1 << 20


class Salvage:
    def __init__(self, audit: Audit, successor: Store) -> None:
        self._audit = audit
        self._replay = Replay(into=successor)
        self.store = successor
        self.intact_counts = {number: each.version_count for number, each in audit.inventory.blocks.items()}
        """For each block, how many of its first versions stand as they were."""
        self.remade: dict[int, int] = {}
        """Old key -> new."""
        self.lost_paragraphs: set[tuple[int, int]] = set()
        """(run, index) of each stored piece that `LOST_TEXT` stands in for."""
        self.lost_labels: list[str] = []
        self._latest: dict[int, int] = {}
        """By fork id."""

    def run(self) -> Steps[None]:
        audit = self._audit
        yield from between(0, 0.2, self._find_intact())
        yield from between(0.2, 1, for_each(self._readable(), audit.inventory.log.version_count, self._carry))
        self._restore_forks()
        self._restore_other_labels()
        # Labels may have fallen back. Without their facts, another machine will not take that for an undo.
        self.store.facts.add(
            each for each in audit.inventory.facts.values() if each.topic not in (LABEL, HELD)
        )

    def new_key(self, key: int) -> int | None:
        """None unless the version survives."""
        return key if self._is_intact(key) else self.remade.get(key)

    def _is_intact(self, key: int) -> bool:
        return key % BLOCK_SLOTS < self.intact_counts.get(key // BLOCK_SLOTS, 0)

    def _readable(self) -> Iterator[Version]:
        def versions_in(number: int) -> Iterator[Version]:
            block = self._audit.replay.store.log.block(number)
            if count := self.intact_counts[number]:
                self._copy(block, count)
            for slot in range(len(block)):
                with suppress(Unsound):
                    yield block[slot]

        return oldest_first(self._audit.inventory.log.first_orders(), versions_in)

    def _find_intact(self) -> Steps[None]:
        """The sound versions, less those that follow one that is not, in a block or by descent."""
        sound, counts = self._audit.replay.sound, self.intact_counts

        def cut_at(key: int) -> None:
            counts[key // BLOCK_SLOTS] = min(counts[key // BLOCK_SLOTS], key % BLOCK_SLOTS)

        def follow(version: Version) -> None:
            if not all(map(self._is_intact, version.needs())):
                cut_at(version.key)

        for key in self._audit.faults:
            cut_at(key)
        before = len(sound)
        while before != (intact := sum(counts.values())):
            before = intact
            yield from for_each(sound.versions(), len(sound), follow)

    def _copy(self, block: Block, count: int) -> None:
        copy = Block.of(block.number, (block[slot] for slot in range(count)))
        for key in (key for version in copy.versions() for key in version.chunk_keys()):
            self._replay.add_chunk(key, self._audit.inventory.log.row(key))
        self.store.log.add_block(copy)

    def _carry(self, version: Version) -> None:
        if self._is_intact(version.key):
            self._replay.admit(version)
        else:
            with suppress(Unsound):
                self._remake(version)
        if key := self.new_key(version.key):
            self._latest[version.fork_id] = key
        self._replay.unburden_if_due()

    def _remake(self, old: Version) -> None:
        parents = tuple(filter(None, map(self.new_key, old.parents)))
        if all(self.new_key(key) for key in old.needs() if key in (*old.parents[:1], old.source)):
            source = None if old.source is None else self.new_key(old.source)
            changes = [
                Change(start, stop, [new for part in parts for new in self._mended(part)])
                for start, stop, parts in old.changes
            ]
        elif (leaves := self._audit.checkpoints.leaves(old.key)) is not None:
            pieces = [piece for extent in leaves for piece in self._pieces(*extent)]
            for index in range(1, len(pieces)):
                if pieces[index - 1].text[-1] not in "\r\n":  # a stand-in may be inside a huge paragraph
                    pieces[index] = pieces[index]._replace(opens_paragraph=False)
            parents, source = (self._latest[old.fork_id],) if old.fork_id in self._latest else (), None
            before = [self._replay.all_pieces(key) for key in parents]
            changes = changes_between(before[0] if before else [], pieces, 0)
        else:
            return
        new = old._replace(
            key=self.store.log.next_key(),
            parents=parents,
            source=source,
            changes=changes,
            continues=old.continues and bool(parents),
            note={**old.note, "salvaged_from": old.id},
        )
        self._replay.append(new)
        self.remade[old.key] = new.key

    def _mended(self, part: Part) -> list[Part]:
        if not isinstance(part, Span):
            return [part]
        if not self._audit.replay.is_chunk(part):
            opens = part.totals[PARAGRAPHS] > 0
            return [piece._replace(opens_paragraph=opens) for piece in self._pieces(*part[:3])]
        self._replay.add_chunk(part.key, self._audit.inventory.log.row(part.key))
        return [part]

    def _pieces(self, key: int, start: int, stop: int) -> list[Piece]:
        """Stored pieces, or as many stand-ins, so that later changes still fall in their places."""
        wreck = self._audit.replay.store
        with suppress(HistoryError):
            run = wreck.log.run(key)
            if stop <= run.before[-1][PIECES] and all(isinstance(part, Piece) for part in run.parts):
                return list(wreck.runs.pieces(key, start, stop))
        if stop - start > _MAX_RUN_PIECES:
            raise Unsound("a span is out of range")
        self.lost_paragraphs.update((key, index) for index in range(start, stop))
        return [
            Piece(index - key if key < 0 else random_number(), LOST_TEXT, True)
            for index in range(start, stop)
        ]

    def _restore_forks(self) -> None:
        labels = self.store.labels
        for name, fork in self._audit.inventory.forks.items():
            head = self.new_key(fork.head) or self._latest.get(fork.id)
            if head is None:
                self.lost_labels.append(name)
            else:
                labels.set_fork(name, fork._replace(head=head, tip=self.new_key(fork.tip) or head))
        # Lines of work that no fork leads to any more, oldest first.
        reached = {key for fork in labels.forks.values() for key in (fork.head, fork.tip)}
        ids = {fork.id for fork in labels.forks.values()}
        if heads := {head for fork_id, head in self._latest.items() if fork_id not in ids}:
            versions = self._replay.sound.versions()
            reached.update(key for version in versions for key in version.parents[:1] if key in heads)
        for fork_id, head in self._latest.items():
            if not labels.forks or (fork_id not in ids and head not in reached):
                name = free_name("recovered", labels) if labels.forks else FIRST_FORK
                labels.set_fork(name, ForkState(fork_id, head, head))

    def _restore_other_labels(self) -> None:
        inventory, labels = self._audit.inventory, self.store.labels
        for name, key in inventory.names.items():
            if new := self.new_key(key):
                labels.set_name(free_name(name, labels), new)
            else:
                self.lost_labels.append(name)
        for key, time_us in inventory.saves.items():
            if new := self.new_key(key):
                labels.add_save(new, time_us)
        for note, value in inventory.notes.items():
            if note not in ("file", "saving"):
                labels.set_note(note, after_rebuilding(note, value))
        if labels.forks:
            held = held_from(inventory.notes.get("file"))
            saves = labels.saves()
            likeliest = max(
                labels.forks, key=lambda name: (saves.get(labels.forks[name].head, 0), name == FIRST_FORK)
            )
            fork = held.fork if held and held.fork in labels.forks else likeliest
            version = (held and self.new_key(held.version)) or labels.forks[fork].head
            # With no stamp or digest, the file is compared with that version when it is next opened.
            labels.set_note("file", Held(fork, version, None, None))
