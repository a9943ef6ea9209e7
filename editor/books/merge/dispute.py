"""What a merge of books cannot settle, and how it asks."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from types import SimpleNamespace
from typing import Any, NamedTuple

from editor.diff.merge.result import Merge
from editor.reconcile.merge import Choice, Conflict, _conflicts, _Plan, _settlement
from editor.reconcile.paragraph_lists import ParagraphList
from editor.text.lines import count_line_ends


class BookConflict(NamedTuple):
    """A conflict, with the chapter that it is in."""

    path: str
    conflict: Conflict
    about: str = "text"
    """What the sides are: some "text", a whole "chapter", its "name", or the "order" as a name a line."""


Chooser = Callable[[BookConflict], Choice]
"""Asked about each conflict as the merge comes to it."""


def dispute(path: str, about: str, reason: str, sides: Iterable[str], line: int = 0) -> BookConflict:
    base, mine, theirs = sides
    return BookConflict(path, Conflict(reason, line, base, mine, theirs, mine), about)


settlement_of = _settlement


def conflicts_in(merge: Merge[int], ours: list[tuple[int, str]], first_line: int = 0) -> list[Conflict]:
    lines = [*accumulate((count_line_ends(text) for _, text in ours), initial=first_line)]
    text: Any = SimpleNamespace(line_count=lines[-1] + 1)
    listed = ParagraphList(text, ours, [], lines, False)
    return _conflicts(_Plan(merge, listed, listed))
