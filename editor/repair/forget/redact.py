"""Rewriting each version's record so that its text lacks a string.

A version is stretches of its parent and source, which are clean by now, and pieces of its own. So only its
own pieces and the seams are read, and the cost follows the size of the log, not versions times text.
The result depends only on the history, its forks and the string, so two copies that forget it agree.
"""

import hashlib
import json
import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from editor.rope.pieces import Piece, Span, are_apart, cut
from editor.rope.rope import Borrowed
from editor.store.records import BLOCK_SLOTS, RANDOM_BITS, Change, Part, Version, make
from editor.store.replay import Replay
from editor.text.lines import split_lines
from editor.text.paragraphs import BLANK, ends_with_blank_line, opens_with_blank_line, split_paragraphs

_ANY_LINE_END = r"(?:\r\n|\n|\r)"
_OPTIONAL_ESCAPE = re.compile(rb"\\[u/]")


class Eraser:
    """A line end in the string stands for any line end."""

    def __init__(self, unwanted: str) -> None:
        self.unwanted = unwanted
        lines = split_lines(unwanted)[0]
        self._pattern = re.compile(_ANY_LINE_END.join(map(re.escape, lines)))
        self.reach_chars = sum(map(len, lines)) + 2 * (len(lines) - 1)
        """The length of the longest match."""
        self.is_one_line = len(lines) == 1

    def finds(self, text: str) -> bool:
        return self._pattern.search(text) is not None

    def places(self, text: str) -> list[tuple[int, int]]:
        return [match.span() for match in self._pattern.finditer(text)]

    def erase(self, text: str) -> str:
        """Again and again, since removing one occurrence can close up another around it."""
        removed = 1
        while removed:
            text, removed = self._pattern.subn("", text)
        return text

    def erase_in_json(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self.erase(key): self.erase_in_json(each) for key, each in value.items()}
        if isinstance(value, list):
            return [self.erase_in_json(each) for each in value]
        return self.erase(value) if isinstance(value, str) else value


def may_hold(records: bytes, text: str) -> bool:
    """False only if no string in these lines of JSON has the text's first line, however it is escaped."""
    quoted = json.dumps(split_lines(text)[0][0], ensure_ascii=False)[1:-1].encode("utf-8", "surrogatepass")
    return quoted in records or _OPTIONAL_ESCAPE.search(records) is not None


class Patch(NamedTuple):
    """Old pieces of one version that became a different number of new ones, or were cut afresh together."""

    start: int
    stop: int
    new_start: int
    new_stop: int


class _PatchesByVersion:
    """Most versions have the same as their parent, so those of a block that agree share one entry."""

    def __init__(self) -> None:
        self._blocks: dict[int, list[tuple[int, Sequence[Patch]]]] = {}

    def get(self, key: int) -> Sequence[Patch] | None:
        for slots, patches in self._blocks.get(key // BLOCK_SLOTS, ()):
            if slots >> key % BLOCK_SLOTS & 1:
                return patches
        return None

    def put(self, key: int, patches: Sequence[Patch]) -> None:
        entries, slots = self._blocks.setdefault(key // BLOCK_SLOTS, []), 1 << key % BLOCK_SLOTS
        if entries and (entries[-1][1] is patches or entries[-1][1] == patches):
            slots |= entries.pop()[0]
        entries.append((slots, patches))


class _Retyped(NamedTuple):
    """A version that put one piece in place of another, and whose seams needed no mending."""

    key: int
    start: int
    new_start: int
    is_last: bool
    edges: object
    patches: Sequence[Patch] | None


class Kept(NamedTuple):
    """Old pieces start..stop of an earlier version. Neither end is inside one of its patches."""

    version: int
    start: int
    stop: int
    is_borrowed: bool


class Unit(NamedTuple):
    """What some old pieces have become, and where an earlier version has just that."""

    old_count: int
    pieces: list[Piece]
    origin: Kept | None = None


class Redactor:
    """Call `changes` for each version, parents first, and admit the result to `new` before the next."""

    def __init__(self, old: Replay, new: Replay, eraser: Eraser, trimmed: Mapping[Piece, str]) -> None:
        """`trimmed` has the new texts of pieces that hold only a beginning of the string."""
        self._old, self._new, self._eraser, self._trimmed = old, new, eraser, trimmed
        self._patches = _PatchesByVersion()
        """For the versions that had the string, and all made from them."""
        self._done: list[Kept | Unit] = []
        self._has_joined = False
        self._retyped: _Retyped | None = None
        self.has_erased = False
        """Whether the latest version brought an occurrence of its own."""

    def changes(self, version: Version) -> list[Change] | None:
        """The version's new changes, or None if its record can stand."""
        piece, before, self._retyped = version.sole_piece(), self._retyped, None
        start = version.changes[0].start if piece else 0
        if piece and before and (before.key, before.start) == (version.parents[0], start):
            # With the same edges between the same neighbours, its seams need no mending either.
            self.has_erased = False
            new = self._loose(piece).pieces
            if len(new) == 1 and self._edges(new[0], before.is_last) == before.edges:
                patches = before.patches if before.patches is not None or not self.has_erased else ()
                self._retyped = make(_Retyped, (version.key, *before[1:-1], patches))
                if patches is None:
                    return None
                self._patches.put(version.key, patches)
                return [make(Change, (before.new_start, before.new_start + 1, new))]
        changes = self._changes_afresh(version)
        if piece and not self._has_joined:
            self._remember(version, start, changes or version.changes)
        return changes

    def _changes_afresh(self, version: Version) -> list[Change] | None:
        self._done, self.has_erased, self._has_joined = [], False, False
        for item in self._items(version):
            if isinstance(item, Kept):
                self._push_kept(item)
            else:
                self._push(self._loose(item))
        if not self.has_erased and all(self._patches.get(key) is None for key in version.needs()):
            return None
        patches = list(self._new_patches())
        inherited = self._patches.get(version.parents[0]) if version.parents else None
        self._patches.put(
            version.key, inherited if inherited is not None and inherited == patches else patches
        )
        return list(self._new_changes(version))

    def _remember(self, version: Version, start: int, changes: Sequence[Change]) -> None:
        loose = [item for item in self._done if isinstance(item, Unit) and item.origin is None]
        if len(loose) == len(changes) == 1 == changes[0].stop - changes[0].start == len(loose[0].pieces):
            is_last = self._done[-1] is loose[0]
            if (edges := self._edges(loose[0].pieces[0], is_last)) is not None:
                patches = self._patches.get(version.key)
                self._retyped = _Retyped(version.key, start, changes[0].start, is_last, edges, patches)

    def _edges(self, piece: Piece, is_last: bool) -> object:
        """All that its seams depend on, for a piece that is a paragraph by itself. Otherwise None."""
        text, reach_chars = piece.text, self._eraser.reach_chars
        is_closed = is_last or ends_with_blank_line(text)
        if not (piece.opens_paragraph and is_closed and text.strip(BLANK)) or opens_with_blank_line(text):
            return None
        return (
            () if self._eraser.is_one_line else (text[:reach_chars], "" if is_last else text[-reach_chars:])
        )

    def _items(self, version: Version) -> Iterator[Kept | Piece]:
        parent = version.parents[0] if version.parents else 0
        reached = 0
        for start, stop, parts in version.changes:
            yield from self._stretch(Kept(parent, reached, start, False))
            for part in parts:
                if isinstance(part, Borrowed):
                    yield from self._stretch(Kept(version.source or 0, *part, True))
                else:
                    yield from self._old.store.runs.pieces(*part[:3]) if isinstance(part, Span) else [part]
            reached = stop
        yield from self._stretch(Kept(parent, reached, self._old_count(parent) if parent else 0, False))

    def _old_count(self, version: int) -> int:
        """From the new count, which is at hand."""
        last = (self._patches.get(version) or [Patch(0, 0, 0, 0)])[-1]
        return self._new.piece_count(version) - last.new_stop + last.stop

    def _stretch(self, kept: Kept) -> Iterator[Kept | Piece]:
        """Where a stretch takes only some of a patch, it takes those pieces as they first were."""
        if kept.start >= kept.stop:
            return
        start = min(self._around(kept.version, kept.start)[1], kept.stop)
        stop = max(self._around(kept.version, kept.stop)[0], start)
        yield from self._old.pieces(kept.version, kept.start, start)
        if start < stop:
            yield kept._replace(start=start, stop=stop)
        yield from self._old.pieces(kept.version, stop, kept.stop)

    def _around(self, version: int, index: int) -> tuple[int, int]:
        """The nearest places, at or before and at or after, that are inside no patch."""
        patch = self._patch_before(version, index)
        return (patch.start, patch.stop) if index < patch.stop else (index, index)

    def _patch_before(self, version: int, index: int) -> Patch:
        patches = self._patches.get(version) or ()
        found = bisect_left(patches, (index,))
        return patches[found - 1] if found else Patch(0, 0, 0, 0)

    def _new_range(self, kept: Kept) -> tuple[int, int]:
        first, last = (self._patch_before(kept.version, index) for index in (kept.start, kept.stop))
        return kept.start - first.stop + first.new_stop, kept.stop - last.stop + last.new_stop

    def _read(self, kept: Kept) -> Unit:
        return Unit(kept.stop - kept.start, self._new.pieces(kept.version, *self._new_range(kept)), kept)

    def _loose(self, piece: Piece) -> Unit:
        if piece in self._trimmed:
            self.has_erased = True
            return self._erased(1, [piece._replace(text=self._trimmed[piece])])
        return self._erased(1, [piece]) if self._eraser.finds(piece.text) else make(Unit, (1, [piece], None))

    def _erased(self, old_count: int, pieces: list[Piece]) -> Unit:
        text = "".join(piece.text for piece in pieces)
        left = self._eraser.erase(text)
        self.has_erased |= left != text
        opens = not self._done or not pieces or pieces[0].opens_paragraph
        return Unit(old_count, _with_ids(cut(left, opens), pieces))

    def _push_kept(self, kept: Kept) -> None:
        """Look at its opening until nothing from before the seam can reach further."""
        clean_chars = 0
        while kept.start < kept.stop and self._done and clean_chars < self._eraser.reach_chars:
            stop = self._around(kept.version, kept.start + 1)[1]
            unit, kept = self._read(kept._replace(stop=stop)), kept._replace(start=stop)
            clean_chars = (
                clean_chars + sum(len(piece.text) for piece in unit.pieces) if self._push(unit) else 0
            )
        if kept.start < kept.stop:
            self._done.append(kept)

    def _push(self, unit: Unit) -> bool:
        """Join the unit to those before it until the seam is sound. True if it was so at once."""
        is_untouched = True
        while self._done:
            before = self._read_last(self._eraser.reach_chars)
            tail = "".join(piece.text for each in before for piece in each.pieces)[
                -self._eraser.reach_chars :
            ]
            head = "".join(piece.text for piece in unit.pieces)[: self._eraser.reach_chars]
            if not self._eraser.finds(tail + head) and _can_follow(before[-1].pieces, unit.pieces):
                break
            self._done.pop()
            unit = self._erased(before[-1].old_count + unit.old_count, before[-1].pieces + unit.pieces)
            is_untouched, self._has_joined = False, True
        self._done.append(unit)
        return is_untouched

    def _read_last(self, chars: int) -> list[Unit]:
        """The last units, enough to hold that much text, splitting them off stretches as needed."""
        units: list[Unit] = []
        while self._done and chars > 0:
            last = self._done.pop()
            if isinstance(last, Kept):
                start = self._around(last.version, last.stop - 1)[0]
                if last.start < start:
                    self._done.append(last._replace(stop=start))
                last = self._read(last._replace(start=start))
            units.append(last)
            chars -= sum(len(piece.text) for piece in last.pieces)
        self._done += reversed(units)
        return units[::-1]

    def _new_patches(self) -> Iterator[Patch]:
        old = new = 0
        for item in self._done:
            kept = item if isinstance(item, Kept) else item.origin
            if kept is None:
                assert isinstance(item, Unit)
                old_count, new_count = item.old_count, len(item.pieces)
                if (old_count, new_count) != (1, 1):
                    yield Patch(old, old + old_count, new, new + new_count)
            else:
                new_start, new_stop = self._new_range(kept)
                old_count, new_count = kept.stop - kept.start, new_stop - new_start
                shift, new_shift = old - kept.start, new - new_start
                patches = self._patches.get(kept.version) or ()
                for patch in patches[
                    bisect_left(patches, (kept.start,)) : bisect_left(patches, (kept.stop,))
                ]:
                    start, stop, first, last = patch
                    moved = Patch(start + shift, stop + shift, first + new_shift, last + new_shift)
                    yield moved if shift or new_shift else patch
            old, new = old + old_count, new + new_count

    def _new_changes(self, version: Version) -> Iterator[Change]:
        parts: list[Part] = []
        reached = 0
        for item in self._done:
            kept = item if isinstance(item, Kept) else item.origin
            if kept is None:
                assert isinstance(item, Unit)
                parts += item.pieces
                continue
            start, stop = self._new_range(kept)
            if not kept.is_borrowed:
                if parts or start > reached:
                    yield Change(reached, start, parts)
                parts, reached = [], stop
            elif parts and isinstance(parts[-1], Borrowed) and parts[-1].stop == start:
                parts[-1] = Borrowed(parts[-1].start, stop)
            elif start < stop:
                parts.append(Borrowed(start, stop))
        end = self._new.piece_count(version.parents[0]) if version.parents else 0
        if parts or end > reached:
            yield Change(reached, end, parts)


def _can_follow(left: list[Piece], right: list[Piece]) -> bool:
    """Whether cutting the two afresh could give these same pieces."""
    if not left or not right:
        return False
    if right[0].opens_paragraph:
        return are_apart(left[-1], right[0])
    above, below = left[-1].text, right[0].text
    has_words = bool(above.strip(BLANK) and below.strip(BLANK))
    return has_words and above[-1] + below[0] != "\r\n" and len(split_paragraphs(above + below)) == 1


def _with_ids(texts: list[tuple[str, bool]], old: list[Piece]) -> list[Piece]:
    """Each new piece has the id of the old one with the same words, or else the next unused."""
    unused = [piece for piece in old if piece.text.strip(BLANK)] or list(old)
    ids: list[int | None] = []
    for text, _ in texts:
        words = text.strip(BLANK)
        same = next((piece for piece in unused if piece.text.strip(BLANK) == words), None)
        ids.append(same and same.id)
        if same:
            unused.remove(same)
    return [
        Piece(known or (unused.pop(0).id if unused else _derived_id(old[0].id, index)), text, opens)
        for index, (known, (text, opens)) in enumerate(zip(ids, texts, strict=True))
    ]


def _derived_id(paragraph_id: int, index: int) -> int:
    """For a paragraph that the removal split off another: the same in every version."""
    return int.from_bytes(hashlib.sha256(f"{paragraph_id} {index}".encode()).digest()[: RANDOM_BITS // 8])
