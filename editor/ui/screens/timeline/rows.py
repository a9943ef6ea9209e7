"""How a row of the history looks: its lanes, labels, sentence and time, under the heading of its day."""

from functools import lru_cache

from rich.style import Style
from textual.strip import Strip

from editor.text.times import describe_clock, describe_day
from editor.types import NODE, Cell, Row
from editor.ui.kit.marked import Marked, rows_of
from editor.ui.kit.surface import Tinted, cells, row
from editor.ui.kit.theme import Palette
from editor.ui.screens.timeline.captions import TAKINGS, what, where
from editor.ui.screens.timeline.row_list import Detail

_TIME_CELLS = len(" ▸14:02 ")
_SENTENCE_LINES = 3
_SUBJECT_LINES = 2
_REVERSED = Style(reverse=True, bold=True)


class RowPainter:
    """A row takes as many lines as its words need. `chapter_titles` are by id, and `present` is a version."""

    def __init__(
        self,
        palette: Palette,
        width: int,
        *,
        present: str,
        you: str,
        chapter_titles: dict[str, str],
        now_s: float,
    ) -> None:
        self._palette, self._width, self._now_s = palette, width, now_s
        self._present, self._you, self._chapter_titles = present, you, chapter_titles

    def day_of(self, shown: Row) -> str:
        return describe_day(shown.entry.time_s, self._now_s)

    def heading(self, shown: Row, above: Row | None) -> Strip:
        """The row's day, beside the lanes that run down to it."""
        palette, lanes = self._palette, above.graph_below if above else [(" ", 0)] * 2
        left = [*self._graph(lanes, min(len(lanes), self._most_graph_cells), NODE)]
        left.append((f"{self.day_of(shown)} ", palette.title))
        return row(self._width, palette.panel, [*left, ("─" * (self._width - cells(left) - 1), palette.rule)])

    def height(self, shown: Row, detail: Detail) -> int:
        return len(self._lines(shown, detail))

    def paint(self, shown: Row, detail: Detail, *, is_chosen: bool, is_unfolded: bool) -> list[Strip]:
        palette, entry = self._palette, shown.entry
        ground = palette.chosen if is_chosen else palette.panel
        faint = None if is_chosen else palette.faint
        node = "◉" if entry.id == self._present else "◆" if entry.kind in TAKINGS else NODE
        if node == NODE and (shown.is_dead_end or is_unfolded):
            node = "○"
        lane = next(lane for character, lane in shown.graph if character == NODE)
        tints = {"faint": faint, "title": palette.title, "fork": self._lane_tint(lane) + _REVERSED}
        fold = "▸" if shown.step_count > 1 or shown.folded_dead_ends else " "
        strips: list[Strip] = []
        for line in self._lines(shown, detail):
            graph = self._graph(shown.graph_below if strips else shown.graph, self._graph_cells(shown), node)
            right = " " if strips else f" {fold}{describe_clock(entry.time_s)} "
            words = [(text, tints.get(role)) for text, role in line]
            strips.append(row(self._width, ground, [*graph, *words], [(right, faint)]))
        return strips

    def _lines(self, shown: Row, detail: Detail) -> list[Marked]:
        entry, room = shown.entry, max(4, self._width - 1 - self._graph_cells(shown) - _TIME_CELLS)
        labels = [(f" {fork} ", "fork") for fork in entry.forks] + [(f"★ {n}", "title") for n in entry.names]
        lines: list[Marked] = []
        for label in labels:
            if lines and cells([(text, None) for text, _ in (*lines[-1], label)]) < room:
                lines[-1] += [(" ", ""), label]
            else:
                lines.append([label])
        subject, full = entry.note.get("subject", ""), room + _TIME_CELLS - 1
        if subject:
            lines += _wrapped(((subject, ""),), room, _SUBJECT_LINES)
        ink = "faint" if subject or shown.is_dead_end else ""
        place = where(detail, self._chapter_titles) if entry.parents else ""
        lead = (
            ("undone · " * shown.is_dead_end, ink),
            ("" if entry.author in (None, self._you) else f"{entry.author} · ", ink or "title"),
            (f"{place}: " * bool(place), "faint"),
        )
        deed = what(shown, detail, self._now_s), ink
        together = _wrapped((*lead, deed), full if lines else room, _SENTENCE_LINES)
        if len(together) == 1 or not any(text for text, _ in lead):
            return [*lines, *together]
        apart = [
            [*lead[:2], (f"{place}:" * bool(place), "faint")],
            *_wrapped((deed,), full, _SENTENCE_LINES - 1),
        ]
        return [*lines, *(together if lines and len(together) < len(apart) else apart)]

    @property
    def _most_graph_cells(self) -> int:
        return max(4, self._width // 8 * 2)

    def _graph_cells(self, shown: Row) -> int:
        return min(max(len(shown.graph), len(shown.graph_below)), self._most_graph_cells)

    def _lane_tint(self, lane: int) -> Style:
        return self._palette.lanes[lane % len(self._palette.lanes)]

    def _graph(self, graph: list[Cell], room: int, node: str) -> list[Tinted]:
        shown = graph[:room] + [(" ", 0)] * (room - len(graph))
        # Lanes that do not fit share the last place.
        if beyond := [cell for cell in graph[room:] if cell[0] != " "]:
            own = [cell for cell in graph[room - 2 :] if cell[0] == NODE]
            shown[-2:] = [own[0] if own else ("┊", beyond[0][1]), (" ", 0)]
        return [(" ", None), *((mark.replace(NODE, node), self._lane_tint(lane)) for mark, lane in shown)]


@lru_cache(maxsize=512)
def _wrapped(runs: tuple[tuple[str, str], ...], width: int, most_lines: int) -> list[Marked]:
    """What does not fit joins the last line, to be cut short there."""
    lines = rows_of([run for run in runs if run[0]], width)
    last = [run for line in lines[most_lines - 1 :] for run in (*line, (" ", ""))][:-1]
    return [*lines[: most_lines - 1], last][: len(lines)]
