"""A copy of a sound history, in memory, with one string gone from its text, names, notes and facts."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from editor.exchange.moves import CHAPTER_NAME, LABEL
from editor.file.tracked_file import Held, held_from
from editor.repair.check.audit import Audit
from editor.repair.forget.beginnings import without_beginnings
from editor.repair.forget.redact import Eraser, Redactor
from editor.rope.pieces import Piece, Span
from editor.rope.runs import Run
from editor.store.blocks import Block
from editor.store.chunks import CHUNK_BYTES, Chunk
from editor.store.facts import Fact
from editor.store.packing import encode_chunk, pack
from editor.store.records import BLOCK_SLOTS, Part, Version
from editor.store.replay import Replay
from editor.store.sync_notes import KNOWN_NOTE, LINK_NOTE, after_rebuilding


class RedactedHistory:
    """Ids, parents, times and the identity of paragraphs stay."""

    def __init__(self, audit: Audit, eraser: Eraser, settled: Mapping[int, Version]) -> None:
        """`settled` has the records that another machine made by forgetting the same string.

        It may have known more of the string's half-typed beginnings, so its wording of a record is taken.
        """
        self._settled = settled
        self._inventory, self._eraser = audit.inventory, eraser
        self._replay = Replay()
        self.store = self._replay.store
        self.version_count = 0
        self._renamed: dict[str, str] = {}
        self._copy_versions(audit.replay)
        self._copy_labels()
        self.store.facts.add(
            redacted_fact(each, eraser, self._renamed) for each in self._inventory.facts.values()
        )

    @property
    def label_count(self) -> int:
        return len(self._renamed)

    def fork_name(self, old: str) -> str:
        return self._renamed.get(old) or self._eraser.erase(old).strip() or "fork"

    def chunks(self, key: int) -> list[str]:
        return [piece.text for piece in self._replay.pieces(key, 0, self._replay.piece_counts[key])]

    def _copy_versions(self, old: Replay) -> None:
        blocks = {
            number: Block.of(number, block.versions()) for number, block in self._inventory.blocks.items()
        }
        for block in blocks.values():
            self.store.log.add_block(block)
        heads = [fork.head for fork in self._inventory.forks.values()]
        heads += [held.version] if (held := held_from(self._inventory.notes.get("file"))) else []
        redactor = Redactor(old, self._replay, self._eraser, without_beginnings(old, heads, self._eraser))
        for key, version in old.sound.items():
            note = {name: self._eraser.erase(value) for name, value in version.note.items()}
            changes = redactor.changes(version)
            self.version_count += (
                redactor.has_erased or note != version.note or self._eraser.finds(version.author)
            )
            if changes is None:
                for chunk_key in version.chunk_keys():
                    self._replay.add_chunk(chunk_key, self._inventory.chunks[chunk_key])
            else:
                changes = [
                    change._replace(parts=self._in_chunks(change.parts, version)) for change in changes
                ]
                version = version._replace(changes=changes)
            if key in self._settled and _outline(self._settled[key]) == _outline(version):
                version = version._replace(changes=self._settled[key].changes)
            blocks[key // BLOCK_SLOTS][key % BLOCK_SLOTS] = version = version._replace(
                note=note, author=self._eraser.erase(version.author)
            )
            self._replay.admit(version)

    def _in_chunks(self, parts: Sequence[Part], old: Version) -> list[Part]:
        """Put text that was in chunks in chunks again, so that a big file still opens at once."""
        spans = [part for part in old.own_parts() if isinstance(part, Span)]
        if not spans:
            return list(parts)
        first_ids = {-span.key for span in spans}
        chunked_ids = {index - span.key for span in spans for index in range(span.stop)}
        groups: list[list[Piece] | Part] = []
        size_chars = 0
        for part in parts:
            last = groups[-1] if groups else None
            if not isinstance(part, Piece) or part.id not in chunked_ids:
                groups.append(part)
                continue
            size_chars += len(part.text)
            if (
                isinstance(last, list)
                and last[-1].id + 1 == part.id not in first_ids
                and size_chars <= CHUNK_BYTES
            ):
                last.append(part)
            else:
                groups.append([part])
                size_chars = len(part.text)
        return [
            new for group in groups for new in (self._as_chunk(group) if isinstance(group, list) else [group])
        ]

    def _as_chunk(self, pieces: list[Piece]) -> Sequence[Part]:
        key = -pieces[0].id
        data = "".join(piece.text for piece in pieces).encode("utf-8", "surrogatepass")
        chunk = Chunk(data, pieces[0].opens_paragraph, "surrogatepass")
        if key in self._replay.chunks or chunk.pieces(key) != pieces:
            return pieces
        self._replay.add_chunk(key, pack(key, encode_chunk(chunk)))
        return [Span(key, 0, len(pieces), Run(pieces).before[-1])]

    def _copy_labels(self) -> None:
        inventory, labels = self._inventory, self.store.labels
        taken = {*inventory.forks, *inventory.names}
        for name in sorted(filter(self._eraser.finds, taken)):
            self._renamed[name] = next(each for each in self._other_names(name) if each not in taken)
            taken.add(self._renamed[name])
        for name, fork in inventory.forks.items():
            labels.set_fork(self._renamed.get(name, name), fork)
        for name, key in inventory.names.items():
            labels.set_name(self._renamed.get(name, name), key)
        for key, time_us in inventory.saves.items():
            labels.add_save(key, time_us)
        for note, value in inventory.notes.items():
            if note not in ("file", "saving"):
                labels.set_note(note, redacted_note(note, value, self._eraser))
        if held := held_from(inventory.notes.get("file")):
            # The old digest would vouch for a file that still holds the string.
            labels.set_note("file", Held(self.fork_name(held.fork), held.version, None, None))

    def _other_names(self, name: str) -> Iterator[str]:
        stem = self._eraser.erase(name).strip()
        for number in count(1):
            numbered = f"{stem or 'unnamed'}{f'-{number}' if number > 1 else ''}"
            if candidate := self._eraser.erase(numbered).strip():
                yield candidate


def _outline(version: Version) -> list[object]:
    """Its changes without their words."""
    return [
        (
            start,
            stop,
            [(part.id, part.opens_paragraph) if isinstance(part, Piece) else part for part in parts],
        )
        for start, stop, parts in version.changes
    ]


def redacted_note(note: str, value: object, eraser: Eraser) -> object:
    return after_rebuilding(note, value if note in (LINK_NOTE, KNOWN_NOTE) else eraser.erase_in_json(value))


def redacted_fact(fact: Fact, eraser: Eraser, renamed: Mapping[str, str]) -> Fact:
    """The names of a value's fields are plait's own words, and stay. So does any key but a label."""

    def erased(value: object) -> object:
        if isinstance(value, dict):
            return {field: erased(each) for field, each in value.items()}
        if isinstance(value, list):
            return [erased(each) for each in value]
        return renamed.get(value) or eraser.erase(value) if isinstance(value, str) else value

    if fact.topic in (LABEL, CHAPTER_NAME) and eraser.finds(fact.key):
        fact = fact._replace(key=renamed.get(fact.key) or eraser.erase(fact.key).strip() or "unnamed")
    return fact._replace(value=erased(fact.value))
