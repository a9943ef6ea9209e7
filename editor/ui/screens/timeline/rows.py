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
from editor.ui.screens.timeline.row_list import Telling

_TIME_CELLS = len(" ▸14:02 ")
_PHRASE_LINES = 2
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

    def height(self, shown: Row, telling: Telling) -> int:
        return len(self._lines(shown, telling))

    def paint(self, shown: Row, telling: Telling, *, is_chosen: bool, is_unfolded: bool) -> list[Strip]:
        palette, entry = self._palette, shown.entry
        ground = palette.chosen if is_chosen else palette.panel
        faint = None if is_chosen else palette.faint
        node = "◉" if entry.id == self._present else "◆" if entry.kind in TAKINGS else NODE
        if node == NODE and (shown.is_dead_end or is_unfolded):
            node = "○"
        lane = next(lane for character, lane in shown.graph if character == NODE)
        label = palette.panel + self._lane_tint(lane) + _REVERSED
        tints = {"faint": faint, "title": palette.title, "fork": label}
        fold = "▸" if shown.step_count > 1 or shown.folded_dead_ends else " "
        strips: list[Strip] = []
        for line in self._lines(shown, telling):
            graph = self._graph(shown.graph_below if strips else shown.graph, self._graph_cells(shown), node)
            right = " " if strips else f" {fold}{describe_clock(entry.time_s)} "
            words = [(text, tints.get(role)) for text, role in line]
            strips.append(row(self._width, ground, [*graph, *words], [(right, faint)]))
        return strips

    def _lines(self, shown: Row, telling: Telling) -> list[Marked]:
        entry, room = shown.entry, max(4, self._width - 1 - self._graph_cells(shown) - _TIME_CELLS)
        flow, subject = _Flow(room, room + _TIME_CELLS - 1), entry.note.get("subject", "")
        for label in [(f" {fork} ", "fork") for fork in entry.forks]:
            flow.add(label, most_lines=1)
        for name in entry.names:
            flow.add((f"★ {name}", "title"), most_lines=1)
        if subject:
            flow.end_line()
            flow.add((subject, ""))
            flow.end_line()
        elif entry.names:  # a name has no edge to part it from the sentence
            flow.end_line()
        ink = "faint" if subject or shown.is_dead_end else ""
        if shown.is_dead_end:
            flow.add(("undone ·", ink))
        if entry.author not in (None, self._you):
            flow.add((f"{entry.author} ·", ink or "title"), most_lines=1)
        if entry.parents and (place := where(telling, self._chapter_titles, flow.fresh_cells - 1)):
            flow.add((f"{place}:", "faint"), most_lines=1)
        *facts, last = what(shown, telling, self._now_s)
        phrases = [*(f"{fact}," for fact in facts), last]
        is_short = cells([(" ".join(phrases), None)]) <= flow.fresh_cells
        for phrase in [" ".join(phrases)] if is_short else phrases:
            flow.add((phrase, ink))
        return flow.lines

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


class _Flow:
    """Phrases set into lines, of which the first is shorter. Only one too long for any line is broken."""

    def __init__(self, first_cells: int, later_cells: int) -> None:
        self.lines: list[Marked] = []
        self.fresh_cells, self._later_cells = first_cells, later_cells
        """The room in the next new line."""
        self._left_cells = 0

    def end_line(self) -> None:
        self._left_cells = 0

    def add(self, phrase: tuple[str, str], most_lines: int = _PHRASE_LINES) -> None:
        size = cells([(phrase[0], None)])
        if size < self._left_cells:
            self.lines[-1] = [*self.lines[-1], (" ", ""), phrase]
            self._left_cells -= size + 1
            return
        is_whole = size <= self.fresh_cells or most_lines == 1
        self.lines += [[phrase]] if is_whole else _wrapped(phrase, self.fresh_cells, most_lines)
        self._left_cells, self.fresh_cells = self.fresh_cells - size, self._later_cells


@lru_cache(maxsize=512)
def _wrapped(phrase: tuple[str, str], width: int, most_lines: int) -> list[Marked]:
    """What does not fit joins the last line, to be cut short there."""
    lines = rows_of([phrase], width)
    last = [run for line in lines[most_lines - 1 :] for run in (*line, (" ", ""))][:-1]
    return [*lines[: most_lines - 1], last][: len(lines)]
