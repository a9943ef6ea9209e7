"""A goal that was set for one document or book. It is kept as facts, so it travels with the history."""

from contextlib import suppress
from pathlib import Path

from editor.errors import BadRequest
from editor.goals import Goal, configured_goal
from editor.store.store import Store

_TOPIC = "goal"


def goal_of(store: Store, path: Path | None) -> Goal:
    """What has been set, over what the config says."""
    goal = configured_goal(path)
    for name, value in store.facts.values(_TOPIC).items():
        with suppress(BadRequest):
            goal = goal.changed({name: value})
    return goal


def set_goal(store: Store, path: Path | None, goal: Goal) -> None:
    """Only what differs from the config is stored, so the rest goes on following it."""
    if not isinstance(goal, Goal):
        raise TypeError(f"a goal must be a Goal, not {type(goal).__name__}")
    goal = Goal().changed(goal._asdict())
    for name, value, usual in zip(Goal._fields, goal, configured_goal(path), strict=True):
        stored = None if value == usual else str(value or "") if name == "by" else value
        if stored != store.facts.get(_TOPIC, name):
            store.facts.put(_TOPIC, name, stored)
