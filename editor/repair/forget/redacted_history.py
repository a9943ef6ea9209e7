"""A copy of a sound history, with one string gone from its text, names, notes and facts."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import count

from editor.exchange.moves import CHAPTER_NAME, LABEL
from editor.file.tracked_file import Held, held_from
from editor.repair.check.audit import Audit
from editor.repair.forget.beginnings import without_beginnings
from editor.repair.forget.log_copy import copy_log
from editor.repair.forget.redact import Eraser, Redactor
from editor.rope.pieces import Piece, Span
from editor.rope.runs import Run
from editor.steps import Steps, between
from editor.store.chunks import CHUNK_BYTES, Chunk
from editor.store.facts import Fact
from editor.store.packing import encode_chunk, pack
from editor.store.records import Part, Version
from editor.store.replay import Replay
from editor.store.store import Store
from editor.store.sync_notes import KNOWN_NOTE, LINK_NOTE, after_rebuilding

_BEGINNINGS_SHARE = 0.1


class RedactedHistory:
    """Ids, parents, times and the identity of paragraphs stay."""

    def __init__(
        self, audit: Audit, eraser: Eraser, settled: Mapping[int, Version], successor: Store
    ) -> None:
        """`settled` has the records that another machine made by forgetting the same string.

        It may have known more of the string's half-typed beginnings, so its wording of a record is taken.
        """
        self._settled = settled
        self._inventory, self._eraser = audit.inventory, eraser
        self._audit, self._replay, self.store = audit, Replay(into=successor), successor
        self.version_count = 0
        self._renamed: dict[str, str] = {}

    def copy(self) -> Steps[None]:
        audit, eraser = self._audit, self._eraser
        heads = [fork.head for fork in self._inventory.forks.values()]
        heads += [held.version] if (held := held_from(self._inventory.notes.get("file"))) else []
        trimmed = yield from between(0, _BEGINNINGS_SHARE, without_beginnings(audit, heads, eraser))
        rewritten = partial(self._rewritten, Redactor(audit.replay, self._replay, eraser, trimmed))
        yield from between(_BEGINNINGS_SHARE, 1, copy_log(audit, self._replay, rewritten, eraser.unwanted))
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
        return [piece.text for piece in self._replay.all_pieces(key)]

    def _rewritten(self, redactor: Redactor, version: Version) -> Version:
        eraser, changes = self._eraser, redactor.changes(version)
        is_named = eraser.finds(version.author) or any(map(eraser.finds, version.note.values()))
        self.version_count += redactor.has_erased or is_named
        if changes is None:
            for key in version.chunk_keys():
                self._replay.add_chunk(key, self._inventory.log.row(key))
        elif changes != version.changes:
            changes = [change._replace(parts=self._in_chunks(change.parts, version)) for change in changes]
            version = version._replace(changes=changes)
        if version.key in self._settled and _outline(self._settled[version.key]) == _outline(version):
            version = version._replace(changes=self._settled[version.key].changes)
        if is_named:
            note = {name: eraser.erase(value) for name, value in version.note.items()}
            version = version._replace(note=note, author=eraser.erase(version.author))
        return version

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
