"""One file's history as the ledger reads it: the writer's stints in it, and the words that each changed."""

import os
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from itertools import groupby, islice
from typing import NamedTuple

from editor.diff.alignment import find_edits
from editor.history.versions import Versions
from editor.markup.reading import Tally, reading_of
from editor.rope.pieces import Piece
from editor.rope.runs import Extent
from editor.steps import Steps
from editor.store.memo import Memo
from editor.text.words import words_in
from editor.workdays.lineage import Leg, Lineage
from editor.workdays.netting import Trade, WordTally

_PUNCTUATION = ".,;:!?…\"'“”‘’()[]«»*_"
_COMMIT_LAG_US = 10**6
"""git keeps whole seconds, so a commit may be this much later than it says."""
_SIGHTINGS_COMPARED = 64
_UNSEEN_WAYS = "outside", "git"
"""Of work that plait did not see being done."""
WRITING_WAYS = "typed", *_UNSEEN_WAYS
_LEAVES_A_STEP = 500

Placed = tuple[Extent, Hashable]
"""Some stored paragraphs, and the markup that is open above them."""


class Stint(NamedTuple):
    """The way from one version of a file to another, within a day. 0 stands for no text."""

    day: date
    source: str
    before: int
    after: int
    is_writing: bool = True
    """If not, the text came from another file or went to one, and only shows what was moved."""


class _Sighting(NamedTuple):
    """A version that a file may have held."""

    time_us: int
    strand: int
    key: int
    may_be_echo: bool


class Source:
    """`versions` is asked again after each pause, since a book keeps only a few histories open."""

    def __init__(self, versions: Callable[[], Versions], memo: Memo) -> None:
        self._versions, self._memo = versions, memo
        self.name = name_of(versions())
        self.lineage = Lineage(self.name, memo)
        self._saved: list[int] = []
        self._last_layout: tuple[int, list[Placed], int] = 0, [], 0
        self._last_tallies: dict[Placed, Tally] = {}

    def read(self, heads: Iterable[int]) -> Steps[None]:
        """Catch up with the history. What neither its labels nor `heads` need was undone, and is left out."""
        store = self._versions().store
        store.labels.refresh()
        heads = [*heads, *(each.head for each in store.labels.forks.values()), *store.labels.names.values()]
        self._saved, unread = sorted(store.labels.saves()), self.lineage.unread(store.log)
        for done, block in enumerate(unread):
            yield done / len(unread)
            self.lineage.read(self._versions().store.log, *block)
        for _ in self.lineage.trace(heads):
            yield 1.0

    def legs(self) -> Iterator[Leg]:
        return (leg for strand in self.lineage.strands for leg in strand)

    def author_of(self, leg: Leg) -> str:
        return self._versions()[leg.last].author

    def stints(self, is_own: Callable[[Leg], bool]) -> Steps[list[Stint]]:
        """The writer's unbroken work on each strand and day. O(legs)."""
        echoes, stints = (yield from self._echoes(is_own)), []

        def day_of_writing(leg: Leg) -> date | None:
            is_writing = leg.way in WRITING_WAYS and leg.parent and leg.last not in echoes
            return leg.day if is_writing and is_own(leg) else None

        for strand in self.lineage.strands:
            for day, group in groupby(strand, day_of_writing):
                yield 1.0
                if day is not None:
                    legs = list(group)
                    stints.append(Stint(day, self.name, legs[0].parent, legs[-1].last))
        return stints

    def count(self, key: int, day: date) -> Steps[int]:
        """The words of the version at which the file stood on that day."""
        name = f"{self.name} words {day}"
        if (words := self._memo.get(name, key)) is None:
            words = self._memo.put(name, key, (yield from self._layout(key))[1])
        return int(words)

    def trades(self, stint: Stint) -> Steps[list[Trade]]:
        """Each place where the two texts differ. Only stored stretches that they do not share are read."""
        old, _ = yield from self._layout(stint.before)
        new, words = yield from self._layout(stint.after)
        self._memo.put(f"{self.name} words {stint.day}", stint.after, words)
        trades = []
        for edit in find_edits(old, new):
            gone = yield from self._paragraphs(old[edit.old_start : edit.old_stop])
            come = yield from self._paragraphs(new[edit.new_start : edit.new_stop])
            for each in find_edits(
                *([(piece.text, state) for piece, state in side] for side in (gone, come))
            ):
                lost = yield from self._words(gone[each.old_start : each.old_stop], stint.is_writing)
                gained = yield from self._words(come[each.new_start : each.new_stop], stint.is_writing)
                trades.append(Trade(lost, gained))
        return trades

    def _layout(self, key: int) -> Steps[tuple[list[Placed], int]]:
        """Where a version's text is stored, and how many words it has. One day's last is the next's first."""
        if key == self._last_layout[0]:
            return self._last_layout[1:]
        versions, placed, words, tallies = self._versions(), [], 0, {}
        state = versions.markup.start
        for count, leaf in enumerate(list(versions.store.checkpoints.leaves(key)) if key else ()):
            tally = self._last_tallies.get(place := (leaf[:3], state))
            if tally is None or count % _LEAVES_A_STEP == 0:
                yield 0.0
            while (
                tally is None and (tally := self._versions().index.tally([leaf[:3]], Tally(0, state))) is None
            ):
                yield 0.0
            placed.append(place)
            tallies[place], words, state = tally, words + tally.words, tally.state
        self._last_layout, self._last_tallies = (key, placed, words), tallies
        return placed, words

    def _paragraphs(self, leaves: list[Placed]) -> Steps[list[tuple[Piece, Hashable]]]:
        paragraphs = []
        for extent, state in leaves:
            yield 0.0
            for piece in list(self._versions().store.runs.pieces(*extent)):
                paragraphs.append((piece, state))
                while (below := self._versions().index.tally([piece], Tally(0, state))) is None:
                    yield 0.0
                state = below.state
        return paragraphs

    def _words(self, paragraphs: list[tuple[Piece, Hashable]], is_writing: bool) -> Steps[WordTally]:
        markup, words = self._versions().markup, WordTally(is_writing)
        for piece, state in paragraphs:
            yield 0.0
            found = words_in(reading_of(markup, piece.text, state).text(counted=True))
            words.add_paragraph(piece.id, [each.rstrip(_PUNCTUATION).casefold() for each in found])
        return words

    def _echoes(self, is_own: Callable[[Leg], bool]) -> Steps[set[int]]:
        """Outside edits and commits that only repeat a text which another strand had shortly before.

        So work that was typed and then committed counts once, as does a file copied between machines.
        """
        if len(self.lineage.strands) < 2 or not any(leg.way in _UNSEEN_WAYS for leg in self.legs()):
            return set()
        sightings = yield from self._sightings(is_own)
        echoes: set[int] = set()
        runs: list[list[_Sighting]] = []
        for strand, run in groupby(sightings, lambda each: each.strand):
            yield 1.0
            others = (
                each.key for past in reversed(runs) if past[0].strand != strand for each in reversed(past)
            )
            earlier = tuple(islice(others, _SIGHTINGS_COMPARED))
            runs.append(list(run))
            for each in runs[-1]:
                if each.may_be_echo and earlier and (yield from self._repeats(each.key, earlier)):
                    echoes.add(each.key)
        return echoes

    def _sightings(self, is_own: Callable[[Leg], bool]) -> Steps[list[_Sighting]]:
        """In the order of time."""
        sightings = []
        for strand, legs in enumerate(self.lineage.strands):
            for leg in (each for each in legs if each.parent or each.way == "git"):
                yield 1.0
                if leg.way == "typed":
                    saved = self._saved[
                        bisect_left(self._saved, leg.first) : bisect_right(self._saved, leg.last)
                    ]
                    sightings += [_Sighting(leg.order, strand, key, False) for key in saved]
                else:
                    time_us = leg.time_us + _COMMIT_LAG_US * (leg.way == "git" and is_own(leg))
                    sightings.append(_Sighting(time_us, strand, leg.last, leg.way in _UNSEEN_WAYS))
        return sorted(sightings)

    def _size_bytes(self, key: int) -> int:
        name = f"{self.name} bytes {key}"
        if (size := self._memo.get(name, 0)) is None:
            size = self._memo.put(name, 0, self._versions().store.checkpoints.size_bytes(key))
        return int(size)

    def _repeats(self, key: int, earlier: tuple[int, ...]) -> Steps[bool]:
        name, stamp, leads_to = f"{self.name} repeats {key}", sum(earlier), self.lineage.leads_to
        if (verdict := self._memo.get(name, stamp)) is not None:
            return bool(verdict)
        for other in earlier:
            yield 1.0
            if self._size_bytes(other) == self._size_bytes(key) and not (
                leads_to(other, key) or leads_to(key, other)
            ):
                text = self._versions().text
                if verdict := text(key).text() == text(other).text():
                    break
        return bool(self._memo.put(name, stamp, bool(verdict)))


def name_of(versions: Versions) -> str:
    """It changes with all that can change a version's words: the markup, and a database that was rebuilt."""
    path, inode = versions.store.path, 0
    with suppress(OSError):
        inode = os.stat(path).st_ino if path else 0
    return f"{path.stem[:16] if path else ''}.{inode}.{type(versions.markup).__name__}.{versions.markup.name}"
