"""The progress screen: how things stand, a chart of the days, and setting the goal and the target."""

from collections.abc import Awaitable, Callable, Sequence
from datetime import date
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from textual.strip import Strip

from editor.day_chart import DayChart, left_out
from editor.goals import Standing, Workday, every_day, words_from
from editor.ui.kit.dialogs import Prompt
from editor.ui.kit.modes import Action, Mode
from editor.ui.kit.surface import Surface, row

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp

_MOST_DAYS = 40 * 366
_MOST_CELLS = 116
_MOST_IDLE_ROWS = 3
_MARGIN = "  "


class WorkdaysScreen(Surface, Mode):
    mode_title = "Progress"

    def __init__(self, app: "PlaitApp", days: list[Workday], others: list[str]) -> None:
        super().__init__()
        self._app, self._days, self._others = app, days, others
        self._standing = Standing(days, app.whole.goal, date.today())
        self._all_days = _folded(every_day(days, date.today(), _MOST_DAYS), days)
        self._rows: Sequence[Workday | int] = self._all_days
        self._first, self._page_rows = 0, 1

    def open(self) -> None:
        self._app.push_mode(self)
        self._app.dock(self, "instead")

    def leave(self) -> None:
        self._app.pop_mode(self)
        self._app.undock(self)

    def actions(self) -> Sequence[Action]:
        closing = " ".join(["escape q", *self._app.keymap.keys_for("progress")])
        idle = "hide idle days" if self._rows is self._all_days else "show idle days"
        return [
            Action("down j", "Earlier days", partial(self.wheel, 1), "earlier"),
            Action("up k", "Later days", partial(self.wheel, -1)),
            Action("pagedown space", "A page earlier", partial(self.wheel, self._page_rows)),
            Action("pageup", "A page later", partial(self.wheel, -self._page_rows)),
            Action("home", "Today", partial(self.wheel, -_MOST_DAYS)),
            Action("end", "The first day", partial(self.wheel, _MOST_DAYS)),
            Action("g", "Set the daily goal", partial(self._set, set_daily_goal), "goal"),
            Action("t", "Set the target", partial(self._set, set_target), "target"),
            Action("i", idle.capitalize(), self._toggle_idle_days, idle),
            Action(closing, "Close", self.leave, "close"),
        ]

    def remark(self) -> str:
        return "Progress of the whole book" if self._app.desk else "Progress"

    def wheel(self, rows: int) -> None:
        self._first = max(0, min(self._first + rows, len(self._rows) - self._page_rows))

    def draw(self, width: int, height: int) -> list[Strip]:
        palette, ground = self.palette, self.palette.text
        rows = [row(width, ground)] + [
            row(width, ground, [(f"{_MARGIN}{label:8}", palette.faint), (fact, None)])
            for label, fact in self._standing.lines()
        ]
        if self._others:
            rows.append(row(width, ground, [(f"{_MARGIN}{'Note':8}{left_out(self._others)}", palette.faint)]))
        rows.append(row(width, ground))
        self._page_rows = max(1, height - len(rows) - 1)
        self.wheel(0)
        shown = self._rows[self._first : self._first + self._page_rows]
        days = [each for each in shown if isinstance(each, Workday)]
        chart = DayChart(days, self._standing.goal, min(width, _MOST_CELLS) - 2 * len(_MARGIN) + 1)
        tints = {
            "faint": palette.faint,
            "added": palette.good,
            "removed": palette.bad,
            "total": palette.accent,
        }
        rows.append(row(width, ground, [(_MARGIN + chart.heading, palette.faint)]))
        for each in shown:
            parts = chart.row(each) if isinstance(each, Workday) else [(f"⋮ {each:,} idle days", "faint")]
            rows.append(
                row(width, ground, [(_MARGIN, None), *((text, tints.get(role)) for text, role in parts)])
            )
        return rows

    def _toggle_idle_days(self) -> None:
        self._rows, self._first = self._days if self._rows is self._all_days else self._all_days, 0

    async def _set(self, ask: Callable[["PlaitApp"], Awaitable[None]]) -> None:
        await ask(self._app)
        self._standing = Standing(self._days, self._app.whole.goal, date.today())


def _folded(calendar: list[Workday], worked: list[Workday]) -> list[Workday | int]:
    """A long run of idle days becomes their number. The newest day always has its row."""
    kept = {each.day for each in (*calendar[:1], *worked)}
    rows: list[Workday | int] = []
    for is_kept, run in groupby(calendar, lambda each: each.day in kept):
        days = list(run)
        rows += days if is_kept or len(days) <= _MOST_IDLE_ROWS else [len(days)]
    return rows


async def show_workdays(app: "PlaitApp") -> None:
    await app.take_in()
    ledger = app.whole.steps.ledger()
    days = await app.work("Reading the history", ledger.days())
    WorkdaysScreen(app, days, ledger.others).open()


async def set_daily_goal(app: "PlaitApp") -> None:
    goal, hint = app.whole.goal, "The status line then shows today's words. 0 is no goal."
    answer = await app.ask(
        Prompt("Words to write each day", str(goal.daily or ""), hint=hint, check=words_from)
    )
    if answer is not None:
        app.whole.goal = goal._replace(daily=words_from(answer))
        app.today.start_afresh()


async def set_target(app: "PlaitApp") -> None:
    goal, hint = app.whole.goal, "Such as 80,000 or 80k. 0 is no target."
    words = await app.ask(
        Prompt("Words to reach in all", str(goal.target or ""), hint=hint, check=words_from)
    )
    if words is None:
        return
    day: str | None = ""
    if words_from(words):
        hint = f"Such as {date.today().year + 1}-03-01, or nothing for no date."
        day = await app.ask(
            Prompt(
                "By when",
                str(goal.by or ""),
                hint=hint,
                check=lambda text: goal.changed({"by": text.strip()}),
            )
        )
    if day is not None:
        app.whole.goal = goal.changed({"target": words_from(words), "by": day.strip()})
