"""The versions of one document: recorded in the log, and read as ropes in the engine."""

from collections.abc import Hashable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from editor.config_file import as_name
from editor.disk import files
from editor.disk.author import find_author
from editor.disk.file_bytes import FileBytes
from editor.errors import BadRequest, HistoryError
from editor.history.identity import Identities
from editor.history.markup_index import MarkupIndex
from editor.history.rewrite import Rewrite, recut_of, rewrite, rewrite_together
from editor.markup.markup import Markup
from editor.markup.reading import Tally
from editor.markup.registry import markup_of
from editor.rope.rope import Borrowed, Rope
from editor.rope.runs import Extent, TextRope
from editor.rope.text import Text
from editor.steps import Steps, at_share, finish, in_thread
from editor.store.records import NO_NOTE, Change, Version
from editor.store.store import Store
from editor.store.stored_runs import CONTRADICTIONS, disagreement
from editor.text.clock import now_us
from editor.text.encodings import Encoding, decode
from persistence import Graph

MAX_VERTICES = 80_000
"""Past this the engine starts afresh, and versions are loaded again as they are visited."""

COMPARE_AS_BYTES_FROM = 1 << 20

_MAX_REPLAYED_CHANGES = 256
_FEW_PIECES = 200
_TURN_S = 0.002

Data = TypeVar("Data", bytes, FileBytes)


def require_size(size_bytes: int) -> None:
    if size_bytes > files.MAX_BYTES:
        raise BadRequest(f"that would make the text {size_bytes:,} bytes, past the limit of 1 GB")


def _as_utf8(data: Data, encoding: Encoding) -> tuple[Data | bytes, int, str]:
    """The bytes, where their text begins, and how they hold lone surrogates."""
    if encoding.codec == "utf-8":
        return data, len(encoding.bom_bytes), "surrogateescape"
    return decode(data[:], encoding).encode("utf-8", "surrogatepass"), 0, "surrogatepass"


class Versions:
    """Versions are named here by key; `store.records.id_of` gives the public id."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.folder: Path | None = None
        """Where the file lies: a git repository there may name the author."""
        self._author: str | None = None
        self.identities = Identities()
        self.file_name = "unnamed.md"
        """It decides the markup."""
        self._index: MarkupIndex | None = None
        self.was_counted = False
        """Whether the index has been through a whole text, and so answers quickly for others."""
        self._graph = Graph()
        self._ropes: dict[int, TextRope] = {}
        self._last_order = 0

    def __getitem__(self, key: int) -> Version:
        return self.store.log.version(key)

    @property
    def author(self) -> str:
        """Who is writing here. It is looked up when first needed."""
        if self._author is None:
            self._author = find_author(self.folder)
        return self._author

    @author.setter
    def author(self, name: str) -> None:
        self._author = as_name(name)

    @property
    def markup(self) -> Markup[Any]:
        return markup_of(self.file_name)

    @property
    def index(self) -> MarkupIndex:
        if self._index is None or self._index.markup is not self.markup:
            self._index = MarkupIndex(self.store, self.markup)
        return self._index

    def text(self, key: int) -> Text:
        return _StoredText(self, key)

    def rope(self, key: int) -> TextRope:
        """O(1) once loaded. Else one engine update from a loaded parent, or a checkpoint and its tail."""
        rope = self._ropes.get(key)
        if rope is not None:
            return rope
        self._bound_memory()
        version = self[key]
        parent = self._ropes.get(version.parents[0]) if version.parents else None
        if parent is None or len(version.changes) > _MAX_REPLAYED_CHANGES:
            return self._load(key)
        source = None if version.source is None else self._load(version.source)
        try:
            rope = self._ropes[key] = parent.replace(version.changes, source)
        except (*CONTRADICTIONS, ValueError) as error:
            raise disagreement() from error
        return rope

    def preview(self, parent: int, change: Rewrite, source: int | None) -> Text:
        """The text that `add` would record, as a version in the engine alone."""
        self._bound_memory()
        rope = self._load(parent).replace(change.changes, None if source is None else self._load(source))
        return Text(rope, self.store.runs)

    def first_parents(self, key: int) -> Iterator[Version]:
        """The version, its first parent, and so on to a root."""
        while True:
            version = self[key]
            yield version
            if not version.parents:
                return
            key = version.parents[0]

    def add(
        self,
        parents: tuple[int, ...],
        kind: str,
        fork_id: int,
        encoding: Encoding,
        change: Rewrite,
        *,
        source: int | None = None,
        continues: bool = False,
        note: Mapping[str, str] = NO_NOTE,
        time_us: int | None = None,
        rope: TextRope | None = None,
        author: str | None = None,
    ) -> int:
        """Record a version and return its key. `rope`, if given, is its text. `time_us` backdates it.

        `author` is for a version that someone else wrote; "" says that nobody knows who.
        """
        author = self.author if author is None else as_name(author)
        log = self.store.log
        order = max(now_us(), self._last_order + 1) if time_us is None else time_us
        time_us = order
        for earlier in parents if source is None else (*parents, source):
            order = max(order, log.version(earlier).order + 1)
        self._last_order = max(self._last_order, min(order, now_us()))
        key = log.next_key()
        changes, kin = change
        version = Version(
            key,
            parents,
            order,
            time_us,
            kind,
            fork_id,
            encoding,
            changes,
            source,
            kin,
            continues,
            note,
            author,
        )
        log.append(version)
        try:  # noqa: SIM105 (this is on the typing path, and `suppress` is not free)
            self.store.checkpoints.note(version)
        except HistoryError:
            pass  # a checkpoint only saves time; failing to make one must not stop the writer
        if rope is not None and rope.graph is self._graph:
            self._ropes[key] = rope
            self._bound_memory()
        return key

    def rewrite_from_file(self, parent: int | None, data: bytes, encoding: Encoding) -> Rewrite:
        """The changes that turn a version, or nothing, into a file's text, keeping paragraphs' ids."""
        if parent is not None and self.text(parent).piece_count:
            return finish(self.rewriting_from_file(parent, data, encoding))
        spans = self.store.log.add_text(*_as_utf8(data, encoding))
        return Rewrite([Change(0, 0, spans)] if spans else [], [])

    def rewriting_from_file(self, parent: int, data: Data, encoding: Encoding) -> Steps[Rewrite]:
        """The same, for a version that has text. Only what differs of a big one is held as paragraphs."""
        base = self.text(parent)
        if len(data) < COMPARE_AS_BYTES_FROM:
            return rewrite(base, 0, base.piece_count, decode(data[:], encoding), self.identities)
        from editor.history.changed_regions import changed_regions

        utf8, offset, errors = yield from at_share(
            in_thread(partial(_as_utf8, data, encoding), 1, _TURN_S), 0
        )
        leaves = list(self.store.checkpoints.leaves(parent))
        regions = yield from changed_regions(self.store.runs, leaves, utf8, offset, errors)
        recuts = []
        for start, stop, low, high in regions:
            if recut := recut_of(base, start, stop, utf8[low:high].decode("utf-8", errors)):
                recuts.append(recut)
            yield 1.0
        if sum(len(each.old) + len(each.text) // 400 for each in recuts) < _FEW_PIECES:
            return rewrite_together(recuts, self.identities)
        # Typing goes on meanwhile, and must have this object's identities to itself.
        return (
            yield from at_share(in_thread(partial(rewrite_together, recuts, Identities()), 1, _TURN_S), 1)
        )

    def require_within_limit(self, parent: int, source: int, changes: list[Change]) -> None:
        """Borrowing costs nothing, so a few splices could otherwise make a text too big to save."""
        size_bytes = self.store.checkpoints.size_bytes
        total = size_bytes(parent)
        borrowed = [part for change in changes for part in change.parts if isinstance(part, Borrowed)]
        if total + len(borrowed) * size_bytes(source) <= files.MAX_BYTES:
            return
        total += sum(size_bytes(source, *part) for part in borrowed)
        total -= sum(size_bytes(parent, change.start, change.stop) for change in changes)
        require_size(total)

    def _load(self, key: int) -> TextRope:
        if key not in self._ropes:
            self._ropes[key] = Rope.build(self._graph, self.store.runs, self.store.checkpoints.spans(key))
        return self._ropes[key]

    def _bound_memory(self) -> None:
        if self._graph.vertex_count > MAX_VERTICES:
            self._graph, self._ropes = Graph(), {}


class _StoredText(Text):
    """A version's text. Being stored, it can say how many words and what markup stand above any piece."""

    def __init__(self, versions: Versions, key: int) -> None:
        super().__init__(versions.rope(key), versions.store.runs)
        self._versions, self._key = versions, key

    def scan_above(self, piece_index: int, markup: Markup[Any]) -> Steps[Hashable]:
        return self._versions.index.state_above(self, piece_index, markup)

    def stored(self, start: int, stop: int) -> Iterator[Extent]:
        return self._versions.store.checkpoints.extents(self._key, start, stop)

    def tally_before(self, piece_index: int) -> Tally | None:
        return self._versions.index.tally(self.stored(0, piece_index))
