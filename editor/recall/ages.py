"""When each sentence of a text was last changed."""

from itertools import groupby, pairwise
from typing import NamedTuple

from editor.diff.sentences import Sentences
from editor.diff.tokens import is_break, squeeze
from editor.diff.wording import Wording
from editor.history.versions import Versions
from editor.recall.half_typed import ParagraphState
from editor.recall.sittings import SITTING_GAP_US
from editor.recall.wordings import MAX_PIECES, states_of
from editor.steps import Steps
from editor.store.records import Version
from editor.text.lines import Position, position_after

_TICK_VERSIONS = 100
_PARAGRAPHS_KEPT = 2000


class DatedSentence(NamedTuple):
    start: Position
    end: Position
    version: str
    """The one that gave the sentence its present words. Moving, splicing or rewrapping it is no change."""
    time_s: float
    author: str | None


class Ages:
    """Dates the sentences of one version, each paragraph when it is first asked for. Call `read` first."""

    def __init__(self, versions: Versions, key: int) -> None:
        self._versions, self._key = versions, key
        self.text = versions.text(key)
        self._ancestors: set[int] = set()
        self._times_us: list[int] = []
        self._dated: dict[tuple[int, int], list[DatedSentence]] = {}

    def read(self) -> Steps[None]:
        """Learn which versions led to this one. O(versions)."""
        log, needed = self._versions.store.log, {self._key}
        total = sum(log.block_counts().values())
        for count, version in enumerate(log.newest_first(self._versions[self._key].order)):
            if version.key in needed:
                needed.update(version.needs())
                self._times_us.append(version.time_us)
            if count % _TICK_VERSIONS == 0:
                yield min(1.0, count / total)
        self._ancestors = needed

    def thresholds_s(self, most: int) -> list[float]:
        """Times that part the history into bands, newest first. The newest band is the latest sitting.

        A history with few sittings is parted by its versions instead.
        """
        times = sorted(set(self._times_us), reverse=True)
        starts = [later for later, earlier in pairwise(times) if later - earlier >= SITTING_GAP_US]
        if len(starts) >= most:
            chosen = [starts[(len(starts) - 1) * band**2 // most**2 or band] for band in range(most)]
        else:
            chosen = starts or [times[(len(times) - 1) * band // (most + 1)] for band in range(1, most + 1)]
        return sorted({each / 1e6 for each in chosen if each > times[-1]}, reverse=True)

    def around(self, line: int) -> list[DatedSentence]:
        """The sentences of the paragraph at a line; none if it is huge. O(versions that touched it)."""
        paragraph = self.text.paragraph_at(line)
        lines = paragraph.first_line, paragraph.stop_line
        if lines not in self._dated:
            if len(self._dated) >= _PARAGRAPHS_KEPT:
                self._dated.clear()
            self._dated[lines] = self._date(*lines)
        return self._dated[lines]

    def _date(self, first_line: int, stop_line: int) -> list[DatedSentence]:
        pieces = self.text.pieces_of_lines(first_line, stop_line - 1)[2]
        if len(pieces) > MAX_PIECES:
            return []
        states = states_of(self._versions, [each.id for each in pieces], self.text)
        past = [
            (group[0].version, {each.paragraph_id for each in group}, _joined(group))
            for _, each_group in groupby(states, lambda each: each.version.key)
            if (group := list(each_group))[0].version.key in self._ancestors
        ]
        source, markup = "".join(each.text for each in pieces), self._versions.markup
        wording, found = Wording(source, markup, markup.start), []
        at, position = 0, (first_line, 0)
        for first, stop in pairwise(Sentences(wording).starts):
            if is_break(wording.items[first]):
                continue
            start, end = wording.offsets[first], wording.offsets[stop - 1] + len(wording.items[stop - 1])
            begins = position_after(position, source[at:start])
            at, position = end, position_after(begins, source[start:end])
            if version := _writer_of(squeeze(source[start:end]), past):
                time_s = version.time_us / 1e6
                found.append(DatedSentence(begins, position, version.id, time_s, version.author or None))
        return found


def _joined(states: list[ParagraphState]) -> str:
    return squeeze(" ".join(each.text for each in sorted(states, key=lambda each: each.piece_index)))


def _writer_of(sentence: str, past: list[tuple[Version, set[int], str]]) -> Version | None:
    """The first to have the sentence, or the first since a line of work that had it lost it."""
    writer, is_lost = None, True
    holders: set[tuple[int, int]] = set()
    for version, paragraph_ids, text in past:
        lines_of_work = {(version.fork_id, each) for each in paragraph_ids}
        if sentence in text:
            writer, is_lost, holders = version if is_lost else writer, False, lines_of_work
        elif holders & lines_of_work:
            is_lost = True
    return writer
