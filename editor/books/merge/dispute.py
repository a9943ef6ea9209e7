"""What a merge of books cannot settle, and how it asks."""

from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple

from editor.diff.merge.disagreement import DisputedSentences
from editor.diff.merge.result import Merge
from editor.reconcile.merge import Choice, Conflict, conflicts_in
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
    return BookConflict(
        path,
        Conflict(reason, line, base, mine, theirs, mine, (DisputedSentences(base, mine, theirs),)),
        about,
    )


def text_conflicts(
    path: str, merge: Merge[int], ours: list[tuple[int, str]], line: int = 0
) -> list[BookConflict]:
    """Those of a merge of paragraphs, of which ours begin at that line."""
    first_lines = [*accumulate((count_line_ends(text) for _, text in ours), initial=line)]
    return [BookConflict(path, each) for each in conflicts_in(merge, ours, first_lines)]
