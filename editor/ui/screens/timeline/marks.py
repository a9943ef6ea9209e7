"""Pointing out, in a version on show, what its row of the history changed."""

from editor.find.phrase import Phrase, phrase_for
from editor.text.lines import Position, position_after
from editor.types import Summary, Text
from editor.ui.view.text_view import TextView

_Mark = tuple[Position, Position, str]


def show_change(view: TextView, summary: Summary, sought: str) -> None:
    """Scroll to the change and mark it, and any `sought` words in the paragraphs that changed."""
    text = view.viewport.text
    words = [
        (start, end, "added-word") if start < end else _cut_mark(text, start)
        for start, end in summary.changed_words
    ]
    matches = _matches(text, summary, phrase_for(sought, view.viewport.markup)) if sought else []
    gaps = [(max(0, line - 1), max(1, line), "removed") for line in summary.gap_lines]
    view.mark([*((*lines, "added") for lines in summary.changed_lines), *gaps], [*words, *matches])
    view.scroll_to_line(*(matches[0][0] if matches else summary.place[0]))


def _cut_mark(text: Text, position: Position) -> _Mark:
    """Removed words have nothing left to mark, so the next space stands for them."""
    line, column = position
    space = (text.line(line) + " ").find(" ", column)
    return (line, space), (line, space + 1), "removed-word"


def _matches(text: Text, summary: Summary, phrase: Phrase) -> list[_Mark]:
    marks = []
    for first, stop in summary.changed_lines:
        paragraph = "\n".join(text.lines(first, stop))
        for match in phrase.find_all(paragraph):
            start = position_after((first, 0), paragraph[: match.start])
            marks.append((start, position_after(start, paragraph[match.start : match.stop]), "match"))
    return marks
