"""The chart of workdays, a row for each, as the screen and the command line both draw it."""

from collections.abc import Sequence

from editor.goals import Goal, Workday

_EIGHTHS = " ▏▎▍▌▋▊▉"
_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_DAY_CELLS = len("2027-03-01 Mon")
_LEAST_BAR_CELLS = 12
_NAMES_SHOWN = 3


class DayChart:
    """Removed words run left of an axis and added ones right, to one scale. The total has its own bar."""

    def __init__(self, days: Sequence[Workday], goal: Goal, width_cells: int) -> None:
        self._daily = goal.daily
        added, removed, total = (max((each[1:][at] for each in days), default=0) for at in range(3))
        names, figures = ("added", "removed", "total"), (f"+{added:,}", f"-{removed:,}", f"{total:,}")
        self._widths = [2 + max(len(name), len(most)) for name, most in zip(names, figures, strict=True)]
        self.heading = "day".ljust(_DAY_CELLS) + "".join(map(str.rjust, names, self._widths))
        room = width_cells - len(self.heading) - len(" ✓ │  ") - 1
        room = room if room >= _LEAST_BAR_CELLS else 0
        self._total_cells, self._most_total = room // 3, max(total, goal.target, 1)
        room -= self._total_cells
        self._words_a_cell = max(max(added, goal.daily) + removed, 1) / max(room - 1, 1)
        self._left_cells = min(room - 1, -int(-removed // self._words_a_cell))
        self._right_cells = room - self._left_cells
        if room:
            self.heading += (
                " " * (len(" ✓ │  ") + room) + ("of target" if goal.target else "total")[: room // 2]
            )

    def row(self, day: Workday) -> list[tuple[str, str]]:
        """Texts, each with a role: "plain", "faint", "added", "removed" or "total"."""
        is_idle = not (day.added or day.removed)
        parts = [
            (f"{day.day} {_WEEKDAYS[day.day.weekday()]}", "faint" if is_idle else "plain"),
            (
                (f"+{day.added:,}" if day.added else "0").rjust(self._widths[0]),
                "added" if day.added else "faint",
            ),
            (
                (f"-{day.removed:,}" if day.removed else "0").rjust(self._widths[1]),
                "removed" if day.removed else "faint",
            ),
            (f"{day.total:,}".rjust(self._widths[2]), "faint" if is_idle else "plain"),
            (" ✓ " if 0 < self._daily <= day.added else "   ", "added"),
        ]
        if not self._total_cells:
            return parts
        halves = min(2 * self._left_cells, max(1, round(2 * day.removed / self._words_a_cell))) * bool(
            day.removed
        )
        filled = self._total_cells * day.total // self._most_total
        return [
            *parts,
            (("▐" * (halves % 2) + "█" * (halves // 2)).rjust(self._left_cells), "removed"),
            ("│", "faint"),
            (_bar(day.added / self._words_a_cell).ljust(self._right_cells + 2), "added"),
            ("━" * filled, "total"),
            ("·" * (self._total_cells - filled), "faint"),
        ]


def _bar(cells: float) -> str:
    whole, eighths = divmod(max(round(8 * cells), cells > 0), 8)
    return ("█" * whole + _EIGHTHS[eighths]).rstrip()


def left_out(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" * (len(names) > _NAMES_SHOWN)
    return f"work by {', '.join(names[:_NAMES_SHOWN])}{more} is only in the totals"
