"""`plait progress`, for a file or a book."""

import os
from argparse import Namespace
from datetime import date

from editor.cli import output, progress
from editor.cli.open_books import opened_book
from editor.cli.open_documents import opened
from editor.day_chart import DayChart, left_out
from editor.goals import Goal, Standing, Workday, words_from
from editor.steps import finish


def workdays(arguments: Namespace) -> None:
    path = arguments.file
    fields: dict[str, object] = {
        name: words_from(text)
        for name in ("daily", "target")
        if (text := getattr(arguments, name)) is not None
    }
    if arguments.by is not None:
        fields["by"] = "" if arguments.by == "none" else arguments.by
    Goal().changed(fields)
    with opened_book(path) if os.path.isdir(path) else opened(path) as whole:
        goal, ledger = whole.goal.changed(fields), whole.steps.ledger()
        if fields:
            whole.goal = goal
        with progress.shown("reading the history") as tell:
            days = finish(ledger.days(), tell)
        if ledger.others:
            output.warn(f"{left_out(ledger.others)}; list your own other names as `aliases` in the config")
    if arguments.json:
        output.say_json({**each._asdict(), "day": each.day.isoformat()} for each in days[: arguments.limit])
    else:
        _show(days, goal, arguments.limit)


def _show(days: list[Workday], goal: Goal, limit: int | None) -> None:
    for label, fact in Standing(days, goal, date.today()).lines():
        output.say_styled((f"{label:8}", "heading"), (fact, "plain"))
    chart = DayChart(days[:limit], goal, output.columns())
    output.say("")
    output.say_styled((chart.heading.rstrip(), "faint"))
    for day in days[:limit]:
        output.say_styled(*((text, _STYLES.get(role, "plain")) for text, role in chart.row(day)))


_STYLES: dict[str, output.Style] = {"added": "green", "removed": "red", "faint": "faint", "total": "faint"}
