"""What a writer aims at, and how the days measure up to it: the streak and the pace."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from editor.config_file import configured
from editor.errors import BadRequest
from editor.text.plurals import counted

MAX_WORDS = 10**9
PACE_DAYS = 14
_MAX_FORECAST_DAYS = 3653


class Workday(NamedTuple):
    """The words that the writer added and removed on a local day, and those in the text at its end."""

    day: date
    added: int
    removed: int
    total: int


class Goal(NamedTuple):
    """Words to add `daily`, and a `target` for the total, to be reached `by` a day. 0 or None is no aim."""

    daily: int = 0
    target: int = 0
    by: date | None = None

    def changed(self, fields: Mapping[str, object]) -> "Goal":
        """With these fields, where a day may be written 2027-03-01. Raises BadRequest for a bad one."""
        values: dict[str, Any] = {}
        for name, value in fields.items():
            if name not in self._fields:
                raise BadRequest(f"a goal has daily, target and by, but no “{name}”")
            values[name] = _as_day(value) if name == "by" else _as_words(name, value)
        return self._replace(**values)


def _as_words(name: str, value: object) -> int:
    if type(value) is not int or not 0 <= value <= MAX_WORDS:
        raise BadRequest(f"{'the daily goal' if name == 'daily' else 'the target'} must be a number of words")
    return value


def _as_day(value: object) -> date | None:
    if value is None or value == "":
        return None
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise BadRequest("the target's day must be a date, such as 2027-03-01") from None


def words_from(text: str) -> int:
    """A number as a person types it: 500, 80,000 or 80k. Nothing is 0."""
    found = re.fullmatch(
        r"([0-9]{1,9}|[0-9]{1,3}(?:[,. _][0-9]{3}){1,2})|([0-9]{1,6})k|", text.strip().lower()
    )
    if not found:
        raise BadRequest("give a number of words, such as 500, or 0 for none")
    return int(re.sub(r"\D", "", found[1])) if found[1] else int(found[2] or 0) * 1000


def require_goals(table: object) -> dict[str, dict[str, object]]:
    """The config's table `goals`, or BadRequest."""
    if not (isinstance(table, dict) and all(isinstance(each, dict) for each in table.values())):
        raise BadRequest('each goal needs a table named for a file or a folder, such as [goals."~/novel"]')
    for path, fields in table.items():
        if not os.path.isabs(os.path.expanduser(path)):
            raise BadRequest(f"“{path}” must begin with / or ~/")
        Goal().changed(fields)
    return table


def configured_goal(path: Path | None) -> Goal:
    """The editor reports mistakes in the config; here an option that has one counts as not set."""
    goal = Goal()
    with suppress(BadRequest):
        goal = goal.changed({"daily": configured("daily_goal")})
    with suppress(BadRequest):
        for name, fields in require_goals(configured("goals")).items():
            if path and os.path.realpath(os.path.expanduser(name)) == os.path.realpath(path):
                goal = goal.changed(fields)
    return goal


def every_day(days: Sequence[Workday], today: date, most: int) -> list[Workday]:
    """Newest first, with the idle days filled in: up to `most` days, from today or any later one."""
    if not days:
        return []
    filled: list[Workday] = []
    index, day = 0, max(today, days[0].day)
    while index < len(days) and len(filled) < most:
        is_listed = days[index].day == day
        filled.append(days[index] if is_listed else Workday(day, 0, 0, days[index].total))
        index, day = index + is_listed, day - timedelta(1)
    return filled


class Standing:
    """How things stand on `today`, given the days newest first."""

    def __init__(self, days: Sequence[Workday], goal: Goal, today: date) -> None:
        self.goal, self.today = goal, today
        self.total = days[0].total if days else 0
        self.added_today = next((each.added for each in days if each.day == today), 0)
        streaks: dict[date, int] = {}
        for each in reversed(days):
            if each.added >= max(goal.daily, 1):
                streaks[each.day] = streaks.get(each.day - timedelta(1), 0) + 1
        self.streak_days = streaks.get(today) or streaks.get(today - timedelta(1), 0)
        """Days in a row that met the daily goal, or without one, added a word. Today cannot break it."""
        self.best_streak_days = max(streaks.values(), default=0)
        self.pace_days = max(1, min(PACE_DAYS, (today - days[-1].day).days + 1)) if days else 1
        recent = (each for each in days if 0 <= (today - each.day).days < self.pace_days)
        self.pace = sum(each.added - each.removed for each in recent) / self.pace_days
        """Words a day, added less removed, over the last `pace_days`."""

    @property
    def finish(self) -> date | None:
        """When the target will be met at this pace; None if that is never, or over ten years off."""
        days = ceil((self.goal.target - self.total) / self.pace) if self.pace > 0 else 0
        return self.today + timedelta(days) if 0 < days <= _MAX_FORECAST_DAYS else None

    def lines(self) -> list[tuple[str, str]]:
        """In words, as (label, fact)."""
        daily, target, by = self.goal
        today = (
            f"{self.added_today:,} of {counted(daily, 'word')}"
            if daily
            else counted(self.added_today, "word")
        )
        streak = counted(self.streak_days, "day") + f" (best {self.best_streak_days:,})" * (
            self.best_streak_days > self.streak_days
        )
        span = f"a day over the last {self.pace_days} days" if self.pace_days > 1 else "today"
        lines = [
            ("Today", today + ", goal met" * (0 < daily <= self.added_today)),
            ("Streak", streak),
            ("Pace", f"{round(self.pace):+,} words {span}"),
        ]
        if not target:
            return [*lines, ("Total", counted(self.total, "word"))]
        lines.append(
            ("Total", f"{self.total:,} of {counted(target, 'word')} ({100 * self.total // target}%)")
        )
        if self.total >= target:
            return [*lines, ("Target", "reached")]
        outlook = f"expected on {self.finish} at this pace" if self.finish else "not in sight at this pace"
        if by and by < self.today:
            outlook += f"; it was due on {by}"
        elif by:
            outlook += f"; {by} needs {ceil((target - self.total) / ((by - self.today).days + 1)):,} a day"
        return [*lines, ("Target", outlook)]
