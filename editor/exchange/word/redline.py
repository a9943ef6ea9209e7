"""Two stories as one, with what differs as tracked changes."""

from collections.abc import Iterator, Sequence
from functools import cache

from editor.exchange.word.pairing import KeptText, Pairing, ParagraphGroup, with_labels_of
from editor.exchange.word.story import (
    BODY,
    CELL,
    IndexedRuns,
    Note,
    StoryParagraph,
    StoryRun,
    Tracking,
    notes_of,
)

_CHANCE_CHARS = 3


def redline(
    old: Sequence[StoryParagraph], new: Sequence[StoryParagraph], by: Tracking
) -> list[StoryParagraph]:
    """Accepting every change gives `new`, and rejecting them gives `old`. `new` may hold anchors."""
    notes = {note.label: note for note in notes_of(old)}
    return _Redline(old, with_labels_of(old, new, set(notes)), by, notes).paragraphs()


class _Redline:
    def __init__(
        self,
        old: Sequence[StoryParagraph],
        new: Sequence[StoryParagraph],
        by: Tracking,
        notes: dict[str, Note],
    ) -> None:
        self._old, self._new, self._by, self._notes = old, new, by, notes
        self._old_runs = cache(lambda i: IndexedRuns(old[i].runs))
        self._new_runs = cache(lambda j: IndexedRuns(new[j].runs))

    def paragraphs(self) -> list[StoryParagraph]:
        pairing = Pairing(self._old, self._new)
        blocks = [(ParagraphGroup([i], [j]), None) for j, i in pairing.equal.items()] + [
            block for group in pairing.groups for block in self._blocks(pairing, group)
        ]
        found: list[StoryParagraph] = []
        i = j = 0
        for group, kept in sorted(blocks, key=lambda block: block[0].news):
            found += [self._whole(each, is_new=False) for each in self._old[i : group.olds[0]]]
            found += [self._whole(each, is_new=True) for each in self._new[j : group.news[0]]]
            i, j = group.olds[-1] + 1, group.news[-1] + 1
            if kept is None:
                paragraph = self._new[j - 1]
                found.append(paragraph._replace(runs=[self._compared(run) for run in paragraph.runs]))
            else:
                found += self._woven(group, kept)
        found += [self._whole(each, is_new=False) for each in self._old[i:]]
        return found + [self._whole(each, is_new=True) for each in self._new[j:]]

    def _blocks(
        self, pairing: Pairing, group: ParagraphGroup
    ) -> list[tuple[ParagraphGroup, dict[int, list[KeptText]] | None]]:
        """Paragraphs that share words: a pair, or neighbours of one shape that were split or joined."""
        if group.news and group.news[0] in pairing.moved:
            return []
        kept = pairing.kept(group)
        blocks: list[ParagraphGroup] = []
        for j, parts in kept.items():
            for i in dict.fromkeys(part.old for part in parts):
                if not self._may_pair(i, j):
                    continue
                olds, news = blocks[-1] if blocks else ([-2], [-2])
                if i > olds[-1] and j > news[-1]:
                    blocks.append(ParagraphGroup([i], [j]))
                elif self._may_join(blocks[-1], i, j):
                    (olds if j == news[-1] else news).append(i if j == news[-1] else j)
        return [
            (block, {j: [part for part in kept[j] if part.old in block.olds] for j in block.news})
            for block in blocks
        ]

    def _may_pair(self, i: int, j: int) -> bool:
        old, new = self._old[i], self._new[j]
        if old.shape != new.shape and old.shape.kind in ("bullet", "number") and old.shape.level > 1:
            return False  # LibreOffice would not give the item its depth back
        return (old.shape.kind == "row") == (new.shape.kind == "row") and old.text.count(
            CELL
        ) == new.text.count(CELL)

    def _may_join(self, block: ParagraphGroup, i: int, j: int) -> bool:
        shapes = {self._old[each].shape for each in (*block.olds, i)}
        shapes |= {self._new[each].shape for each in (*block.news, j)}
        is_next = (i - block.olds[-1], j - block.news[-1]) in ((0, 1), (1, 0))
        return is_next and len(shapes) == 1 and shapes.pop().kind != "row"

    def _woven(self, group: ParagraphGroup, kept: dict[int, list[KeptText]]) -> Iterator[StoryParagraph]:
        runs: list[StoryRun] = []
        i, old_at = group.olds[0], 0
        if self._old[i].shape.kind == "row":
            yield self._row(self._old[i], self._new[group.news[0]])
            return

        def delete_until(index: int, offset: int) -> Iterator[StoryParagraph]:
            nonlocal i, old_at, runs
            while i < index:
                runs += self._marked(self._old_runs(i), old_at, self._old_runs(i).length, is_new=False)
                yield self._old[i]._replace(runs=runs, deleted=self._by)
                i, old_at, runs = i + 1, 0, []
            runs += self._marked(self._old_runs(i), old_at, offset, is_new=False)
            old_at = offset

        for j in group.news:
            new, own, at = self._new[j], self._new_runs(j), 0
            for part in _without_chance(kept[j], new.text):
                yield from delete_until(part.old, part.old_start)
                runs += self._marked(own, at, part.start, is_new=True)
                runs += self._restyled(own, part)
                at, old_at = part.start + part.length, old_at + part.length
            is_last = j == group.news[-1]
            if is_last:
                yield from delete_until(group.olds[-1], len(self._old[group.olds[-1]].text))
            runs += self._marked(own, at, own.length, is_new=True)
            reshaped = None if new.shape == self._old[i].shape else (self._by, self._old[i].shape)
            runs += own.between(own.length, own.length + 1, with_anchors=True)
            yield new._replace(runs=runs, inserted=None if is_last else self._by, reshaped=reshaped)
            runs = []

    def _row(self, old: StoryParagraph, new: StoryParagraph) -> StoryParagraph:
        """Cell by cell, so that no change crosses from one to the next."""
        runs: list[StoryRun] = []
        for before, after in zip(cells_of(old), cells_of(new), strict=True):
            cell = _Redline(
                [StoryParagraph(BODY, before)], [StoryParagraph(BODY, after)], self._by, self._notes
            )
            runs += [*(run for each in cell.paragraphs() for run in each.runs), StoryRun(CELL)]
        return new._replace(runs=runs[:-1])

    def _whole(self, paragraph: StoryParagraph, *, is_new: bool) -> StoryParagraph:
        runs = [run if run.anchor else self._mark(run, is_new) for run in paragraph.runs]
        inserted, deleted = (self._by, None) if is_new else (None, self._by)
        return paragraph._replace(runs=runs, inserted=inserted, deleted=deleted)

    def _marked(self, runs: IndexedRuns, start: int, stop: int, *, is_new: bool) -> list[StoryRun]:
        part = runs.between(start, stop, with_anchors=True)
        return [run if run.anchor else self._mark(run, is_new) for run in part]

    def _mark(self, run: StoryRun, is_new: bool) -> StoryRun:
        note = run.note and Note(
            run.note.label, [self._whole(each, is_new=is_new) for each in run.note.paragraphs]
        )
        return (
            run._replace(note=note, inserted=self._by)
            if is_new
            else run._replace(note=note, deleted=self._by)
        )

    def _restyled(self, new: IndexedRuns, part: KeptText) -> Iterator[StoryRun]:
        at = part.start
        for was in self._old_runs(part.old).between(part.old_start, part.old_start + part.length):
            for run in new.between(at, at + len(was.text), with_anchors=True):
                if run.anchor or run.look == was.look:
                    yield self._compared(run)
                elif run.look.link or was.look.link or run.look.code or was.look.code:
                    # Word does not track a link as a look, and LibreOffice cannot undo a look over a style.
                    yield self._mark(was._replace(text=run.text), is_new=False)
                    yield self._mark(run, is_new=True)
                else:
                    yield self._compared(run)._replace(restyled=(self._by, was.look))
            at += len(was.text)

    def _compared(self, run: StoryRun) -> StoryRun:
        if not run.note:
            return run
        paragraphs = redline(self._notes[run.note.label].paragraphs, run.note.paragraphs, self._by)
        return run._replace(note=Note(run.note.label, paragraphs))


def cells_of(row: StoryParagraph) -> list[list[StoryRun]]:
    cells: list[list[StoryRun]] = [[]]
    for run in row.runs:
        if run.text == CELL:
            cells.append([])
        else:
            cells[-1].append(run)
    return cells


def _without_chance(parts: list[KeptText], text: str) -> list[KeptText]:
    """A space or a short word between two changes only makes them harder to read."""
    return [
        part
        for at, part in enumerate(parts)
        if not 0 < at < len(parts) - 1
        or len(text[part.start : part.start + part.length].strip()) > _CHANCE_CHARS
        or parts[at - 1].start + parts[at - 1].length == part.start
        or parts[at + 1].start == part.start + part.length
    ]
