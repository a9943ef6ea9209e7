"""Saying what a merge brought in."""

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from editor.document import Document
from editor.text.plurals import counted
from editor.types import Difference, Text
from editor.ui.book.versions import described
from editor.ui.kit.dispatch import Cancelled
from editor.ui.outside_edits import carry_place
from editor.ui.screens.phrases import undo_hint

if TYPE_CHECKING:
    from editor.book import Book
    from editor.ui.app import PlaitApp


class Theirs(NamedTuple):
    label: str
    id: str
    whole: "Book | Document"
    """What it is a version of."""


async def announce(app: "PlaitApp", theirs: Theirs, before: str) -> None:
    """Show and say what a merge brought into the version `before`."""
    document = theirs.whole
    if document.commit() == before:
        app.tell(f"There is nothing new in {theirs.label}: this fork has all of its work.")
        return
    if not isinstance(document, Document):
        came_in = described(await app.work("Counting what came in", document.steps.compare(before)))
        app.tell(f"Merged {theirs.label}: {came_in or 'the text stays as it was'}. {undo_hint(app)}")
        return
    is_outside_edit = document.clash is not None and document.clash.version == theirs.id
    if is_outside_edit:  # the writer was interrupted, and wants to go on from the same word
        carry_place(app.tab, document.view(before))
    app.buffer_changed()
    try:
        differences = await app.work("Counting what came in", document.steps.compare(before))
    except Cancelled:
        app.tell(f"Merged {theirs.label}. {undo_hint(app)}")
        return
    if differences and not is_outside_edit:
        app.buffer_changed((differences[0].new_lines[0], 0))
    came_in = _summary(differences, document.view(before), app.buffer) or "the text stays as it was"
    app.tell(f"Merged {theirs.label}: {came_in}. {undo_hint(app)}")


def _summary(differences: list[Difference], old: Text, new: Text) -> str:
    """Such as "2 paragraphs reworded, 1 added"."""
    counts: Counter[str] = Counter()
    for kind, old_lines, new_lines, *_ in differences:
        text, (start, stop) = (old, old_lines) if kind == "removed" else (new, new_lines)
        if kind in ("added", "removed", "moved"):
            counts[kind] += text.paragraph_at(stop - 1).index - text.paragraph_at(start).index
        counts[kind] += 1
    return ", ".join(
        f"{count:,} {kind}" if at else f"{counted(count, 'paragraph')} {kind}"
        for at, (kind, count) in enumerate(counts.most_common())
    )
