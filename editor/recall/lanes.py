"""Drawing the version DAG in lanes, one row at a time from the newest."""

from collections.abc import Sequence

Cell = tuple[str, int]
"""A box-drawing character, and the lane whose colour it takes."""

NODE = "●"


class Lanes:
    """Each lane waits for the version that its line leads down to. Lane 0 is kept for `first`."""

    def __init__(self, first: int | None) -> None:
        self._first = first
        self._awaited: list[int | None] = [None]

    def copy(self) -> "Lanes":
        twin = Lanes(self._first)
        twin._awaited = self._awaited.copy()
        return twin

    def count_awaiting(self, key: int) -> int:
        return self._awaited.count(key)

    def draw(self, key: int, parents: Sequence[int]) -> list[Cell]:
        """The row for a version, two cells to a lane. O(lanes)."""
        awaited = self._awaited
        arriving = [lane for lane, each in enumerate(awaited) if each == key]
        if key == self._first:
            own, self._first = 0, None
        else:
            own = arriving[0] if arriving else self._free_lane(())
        links = {lane: "╯" if lane > own else "╰" for lane in arriving if lane != own}
        for lane in links:
            awaited[lane] = None
        awaited[own] = parents[0] if parents else None
        if len(parents) > 1 and parents[1] != parents[0]:
            is_awaited = parents[1] in awaited
            lane = awaited.index(parents[1]) if is_awaited else self._free_lane((own, *links))
            links[lane] = ("┤" if is_awaited else "╮") if lane > own else ("├" if is_awaited else "╭")
            awaited[lane] = parents[1]
        cells = self._cells(own, links)
        while len(awaited) > 1 and awaited[-1] is None:
            awaited.pop()
        return cells

    def draw_between(self) -> list[Cell]:
        """The lanes that run on below the row just drawn."""
        lines = (" " if key is None else "│" for key in self._awaited)
        return [(character, lane) for lane, line in enumerate(lines) for character in (line, " ")]

    def pass_over(self, key: int, parents: Sequence[int]) -> None:
        """Let the one lane that awaits a folded version go on to its parent."""
        self._awaited[self._awaited.index(key)] = parents[0] if parents else None

    def _free_lane(self, busy: Sequence[int]) -> int:
        for lane, key in enumerate(self._awaited):
            if key is None and lane not in busy and (lane or self._first is None):
                return lane
        self._awaited.append(None)
        return len(self._awaited) - 1

    def _cells(self, own: int, links: dict[int, str]) -> list[Cell]:
        left, right = min([own, *links]), max([own, *links])
        cells = []
        for lane, key in enumerate(self._awaited):
            is_crossed = left < lane < right
            reach = right if lane >= own else left
            if lane == own:
                cells.append((NODE, lane))
            elif lane in links:
                cells.append((_THROUGH[links[lane]] if is_crossed else links[lane], lane))
            elif key is None:
                cells.append(("─" if is_crossed else " ", reach))
            else:
                cells.append(("│", lane))
            cells.append(("─" if left <= lane < right else " ", reach))
        return cells


_THROUGH = {"╯": "┴", "╰": "┴", "╮": "┬", "╭": "┬", "┤": "┼", "├": "┼"}
