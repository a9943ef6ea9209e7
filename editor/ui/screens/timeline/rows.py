"""How a row of the history looks, and how its version is spoken of."""

import re
from pathlib import PurePath

from rich.style import Style
from textual.strip import Strip

from editor.text.plurals import counted
from editor.text.times import describe_time
from editor.types import NODE, Cell, Entry, Row
from editor.ui.kit.surface import Tinted, cells, row
from editor.ui.kit.theme import Palette
from editor.ui.screens.timeline.row_list import Detail

ROW_HEIGHT = 2
_ROOMY_CELLS = 50
_FOLD_CELLS = 3
_CHAPTER_CHARS = 12
_REVERSED = Style(reverse=True, bold=True)
_KINDS = {
    "start": "the beginning",
    "move": "moved",
    "outside": "changed outside",
    "encoding": "new encoding",
    "git": "from git",
    "received": "received",
    "replace": "replaced",
}
_TAKINGS = {"splice": "spliced from", "merge": "merged", "restore": "restored"}


def event(entry: Entry, source: Entry | None, now_s: float) -> str:
    """What happened, if it was anything but typing."""
    if "from_file" in entry.note:
        return f"spliced from {PurePath(entry.note['from_file']).name}"
    if entry.kind not in _TAKINGS or source is None:
        return _KINDS.get(entry.kind, "")
    if source.names:
        origin = f"“{source.names[0]}”"
    elif source.written_on not in (None, entry.written_on):
        origin = str(source.written_on)
    else:
        origin = describe_time(source.time_s, now_s).replace("just now", "a moment ago")
    return f"{_TAKINGS[entry.kind]} {origin}"


def caption(shown: Row, detail: Detail, now_s: float) -> str:
    """A row in full, for the status line."""
    entry = shown.entry
    began, ended = describe_time(shown.began_s, now_s), describe_time(entry.time_s, now_s)
    facts = [
        f"{entry.written_on or 'the text'} as of {ended}",
        *(f"“{name}”" for name in entry.names),
        event(entry, detail.source, now_s),
        counted(shown.step_count, "step") + f" since {began}" * (began != ended)
        if shown.step_count > 1
        else "",
        counted(shown.folded_dead_ends, "dead end") if shown.folded_dead_ends else "",
    ]
    return " · ".join(filter(None, facts))


def _chapters(detail: Detail) -> str:
    """Which chapters a row of a book changed."""
    if len(detail.chapters) > 1:
        return counted(len(detail.chapters), "chapter")
    name = PurePath(detail.chapters[0].path).stem
    return name if len(name) <= _CHAPTER_CHARS else f"{name[: _CHAPTER_CHARS - 1]}…"


class RowPainter:
    """Draws rows of two lines: what and when, then the words."""

    def __init__(self, palette: Palette, width: int, shown: list[Row], present: str, now_s: float) -> None:
        self._palette, self._width, self._present, self._now_s = palette, width, present, now_s
        widest = max((len(each.graph) for each in shown), default=2)
        self._graph_cells = min(widest, max(4, width // 6 * 2))

    def paint(self, shown: Row, detail: Detail, *, is_chosen: bool, is_unfolded: bool) -> list[Strip]:
        palette, entry = self._palette, shown.entry
        ground = palette.chosen if is_chosen else palette.panel
        faint = None if is_chosen else palette.faint
        node = "◉" if entry.id == self._present else "◆" if entry.kind in _TAKINGS else NODE
        if node == NODE and (shown.is_dead_end or is_unfolded):
            node = "○"
        lane = next(lane for character, lane in shown.graph if character == NODE)
        labels = self._labels(shown, lane)
        happened = event(entry, detail.source, self._now_s)
        top, words = [*self._graph(shown.graph, node), *labels], self._words(entry, detail, faint)
        when = self._when(entry, self._width - cells(top) - (0 if labels else len(happened)) - _FOLD_CELLS)
        if happened:
            tint = palette.lanes[3] + palette.title if entry.kind in _TAKINGS else faint
            if cells(top) + len(happened) + len(when) + 2 <= self._width or not labels:
                top.append((happened, tint))
            else:
                words.insert(0, (f"{happened} ", tint))
        elif not labels:
            top.append(("undone" if shown.is_dead_end else entry.written_on or "typed", faint))
        top += self._folds(
            shown, faint, self._width - cells(top) - len(when) - 2, is_spaced=top[-1][0] == " "
        )
        return [
            row(self._width, ground, top, [(f" {when} ", faint)]),
            row(self._width, ground, [*self._graph(shown.graph_below, node), *words], [(" ", None)]),
        ]

    def _when(self, entry: Entry, room: int) -> str:
        """The time, or if that would crowd the labels out, only the day."""
        when = describe_time(entry.time_s, self._now_s)
        if self._width < _ROOMY_CELLS:
            when = when.replace("yesterday", "yest.").replace("just now", "now")
        return when if len(when) <= room else re.sub(r" \d\d:\d\d$", "", when)

    def _lane_tint(self, lane: int) -> Style:
        return self._palette.lanes[lane % len(self._palette.lanes)]

    def _graph(self, graph: list[Cell], node: str) -> list[Tinted]:
        room = self._graph_cells
        shown = graph[:room] + [(" ", 0)] * (room - len(graph))
        # Lanes that do not fit share the last place.
        if beyond := [cell for cell in graph[room:] if cell[0] != " "]:
            own = [cell for cell in graph[room - 2 :] if cell[0] == NODE]
            shown[-2:] = [own[0] if own else ("┊", beyond[0][1]), (" ", 0)]
        return [(" ", None), *((mark.replace(NODE, node), self._lane_tint(lane)) for mark, lane in shown)]

    def _labels(self, shown: Row, lane: int) -> list[Tinted]:
        palette, entry = self._palette, shown.entry
        labels: list[Tinted] = [(f" {fork} ", self._lane_tint(lane) + _REVERSED) for fork in entry.forks]
        labels += [(f"★ {name}", palette.warning + palette.title) for name in entry.names]
        if entry.was_saved and entry.kind not in ("start", "outside"):
            labels.append(("saved", palette.good))
        return [part for label in labels for part in (label, (" ", None))]

    def _folds(self, shown: Row, faint: Style | None, room: int, *, is_spaced: bool) -> list[Tinted]:
        facts = [counted(shown.step_count, "step")] if shown.step_count > 1 else []
        facts += [f"{shown.folded_dead_ends} undone"] if shown.folded_dead_ends else []
        if not facts:
            return []
        gap = "" if is_spaced else " "
        wordings = (f"{gap}▸ {', '.join(facts[:count])}".rstrip() for count in (2, 1, 0))
        return [(wording, faint) for wording in wordings if len(wording) <= room][:1]

    def _words(self, entry: Entry, detail: Detail, faint: Style | None) -> list[Tinted]:
        palette, summary = self._palette, detail.summary
        parts: list[Tinted] = []
        if summary.words_added:
            parts.append((f"+{summary.words_added:,} ", palette.good))
        if summary.words_removed:
            parts.append((f"−{summary.words_removed:,} ", palette.bad))
        if subject := entry.note.get("subject"):
            return [*parts, (subject, None)]
        if detail.chapters:
            parts.append((f"{_chapters(detail)} ", palette.accent))
        if not summary.excerpt:
            return [*parts, ("an empty page" if entry.kind == "start" else "the same words", faint)]
        return [
            *parts,
            (summary.excerpt, Style(strike=True) + faint if summary.excerpt_was_removed else None),
        ]
